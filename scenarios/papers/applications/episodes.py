"""WP 2965, section 4: the pandemic and the inflation surge under each expectation setting."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from pathlib import Path

import pandas as pd

from base_model import Decomposition, Hold, Model, Scenario
from calibration.history import History
from scenarios.library.decompositions import decompose
from scenarios.papers.applications import episode_shocks as episode
from scenarios.papers.applications.application import Application, backward_model, chart, tidy
from scenarios.papers.replications.findings import Check

_TROUGH = pd.Period("2020Q2")
_FIRST_YEAR, _END_OF_2023 = episode.PANDEMIC[:4], pd.Period("2023Q4")
_YEAR_AFTER_HOLD = pd.period_range(episode.LAST_HELD + 1, periods=4)
_PAPERS_FALL = -15.0
# The paper's "Backward" case has forward-looking financial markets (its section 3.2.1).
_BACKWARD = "financial"
_FREE_PANDEMIC = "pandemic, rate free"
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
        _FREE_PANDEMIC: pandemic + free,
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
    years = episode.PANDEMIC
    free: dict[str, Callable[[pd.DataFrame], float]] = {
        "GDP in 2020Q2, percent": lambda t: t["gdp"][_TROUGH],
        "GDP in 2020-21, percent": lambda t: t["gdp"][years].mean(),
        "consumption in 2020Q2, percent": lambda t: t["consumption"][_TROUGH],
        "consumption in 2020-21, percent": lambda t: t["consumption"][years].mean(),
        "GDP deflator inflation in 2020, pp": lambda t: t["inflation"][_FIRST_YEAR].mean(),
        "HICP inflation in 2023Q4, pp": lambda t: t[_INFLATION][_END_OF_2023],
    }
    return {
        "With the short rate held up to 2022Q2": pd.DataFrame(headline).T,
        "The pandemic alone, with the short rate on its rule": pd.DataFrame(
            {label: figure(_FREE_PANDEMIC, of) for label, of in free.items()}
        ).T,
        "GDP in 2020Q2 by shock family, percent": pd.DataFrame(
            {s: split.contributions("gdp").loc[_TROUGH] for s, split in parts.items()}
        ),
        "HICP inflation in 2022Q4 by shock family, pp": pd.DataFrame(
            {s: split.contributions(_INFLATION).loc["2022Q4"] for s, split in parts.items()}
        ),
    }


def _checks(runs: Runs, observed_peak: float, normal: float) -> Iterator[Check]:
    both = runs["both"][_BACKWARD]
    fall, peak = float(both["gdp"][_TROUGH]), normal + float(both[_INFLATION].max())
    yield Check(
        f"{_BACKWARD}: GDP in 2020Q2 is within 2 points of the paper's",
        _PAPERS_FALL,
        fall,
        abs(fall - _PAPERS_FALL) <= 2,
    )
    yield Check(
        f"{_BACKWARD}: HICP inflation peaks within 2 points of the data",
        observed_peak,
        peak,
        abs(peak - observed_peak) <= 2,
    )
    for suffix in ("", ", rate free"):
        lows = {s: t["consumption"].min() for s, t in runs[f"pandemic{suffix}"].items()}
        yield _milder_under_full(f"pandemic{suffix}: consumption falls less under full", lows)
        peaks = {s: t[_INFLATION].max() for s, t in runs[f"surge{suffix}"].items()}
        for setting in ("hybrid", "full"):
            yield Check(
                f"surge{suffix}: HICP inflation rises more under {setting}",
                f"more than under {_BACKWARD}",
                f"{peaks[setting]:.2f} pp against {peaks[_BACKWARD]:.2f}",
                bool(peaks[setting] > peaks[_BACKWARD]),
            )
    after = float(runs["pandemic"][_BACKWARD]["short_rate"][_YEAR_AFTER_HOLD].mean())
    yield Check(
        f"pandemic: the short rate rises in the year after it is held, under {_BACKWARD}",
        "above zero",
        after,
        after > 0,
    )
    yield from _pandemic_checks(runs[_FREE_PANDEMIC])


def _pandemic_checks(run: Mapping[str, pd.DataFrame]) -> Iterator[Check]:
    """The paper's figure 16, in which the short rate follows its rule."""
    for name in ("consumption", "GDP"):
        means = {s: table[name.lower()][episode.PANDEMIC].mean() for s, table in run.items()}
        yield _milder_under_full(f"{_FREE_PANDEMIC}: {name} in 2020-21 is higher under full", means)
    for setting, sign, word in ((_BACKWARD, -1, "falls"), ("hybrid", 1, "rises")):
        inflation = float(run[setting]["inflation"][_FIRST_YEAR].mean())
        yield Check(
            f"{_FREE_PANDEMIC}: GDP deflator inflation {word} in 2020 under {setting}",
            "above zero" if sign > 0 else "below zero",
            inflation,
            sign * inflation > 0,
        )
    late = float(run["hybrid"][_INFLATION][_END_OF_2023])
    yield Check(
        f"{_FREE_PANDEMIC}: HICP inflation is higher in 2023Q4 under hybrid",
        "above 0.3 pp",
        late,
        late > 0.3,
    )


def _milder_under_full(check: str, falls: Mapping[str, float]) -> Check:
    found = f"{falls['full']:.2f}% against {falls[_BACKWARD]:.2f}%"
    milder = bool(falls["full"] > falls[_BACKWARD])
    return Check(check, f"a smaller fall than under {_BACKWARD}", found, milder)
