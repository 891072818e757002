from .library import shocks
from .library.causes.causes import Causes
from .library.causes.history import decompose_history
from .library.causes.revision import decompose_revision
from .library.comparisons import compare
from .library.curves.foresight import forward_curves
from .library.curves.spot import forwards_from_spot
from .library.debt_rules import debt_rule
from .library.decompositions import attribute, decompose
from .library.fiscal_multipliers import multipliers
from .library.policy_rules import compare_rules
from .library.spillover_tables import Spillovers, spillovers
from .library.studies.report import Report
from .library.studies.study import Study

__all__ = [
    "Causes",
    "Report",
    "Spillovers",
    "Study",
    "attribute",
    "compare",
    "compare_rules",
    "debt_rule",
    "decompose",
    "decompose_history",
    "decompose_revision",
    "forward_curves",
    "forwards_from_spot",
    "multipliers",
    "shocks",
    "spillovers",
]
