"""Legends that stay readable, and leave the plot its room, however many entries there are."""

from __future__ import annotations

import math
import re
import textwrap
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from base_model.assembly.vocabulary import spaced

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from matplotlib.legend import Legend

_MOST_LINES = 24
_SAMPLED_LINES = 9
_MOST_WITHIN_AXIS = 4
_WIDEST, _WIDEST_WITHIN_AXIS = 76, 20
_LETTERS_PER_INCH, _INCHES_PER_LINE = 13.5, 0.2
_SWEPT_VALUE = re.compile(r"(?<==)-?\d+\.\d+(?:e[-+]?\d+)?")


def rounded(label: str, digits: int) -> str:
    """With each value of a sweep, as in "x=0.8999999999999999", to so many significant digits."""
    return _SWEPT_VALUE.sub(lambda found: repr(float(f"{float(found[0]):.{digits}g}")), label)


def readable(labels: Iterable[str]) -> dict[str, str]:
    """Each label as it is shown: in words, and rounded as far as keeps all of them apart."""
    given = list(dict.fromkeys(labels))
    for digits in (4, 6, 9):
        shown = {label: spaced(rounded(str(label), digits)) for label in given}
        if len(set(shown.values())) == len(given):
            return shown
    return {label: str(label) for label in given}


def thinned(lines: Mapping[str, Any]) -> dict[str, Any]:
    """Of very many lines, an even sample; their colours place the others."""
    if len(lines) <= _MOST_LINES:
        return dict(lines)
    from matplotlib.lines import Line2D

    labels = list(lines)
    kept = np.linspace(0, len(labels) - 1, _SAMPLED_LINES).round().astype(int)
    rest = f"and {len(labels) - len(kept)} cases between these"
    return {labels[i]: lines[labels[i]] for i in kept} | {rest: Line2D([], [], linewidth=0)}


def beneath(figure: Figure, handles: Mapping[str, Any]) -> None:
    """The figure grows by the legend's height."""
    labels, width = _wrapped(handles, _WIDEST), figure.get_figwidth()
    columns = _columns(labels, width)
    height = math.ceil(len(labels) / columns) * max(len(text.splitlines()) for text in labels)
    figure.set_size_inches(width, figure.get_figheight() + _INCHES_PER_LINE * height + 0.1)
    entries = list(handles.values()), labels
    _plain(
        figure.legend(*entries, loc="outside lower center", ncols=columns, fontsize=9),
    )


def on_axis(axis: Axes, handles: Mapping[str, Any]) -> None:
    """Within the user's axis if it is short, and otherwise beneath it."""
    inches = axis.get_position().width * axis.figure.bbox.width / axis.figure.dpi
    labels = _wrapped(handles, max(16, int(_LETTERS_PER_INCH * inches) - 6))
    place: dict[str, Any] = {}
    if len(labels) > _MOST_WITHIN_AXIS or max(map(len, labels)) > _WIDEST_WITHIN_AXIS:
        columns = _columns(labels, 1.15 * inches)
        place = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "borderaxespad": 4}
        place["ncols"] = columns
    _plain(axis.legend(list(handles.values()), labels, fontsize=8, **place))


def _wrapped(labels: Iterable[str], width: int) -> list[str]:
    # The space keeps matplotlib from hiding an entry that starts with an underscore.
    shown = readable(labels).values()
    return [" " + "\n ".join(textwrap.wrap(text, width, max_lines=3)) for text in shown]


def _columns(labels: list[str], inches: float) -> int:
    """As few rows as fit, evenly filled."""
    widths = [max(map(len, label.splitlines())) + 8 for label in labels]
    for rows in range(1, len(labels)):
        columns = np.array_split(widths, math.ceil(len(labels) / rows))
        if sum(map(max, columns)) <= _LETTERS_PER_INCH * inches:
            return len(columns)
    return 1


def _plain(legend: Legend) -> None:
    legend.set_frame_on(False)
    for text in legend.get_texts():
        text.set_parse_math(False)
