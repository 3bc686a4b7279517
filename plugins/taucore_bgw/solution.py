"""The generalized Brézin–Gross–Witten solution of KdV."""

from collections.abc import Sequence
from functools import reduce
from itertools import accumulate, count
from operator import mul
from typing import Any

import attrs

from taucore.kdv import KdVSolution, double_factorial, resolvent_matrix
from taucore.plugin import (
    Matrix,
    Relation,
    Scalar,
    SelectionRule,
    Series,
    StandIn,
    exact,
    parameter,
    require_recurrence,
)


@attrs.frozen
class BGW(KdVSolution):
    """KdV with u0 = (1 − 4ν²)/(8(1 − x)²); at ν = 0, the integrals ∫ Θ ψ_1^k1 … ψ_n^kn."""

    name = "bgw"
    nu: Any = parameter(0)

    def _ratio(self, k: int) -> Scalar:
        """r_k/r_(k−1), where R = Σ r_k/(λ^k (1 − x)^2k) and r_0 = 1."""
        return ((2 * k - 1) ** 2 - 4 * exact(self.nu) ** 2) * (2 * k - 1) / (8 * k)

    def resolvent(self, depth: int) -> Matrix:
        r = Series.of(accumulate(map(self._ratio, count(1)), mul, initial=exact(1)), depth=depth + 1)
        r_x = r.derivative().shift(1) * -2
        return resolvent_matrix(r, r_x, r_x - r_x.derivative().shift(1) * 2)

    def one_point(self, index: int) -> Scalar:
        """By `relation`, from ⟨τ_0 τ_k⟩ = r_(k+1)/(2k + 1)!!."""
        require_recurrence(index, self.nu)
        return reduce(mul, map(self._ratio, range(1, index + 2))) / ((2 * index + 1) * double_factorial(2 * index + 1))

    def relation(self, indices: tuple[int, ...], genus: int | None) -> Relation | None:
        """⟨τ_0 K⟩ = Σ (2k + 1) ⟨K⟩."""
        return [(2 * sum(indices) + len(indices) - 1, indices[1:])] if len(indices) > 2 and not indices[0] else None

    def selection_rule(self) -> SelectionRule | None:
        """At ν = 0, Σ k = g − 1."""
        return SelectionRule(int, 1) if self.nu == 0 else None

    def genus_part(self, requests: Sequence[tuple[int, ...]], genus: int) -> StandIn:
        """Genus g is the part of degree 2(Σ k + 1 − g) in ν."""
        return StandIn.by_degree(lambda t: BGW(exact(self.nu) * t), lambda ks: 2 * (sum(ks) + 1 - genus), requests)
