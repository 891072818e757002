"""Seeded random tables: any spelling reads back exactly, and any damage is refused by type."""

import csv
import io
import random

import numpy as np
import pandas as pd
import pytest

from base_model.errors import FileError
from base_model.series import tidy_series

FORMATS = {
    "Y": ["%Y", "%Y-12-31", "01.01.%Y"],
    "Q": ["%YQ%q", "Q%q %Y", "%Y-%m-%d", "%d %b %Y"],
    "M": ["%Y-%m", "%YM%m", "%B %Y", "%m/%d/%Y"],
    "D": ["%Y-%m-%d", "%d.%m.%Y", "%b %d, %Y"],
}
SPLINTERS = [*',;\t"\n.-:( ', "", "2020", "Q1", "date", "value", "quarter", "year", "1e999", "é²"]


def random_frame(generator):
    start = pd.Period(f"{generator.randint(1950, 2040)}-{generator.randint(1, 12):02}-15", "D")
    frequency = generator.choice(list(FORMATS))
    index = pd.period_range(start.asfreq(frequency), periods=generator.randint(2, 9), name="period")
    names = generator.sample(
        ["gdp", "Größe", "rate, 3 months", "x;y", "a b"], generator.randint(1, 4)
    )
    values = [[generator.randint(-500_000, 500_000) / 100 for _ in names] for _ in index]
    frame = pd.DataFrame(values, index=index, columns=names)
    frame.iloc[generator.randrange(len(index)), generator.randrange(len(names))] = np.nan
    return frame


def written(frame, generator):
    marks = str.maketrans(",.", generator.choice([",.", ".,", " ,", "'."]))
    style, gap = generator.choice([",.2f", ".2f"]), generator.choice(["", "NA", ":"])
    cells = frame.map(lambda x: gap if np.isnan(x) else format(x, style).translate(marks))
    cells.index = frame.index.strftime(generator.choice(FORMATS[frame.index.freqstr[0]]))
    cells = cells.iloc[:: generator.choice([1, -1])]
    corner = generator.choice(["", "date", "Period"])
    rows = generator.choice(
        [
            [[corner, *cells], *cells.itertuples()],
            [[corner, *cells.index], *cells.T.itertuples()],
            [["series", "date", "value"]]
            + [[name, *pair] for name in cells for pair in cells[name].items()],
        ]
    )
    rows = [["A title"], []] * generator.randint(0, 1) + rows + [["Source: none"]]
    text = io.StringIO()
    quoting = generator.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    csv.writer(text, delimiter=generator.choice(",;\t|"), quoting=quoting).writerows(rows)
    return text.getvalue()


def test_any_spelling_reads_back(read):
    generator = random.Random(1)
    for _ in range(400):
        frame = random_frame(generator)
        text = written(frame, generator)
        encoding = generator.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
        pd.testing.assert_frame_equal(read(text.encode(encoding)), frame, obj=repr(text))


def test_tidy_output_reads_back(read):
    generator = random.Random(2)
    for _ in range(50):
        frame = random_frame(generator).dropna(how="all")
        pd.testing.assert_frame_equal(read(tidy_series(frame).to_csv(index=False)), frame)


def assert_sound_or_refused(read, content, **options):
    try:
        frame = read(content, **options)
    except FileError as error:
        assert "input.csv" in str(error)
    else:
        assert frame.index.is_monotonic_increasing and frame.index.is_unique
        assert frame.columns.is_unique and frame.size
        assert (frame.dtypes == "float64").all() and not np.isinf(frame.to_numpy()).any()


@pytest.mark.filterwarnings("ignore::base_model.errors.BaseModelWarning")
def test_damaged_text(read):
    generator = random.Random(3)
    for _ in range(150):
        text = written(random_frame(generator), generator)
        for _ in range(15):
            start = generator.randrange(len(text) + 1)
            text = (
                text[:start] + generator.choice(SPLINTERS) + text[start + generator.randint(0, 6) :]
            )
            assert_sound_or_refused(read, text, frequency=generator.choice([None, None, *"AQMD"]))


@pytest.mark.filterwarnings("ignore::base_model.errors.BaseModelWarning")
def test_random_cells(read):
    generator = random.Random(4)
    words = "date year quarter month day value key total x 1 2 2020 2021 2020Q1 Q2 1/2/2020 1.5 NA"
    cells = [*words.split(), "", ""]
    for _ in range(3000):
        rows = [generator.choices(cells, k=generator.randint(1, 4)) for _ in range(4)]
        assert_sound_or_refused(read, "\n".join(map(",".join, rows[: generator.randint(1, 4)])))


def test_damaged_workbooks(read, workbook):
    generator = random.Random(5)
    whole = workbook(data=[["quarter", "x"], [1, 2]]).read_bytes()
    for _ in range(150):
        content = bytearray(whole)
        content[generator.randrange(4, len(content))] = generator.randrange(256)
        assert_sound_or_refused(read, bytes(content))
