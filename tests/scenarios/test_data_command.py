import re
import shlex

import pandas as pd
import pytest

from tests.shared_files import shared_file


def test_show_prints_each_span_and_writes_tidy_csv(command, tmp_path):
    (tmp_path / "a.csv").write_text("date;x;=y\nQ1 2020;1,5;\nQ2 2020;2;3\n")
    status, output, _ = command("data", "show", "a.csv")
    assert status == 0
    assert [line.split() for line in output.splitlines()[3:]] == [
        ["2020Q1", "1.5", "2020Q2", "2", "2", "x"],
        ["2020Q2", "3", "2020Q2", "3", "1", "=y"],
    ]
    assert command("data", "show", "a.csv", "--csv", "-")[1].splitlines() == [
        "series,period,value",
        "x,2020Q1,1.5",
        "x,2020Q2,2.0",
        "'=y,2020Q2,3.0",
    ]
    assert command("data", "show", "a.csv", "--series", "x", "--csv", "-")[1].count("\n") == 3
    assert "Unknown series 'z'" in command("data", "show", "a.csv", "--series", "z")[2]


@pytest.mark.parametrize(
    ("content", "flags", "last_row"),
    [
        (b"year;x\n2020;1.234\n", "--decimal ','", "x,2020,1234.0"),
        (b"date,x\n03/02/2024,1\n", "--day-first", "x,2024-02-03,1.0"),
        (b"date,x\n03/02/2024,1\n", "--month-first", "x,2024-03-02,1.0"),
        (b"date,x\n2020,1\n2020Q1,2\n", "--frequency quarterly", "x,2020Q1,2.0"),
        (b"date,x\n2020,1\n2020,2\n", "--duplicates last", "x,2020,2.0"),
        (b"date,x\n2019,1\n2020,2\n2021,not yet\n", "--missing 'not yet'", "x,2020,2.0"),
        ("date,Łódź\n2020,1\n".encode("cp1250"), "--encoding cp1250", "Łódź,2020,1.0"),
    ],
)
def test_the_flag_that_a_message_names_settles_it(command, tmp_path, content, flags, last_row):
    (tmp_path / "a.csv").write_bytes(content)
    _, _, errors = command("data", "show", "a.csv")
    assert flags in errors
    assert not re.search(r"\w=", errors)
    status, output, _ = command("data", "show", "a.csv", "--csv", "-", *shlex.split(flags))
    assert (status, output.splitlines()[-1]) == (0, last_row)


def test_sheets_and_period_columns(command, tmp_path):
    with pd.ExcelWriter(tmp_path / "a.xlsx") as book:
        for value, sheet in enumerate(("Euro area", "2")):
            pd.DataFrame({"year": [2020], "x": [value]}).to_excel(
                book, sheet_name=sheet, index=False
            )
    assert "--sheet 'Euro area'" in command("data", "show", "a.xlsx")[2]
    assert command("data", "show", "a.xlsx", "--sheet", "2", "--csv", "-")[1].endswith(",1.0\n")
    (tmp_path / "a.csv").write_text("lead,x\n1,5\n")
    assert "--period-column names" in command("data", "show", "a.csv")[2]
    assert command("data", "show", "a.csv", "--period-column", "lead")[0] == 0


def test_show_reads_a_real_export(command):
    file = shared_file("data/ea_macro/ecb_dwa_housing_wealth.csv")
    output = command("data", "show", file, "--csv", "-")[1]
    assert output.splitlines()[1] == "DWA.Q.I9.S14.A.LE.NUN._Z.EUR.S.N,2009Q1,26260934.89"


def test_sources_gives_each_key_with_its_origin(command):
    status, output, _ = command("data", "sources", "--area", "EA19", "--csv", "-")
    assert status == 0
    assert output.startswith("series,service,key,description,origin\ngdp,eurostat,")
    assert "GFS.Q.N.I8.W0" in output
