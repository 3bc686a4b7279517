"""Multisets, as sorted tuples."""

import itertools
import math
from collections.abc import Iterator
from typing import TypeVar

from flint import fmpz

T = TypeVar("T")


def factorial(n: int) -> fmpz:
    """n!, as a FLINT integer: for large n this is much faster than Python's."""
    return fmpz.fac_ui(n)  # type: ignore[arg-type]


def multiplicities(multiset: tuple[T, ...]) -> list[tuple[T, int]]:
    """Each distinct element, with the number of its copies."""
    return [(element, len(list(copies))) for element, copies in itertools.groupby(multiset)]


def splits(multiset: tuple[T, ...]) -> list[tuple[tuple[T, ...], tuple[T, ...], int]]:
    """Every (I, J, (K choose I)) with I + J = K: the terms of Leibniz's rule.

    >>> splits((2, 2))
    [((), (2, 2), 1), ((2,), (2,), 2), ((2, 2), (), 1)]
    """
    found: list[tuple[tuple[T, ...], tuple[T, ...], int]] = [((), (), 1)]
    for element, count in multiplicities(multiset):
        shares = [((element,) * i, (element,) * (count - i), math.comb(count, i)) for i in range(count + 1)]
        found = [(left + a, right + b, weight * w) for left, right, weight in found for a, b, w in shares]
    return found


def count_splits(multiset: tuple[T, ...]) -> int:
    """The length of `splits(multiset)`."""
    return math.prod(count + 1 for _, count in multiplicities(multiset))


def without(multiset: tuple[T, ...], element: T) -> tuple[T, ...]:
    """The multiset less one copy of an element."""
    place = multiset.index(element)
    return multiset[:place] + multiset[place + 1 :]


def partitions(total: int) -> Iterator[tuple[int, ...]]:
    """The partitions of a number, parts descending, in reverse lexicographic order.

    >>> list(partitions(4))
    [(4,), (3, 1), (2, 2), (2, 1, 1), (1, 1, 1, 1)]
    """
    parts = [total] if total else []
    while True:
        yield tuple(parts)
        ones = parts.count(1)
        if ones == len(parts):
            return
        del parts[len(parts) - ones :]
        size = parts.pop() - 1
        copies, rest = divmod(size + 1 + ones, size)
        parts += [size] * copies + [rest] * (rest > 0)


def count_arrangements(multiset: tuple[T, ...]) -> int:
    """The number of distinct orders of a multiset."""
    return math.factorial(len(multiset)) // math.prod(math.factorial(count) for _, count in multiplicities(multiset))


def arrangements(multiset: tuple[int, ...]) -> Iterator[tuple[int, ...]]:
    """The distinct orders of a multiset."""
    from sympy.utilities.iterables import multiset_permutations

    return map(tuple, multiset_permutations(list(multiset)))
