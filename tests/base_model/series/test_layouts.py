import pytest

from base_model.errors import BaseModelWarning, FileError, UnknownNameError
from base_model.series import tidy_series
from base_model.series.table import MAX_CELLS, MAX_ROWS

BODY = "2020Q1,1.5,3\n2020Q2,2,4\n"
PLAIN = "date,a,b\n" + BODY
LAYOUTS = {
    "plain": PLAIN,
    "no corner": ",a,b\n" + BODY,
    "unknown corner": "when,a,b\n" + BODY,
    "semicolons": "date;a;b\r\n2020Q1;1,5;3\r\n2020Q2;2;4",
    "declared delimiter": "sep=|\n" + PLAIN.replace(",", "|"),
    "aligned with spaces": "date     a  b\n2020Q1 1.5  3 \n2020Q2   2  4",
    "unicode text": PLAIN.replace(",", "\t").encode("utf-16"),
    "periods last": "a,b,when\n1.5,3,2020Q1\n2,4,2020Q2",
    "row numbers": ",date,a,b\n0,2020Q1,1.5,3\n1,2020Q2,2,4",
    "margins": ",,,,\n,date,a,b,\n\n,2020Q1,1.5,3,\n,,,,\n,2020Q2,2,4,",
    "titles": 'Forecast, spring\n# the 5" run\nDate,2024-01-31\n\n' + PLAIN,
    "titles, no corner": "Forecast\nExported,2024-01-31\n,a,b\n" + BODY,
    "units": "date,a,b\n,2015=100,%\n" + BODY,
    "units, no corner": ",a,b\n,(index),%\n" + BODY,
    "codes": "Title,Output,Prices\nCDID,a,b\nRelease,31-03-2023,31-03-2023\n" + BODY,
    "footer": PLAIN + "Total,3.5,7\n\nSource: made up\n1) provisional\np,provisional",
    "header again": "date,a,b\n2020Q1,1.5,3\ndate,a,b\n2020Q2,2,4",
    "comments": "date,a,b,note\n2020Q1,1.5,3,see 2019\n2020Q2,2,4",
    "across": "name,2020Q1,2020Q2\na,1.5,2\nb,3,4",
    "across, newest first": "Made up,2024-01-31\ndate,2020Q2,2020Q1\na,2,1.5\nb,4,3\nSource: us",
    "across with flags": "TIME,2020-Q1,,2020-Q2,\nGEO (Labels)\na,1.5,p,2,\nb,3,,4,e\n:,absent",
    "eurostat": "geo\\TIME_PERIOD\t2020-Q1 \t2020-Q2 \na\t1.500 m\t2.000 \nb\t3 \t4 cz",
    "long": "series,period,value\na,2020Q1,1.5\nb,2020Q1,3\na,2020Q2,2\nb,2020Q2,4",
    "sdmx": "freq,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG\n"
    "Q,a,2020-Q1,1.5,\nQ,a,2020-Q2,2,p\nQ,b,2020-Q1,3,\nQ,b,2020-Q2,4,e",
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_series(observed, layout):
    expected = {"a": {"2020Q1": 1.5, "2020Q2": 2}, "b": {"2020Q1": 3, "2020Q2": 4}}
    assert observed(LAYOUTS[layout]) == expected


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("date,z,empty,a\n2020,1,,2", ["z", "empty", "a"]),
        ("series,date,value\né,2020,1\ne\u0301,2021,2", ["é"]),
        ("t,quarter,x\n5,1,2\n6,2,3", ["t", "x"]),
        ("\tx\nJan 16, 2033\t\nJan 15, 2033\t1,5", ["x"]),
        ("date,1,2,10\n2020Q1,1,2,3", ["1", "2", "10"]),
        ("2020Q1,1,2\n2020Q2,3,4", ["column 2", "column 3"]),
        (",DE,,FR,\ndate,y,p,y,p\n2020,1,2,3,4", ["DE.y", "DE.p", "FR.y", "FR.p"]),
        ("geo,date,y,p\nDE,2020,1,2\nFR,2020,3,4", ["DE.y", "DE.p", "FR.y", "FR.p"]),
        ("date,maturity,value\n2020,1,5\n2020,10,6", ["1", "10"]),
        ("geo,date,value\nDE,2020,1\nNA,2021,2", ["DE", "NA"]),
        (
            "run,variable,quarter,value,unit\nv,y,1,1,%\nv,r,1,2,pp\nh,y,1,3,%",
            ["v.y", "v.r", "h.y"],
        ),
        ("year,y,q\n2020,1,0.9\n2021,2,1.1", ["y", "q"]),
        (",y,p\n2020,2030,2040\n2021,2031,2041", ["y", "p"]),
        ("name,2020,2021\ny,2030,2040\np,2031,2041", ["y", "p"]),
        ("name,2020\ny,1\np,2", ["y", "p"]),
        ("date,index,flag\n2020,100,0\n2021,101,1", ["index", "flag"]),
    ],
)
def test_series_names(read, text, names):
    assert read(text).columns.tolist() == names


def test_a_text_column_is_skipped_aloud(read):
    with pytest.warns(BaseModelWarning, match="skipped 'b'"):
        assert read("quarter,a,b\n1,1,one\n2,2,two").columns.tolist() == ["a"]


def test_the_period_column_can_be_named(observed):
    text = "x,lead\n5,1\n6,2"
    assert observed(text, period_column="lead") == {"x": {"1": 5, "2": 6}}
    with pytest.raises(UnknownNameError, match="lead"):
        observed(text, period_column="leed")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("date,a,b\n", "no column or row of periods"),
        ("date\n2020Q1\n2020Q2", "no column of numbers"),
        ("quarter,x\n1,one", "line 2.*'one' is not a number"),
        ("<!DOCTYPE html><html>", "HTML"),
        ("date,a\n2020Q1,1,5\n2020Q2,2,5", "line 2, column 3.*no heading"),
        ("name,2020Q1,2020Q2\na,1,5,2,5", "line 2, column 4.*no heading"),
        ("date,a,a\n" + BODY, "column 3.*also that of column 2"),
        (PLAIN + '2020Q3,"1,2\n2020Q4,1,2', "line 4.*never closed"),
        (PLAIN + "2020Q3;1;2", "line 4.*not a period"),
        (PLAIN + "\ndate,c,d\n2021Q1,1,2", "(?s)line 5.*one table"),
        ("date,a,seen,b\n2020Q1,1,2020Q2,2\n2020Q2,3,2020Q3,4", "line 2, column 3.*differs"),
        ("name,2020Q1,2020Q2\na,1,2\nname,2021Q1,2021Q2\nb,3,4", "line 3"),
        ("name,2020,2021\na,1,2\nname,2022,2023\nb,3,4", "line 3"),
    ],
)
def test_broken_tables_are_refused(read, text, message):
    with pytest.raises(FileError, match=message):
        read(text)


def test_limits(read):
    with pytest.raises(FileError, match=r"limit of .* rows"):
        read("\n" * (MAX_ROWS + 1) + PLAIN)
    with pytest.raises(FileError, match=r"limit of .* cells"):
        read(PLAIN + ("," * 1000 + "\n") * (MAX_CELLS // 1000) + BODY)
    with pytest.raises(FileError, match=r"limit of .* values"):
        read("series,date,value\n" + "".join(f"s{i},{40000 + i},1\n" for i in range(7100)))


def test_tidy_rows_go_series_by_series_without_gaps(read):
    tidy = tidy_series(read("date,b,a\n2020-02,2,\n2020-01,1,3"))
    assert tidy.to_csv(index=False).split() == [
        "series,period,value",
        "b,2020-01,1.0",
        "b,2020-02,2.0",
        "a,2020-01,3.0",
    ]
