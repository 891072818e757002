"""Writes the pages of the API reference from what the public modules export."""

from __future__ import annotations

import importlib
import inspect
import json
from collections.abc import Iterator
from typing import Any, NamedTuple

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

# A name that several modules export is shown under the first.
MODULES = """
calibration base_model scenarios scenarios.shocks base_model.units base_model.errors
base_model.series base_model.recipes base_model.export base_model.estimation base_model.linear
base_model.bayes calibration.forecast calibration.history calibration.sources calibration.estimates
calibration.safe_assets_model calibration.small_open_economy_model scenarios.applications
""".split()  # noqa: SIM905


class Page(NamedTuple):
    title: str
    opening: str
    sources: str
    first: str = ""


# A name goes on the page that lists the longest prefix of the module in which it is defined.
PAGES = {
    "api-models.md": Page(
        "Models",
        "These calls make a model, change it and write it out.",
        "calibration base_model.model base_model.assembly base_model.export",
        "euro_area Model",
    ),
    "api-scenarios.md": Page(
        "Scenarios and experiments",
        "These calls state a question, and run it in several ways.",
        "scenarios base_model.planning base_model.policy base_model.stochastic",
        "Shock Impose Hold Initial SetParameter Switch Scenario compare decompose multipliers",
    ),
    "api-results.md": Page(
        "Results and reports",
        "The library returns these objects. Apart from a `Study`, you do not make them yourself.",
        "base_model base_model.stochastic.fan scenarios.library.studies",
        "Result Comparison",
    ),
    "api-blocks.md": Page(
        "Blocks",
        "These are the words in which [a block is written](writing-blocks.md).",
        "base_model.language base_model.units",
        "Block Variable Exogenous Input Parameter ParameterGroup Constant Pac Forecast",
    ),
    "api-data.md": Page(
        "Data and baselines",
        "These calls read statistics and forecasts, and turn them into baselines.",
        "base_model.series base_model.recipes calibration.forecast calibration.history "
        "calibration.sources",
    ),
    "api-estimation.md": Page(
        "Estimation and linear analysis",
        "These calls estimate a model, or work with its first-order solution.",
        "base_model.estimation base_model.linear base_model.bayes calibration.estimates "
        "calibration.safe_assets_model.data calibration.safe_assets_model.estimation "
        "calibration.small_open_economy_model.data calibration.small_open_economy_model.estimation",
    ),
    "api-errors.md": Page(
        "Errors",
        "[Errors and limits](errors-and-limits.md) says what to do about each of these.",
        "base_model.errors",
    ),
}


# These members serve the engine, and the reference leaves them out.
INTERNAL = {
    "Explanation": ["of"],
    "Input": ["node"],
    "Model": ["specification"],
    "Result": ["outcome"],
    "Scale": ["missing"],
    **dict.fromkeys(
        ("Hold", "Impose", "Initial", "SetParameter", "Shock", "Switch"),
        ("error", "kind", "settings", "subject", "values"),
    ),
}
# The library makes these, so their constructors are not shown.
RETURNED = """
AnnualForecast Application Causes Chains Decomposition Estimates Explanation Expression Fan
FilterResult ForecastErrors History Mode Peaks Prediction RecipeData Reestimation Report Result
Snapshot Solution Spillovers
""".split()  # noqa: SIM905


def public_names() -> dict[str, object]:
    """Each exported class and function, by the dotted name under which users import it."""
    found: dict[object, str] = {}
    for module in map(importlib.import_module, MODULES):
        for name in module.__all__:
            value = getattr(module, name)
            if inspect.isfunction(value) or inspect.isclass(value):
                found.setdefault(value, f"{module.__name__}.{name}")
    return {name: value for value, name in found.items()}


def page_of(value: object) -> str:
    _, file = max(
        (len(source), file)
        for file, page in PAGES.items()
        for source in page.sources.split()
        if f"{value.__module__}.".startswith(f"{source}.")
    )
    return file


def markdown(file: str) -> Iterator[str]:
    yield f"# {PAGES[file].title}\n\n{PAGES[file].opening}\n"
    names = {name: value for name, value in public_names().items() if page_of(value) == file}
    for name, value in sorted(names.items(), key=lambda item: _rank(PAGES[file], item[1])):
        hidden = "|".join(["_.*", *INTERNAL.get(value.__name__, ())])
        options = {
            "heading": name,
            "toc_label": name.partition(".")[2],
            "filters": [f"!^({hidden})$"],
            "merge_init_into_class": value.__name__ not in RETURNED,
        }
        yield f"::: {value.__module__}.{value.__qualname__}\n    options: {json.dumps(options)}\n"


def _rank(page: Page, value: Any) -> int:
    first = page.first.split()
    return first.index(value.__name__) if value.__name__ in first else len(first)


def on_files(files: Files, config: MkDocsConfig) -> Files:
    for file in PAGES:
        files.append(File.generated(config, file, content="\n".join(markdown(file))))
    return files
