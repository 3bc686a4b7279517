"""Formulas as text: one parser for all that a user types or stores, and the printer that it reads back.

Text is never evaluated as Python. Importing this package does not import SymPy; its modules `parser`,
`building` and `printer` do.
"""

import re
import sys

from flint import fmpq, fmpz

from taucore.errors import InputError

_RATIONAL = re.compile(r"\s*([-+−]?)\s*([0-9]+)\s*(?:/\s*([0-9]+)\s*)?")


def read_rational(text: str) -> fmpq | None:
    """The value of text such as `-3/4`, of any length, or None if it is anything else."""
    match = _RATIONAL.fullmatch(text)
    if match is None:
        return None
    sign, numerator, denominator = match.groups("1")
    if not fmpz(denominator):
        raise InputError(f"{text.strip()!r} divides by zero")
    value = fmpq(fmpz(numerator), fmpz(denominator))
    return value if sign in ("", "+") else -value


def split_list(text: str) -> list[str] | None:
    """The items of text such as `1, 1/2` or `[a, b]`, or None if it is not a list."""
    inner = text.strip()
    brackets = inner[:1] + inner[-1:]
    if brackets in ("[]", "()", "{}") and (items := _split_at_commas(inner[1:-1])) is not None:
        if len(items) > 1 or brackets == "[]":
            return items[:-1] if not items[-1] else items
        return None
    items = _split_at_commas(inner)
    if items is None or len(items) == 1:
        return None
    return items[:-1] if not items[-1] else items


def _split_at_commas(text: str) -> list[str] | None:
    items, level, start = [], 0, 0
    for position, character in enumerate(text):
        level += (character in "([{") - (character in ")]}")
        if level < 0:
            return None
        if character == "," and level == 0:
            items.append(text[start:position].strip())
            start = position + 1
    return [*items, text[start:].strip()]


def allow_printing(bits: int) -> None:
    """Raise the interpreter's limit on the digits of an integer, if one of this size would pass it."""
    digits = bits * 31 // 100 + 1
    if 0 < sys.get_int_max_str_digits() < digits:
        sys.set_int_max_str_digits(2 * digits)
