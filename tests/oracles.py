"""Independent ways to the same numbers. They share no code with taucore."""

import itertools
from collections import Counter
from fractions import Fraction
from functools import cache
from math import prod

import sympy
from sympy.utilities.iterables import multiset_partitions


def odd_factorial(n):
    return prod(range(n, 0, -2))


@cache
def _dvv(ks):
    genus, rest = divmod(sum(ks) + 3 - len(ks), 3)
    if rest or genus < 0 or not ks or ks[0] < 0:
        return Fraction(0)
    if ks in ((0, 0, 0), (1,)):
        return Fraction(1, 24 if genus else 1)
    k, others = ks[0] - 1, ks[1:]
    total = Fraction(0)
    for i, j in enumerate(others):
        weight = Fraction(odd_factorial(2 * k + 2 * j + 1), odd_factorial(2 * j - 1))
        total += weight * dvv([k + j, *others[:i], *others[i + 1 :]])
    for a in range(k):
        b = k - 1 - a
        inner = dvv([a, b, *others])
        for mask in itertools.product((0, 1), repeat=len(others)):
            left, right = ([j for j, m in zip(others, mask, strict=True) if m == side] for side in (0, 1))
            inner += dvv([a, *left]) * dvv([b, *right])
        total += inner * odd_factorial(2 * a + 1) * odd_factorial(2 * b + 1) / 2
    return total / odd_factorial(2 * k + 3)


def dvv(ks):
    """A ψ number by the recursion of Dijkgraaf, Verlinde and Verlinde."""
    return _dvv(tuple(sorted(ks)))


def kappa(classes, ks):
    """A κ integral, by pushing forward one class at a time."""
    if not classes:
        return dvv(ks)
    last, rest = classes[-1], classes[:-1]
    total = Fraction(0)
    for mask in itertools.product((0, 1), repeat=len(rest)):
        kept = [a for a, m in zip(rest, mask, strict=True) if not m]
        total += (-1) ** sum(mask) * kappa(kept, [*ks, last + 1 + sum(rest) - sum(kept)])
    return total


def _cycles(permutation):
    seen, count = set(), 0
    for start in permutation:
        count += start not in seen
        while start not in seen:
            seen.add(start)
            start = permutation[start]
    return count


def _rotation(ks):
    ends = list(itertools.accumulate(ks))
    return [end - k + (i + 1) % k for k, end in zip(ks, ends, strict=True) for i in range(k)]


def _pairings(items):
    if not items:
        yield {}
    for other in items[1:]:
        for rest in _pairings([item for item in items[1:] if item != other]):
            yield {items[0]: other, other: items[0], **rest}


def gue_moment(ks, n):
    """E Π tr X^k, as a sum over Wick pairings."""
    turn = _rotation(ks)
    faces = Counter(_cycles([turn[pairs[i]] for i in range(len(turn))]) for pairs in _pairings(list(range(len(turn)))))
    return sum(count * n**f for f, count in faces.items())


def wishart_moment(ks, n, m):
    """E Π tr (GG*)^k: each G is paired with a G*."""
    turn = _rotation(ks)
    faces = Counter((_cycles([turn[i] for i in p]), _cycles(p)) for p in itertools.permutations(range(len(turn))))
    return sum(count * n**a * m**b for (a, b), count in faces.items())


def cumulant(moment, ks):
    """The connected part."""
    total = 0
    for blocks in multiset_partitions(len(ks)):
        sign = (-1) ** (len(blocks) - 1) * sympy.factorial(len(blocks) - 1)
        total += sign * prod(moment([ks[i] for i in block]) for block in blocks)
    return sympy.expand(total)
