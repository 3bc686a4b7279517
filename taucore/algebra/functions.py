"""Formulas in a variable."""

from collections.abc import Mapping
from typing import Any

from flint import fmpq

from taucore.algebra.rings import Scalar
from taucore.algebra.symbolic import checked, exact
from taucore.errors import InputError


def taylor_coefficients(formula: Any, variable: str, order: int) -> list[Scalar]:
    """The coefficients of x^0, …, x^order in an elementary function of the symbol with this name.

    >>> taylor_coefficients("sin(x)/x", "x", 4)
    [1, 0, -1/6, 0, 1/120]
    """
    expression = checked(formula)
    symbols = [symbol for symbol in getattr(expression, "free_symbols", ()) if symbol.name == variable]
    if not symbols:
        return [exact(expression)] + [fmpq(0)] * order
    import sympy

    from taucore.algebra.taylor import expand_at_zero

    x = sympy.Symbol(variable)
    return expand_at_zero(expression.xreplace(dict.fromkeys(symbols, x)), x, order)


def substitute(formula: Any, values: Mapping[Any, Any]) -> Any:
    """A SymPy expression with values for some of its symbols, within the limits of a typed formula."""
    from taucore.formulas import building

    try:
        return checked(building.rebuild(formula, values))
    except building.RefusedError as refusal:
        raise InputError(str(refusal)) from None
