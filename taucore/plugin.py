"""Everything that a plugin may import, beside the names of `taucore`, `taucore.kdv`, `.cli` and `.plots`."""

from taucore.algebra.derivation import JetDerivation
from taucore.algebra.functions import substitute, taylor_coefficients
from taucore.algebra.hypergeometric import hypergeometric
from taucore.algebra.matrix import Matrix
from taucore.algebra.multisets import factorial, multiplicities, partitions, without
from taucore.algebra.rings import Marker, Scalar, marked_part
from taucore.algebra.series import Series
from taucore.algebra.symbolic import exact, in_one_ring, to_sympy
from taucore.core.arguments import list_items, natural, parameter, parameter_value, parameter_values, sequence
from taucore.core.genus import SelectionRule, StandIn
from taucore.core.hierarchy import Flow, Hierarchy
from taucore.core.solution import Relation, Shortcut, Solution
from taucore.engine.cost import require_recurrence
from taucore.engine.evaluate import Plan, evaluate
from taucore.registry import hookimpl
from taucore.runtime.limits import Cost, clamp
from taucore.runtime.progress import Progress
from taucore.runtime.stages import current_stages

__all__ = [
    "Cost",
    "Flow",
    "Hierarchy",
    "JetDerivation",
    "Marker",
    "Matrix",
    "Plan",
    "Progress",
    "Relation",
    "Scalar",
    "SelectionRule",
    "Series",
    "Shortcut",
    "Solution",
    "StandIn",
    "clamp",
    "current_stages",
    "evaluate",
    "exact",
    "factorial",
    "hookimpl",
    "hypergeometric",
    "in_one_ring",
    "list_items",
    "marked_part",
    "multiplicities",
    "natural",
    "parameter",
    "parameter_value",
    "parameter_values",
    "partitions",
    "require_recurrence",
    "sequence",
    "substitute",
    "taylor_coefficients",
    "to_sympy",
    "without",
]
