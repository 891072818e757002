"""What differs when a forecast is one member's: its trade, and partners that it says nothing of."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from base_model import Model
from base_model.errors import BaselineError
from calibration.euro_area_model.copies import chosen_members, members_of
from calibration.forecast.rows import ROWS, Row, total
from calibration.members_model.figures import OTHERS

_EURO_GDP = "nominal_gdp_eur_bn"
# A member's published trade includes that with the other members.
NATIONAL_ROWS: Mapping[str, Row] = {
    **ROWS,
    **{name: replace(ROWS[name], annual=total(f"total_{name}")) for name in ("exports", "imports")},
    _EURO_GDP: replace(ROWS[_EURO_GDP], limits=(5, 60_000)),
}
# No member's GDP is this many times that of its figures, or this fraction of it.
_MOST_GROWTH = 2.5
# Half of the area's GDP in billions in one year, and its usual growth. No member comes near that.
_HALF_THE_AREA, _IN_YEAR, _NOMINAL_GROWTH = 6000, 2019, 1.035


def whose(model: Model, member: str | None) -> str:
    """The member that a forecast is for: the one named, or else the model's only one."""
    named = [name for name in members_of(model) if name != OTHERS]
    if member is None and len(named) > 1:
        raise BaselineError(
            f"A forecast could be that of any of {', '.join(named)}.",
            hint="Say whose it is with member, in load_forecast or in the table [forecast].",
        )
    return chosen_members(model, member or named[0])[0]


def check_size(figures: pd.DataFrame, model: Model, member: str) -> None:
    """Refuse a table that is plainly another economy's, such as the whole area's."""
    size = model.parameters[f"area.{member}_size"]
    for gdp in figures[_EURO_GDP].dropna()[:1] if _EURO_GDP in figures else ():
        if not 1 / _MOST_GROWTH < gdp / size < _MOST_GROWTH:
            raise BaselineError(
                f"The forecast has a GDP of {gdp:,.0f} billion, but the figures of {member} have "
                f"{size:,.0f}.",
                hint="A model of members takes one member's forecast. Give the area's to "
                "euro_area(), or name the right member.",
            )


def too_small_for_the_area(figures: pd.DataFrame) -> list[str]:
    """A caution if a table that is taken as the area's looks like one country's."""
    return [
        f"The forecast has a GDP of {gdp:,.0f} billion in {year}, under half of the euro area's, "
        "yet is taken as the whole area's: the policy rate and the euro answer this economy alone. "
        'If it is a member\'s, say so: members = "de" in a scenario file, or else member.'
        for year, gdp in figures.get(_EURO_GDP, pd.Series()).dropna().head(1).items()
        if gdp < _HALF_THE_AREA * _NOMINAL_GROWTH ** (int(str(year)) - _IN_YEAR)
    ]


def notes(member: str) -> list[str]:
    return [
        f"The table is taken as that of {member}. It says nothing of the other members, who stay "
        "at potential with domestic inflation on target: their levels, and the area's, are no "
        "forecast."
    ]
