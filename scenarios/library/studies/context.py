"""What a reader needs in order to weigh a report: the model, the baseline and the cautions."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from base_model import Model, Result
from base_model.assembly.vocabulary import capitalised, spaced
from base_model.jobs.notices import by_case, merged
from base_model.results.panels import binding_bounds
from scenarios.library.members import basis
from scenarios.library.studies.exhibits import Exhibit, Exhibits, Line, Section
from scenarios.library.studies.phrases import listed, period

_MOST_NAMED = 6
_ON_PATH = "The baseline is the model's steady growth path, not a forecast."


def subtitle(exhibits: Exhibits) -> str:
    span, count, model = exhibits.span, len(exhibits.cases), exhibits.first.model
    quarters = len(span.values)
    dates = f"{span.label(1)} to {span.label(quarters)}"
    parts = [
        model.name,
        dates if exhibits.is_dated else f"{quarters} quarter{'s' * (quarters > 1)}",
    ]
    return " · ".join([*parts, f"{count} cases" if count > 1 else f"{model.setting} expectations"])


def baseline(exhibits: Exhibits) -> list[str]:
    """The first says what it is."""
    if notes := exhibits.report.baseline_notes:
        return list(notes)
    if exhibits.first.model.specification.table is None:
        return [_ON_PATH]
    return ["The baseline is the table of data that the model was given."]


def cases(exhibits: Exhibits) -> list[str]:
    """The baseline, and who looks ahead under each setting."""
    models = {result.model.setting: result.model for result in exhibits.cases.values()}
    sentences = [
        f"Under the setting {setting}, {_expectations(model)}."
        for setting, model in models.items()
        if model.modalities
    ]
    first = baseline(exhibits)[0].removeprefix(f"Quarter 1 is {exhibits.span.label(1)}. ")
    names = exhibits.report.study.calibration
    calibrated = [f"The calibration is {_name(name)}." for name in names if len(names) == 1]
    return [first, *calibrated, *sentences]


def _expectations(model: Model) -> str:
    """Members' copies of a block go by one name, as long as they agree."""
    modalities = {name: str(modality) for name, modality in model.modalities.items()}
    common = {(type(model.blocks[name]).name, kind) for name, kind in modalities.items()}
    if len(dict(common)) == len(common):
        modalities = {type(model.blocks[name]).name: kind for name, kind in modalities.items()}

    def blocks(kind: str) -> list[str]:
        return [spaced(name) for name, own in modalities.items() if own == kind]

    kinds = dict.fromkeys(modalities.values())
    words = {"var": "formed from the past", "mce": "model-consistent"}
    *fewer, most = sorted(kinds, key=lambda kind: (len(blocks(kind)), kind == "var"))
    parts = [f"{words.get(kind, kind)} in {_some(blocks(kind), 'blocks')}" for kind in fewer]
    rest = words.get(most, most) + (" elsewhere" if parts else " throughout")
    return f"expectations are {', '.join(parts)}{', and ' * bool(parts)}{rest}"


def _some(names: list[str], kind: str) -> str:
    return listed(names) if len(names) <= _MOST_NAMED else f"{len(names)} {kind}"


def cautions(exhibits: Exhibits) -> list[str]:
    found = [basis(exhibits.first.model)]
    spells: dict[str, list[str]] = {}
    for case, result in exhibits.cases.items():
        for sentence in _limits(exhibits, result):
            spells.setdefault(sentence, []).append(case)
    for sentence, own in list(spells.items())[:_MOST_NAMED]:
        found.append(
            sentence + f" ({_some(own, 'cases')})" * (len(own) < len(exhibits.cases)) + "."
        )
    found += ["Bounds bind in other quarters in further cases."] * (len(spells) > _MOST_NAMED)
    found += merged(by_case({case: result.warnings for case, result in exhibits.cases.items()}))
    return list(filter(None, found))


def _limits(exhibits: Exhibits, result: Result[Any]) -> Iterator[str]:
    sides = {name: side for name, side, _ in binding_bounds(result.outcome)}
    for name, flags in result.binding.items():
        edges = np.flatnonzero(np.diff(flags.to_numpy(), prepend=False, append=False)).tolist()
        spells = [
            period(exhibits.span, a + 1, b) for a, b in zip(edges[::2], edges[1::2], strict=True)
        ]
        if spells:
            subject = capitalised(exhibits.words.phrase(name))
            yield f"{subject} is at {sides.get(name, 'a limit')} {listed(spells)}"


def settings(exhibits: Exhibits) -> list[str]:
    study = exhibits.report.study
    named = {"Calibration": study.calibration, "Alternative blocks": study.blocks}
    found = [f"{kind}: {listed(map(_name, names))}." for kind, names in named.items() if names]
    for case, result in exhibits.cases.items():
        blocks = [f"{b} ({m})" for b, m in result.model.modalities.items() if m != "var"]
        found.append(
            f"Case {case}: {result.convergence}. "
            f"Blocks without VAR expectations: {', '.join(blocks) or 'none'}."
        )
    return found


def _name(name: str) -> str:
    """Of a file, without the folders of the machine that it is on."""
    return name.replace("\\", "/").rpartition("/")[2]


def losses(exhibits: Exhibits) -> Exhibit | None:
    if (table := exhibits.report.losses()) is None:
        return None
    terms = table.iloc[: len(exhibits.cases)].set_axis(list(exhibits.cases))
    lines = [
        Line(capitalised(_term(exhibits, term)), terms[term], "", 3, is_total=term == "total")
        for term in terms
    ]
    return Exhibit("Loss", "Discounted sums of weighted squares.", [Section("", "", lines)])


def _term(exhibits: Exhibits, term: str) -> str:
    *first, name = term.split(" ")
    if name not in exhibits.span.structure.positions:
        return term
    return " ".join([*first, exhibits.words.phrase(name)]) if first else exhibits.words.title(name)
