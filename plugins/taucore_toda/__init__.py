"""The Toda lattice: Gaussian and Wishart matrices, the Gromov–Witten theory of P¹, and any initial data."""

from collections.abc import Callable

from taucore.plugin import Solution, hookimpl
from taucore_toda.hierarchy import Toda, TodaSolution
from taucore_toda.initial_data import TodaInitialData
from taucore_toda.matrix_models import GUE, Wishart
from taucore_toda.projective_line import ProjectiveLine

__all__ = ["GUE", "ProjectiveLine", "Toda", "TodaInitialData", "TodaSolution", "Wishart"]


@hookimpl
def register_solutions(register: Callable[[type[Solution]], None]) -> None:
    for solution in (GUE, Wishart, ProjectiveLine, TodaInitialData):
        register(solution)
