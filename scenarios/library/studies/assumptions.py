"""A study's assumptions in words.

They are read from the scenario's items, so a study gives the same words whether it came from
Python, a scenario file, a report's folder or a saved run.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from base_model import Hold, Impose, OptimalPolicy, Scenario, SetParameter, Switch
from base_model.assembly.annual_rows import annual_rows
from base_model.assembly.vocabulary import capitalised, in_sentence, spaced, vocabulary
from base_model.planning.items import Item, Move
from base_model.results.tables import Span
from blocks.euro_area.annual import EUR_BN
from scenarios.library import shocks
from scenarios.library.debt_rules import PAYERS, debt_rule
from scenarios.library.instruments import INSTRUMENTS
from scenarios.library.measures import BALANCE
from scenarios.library.studies import phrases
from scenarios.library.studies.phrases import as_given, listed
from scenarios.library.studies.setup import Setup
from scenarios.library.studies.sizes import Size, is_residual

_INSTRUMENT_OF = {entry.variable: name for name, entry in INSTRUMENTS.items()}
INSTRUMENT_TITLES = {
    "household_direct_tax": "Direct taxes on households",
    "firm_direct_tax": "Direct taxes on firms",
    "indirect_tax": "VAT and other indirect taxes",
    "household_social_contribution": "Employees' social contributions",
    "firm_social_contribution": "Employers' social contributions",
    "government_wage": "Public pay",
    "household_levy": "A levy on households",
}
_IN_BASIS_POINTS = ("short_rate", "term_premium", "sovereign_premium")
_DEBT_RULE = "debt_rule_yield"
_MODALITIES = {"var": "backward-looking", "mce": "model-consistent", "adaptive": "adaptive"}
_TIMING = ("start", "quarters", "announced", "cancelled")


@dataclass(frozen=True, eq=False)
class Assumption:
    """`group` is a label that the user chose. `path`, in `unit`, is one too long for `text`."""

    subject: str
    text: str
    group: str = ""
    path: pd.Series | None = None
    unit: str = ""

    @property
    def heading(self) -> str:
        return self.subject + f" ({self.group})" * bool(self.group)

    def __str__(self) -> str:
        return f"{self.heading}: {self.text}"


def assumptions(study: Setup, span: Span) -> list[Assumption]:
    """Moves first, then holds and switches, then parameters and policy."""
    reader, items = _Reader(span), list(Scenario(study.scenario))
    found = list(reader.moves([item for item in items if isinstance(item, Move)]))
    found += reader.holds([item for item in items if isinstance(item, Hold)])
    found += [reader.change(item) for item in items if isinstance(item, Switch | SetParameter)]
    found += _parameters(study.parameters)
    return found + ([reader.policy(study.optimal_policy)] if study.optimal_policy else [])


class _Reader:
    def __init__(self, span: Span) -> None:
        self._span, self._structure = span, span.structure
        self._words, self._rows = vocabulary(span.structure), annual_rows(span.structure).declared
        self._prefixes = sorted({block.scope.prefix for block in span.structure.blocks} - {""})

    def moves(self, moves: Sequence[Move]) -> Iterator[Assumption]:
        position = 0
        while position < len(moves):
            move, payers = moves[position], list[tuple[Move, float | None]]()
            position += 1
            while position < len(moves) and self._pays(moves[position], move, payers):
                position += 1
            size = self._size(move)
            notes = [f"{size}{self._means(move, bool(payers))}.", self._financing(move, payers)]
            text = " ".join(filter(None, [*notes, self._news(move)]))
            unit = size.unit + " a quarter" * bool(move.scale)
            unit = "residuals" if is_residual(move) else unit
            yield Assumption(self._subject(move), text, self._group(move), size.path(), unit)

    def holds(self, holds: Sequence[Hold]) -> Iterator[Assumption]:
        alike: dict[tuple[Any, ...], list[Hold]] = {}
        for hold in holds:
            is_rule = self._plain(hold.variable) == _DEBT_RULE
            key = (is_rule, hold.by, *(getattr(hold, name) for name in _TIMING))
            alike.setdefault(key, []).append(hold)
        for (is_rule, *_), (first, *others) in alike.items():
            titles = (in_sentence(self._title(hold.variable)) for hold in (first, *others))
            state = "does not answer the extra debt" if is_rule else "kept on the baseline"
            text = f"{state} {self._period(first)}{self._means(first)}. {self._news(first)}"
            yield Assumption(capitalised(listed(dict.fromkeys(titles))), text.strip())

    def change(self, item: Switch | SetParameter) -> Assumption:
        if isinstance(item, Switch):
            text = f"become {_MODALITIES[item.modality]} {self._period(item)}, without warning."
            return Assumption(f"Expectations in {spaced(item.block)}", text)
        text = f"set to {as_given(item.value)} {self._period(item)}. {self._news(item)}"
        return Assumption(f"Parameter {item.parameter}", text.strip(), self._group(item))

    def policy(self, policy: OptimalPolicy) -> Assumption:
        def weighted(weights: Mapping[str, float]) -> str:
            return listed(f"{self._phrase(n)} (weight {as_given(w)})" for n, w in weights.items())

        loss, instruments = policy.loss, listed(map(self._phrase, policy.instruments))
        aims = [f"deviations of {weighted(loss.weights)}"] if loss.weights else []
        aims += [f"changes in {weighted(loss.change_weights)}"] if loss.change_weights else []
        parts = [
            f"sets {instruments} {phrases.period(self._span, 1, policy.quarters)}, to minimise "
            f"the squared {', and the squared '.join(aims)}."
        ]
        for name, level in loss.targets.items():
            parts.append(f"The target for {self._phrase(name)} is {as_given(level)}.")
        for name, limits in policy.limits.items():
            low, high = (phrases.with_unit(as_given(v, True), self._unit(name)) for v in limits)
            parts.append(f"The limits on {self._phrase(name)} are {low} and {high}.")
        return Assumption("Optimal policy", " ".join(parts))

    def _size(self, move: Move) -> Size:
        name, factor = self._known(move.variable), 1.0
        is_set = move.unit in ("level", "annual")
        if move.scale:
            unit = phrases.EURO if move.scale.endswith(EUR_BN.name) else move.scale
        elif move.percent_of:
            is_gdp = self._plain(move.percent_of) in ("gdp", "nominal_gdp")
            unit = f"% of {'GDP' if is_gdp else self._phrase(move.percent_of)}"
        elif move.unit in ("percent", "annual_growth"):
            unit = "%"
        elif is_set and move.variable in self._rows:
            unit = self._rows[move.variable].unit
        elif is_set:
            label = self._words.level_unit(name).partition(";")[0] if name else ""
            unit = label if label.startswith("%") else label and f"({label})"
        elif is_residual(move):
            unit = ""
        else:
            unit = phrases.POINTS if move.unit else self._unit(move.variable)
        if unit == phrases.POINTS and self._plain(move.variable) in _IN_BASIS_POINTS:
            unit, factor = "basis points", 100.0
        moves = self._words.wording(name).moves if name else ("higher", "lower")
        return Size(move, self._span, unit, factor, ("up", "down") if "higher" in moves else moves)

    def _pays(self, item: Move, measure: Move, payers: list[tuple[Move, float | None]]) -> bool:
        """Whether it is what `financed_by` made for the measure; if so, it joins `payers`."""
        costs = self._costs(measure)
        shape = ("label", "decay", "permanent", "surprises", *_TIMING)
        if costs is None or not isinstance(item, Impose):
            return False
        if any(getattr(item, name) != getattr(measure, name) for name in shape):
            return False
        if self._plain(item.variable) == BALANCE and item.by and not any(item.values):
            payers.append((replace(item, variable=item.by), None))
            return True
        own = self._costs(item)
        if own is None or own.shape != costs.shape or not costs.any() or not item.on_top:
            return False
        share = float(-own @ costs / (costs @ costs))
        room = 1 + 1e-9 - sum(known or 0 for _, known in payers)
        is_alike = item.scale == measure.scale and self._prefix(item) == self._prefix(measure)
        if not (is_alike and 0 <= share <= room and np.allclose(own, -share * costs, 1e-9, 0)):
            return False
        payers.append((item, share))
        return True

    def _costs(self, move: Move) -> np.ndarray | None:
        """What a fiscal measure costs the budget, in its own unit."""
        name = _INSTRUMENT_OF.get(self._plain(move.variable))
        is_of_gdp = self._plain(move.percent_of or "") in ("gdp", "nominal_gdp")
        if name is None or not isinstance(move, Impose) or not (move.scale or is_of_gdp):
            return None
        return INSTRUMENTS[name].sign * np.array(move.values)

    def _financing(self, measure: Move, payers: list[tuple[Move, float | None]]) -> str:
        if not payers:
            return ""
        costs = self._costs(measure)
        is_saving = costs is not None and costs.sum() < 0
        verb = "given back" if is_saving else "paid for"
        names = [in_sentence(self._instrument(payer.variable)) for payer, _ in payers]
        shares = [share for _, share in payers]
        parts = [
            f"{100 * share:.4g}% is {verb} through {name}"
            for name, share in zip(names, shares, strict=True)
            if share is not None
        ]
        if None in shares:
            held = f"the budget balance is kept on the baseline through {names[shares.index(None)]}"
            return f"Of this, {listed(parts)}. " * bool(parts) + f"{capitalised(held)}."
        if len(shares) == 1 and np.isclose(shares[0] or 0, 1):
            return f"All of this {parts[0].partition(' ')[2]}."
        rest = 1 - sum(share or 0 for share in shares)
        parts += [f"the rest is {'saved' if is_saving else 'borrowed'}"] * (rest > 1e-9)
        return f"Of this, {listed(parts)}."

    def _means(self, item: Move | Hold, is_financed: bool = False) -> str:
        by = getattr(item, "by", None)
        if by and item.label not in shocks.BY_NAME:
            return f", by means of {self._phrase(by)}"
        return ", on top of its usual rule" * (getattr(item, "on_top", False) and not is_financed)

    def _news(self, item: Item) -> str:
        span, parts = self._span, []
        if item.announced and span.quarter(item.announced) < span.quarter(item.start or 1):
            parts.append(f"Announced in {phrases.quarter(span, span.quarter(item.announced))}.")
        if getattr(item, "surprises", False):
            parts.append("Each quarter comes as a surprise.")
        if item.cancelled:
            when = phrases.quarter(span, span.quarter(item.cancelled))
            parts.append(f"Called off without warning in {when}.")
        return " ".join(parts)

    def _period(self, item: Item) -> str:
        first = self._span.quarter(item.start or 1)
        if first == 1 and item.quarters is None:
            return "throughout"
        return phrases.period(self._span, first, item.quarters and first + item.quarters - 1)

    def _subject(self, move: Move) -> str:
        if self._costs(move) is None:
            return self._title(move.variable)
        return self._placed(move.variable, self._instrument(move.variable))

    def _group(self, item: Item) -> str:
        """Nothing for the labels that the standard shocks give themselves."""
        label = item.label or ""
        names = {label.removeprefix(prefix) for prefix in ("", *self._prefixes)}
        return "" if names & shocks.BY_NAME.keys() else spaced(label)

    def _instrument(self, variable: str) -> str:
        return _instrument_title(_INSTRUMENT_OF.get(self._plain(variable), variable))

    def _known(self, name: str) -> str:
        """The variable itself, or one member's copy of what all members have; else nothing."""
        copies = (prefix + name for prefix in ("", *self._prefixes))
        return next((copy for copy in copies if copy in self._structure.positions), "")

    def _prefix(self, item: Move) -> str:
        is_own = item.variable in self._structure.positions
        return self._words.prefix(item.variable) if is_own else ""

    def _plain(self, name: str) -> str:
        """The name without alias or member."""
        if not (known := self._known(name)):
            return name
        return self._structure.entry(known).name.removeprefix(self._words.prefix(known))

    def _title(self, name: str) -> str:
        if not (known := self._known(name)):
            return self._rows[name].description if name in self._rows else spaced(name)
        title = self._words.own_title(known)
        if ": " in title:  # a colon follows
            return capitalised(self._words.phrase(known))
        return self._placed(name, title)

    def _placed(self, name: str, title: str) -> str:
        if name not in self._structure.positions:
            return f"{title} in every member"
        prefix = self._words.prefix(name)
        return f"{title} in {self._words.place(prefix)}" if prefix else title

    def _phrase(self, name: str) -> str:
        is_own = name in self._structure.positions
        return self._words.phrase(name) if is_own else in_sentence(self._title(name))

    def _unit(self, name: str) -> str:
        return self._words.size_unit(known) if (known := self._known(name)) else "%"


def _instrument_title(name: str) -> str:
    return INSTRUMENT_TITLES.get(name) or capitalised(spaced(name))


def _parameters(given: Mapping[str, Any]) -> Iterator[Assumption]:
    """What `[debt_rule]` has set goes back into its own terms."""
    fixed = {name: value for name, value in given.items() if not isinstance(value, Sequence)}
    of_rule, parts = set(), []
    if debt_rule(PAYERS[0]).keys() <= fixed.keys():
        owns = {payer: debt_rule(payer) for payer in PAYERS}
        shares = {payer: fixed[max(own, key=own.__getitem__)] for payer, own in owns.items()}
        payers = [
            in_sentence(_instrument_title(payer)) + f" ({100 * share:.4g}%)" * (share != 1)
            for payer, share in shares.items()
            if share
        ]
        parts.append(f"works through {listed(payers or ['nothing'])}")
        of_rule |= set(owns[PAYERS[0]])
    ((feedback, per_speed),) = debt_rule(speed=1).items()
    if feedback in fixed:
        speed = as_given(fixed[feedback] / per_speed)
        parts.append(f"raises the balance by {speed} points of GDP for each point of excess debt")
        of_rule.add(feedback)
    if parts:
        yield Assumption("Debt rule", f"{', and '.join(parts)}.")
    for name, value in given.items():
        if name not in fixed:
            yield Assumption(f"Parameter {name}", f"compared at {_swept(value)}.")
        elif name not in of_rule:
            yield Assumption(f"Parameter {name}", f"set to {as_given(float(value))}.")


def _swept(values: Sequence[float]) -> str:
    if len(values) > 8:
        return f"{len(values)} values from {as_given(min(values))} to {as_given(max(values))}"
    return listed(map(as_given, values))
