"""The API reference is made of docstrings: every public name has one, and their examples run."""

import doctest
import inspect
import runpy
from functools import cached_property

import pytest

from tests.interface_lines import MODULES, OURS
from tests.shared_files import ROOT, require


@pytest.fixture(scope="module")
def api():
    try:
        return runpy.run_path(str(ROOT / "docs/hooks/api.py"))
    except ModuleNotFoundError as error:
        return require(False, f"needs {error.name}, of the extra docs")


@pytest.fixture(scope="module")
def documented(api):
    """Each public class and function, and the methods and properties that the reference shows."""
    found = api["public_names"]()
    for name, cls in [item for item in found.items() if inspect.isclass(item[1])]:
        hidden = api["INTERNAL"].get(cls.__name__, ())
        for base in (base for base in cls.__mro__ if base.__module__.startswith(OURS)):
            for attribute in vars(base):
                member = getattr(cls, attribute, None)
                is_code = inspect.isroutine(member) or isinstance(
                    member, property | cached_property
                )
                if is_code and not attribute.startswith("_") and attribute not in hidden:
                    found[f"{name}.{attribute}"] = member
    return found


def test_the_reference_covers_every_promised_module(api):
    # The model's own page describes the blocks.
    assert {name for name in MODULES if not name.startswith("blocks")} <= set(api["MODULES"])


def test_every_public_name_has_a_docstring(documented):
    def is_missing(value):
        text = inspect.getdoc(value)
        # A dataclass without a docstring is given its signature.
        return not text or text.startswith(f"{getattr(value, '__name__', '')}(")

    assert [name for name, value in documented.items() if is_missing(value)] == []


def test_the_examples_in_docstrings_hold(documented, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    parser, runner = doctest.DocTestParser(), doctest.DocTestRunner()
    texts = {inspect.getdoc(value) or "": name for name, value in documented.items()}
    for text, name in texts.items():
        runner.run(parser.get_doctest(text, {"__name__": "example"}, name, None, 0))
    assert runner.tries > 50
    assert runner.failures == 0
