"""What a study finds, in a few sentences. Their figures are those of the annual table."""

from __future__ import annotations

from collections.abc import Iterator

import pandas as pd

from base_model.assembly.annual_rows import Row
from scenarios.library.studies.exhibits import Exhibits, decimals_of
from scenarios.library.studies.phrases import EURO, POINTS, figure, listed, with_unit

_MOST_NAMED_CASES = 4
# A swing the other way is told if it is at least this share of the largest effect.
_WORTH_TELLING = 0.25
_VERBS = {"higher": "raises", "lower": "lowers", "weaker": "weakens", "stronger": "strengthens"}


def in_brief(exhibits: Exhibits) -> list[str]:
    rows = list(exhibits.told)
    if exhibits.prefix and (whole := exhibits.rows.get(rows[0].name.removeprefix(exhibits.prefix))):
        # With two regions, what the partners gain or lose is the other half of the answer.
        alike = (row for name, row in exhibits.rows.items() if name.endswith(f"_{whole.name}"))
        partners = [row for row in alike if row not in rows]
        rows += partners * (len(partners) == 1) + [whole] * (whole not in rows)
    sentences = [_cost(exhibits)]
    for number, row in enumerate(rows):
        subject = "It" if number else "Against the baseline, the scenario"
        sentences.append(_effect(exhibits, row, subject))
    return list(filter(None, [*sentences, *_on_background(exhibits)]))


def _effect(exhibits: Exhibits, row: Row, subject: str) -> str:
    paths = {case: exhibits.figures(case, row.name).dropna() for case in exhibits.cases}
    paths = {case: path for case, path in paths.items() if len(path)}
    phrase, unit = exhibits.phrase(row), exhibits.unit(row)
    if not any(path.round(decimals_of(unit)).any() for path in paths.values()):
        return f"{subject} leaves {phrase} all but unchanged."
    is_debt = row.name == f"{row.prefix}debt_ratio"
    note = "" if row.name in exhibits.catalogue.declared else _direction(exhibits, row)
    if len(exhibits.cases) > 1:
        return _across_cases(paths, phrase + note, unit, is_debt)
    ((case, path),) = paths.items()
    euros = exhibits.figures(case, row.name.removesuffix("_ratio") + "_eur_bn")

    def size(year: str) -> str:
        amount = with_unit(figure(abs(path[year]), decimals_of(unit)), unit)
        is_same_way = year in euros and euros[year] * path[year] > 0
        return amount + (f" ({_euros(abs(euros[year]))})" if is_same_way else "")

    last = path.index[-1]
    if is_debt:
        side = "higher" if path[last] >= 0 else "lower"
        text = f"By the end of {_in_sentence(last)}, {phrase} is"
        if last not in euros:
            return f"{text} {size(last)} {side}."
        ratio = with_unit(figure(abs(path[last])), POINTS)
        more = "higher" if euros[last] >= 0 else "lower"
        return f"{text} {_euros(abs(euros[last]))} {more}, and its ratio to GDP {ratio} {side}."
    first, *turn = _extremes(path)
    verb = _verbs(exhibits, row)[int(path[first] < 0)]
    text = f"{subject} {verb} {phrase} by up to {size(first)}, in {_in_sentence(first)}"
    later = [f"turns to {_at(path, year, unit)}" for year in turn]
    if row is exhibits.told[0] and last not in (first, *turn):
        is_gone = not round(path[last], decimals_of(unit))
        later.append(
            f"is gone by {_in_sentence(last)}" if is_gone else f"is {_at(path, last, unit)}"
        )
    return f"{text}." + (f" The effect {listed(later)}." if later else "")


def _across_cases(paths: dict[str, pd.Series], phrase: str, unit: str, at_end: bool) -> str:
    years = {k: p.index[-1] if at_end else p.abs().idxmax() for k, p in paths.items()}
    values = pd.Series({case: paths[case][year] for case, year in years.items()})
    is_few = len(values) <= _MOST_NAMED_CASES
    if is_few and not at_end and values.min() < 0 < values.max():
        # Peaks of opposite sign in different years would pass for a disagreement between cases.
        swing = {years[values.idxmin()], years[values.idxmax()]}
        return _in_common_years(pd.DataFrame(paths), swing, phrase, unit)
    shown = list(values.index) if is_few else [values.idxmin(), values.idxmax()]
    is_one_year = len({years[case] for case in shown}) == 1
    parts: list[str] = []
    for case in shown:
        number = figure(values[case], decimals_of(unit), signed=True)
        amount = number if parts and unit not in ("%", EURO) else with_unit(number, unit)
        year = "" if is_one_year else f", {_in_sentence(years[case])}"
        parts.append(f"{amount} ({case}{year})")
    sizes = f"is {listed(parts)}" if is_few else f"ranges from {parts[0]} to {parts[1]}"
    when = _in_sentence(years[shown[0]])
    if at_end:
        return f"By the end of {when}, the effect on {phrase} {sizes}."
    return f"The largest effect on {phrase}{f', in {when},' * is_one_year} {sizes}."


def _in_common_years(paths: pd.DataFrame, years: set[str], phrase: str, unit: str) -> str:
    parts: list[str] = []
    for year, values in paths[paths.index.isin(years)].iterrows():
        sizes = [figure(value, decimals_of(unit), signed=True) for value in values]
        short = unit if unit in ("%", EURO) else ""
        sizes = [with_unit(size, short if n or parts else unit) for n, size in enumerate(sizes)]
        if not parts:
            sizes = [f"{size} ({case})" for size, case in zip(sizes, paths, strict=True)]
        parts.append(f"{listed(sizes)} in {_in_sentence(year)}")
    return f"The effect on {phrase} is {', and then '.join(parts)}."


def _extremes(path: pd.Series) -> list[str]:
    """The year of the largest effect, and of any large one the other way, in their order."""
    largest = path.abs().idxmax()
    other = (-path * path[largest]).idxmax()
    is_swing = -path[other] / path[largest] >= _WORTH_TELLING and round(path[other], 2) != 0
    return [year for year in path.index if year == largest or (is_swing and year == other)]


def _cost(exhibits: Exhibits) -> str:
    """Told if the measures have a cost in euro, and it is the same in every case."""
    names = [f"{exhibits.prefix}ex_ante_{kind}_eur_bn" for kind in ("cost", "spending", "revenue")]
    costs = [exhibits.figures(case, names[0]) for case in exhibits.cases]
    if not any(name in exhibits.rows for name in names) or not len(costs[0]):
        return ""
    if len({round(cost.sum()) for cost in costs}) > 1:
        return ""
    net, spent, raised = (exhibits.figures(next(iter(exhibits.cases)), name) for name in names)
    active = pd.concat([net, spent, raised], axis=1).abs().max(axis=1) > 0.05
    if not active.any():
        return ""
    first, last = (_in_sentence(year) for year in active.index[active][[0, -1]])
    when = f"in {first}" if first == last else f"from {first} to {last}"
    text = f"Before the economy reacts, the measures {'cost' if net.sum() > -0.05 else 'save'} "
    amount = f"{_euros(abs(net.sum()))} {when}"
    if min(abs(spent.sum()), abs(raised.sum())) < 0.05:
        return f"{text}{amount}."
    sides = (
        f"{_euros(abs(amounts.sum()))} {'more' if amounts.sum() > 0 else 'less'} {kind}"
        for kind, amounts in (("spending", spent), ("revenue", raised))
    )
    if abs(net.sum()) < 0.05:
        return f"Before the economy reacts, the measures are paid for {when}: {listed(sides)}."
    return f"{text}a net {amount}: {listed(sides)}."


def _on_background(exhibits: Exhibits) -> Iterator[str]:
    """A background is in every figure above, so the measure's own effect is told apart."""
    report, row = exhibits.report, exhibits.told[0]
    splits = {
        case: report.decompositions.get(f"Contributions: {label}")
        for case, label in zip(exhibits.cases, report.comparison, strict=False)
    }
    if not report.study.background or None in splits.values():
        return
    paths = {
        case: exhibits.by_year(split.annual(row.name).iloc[:, 1:].sum(axis=1))
        for case, split in splits.items()
        if split is not None
    }
    effect = _across_cases(paths, exhibits.phrase(row), exhibits.unit(row), at_end=False)
    yield (
        f"These figures include the background: {listed(report.study.background)}. For the rest "
        f"of the scenario, on top of it, {effect[0].lower()}{effect[1:]}"
    )


def _verbs(exhibits: Exhibits, row: Row) -> tuple[str, ...]:
    if row.name == f"{row.prefix}balance_ratio":
        return "improves", "worsens"
    is_variable = row.name not in exhibits.catalogue.declared and not row.name.endswith("_growth")
    moves = exhibits.words.wording(row.variables[0]).moves if is_variable else ()
    if all(move in _VERBS for move in moves or ["none"]):
        return tuple(_VERBS[move] for move in moves)
    return "raises", "lowers"


def _direction(exhibits: Exhibits, row: Row) -> str:
    rise, _ = exhibits.words.wording(row.variables[0]).moves
    return f" (up is {rise})" * (rise != "higher" and len(exhibits.cases) > 1)


def _at(path: pd.Series, year: str, unit: str) -> str:
    number = figure(path[year], decimals_of(unit), signed=True)
    short = "points" if "points" in unit else unit
    return f"{with_unit(number, short)} in {_in_sentence(year)}"


def _euros(amount: float) -> str:
    return with_unit(figure(amount, 0 if amount >= 10 else 1), EURO)


def _in_sentence(year: str) -> str:
    return year.replace("Year", "year")
