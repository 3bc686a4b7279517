import math

import pytest
import sympy

import taucore
from taucore.formulas.parser import parse
from taucore.plugin import exact, substitute, taylor_coefficients, to_sympy

X = sympy.Symbol("x")
REGULAR = [
    *("exp(x + 1)", "sin(2x + 1)", "cos(x)^2", "tan(x)", "sech(a x)^2", "tanh(x + 1)", "ln(2 + x)", "atan(x + 1)"),
    *("asin(x/2)", "acos(x)", "asinh(x)", "atanh(x)", "erf(x)", "sqrt(2 + x)", "(1 + x)^a", "2^x", "(1 + x)^x"),
    *("1/(a + x)", "cbrt(8 - x)", "exp(sin(x))", "cosh(x + a)", "sqrt(x - 1)", "acosh(2 + x)", "cot(1 + x)"),
]


@pytest.mark.parametrize("text", REGULAR)
def test_coefficients_are_derivatives(text):
    formula = parse(text)
    for m, found in enumerate(taylor_coefficients(text, "x", 4)):
        difference = to_sympy(found) - formula.diff(X, m).subs(X, 0) / math.factorial(m)
        assert abs(difference.subs("a", sympy.Rational(3, 7)).evalf(40)) < 1e-30


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x/(e^x - 1)", "1 -1/2 1/12 0 -1/720"),
        ("(1 - cos(x))/x^2", "1/2 0 -1/24 0 1/720"),
        ("1/sin(x)^2 - 1/x^2", "1/3 0 1/15 0 2/189"),
        ("cos(sqrt(x))", "1 -1/2 1/24 -1/720 1/40320"),
        ("sin(sqrt(x))/sqrt(x)", "1 -1/6 1/120 -1/5040 1/362880"),
        ("sqrt(x^4 + x^6)", "0 0 1 0 1/2"),
        ("x/(sin(1)^2 + cos(1)^2 - 1 + x)", "1 0 0 0 0"),
        ("sin(x)^40/x^40", "1 0 -20/3 0 22"),
    ],
)
def test_removable_singularities(text, expected):
    assert [to_sympy(c) for c in taylor_coefficients(text, "x", 4)] == list(map(sympy.Rational, expected.split()))


@pytest.mark.parametrize(
    "text",
    [
        "1/x",
        "ln(x)",
        "x ln(x)",
        "sqrt(x)",
        "sqrt(x^2)",
        "x^(3/2)",
        "exp(-1/x^2)",
        "cot(x)",
        "asin(1 + x)",
        "x^a",
        "x^x",
    ],
)
def test_singular_functions_are_refused(text):
    with pytest.raises(taucore.InputError, match="singular at x = 0"):
        taylor_coefficients(text, "x", 4)


def test_a_high_order():
    expected = sympy.euler(150) / math.factorial(150)
    assert to_sympy(taylor_coefficients("sech(x)", "x", 150)[150]) == expected


@pytest.mark.parametrize("variable", ["t", sympy.Symbol("t"), sympy.Symbol("t", positive=True)])
@pytest.mark.parametrize("formula", ["(1 + t)^2", (1 + sympy.Symbol("t")) ** 2, (1 + exact("t")) ** 2])
def test_a_variable_is_a_symbol_or_its_name(variable, formula):
    assert taylor_coefficients(formula, variable, 3) == [1, 2, 1, 0]
    assert substitute(formula, {variable: 2}) == 9
