"""SymPy values as text that `parser.parse_stored` reads back, and as LaTeX and Mathematica.

In each, a symbol stays a symbol whatever its name.
"""

import re
from collections.abc import Iterable, Sequence

import sympy
from flint import fmpq
from sympy.printing.mathematica import MCodePrinter
from sympy.printing.str import StrPrinter

from taucore.errors import InputError
from taucore.formulas import building
from taucore.formulas.escaping import latex_text, mathematica_string
from taucore.formulas.parser import parse_stored

_PLAIN_NAME = re.compile(r"[A-Za-zα-ορ-ωΑ-Ω][A-Za-z0-9_α-ορ-ωΑ-Ω]*")


def _symbol_text(symbol: sympy.Symbol) -> str:
    name = str(symbol.name)
    if _PLAIN_NAME.fullmatch(name) and name not in building.CONSTANTS and name not in building.FUNCTIONS:
        return name
    return "`" + name.replace("`", "``") + "`"


class _Printer(StrPrinter):  # type: ignore[misc]
    def _print_Symbol(self, symbol: sympy.Symbol) -> str:
        return _symbol_text(symbol)

    _print_Dummy = _print_Symbol


class _MathematicaPrinter(MCodePrinter):  # type: ignore[misc]
    def _print_Symbol(self, symbol: sympy.Symbol) -> str:
        """A name that Mathematica would read as a pattern, a constant or a built-in becomes a string."""
        name = str(symbol.name)
        return name if re.fullmatch(r"[a-z][A-Za-z0-9]*|[A-Z][0-9]+|[A-DF-HJ-Z]", name) else mathematica_string(name)

    _print_Dummy = _print_Symbol


def to_mathematica(expression: sympy.Expr) -> str:
    """An expression of the Wolfram Language."""
    return str(_MathematicaPrinter().doprint(expression))


def to_latex(expression: sympy.Expr) -> str:
    """LaTeX for math mode."""
    odd = [s for s in expression.free_symbols if not re.fullmatch(r"[A-Za-z]+(_?[A-Za-z0-9]+)?", s.name)]
    return str(sympy.latex(expression, symbol_names={symbol: latex_text(symbol.name) for symbol in odd}))


def to_text(expression: sympy.Expr) -> str:
    """SymPy's usual text, with backticks around a symbol whose name would read as something else."""
    return str(_Printer().doprint(expression))


def polynomial_text(symbols: Sequence[sympy.Symbol], terms: Iterable[tuple[Sequence[int], fmpq]]) -> str:
    """`to_text` of a polynomial with three or more terms in symbols of distinct names, without building it."""
    order = sorted(range(len(symbols)), key=lambda place: symbols[place].name)
    names, parts = [_symbol_text(symbols[place]) for place in order], []
    for exponents, coefficient in sorted((([given[i] for i in order], c) for given, c in terms), reverse=True):
        factors = [name if e == 1 else f"{name}**{e}" for name, e in zip(names, exponents, strict=True) if e]
        above, slash, below = str(abs(coefficient)).partition("/")
        product = "*".join(factors if factors and above == "1" else [above, *factors])
        parts.append(("- " if coefficient < 0 else "+ ") + product + slash + below)
    return ("-" if parts[0][0] == "-" else "") + " ".join(parts)[2:]


def to_stored_text(expression: sympy.Expr) -> str:
    """`to_text`, after checking that the text reads back as the same expression."""
    text = to_text(expression)
    try:
        if parse_stored(text, {symbol.name: symbol for symbol in expression.free_symbols}) == expression:
            return text
    except InputError:
        pass
    raise InputError(f"{text[:60]} cannot be stored so that it reads back exactly. Put a symbol in its place")
