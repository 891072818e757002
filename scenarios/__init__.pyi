from . import shocks
from .comparisons import compare
from .curves.foresight import forward_curves
from .curves.spot import forwards_from_spot
from .debt_rules import debt_rule
from .decompositions import attribute, decompose
from .fiscal_multipliers import multipliers
from .policy_rules import compare_rules
from .studies.report import Report
from .studies.study import Study

__all__ = [
    "Report",
    "Study",
    "attribute",
    "compare",
    "compare_rules",
    "debt_rule",
    "decompose",
    "forward_curves",
    "forwards_from_spot",
    "multipliers",
    "shocks",
]
