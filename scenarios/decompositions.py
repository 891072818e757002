"""Which shock, or which block's expectations, accounts for how much of a response."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from base_model import Decomposition, Hold, Impose, Model, Scenario
from base_model.errors import ScenarioError, unknown_name
from base_model.model import check_model
from base_model.scenario.items import Item, Move


def decompose(
    model: Model,
    scenario: Scenario | Item,
    *,
    background: str | Sequence[str] = (),
    quarters: int = 40,
) -> Decomposition:
    """Split a response by the items' labels (by their variables, where they have none).

    Each group runs alone, but under all the scenario's holds, and with the other groups' imposed
    paths kept on the baseline. So the parts add up in a linear model, and the remainder is the
    nonlinearity. Groups named in `background` are the setting in which the others are measured:
    a stimulus on top of a recession, say.
    """
    check_model(model)
    scenario, labels = Scenario(scenario), groups(scenario)
    given = [background] if isinstance(background, str) else list(background)
    for label in given:
        if label not in labels:
            raise unknown_name("label", label, labels)

    def run(active: list[str]) -> pd.DataFrame:
        items = (item if _label(item) in active else _silenced(item) for item in scenario)
        return model.simulate(Scenario(items), quarters).deviations

    whole = model.simulate(scenario, quarters)
    setting = run(given) if given else 0
    parts = {"+".join(given): setting} if given else {}
    parts |= {label: run([label, *given]) - setting for label in labels if label not in given}
    return Decomposition(whole.deviations, parts, whole)


def attribute(
    model: Model,
    scenario: Scenario | Item,
    *,
    expectations: Sequence[str | Model],
    quarters: int = 40,
) -> Decomposition:
    """Split the second setting's response less the first's, by the blocks that differ.

    A block's part is the mean of two differences: switching it first, and switching it last.
    That shares out what pairs of blocks do together; the remainder is what takes three or more.
    """
    if isinstance(expectations, str) or len(expectations) != 2:
        raise ScenarioError(f"Attribution needs two expectation settings, not {expectations!r}.")
    first, second = (
        model.with_expectations(s.setting if isinstance(s, Model) else s) for s in expectations
    )
    start, end = (setting.simulate(scenario, quarters) for setting in (first, second))

    def switched(origin: Model, block: str, other: Model) -> pd.DataFrame:
        changed = origin.with_expectations(**{block: other.modalities[block]})
        return changed.simulate(scenario, quarters).deviations

    shared = start.deviations.columns.intersection(end.deviations.columns)
    difference, parts = (end.deviations - start.deviations)[shared], {}
    for block, modality in first.modalities.items():
        if modality != second.modalities[block]:
            own = switched(first, block, second) - switched(second, block, first)
            parts[block] = ((own + difference) / 2).dropna(axis=1)
    return Decomposition(difference, parts, start)


def groups(scenario: Scenario | Item) -> list[str]:
    """The labels of the items that move something."""
    return list(dict.fromkeys(_label(i) for i in Scenario(scenario) if isinstance(i, Move)))


def only(scenario: Scenario, label: str) -> Scenario:
    """One group of moves, under all the scenario's holds and switches."""
    return Scenario(i for i in scenario if not isinstance(i, Move) or _label(i) == label)


def _label(item: Item) -> str:
    return item.label or item.subject


def _silenced(item: Item) -> Scenario | Item:
    """The item without its push: whatever it holds in place stays held."""
    if not isinstance(item, Impose):
        return Scenario() if isinstance(item, Move) else item
    if item.unit != "level" or item.surprises:
        unit = None if item.unit == "level" else item.unit
        return replace(item, size=[0.0] * len(item.values), unit=unit)
    return Hold(
        item.variable,
        by=item.by,
        quarters=None if item.permanent or item.decay else len(item.values),
        start=item.start,
        announced=item.announced,
        cancelled=item.cancelled,
    )
