"""The data of the solution with u0 = x (arXiv:1504.06452, section 6)."""

import itertools
import math
from collections.abc import Iterator, Sequence

import attrs
from flint import fmpq, fmpz

from taucore.kdv import KdVSolution
from taucore.plugin import Matrix, Relation, Series, Shortcut
from taucore_witten_kontsevich.free_energy import whole_genus


def _c_coefficients() -> Iterator[fmpq]:
    """C_k = (−1/288)^k (6k)!/((3k)! (2k)!)."""
    value = fmpq(1)
    for k in itertools.count():
        yield value
        value *= fmpq(-(6 * k + 1) * (6 * k + 5), 24 * (k + 1))


def _r_coefficients() -> Iterator[fmpq]:
    """(6g − 1)!!/(24^g g!), the coefficients of R = c(z) c(−z)."""
    value = fmpq(1)
    for g in itertools.count():
        yield value
        value *= fmpq((6 * g + 1) * (6 * g + 3) * (6 * g + 5), 24 * (g + 1))


def faber_zagier(depth: int) -> tuple[Series, Series]:
    """The series c(z) = Σ C_k/z^3k and q(z) = Σ (1 + 6k)/(1 − 6k) C_k/z^3k, down to z^(−depth).

    >>> faber_zagier(3)
    (1 - 5/(24*z**3) + O(z**-4), 1 + 7/(24*z**3) + O(z**-4))
    """
    q = (c * fmpq(1 + 6 * k, 1 - 6 * k) for k, c in enumerate(_c_coefficients()))
    return Series.of(_c_coefficients(), step=3, depth=depth, variable="z"), Series.of(
        q, step=3, depth=depth, variable="z"
    )


@attrs.frozen
class WittenKontsevich(KdVSolution):
    """∫ ψ_1^k1 … ψ_n^kn over the moduli space of stable curves."""

    name = "witten-kontsevich"
    aliases = ("wk",)

    def resolvent(self, depth: int) -> Matrix:
        """The matrix M(z). From R, its other entries follow by the string equation ∂_x = 1/λ − 2∂_λ."""
        r = Series.of(_r_coefficients(), step=3, depth=depth + 1)
        half_r_x = r.shift(-1) / 2 - r.derivative()
        half_r_xx = half_r_x.shift(-1) - half_r_x.derivative() * 2
        return Matrix([[-half_r_x, -r], [half_r_xx - r.shift(1), half_r_x]])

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
        return fmpq(0) if rest else fmpq(1, fmpz(24) ** genus * fmpz.fac_ui(genus))

    def relation(self, indices: tuple[int, ...], genus: int | None) -> Relation | None:
        """In genus 0 the string equation sums to a multinomial coefficient."""
        if genus == 0 and len(indices) > 3:
            return [(fmpz.fac_ui(len(indices) - 3) // math.prod(map(fmpz.fac_ui, indices)), (0, 0, 0))]
        return super().relation(indices, genus)

    def whole_genus(self, genus: int) -> Shortcut | None:
        return whole_genus(genus) if genus >= 2 else None
