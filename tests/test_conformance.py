import threading
from fractions import Fraction

import attrs
import pytest

import taucore
from taucore.plugin import Matrix, SelectionRule, Series, exact, parameter
from taucore.testing import assert_conforms, check
from taucore_bgw import BGW
from taucore_bgw.volumes import ShiftedBGW
from taucore_toda import GUE
from taucore_weil_petersson import DeformedWave
from taucore_witten_kontsevich import WittenKontsevich

BUILT_IN = [entry for entry in taucore.solutions().values() if entry.package.endswith("(taucore)")]


@pytest.mark.parametrize("entry", BUILT_IN, ids=lambda entry: entry.name)
def test_every_built_in_solution_passes(entry, cli):
    status, out, _ = cli("check", entry.name)
    assert status == 0
    assert "ok      flow = trace" in out


@pytest.mark.parametrize("solution", [BGW("nu"), ShiftedBGW(), DeformedWave([1, 1]), taucore.solution("r-spin", r=4)])
def test_other_solutions_pass(solution):
    assert [str(result) for result in check(solution, order=5) if result.failure] == []


def changed(matrix, place, change):
    rows = [list(row) for row in matrix.rows]
    rows[place[0]][place[1]] = change(matrix[place])
    return Matrix(rows)


class FlippedSign(WittenKontsevich):
    def resolvent(self, depth):
        return changed(super().resolvent(depth), (1, 0), lambda entry: -entry)


class FlippedDiagonal(WittenKontsevich):
    def resolvent(self, depth):
        (a, b), (c, d) = super().resolvent(depth).rows
        return Matrix([[d, b], [c, a]])


class WrongCoefficient(GUE):
    def resolvent(self, depth):
        return changed(super().resolvent(depth), (1, 0), lambda entry: entry + Series.polynomial([1], top=-5))


class ShortSeries(WittenKontsevich):
    def resolvent(self, depth):
        return super().resolvent(min(depth, 9))


class PaddedSeries(BGW):
    def resolvent(self, depth):
        return super().resolvent(depth).map(lambda e: Series.polynomial(e.truncate(depth - 1).stored(), top=e.top))


class WrongGauge(WittenKontsevich):
    def one_point(self, index):
        return Fraction(1, 12) if index == 1 else super().one_point(index)


class WrongShift(WittenKontsevich):
    def shifts(self, count):
        return [0, 2]


class WrongRule(BGW):
    def selection_rule(self):
        return SelectionRule(int, 2)


@attrs.frozen
class Locked(BGW):
    lock: object = attrs.field(factory=threading.Lock)


@pytest.mark.parametrize(
    ("solution", "message"),
    [
        (FlippedSign(), r"det Θ = −λ fails first at λ\^1"),
        (FlippedDiagonal(), r"the resolvent is that of the initial data fails first at λ\^-1"),
        (WrongCoefficient(), r"Θ² = Θ fails first at λ\^-6"),
        (ShortSeries(), r"too short: it ends at λ\^-9"),
        (PaddedSeries(), "no change with depth: Θ at depth 0"),
        (WrongGauge(), "⟨τ_1⟩ is that of the wave data fails: 1/12 is not 1/24"),
        (WrongShift(), r"(?s)the relation for ⟨0 0 3⟩.*Kac–Schwarz equation for A fails first at z\^-2"),
        (WrongRule(), "⟨1⟩ = 0 fails"),
        (Locked(), "pickling: TypeError"),
    ],
    ids=lambda value: type(value).__name__,
)
def test_a_fault_is_named_with_its_first_order(solution, message):
    with pytest.raises(AssertionError, match=message):
        assert_conforms(solution)


class Undecorated(taucore.kdv.KdVSolution):
    a = parameter(1)


class WithoutBrackets(taucore.kdv.KdVSolution):
    hierarchy = taucore.kdv.KdV


class FormulaForCoefficients(taucore.kdv.KdVSolution):
    def initial_data(self, order):
        return "exp(x)"


class Dividing(taucore.kdv.KdVSolution):
    def initial_data(self, order):
        return [1 / exact("a")] * (order + 1)


@pytest.mark.parametrize(
    ("kind", "message"),
    [
        (Undecorated, "@attrs.frozen"),
        (WithoutBrackets, r"add \(\)"),
        (FormulaForCoefficients, "must be a list"),
        (Dividing, "Divide before converting"),
    ],
)
def test_a_slip_in_a_solution_is_named(kind, message):
    with pytest.raises(taucore.InputError, match=message):
        taucore.correlators(kind(), [0, 0])
