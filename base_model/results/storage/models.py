"""A model's specification as data, with any baseline table as CSV."""

from __future__ import annotations

import csv
import io
from dataclasses import astuple

import pandas as pd

from base_model.assembly.assemble import assemble
from base_model.assembly.parameters import ParameterValue
from base_model.checks import as_dates, as_quarters
from base_model.results.storage.blocks import Data, block_data, block_from, check_names
from base_model.results.storage.shapes import MODEL, check_shape
from base_model.specification.calibrated import Calibrated
from base_model.specification.given_table import GivenTable
from base_model.specification.specification import Specification


def changed_parameters(specification: Specification) -> dict[str, ParameterValue]:
    """Those that differ from what the model was first given."""
    figures, original = specification.calibrated.figures, specification.calibrated.original
    return {n: f for n, f in figures.items() if n in original and f.value != original[n].value}


def model_data(specification: Specification) -> Data:
    structure, calibrated = specification.structure, specification.calibrated
    table, period = specification.table, specification.first_period
    return {
        "name": specification.name,
        "settings": {name: dict(setting) for name, setting in specification.settings.items()},
        "named_setting": specification.named_setting,
        "headline": specification.headline,
        "start": period and str(period),
        "table": table and {"start": table.start and str(table.start), "fill": table.fill},
        "scales": dict(specification.scales),
        "parameters": {name: astuple(figure) for name, figure in calibrated.figures.items()},
        "original": {n: astuple(calibrated.original[n]) for n in changed_parameters(specification)},
        "search_from": {name: figure.value for name, figure in calibrated.stand_ins.items()},
        "blocks": [block_data(block, structure) for block in structure.blocks],
    }


def specification_from(data: Data, table: bytes | None) -> Specification:
    check_shape(data, MODEL, "the model")
    if data["named_setting"] not in (None, *data["settings"]):
        raise ValueError(f"there is no setting {data['named_setting']!r}")
    structure = assemble([block_from(block) for block in data["blocks"]])
    check_names(data["blocks"], structure)
    figures, original = (
        {name: ParameterValue(*figure) for name, figure in data[key].items()}
        for key in ("parameters", "original")
    )
    # The search for a growth path may start from that of the original values.
    first = Calibrated.of(structure, figures | original, search_from=data.get("search_from"))
    given = None
    if table is not None:
        frame, start = read_table(table), data["table"]["start"]
        start = start if isinstance(frame.index, pd.PeriodIndex) else None
        given = GivenTable(frame, start, tuple(data["table"]["fill"]))
    return Specification(
        name=data["name"],
        calibrated=Calibrated.of(structure, {name: figures[name] for name in original}, first),
        settings=data["settings"],
        named_setting=data["named_setting"],
        headline=tuple(data["headline"]),
        table=given,
        first_period=data["start"] and pd.Period(data["start"], "Q"),
        scales=data["scales"],
    )


def table_text(table: pd.DataFrame) -> str:
    """Quarters by variable, to the last digit."""
    numbers = pd.DataFrame(table).apply(pd.to_numeric, errors="coerce").astype(float)
    dated = numbers.set_axis(as_quarters(table.index))
    return str(dated.to_csv(index_label="quarter", lineterminator="\n"))


def read_table(content: bytes) -> pd.DataFrame:
    # Python's own reading of a number is exact in every version of pandas.
    header, *rows = csv.reader(io.StringIO(content.decode()))
    numbers = [[float(cell or "nan") for cell in row[1:]] for row in rows]
    labels = pd.Index([row[0] for row in rows])
    is_dated = "Q" in labels[0]
    return pd.DataFrame(numbers, as_dates(labels) if is_dated else labels.astype(int), header[1:])
