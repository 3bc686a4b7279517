import itertools
import random

import pytest
import sympy

import taucore
from taucore.runtime import progress

TABLES = [
    ("wk", {}, {"points": 3, "min_index": 2, "max_index": 12}),
    ("wk", {}, {"genus": 7, "points": 9}),
    ("wk", {}, {"genus": 5, "max_index": 4}),
    ("wp", {}, {"genus": 2, "points": 3}),
    ("wp", {"s": "s"}, {"genus": 3}),
    ("wp", {"s": [1, 2]}, {"genus": 1, "points": 7}),
    ("initial-data", {"u0": "exp(x)", "gauge": [1, 2]}, {"points": 1, "max_index": 3}),
    ("initial-data", {"u0": "a + sin(x)"}, {"genus": 1, "points": 3, "max_index": 3}),
    ("string-equation", {"shifts": [0, 2, "c"]}, {"genus": 2, "points": 4}),
    ("bgw", {}, {"genus": 8, "min_index": 1}),
    ("bgw", {"nu": "nu"}, {"points": 4, "max_index": 3}),
    ("r-spin", {"r": 4}, {"genus": 2, "points": 4}),
    ("r-spin", {"r": 3}, {"genus": 4}),
    ("gue", {}, {"points": 3, "max_index": 6}),
    ("wishart", {"N": 3}, {"genus": 1, "points": 2, "max_index": 5}),
    ("gw-p1", {}, {"points": 3, "max_index": 4}),
    ("toda-initial-data", {"v": "n", "w": "n^2"}, {"points": 2, "max_index": 4}),
]


@pytest.mark.parametrize(("name", "parameters", "bounds"), TABLES)
def test_a_table_equals_single_calls(name, parameters, bounds):
    solution = taucore.solution(name, **parameters)
    table = taucore.table(solution, **bounds)
    assert list(table) == sorted(table, key=lambda ks: (len(ks), ks))
    for ks in random.Random(0).choices(list(table), k=8):
        assert table[ks] == taucore.correlators(solution, ks, genus=bounds.get("genus")) != 0


@pytest.mark.parametrize(("name", "parameters"), [("wk", {}), ("wp", {"s": 1}), ("bgw", {}), ("r-spin", {"r": 3})])
@pytest.mark.parametrize("genus", [0, 1, 2])
def test_a_table_misses_nothing(name, parameters, genus):
    solution = taucore.solution(name, **parameters)
    letters = [index for k in range(8) for index in solution.hierarchy.indices_at(k)]
    everything = list(itertools.combinations_with_replacement(letters, 3))
    values = zip(everything, taucore.batch(solution, everything, genus=genus), strict=True)
    assert dict(taucore.table(solution, genus=genus, points=3)) == {ks: value for ks, value in values if value != 0}


def test_a_table_is_a_read_only_mapping():
    table = taucore.table("wk", genus=2)
    assert (2, 3) in table
    assert table.get((2, 2)) is None
    assert r"\langle \tau_{2}^{3} \rangle &= \frac{7}{240}" in table._repr_latex_()
    with pytest.raises(TypeError):
        table[2, 3] = 1


def test_small_and_empty_tables():
    assert dict(taucore.table("wk", genus=1)) == dict(taucore.table("wk", genus=0)) == {}
    assert dict(taucore.table("wk", genus=1, points=1200, min_index=1)) == {(1,) * 1200: sympy.factorial(1199) / 24}


@pytest.mark.parametrize(
    ("name", "bounds", "message"),
    [
        ("wk", {}, "infinite"),
        ("wk", {"points": 3}, "infinite: nothing bounds its indices.*max_index"),
        ("wk", {"genus": 3, "min_index": 1}, "infinite: nothing bounds its number of points"),
        ("gue", {"genus": 1, "points": 2}, "infinite"),
        ("wk", {"genus": 30}, "38,887,673 entries.*max_index"),
        ("wk", {"genus": 1000}, r"more than 10\^"),
        ("wk", {"genus": 10**9, "points": 2}, "more than"),
        ("wk", {"genus": 5000, "points": 3}, "18,757,501 entries"),
        ("wk", {"points": 30, "max_index": 100}, r"more than 10\^29"),
        ("wk", {"points": 2, "min_index": 5, "max_index": 4}, "below"),
        ("wp", {"points": 2, "max_index": 2}, "Give genus"),
    ],
)
def test_tables_that_are_refused(name, bounds, message):
    with pytest.raises(taucore.TaucoreError, match=message):
        taucore.table(name, **bounds)


@pytest.mark.parametrize("is_terminal", [True, False])
def test_progress_shows_only_on_a_terminal(is_terminal, monkeypatch, capsys):
    monkeypatch.setattr(progress, "_DELAY", -1)
    monkeypatch.setattr("sys.stderr.isatty", lambda: is_terminal)
    taucore.table("wk", genus=5)
    out, err = capsys.readouterr()
    assert not out
    assert ("free energy" in err and "left" in err) if is_terminal else not err
