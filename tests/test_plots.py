import math

import pytest

import taucore
import taucore_weil_petersson
import taucore_witten_kontsevich
from taucore import plots


def test_a_table_far_below_the_range_of_floats():
    grid = plots.table(taucore.table("wk", genus=200, points=2)).axes[0].images[0].get_array()
    expected = -200 * math.log10(24) - math.lgamma(201) / math.log(10)
    assert grid[0, 599] == grid[599, 0] == pytest.approx(expected)
    assert grid.count() == 600


def test_three_points_fill_a_triangle():
    figure = plots.table(taucore.table("wk", genus=2, points=3))
    grid = figure.axes[0].images[0].get_array()
    assert (grid.count(), grid[2, 2]) == (28, pytest.approx(math.log10(7 / 240)))
    assert figure._repr_png_().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("draw", "tolerance"),
    [
        (lambda: taucore_witten_kontsevich.plot_asymptotics(3, 150), 1 / 150),
        (lambda: taucore_weil_petersson.plot_asymptotics(1, 12), 0.03),
        (lambda: taucore_weil_petersson.plot_length(12, 1, 1), 0.003),
    ],
)
def test_the_ratio_to_the_asymptotic_formula_nears_one(draw, tolerance):
    assert 0 < abs(draw().axes[1].lines[-1].get_ydata()[-1] - 1) < tolerance


@pytest.mark.parametrize(
    "line", ["table r-spin --set r=3 -n 2 --max-index 5", "psi --max-genus 5", "volumes --max-genus 4", "length 1 2"]
)
def test_the_commands_write_pictures(cli, line, tmp_path):
    assert cli("plot", *line.split(), "-o", "p.svg")[0] == 0
    assert "<svg" in (tmp_path / "p.svg").read_text()
