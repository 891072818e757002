"""Norges Bank WP 4/2020, section 6: responses under rational and under adaptive expectations."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from base_model.linear import Solution, first_order
from base_model.results.charts import Panel, line_chart
from calibration.small_open_economy_model import switching_economy
from scenarios.papers.replications.findings import Check, Replication

# The paper's three experiments: each shock is minus one standard deviation.
EXPERIMENTS = {
    "policy": ("policy_shock",),
    "technology": ("technology_shock",),
    "combined": (
        "technology_shock",
        "preference_shock",
        "foreign_gdp_shock",
        "foreign_inflation_shock",
        "foreign_rate_shock",
    ),
}
_SHOWN = (
    "gdp_growth",
    "inflation",
    "short_rate",
    "import_inflation",
    "real_depreciation",
    "terms_of_trade_growth",
)
_QUARTERS = 20
_ALIKE = 0.05
_NOTES = (
    "The paper draws its responses and prints no numbers, so the checks are its statements. "
    "Values are for the first quarter after a negative shock of one standard deviation, at the "
    f"posterior means, with the regime staying in force. Alike means within {_ALIKE:.0%}.",
    "Known misses: after a policy shock, output and the real exchange rate move less under "
    "adaptive expectations; after a technology shock, inflation and the short rate start a "
    "little lower. The paper reports 3 of the foreign VAR's 18 coefficients; the rest are zero.",
    "Marginal densities and regime probabilities need data: see `base-model posterior`.",
)


def replicate(calibration: str | None = None) -> Replication:
    solution = first_order(switching_economy(calibration or "sample_2016"))
    responses = {
        name: {
            regime: solution.responses(
                dict.fromkeys(shocks, -1), _QUARTERS, ["gdp", *_SHOWN], regime=regime
            )
            for regime in solution.regimes
        }
        for name, shocks in EXPERIMENTS.items()
    }
    checks = [*_stability(solution), *_claims(responses)]
    figures = {name: partial(_draw, name, paths) for name, paths in responses.items()}
    return Replication("Norges Bank WP 4/2020", checks, _NOTES, figures)


def _stability(solution: Solution) -> Iterator[Check]:
    root, radius = solution.largest_roots["adaptive"], solution.mean_square_radius
    yield Check("largest root while adaptive", "That regime seems unstable.", root, bool(root > 1))
    yield Check("mean-square radius", "The model as a whole has a solution.", radius, radius < 1)


def _claims(responses: dict[str, dict[str, pd.DataFrame]]) -> Iterator[Check]:
    tests = {
        "Falls if rational, rises if adaptive.": lambda r, a: r < 0 < a,
        "Rises if rational, falls if adaptive.": lambda r, a: a < 0 < r,
        "Rises, and more if adaptive.": lambda r, a: 0 < r < a,
        "Rises in both regimes.": lambda r, a: min(r, a) > 0,
        "Falls in both regimes.": lambda r, a: max(r, a) < 0,
        "Moves more if adaptive.": lambda r, a: abs(a) > abs(r),
        "Alike in both regimes.": lambda r, a: abs(a / r - 1) < _ALIKE,
    }
    opposite, reverse, rises_more, rises, falls, moves_more, alike = tests
    for experiment, variable, claim in (
        ("policy", "short_rate", opposite),
        ("policy", "inflation", rises_more),
        ("policy", "terms_of_trade_growth", falls),
        ("policy", "real_depreciation", rises_more),
        ("policy", "gdp", moves_more),
        ("technology", "gdp", alike),
        ("technology", "import_inflation", reverse),
        ("technology", "inflation", rises_more),
        ("technology", "short_rate", rises_more),
        ("combined", "gdp", alike),
        ("combined", "inflation", moves_more),
        ("combined", "short_rate", moves_more),
        ("combined", "import_inflation", rises),
        ("combined", "real_depreciation", rises),
    ):
        rational, adaptive = (path.loc[1, variable] for path in responses[experiment].values())
        text = f"rational {rational:.3f}, adaptive {adaptive:.3f}"
        yield Check(
            f"{experiment}: {variable}", claim, text, bool(tests[claim](rational, adaptive))
        )

    for experiment, variable in (
        ("policy", "terms_of_trade_growth"),
        ("technology", "import_inflation"),
    ):
        rational, adaptive = (
            np.count_nonzero(np.diff(np.sign(path[variable])))
            for path in responses[experiment].values()
        )
        yield Check(
            f"{experiment}: {variable} over {_QUARTERS} quarters",
            "Oscillates if adaptive.",
            f"changes of sign: rational {rational}, adaptive {adaptive}",
            bool(adaptive > rational and adaptive > 1),
        )


def _draw(experiment: str, paths: dict[str, pd.DataFrame], file: Path) -> None:
    panels = [
        Panel(name, "pp", {regime: path[name] for regime, path in paths.items()}) for name in _SHOWN
    ]
    line_chart(panels, title=f"After Norges Bank WP 4/2020: negative {experiment} shock", file=file)
