"""WP 2965, section 4: the pandemic and the inflation surge under each expectation setting."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from pathlib import Path

import pandas as pd

from base_model import Decomposition, Hold, Model, Scenario
from calibration.history import History
from scenarios.applications import episode_shocks as episode
from scenarios.applications.application import Application, backward_model, chart, tidy
from scenarios.decompositions import decompose
from scenarios.replications.findings import Check

_TROUGH = pd.Period("2020Q2")
_INFLATION = "hicp_inflation_yoy"
Runs = Mapping[str, Mapping[str, pd.DataFrame]]


def pandemic_and_surge(history: History, model: Model | None = None) -> Application:
    """Extract the shocks under VAR expectations, and run them on the growth path in each setting.

    Each episode is a surprise when it starts, and foreseen in full from then on.
    """
    model = backward_model(model)
    studies = {
        "pandemic": episode.pandemic_study(history, model),
        "inflation_surge": episode.inflation_surge_study(history, model),
    }
    pandemic, surge = (
        Scenario(item for item in Scenario(study.scenario) if not isinstance(item, Hold))
        for study in studies.values()
    )
    start = episode.PANDEMIC[0]
    quarters = (episode.LAST_REPORTED - start).n + 1
    held, free = episode.constraints(start), episode.constraints(start, rate_held=False)
    scenarios = {
        "pandemic": pandemic + held,
        "surge": surge + held,
        "pandemic, rate free": pandemic + free,
        "surge, rate free": surge + free,
    }
    dated = model.with_baseline(None, start=str(start))
    models = {setting: dated.with_expectations(setting) for setting in model.settings}
    runs = {
        name: {s: m.simulate(scenario, quarters).deviations for s, m in models.items()}
        for name, scenario in scenarios.items()
    }
    parts = {s: decompose(m, pandemic + surge + held, quarters=quarters) for s, m in models.items()}
    runs["both"] = {setting: split.total for setting, split in parts.items()}

    names = list(episode.VARIABLES)
    units = model.variable_table()["deviation"][names].to_dict()
    cases = {f"{name}: {s}": table for name, run in runs.items() for s, table in run.items()}
    for setting, split in parts.items():
        cases |= {f"both: {setting}: {part}": table for part, table in _by_part(split, names)}
    files: dict[str, Callable[[Path], object]] = {
        f"{name}.toml": study.save for name, study in studies.items()
    }
    for name, title in (
        ("pandemic", "The pandemic"),
        ("surge", "The inflation surge"),
        ("both", "Both episodes"),
    ):
        files[f"{name}.png"] = chart(runs[name], units, f"{title}: deviations from the growth path")
    for setting, split in parts.items():
        files[f"families_{setting}.png"] = partial(_draw, split, names, setting)

    normal = float(dated.baseline(1)[_INFLATION].iloc[0])
    observed = history.levels.loc[start : episode.LAST_REPORTED]
    return Application(
        "The pandemic and the inflation surge (WP 2965, section 4)",
        tidy(cases, units),
        _tables(runs, parts, normal),
        list(_checks(runs, float(observed[_INFLATION].max()), normal)),
        files,
    )


def _by_part(split: Decomposition, names: list[str]) -> Iterator[tuple[str, pd.DataFrame]]:
    wide = pd.concat({name: split.contributions(name) for name in names}, axis=1)
    for part in wide[names[0]]:
        yield part, wide.xs(part, axis=1, level=1)


def _draw(split: Decomposition, names: list[str], setting: str, file: Path) -> None:
    split.plot(names, title=f"Both episodes by shock family, {setting} expectations", file=file)


def _tables(
    runs: Runs, parts: Mapping[str, Decomposition], normal: float
) -> dict[str, pd.DataFrame]:
    def figure(run: str, of: Callable[[pd.DataFrame], float]) -> dict[str, float]:
        return {setting: of(table) for setting, table in runs[run].items()}

    headline = {
        "pandemic: GDP in 2020Q2, percent": figure("pandemic", lambda t: t["gdp"][_TROUGH]),
        "pandemic: consumption in 2020Q2, percent": figure(
            "pandemic", lambda t: t["consumption"][_TROUGH]
        ),
        "surge: peak rise of HICP inflation, pp": figure("surge", lambda t: t[_INFLATION].max()),
        "surge: peak rise of the short rate, pp": figure("surge", lambda t: t["short_rate"].max()),
        "both: peak of HICP inflation, percent": figure(
            "both", lambda t: normal + t[_INFLATION].max()
        ),
    }
    return {
        "With the short rate held up to 2022Q2": pd.DataFrame(headline).T,
        "GDP in 2020Q2 by shock family, percent": pd.DataFrame(
            {s: split.contributions("gdp").loc[_TROUGH] for s, split in parts.items()}
        ),
        "HICP inflation in 2022Q4 by shock family, pp": pd.DataFrame(
            {s: split.contributions(_INFLATION).loc["2022Q4"] for s, split in parts.items()}
        ),
    }


def _checks(runs: Runs, observed_peak: float, normal: float) -> Iterator[Check]:
    both = runs["both"]["var"]
    fall, peak = float(both["gdp"][_TROUGH]), normal + float(both[_INFLATION].max())
    yield Check("var: GDP in 2020Q2 is 10-18% below baseline", -15.0, fall, -18 <= fall <= -10)
    yield Check(
        "var: HICP inflation peaks within 2 points of the data",
        observed_peak,
        peak,
        abs(peak - observed_peak) <= 2,
    )
    for suffix in ("", ", rate free"):
        lows = {s: t["consumption"].min() for s, t in runs[f"pandemic{suffix}"].items()}
        yield Check(
            f"pandemic{suffix}: consumption falls less under full",
            "less than under var",
            f"{lows['full']:.2f}% against {lows['var']:.2f}%",
            lows["full"] > lows["var"],
        )
        peaks = {s: t[_INFLATION].max() for s, t in runs[f"surge{suffix}"].items()}
        for setting in ("hybrid", "full"):
            yield Check(
                f"surge{suffix}: HICP inflation rises more under {setting}",
                "more than under var and financial",
                f"{peaks[setting]:.2f} pp against {peaks['var']:.2f} and {peaks['financial']:.2f}",
                peaks[setting] > max(peaks["var"], peaks["financial"]),
            )
