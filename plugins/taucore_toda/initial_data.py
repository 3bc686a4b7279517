"""The solution of the Toda lattice with given v_n and w_n."""

import warnings
from typing import Any

import attrs

from taucore import InputError, TaucoreWarning
from taucore.plugin import Scalar, exact, parameter, substitute, to_sympy
from taucore_toda.hierarchy import TodaSolution


@attrs.frozen
class TodaInitialData(TodaSolution):
    """The derivatives of log τ_site at t = 0, for v_n and w_n given as formulas in n. Two or more points."""

    name = "toda-initial-data"
    example = {"v": "0", "w": "n"}  # noqa: RUF012
    _v: Any = parameter()
    _w: Any = parameter()
    site: Any = parameter("n")

    def __attrs_post_init__(self) -> None:
        names = sorted(
            {symbol.name for formula in (self._v, self._w) for symbol in getattr(formula, "free_symbols", ())}
        )
        if names and "n" not in names:
            message = f"v and w have {', '.join(names)} but no n, so they are taken as constants. The variable is n"
            warnings.warn(message, TaucoreWarning, stacklevel=4)

    def v(self, offset: int) -> Scalar:
        return self._at("v", self._v, offset)

    def w(self, offset: int) -> Scalar:
        return self._at("w", self._w, offset)

    def _at(self, name: str, formula: Any, offset: int) -> Scalar:
        variables = [symbol for symbol in getattr(formula, "free_symbols", ()) if symbol.name == "n"]
        if not variables:
            return exact(formula)
        site = to_sympy(self.site)
        if str(site) == "n":
            site = variables[0]  # The caller's own n, with its assumptions.
        try:
            return exact(substitute(formula, {"n": site + offset}))
        except InputError as error:
            raise InputError(f"{name} = {formula} is needed at n = {site + offset}, but {error}") from None
