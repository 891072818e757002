"""A parameter that changes at a date, as the path of an exogenous variable of its name."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from base_model.assembly.parameters import as_figures
from base_model.assembly.values import Values, check_names, complete
from base_model.language import nodes
from base_model.planning.items import Impose, SetParameter
from base_model.solver.system import System
from base_model.specification.calibrated import Calibrated

_TIMING = ("start", "quarters", "announced", "cancelled")


def as_paths(
    calibrated: Calibrated, systems: Mapping[int, System], changes: Sequence[SetParameter]
) -> list[Impose]:
    """Paths of the parameters, and of the VAR weights that are derived from them."""
    if not changes:
        return []
    structure, values = systems[0].structure, systems[0].values
    formulas = [entry.relation.residual for entry in structure.entries]
    formulas += [node for *_, node in structure.bounds]
    read = {name for formula in formulas for name in nodes.names(formula, "parameter")}
    figures = as_figures({n: values[n] for n in structure.parameters if n in values})

    def moved(group: Sequence[SetParameter]) -> dict[str, float]:
        given = as_figures({item.parameter: item.value for item in group})
        check_names(structure, given)
        changed = Values(structure, complete(structure, figures | given))
        return {n: v for n, v in changed.items() if n in read and (n in given or v != values[n])}

    groups: dict[tuple[object, ...], list[SetParameter]] = {}
    for item in changes:
        group = groups.setdefault(tuple(getattr(item, name) for name in _TIMING), [])
        if any(o.parameter == item.parameter and o.value != item.value for o in group):
            raise item.error("it is set twice.", hint="Keep one of the two items.")
        group.append(item)

    paths: list[Impose] = []
    causes: dict[str, set[str]] = {}
    for timing, group in groups.items():
        levels, names = moved(group), {item.parameter for item in group}
        for item in group:
            _check_is_read(item, read, calibrated)
        for name, level in levels.items():
            if name not in names and causes.setdefault(name, names) != names:
                raise group[0].error(
                    f"it and {min(causes[name] - names or names)} shape the same expectation, but "
                    "change at different dates.",
                    hint="Give both their values at each of the dates.",
                )
            if any(system.values[name] != values[name] for system in systems.values()):
                raise group[0].error("a Switch changes it too.", hint="Keep one of the two.")
            dates = dict(zip(_TIMING, timing, strict=True))
            is_lasting = dates["quarters"] is None
            paths.append(Impose(name, level, unit="level", permanent=is_lasting, **dates))  # type: ignore[arg-type]
    return paths


def _check_is_read(item: SetParameter, read: set[str], calibrated: Calibrated) -> None:
    def used_by_weights() -> set[str]:
        used: set[str] = set()

        def value(name: str) -> float:
            used.add(name)
            return calibrated.values[name]

        for expectation in calibrated.structure.var_expectations:
            expectation.weights(value)
        return used

    if item.parameter not in read and item.parameter not in used_by_weights():
        raise item.error(
            "no equation reads it under these expectations; at most it shapes the baseline.",
            hint="Use with_parameters to change it from the outset.",
        )
