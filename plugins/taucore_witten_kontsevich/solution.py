"""The data of the solution with u0 = x (arXiv:1504.06452, section 6)."""

import itertools
import math
import operator
from collections.abc import Callable, Iterator, Sequence

import attrs
from flint import fmpq, fmpz

from taucore.kdv import KdVSolution
from taucore.plugin import Matrix, Relation, Series, Shortcut, factorial
from taucore_witten_kontsevich.free_energy import whole_genus


def _products(ratio: Callable[[int], fmpq]) -> Iterator[fmpq]:
    """1, ratio(0), ratio(0)·ratio(1), …"""
    return itertools.accumulate(map(ratio, itertools.count()), operator.mul, initial=fmpq(1))


def faber_zagier(depth: int) -> tuple[Series, Series]:
    """The series c(z) = Σ C_k/z^3k and q(z) = Σ (1 + 6k)/(1 − 6k) C_k/z^3k, down to z^(−depth).

    Here C_k = (−1/288)^k (6k)!/((3k)! (2k)!).

    >>> faber_zagier(3)
    (1 - 5/(24*z**3) + O(z**-4), 1 + 7/(24*z**3) + O(z**-4))
    """
    c = _products(lambda k: fmpq((6 * k + 1) * (6 * k + 5), -24 * (k + 1)))
    q = _products(lambda k: fmpq((6 * k - 1) * (6 * k + 7), -24 * (k + 1)))
    return Series.of(c, step=3, depth=depth, variable="z"), Series.of(q, step=3, depth=depth, variable="z")


@attrs.frozen
class WittenKontsevich(KdVSolution):
    """∫ ψ_1^k1 … ψ_n^kn over the moduli space of stable curves."""

    name = "witten-kontsevich"
    aliases = ("wk",)

    def resolvent(self, depth: int) -> Matrix:
        """The matrix M(z). Its entries are multiples of r_g = (6g − 1)!!/(24^g g!), the coefficients of R."""
        r = itertools.tee(_products(lambda g: fmpq((6 * g + 1) * (2 * g + 1) * (6 * g + 5), 8 * (g + 1))), 3)
        upper = -Series.of(r[0], step=3, depth=depth)
        diagonal = Series.of((x * fmpq(6 * g + 1, 2) for g, x in enumerate(r[1])), top=-1, step=3, depth=depth)
        lower = Series.of((x * fmpq(6 * g + 1, 6 * g - 1) for g, x in enumerate(r[2])), top=1, step=3, depth=depth)
        return Matrix([[-diagonal, upper], [lower, diagonal]])

    def wave_data(self, depth: int) -> tuple[Series, Series]:
        c, q = faber_zagier(depth + 1)
        return c.truncate(depth), q.shift(1)

    def initial_data(self, order: int) -> Sequence[int]:
        return [int(m == 1) for m in range(order + 1)]

    def shifts(self, count: int) -> Sequence[int]:
        return [0, 1]

    def one_point(self, index: int) -> fmpq:
        """⟨τ_(3g−2)⟩ = 1/(24^g g!)."""
        genus, rest = divmod(index + 2, 3)
        return fmpq(0) if rest else fmpq(1, fmpz(24) ** genus * factorial(genus))

    def relation(self, indices: tuple[int, ...], genus: int | None) -> Relation | None:
        """In genus 0 the string equation sums to a multinomial coefficient."""
        if genus == 0 and len(indices) > 3:
            return [(factorial(len(indices) - 3) // math.prod(map(factorial, indices)), (0, 0, 0))]
        return super().relation(indices, genus)

    def whole_genus(self, genus: int) -> Shortcut | None:
        return whole_genus(genus) if genus >= 2 else None
