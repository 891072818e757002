import pytest

from base_model.errors import FileError


def column(*cells):
    return "date;x\n" + "".join(f"{2000 + i};{cell}\n" for i, cell in enumerate(cells))


@pytest.mark.parametrize(
    "cell",
    [
        "-1234.5",
        "-1234,5",
        "-1,234.5",
        "-1.234,5",
        "-1 234,5",
        "-1\u202f234,5",
        "-1'234.5",
        "−1234.5",
        "(1,234.5)",
        "1234.5-",
        "-1.2345E+3",
        "-1234.5 p",
        "-1234.5 (e)",
        "-1234.5*",
        "-1234,5 %",
        "-€1,234.50",
        "－１２３４.５",
    ],
)
def test_spellings(read, cell):
    assert read(column(cell))["x"].tolist() == [-1234.5]


@pytest.mark.parametrize("mark", ["", "NA", "n/a", "#N/A", "NaN", ".", "..", ":", ": c", "-", "–"])
def test_missing_marks(read, mark):
    assert read(column(1, mark, 3))["x"].isna().tolist() == [False, True, False]


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1.234", "2,5"], [1234, 2.5]),
        (["1.234", "2.5"], [1.234, 2.5]),
        (["1,234", "0,125"], [1.234, 0.125]),
        (["1.234", "1.234.567"], [1234, 1234567]),
    ],
)
def test_other_cells_settle_the_decimal_mark(read, cells, values):
    assert read(column(*cells))["x"].tolist() == values


def test_an_unsettled_decimal_mark_is_asked_for(read):
    with pytest.raises(FileError, match=r"(?s)input.csv, line 3.*'1.234'.*decimal="):
        read(column(5, "1.234"))
    assert read(column("1.234"), decimal=".")["x"].item() == 1.234
    assert read(column("1.234"), decimal=",")["x"].item() == 1234


def test_a_comma_separated_file_has_decimal_points(read):
    assert read("date,x\n2020,1.234")["x"].item() == 1.234
    with pytest.raises(FileError, match="decimal="):
        read('date,x\n2020,"1,234"')


@pytest.mark.parametrize(
    "cell", ["approx 5", "5 bn", "5 bp", "inf", "1e999", "#DIV/0!", "=1+1", "1_0", "1.2.3", "2,5"]
)
def test_a_stray_cell_is_located(read, cell):
    with pytest.raises(FileError, match="line 3, column 2") as refusal:
        read(column(1.5, cell))
    assert cell in str(refusal.value)


def test_sdmx_has_decimal_points_with_any_delimiter(read):
    assert read("TIME_PERIOD;OBS_VALUE\n2020;1.234").squeeze() == 1.234


def test_a_column_of_numbers_with_units_is_not_skipped(read):
    with pytest.raises(FileError, match="'1 bn' is not a number"):
        read("date,x,y\n2020,1,1 bn\n2021,2,2 bn")


def test_further_missing_marks(observed):
    assert observed(column(1, "Secret", -999), missing=["secret", -999]) == {"x": {"2000": 1}}


@pytest.mark.parametrize("option", ["decimal", "day_first", "period_column", "sheet", "encoding"])
def test_senseless_options_are_refused(read, option):
    with pytest.raises(FileError, match=option):
        read(column(1), **{option: [2]})
