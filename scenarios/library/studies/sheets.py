"""The workbook's sheets for readers: wide, formatted, and with the spreadsheet's own charts."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any

from openpyxl import Workbook
from openpyxl.chart import BarChart, LineChart, Reference, Series
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText
from openpyxl.drawing.text import CharacterProperties, Paragraph, ParagraphProperties
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter

from base_model.files.spreadsheets import legal_text, put
from base_model.results.charts import COLOURS, INK, MOST_PANELS, QUIET
from scenarios.library.studies import context
from scenarios.library.studies.assumptions import assumptions
from scenarios.library.studies.brief import in_brief
from scenarios.library.studies.budget_parts import budget_parts
from scenarios.library.studies.exhibits import Exhibit, Exhibits, Line, Section
from scenarios.library.studies.findings import Findings

_ACCENT = "0B4F7C"
_font = partial(Font, name="Calibri", size=11)
_TITLE, _HEADING = (_font(size=size, bold=True, color=_ACCENT) for size in (15, 12))
_BOLD, _QUIET, _ON_FILL = _font(bold=True), _font(color=QUIET[1:]), _font(bold=True, color="FFFFFF")
_FILL, _RULE = PatternFill("solid", fgColor=_ACCENT), Border(top=Side("thin", color="9AA5AF"))
_RIGHT, _INDENTED = Alignment(horizontal="right"), Alignment(horizontal="left", indent=1)
_WRAPPED = Alignment(wrap_text=True, vertical="top")
_LABEL_WIDTH, _UNIT_WIDTH, _FIGURE_WIDTH = 42, 30, 11
_FIRST_FIGURE, _LAST_OF_TEXT = 3, 8
_LETTERS_PER_LINE, _POINTS_PER_LINE, _TALLEST_ROW = 140, 15, 409
_CHART_ROWS, _CHART_COLUMNS, _CHARTS_ACROSS = 16, 8, 3
_MOST_SERIES = 24


def add_readable_sheets(book: Workbook, report: Findings[Any]) -> None:
    """They follow the tables that programs read, and the workbook opens on the first of them."""
    exhibits = Exhibits(report)
    summary = _Sheet(book, "Summary")
    summary.text(report.study.title or "Scenario", _TITLE)
    summary.text(context.subtitle(exhibits), _QUIET)
    summary.paragraphs("", filter(None, [report.study.description]))
    summary.paragraphs("What is assumed", map(str, assumptions(report.study, exhibits.span)))
    summary.paragraphs("What it does", in_brief(exhibits))
    summary.paragraphs("Keep in mind", [*context.cases(exhibits), *context.cautions(exhibits)])
    summary.table(exhibits.effects())
    if losses := context.losses(exhibits):
        summary.table(losses)
    if exhibits.has_levels:
        _Sheet(book, "Baseline and scenario").table(exhibits.levels(), freeze=True)
    _with_bars(book, "Deficit and debt", [budget_parts(exhibits, c) for c in exhibits.cases])
    splits = report.decompositions.items()
    _with_bars(book, "Contributions by year", [exhibits.contributions(*pair) for pair in splits])
    placed = _Sheet(book, "By quarter").table(exhibits.deviations(yearly=False), freeze=True)
    charts = _Sheet(book, "Charts", widths=False).sheet
    for number, section in enumerate(placed[:MOST_PANELS]):
        row, column = divmod(number, _CHARTS_ACROSS)
        charts.add_chart(_lines(section), _cell(1 + row * _CHART_ROWS, 1 + column * _CHART_COLUMNS))
    book.active.sheet_view.tabSelected = False
    book.active = summary.sheet


@dataclass(frozen=True)
class _Placed:
    """A section whose lines stand in `sheet` from `row` on, under the headings in `header`."""

    sheet: Any
    section: Section
    header: int
    row: int
    columns: int

    def cells(self, row: int) -> Reference:
        return Reference(self.sheet, _FIRST_FIGURE, row, _FIRST_FIGURE + self.columns - 1, row)


class _Sheet:
    """Written from the top down."""

    def __init__(self, book: Workbook, name: str, widths: bool = True) -> None:
        self.sheet, self.row = book.create_sheet(name), 1
        self.sheet.sheet_view.showGridLines = False
        self.sheet.sheet_properties.tabColor = _ACCENT
        self.sheet.sheet_properties.pageSetUpPr.fitToPage = True
        self.sheet.page_setup.orientation, self.sheet.page_setup.fitToHeight = "landscape", 0
        if widths:
            self._widen(1, _LABEL_WIDTH)
            self._widen(2, _UNIT_WIDTH)
            for column in range(_FIRST_FIGURE, _LAST_OF_TEXT + 1):
                self._widen(column, _FIGURE_WIDTH)

    def text(self, text: str, font: Font | None = None) -> None:
        cell = put(self.sheet, self.row, 1, text)
        if font is not None:
            cell.font = font
        if len(text) > _LETTERS_PER_LINE / 2 and font not in (_TITLE, _HEADING):
            cell.alignment = _WRAPPED
            self.sheet.merge_cells(f"{_cell(self.row, 1)}:{_cell(self.row, _LAST_OF_TEXT)}")
            lines = sum(math.ceil(len(line) / _LETTERS_PER_LINE) or 1 for line in text.split("\n"))
            self.sheet.row_dimensions[self.row].height = min(_POINTS_PER_LINE * lines, _TALLEST_ROW)
        self.row += 1

    def paragraphs(self, heading: str, texts: Iterable[str]) -> None:
        if heading:
            self.row += 1
            self.text(heading, _HEADING)
        for text in texts:
            self.text(text)

    def table(self, exhibit: Exhibit, freeze: bool = False, least_rows: int = 0) -> list[_Placed]:
        """Each section takes `least_rows`, to leave room for a chart beside it."""
        self.row += self.row > 1
        self.text(exhibit.title, _HEADING)
        if exhibit.note:
            self.text(exhibit.note, _QUIET)
        header, columns, placed = self.row, exhibit.columns, list[_Placed]()
        for column, heading in enumerate(["", "Unit", *columns], start=1):
            cell = put(self.sheet, header, column, _as_heading(heading))
            cell.font, cell.fill = _ON_FILL, _FILL
            if column >= _FIRST_FIGURE:
                cell.alignment = _RIGHT
                self._widen(column, max(_FIGURE_WIDTH, min(len(heading) + 2, _LABEL_WIDTH)))
        self.row += 1
        if freeze:
            self.sheet.freeze_panes = _cell(self.row, _FIRST_FIGURE)
        for section in exhibit.sections:
            top = self.row
            if section.heading:
                put(self.sheet, self.row, 1, section.heading).font = _BOLD
                put(self.sheet, self.row, 2, section.unit).font = _QUIET
                # Sections that stand far apart each repeat the years.
                for column, heading in enumerate(
                    columns * bool(least_rows and placed), _FIRST_FIGURE
                ):
                    cell = put(self.sheet, self.row, column, _as_heading(heading))
                    cell.font, cell.alignment = _BOLD, _RIGHT
                self.row += 1
            placed.append(_Placed(self.sheet, section, header, self.row, len(columns)))
            for line in section.lines:
                self._line(line, columns, bool(section.heading))
            self.row = max(self.row, top + least_rows)
        return placed

    def _line(self, line: Line, columns: list[str], is_indented: bool) -> None:
        label, unit = (
            put(self.sheet, self.row, 1, line.label),
            put(self.sheet, self.row, 2, line.unit),
        )
        unit.font, cells = _QUIET, [label, unit]
        if is_indented:
            label.alignment = _INDENTED
        digits = f"#,##0.{'0' * line.decimals}".rstrip(".")
        for column, value in enumerate(line.values.reindex(columns).tolist(), _FIRST_FIGURE):
            cells.append(put(self.sheet, self.row, column, value))
            cells[-1].number_format = digits
        for cell in cells if line.is_total else ():
            cell.font, cell.border = _BOLD, _RULE
        self.row += 1

    def _widen(self, column: int, width: int) -> None:
        self.sheet.column_dimensions[get_column_letter(column)].width = width


def _with_bars(book: Workbook, name: str, exhibits: list[Exhibit | None] | list[Exhibit]) -> None:
    if not any(exhibits):
        return
    sheet, charts = _Sheet(book, name), 0
    for exhibit in filter(None, exhibits):
        is_charted = charts < MOST_PANELS
        for placed in sheet.table(exhibit, least_rows=_CHART_ROWS * is_charted):
            if is_charted and len(placed.section.lines) <= _MOST_SERIES + 1:
                beside = _cell(placed.row - 1, _FIRST_FIGURE + placed.columns + 1)
                sheet.sheet.add_chart(_bars(placed), beside)
                charts += 1


def _lines(placed: _Placed) -> LineChart:
    chart = LineChart()
    for number, line in enumerate(placed.section.lines[:_MOST_SERIES]):
        chart.series.append(_curve(placed, number, line, COLOURS[number % len(COLOURS)]))
    _dress(chart, placed)
    if len(chart.series) == 1:
        chart.legend = None
    return chart


def _bars(placed: _Placed) -> BarChart:
    """The parts stacked, and the last line, their total, drawn over them."""
    chart, (*parts, whole) = (
        BarChart(grouping="stacked", overlap=100, gapWidth=60),
        placed.section.lines,
    )
    for number, line in enumerate(parts):
        series = Series(placed.cells(placed.row + number), title=legal_text(line.label))
        series.graphicalProperties.solidFill = COLOURS[number % len(COLOURS)][1:]
        series.invertIfNegative = False
        chart.series.append(series)
    total = LineChart()
    total.series.append(_curve(placed, len(parts), whole, INK))
    total.set_categories(placed.cells(placed.header))
    for one in (chart, total):
        _dress(one, placed)
    chart += total
    chart.width = 17
    return chart


def _curve(placed: _Placed, number: int, line: Line, colour: str) -> Any:
    series = Series(placed.cells(placed.row + number), title=legal_text(line.label))
    series.graphicalProperties.line.solidFill = colour[1:]
    series.graphicalProperties.line.width = 22_000
    series.smooth, series.marker.symbol = False, "circle" if placed.columns == 1 else "none"
    return series


def _dress(chart: Any, placed: _Placed) -> None:
    section = placed.section
    chart.set_categories(placed.cells(placed.header))
    chart.title, chart.width, chart.height = (
        legal_text(f"{section.heading}\n{section.unit}"),
        13,
        7.6,
    )
    chart.title.overlay, chart.roundedCorners, chart.legend.position = False, False, "b"
    for number, paragraph in enumerate(chart.title.tx.rich.p):
        for run in paragraph.r:
            run.rPr = CharacterProperties(sz=900 if number else 1100, b=not number)
    small = ParagraphProperties(defRPr=CharacterProperties(sz=900))
    for axis in (chart.x_axis, chart.y_axis):
        axis.delete, axis.txPr = False, RichText(p=[Paragraph(pPr=small)])
    chart.x_axis.tickLblPos = "low"
    chart.x_axis.tickLblSkip = chart.x_axis.tickMarkSkip = (
        1 if placed.columns <= 12 else 4 * math.ceil(placed.columns / 32)
    )
    chart.y_axis.majorGridlines.spPr = GraphicalProperties()
    chart.y_axis.majorGridlines.spPr.line.solidFill = "E3E7EA"


def _as_heading(text: str) -> int | str:
    """A year is a number, or Excel flags the cell."""
    return int(text) if text.isdecimal() and text.isascii() else text


def _cell(row: int, column: int) -> str:
    return f"{get_column_letter(column)}{row}"
