"""Runs every example in the README, the docs and examples/.

A page's blocks run in order, in one empty folder that holds a copy of examples/. A block
fenced as `toml title="x.toml"` (or csv) is saved under that name. In `sh` blocks, lines that
start with `base-model` run, unless they download or end in a comment that starts with "needs".
"""

import json
import re
import runpy
import shlex
import shutil

import pytest
from matplotlib import pyplot

from tests.shared_files import ROOT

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
    for language, title, code in FENCE.findall(page.read_text(encoding="utf-8")):
        if title:
            (folder / title).write_text(code, encoding="utf-8")
        elif language == "python":
            exec(compile(code, name(page), "exec"), namespace)
        elif language == "sh":
            for line in code.replace("\\\n", " ").splitlines():
                is_offline = "# needs" not in line and " data fetch" not in line
                if line.startswith("base-model ") and is_offline:
                    status, _, errors = command(*shlex.split(line, comments=True)[1:])
                    assert status == 0, f"{line}\n{errors}"


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_links_on_the_page_lead_somewhere(page):
    prose = FENCE.sub("", page.read_text(encoding="utf-8"))
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_model_reference_is_up_to_date():
    reference = runpy.run_path(str(ROOT / "docs/generate.py"))["reference"]()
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
