"""The hierarchy of order r: r×r matrices, and the resolvents Θ_a = Λ^a + … for a = 1, …, r − 1.

Here Λ = Σ E_(i,i+1) + λ E_(r,1).
"""

import functools
import math
import operator
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import attrs

from taucore import InputError
from taucore.plugin import Flow, Hierarchy, Matrix, Series, Solution, natural, parameter, parameter_value, sequence


@attrs.frozen
class GelfandDickey(Hierarchy):
    """The index (k, m), with 0 ≤ m ≤ r − 2, is the flow of λ^k Θ_(m+1) over l(l − r)…(m + 1), l = rk + m + 1."""

    r: int

    @property
    def size(self) -> int:
        return self.r

    def index(self, value: Any) -> tuple[int, int]:
        try:
            pair = sequence(value, "an index", "(1, 0)")
            if len(pair) != 2:
                raise InputError(f"an index has two entries, not {len(pair)}")
            k, m = natural(pair[0], "k"), natural(pair[1], "m")
            if m > self.r - 2:
                raise InputError(f"m = {m} is out of range")
        except InputError as error:
            raise type(error)(
                f"{error}. For r = {self.r}, each index is a pair (k, m) with 0 ≤ m ≤ {self.r - 2}, as in "
                "correlators(solution, [(0, 0), (2, 0)]) or, on the command line, 0:0 2:0"
            ) from None
        return k, m

    def flow(self, index: tuple[int, int]) -> Flow:
        return Flow(*index)

    def divisor(self, index: tuple[int, int]) -> int:
        k, m = index
        return math.prod(range(m + 1, self.r * k + m + 2, self.r))

    def indices_at(self, level: int) -> tuple[tuple[int, int], ...]:
        return tuple((level, m) for m in range(self.r - 1))

    def invariants(self, resolvent: Matrix, number: int) -> Iterator[tuple[str, Any, Any]]:
        a, places = number + 1, range(self.r)
        scalar = Matrix([[Series.polynomial([int(i == j)], top=a) for j in places] for i in places])
        yield f"tr Θ_{a} = 0", resolvent.trace(), Series.polynomial([])
        yield f"Θ_{a}^r = λ^{a}", functools.reduce(operator.matmul, [resolvent] * self.r), scalar


def _read_order(value: Any) -> int:
    r = parameter_value(value)
    if not isinstance(r, Fraction) or r.denominator != 1 or r < 2:
        raise InputError(f"r must be an integer, 2 or more, as in solution('r-spin', r=3) or --set r=3, not {r}")
    return natural(int(r), "r")


@attrs.frozen
class GelfandDickeySolution(Solution):
    """A solution of the hierarchy of order r. Override `resolvent` with Θ_1; the others are its powers."""

    example = {"r": 3}  # noqa: RUF012
    r: int = parameter(read=_read_order)

    @property
    def hierarchy(self) -> GelfandDickey:
        return GelfandDickey(self.r)

    def nth_resolvent(self, number: int, depth: int) -> Matrix:
        return functools.reduce(operator.matmul, [self.resolvent(depth + number)] * (number + 1))

    def identities(self, order: int) -> Iterator[tuple[str, Any, Any]]:
        for number in range(self.r - 1):
            power = GelfandDickeySolution.nth_resolvent(self, number, order)
            yield f"Θ_{number + 1} is a power of Θ_1", self.nth_resolvent(number, order), power
