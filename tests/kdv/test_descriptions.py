"""Each description of a solution gives the others."""

import math

import attrs
import pytest
import sympy
from sympy import Rational

import taucore
from oracles import dvv
from taucore.kdv import KdVSolution, wave_derivatives
from taucore.plugin import Matrix, Series
from taucore_witten_kontsevich import faber_zagier

WK = taucore.solution("wk")
x, z, a, epsilon = sympy.symbols("x z a epsilon")


@attrs.frozen
class FromResolvent(KdVSolution):
    def resolvent(self, depth):
        return WK.resolvent(depth)


@attrs.frozen
class FromWave(KdVSolution):
    error: int = 0

    def wave_data(self, depth):
        c, q = faber_zagier(depth + 1)
        return c, q.shift(1) + Series.polynomial([self.error], top=-5)


@attrs.frozen
class FromInitialData(KdVSolution):
    def initial_data(self, order):
        return [0, 1] + [0] * order


@attrs.frozen
class FromShifts(KdVSolution):
    def shifts(self, count):
        return [0, 1]


@attrs.frozen
class Soliton(KdVSolution):
    """τ = 1 + exp(2 Σ t_k a^(2k+1)/(2k+1)!!), so A = (1 + (z − a)/(z + a))/2."""

    def wave_data(self, depth):
        wave = Series.of(lambda m: (-a) ** m, depth=depth + 1, variable="z")
        return wave, wave.shift(1) - wave.shift(-1) * a**2


@pytest.mark.parametrize("solution", [FromResolvent(), FromWave(), FromInitialData(), FromShifts()])
@pytest.mark.parametrize("ks", [[0, 0, 0], [2, 3], [0, 2, 4], [2, 2, 2], [3, 3, 3, 4], [7, 7]])
def test_witten_kontsevich_in_four_ways(solution, ks):
    genus = (sum(ks) + 3 - len(ks)) // 3
    assert taucore.correlators(solution, ks, genus=genus) == dvv(ks) != 0
    assert taucore.correlators(solution, ks, genus=genus + 1) == 0
    if not solution.needs_genus:
        assert taucore.correlators(solution, ks) == dvv(ks)


def test_one_point_values_where_the_data_determine_them():
    assert taucore.batch(FromWave(), [[k] for k in range(11)]) == [dvv([k]) for k in range(11)]
    assert taucore.correlators(FromShifts(), [10], genus=4) == dvv([10])
    for solution in (FromResolvent(), FromInitialData()):
        with pytest.raises(taucore.UndefinedError, match=r"gauge freedom.*Wave data, shifts"):
            taucore.correlators(solution, [1])
        with pytest.raises(taucore.UndefinedError, match="gauge"):
            solution.wave_data(3)
        with pytest.raises(taucore.UndefinedError, match="no string equation"):
            solution.kac_schwarz()


def test_a_gauge_gives_the_wave_data():
    gauged = taucore.solution("initial-data", u0="x", gauge=lambda k: dvv([k]))
    c, q = faber_zagier(13)
    found = taucore.describe(gauged, "wave", order=12)
    assert found["A"].as_sympy() == c.as_sympy()
    assert found["B"].as_sympy() == q.shift(1).as_sympy()


def test_shifts_give_wave_data_and_initial_data():
    c, _ = faber_zagier(12)
    found = taucore.describe(FromShifts(), "wave", order=12, genus=2)["A"].as_sympy()
    assert found == sympy.expand(c.as_sympy().subs(z, z / sympy.cbrt(epsilon)))
    assert taucore.describe(FromShifts(), "initial-data", order=4, genus=2) == x + sympy.O(x**5)
    assert taucore.describe(FromWave(), "initial-data", order=4) == x + sympy.O(x**5)


def test_wave_data_that_break_the_wronskian_are_refused():
    with pytest.raises(taucore.InputError, match=r"Wronskian .* at power -5"):
        taucore.correlators(FromWave(error=1), [2, 3])


def test_short_data_are_never_padded():
    class ShortResolvent(KdVSolution):
        def resolvent(self, depth):
            return WK.resolvent(min(depth, 10))

    class ShortWave(KdVSolution):
        def wave_data(self, depth):
            return WK.wave_data(5)

    class ShortTaylor(KdVSolution):
        def initial_data(self, order):
            return [0, 1]

    for solution in (ShortResolvent(), ShortWave(), ShortTaylor()):
        with pytest.raises(taucore.UndefinedError, match=r"ends? at"):
            taucore.correlators(solution, [7, 7])


@pytest.mark.parametrize("ks", [[0], [2], [0, 0], [1, 3], [0, 1, 2], [1, 1, 2, 3], [0, 0, 1, 1, 2, 2]])
def test_a_soliton_against_its_tau_function(ks):
    y = sympy.Symbol("y")
    speeds = math.prod(2 * a ** (2 * k + 1) / sympy.factorial2(2 * k + 1) for k in ks)
    expected = speeds * sympy.log(1 + sympy.exp(y)).diff(y, len(ks)).subs(y, 0)
    assert taucore.correlators(Soliton(), ks) == expected
    if len(ks) > 1:
        assert taucore.correlators(taucore.solution("initial-data", u0="a^2 sech(a x)^2"), ks) == expected


@pytest.mark.parametrize("ks", [[1, 2], [0, 1, 1], [1, 1, 2, 2]])
def test_two_solitons_against_their_tau_function(ks):
    """u0 = 3 sech² x has τ = cosh(θ_2 + θ_1) + 3 cosh(θ_2 − θ_1), with the speeds 1 and 2."""
    t = sympy.symbols("t:3")
    one, two = (sum(t[k] * p ** (2 * k + 1) / sympy.factorial2(2 * k + 1) for k in range(3)) for p in (1, 2))
    free_energy = sympy.log(sympy.cosh(two + one) + 3 * sympy.cosh(two - one))
    expected = free_energy.diff(*(t[k] for k in ks)).subs(dict.fromkeys(t, 0))
    assert taucore.correlators(taucore.solution("initial-data", u0="3 sech(x)^2"), ks) == expected


def test_the_kac_schwarz_equations():
    operator = WK.kac_schwarz()
    wave, slope = WK.wave_data(30)
    assert repr(operator) == "(1/z)*d/dz - 1/(2*z**2) - z"
    assert operator(wave).as_sympy() == -slope.truncate(29).as_sympy()
    assert operator(slope).truncate(28).as_sympy() == -wave.shift(2).as_sympy()


def test_an_endless_kac_schwarz_operator_prints_but_does_not_act():
    operator = taucore.solution("wp", s="s").kac_schwarz(3)
    assert repr(operator) == "(1/z)*d/dz - 1/(2*z**2) - z + s*z**3/3 + ..."
    with pytest.raises(taucore.UndefinedError, match="infinitely many"):
        operator(Series.polynomial([1]))


def test_the_printed_derivatives_of_the_wave_function():
    second, twice = (matrix.as_sympy() for matrix in wave_derivatives(WK, [[2], [2, 2]]))
    assert second == sympy.Matrix([[-(z**2) / 2, z**4], [z**6 - Rational(3, 2), z**2 / 2]]) / 15
    assert twice[0, :] == sympy.Matrix([[z**10 / 225 - z**4 / 180, Rational(1, 60)]])
    assert twice[1, :] == sympy.Matrix([[-(z**2) / 60, z**10 / 225 - z**4 / 180]])


def test_a_solution_with_no_description_or_a_wrong_matrix():
    class Wrong(KdVSolution):
        def resolvent(self, depth):
            return Matrix([[1]])

    with pytest.raises(taucore.InputError, match="must define one of"):
        taucore.correlators(KdVSolution(), [0, 0])
    with pytest.raises(taucore.InputError, match="size 2"):
        taucore.correlators(Wrong(), [0, 0])
