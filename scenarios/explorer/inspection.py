"""One variable of a run: its equation, what contributes to its response, and its neighbours."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

import pandas as pd

from base_model import Model, Result
from base_model.assembly.entries import Entry
from base_model.assembly.vocabulary import capitalised, spaced
from base_model.jobs.notices import merged, withheld
from base_model.language import nodes
from base_model.language.printing import algebra
from base_model.results.charts import COLOURS
from base_model.results.tables import yearly_means
from base_model.results.terms import RESIDUAL
from base_model.specification.description import summary, written_equations
from scenarios.explorer.views import Case, numbers, panels
from scenarios.explorer.words import block_title, variable_words, words_of
from scenarios.library.decompositions import decompose
from scenarios.library.studies.setup import Setup

_NAME = re.compile(r"((?<![\w.])[A-Za-z_][\w.]*+(?!\())")
_REST = "all others"
_GREY = "#A9AFB7"
_PART_COLOURS = [colour for colour in COLOURS if len({colour[1:3], colour[3:5], colour[5:]}) > 1]


def variable_view(cases: list[Case], chosen: Case, variable: str) -> dict[str, Any]:
    """The equation, the terms and the neighbours are those of the `chosen` case."""
    model = chosen.result.model
    structure, words = model.specification.structure, variable_words(model)
    entry = structure.entry(variable)
    cases = [chosen, *(case for case in cases if case is not chosen)]

    def neighbours(names: list[str]) -> list[dict[str, Any]]:
        names = sorted(names, key=lambda name: structure.entry(name).auxiliary)
        return [{"name": n, **words[n], "path": numbers(chosen.deviations[n])} for n in names]

    parameters = _parameters(model, entry)
    return {
        "panel": panels(cases, [entry.name])[0],
        "block": block_title(model, entry.block),
        "about": summary(model.blocks[entry.block]),
        "modality": model.modalities.get(entry.block),
        "equations": [_linked(text, model, entry, parameters) for text in _equations(entry)],
        "parameters": parameters,
        "reads": neighbours(structure.wiring.reads(entry.name)),
        "feeds": neighbours(structure.wiring.feeds(entry.name)),
    }


def contributions_view(result: Result, variable: str, by: str, study: Setup) -> dict[str, Any]:
    """By the terms of the variable's equation, or by the scenario's measures."""
    model = result.model
    words = variable_words(model)
    with withheld() as cautions:
        if by == "measures":
            span = {key: getattr(study, key) for key in ("quarters", "horizon", "terminal")}
            split = decompose(model, result.scenario, background=study.background, **span)
            table, words = split.contributions(variable), {}
        else:
            table = pd.DataFrame(result.explain(variable))

    def title(name: str) -> str:
        if by == "measures":
            return spaced(name)
        if name == RESIDUAL:
            return "Set by the scenario (residual)"
        return words[name]["title"] if name in words else capitalised(words_of(model).label(name))

    table = _gathered(table.loc[:, table.abs().max() > 1e-9])
    yearly = yearly_means(table)
    is_rest = [name not in words and name in (RESIDUAL, "remainder", _REST) for name in table]
    return {
        "cautions": merged(cautions),
        "years": [str(year) for year in yearly.index],
        "total": numbers(result.deviations[variable]),
        "yearly_total": numbers(result.yearly(variable).iloc[:, 0]),
        "parts": [
            {
                "name": name,
                "title": title(name),
                "is_variable": name in words,
                "colour": _GREY if is_rest[place] else _PART_COLOURS[place % len(_PART_COLOURS)],
                "path": numbers(table[name]),
                "yearly": numbers(yearly[name]),
            }
            for place, name in enumerate(table)
        ],
    }


def _gathered(table: pd.DataFrame) -> pd.DataFrame:
    """The largest parts first, and no more of them than there are colours."""
    table = table[table.abs().sum().sort_values(ascending=False).index]
    most = len(_PART_COLOURS)
    if len(table.columns) <= most:
        return table
    return pd.concat([table.iloc[:, :most], table.iloc[:, most:].sum(axis=1).rename(_REST)], axis=1)


def _equations(entry: Entry) -> Iterator[str]:
    if entry.exogenous:
        return
    yield from [entry.relation.text] if entry.auxiliary else written_equations([entry])
    for side, bound in zip(("at least", "at most"), entry.bounds, strict=True):
        if bound is not None:
            yield f"{side} {algebra(bound, entry.block)}"


def _parameters(model: Model, entry: Entry) -> dict[str, dict[str, Any]]:
    trees = (entry.relation.residual, *filter(None, entry.bounds))
    used = dict.fromkeys(name for tree in trees for name in nodes.names(tree, "parameter"))
    table, free = model.parameter_table(), model.parameters
    found = table.loc[[name for name in used if name in table.index]]
    return {name: row | {"is_free": name in free} for name, row in found.to_dict("index").items()}


def _linked(
    text: str, model: Model, entry: Entry, parameters: dict[str, Any]
) -> list[dict[str, str]]:
    """The text in pieces, with the `variable` or `parameter` that each one names."""
    variables = model.specification.structure.positions
    pieces = []
    for piece in filter(None, _NAME.split(text)):
        own = next((n for n in (f"{entry.block}.{piece}", piece) if n in parameters), None)
        link = {"parameter": own} if own else {"variable": piece} if piece in variables else {}
        pieces.append({"text": piece, **link})
    return pieces
