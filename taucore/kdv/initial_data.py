"""The resolvent from the Taylor coefficients of u0(x).

Write R = Σ R_k/λ^k. Lenard–Magri, R_{k+1}′ = (2u∂ + u′ + ∂³/4) R_k, gives each R_k(x) up to a constant, and
R R″ − R′²/2 + (4u − 2λ)R² = −2λ at x = 0 gives the constant.
"""

from collections.abc import Sequence

from flint import fmpq

from taucore.algebra.matrix import Matrix
from taucore.algebra.power_series import differentiate, integrate
from taucore.algebra.rings import Scalar
from taucore.algebra.series import ONE, Series, sum_of_products
from taucore.engine.growth import Growth
from taucore.kdv.hierarchy import resolvent_matrix
from taucore.runtime.limits import Cost, clamp
from taucore.runtime.progress import Progress

_ALWAYS_CHEAP = 18


def taylor_order(depth: int) -> int:
    """The last Taylor coefficient of u0 that Θ holds down to λ^(−depth)."""
    return 2 * depth


def require_affordable(depth: int) -> None:
    """Refuse a depth that is out of reach even for rational coefficients, before any is computed."""
    size = clamp(depth)
    Cost(1e-8 * size**3, 100 * size**2).require(f"the resolvent of initial data to depth {depth}")


def resolvent_from_taylor(taylor: Sequence[Scalar], depth: int) -> Matrix:
    """Θ down to λ^(−depth), from the coefficients of u0 up to `taylor_order(depth)`."""
    if depth > _ALWAYS_CHEAP:
        growth = Growth.probe(lambda _, shallow: [resolvent_from_taylor(taylor, shallow)], [0], min(depth, 36))
        u_terms = sum(map(bool, taylor))
        step = growth.entry(depth).seconds + growth.product(min(u_terms, depth / 2), depth)
        Cost(4 * depth * step, 20 * growth.entry(depth).memory).require(f"the resolvent of this u0 to depth {depth}")
    u = Series.of(taylor, depth=taylor_order(depth))
    u_x = differentiate(u)
    r: list[Scalar] = [fmpq(1)]
    r_x: list[Scalar] = [fmpq(0)]
    r_xx: list[Scalar] = [fmpq(0)]
    square: Scalar = fmpq(1)
    current = u
    with Progress("resolvent", depth) as progress:
        for k in range(depth + 1):
            constant, square = _next_constant(r, r_x, r_xx, u.coefficient(0), square)
            r.append(constant)
            if k == depth:
                break
            current = current + (constant - current.coefficient(0))
            r_x.append(current.coefficient(-1))
            r_xx.append(2 * current.coefficient(-2))
            slope = differentiate(current)
            drift = sum_of_products([(2, u, slope), (1, u_x, current)], current.depth - 3)
            current = integrate(drift) + differentiate(slope) / 4 if k + 1 < depth else ONE
            progress.advance()
    return resolvent_matrix(Series.of(r), Series.of(r_x), Series.of(r_xx))


def _next_constant(
    r: list[Scalar], r_x: list[Scalar], r_xx: list[Scalar], u: Scalar, square: Scalar
) -> tuple[Scalar, Scalar]:
    """R_{k+1}(0) and the coefficient of λ^(−k−1) in R², from that of λ^(−k)."""

    def convolution(left: list[Scalar], right: list[Scalar]) -> Scalar:
        return sum((a * b for a, b in zip(left, reversed(right), strict=True) if a and b), fmpq(0))

    square = convolution(r, r_xx) / 2 - convolution(r_x, r_x) / 4 + 2 * u * square
    return (square - convolution(r[1:], r[1:])) / 2, square
