import pandas as pd
import pytest

from base_model.errors import FileError, UnknownNameError


def dated(*labels, heading="date"):
    return f"{heading};x\n" + "".join(f"{label};{i}\n" for i, label in enumerate(labels))


def periods(frame):
    return " ".join(map(str, frame.index))


SPELLINGS = {
    "2020Q3": "2020Q3|2020-Q3|2020 q3|2020:Q3|2020Q03|Q3 2020|Q3-2020|Q3/20|Q3'20|3Q2020|3Q20|20Q3|"
    "2020T3|T3 2020|2020K3|3rd quarter 2020|3. Quartal 2020|2020 III|III/2020|2020Q3*|2020–Q3",
    "2020-03": "2020-03|2020M03|2020m3|2020/03|2020.03|2020:03|03/2020|03.2020|202003|Mar 2020|"
    "March 2020|Mar-20|2020Mar|2020 MAR|März 2020|mars 2020|Mar. 2020",
    "2020": "2020|2020.0|2020A|2020 [YR2020]|2020 (p)|2020e|2020F|2020 (forecast)",
    "2020-03-31": "2020-03-31|2020/3/31|2020.03.31|20200331|31/03/2020|3/31/2020|3/31/20|"
    "31.03.2020|31-03-2020|31 Mar 2020|31-Mar-20|31mar2020|March 31, 2020|31st March 2020|"
    "Tue, 31 Mar 2020|2020-03-31 00:00:00|2020-03-31T23:00:00+01:00|3/31/2020 12:00 AM|43921",
}


@pytest.mark.parametrize(
    ("label", "period"),
    [(label, period) for period, labels in SPELLINGS.items() for label in labels.split("|")],
)
def test_spellings(read, label, period):
    assert periods(read(dated(label))) == period


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        ("2020-01-01 2020-04-01 2020-10-01", "2020Q1 2020Q2 2020Q4"),
        ("2020-06-30 2020-03-31", "2020Q1 2020Q2"),
        ("2020-02-15 2020-05-15 2020-08-15", "2020Q1 2020Q2 2020Q3"),
        ("2020-01-31 2020-02-29", "2020-01 2020-02"),
        ("2020-01-31 2020-02-28 2020-03-31", "2020-01 2020-02 2020-03"),
        ("2019-12-31 2020-12-31", "2019 2020"),
        ("2020-01-31 2020-02-01", "2020-01-31 2020-02-01"),
        ("2020-01-23 2020-03-12 2020-04-30", "2020-01-23 2020-03-12 2020-04-30"),
        ("2020 2020.25 2020.5 2020.75", "2020Q1 2020Q2 2020Q3 2020Q4"),
        ("01.02.2024 02.02.2024", "2024-02-01 2024-02-02"),
        ("01/02/2024 13/02/2024", "2024-02-01 2024-02-13"),
        ("7/1/2023 10/1/2023 1/1/2024", "2023Q3 2023Q4 2024Q1"),
        ("2020-4 2020-5", "2020-04 2020-05"),
        ("1600Q1 2400Q1", "1600Q1 2400Q1"),
    ],
)
def test_frequency_is_inferred(read, labels, expected):
    frame = read(dated(*labels.split()))
    assert isinstance(frame.index, pd.PeriodIndex)
    assert (frame.index.name, periods(frame)) == ("period", expected)


@pytest.mark.parametrize(
    "text", ["quarter,x\n2,6\n1,5", "x,Period\n5,1.0\n6,2.0", "quarter,1,2\nx,5,6", "t,x\n1,5\n2,6"]
)
def test_counted_quarters(read, text):
    expected = pd.DataFrame({"x": [5.0, 6.0]}, index=pd.Index([1, 2], name="quarter"))
    pd.testing.assert_frame_equal(read(text), expected)


@pytest.mark.parametrize(
    "text",
    [
        "year,quarter,x\n2020,4,1\n2021,1,2",
        "Quarter,Year,x\nQ4,2020,1\nQ1,2021,2",
        "year,quarter,x\n2020,IV,1\n2021,I,2",
        "date,year,quarter,x\n2020-10-01,2020,4,1\n2021-01-01,2021,1,2",
        "quarter,x\n2020.4,1\n2021.1,2",
        ",2020,2021\n,Q4,Q1\nx,1,2",
    ],
)
def test_year_and_quarter_apart(observed, text):
    assert observed(text) == {"x": {"2020Q4": 1, "2021Q1": 2}}


def test_the_heading_quarter_makes_quarters_only_of_what_cannot_be_their_months(read):
    assert periods(read(dated(202001, 202002, heading="quarter"))) == "2020Q1 2020Q2"
    assert periods(read(dated(202001, 202004, heading="quarter"))) == "2020-01 2020-04"


def test_a_year_written_once_holds_for_its_months(read):
    assert periods(read("year,month,x\n2020,Nov,1\n,Dec,2\n2021,1,3")) == "2020-11 2020-12 2021-01"


def test_day_order_is_asked_for(read):
    text = dated("01/02/2024", "01/03/2024")
    with pytest.raises(FileError, match=r"(?s)input.csv, line 2.*01/02/2024.*day_first="):
        read(text)
    assert periods(read(text, day_first=True)) == "2024-02 2024-03"
    assert periods(read(text, day_first=False)) == "2024-01-02 2024-01-03"


def test_quarter_or_month_is_asked_for(read):
    text = dated("2020-3", "2020-4")
    with pytest.raises(FileError, match="quarter or a month"):
        read(text)
    assert periods(read(text, frequency="Q")) == "2020Q3 2020Q4"
    assert periods(read(text, frequency="monthly")) == "2020-03 2020-04"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (dated("13/01/2024", "01/13/2024"), "line 3.*month first.*line 2"),
        (dated("2020Q1", "2020Q5", "2020Q3"), "line 3.*'2020Q5' is not a period"),
        (dated("2020Q0", "2020Q1", "2020Q2", heading=""), "line 2.*'2020Q0' is not a period"),
        (dated("2021-02-27", "2021-02-28", "2021-02-29"), "line 4.*not a period"),
        (dated("2020Q1", "", "2020Q3"), "line 3.*period is missing"),
        (dated("Dec-49", "Jan-50"), "century"),
        (dated("2020-S1", "2020-S2"), "no column or row of periods"),
        (dated("20201", "20202"), "no column or row of periods"),
        (dated(1, 2, heading="year"), "no column or row of periods"),
        (dated(1, 2, "2020Q1", heading="quarter"), "line 4.*not a period like the others"),
        (dated(1, 1.5, 2, heading="quarter"), "line 3.*'1.5' is not a period"),
        ("name,2020Q1,2020Q2,2020Q7\nx,1,2,3", "line 1, column 4.*2020Q7"),
    ],
)
def test_bad_periods_are_located(read, text, message):
    with pytest.raises(FileError, match=message):
        read(text)


def test_mixed_frequencies_need_a_choice(observed):
    text = dated("2020", "2020 Q1", "2020 Q2")
    with pytest.raises(FileError, match=r"(?s)annual.*line 2.*quarterly.*line 3.*frequency="):
        observed(text)
    assert observed(text, frequency="annual") == {"x": {"2020": 0}}
    assert observed(text, frequency="quarterly") == {"x": {"2020Q1": 1, "2020Q2": 2}}
    with pytest.raises(FileError, match="no monthly series"):
        observed(text, frequency="monthly")
    with pytest.raises(UnknownNameError, match="quarterly"):
        observed(text, frequency="quaterly")


def test_frequency_picks_quarterly_series_out_of_monthly_rows(observed):
    text = "date,cpi,gdp\n2020-02,1,\n2020-03,2,7\n2020-06,3,8"
    assert observed(text, frequency="quarterly") == {"gdp": {"2020Q1": 7, "2020Q2": 8}}


def test_duplicates_must_agree(observed):
    assert observed("date,x\n2020,1\n2020,1\n2020,") == {"x": {"2020": 1}}
    text = dated("2020Q1", "Q1 2020")
    with pytest.raises(FileError, match=r"(?s)line 3.*'1'.*'0' on line 2.*duplicates="):
        observed(text)
    assert observed(text, duplicates="first") == {"x": {"2020Q1": 0}}
    assert observed(text, duplicates="last") == {"x": {"2020Q1": 1}}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        # The values look like years, and once passed for the periods.
        ('year,x,y\n"2,019",1.5,2001\n"2,020",2.5,2002\n', {"2019": 1.5, "2020": 2.5}),
        ("Jahr;x\n1.999;1,5\n2.000;2,5\n", {"1999": 1.5, "2000": 2.5}),
        ('year,quarter,x\n"2,019",4,1.5\n"2,020",1,2.5\n', {"2019Q4": 1.5, "2020Q1": 2.5}),
    ],
)
def test_years_with_a_thousands_mark(observed, text, expected):
    assert observed(text)["x"] == expected


def test_years_that_recur_along_a_row_are_named(read):
    with pytest.raises(FileError, match="line 1 has some years twice"):
        read(",2025,2026,2027,2025,2026,2027\nx,1.2,1.3,1.4,0.1,0.1,0\n")
