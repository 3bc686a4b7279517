"""Products of long sequences of large integers.

Neighbouring coefficients of a resolvent often share nearly all their factors, as factorials do. `dot` and `mul_low`
look for that, and fall back to the plain product where it is not so.
"""

from collections.abc import Sequence
from operator import add, mul
from typing import Any

from flint import fmpq, fmpz, fmpz_poly

LONG = 30
_LARGE_BITS = 4000
_SMALL_BITS = 400


def product(factors: list[fmpq]) -> fmpq:
    """The product of one or more numbers, taken in pairs, so that the operands stay of equal size."""
    while len(factors) > 1:
        factors = list(map(mul, factors[::2], [*factors[1::2], 1]))
    return factors[0]


def sum_by_ratios(weights: Sequence[int], ratios: list[fmpq]) -> fmpq:
    """Σ weights_i · ratios_0 ⋯ ratios_(i−1), by binary splitting. There is one ratio fewer than weights."""
    sums, products = list(weights), [*ratios, fmpq(1)]
    while len(sums) > 1:
        sums = list(map(add, sums[::2], map(mul, products[::2], [*sums[1::2], 0])))
        products = list(map(mul, products[::2], [*products[1::2], 1]))
    return fmpq(sums[0])


def dot(weights: range, left: list[Any], right: list[Any]) -> Any:
    """Σ weights_i · left_i · right_i. If neighbours have small ratios, a sum of those replaces all products but one."""
    if len(left) >= LONG and isinstance(right[0], fmpz) and right[0].bit_length() >= _LARGE_BITS:
        ratios = []
        for i in range(len(left) - 1):
            ratio = fmpq(left[i + 1], left[i]) * fmpq(right[i + 1], right[i]) if left[i] and right[i] else None
            if ratio is None or ratio.height_bits() > _SMALL_BITS:
                break
            ratios.append(ratio)
        else:
            return (left[0] * right[0] * sum_by_ratios(weights, ratios)).p
    return sum(map(mul, map(mul, left, weights), right))


def mul_low(short: fmpz_poly, long: fmpz_poly, length: int) -> fmpz_poly:
    """The first terms of a product. The long factor goes in blocks, and no common divisor is multiplied out."""
    block, end = len(short), min(len(long), length)
    if end < 2 * block or (bits := long[end - 1].bit_length()) < _LARGE_BITS:
        return short.mul_low(long, length)
    if 2 * long[end - 1].gcd(long[end - 2]).bit_length() < bits:
        return short.mul_low(long, length)
    total, shared = fmpz_poly(), short.content()
    short = short / shared
    for start in range(0, end, block):
        part = fmpz_poly([long[i] for i in range(start, min(start + block, end))])
        common = part.content() or 1
        piece, factor = short.mul_low(part / common, length - start), shared * common
        for i in reversed(range(len(piece))):
            total[start + i] += piece[i] * factor
    return total
