"""The Gelfand–Dickey hierarchies, and the intersection numbers of Witten's r-spin class."""

from collections.abc import Callable

from taucore.plugin import Solution, hookimpl
from taucore_gelfand_dickey.hierarchy import GelfandDickey, GelfandDickeySolution
from taucore_gelfand_dickey.r_spin import RSpin

__all__ = ["GelfandDickey", "GelfandDickeySolution", "RSpin"]


@hookimpl
def register_solutions(register: Callable[[type[Solution]], None]) -> None:
    register(RSpin)
