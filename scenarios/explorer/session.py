"""All that the page can ask for. A scenario comes and goes as the contents of a scenario file."""

from __future__ import annotations

import datetime
import io
import tempfile
import zipfile
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from base_model.errors import BaseModelError, FileError, ScenarioError, unknown_name
from base_model.files import FilePath, as_path
from base_model.jobs.notices import withheld
from scenarios.explorer.bench import SCENARIO_FILE, Bench, Run
from scenarios.explorer.choices import library_choices, model_choices
from scenarios.explorer.documents import Document, read_document, scenario_text
from scenarios.explorer.files import GivenFiles, NotGivenError, file_names
from scenarios.explorer.inspection import contributions_view, variable_view
from scenarios.explorer.views import Case, assumed, cases_of, results_view
from scenarios.library.studies import schema
from scenarios.library.studies.study import Study

MOST_PINS = 3
# Several tabs may each have their own.
_MOST_KEPT_PINS = 24
_REPORT_FILES = ("report.html", "results.xlsx", "report.zip")


class Session:
    """For one thread at a time. `first` is the scenario that the page opens with."""

    def __init__(self, file: FilePath | None = None) -> None:
        self.first = _example() if file is None else _checked(file)
        self.files = GivenFiles()
        if file is not None:
            self.files.admit(self.first, as_path(file).parent)
        self._bench = Bench(self.files)
        self._pins: dict[int, Run] = {}
        self._waiting: tuple[str, Document] | None = None

    def start(self) -> dict[str, Any]:
        """`session` tells the page whether what it remembers belongs to this explorer."""
        about = {"session": self.files.folder.name, "most_pins": MOST_PINS}
        return {"scenario": self.first, "choices": library_choices(), **about}

    def model(self, scenario: Document) -> dict[str, Any]:
        return model_choices(self._bench.model(scenario))

    def results(self, scenario: Document, pins: list[int]) -> dict[str, Any]:
        pinned = self._pinned(pins)
        view = results_view(self._bench.run(scenario), pinned)
        for case in view["cases"]:
            case["label"] = self.files.hidden(case["label"])
        view["cautions"] = [self.files.hidden(caution) for caution in view["cautions"]]
        return view | {"text": scenario_text(scenario), "pins": list(pinned)}

    def pin(self, scenario: Document) -> dict[str, Any]:
        """Keep the run itself, so that it stays as it is when the files that it read change."""
        number = max(self._pins, default=0) + 1
        self._pins[number] = self._bench.run(scenario)
        self._pins.pop(number - _MOST_KEPT_PINS, None)
        return {"pin": number, "about": assumed(self._pins[number])}

    def variable(self, scenario: Document, pins: list[int], name: str, case: int) -> dict[str, Any]:
        cases = cases_of(self._bench.run(scenario), self._pinned(pins))
        return variable_view(cases, _chosen(cases, case), name)

    def contributions(self, scenario: Document, name: str, case: int, by: str) -> dict[str, Any]:
        run = self._bench.run(scenario)
        result = _chosen(cases_of(run, {}), case).result
        return contributions_view(result, result.model.select(name)[0], by, run.report.study)

    def open(self, given: Mapping[str, bytes]) -> dict[str, Any]:
        """Take a scenario file and any that it names. Those that it lacks may follow later."""
        copies = [self.files.keep(name, content) for name, content in given.items()]
        awaited = file_names(self._waiting[1]) if self._waiting else set()
        others = [copy for copy in copies if copy.name not in awaited]
        name, scenario = self._waiting if self._waiting and not others else _scenario_among(copies)
        for copy in copies:
            self.files.allow(copy)
        self._waiting = None
        try:
            with withheld():
                self._bench.study(scenario)
        except NotGivenError:
            self._waiting = name, scenario
            raise
        except BaseModelError as error:
            error.message = error.message.replace(SCENARIO_FILE, name, 1)
            raise
        return {"scenario": scenario}

    def give(self, given: Mapping[str, bytes]) -> dict[str, Any]:
        """Take files for the scenario to name, such as a forecast."""
        copies = [self.files.keep(name, content) for name, content in given.items()]
        for copy in copies:
            self.files.allow(copy)
        return {"names": [copy.name for copy in copies]}

    def download(self, scenario: Document, name: str) -> bytes:
        """The scenario file, or one or all of those that `base-model run --out` writes."""
        if name == SCENARIO_FILE:
            return scenario_text(scenario).encode(errors="replace")
        if name not in _REPORT_FILES:
            raise unknown_name("download", name, (SCENARIO_FILE, *_REPORT_FILES))
        report = self._bench.run(scenario).report
        with withheld(), tempfile.TemporaryDirectory(dir=self.files.folder) as folder:
            if name.endswith(".html"):
                return self.files.hidden(report.to_html()).encode(errors="replace")
            written = report.save(folder)
            is_all = name.endswith(".zip")
            return _zipped(written, Path(folder)) if is_all else Path(folder, name).read_bytes()

    def _pinned(self, pins: Iterable[int]) -> dict[int, Run]:
        return {pin: self._pins[pin] for pin in list(pins)[:MOST_PINS] if pin in self._pins}


def _example() -> Document:
    year = datetime.date.today().year + 1
    measure = {"name": "government_investment", "percent_of_gdp": 1, "quarters": 8}
    return {"format": schema.FORMAT, "start": f"{year}Q1", "quarters": 24, "shock": [measure]}


def _checked(file: FilePath) -> Document:
    Study.load(file)
    return read_document(file)


def _scenario_among(files: list[Path]) -> tuple[str, Document]:
    """The one that no other names. An editor may have added ".txt" to its name."""
    found = {f.name: read_document(f) for f in files if ".toml" in map(str.lower, f.suffixes)}
    named = {name for document in found.values() for name in file_names(document)}
    found = {name: document for name, document in found.items() if name not in named}
    if not found:
        raise FileError(
            "No scenario file was chosen: its name ends in .toml.",
            hint="A forecast goes under Baseline. Of a report, open scenario_as_run.toml.",
        )
    if len(found) > 1:
        raise FileError(
            f"Each of {', '.join(found)} could be the scenario.",
            hint="Choose one scenario file, with any files that it names.",
        )
    return next(iter(found.items()))


def _zipped(files: list[Path], folder: Path) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for file in files:
            archive.write(file, file.relative_to(folder))
    return content.getvalue()


def _chosen(cases: list[Case], place: int) -> Case:
    own = [case for case in cases if case.pin is None]
    if place not in range(len(own)):
        raise ScenarioError(f"The run has no case number {place + 1}.")
    return own[place]
