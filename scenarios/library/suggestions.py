"""What someone means who names a shock or an instrument in everyday words.

Spelling alone misleads here: the name closest to `income_tax` is `indirect_tax`.
"""

from __future__ import annotations

import re
from collections.abc import Collection

from base_model.errors import UnknownNameError, unknown_name
from base_model.language.wording import plain_word

# The first pattern that is found at the start of a word decides.
_MEANT = {
    "corporat|company|profit|business_tax|cit$": ("firm_direct_tax",),
    "income_tax|personal|wage_tax|pit$": ("household_direct_tax",),
    "value_added|sales_tax|consumption_tax|excise|energy_tax|carbon": ("indirect_tax",),
    "employers?_|payroll": ("firm_social_contribution",),
    "employees?_": ("household_social_contribution",),
    "social_security|ssc": ("household_social_contribution", "firm_social_contribution"),
    "pension|benefit|transfer|welfare": ("social_transfers",),
    "infrastructure|public_investment": ("government_investment",),
    "public_(sector_)?(pay|wage)": ("government_wage",),
    "public_(sector_)?(employment|jobs)": ("government_employment",),
    "defen[cs]e|military|stimulus|(government|public)_(spending|consumption|expenditure)": (
        "government_purchases",
        "government_investment",
    ),
    "interest|short_rate|rate_(hike|rise|cut)|monetary": ("policy_rate", "forward_guidance"),
    "qe$|quantitative": ("asset_purchases",),
    "energy": ("oil_price", "gas_price"),
    "euro$|dollar|appreciation|depreciation": ("exchange_rate",),
    "foreign_demand": ("world_demand",),
    "(im)?migration": ("population",),
}
_PAPERS_CODE = "GO_"


def unknown_shock(kind: str, name: object, known: Collection[str]) -> UnknownNameError:
    """The error for a name that is not `known`, with what it means or else the closest spelling."""
    error, word = unknown_name(kind, name, known), plain_word(str(name))
    found = (names for pattern, names in _MEANT.items() if re.search(f"(^|_)({pattern})", word))
    if meant := [own for own in next(found, ()) if own in known]:
        error.hint = f"Did you mean {' or '.join(map(repr, meant))}?"
    elif error.hint.startswith("Choose"):
        error.hint = f"Choose from {', '.join(n for n in known if not n.startswith(_PAPERS_CODE))}."
    return error
