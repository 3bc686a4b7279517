"""Any solution of KdV, from its initial data or from the shifts of its string equation."""

from collections.abc import Callable

from taucore.plugin import Solution, hookimpl
from taucore_initial_data.initial_data import InitialData
from taucore_initial_data.string_equation import StringEquation

__all__ = ["InitialData", "StringEquation"]


@hookimpl
def register_solutions(register: Callable[[type[Solution]], None]) -> None:
    register(InitialData)
    register(StringEquation)
