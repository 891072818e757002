"""Resolves a scenario against a model: the equations in force, the events and the start."""

from __future__ import annotations

from dataclasses import dataclass

from base_model.arrays import Floats
from base_model.assembly.annual_rows import annual_rows
from base_model.errors import ScenarioError
from base_model.planning.events import Event, resolve
from base_model.planning.items import Initial, Move, Scenario, SetParameter, Switch
from base_model.simulation.impact import scale_impact_shocks
from base_model.simulation.initial_values import initial_deviations
from base_model.simulation.lagged_instruments import check_rivals, instrument_lags, moved_ahead
from base_model.simulation.parameter_changes import as_paths
from base_model.simulation.switches import regimes
from base_model.simulation.widening import kinked_on_top, widened
from base_model.solver.system import System
from base_model.specification.specification import Specification

_MOST_EVENTS = 200_000


@dataclass(frozen=True)
class Posed:
    """`systems` gives the equations in force from quarter 0 on, and from any later quarter.

    They may have more variables than `shown`, the system that results are reported in. `history`
    is the deviations before quarter 1, and `guess` a path to start from.
    """

    shown: System
    systems: dict[int, System]
    events: list[Event]
    history: Floats
    guess: Floats | None

    @property
    def system(self) -> System:
        return self.systems[0]

    def believed(self, date: int) -> list[Event]:
        return [event for event in self.events if event.is_believed(date)]

    def news(self, quarters: int) -> list[int]:
        """The quarters in which agents plan afresh."""
        dates = {date for event in self.events for date in (event.announced, event.cancelled)}
        dates |= {*self.systems, int(self.history.any())}
        return sorted(date for date in dates if 1 <= date <= quarters) or [1]


def pose(specification: Specification, scenario: Scenario, quarters: int) -> Posed:
    scenario = specification.spelt_out(scenario)
    _check_surprises(scenario, quarters)
    systems = regimes(specification, [item for item in scenario if isinstance(item, Switch)])
    shown = systems[0]
    check_span(shown, quarters)
    changes = [item for item in scenario if isinstance(item, SetParameter)]
    items = [item for item in scenario if not isinstance(item, Initial | SetParameter)]
    paths = as_paths(specification.calibrated, systems, changes)
    # A row in real units, such as a price in another currency, joins the model when it is imposed.
    declared = annual_rows(shown.structure).declared
    named = {item.subject for item in items} - shown.structure.positions.keys()
    rows = {
        name: declared[name] for name in named & declared.keys() if declared[name].can_be_imposed
    }
    for item in items:
        if item.subject in named & declared.keys() - rows.keys():
            raise item.error(
                "it is a row of the annual table, not a variable.",
                hint='Impose its variable by year, with unit="annual" or "annual_growth".',
            )
    on_variables = [item for item in items if item.subject not in rows]
    lags, on_top = (
        instrument_lags(shown, on_variables),
        kinked_on_top(shown.structure, on_variables),
    )
    if paths or lags or rows or on_top:
        leads = {(variable, lag) for (variable, _), lag in lags.items()}
        systems = widened(systems, [path.variable for path in paths], leads, rows.values(), on_top)
    system = systems[0]
    items, guess = scale_impact_shocks(system, Scenario([*items, *paths]), systems)
    events = [
        moved_ahead(event, system, lags)
        for item in items
        for event in resolve(item, system, quarters)
    ]
    check_rivals(system, events)
    history = initial_deviations(system, [item for item in scenario if isinstance(item, Initial)])
    return Posed(shown, systems, events, history, guess)


def check_span(system: System, quarters: int) -> None:
    available = system.baseline.last_quarter
    if available is not None and quarters > available:
        raise ScenarioError(
            f"The baseline table allows {available} quarters, to {system.label(available)}, "
            f"not {quarters}.",
            hint=f"Ask for fewer, or extend the table; the model reads {system.timing.leads} "
            "quarters ahead.",
        )


def _check_surprises(scenario: Scenario, quarters: int) -> None:
    runs = (item for item in scenario if isinstance(item, Move) and item.surprises)
    count = sum(quarters if r.permanent or r.decay else min(quarters, len(r.values)) for r in runs)
    if count > _MOST_EVENTS:
        raise ScenarioError(
            f"That makes {count:,} surprises; a scenario may have {_MOST_EVENTS:,}.",
            hint="Report fewer quarters, or add up the items that move one variable.",
        )
