"""WP 2965: the claims and the figures of section 3."""

from __future__ import annotations

from functools import partial
from pathlib import Path

from base_model import Comparison
from calibration import euro_area
from scenarios.replications import wp2965_claims as paper
from scenarios.replications.findings import Check, Replication
from scenarios.replications.wp2965_runs import UIP_ONLY, Experiment, Runs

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
    "14a": Experiment("consumption"),
    "14b": Experiment("business_investment"),
    "14c": Experiment("world_demand"),
}


def replicate(calibration: str | None = None) -> Replication:
    calibration = calibration or "wp2965"
    runs = Runs(euro_area(calibration=calibration))
    notes = ["The paper prints charts, not numbers; the thresholds are ours."]
    if calibration == "wp2965":
        notes.append(
            "This calibration is fitted to these claims, so the count is in sample. "
            "--calibration default shows the one fitted to WP 2802."
        )
    figures = {f"figure_{number}": partial(_draw, runs, number) for number in _FIGURES}
    return Replication(f"ECB WP 2965, calibration {calibration}", _checks(runs), notes, figures)


def _checks(runs: Runs) -> list[Check]:
    checks = []
    for number, (section, statement, test) in enumerate(paper.CLAIMS, start=1):
        evidence = paper.Evidence(runs)
        holds = all(test(evidence))
        checks.append(Check(f"claim {number}, section {section}", statement, str(evidence), holds))
    return checks


def _draw(runs: Runs, number: str, file: Path) -> None:
    experiment = _FIGURES[number]
    settings = (paper.VAR, UIP_ONLY, paper.FIN) if number == "02" else paper.FORWARD
    title = f"After WP 2965, figure {number.lstrip('0')}: {experiment.shock.replace('_', ' ')}"
    title += f", announced for quarter {experiment.start}" * (experiment.start > 1)
    title += ", with the exchange rate and spreads held" * experiment.fixed
    results = {setting: runs.result(experiment, setting) for setting in settings}
    Comparison(results).plot(_VARIABLES, title=title, file=file)
