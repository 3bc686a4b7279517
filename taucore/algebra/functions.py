"""Formulas in a variable."""

from collections.abc import Mapping
from typing import Any

from flint import fmpq

from taucore.algebra.rings import Polynomial, Scalar
from taucore.algebra.symbolic import checked, exact, to_sympy
from taucore.errors import InputError, InputTypeError, brief


def _symbols_named(variable: Any, expression: Any) -> list[Any]:
    """The symbols of an expression that have the name of this variable, whatever their assumptions."""
    if not (isinstance(variable, str) or getattr(variable, "is_Symbol", False)):
        raise InputTypeError(f"a variable must be a SymPy symbol or its name, not {brief(variable)}")
    name = getattr(variable, "name", variable)
    return [symbol for symbol in getattr(expression, "free_symbols", ()) if symbol.name == name]


def _as_formula(value: Any) -> Any:
    return to_sympy(value) if isinstance(value, Polynomial) else checked(value)


def taylor_coefficients(formula: Any, variable: Any, order: int) -> list[Scalar]:
    """The coefficients of x^0, …, x^order in an elementary function of a symbol, or of the one with this name.

    >>> taylor_coefficients("sin(x)/x", "x", 4)
    [1, 0, -1/6, 0, 1/120]
    """
    expression = _as_formula(formula)
    symbols = _symbols_named(variable, expression)
    if not symbols:
        return [exact(expression)] + [fmpq(0)] * order
    import sympy

    from taucore.algebra.taylor import expand_at_zero

    x = sympy.Symbol(symbols[0].name)
    return expand_at_zero(expression.xreplace(dict.fromkeys(symbols, x)), x, order)


def substitute(formula: Any, values: Mapping[Any, Any]) -> Any:
    """A formula with values for some symbols or names, within the limits of a typed formula."""
    from taucore.formulas import building

    expression = _as_formula(formula)
    known = {s: to_sympy(value) for variable, value in values.items() for s in _symbols_named(variable, expression)}
    try:
        return checked(building.rebuild(expression, known)) if known else expression
    except building.RefusedError as refusal:
        raise InputError(str(refusal)) from None
