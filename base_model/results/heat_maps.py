"""Tables side by side, with their figures written in and their cells shaded on one scale."""

from __future__ import annotations

import textwrap
from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from base_model.arrays import Flags
from base_model.files import FilePath
from base_model.results.charts import COLOURS, GivenAxes, finish, given_axes, new_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Figures that round to zero at two decimals stay all but white.
_SMALLEST_RANGE = 0.05
_LETTERS_PER_INCH = 16


def heat_maps(
    tables: Mapping[str, pd.DataFrame],
    *,
    plain: Flags,
    axes: tuple[str, str],
    title: str = "",
    note: str = "",
    file: FilePath | None = None,
    ax: GivenAxes = None,
) -> Figure:
    """The tables have one shape. Cells that are `plain` are grey, and do not set the scale."""
    from matplotlib.colors import LinearSegmentedColormap

    rows, columns = plain.shape
    width = max(9.0, len(tables) * (0.62 * columns + 0.9))
    if ax is None:
        figure = new_figure((width, 0.42 * rows + 2.1), on_screen=file is None)
        drawn_on = [figure.add_subplot(1, len(tables), i + 1) for i in range(len(tables))]
    else:
        figure, drawn_on = given_axes(ax, len(tables))
    shades = LinearSegmentedColormap.from_list("gains", [COLOURS[1], "white", COLOURS[0]])
    shaded = [np.ma.masked_invalid(table.mask(plain).to_numpy()) for table in tables.values()]
    limit = max(_SMALLEST_RANGE, *(np.abs(cells.filled(0)).max() for cells in shaded))
    for number, ((heading, table), cells) in enumerate(zip(tables.items(), shaded, strict=True)):
        axis = drawn_on[number]
        axis.set_facecolor("#EEEEEE")
        axis.imshow(cells, cmap=shades, vmin=-limit, vmax=limit, aspect="auto")
        for (row, column), value in np.ndenumerate(table.to_numpy()):
            is_dark = not plain[row, column] and abs(value) > 0.65 * limit
            if np.isfinite(value):
                style = {"color": "white" if is_dark else "#222222", "fontsize": 9}
                axis.text(
                    column,
                    row,
                    f"{value:z.2f}".replace("-", "\N{MINUS SIGN}"),
                    style,
                    ha="center",
                    va="center",
                )
        axis.set_xticks(range(columns), table.columns, parse_math=False)
        axis.set_yticks(range(rows), table.index, parse_math=False)
        axis.tick_params(length=0, labelsize=9)
        axis.spines[:].set_visible(False)
        axis.set_title(heading, fontsize=10, fontweight="bold", loc="left", parse_math=False)
        axis.set_xlabel(axes[1], fontsize=8, color="#555555")
        axis.set_ylabel("" if number else axes[0], fontsize=8, color="#555555")
    if note:
        text = textwrap.fill(note, int(_LETTERS_PER_INCH * width))
        figure.supxlabel(text, x=0.01, ha="left", fontsize=8, color="#555555", parse_math=False)
    return finish(figure, {}, title, file)
