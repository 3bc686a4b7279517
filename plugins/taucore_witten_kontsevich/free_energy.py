"""A whole genus at once, as one polynomial.

In the variables I_2, I_3, … and w = 1/(1 − I_1) of Itzykson and Zuber, the free energy F_g is a polynomial for
g ≥ 2, and its coefficient of w^(2g−2+n) Π I_k^m_k/m_k! is ⟨Π τ_k^m_k⟩. With ∂I_k = w I_(k+1), ∂w = w³ I_2,
∂u_0 = w and u_g = ∂²F_g, the KdV equation becomes

    w² ∂_w (∂F_g) = Σ_(0<h<g) u_h u_(g−h)/2 + ∂²u_(g−1)/12.
"""

import functools
import math
from collections.abc import Iterator

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpz

from taucore.plugin import Cost, JetDerivation, Progress, Scalar, Shortcut, clamp, current_stages


def whole_genus(genus: int) -> Shortcut:
    """The p(3g − 3) numbers of genus g ≥ 2 with every index 2 or more."""
    return Shortcut(Cost(1.3 * _seconds(genus), 1700 * _entries(genus)), functools.partial(_values, genus))


def _entries(genus: int) -> float:
    return clamp(int(fmpz(3 * min(genus, 300) - 3).partitions_p()))


def _seconds(genus: int) -> float:
    return 2e-4 * genus + 5e-7 * math.pow(_entries(genus), 1.35)


def _terms(genus: int) -> Iterator[tuple[tuple[int, ...], int]]:
    """The indices and Π m_k! of each term of F_g, in FLINT's order.

    Every partition of 3g − 3 has a term, since ψ numbers are positive.
    """
    pending: list[tuple[tuple[int, ...], int, int, int]] = [((), 1, 3 * genus - 3, 3 * genus - 3)]
    factorials = list(map(math.factorial, range(3 * genus)))
    while pending:
        indices, symmetries, left, largest = pending.pop()
        if largest == 1 or not left:
            yield (2,) * left + indices, symmetries * factorials[left]
            continue
        pending.append((indices, symmetries, left, 1))
        for part in range(2, min(left, largest) + 1):
            for m in range(1, left // part + 1):
                pending.append(((part + 1,) * m + indices, symmetries * factorials[m], left - m * part, part - 1))


def _values(genus: int) -> dict[tuple[int, ...], Scalar]:
    return {ks: c * symmetries for (ks, symmetries), c in zip(_terms(genus), _coefficients(genus), strict=True)}


def _coefficients(genus: int) -> list[fmpq]:
    """Those of F_g. The variables are I_3g, …, I_2 and w, in this order. Each genus is a stage of a checkpoint."""
    stages, last = current_stages(), 3 * genus - 1
    if (saved := stages.recall(f"free energy {genus}")) is not None:
        return saved
    context = fmpq_mpoly_ctx.get(("v", last + 1), "lex")
    w, i_2 = context.gen(last), context.gen(last - 1)
    d = JetDerivation(tuple(reversed(range(last))), w, {last: w**3 * i_2})
    u = {1: d(w**2 * i_2 / 24)}
    with Progress("free energy", sum(map(_seconds, range(2, genus + 1)))) as progress:
        for g in range(2, genus + 1):
            if (coefficients := stages.recall(f"free energy {g}")) is not None:
                slope = d(_polynomial(context, g, coefficients))
            else:
                source = d(d(u[g - 1])) / 12
                for h in range(1, g // 2 + 1):
                    source.iadd(u[h] * (u[g - h] / 2 if 2 * h == g else u[g - h]))
                slope = (source / w**2).integral(last)
                del source
                coefficients = d.undo(slope).coeffs()
                stages.record(f"free energy {g}", coefficients)
            if g < genus:
                u[g] = d(slope)
            progress.advance(_seconds(g), f"genus {g} of {genus}")
    assert coefficients is not None
    return coefficients


def _polynomial(context: fmpq_mpoly_ctx, genus: int, coefficients: list[fmpq]) -> fmpq_mpoly:
    terms = {}
    for (indices, _), coefficient in zip(_terms(genus), coefficients, strict=True):
        exponents = [0] * (context.nvars() - 1) + [2 * genus - 2 + len(indices)]
        for k in indices:
            exponents[-k] += 1
        terms[tuple(exponents)] = coefficient
    return context.from_dict(terms)
