"""Draw fan charts and event probabilities by stochastic simulation."""

from __future__ import annotations

import textwrap
from argparse import ArgumentParser, Namespace
from dataclasses import replace

import pandas as pd

from base_model import Fan, Scenario, simulate_draws
from base_model.errors import ScenarioError
from calibration import frbus_residuals, load_history, residual_sizes
from calibration.euro_area_model.copies import members_of
from calibration.regions import Region
from scenarios.cli import options as shared
from scenarios.cli.output import emit, formatted, note
from scenarios.library.members import basis
from scenarios.library.studies.running import single_model
from scenarios.library.studies.saved_runs import runnable
from scenarios.library.studies.study import Study

_VARIABLES = (
    "gdp_growth_yoy",
    "consumption_inflation_yoy",
    "short_rate",
    "unemployment_rate",
    "balance_ratio",
    "debt_ratio",
)
_BEFORE_THE_PANDEMIC = "2019Q4"


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("scenario", nargs="?", metavar="SCENARIO.toml", help="the assumptions (default: none)")
    add("--model", metavar="NAME", help="euro_area or frbus (default: the file's, or euro_area)")
    add("--data", metavar="DIR", help="start where this history ends, and draw its residuals")
    add("--first-quarter", dest="start", metavar="Q", help="(default: the file's start)")
    add("--expectations", metavar="S", help="(default: the file's, or var)")
    add("--method", help="bootstrap (the default with --data) or normal")
    add("--draws", type=int, default=1000, metavar="N", help="(%(default)s)")
    add("--quarters", type=int, metavar="N", help="(default: the file's, or 24)")
    add("--seed", type=int, default=0, metavar="N", help="(%(default)s)")
    add("--members", type=shared.names, metavar="M,M", help="split the area; the first is shown")
    add("--workers", type=int, default=1, metavar="N", help="processes (%(default)s)")
    add("--variables", type=shared.names, default=[], metavar="V,V")
    add("--plot", metavar="FILE", help="save the fan charts as .png, .svg or .pdf")
    shared.add_csv_option(parser, "the quantiles")


def run(options: Namespace) -> None:
    workers = shared.workers(options)
    file = options.scenario and runnable(options.scenario)
    study = Study.load(file) if file else Study(Scenario(), quarters=24)
    keys = ("model", "members", "data", "start", "expectations", "quarters")
    given = {name: getattr(options, name) for name in keys}
    study = replace(study, **{name: value for name, value in given.items() if value is not None})
    if study.model not in ("euro_area", "frbus"):
        raise ScenarioError(
            f"`fan` draws the euro area's residuals or FRB/US's, so it cannot run {study.model}.",
            hint="Use simulate_draws in Python, with residuals of your choice.",
        )
    if study.horizon is not None or study.terminal != "manifold":
        raise ScenarioError(
            "Draws find their own horizon and end on the stable manifold.",
            hint="Leave horizon and terminal out of the file.",
        )
    model = single_model(study)
    for key in ("separately", "decompose", "background", "attribute"):
        if getattr(study, key):
            note(f"A fan is drawn around the whole scenario, so the file's {key} is not used.")
    is_frbus = study.model == "frbus"
    own = Region(model, "".join(f"{member}_" for member in members_of(model)[:1]))
    usual = None if is_frbus else list(map(own, _VARIABLES))
    shown = model.select(options.variables or study.variables or usual)
    budget = [] if is_frbus else [own("balance_ratio"), own("debt_ratio")]
    residuals: pd.DataFrame | dict[str, float] = residual_sizes()
    if is_frbus:
        residuals = frbus_residuals(model)
    elif study.data:
        past = load_history(study.data).residuals(model)
        residuals = past.loc[:_BEFORE_THE_PANDEMIC, list(residuals)]

    with workers as executor:
        fan = simulate_draws(
            model,
            residuals,
            study.scenario,
            draws=options.draws,
            quarters=study.quarters,
            method=options.method,
            # The Board's own simulations draw single quarters.
            block_length=1 if is_frbus else 4,
            seed=options.seed,
            variables=[*shown, *budget],
            executor=executor,
        )
    title = f"{study.title or 'Projection'}: {options.draws} draws, {model.setting} expectations"
    if options.plot:
        # A forecast without data has a made-up past, which must not be drawn as history.
        is_made_up = study.forecast and not study.data
        fan.plot(shown, title=title, file=options.plot, history=0 if is_made_up else None)
        note(f"Wrote {options.plot}")
    text = f"{title}; {len(fan.failures)} failed\n\n{_readable(fan, shown, budget)}"
    if own.prefix:
        alike = "Each draw hits all members alike, so risks of one alone are left out."
        text += "\n\n" + textwrap.fill(f"{alike} {basis(model)}", 100)
    emit(text, fan.to_frame(shown), options.csv)


def _readable(fan: Fan, variables: list[str], budget: list[str]) -> str:
    bands = pd.concat({name: fan.quantiles(name, (0.05, 0.5, 0.95)).T for name in variables})
    yearly = bands.columns[(len(bands.columns) - 1) % 4 :: 4]
    if not budget:
        return formatted(bands[yearly])
    events = pd.DataFrame(
        {
            "deficit above 3% of GDP": fan.probability(budget[0], below=-3),
            "debt ratio up on the year": fan.probability(budget[1], above=0, change_over=4),
        }
    ).T
    return f"{formatted(bands[yearly])}\n\nProbabilities\n{formatted(events[yearly])}"
