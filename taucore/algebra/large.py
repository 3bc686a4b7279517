"""Products of long sequences of large integers.

Neighbouring coefficients of a resolvent often share nearly all their factors, as factorials do. Both functions
look for that, and fall back to the plain product where it is not so.
"""

from operator import mul
from typing import Any

from flint import fmpq, fmpz, fmpz_poly

LONG = 30
_LARGE_BITS = 4000
_SMALL_BITS = 400


def dot(left: list[Any], right: list[Any]) -> Any:
    """Σ left_i · right_i. If neighbours have small ratios, Horner's rule on those replaces all products but one."""
    if len(left) < LONG or not isinstance(right[0], fmpz) or right[0].bit_length() < _LARGE_BITS:
        return sum(map(mul, left, right))
    above = below = fmpz(1)
    for i in reversed(range(len(left) - 1)):
        ratio = fmpq(left[i + 1], left[i]) * fmpq(right[i + 1], right[i]) if left[i] and right[i] else None
        if ratio is None or ratio.height_bits() > _SMALL_BITS:
            return sum(map(mul, left, right))
        below *= ratio.q
        above = below + above * ratio.p
    return left[0] * right[0] * above // below


def mul_low(short: fmpz_poly, long: fmpz_poly, length: int) -> fmpz_poly:
    """The first terms of a product. The long factor goes in blocks, each without its common divisor."""
    block, end = len(short), min(len(long), length)
    if end < 2 * block or (bits := long[end - 1].bit_length()) < _LARGE_BITS:
        return short.mul_low(long, length)
    if 2 * long[end - 1].gcd(long[end - 2]).bit_length() < bits:
        return short.mul_low(long, length)
    total = fmpz_poly()
    for start in range(0, end, block):
        part = fmpz_poly([long[i] for i in range(start, min(start + block, end))])
        common = part.content() or 1
        product = short.mul_low(part / common, length - start)
        for i in reversed(range(len(product))):
            total[start + i] += product[i] * common
    return total
