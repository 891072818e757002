import openpyxl
import pytest

from base_model.series import read_series, tidy_series


@pytest.fixture
def read(tmp_path):
    """Read a file with the given text."""

    def read_text(text, **options):
        path = tmp_path / "input.csv"
        path.write_bytes(text.encode() if isinstance(text, str) else text)
        return read_series(path, **options)

    return read_text


@pytest.fixture
def observed(read):
    """Read a file with the given text into {series: {period: value}}."""

    def observations(text, **options):
        found = {}
        for series, period, value in tidy_series(read(text, **options)).to_numpy():
            found.setdefault(series, {})[period] = value
        return found

    return observations


@pytest.fixture
def workbook(tmp_path):
    """Save a workbook with one sheet of rows per keyword."""

    def save(**sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        book.save(tmp_path / "input.xlsx")
        return tmp_path / "input.xlsx"

    return save
