"""Display, progress and completion in a real kernel."""

import os

import pytest

from tests.shared_files import ROOT, require

CELLS = {
    "start": """
from base_model import Shock, simulate_draws
from scenarios import Study, compare, decompose
from tests.toy_models import autoregression
model, shock = autoregression(), Shock("x", 1, label="<i>$a$</i>")
result = model.simulate(shock, 8)
""",
    "saved": "result.plot('x', file='x.png')",
    "plot": "result.plot('x')",
    "quiet plot": "result.plot('x');",
    "result": "result",
    "comparison": "compare(model, {'<i>$a$</i>': shock, 'b': Shock('x', 2)}, quarters=8)",
    "parts": "decompose(model, shock, quarters=2)",
    "report": "Study(shock, model=model, quarters=8).run()",
    "fan": "simulate_draws(model, {'x': 1}, draws=20, quarters=4)",
}


@pytest.fixture(scope="module")
def notebook(tmp_path_factory):
    """Each cell's outputs, and what Tab offers."""
    try:
        import nbclient
        from nbformat import v4
    except ImportError:
        require(False, "needs nbclient and ipykernel")
    folder = tmp_path_factory.mktemp("notebook")
    book = v4.new_notebook(cells=[v4.new_code_cell(code) for code in CELLS.values()])
    settings = {name: value for name, value in os.environ.items() if name != "MPLBACKEND"}
    settings |= {"PYTHONPATH": str(ROOT), "IPYTHONDIR": str(folder)}
    client = nbclient.NotebookClient(book, kernel_name="python3", timeout=300)
    with client.setup_kernel(env=settings, cwd=str(folder)):
        for number, cell in enumerate(book.cells):
            client.execute_cell(cell, number)
        offered = {
            line: client.wait_for_reply(client.kc.complete(line))["content"]["matches"]
            for line in ('result.deviations["', 'result.plot("')
        }
    return dict(zip(CELLS, (cell.outputs for cell in book.cells), strict=True)), offered


@pytest.mark.parametrize("cell", ["saved", "plot", "quiet plot"])
def test_a_call_draws_once(notebook, cell):
    assert ["image/png" in output.data for output in notebook[0][cell]] == [True]


@pytest.mark.parametrize("cell", ["result", "comparison", "parts", "report"])
def test_objects_show_as_tables_in_which_text_stays_text(notebook, cell):
    (output,) = notebook[0][cell]
    shown = output.data["text/html"]
    assert "<table" in shown
    assert "&lt;i&gt;$a$" in shown
    assert "<i>" not in shown


def test_progress_shows_without_a_warning(notebook):
    assert [output.output_type for output in notebook[0]["fan"]] == [
        "display_data",
        "execute_result",
    ]
    assert notebook[0]["start"] == []


def test_tab_offers_the_variables(notebook):
    for matches in notebook[1].values():
        assert {"x", "z"} <= set(matches)
