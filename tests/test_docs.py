"""Runs every example in the README, the docs and examples/.

A page's blocks run in order, in one empty folder that holds a copy of examples/. A block
fenced as `toml title="x.toml"` (or csv) is saved under that name. In `sh` blocks, commands that
start with `base-model` run, unless they download or end in a comment that starts with "needs".
"""

import json
import re
import runpy
import shlex
import shutil

import pytest
from matplotlib import pyplot

from base_model import Expression, growth, mean_ahead, next_quarter, present_value
from base_model.language import nodes
from tests.page_figures import tables
from tests.shared_files import ROOT, shared_file

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
FENCE = re.compile(r'^```(\w+)(?: title="(.+?)")?\n(.*?)^```', re.MULTILINE | re.DOTALL)


def name(path):
    return str(path.relative_to(ROOT))


@pytest.fixture
def folder(command, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    yield tmp_path
    pyplot.close("all")


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_examples_on_the_page_run(page, command, folder):
    namespace = {"__name__": "page"}
    if page.name == "frbus.md":
        (folder / "frbus").mkdir()
        for file in shared_file("data/frbus").iterdir():
            shutil.copyfile(file, folder / "frbus" / file.name)
    for language, title, code in FENCE.findall(page.read_text(encoding="utf-8")):
        if title:
            (folder / title).write_text(code, encoding="utf-8")
        elif language == "python":
            exec(compile(code, name(page), "exec"), namespace)
        elif language == "sh":
            for line in code.replace("\\\n", " ").replace(" && ", "\n").splitlines():
                is_offline = "# needs" not in line and " data fetch" not in line
                if line.startswith("base-model ") and is_offline:
                    status, _, errors = command(*shlex.split(line, comments=True)[1:])
                    assert status == 0, f"{line}\n{errors}"


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_links_on_the_page_lead_somewhere(page):
    prose = FENCE.sub("", page.read_text(encoding="utf-8"))
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_answers_as_the_costing_page_does():
    (_, *rows), *_ = tables((ROOT / "docs/costing.md").read_text(encoding="utf-8"))
    rounded = {name: [f"{float(cell):.1f}" for cell in cells] for name, *cells in rows}
    (growth_effect,) = set(rounded["gdp_growth"][:3])
    inflation = rounded["hicp_inflation"][:3]
    readme = " ".join(PAGES[0].read_text(encoding="utf-8").split())
    assert f"Growth is about {growth_effect} points higher" in readme
    assert f"inflation {min(inflation)} to {max(inflation)}." in readme
    assert f"debt is {rounded['debt_ratio'][-1]} points of GDP higher" in readme


def test_every_page_is_in_the_site():
    listed = re.findall(r"[\w-]+\.md", (ROOT / "mkdocs.yml").read_text(encoding="utf-8"))
    assert {page.name for page in PAGES[1:]} - set(listed) == set()


X, Y = (Expression(nodes.variable(name)) for name in "xy")
A = Expression(nodes.parameter("own.a"))


@pytest.mark.parametrize(
    ("formula", "typeset"),
    [
        (X - (Y - A), "x_{t} - (y_{t} - a)"),
        ((X + Y[-1])[-1] * A, "(x_{t-1} + y_{t-2}) * a"),
        ((X / Y) ** (1 - A), r"\left(\frac{x_{t}}{y_{t}}\right)^{1 - a}"),
        (growth(X * Y)[-1], r"\Delta\ln(x_{t-1} * y_{t-1})"),
        (next_quarter(X - Y[-1]), "E_{t}[x_{t+1} - y_{t}]"),
        (mean_ahead(X, 4), r"E_{t}[\frac{1}{4} \sum_{j=0}^{3} x_{t+j}]"),
        (
            present_value(X + Y, A, information_lag=1),
            r"(1 - a) * E_{t-1}[\sum_{j=0}^{\infty} a^j * (x_{t+j} + y_{t+j})]",
        ),
    ],
)
def test_typesetting_keeps_brackets_and_dates(formula, typeset):
    latex = runpy.run_path(str(ROOT / "docs/equations.py"))["formula"](formula.node, "own")
    plain = re.sub(r"\\(?:text|textit)\{(\w)\}", r"\1", latex)
    assert plain.replace(r" \allowbreak", "").replace(r"\cdot", "*") == typeset


def test_the_model_reference_is_up_to_date(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "docs")
    reference = runpy.run_path(str(ROOT / "docs/model_page.py"))["reference"]()
    page = (ROOT / "docs/model.md").read_text(encoding="utf-8")
    assert page == reference + "\n", "run python docs/generate.py"


@pytest.mark.parametrize("notebook", sorted((ROOT / "examples").glob("*.ipynb")), ids=name)
def test_example_notebooks_run(notebook, folder):
    namespace = {}
    for cell in json.loads(notebook.read_text(encoding="utf-8"))["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), namespace)
    assert pyplot.get_fignums()


@pytest.mark.parametrize("script", sorted((ROOT / "examples").glob("*.py")), ids=name)
def test_example_scripts_run(script, folder, capsys):
    runpy.run_path(str(script), run_name="__main__")
    assert capsys.readouterr().out
