"""WP 2965: the claims and the figures of section 3."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from base_model import Comparison
from calibration import euro_area, with_blocks
from scenarios.papers.replications import wp2965_claims as paper
from scenarios.papers.replications.findings import Check, Replication
from scenarios.papers.replications.wp2965_further import STATEMENTS
from scenarios.papers.replications.wp2965_runs import UIP_ONLY, Runs

FITTED_TO_CLAIMS = ("wp2965", "joint")
_VARIABLES = [
    "gdp",
    "consumption",
    "business_investment",
    "employment",
    "permanent_labour",
    "inflation",
    "hicp_inflation_yoy",
    "wage_inflation",
    "short_rate",
    "long_rate",
    "firm_financing_cost",
    "exchange_rate",
]
_FIGURES = {
    "02": paper.RATE,
    "03": paper.RATE,
    "04": paper.RATE_FIXED,
    "05": paper.RATE_LATE,
    "06": paper.BONDS,
    "07": paper.BONDS_LATE,
    "08": paper.SUPPLY,
    "09": paper.SUPPLY_LATE,
    "10": paper.OIL,
    "11": paper.OIL_LATE,
    "12": paper.SPEND,
    "13": paper.SPEND_LATE,
    **dict(zip(("14a", "14b", "14c"), paper.DEMAND, strict=True)),
}


def replicate(calibration: str | None = None, blocks: Sequence[str] = ()) -> Replication:
    calibration = calibration or "wp2965"
    runs = Runs(with_blocks(euro_area(calibration=calibration), *blocks))
    notes = [
        "The paper prints charts, not numbers. The claims and the further statements are "
        "model-labelled, and their thresholds and windows are ours."
    ]
    if calibration in FITTED_TO_CLAIMS:
        notes.append(
            "This calibration is fitted to these claims, so their count is in sample. "
            "`base-model replicate calibrations` sets it beside the others."
        )
    notes += [f"{which} {how}" for which, how in paper.WEAKER_THAN_THE_PAPER.items()]
    return Replication(
        f"ECB WP 2965, calibration {' + '.join([str(calibration), *blocks])}",
        claims(runs),
        notes,
        {f"figure_{number}": partial(_draw, runs, number) for number in _FIGURES},
        further_statements(runs),
    )


def claims(runs: Runs) -> list[Check]:
    return _checks(runs, "claim", paper.CLAIMS)


def further_statements(runs: Runs) -> list[Check]:
    return _checks(runs, "further statement", STATEMENTS)


def _checks(runs: Runs, kind: str, statements: Sequence[paper.Claim]) -> list[Check]:
    checks = []
    for number, (section, statement, test) in enumerate(statements, start=1):
        evidence = paper.Evidence(runs)
        holds = all(test(evidence))
        checks.append(Check(f"{kind} {number}, section {section}", statement, str(evidence), holds))
    return checks


def _draw(runs: Runs, number: str, file: Path) -> None:
    experiment = _FIGURES[number]
    settings = (paper.VAR, UIP_ONLY, paper.FIN) if number == "02" else paper.FORWARD
    title = f"After WP 2965, figure {number.lstrip('0')}: {experiment.shock.replace('_', ' ')}"
    title += f", announced for quarter {experiment.start}" * (experiment.start > 1)
    title += ", with the exchange rate and spreads held" * experiment.fixed
    results = {setting: runs.result(experiment, setting) for setting in settings}
    Comparison(results).plot(_VARIABLES, title=title, file=file)
