"""Connected correlators of traces in two ensembles of Hermitian matrices."""

from collections.abc import Sequence
from typing import Any

import attrs
from flint import fmpq

from taucore.plugin import Scalar, StandIn, exact, in_one_ring, parameter, require_recurrence
from taucore_toda.hierarchy import TodaSolution


@attrs.frozen
class GUE(TodaSolution):
    """Connected ⟨tr X^k1 … tr X^kn⟩ of an N × N Hermitian matrix with the weight exp(−tr X²/2)."""

    name = "gue"
    N: Any = parameter("N")

    def v(self, offset: int) -> int:
        return 0

    def w(self, offset: int) -> Scalar:
        return exact(self.N) + offset

    def one_point(self, index: int) -> Scalar:
        """By the recurrence of Harer and Zagier for T_k = ⟨tr X^2k⟩."""
        n = exact(self.N)
        require_recurrence(index, n)
        now, following = n, n * n
        for k in range(2, index // 2 + 2):
            now, following = (
                following,
                ((4 * k - 2) * n * following + (k - 1) * (2 * k - 1) * (2 * k - 3) * now) / (k + 1),
            )
        return fmpq(0) if index % 2 else now

    def genus_part(self, requests: Sequence[tuple[int, ...]], genus: int) -> StandIn:
        """A map of genus g has 2 − 2g − n + Σk/2 faces, and each counts N."""
        return StandIn.by_degree(
            lambda t: GUE(exact(self.N) * t), lambda ks: 2 - 2 * genus - len(ks) + sum(ks) // 2, requests
        )


@attrs.frozen
class Wishart(TodaSolution):
    """Connected ⟨tr X^k1 … tr X^kn⟩ of X = GG*, where G is a complex N × M matrix with E|G_ij|² = 1."""

    name = "wishart"
    N: Any = parameter("N")
    M: Any = parameter("M")

    def v(self, offset: int) -> Scalar:
        return exact(self.N) + exact(self.M) + (2 * offset + 1)

    def w(self, offset: int) -> Scalar:
        return (exact(self.N) + offset) * (exact(self.M) + offset)

    def one_point(self, index: int) -> Scalar:
        """By the recurrence of Haagerup and Thorbjørnsen."""
        n, m = in_one_ring([self.N, self.M])
        require_recurrence(index, n, m)
        now, following = n, n * m
        for k in range(1, index + 1):
            now, following = (
                following,
                ((2 * k + 1) * (m + n) * following + (k - 1) * (k * k - (m - n) ** 2) * now) / (k + 2),
            )
        return now

    def genus_part(self, requests: Sequence[tuple[int, ...]], genus: int) -> StandIn:
        """Genus g is the part of degree 2 − 2g − n + Σk in N and M together."""
        return StandIn.by_degree(
            lambda t: Wishart(exact(self.N) * t, exact(self.M) * t),
            lambda ks: 2 - 2 * genus - len(ks) + sum(ks),
            requests,
        )
