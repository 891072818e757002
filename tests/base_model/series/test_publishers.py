"""Invented figures in the layouts of statistical offices, central banks and their software."""

import re

import openpyxl
import pytest
from openpyxl.styles import Font

from base_model.errors import BaseModelWarning, FileError
from base_model.series import read_series

PERIODS = {"A": ("2020", "2021"), "Q": ("2020Q4", "2021Q1"), "M": ("2020-12", "2021-01")}
# Each sample has a frequency and the names of its series: one is 1.5, 2.5 and the next 3.5, 4.5.
METADATA = {
    "bundesbank": (
        "M BBX1.M.DE.A BBX1.M.DE.B",
        '"";BBX1.M.DE.A;BBX1.M.DE.A_FLAGS;BBX1.M.DE.B;BBX1.M.DE.B_FLAGS\n"";Zins;;Kurs;\n'
        "Dezimalstellen;1;;2;\nEinheit;% p.a.;;2020=100;\nStand vom;02.05.2024 09:10:11 Uhr;;"
        '03.05.2024 09:10:11 Uhr;\n2020-12;1,5;;3,5;\n2021-01;2,5;Vorläufiger Wert;4,5;\n"";Text;',
    ),
    "bundesbank without flags": (
        "A BBK01.SU0202",
        ",BBK01.SU0202\n,A rate\nDecimals,2\nunit,%\nlast update,2024-05-02 09:10:11\n"
        "2020,1.5\n2021,2.5",
    ),
    "insee": (
        "Q Production",
        "Libellé;Production;Codes\nidBank;010000001;\nDernière mise à jour;15/01/2024 08:45;\n"
        "Période;;\n2021-T1;2.5;P\n2020-T4;1.5;A",
    ),
    "insee without codes": (
        "Q 010000001",
        "Libellé;Production\nidBank;010000001\nDernière mise à jour;15/01/2024 08:45\n"
        "Période;\n2021-T1;2.5\n2020-T4;1.5",
    ),
    "insee across": (
        "A a b",
        "Libellé;idBank;Dernière mise à jour;Période;2020;2021\na;01;15/01/2024 08:45;;1.5;2.5\n"
        "Codes;;;;A;P\nb;02;16/01/2024 08:45;;3.5;4.5\nCodes;;;;A;A",
    ),
    "banque de france": (
        "M X.M.A X.M.B",
        "Titre :;Taux;Cours\nCode série :;X.M.A;X.M.B\nUnité :;Pourcentage;Euro\n"
        "Magnitude :;Unités (0);Unités (0)\nMéthode d'observation :;Fin (E);Moyenne (A)\n"
        "Source :;BdF;BCE\n31/01/2021;2,5;4,5\n31/12/2020;1,5;3,5",
    ),
    "iris": (
        "Q a b",
        "Variables ->,a,b\nClass[Size] ->,tseries[2-by-1],tseries[2-by-1]\nComments ->,One,Two\n"
        "2020Q4,1.5,3.5\n2021Q1,2.5,4.5",
    ),
    "haver": (
        "Q A@EU B@EU",
        "20204 20211,.excel_last,A@EU,B@EU\n.DESC,,One,Two\n.T1,,Q1-1995,Q1-1999\n.MAG,,6,0\n"
        ".DTLM,,Jan-30-2024 10:00,Jan-31-2024 10:00\n20204,2020-12-31,1.5,3.5\n"
        "20211,2021-03-31,2.5,4.5",
    ),
    "datastream": (
        "Q EKA EKB",
        "Start,01/10/2020\nEnd,31/03/2021\nFrequency,Q\nName,One,Two\nCode,EKA,EKB\nCURRENCY,E,E\n"
        "Q4 2020,1.5,3.5\nQ1 2021,2.5,4.5",
    ),
    "eviews": ("Q A B", "_date_,A,B\n2020-10-01,1.5,3.5\n2021-01-01,2.5,4.5"),
    "bank of england": (
        "M IUMA",
        "SERIES,DESCRIPTION\nIUMA,A rate\n\nDATE,IUMA\n31 Dec 2020,1.5\n31 Jan 2021,2.5",
    ),
    "unknown language": (
        "A BKT Hinnat",
        "Sarja;BKT;Hinnat\nYksikkö;euroa;indeksi\nDesimaalit;1;2\nPäivitetty;2.5.2024;3.5.2024\n"
        "Lähde;Virasto;Pankki\n2020;1,5;3,5\n2021;2,5;4,5",
    ),
    "a frequency among the facts": (
        "Q A1X A2X",
        ",One,Two\nUnit,$ Millions,$ Millions\nFrequency,Quarter,Quarter\nCollection Month,3,3\n"
        "Series Start,Sep-1959,Sep-1959\nNo. Obs,258,258\nSeries ID,A1X,A2X\n2020-12-01,1.5,3.5\n"
        "2021-03-01,2.5,4.5",
    ),
    "a unit in an unknown language": ("A PKB", "Nazwa;PKB\nJednostka;mln zł\n2020;1,5\n2021;2,5"),
    "stamp under a period's heading": (
        "A a",
        "Series,a\nDate,2024-05-02 09:10\n2020,1.5\n2021,2.5",
    ),
    "stamp on a line of its own": ("A a", "2024-05-02 09:10\n,a\n2020,1.5\n2021,2.5"),
    "facts below the header": ("A a", "date,a\nBasisjahr,2015\n2020,1.5\n2021,2.5"),
}
FLAGS = {
    "istat": (
        "Q IT FR",
        "ITTER107,Territorio,TIME,Seleziona periodo,Value,Flag Codes,Flags\n"
        "IT,Italia,2020-Q4,T4-2020,1.5,,\nIT,Italia,2021-Q1,T1-2021,2.5,p,dato provvisorio\n"
        "FR,Francia,2020-Q4,T4-2020,3.5,,\nFR,Francia,2021-Q1,T1-2021,4.5,,",
    ),
    "oecd, one series": (
        "A Value",
        "LOCATION,TIME,Unit Code,Unit,PowerCode Code,Reference Period Code,Value,Flag Codes\n"
        "AAA,2020,PC,Percent,0,,1.5,\nAAA,2021,PC,Percent,0,,2.5,E",
    ),
    "norges bank": (
        "M A B",
        "FREQ;TENOR;Løpetid;TIME_PERIOD;OBS_VALUE;CALC_METHOD;Beregning\nM;A;a;2020-12;1,5;N;Vanlig\n"
        "M;A;a;2021-01;2,5;X;Annen\nM;B;b;2020-12;3,5;N;Vanlig\nM;B;b;2021-01;4,5;N;Vanlig",
    ),
    "bis": (
        "Q AA BB",
        "FREQ:Frequency,REF_AREA:Reference area,TIME_PERIOD:Time period or range,"
        "OBS_VALUE:Observation Value,UNIT_MULT:Unit Multiplier,OBS_STATUS:Observation Status\n"
        "Q,AA,2020-Q4,1.5,0,A\nQ,AA,2021-Q1,2.5,0,B\nQ,BB,2020-Q4,3.5,0,A\nQ,BB,2021-Q1,4.5,0,A",
    ),
    "cbs": (
        "M A.CPI_1 B.CPI_1",
        "ID;Groep;Perioden;CPI_1\n7;A;2020MM12;1.5\n8;A;2021MM01;2.5\n20;B;2020MM12;3.5\n"
        "21;B;2021MM01;4.5",
    ),
    "ine": (
        "Q a.Total b.Total",
        "Grupo;Periodo;Total;Calidad\na;2021T1;2,5;Avance\na;2020T4;1,5;Definitivo\n"
        "b;2021T1;4,5;Avance\nb;2020T4;3,5;Definitivo",
    ),
    "imf": (
        "A a b",
        "Country Name,Attribute,2020,2021\na,Value,1.5,2.5\na,Status,E,E\nb,Value,3.5,4.5",
    ),
    "numbered flags and units": (
        "A a b",
        "REF_DATE,Item,UOM_ID,VALUE,DECIMALS,quality\n2020,a,81,1.5,1,0\n2021,a,81,2.5,1,2\n"
        "2020,b,17,3.5,1,0\n2021,b,17,4.5,1,0",
    ),
    "notes under any heading": (
        "A value",
        "date,value,huomautus\n2020,1.5,\n2021,2.5,new method",
    ),
}
SPLIT = {
    "genesis": (
        "M a b",
        "Tabelle: 00000-0001\nIndex (2020=100)\nStand 2024\n;;a;b\n;;2020=100;in (%)\n"
        "2020;Dezember;1,5;+3,5\n2021;Januar;2,5;+4,5\n;Februar;...;...\n____\nStand: 01.02.2023",
    ),
    "genesis quarters": ("Q a", ";;a;\n;;Mrd. EUR;\n2020;4. Quartal;1,5;e\n2021;1. Quartal;2,5;p"),
    "genesis across": (
        "Q a b",
        ";;2020;2021\n;;4. Quartal;1. Quartal\na;Mrd. EUR;1,5;2,5\nb;%;3,5;4,5",
    ),
    "genesis flat": (
        "M P1 P2",
        "statistics_code;time_code;time;1_variable_attribute_code;1_variable_attribute_label;value;"
        "value_unit;value_variable_code;value_q\n61111;JAHR;2020;MONAT12;Dezember;1,5;%;P1;e\n"
        "61111;JAHR;2021;MONAT01;Januar;2,5;%;P1;p\n61111;JAHR;2020;MONAT12;Dezember;3,5;EUR;P2;e\n"
        "61111;JAHR;2021;MONAT01;Januar;4,5;EUR;P2;e",
    ),
    "year and period": ("M X1", "Series ID,Year,Period,Value\nX1,2020,M12,1.5\nX1,2021,M01,2.5"),
    "unknown headings": ("Q a", "Rok;Okres;a\n2020;Q3;\n2020;Q4;1,5\n2021;Q1;2,5"),
    "counted parts": ("Q a", ",,a\n2020,3,\n,4,1.5\n2021,1,2.5"),
    "roman": ("Q a", "Año;Periodo;a\n2020;III;\n;IV;1,5\n2021;I;2,5"),
    "year beside the first only": ("Q a", "date,a\n2020 Q3,\nQ4,1.5\n2021 Q1,2.5"),
    "year on its own row": ("M a", ",a\n2020\nDec.,1.5\n2021\nJan.,2.5"),
    "quarters across": ("Q value", "Year,Q1,Q2,Q3,Q4\n2020,,,,1.5\n2021,2.5,,,"),
    "months down": ("M value", "Month,2020,2021\nJan,..,2.5\nFeb,..,..\nDec,1.5,.."),
}
COUNTRIES = {
    "world bank": (
        "A X.Y.AAA X.Y.BBB",
        "Country Name,Country Code,Series Name,Series Code,2020 [YR2020],2021 [YR2021]\n"
        "Aland,AAA,x,X.Y,1.5,2.5\nBland,BBB,x,X.Y,3.5,4.5\n,,,,,\nLast Updated: 01/02/2024,,,,,",
    ),
    "world bank, long": (
        "A X.Y.AAA X.Y.BBB",
        "Series Code,Country Code,Time,Time Code,Value\nX.Y,AAA,2020,YR2020,1.5\n"
        "X.Y,AAA,2021,YR2021,2.5\nX.Y,BBB,2020,YR2020,3.5\nX.Y,BBB,2021,YR2021,4.5",
    ),
    "numbered": ("A 7.y 9.y", "ifs,year,y\n7,2020,1.5\n7,2021,2.5\n9,2020,3.5\n9,2021,4.5"),
    "named once": ("A DE.y FR.y", "geo,year,y\nDE,2020,1.5\n,2021,2.5\nFR,2020,3.5\n,2021,4.5"),
    "in columns": ("A y.DE y.FR", "Code,y,y\nCountry,DE,FR\n2020,1.5,3.5\n2021,2.5,4.5"),
    "in tables side by side": (
        "A DE.y FR.y",
        "DE,,,FR\nDate,y,,Date,y\n2020,1.5,,2021,4.5\n2021,2.5,,2020,3.5",
    ),
}
SAMPLES = METADATA | FLAGS | SPLIT | COUNTRIES


@pytest.mark.parametrize("sample", SAMPLES)
def test_layouts(observed, sample):
    description, text = SAMPLES[sample]
    frequency, *names = description.split()
    first, second = PERIODS[frequency]
    expected = {name: {first: 1.5 + 2 * i, second: 2.5 + 2 * i} for i, name in enumerate(names)}
    assert observed(text) == expected


def hinted_options(read, text):
    with pytest.raises(FileError) as caught:
        read(text)
    return re.findall(r"(\w+)=\[?'([^']*)'", str(caught.value))


@pytest.mark.parametrize(
    "text",
    [
        "__yearly__,a,,__quarterly__,b\n2020,1,,2020-Q1,3\n2021,2,,2020-Q2,4\n,,,2020-Q3,5",
        "__quarterly__,b,,__yearly__,a\n2020-Q1,3,,2020,1\n2020-Q2,4,,2021,2\n2020-Q3,5",
        "Year,a,Quarter,b\n2020,1,2020Q1,3\n2021,2,2020Q2,4\n,,2020Q3,5",
        "Date,a,Date,b\n2020-01-01,1,2020-01-01,3\n2021-01-01,2,2020-04-01,4\n,,2020-07-01,5",
        "Name,One,Name,Two\nCode,a,Code,b\n2020,1,Q1 2020,3\n2021,2,Q2 2020,4\n,,Q3 2020,5",
        "Year,a,,Quarter,b\n,% of GDP,,,%\n2020,1,,2020Q1,3\n2021,2,,2020Q2,4\n2022,,,2020Q3,5",
        ",a,,,b\n2020,1,,2020Q1,3\n2021,2,,2020Q2,4\n2022,,,2020Q3,5",
        "_yearly_,a,,_quarterly_,b\nx,One,,x,Two\n2020,1,,2020Q1,3\n2021,2,,2020Q2,4\n,,,2020Q3,5",
        "name,2020,2021,2020Q1,2020Q2,2020Q3\na,1,2,,,\nb,,,3,4,5",
        ",2020,,,,2021\n,Q1,Q2,Q3,Year,Year\na,,,,1,2\nb,3,4,5,,",
        "Jahr;Zeitraum;a;b\n2020;Q1;;3\n;Q2;;4\n;Q3;;5\n;Jahr;1;\n2021;Jahr;2;",
    ],
)
def test_each_hinted_frequency_gives_its_own_series(read, observed, text):
    found = {value: observed(text, **{name: value}) for name, value in hinted_options(read, text)}
    assert found == {
        "annual": {"a": {"2020": 1, "2021": 2}},
        "quarterly": {"b": {"2020Q1": 3, "2020Q2": 4, "2020Q3": 5}},
    }


def test_an_annual_series_among_quarterly_dates_draws_a_hint_that_works(observed):
    text = "date,a,b\n2020-01-01,1,4\n2020-04-01,,5\n2021-01-01,2,6\n2022-01-01,3,7"
    with pytest.warns(BaseModelWarning, match="'a' seems annual. Pass frequency='annual'"):
        observed(text)
    assert observed(text, frequency="annual") == {"a": {"2020": 1, "2021": 2, "2022": 3}}


def test_rows_of_units_or_totals_leave_the_names_as_they_are(read):
    text = "Series Code,Country,2020,2021\n,,-,-\nX,AA,1,2\nX,BB,3,4\n,Total,4,6"
    assert read(text).columns.tolist() == ["X.AA", "X.BB", "Total"]


def test_series_side_by_side_keep_their_own_periods(observed):
    text = "date,a,date,b\n2020Q1,1,2020Q2,2\n2020Q2,3,2020Q3,4"
    assert observed(text) == {"a": {"2020Q1": 1, "2020Q2": 3}, "b": {"2020Q2": 2, "2020Q3": 4}}


def test_naming_the_column_of_years_keeps_their_months(observed):
    text = "Jahr;Monat;a\n2020;Dezember;1\n2021;Januar;2"
    assert observed(text, period_column="Jahr") == {"a": {"2020-12": 1, "2021-01": 2}}


@pytest.mark.parametrize(
    "text",
    [
        "date,a\n2020,1\n2021,2.5 bn",
        "date,a\n2020,1\n2021,2\n2020,3\n2021,4",
        "year,a\n2020,1\n2020,2\n2020,3\n2020,4",
        "name,2020,2021\nNorth\ny,1,2\nSouth\ny,3,4",
        ";;a\n2020;1. Halbjahr;1\n2020;2. Halbjahr;2\n2021;1. Halbjahr;3\n2021;2. Halbjahr;4",
        "Year,a,,Quarter,b\nFY20,1,,2020Q1,3\nFY21,2,,2020Q2,4",
        "year,week,a\n2020,1,5\n2020,2,6\n2020,3,7\n2021,1,8\n2021,2,9\n2021,3,1",
        ";;a\n2020;November;1\n;Dezember;2\n;Januar;3",
    ],
)
def test_no_option_is_hinted_that_would_lose_values(read, text):
    assert hinted_options(read, text) == []


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("aggregate,year,value\nM1,2020,1\nM2,2020,2\nM3,2020,3", ["M1", "M2", "M3"]),
        ("quartile,year,value\nQ1,2020,1\nQ2,2020,2", ["Q1", "Q2"]),
        ("year,M1,M2,M3\n2020,1,2,3", ["M1", "M2", "M3"]),
        ("name,2020,2021\nM1,1,2\nM2,3,4\nM3,5,6", ["M1", "M2", "M3"]),
        ("geo,TIME_PERIOD,OBS_VALUE,UNIT\nDE,1998,2,DEM\nDE,1999,1,EUR", ["DEM", "EUR"]),
        ("date,2024-01-31,2024-04-30\n2020,1,2\n2021,3,4", ["2024-01-31", "2024-04-30"]),
    ],
)
def test_lookalikes_stay_series(read, text, names):
    assert read(text).columns.tolist() == names


def test_formatted_empty_cells_count_for_nothing(tmp_path, read):
    book = openpyxl.Workbook()
    sheet = book.active
    sheet.append(["year", "a"])
    for row in range(2, 330):
        sheet.cell(row, 1, 1700 + row)
        sheet.cell(row, 2, row)
        sheet.cell(row, 16384).font = Font(bold=True)
    sheet.cell(1048576, 1).font = Font(bold=True)
    book.save(tmp_path / "styled.xlsx")
    assert read_series(tmp_path / "styled.xlsx")["a"].tolist() == list(range(2, 330))
    assert read("year,a\n2020,1\n" + ",,,,,\n" * 1048574)["a"].tolist() == [1]
