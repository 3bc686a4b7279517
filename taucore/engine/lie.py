"""Matrices modulo the identity, in coordinates: all that commutators and the pairing of flows see.

The coordinates are the entries X_ij off the diagonal, and X_ii − X_rr on it. A commutator of 2×2 matrices then
takes six products, not sixteen.
"""

import collections
import functools
import itertools

from taucore.algebra.matrix import Matrix
from taucore.algebra.series import Series


def coordinates(matrix: Matrix) -> list[Series]:
    """The coordinates of a matrix. That of the entry (i, j) has the place i·size + j."""
    *entries, last = matrix.entries()
    return [entry if place % (matrix.size + 1) else entry - last for place, entry in enumerate(entries)]


@functools.lru_cache(maxsize=8)
def brackets(size: int) -> list[list[tuple[int, int, int]]]:
    """For each x, every (y, z, c) such that [E_x, E_y] has the coordinate c at z."""
    last = size * size - 1
    table = []
    for i, j in itertools.islice(itertools.product(range(size), repeat=2), last):
        constants: dict[tuple[int, int], int] = collections.defaultdict(int)
        for k in range(size):
            for y, z, sign in ((j * size + k, i * size + k, 1), (k * size + i, k * size + j, -1)):
                if z < last:
                    constants[y, z] += sign
                else:
                    for diagonal in range(0, last, size + 1):
                        constants[y, diagonal] -= sign
        table.append([(y, z, c) for (y, z), c in constants.items() if c and y < last])
    return table


@functools.lru_cache(maxsize=8)
def trace_form(size: int) -> list[list[tuple[int, int]]]:
    """For each x, every (y, c) with c = size · Tr E_x E_y − Tr E_x · Tr E_y nonzero."""
    last = size * size - 1
    diagonal = range(0, last, size + 1)
    return [
        [(y, size * (x == y) - 1) for y in diagonal] if x in diagonal else [(x % size * size + x // size, size)]
        for x in range(last)
    ]
