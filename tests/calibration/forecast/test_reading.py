import random

import pandas as pd
import pytest
from openpyxl import Workbook

from base_model import BaseModelError
from calibration.forecast.headings import row_for
from calibration.forecast.reading import read_figures
from calibration.forecast.rows import ROWS
from tests.shared_files import ROOT


def read(source, mapping=None, since=None, **options):
    return read_figures(source, ROWS, mapping or {}, since, options)


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "table.csv").write_text(text, encoding="utf-8")
        return tmp_path / "table.csv"

    return save


def test_every_row_is_known_by_its_name():
    assert [row_for(name, ROWS) for name in ROWS] == list(ROWS)


@pytest.mark.parametrize(
    ("heading", "row"),
    [
        ("Real GDP growth (annual percentage changes)", "gdp"),
        ("gdp_growth", "gdp"),
        ("hicp_inflation", "hicp"),
        ("Inflation", "hicp"),
        ("HICP excluding energy and food 2)", "hicp_core"),
        ("Nominal GDP, % change", "nominal_gdp"),
        ("Nominal GDP (€ billion)", "nominal_gdp_eur_bn"),
        ("General government gross debt (% of GDP)", "debt_ratio"),
        ("Debt-to-GDP ratio", "debt_ratio"),
        ("Government primary balance", "primary_balance_ratio"),
        ("Three-month EURIBOR (percentage per annum)", "short_rate"),
        ("Oil price (USD/barrel)", "oil_usd"),
        ("Oil price in euros", "oil_eur"),
        ("USD/EUR exchange rate", "usd_per_eur"),
        ("NGDP_RPCH", "gdp"),
        # Near misses, which mean something else.
        ("Investment (% of GDP)", None),
        ("GDP per capita", None),
        ("Real wages", None),
        ("Real long-term interest rate", None),
        ("Current account balance (% of GDP)", None),
        ("Structural balance", None),
        ("HICP excluding energy", None),
        ("EUR per USD", None),
        ("Exchange rate", None),
        ("Employment rate", None),
        ("Investment rate", None),
        ("Net exports", None),
    ],
)
def test_headings(heading, row):
    assert row_for(heading, ROWS) == row


def test_a_workbook_reads_like_a_clean_file(saved, tmp_path):
    book = Workbook()
    for line in (
        ["Autumn forecast"],
        [],
        ["", 2025, 2026, 2027],
        ["Activity"],
        ["Real GDP", 0.012, 0.011, 0.014],
        ["Public finances"],
        ["Public debt (% of GDP)", 88.0, None, 89.5],
        [],
        ["Source: invented"],
    ):
        book.active.append(line)
    for cell in book.active[5][1:]:
        cell.number_format = "0.0%"
    book.save(tmp_path / "table.xlsx")
    clean = read(saved("year,gdp,debt_ratio\n2025,1.2,88\n2026,1.1,\n2027,1.4,89.5\n"))
    pd.testing.assert_frame_equal(read(tmp_path / "table.xlsx"), clean)
    pd.testing.assert_frame_equal(read(clean.T), clean)


def test_a_mapping_renames_and_leaves_out(saved):
    file = saved("Jahr;BIP;Leistungsbilanz\n2024;0,9;2\n2025;1,2;2,5\n2026;1,1;2,4\n")
    figures = read(file, {"BIP": "gdp", "Leistungsbilanz": "ignore"}, since=2025)
    assert figures.to_dict() == {"gdp": {2025: 1.2, 2026: 1.1}}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("year,gpd\n2025,1\n2026,1", "'gpd': did you mean 'gdp'"),
        ("year,unemploymnet\n2025,6\n2026,6", "did you mean 'unemployment_rate'"),
        ("year,gdp,Real GDP\n2025,1,1\n2026,1,1", "gives gdp twice"),
        ("year,hicp\n2025,128.1\n2026,130.5", r"% change\), but is 128.1 in 2025"),
        ("year,gdp\n2025,0.012\n2026,0.011", "looks like fractions"),
        ("year,debt\n2025,0.88\n2026,0.89", "outside 5 to 250"),
        ("year,deficit\n2025,-3.1\n2026,-3", "call it balance_ratio"),
        ("year,USD/EUR\n2025,0.88\n2026,0.86", "may be euro per dollar"),
        ("year,nominal_gdp_eur_bn\n2024,15231000\n2025,15700000", "outside 100 to 60000"),
        ("Variable,Unit,2025,2026\nPublic investment,% of GDP,3.5,3.6", "marked '% of GDP'"),
        ("year,GDP,Investment\n,% change,% of GDP\n2025,1,21\n2026,1,22", "'Investment' is marked"),
        (",2025,2026\nGDP,1,1\nContributions\nConsumption,0.7,0.6", "marked 'Contributions'"),
        ("Variable,Unit,2025,2026\nUnemployment,millions,10.9,11", "marked 'millions'"),
        ("year,BIP in Mrd. €\n2025,15800\n2026,16300", "did you mean 'nominal_gdp_eur_bn'"),
        ("quarter,gdp\n2025Q1,0.3\n2025Q2,0.2", "not by year"),
    ],
)
def test_what_would_be_misread_is_refused(saved, text, message):
    with pytest.raises(BaseModelError, match=message):
        read(saved(text))


def test_a_caption_gives_way_to_a_row_s_own_unit_and_to_a_mapping(saved):
    file = saved(
        "Autumn forecast, % of GDP unless noted\n,2025e,2026f\nExports,1.5,2\n% of GDP\n"
        "Debt,88,89\nHICP,2.1,2\nInvestment (% change),1.8,1.9\nImports,2.5,3\n"
    )
    assert read(file, {"Imports": "imports"}).loc[2025].tolist() == [1.5, 88, 2.1, 1.8, 2.5]


def test_a_table_as_german_excel_saves_it(saved):
    file = saved("")
    text = (
        "Prognose für den Euroraum;;\r\n;2025;2026\r\nGDP;1,2;1,1\r\nBalance;–3,1 %;–3,3 %\r\n"
        "Nominal GDP (€ bn);15.800;\r\n;;\r\n"
    )
    file.write_bytes(text.encode("cp1252"))
    assert read(file).loc[2025].tolist() == [1.2, -3.1, 15800]


@pytest.mark.parametrize(
    "arguments", [{"mapping": ["gdp"]}, {"mapping": {"gdp": ["hicp"]}}, {"since": 2025.5}]
)
def test_arguments_of_the_wrong_kind(saved, arguments):
    with pytest.raises(BaseModelError, match="must"):
        read(saved("year,gdp\n2025,1\n2026,1"), **arguments)


@pytest.mark.filterwarnings("ignore::base_model.BaseModelWarning")
def test_a_damaged_table_gives_only_typed_errors(tmp_path):
    content, dice = (ROOT / "examples/invented_forecast.csv").read_bytes(), random.Random(0)
    pieces = [b"", b",", b";", b"\n", b'"', b"1e999", b"2025", b"-", b"Q1", b"%", b"\xff"]
    refused = 0
    for _ in range(150):
        at = dice.randrange(len(content))
        damaged = content[:at] + dice.choice(pieces) + content[at + dice.randrange(5) :]
        (tmp_path / "table.csv").write_bytes(damaged)
        try:
            read(tmp_path / "table.csv")
        except BaseModelError:
            refused += 1
    assert 15 < refused < 150
