"""Which shock, or which block's expectations, accounts for how much of a response."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from base_model import Decomposition, Impose, Model, Result, Scenario, SetParameter
from base_model.arrays import Floats
from base_model.errors import ScenarioError, unknown_name
from base_model.jobs.notices import announce, announced_once, withheld
from base_model.model import check_model
from base_model.planning.items import BaselinePath, Item, Move, PartialPath
from base_model.results.annual_targets import by_quarter
from base_model.results.shares import path_shares, shared_out

# Holds and switches are the terms on which these act.
_PUSHES = (Move, SetParameter)
_SAME_RESPONSE = 1e-6
_NOT_ALIKE = "The two models differ in their equations or baseline, so blocks cannot share the gap."
_ONLY_EXPECTATIONS = (
    "Neither model in `expectations` has the parameters and baseline of `model`, so only their "
    "expectations are used. To split their own difference, pass the first as `model` too."
)


@announced_once()
def decompose(
    model: Model,
    scenario: Scenario | Item,
    *,
    background: str | Sequence[str] = (),
    quarters: int = 40,
    horizon: int | None = None,
    terminal: str = "manifold",
    share_remainder: bool = False,
) -> Decomposition:
    """Split a response by the items' labels (by variable or parameter, where they have none).

    Each group runs alone, but under all the scenario's holds, and with the other groups' imposed
    paths kept on the baseline. So the parts add up in a linear model, and the remainder is the
    nonlinearity. Groups named in `background` are the setting in which the others are measured:
    a stimulus on top of a recession, say.

    With `share_remainder`, all groups grow together from nothing to their full size, and each gets
    what its own growth adds on the way. That leaves no remainder, whatever their order.

    The other arguments are those of `Model.simulate`.

    Examples:
        >>> from calibration import euro_area
        >>> from scenarios import decompose, shocks
        >>> both = shocks.oil_price() + shocks.world_demand()
        >>> list(decompose(euro_area(), both, quarters=8).contributions("gdp"))
        ['oil_price', 'world_demand', 'remainder']
    """
    check_model(model)
    whole = model.simulate(scenario, quarters, horizon=horizon, terminal=terminal)
    labels = groups(whole.scenario)
    scenario = by_quarter(model.specification, whole.scenario, quarters, horizon, terminal)
    given = [background] if isinstance(background, str) else list(background)
    for label in given:
        if label not in labels:
            raise unknown_name("label", label, labels)

    def run(active: list[str]) -> pd.DataFrame:
        items = (item if _label(item) in active else _silenced(item) for item in scenario)
        return model.simulate(
            Scenario(items), quarters, horizon=horizon, terminal=terminal
        ).deviations

    setting = run(given) if given else 0
    parts = {"+".join(given): setting} if given else {}
    others = [label for label in labels if label not in given]
    if share_remainder and others:
        parts |= _shares(whole, scenario, others, whole.deviations - setting)
    else:
        parts |= {label: run([label, *given]) - setting for label in others}
    return Decomposition(whole.deviations, parts, whole, background="+".join(given))


def _shares(
    whole: Result[Model], scenario: Scenario, labels: list[str], total: pd.DataFrame
) -> dict[str, pd.DataFrame]:
    # One horizon for all, or a change of horizon would pass for a slope.
    span: dict[str, Any] = {
        "horizon": whole.convergence.horizon,
        "terminal": whole.outcome.terminal,
    }

    def figure(weights: Floats) -> Floats:
        shares = dict(zip(labels, weights.tolist(), strict=True))
        items = (_scaled(item, shares.get(_label(item), 1), whole) for item in scenario)
        return whole.model.simulate(Scenario(items), len(total), **span).deviations.to_numpy()

    with withheld():
        parts = shared_out(path_shares(figure, len(labels)), total.to_numpy())
    tables = (pd.DataFrame(part, total.index, total.columns) for part in parts)
    return dict(zip(labels, tables, strict=True))


def _scaled(item: Item, share: float, whole: Result[Model]) -> Item:
    """The item with this share of its push."""
    if isinstance(item, SetParameter):
        before = whole.model.parameters[item.parameter]
        return replace(item, value=before + share * (item.value - before))
    if not isinstance(item, Move):
        return item
    if item.unit != "level":
        return replace(item, size=np.multiply(item.size, share).tolist())
    if isinstance(item, Impose):
        return PartialPath(**item.settings(), share=share)
    span = whole.outcome.span
    past = span.earlier()[-len(item.values) :, span.structure.position(item.variable)]
    return replace(item, size=(past + share * (np.array(item.values) - past)).tolist())


@announced_once()
def attribute(
    model: Model,
    scenario: Scenario | Item,
    *,
    expectations: Sequence[str | Model],
    quarters: int = 40,
    horizon: int | None = None,
    terminal: str = "manifold",
) -> Decomposition:
    """Split the second setting's response less the first's, by the blocks that differ.

    A block's part is the mean of two differences: switching it first, and switching it last.
    That shares out what pairs of blocks do together; the remainder is what takes three or more.
    A setting may be a model, whose blocks then bring their parameters, such as weights and gains.
    """
    check_model(model)
    if isinstance(expectations, str) or len(expectations) != 2:
        raise ScenarioError(f"Attribution needs two expectation settings, not {expectations!r}.")

    def response(variant: Model) -> pd.DataFrame:
        return variant.simulate(scenario, quarters, horizon=horizon, terminal=terminal).deviations

    def is_same(one: Model, other: Model) -> bool:
        with withheld():
            gaps = response(one) - response(other)
        return bool(gaps.notna().any(axis=1).all() and gaps.abs().max().max() < _SAME_RESPONSE)

    first, second = (
        s if isinstance(s, Model) else model.with_expectations(s) for s in expectations
    )
    if all(isinstance(s, Model) and s is not model for s in expectations):
        moved = [_with_expectations_of(model, end) for end in (first, second)]
        if not (is_same(moved[0], first) or is_same(moved[1], second)):
            announce([_ONLY_EXPECTATIONS])
            first, second = moved
    differing = _differing(first, second)
    has_models = any(isinstance(s, Model) for s in expectations)
    if has_models and not is_same(_switched(first, differing, second), second):
        raise ScenarioError(_NOT_ALIKE, hint="Use compare() for these two models.")

    start = first.simulate(scenario, quarters, horizon=horizon, terminal=terminal)
    difference = (response(second) - start.deviations).dropna(axis=1)
    parts = {}
    for block in differing:
        ends = (_switched(first, [block], second), _switched(second, [block], first))
        parts[block] = ((response(ends[0]) - response(ends[1]) + difference) / 2).dropna(axis=1)
    return Decomposition(difference, parts, start, like_is_origin=True)


def _differing(first: Model, second: Model) -> list[str]:
    """The blocks whose modality or parameters differ."""
    kinds = [{name: type(block) for name, block in m.blocks.items()} for m in (first, second)]
    if kinds[0] != kinds[1]:
        raise ScenarioError(_NOT_ALIKE, hint="Use compare() for these two models.")
    changed = first.parameters.items() ^ second.parameters.items()
    owners = {name.partition(".")[0] for name, _ in changed}
    owners |= {name for name, _ in first.modalities.items() ^ second.modalities.items()}
    return [name for name in first.blocks if name in owners]


def _switched(origin: Model, blocks: Sequence[str], other: Model) -> Model:
    """`origin`, with the modalities and parameters that some blocks have in `other`."""
    changed = origin.with_expectations(**{b: m for b, m in other.modalities.items() if b in blocks})
    values = other.parameters.items() - changed.parameters.items()
    return changed.with_parameters({n: v for n, v in values if n.partition(".")[0] in blocks})


def _with_expectations_of(model: Model, other: Model) -> Model:
    values = {n: v for n, v in other.parameters.items() if ".weight." in n or ".gain." in n}
    return model.with_expectations(other.setting).with_parameters(values)


def groups(scenario: Scenario | Item) -> list[str]:
    """The labels of the items that move something."""
    return list(dict.fromkeys(_label(i) for i in Scenario(scenario) if isinstance(i, _PUSHES)))


def only(scenario: Scenario, label: str) -> Scenario:
    """One group of moves, under all the scenario's holds and switches."""
    return Scenario(i for i in scenario if not isinstance(i, _PUSHES) or _label(i) == label)


def _label(item: Item) -> str:
    return item.label or item.subject


def _silenced(item: Item) -> Scenario | Item:
    """The item without its push: whatever it holds in place stays held."""
    if not isinstance(item, Impose):
        return Scenario() if isinstance(item, _PUSHES) else item
    still: dict[str, Any] = item.settings() | {"size": [0.0] * len(item.values)}
    if item.unit != "level":
        return Impose(**still)
    del still["unit"]
    return BaselinePath(**still)
