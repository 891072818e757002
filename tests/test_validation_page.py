"""Every figure of docs/validation.md is printed by a command that its section names."""

import re
import shlex

import pytest

from tests.estimations.record import printed_by
from tests.page_figures import sections, tables, unprinted_figures, unprinted_rows
from tests.shared_files import ROOT, shared_file

SECTIONS = sections("validation.md")
# In a command, `--data DIR` stands for the published files; any other capitals make it a template.
COMMAND = re.compile(r"`base-model ((?:[^`A-Z]|(?<=--data )DIR)+)`")
# These take minutes, so their kept output stands in; tests/estimations/ checks that it is current.
ESTIMATION = re.compile(r"^(base-model posterior .*?) +# needs", re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("title", SECTIONS)
def test_the_commands_of_a_section_print_its_figures(title, command):
    text, output = SECTIONS[title], ""
    for line in ESTIMATION.findall(text):
        output += f"{printed_by(line)}\n"
    for line in dict.fromkeys(COMMAND.findall(text)):
        words = [shared_file("data") if word == "DIR" else word for word in shlex.split(line)]
        status, printed, errors = command(*words)
        assert status == 0, errors
        output += f"{printed}\n"
    assert unprinted_rows(text, output) == [], output
    assert unprinted_figures(text, output) == [], output


def test_each_tolerance_is_in_the_test_beside_it():
    ((_, *rows),) = tables(SECTIONS["Independent checks"])
    for check, tolerance, file in rows:
        source = (ROOT / "tests" / file).read_text(encoding="utf-8")
        assert re.search(rf"{re.escape(tolerance)}\b", source), check


def test_the_readme_quotes_the_page():
    bullets = re.findall(r"^- .*(?:\n  .*)*", (ROOT / "README.md").read_text("utf-8"), re.MULTILINE)
    quoted = " ".join(text for text in bullets if "WP 2" in text or "`joint`" in text)
    assert "claims" in quoted
    assert unprinted_figures(quoted, " ".join(SECTIONS.values())) == []


def test_a_stale_figure_is_noticed():
    page = "It holds 3 of 4, or 75%.\n\n| Case | a | b |\n|---|---|---|\n| `x` | 0.10 | 0.25 |\n"
    output = "3 of 4 (75%)\ncase   a   b\nx   0.10  0.25"
    assert unprinted_rows(page, output) == unprinted_figures(page, output) == []
    swapped = output.replace("0.10  0.25", "0.25  0.10")
    assert unprinted_rows(page, swapped) == [["x", "0.10", "0.25"]]
    assert unprinted_rows(page, output.replace("\nx", "\n\nAnother table\nx"))
    assert unprinted_figures(page, output.replace("3 of 4 (75", "2 of 4 (50")) == ["3 of 4", "75%"]
