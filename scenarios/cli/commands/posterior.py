"""Estimate a DSGE model on real data, and compare its variants with the paper's."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from pathlib import Path

import pandas as pd

from base_model.bayes.metropolis import PROPOSALS
from base_model.bayes.posterior import check_sampling, check_starts
from base_model.errors import ScenarioError, unknown_name
from base_model.files import make_folder, write_file
from base_model.files.spreadsheets import csv_text
from base_model.results.charts import Panel, line_chart
from base_model.results.decomposition import Decomposition
from calibration.posterior_runs import Run, Sampling, gains
from calibration.safe_assets_model import data as euro_area_data
from calibration.safe_assets_model import estimation as euro_area
from calibration.safe_assets_model import safe_assets
from calibration.small_open_economy_model import data as uk_data
from calibration.small_open_economy_model import estimation as uk
from scenarios.cli.options import add_csv_option, names, workers
from scenarios.cli.output import emit, formatted, note

_VARIANTS = {
    "small_open_economy": uk.EXPECTATIONS,
    "safe_assets": ("noposa_nostiex", "posa_nostiex"),
}
# Saved estimations on these observations are named by their variant alone.
_UNMARKED = ("consistent", "chained")
_DECOMPOSED = ["gdp", "inflation"]
_SHOWN_YEARS = [2007, 2009, 2013, 2016, 2019]


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("model", metavar="|".join(_VARIANTS))
    add("--data", required=True, metavar="DIR", help="the folder of the published files")
    defaults = "; ".join(",".join(variants) for variants in _VARIANTS.values())
    add("--variants", type=names, metavar="V,V", help=f"(default: {defaults})")
    add(
        "--observations",
        metavar="NAME",
        help=f"UK: {', '.join(uk_data.OBSERVATIONS)} (default: the first); euro area: "
        f"{', '.join(euro_area_data.OBSERVATIONS)} (default: the first that the folder allows)",
    )
    add("--published", action="store_true", help="estimate nothing; use the paper's values")
    add("--starts", type=int, default=1, metavar="N", help="of the search for peaks (1)")
    add("--draws", type=int, default=0, metavar="N", help="per chain (default: only the mode)")
    add("--warmup", type=int, default=1000, metavar="N", help="before the draws (%(default)s)")
    add("--chains", type=int, default=2, metavar="N", help="(default: %(default)s)")
    add("--proposal", choices=PROPOSALS, default=PROPOSALS[0], help="(default: %(default)s)")
    add("--seed", type=int, default=0, metavar="N", help="(default: %(default)s)")
    add("--workers", type=int, default=1, metavar="N", help="processes for starts and chains (1)")
    add("--out", metavar="DIR", help="keep modes, chains, tables and charts here, and resume")
    add_csv_option(parser, "the comparison")


def run(options: Namespace) -> None:
    if options.model not in _VARIANTS:
        raise unknown_name("estimated model", options.model, _VARIANTS)
    if options.published and (options.draws or options.starts != 1):
        raise ScenarioError("--published estimates nothing, so it takes no --draws or --starts.")
    if options.starts != 1:
        check_starts(options.starts, options.seed)
    counts = (options.draws, options.warmup, options.chains, options.seed)
    if options.draws:
        check_sampling(*counts, proposal=options.proposal)
    pool, observations = workers(options), _observations(options)
    variants = options.variants or _VARIANTS[options.model]
    runs = {name: _set_up(options, name, observations) for name in variants}
    folder = make_folder(options.out) if options.out else None
    if not options.published:
        with pool as executor:
            sampling = Sampling(*counts, executor, options.proposal)
            mark = "" if observations in _UNMARKED else f"_{observations}"
            for name, unestimated in runs.items():
                note(f"{name}: {unestimated.posterior}")
                runs[name] = unestimated.estimated(name + mark, sampling, folder, options.starts)

    figures = pd.DataFrame({name: run.figures() for name, run in runs.items()})
    parameters = {name: run.parameters() for name, run in runs.items()}
    title = f"{options.model} on real data, {observations} observations; densities in logs"
    parts = [title, _with_whole_counts(figures)]
    gained = gains(figures, (*euro_area.RIVALS, *uk.RIVALS))
    if not gained.empty:
        parts.append(formatted(gained, 1))
    if peaks := {name: run.peaks.summary() for name, run in runs.items() if run.peaks}:
        every_peak = pd.concat(peaks, names=["variant"])
        parts += [f"Peaks from {options.starts} starts", formatted(every_peak)]
        if folder:
            _write(folder / "peaks.csv", every_peak.reset_index())
    if not options.published:
        shown = "mean" if options.draws else "mode"
        side_by_side = pd.concat({name: table[shown] for name, table in parameters.items()}, axis=1)
        parts += [f"Posterior {shown}s", formatted(side_by_side, 3)]
    if options.model == "safe_assets":
        parts += [_decomposition(name, run, folder) for name, run in runs.items()]
    elif "switching" in runs:
        parts.append(_regimes(runs["switching"], folder))
    everything = pd.concat([figures, gained.T.add_prefix("gain, ", axis=0)], axis=1)
    tidy = everything.rename_axis(index="figure", columns="variant").unstack().dropna()
    emit("\n\n".join(parts), tidy.rename("value").reset_index(), options.csv)
    if folder:
        _write(folder / "parameters.csv", pd.concat(parameters, names=["variant"]).reset_index())


def _observations(options: Namespace) -> str:
    if options.model != "safe_assets":
        return "consistent" if options.observations is None else options.observations
    chosen = euro_area_data.chosen_observations(options.data, options.observations)
    if options.observations is None and chosen != "paper":
        note(
            f"{options.data} has no {euro_area_data.PAPERS_FISCAL_FILE}, the paper's fiscal "
            "series, so the chained ones are used."
        )
    return chosen


def _set_up(options: Namespace, variant: str, observations: str) -> Run:
    if options.model == "safe_assets":
        posterior = euro_area.euro_area_posterior(options.data, variant, observations=observations)
        return Run(posterior, euro_area.PAPER_DENSITIES[variant])
    posterior = uk.uk_posterior(options.data, variant, observations=observations)
    return Run(posterior, uk.PAPER_DENSITIES[variant])


def _with_whole_counts(figures: pd.DataFrame) -> str:
    cells = figures.map("{:z.2f}".format)
    counts = figures.index.str.contains("peaks|starts|draws")
    cells.loc[counts] = figures.loc[counts].map("{:.0f}".format)
    return formatted(cells.where(figures.notna(), ""))


def _regimes(run: Run, folder: Path | None) -> str:
    """The mode's spells are shown beside the chains', since they can differ by a year."""
    point = "at the mode" if run.mode else "at the published values"
    lines = {point: run.filter().regime_probabilities()["adaptive"]}
    if run.chains:
        lines["over the posterior"] = run.regime_probabilities()["adaptive"]
    if folder:
        _write(folder / "regime_probabilities.csv", [*lines.values()][-1].reset_index())
        panel = Panel("adaptive expectations", "smoothed probability", lines)
        line_chart([panel], file=folder / "regime_probabilities.png")
    found = [f"{_spells(adaptive)} {label}" for label, adaptive in lines.items()]
    return (
        f"More likely adaptive than not: {'; '.join(found)}\n"
        f"In the paper: {uk.PAPER_ADAPTIVE_SPELLS}"
    )


def _spells(adaptive: pd.Series) -> str:
    likely = adaptive > 0.5
    spells = [
        f"{spell.index[0]}-{spell.index[-1]} ({spell.min():.2f} to {spell.max():.2f})"
        for _, spell in adaptive[likely].groupby((~likely).cumsum())
    ]
    return ", ".join(spells) or "never"


def _decomposition(variant: str, run: Run, folder: Path | None) -> str:
    filtered, groups = run.filter(), euro_area.shock_groups(variant)
    tables = pd.concat({name: filtered.decomposition(name, groups) for name in _DECOMPOSED}, axis=1)
    parts = {group: tables.xs(group, axis=1, level=1) for group in groups}
    like = safe_assets(variant).simulate(quarters=1)
    decomposition = Decomposition(filtered.smoothed(_DECOMPOSED), parts, like)
    if folder:
        _write(folder / f"{variant}_decomposition.csv", decomposition.to_frame(_DECOMPOSED))
        title = f"{variant}: deviations from trend; the remainder is the state before the sample"
        decomposition.plot(_DECOMPOSED, title=title, file=folder / f"{variant}_decomposition.png")
    yearly = decomposition.yearly("gdp").loc[_SHOWN_YEARS]
    table = yearly.assign(total=yearly.sum(axis=1)).T.rename({"remainder": "initial state"})
    text = f"{variant}: GDP in percent from its trend, by cause\n{formatted(table, 1)}"
    if variant not in euro_area.PAPER_GUIDANCE:
        return text
    news = parts["anticipated policy"]["gdp"]
    return (
        f"{text}\nAnticipated policy adds {news['2019Q4'] - news['2013Q2']:.1f} points from 2013Q2 "
        f"to 2019Q4. In the paper: {euro_area.PAPER_GUIDANCE[variant]}"
    )


def _write(file: Path, table: pd.DataFrame) -> None:
    note(f"Wrote {write_file(file, csv_text(table))}")
