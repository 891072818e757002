"""Takes users' files into the six regions: new figures for one, or a member out of the rest."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from base_model import ParameterValue
from base_model.errors import ParameterError
from calibration.members_model.figures import (
    ACCOUNTS,
    FURTHER,
    MOST_CONTENT,
    OTHERS,
    REST,
    SIZE,
    TITLES,
    USES,
    WORLD,
    Figures,
    derived,
    final_demand,
    flows,
    intra_imports,
    out_of_range,
    shipped,
)

Regions = dict[str, dict[str, ParameterValue]]
_TRADE = ("imports_from.", "exports_to.")


def all_regions(given: Mapping[str, Figures]) -> Regions:
    """The six regions and any new members, each with its imports from every other."""
    regions = {name: dict(shipped(name)) for name in TITLES}
    revised = {name: given[name] for name in TITLES if name in given}
    for name, figures in revised.items():
        regions[name] |= _without_trade(figures)
    sizes = {name: figures[SIZE].value for name, figures in regions.items()}
    for name, figures in revised.items():
        partners = {j: size for j, size in sizes.items() if j != name}
        for j, flow in _by_partner(name, figures, "imports_from", partners).items():
            regions[name][f"imports_from.{j}"] = flow
        for i, flow in _by_partner(name, figures, "exports_to", partners).items():
            if name not in flows(given.get(i, {})):
                regions[i][f"imports_from.{name}"] = _times(flow, sizes[name] / sizes[i])
    if new := {name: figures for name, figures in given.items() if name not in TITLES}:
        _take_from_the_rest(regions, new)
    return regions


def _take_from_the_rest(regions: Regions, new: Mapping[str, Figures]) -> None:
    """The area's totals stay as they are. Trade with the rest is shared by size among its parts."""
    whole, five = regions.pop(REST), list(regions)
    outer = {name: regions[name][SIZE].value for name in five}
    sizes = {name: figures[SIZE].value for name, figures in new.items()}
    left = whole[SIZE].value - sum(sizes.values())
    if left <= 0:
        raise _too_much(new, f"{SIZE} is {left:.4g}")
    inner, remainder = sizes | {REST: left}, dict(whole)
    remainder[SIZE] = derived(left, [whole[SIZE]], f"less {', '.join(new)}")

    to_the_rest = {}
    for name, figures in new.items():
        kin = {j: size for j, size in inner.items() if j != name}
        partners = outer | {REST: sum(kin.values())}
        bought = _by_partner(name, figures, "imports_from", partners, complete=True)
        sold = _by_partner(name, figures, "exports_to", partners, complete=True)
        bought |= {j: _times(bought[REST], size / partners[REST]) for j, size in kin.items()}
        own = _without_trade(figures) | {f"imports_from.{j}": f for j, f in bought.items()}
        regions[name] = {key: _borrowed(whole[key]) for key in FURTHER} | own
        for i in five:
            flow = regions[i][f"imports_from.{name}"] = _times(sold[i], sizes[name] / outer[i])
            before = regions[i][f"imports_from.{REST}"]
            if flow.value > before.value:
                most = before.value * outer[i] / sizes[name]
                raise ParameterError(
                    f"{name} sells {i} {sold[i].value:.3g}% of its GDP, but the rest of the area, "
                    f"which it is taken out of, has only {most:.3g}% to give.",
                    hint=f"Give a smaller exports_to.{i}, without re-exports. Or let a file "
                    f"{i}.toml raise imports_from.{REST}.",
                )
            regions[i][f"imports_from.{REST}"] = derived(before.value - flow.value, [before, flow])
        to_the_rest[name] = sold[REST]

    for name, sold_there in to_the_rest.items():
        to_new = sum(sizes[i] * regions[i][f"imports_from.{name}"].value for i in new if i != name)
        share = (sizes[name] * sold_there.value - to_new) / left
        remainder[f"imports_from.{name}"] = derived(max(share, 0), [sold_there])
    for key in (*ACCOUNTS, *FURTHER, *(f"imports_from.{j}" for j in (*five, WORLD))):
        taken = sum(size * regions[name][key].value for name, size in sizes.items())
        value = (whole[SIZE].value * whole[key].value - taken) / left
        remainder[key] = derived(value, [whole[key]], f"less {', '.join(new)}")
    regions[REST] = remainder
    for name in (*five, REST):
        if fault := out_of_range(regions[name]):
            raise _too_much(new, fault, name)
    for name in inner:
        regions[name] = regions[name] | _contents(regions[name], whole) | _given_contents(new, name)


def _by_partner(
    member: str, figures: Figures, way: str, sizes: Mapping[str, float], complete: bool = False
) -> dict[str, ParameterValue]:
    """Trade with "others" is shared by size among the partners that the file does not name."""
    named = flows(figures, way)
    others = named.pop(OTHERS, None)
    unnamed = {j: size for j, size in sizes.items() if j not in named}
    if others is None:
        nothing = ParameterValue(0.0, "assumed", f"not in the file of {member}")
        return named | dict.fromkeys(unnamed if complete else (), nothing)
    if others.value and not unnamed:
        raise ParameterError(
            f"{member} names every partner in {way}, so there are no {OTHERS}.",
            hint=f"Add that trade to {REST}.",
        )
    shared = replace(others, status="assumed", source=f"{others.source}; shared out by GDP")
    return named | {j: _times(shared, s / sum(unnamed.values())) for j, s in unnamed.items()}


def _contents(figures: Figures, whole: Figures) -> dict[str, ParameterValue]:
    """The import contents of the rest, in proportion to this member's imports."""

    def openness(of: Figures, origin: str) -> float:
        imports = intra_imports(of) if origin == "intra" else flows(of)[WORLD].value
        demand = final_demand(of)
        return imports / sum(whole[f"{origin}_content.{use}"].value * demand[use] for use in USES)

    factors = {o: openness(figures, o) / openness(whole, o) for o in ("intra", "extra")}
    contents = {}
    for use in USES:
        values = {o: factor * whole[f"{o}_content.{use}"].value for o, factor in factors.items()}
        cut = min(1.0, MOST_CONTENT / sum(values.values()))
        for origin, value in values.items():
            source = "the rest's import content, in proportion to imports"
            contents[f"{origin}_content.{use}"] = ParameterValue(cut * value, "assumed", source)
    return contents


def _given_contents(new: Mapping[str, Figures], name: str) -> dict[str, ParameterValue]:
    return {key: figure for key, figure in new.get(name, {}).items() if "_content." in key}


def _without_trade(figures: Figures) -> dict[str, ParameterValue]:
    return {key: figure for key, figure in figures.items() if not key.startswith(_TRADE)}


def _borrowed(figure: ParameterValue) -> ParameterValue:
    return ParameterValue(figure.value, "assumed", "as in the rest of the area")


def _times(figure: ParameterValue, factor: float) -> ParameterValue:
    return derived(figure.value * factor, [figure])


def _too_much(new: Mapping[str, Figures], fault: str, where: str = REST) -> ParameterError:
    return ParameterError(
        f"With {', '.join(new)} taken out of the rest of the area, in {where!r} {fault}.",
        hint="Check that figure, and GDP in billions of 2019, in the new member's file. Trade "
        f"should leave out re-exports. A file {REST}.toml can give the rest other figures.",
    )
