"""Who gains when one member spends, under the policy rule and at a fixed rate."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from textwrap import fill
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from base_model import Hold, Model, Result, Scenario
from base_model.assembly.vocabulary import capitalised, spaced, vocabulary
from base_model.checks import check_quarters
from base_model.errors import ScenarioError
from base_model.files import FilePath
from base_model.jobs.notices import announced_once
from base_model.model import check_model
from base_model.results.charts import GivenAxes
from base_model.results.heat_maps import heat_maps
from base_model.results.notebook import shown
from blocks.members.placing import PLACES
from calibration.euro_area_model.copies import ALL, chosen_members, members_of
from scenarios.library import shocks
from scenarios.library.instruments import Shares
from scenarios.library.members import Member, basis, joint

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PARTNERS, AREA = "partners", "area"
_POLICIES = {"rule": "Under the policy rule", "fixed": "At a fixed short rate"}


@dataclass(frozen=True, eq=False, repr=False)
class Spillovers:
    """`table` has a row for each spender, and columns by monetary policy and by who gains.

    With more than two regions, "partners" are all but the spender. `description` says what was
    run, and `basis` what the members rest on.
    """

    table: pd.DataFrame
    description: str
    basis: str

    def to_frame(self) -> pd.DataFrame:
        """Tidy figures: `monetary`, `spender`, `region`, `value`."""
        tidy = self.table.unstack().dropna().rename("value").reset_index()
        return tidy[["monetary", "spender", "region", "value"]]

    def plot(
        self, *, title: str = "", file: FilePath | None = None, ax: GivenAxes = None
    ) -> Figure:
        """The two tables side by side, shaded by the size of the spillover."""
        names = {
            code: f"{capitalised(place.removeprefix('the '))} ({code})"
            for code, place in PLACES.items()
        }
        tables = {
            heading: self.table[policy].rename(names if policy == "rule" else {})
            for policy, heading in _POLICIES.items()
        }
        first = self.table["rule"]
        is_own = [[s in (ALL, region) or region == AREA for region in first] for s in first.index]
        return heat_maps(
            tables,
            plain=np.array(is_own),
            axes=("who spends", "who gains"),
            title=title or self.description,
            note=self.basis,
            file=file,
            ax=ax,
        )

    def __repr__(self) -> str:
        figures = self._shown().to_string(float_format="{:z.2f}".format, na_rep="")
        return "\n\n".join(
            filter(None, [fill(self.description, 100), figures, fill(self.basis, 100)])
        )

    def _repr_html_(self) -> str:
        return shown(self._shown(), [self.description, self.basis])

    def _shown(self) -> pd.DataFrame:
        return self.table.rename_axis(index="who spends", columns=[None, "who gains"])


@announced_once()
def spillovers(
    model: Model,
    instrument: str = "government_investment",
    *,
    member: Member = None,
    percent_of_gdp: float = 1,
    duration: int = 8,
    years: int | None = None,
    variable: str = "gdp",
    financed_by: Shares | None = None,
    financing: str | None = None,
) -> Spillovers:
    """Each region's mean deviation of `variable` when `member` expands for `duration` quarters.

    By default each member spends in turn, and then all at once. The mean is over `years`, or else
    over the measure's quarters, for which the fixed rate is held too. The other arguments are
    those of `shocks.fiscal`.
    """
    check_model(model)
    regions, duration = chosen_members(model, ALL), check_quarters("duration", duration)
    spenders = chosen_members(model, member)
    spenders += [ALL] * (len(spenders) == len(regions))
    quarters = duration if years is None else 4 * check_quarters("years", years)
    variables = model.variable_table()
    if f"{regions[0]}_{variable}" not in variables.index:
        raise ScenarioError(
            f"The members have no {variable!r} of their own.",
            hint='Name a variable without its prefix, such as "gdp" or "debt_ratio".',
        )
    holds = {"rule": Scenario(), "fixed": Scenario(Hold("short_rate", quarters=duration))}
    rows: dict[str, dict[tuple[str, str], float]] = {spender: {} for spender in spenders}
    for policy, hold in holds.items():
        for spender in spenders:
            measure = shocks.fiscal(
                instrument,
                percent_of_gdp,
                quarters=duration,
                member=spender,
                financed_by=financed_by,
                financing=financing,
            )
            gains = _gains(model.simulate(measure + hold, quarters), variable, spender)
            rows[spender] |= {(policy, region): gain for region, gain in gains.items()}
    words, own = vocabulary(model.specification.structure), f"{regions[0]}_{variable}"
    subject = words.wording(own).title or variables.at[own, "description"]
    description = (
        f"{capitalised(spaced(instrument))} worth {percent_of_gdp:g}% of the spender's GDP"
        + f" for {duration} quarters"
        + f", financed by {financed_by}" * (financed_by is not None)
        + f". {subject}, {words.deviation_unit(own)}, mean of {quarters} quarters; "
        + f"{model.setting} expectations"
    )
    table = pd.DataFrame(rows).T.rename_axis(index="spender", columns=["monetary", "region"])
    return Spillovers(table, description, basis(model))


def _gains(result: Result[Model], variable: str, spender: str) -> Mapping[str, float]:
    regions = members_of(result.model)
    gains = {region: joint(result, variable, [region]).mean() for region in regions}
    if len(regions) > 2:
        partners = [region for region in regions if region != spender]
        gains[PARTNERS] = np.nan if spender == ALL else joint(result, variable, partners).mean()
    return gains | {AREA: joint(result, variable, regions).mean()}
