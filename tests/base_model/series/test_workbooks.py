import datetime
import zipfile

import openpyxl
import pytest

from base_model.errors import FileError, UnknownNameError
from base_model.series import read_series
from base_model.series import workbook as workbook_module

ROWS = [["date", "x"], [datetime.date(2020, 1, 1), 1.234], [datetime.datetime(2020, 4, 1), "2,5"]]


def rewrite_sheet(path, old, new):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    assert old in parts["xl/worksheets/sheet1.xml"]
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content.replace(old, new))


def test_the_one_sheet_with_series_is_found(workbook):
    frame = read_series(workbook(notes=[["Made up"], ["2024-01-31", "revised"]], data=ROWS))
    assert frame["x"].rename(str).to_dict() == {"2020Q1": 1.234, "2020Q2": 2.5}


def test_one_of_several_sheets_must_be_chosen(workbook):
    path = workbook(low=ROWS, high=[["quarter", "y"], [1, 9]])
    with pytest.raises(FileError, match=r"(?s)'low', 'high'.*sheet="):
        read_series(path)
    assert read_series(path, sheet="High").loc[1, "y"] == 9
    assert read_series(path, sheet=0).columns.tolist() == ["x"]
    with pytest.raises(UnknownNameError, match="Did you mean 'high'"):
        read_series(path, sheet="hihg")


def test_percent_cells_read_as_shown(workbook):
    path = workbook(data=[["quarter", "x"], [1, 0.035]])
    book = openpyxl.load_workbook(path)
    book["data"]["B2"].number_format = "0.0%"
    book.save(path)
    assert read_series(path).loc[1, "x"] == 3.5


def test_a_formula_gives_only_its_saved_result(workbook):
    path = workbook(data=[["quarter", "x"], [], [1, "=2*3"]])
    with pytest.raises(FileError, match=r"(?s)sheet 'data', row 3.*not calculated"):
        read_series(path)
    rewrite_sheet(path, b"</f>", b"</f><v>7</v>")
    assert read_series(path).loc[1, "x"] == 7


def test_a_wrongly_stated_extent_loses_nothing(workbook):
    path = workbook(data=ROWS)
    rewrite_sheet(path, b'ref="A1:B3"', b'ref="A1:A1"')
    assert read_series(path).shape == (2, 1)


def test_other_binary_files_are_refused(read, workbook, tmp_path):
    with pytest.raises(FileError, match=r"old \(xls\)"):
        read(b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1")
    with pytest.raises(FileError, match="not a readable xlsx"):
        read(workbook(data=ROWS).read_bytes()[:-100])
    with zipfile.ZipFile(tmp_path / "download.zip", "w") as archive:
        archive.writestr("data.csv", "date,x\n2020,1")
    with pytest.raises(FileError, match="zip archive"):
        read_series(tmp_path / "download.zip")


def test_the_unpacked_size_is_limited(workbook, monkeypatch):
    monkeypatch.setattr(workbook_module, "MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(FileError, match="unpacks to more than"):
        read_series(workbook(data=ROWS))
