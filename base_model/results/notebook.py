"""How results show in a notebook."""

from __future__ import annotations

import io
import sys
from collections.abc import Iterable
from functools import partial
from html import escape
from typing import TYPE_CHECKING, Any

import pandas as pd

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_ROWS = 120


def shown(table: pd.DataFrame | None, lines: Iterable[str] = (), heading: str = "") -> str:
    """HTML of a heading, some paragraphs and a table, all of whose text stays text."""
    parts = [f"<p><b>{escape(heading)}</b></p>"] * bool(heading)
    parts += [f"<p>{escape(line)}</p>" for line in lines if line]
    if table is not None:
        style: dict[str, Any] = {"float_format": "{:z.2f}".format, "na_rep": "", "border": 0}
        with pd.option_context("display.max_colwidth", None):
            parts.append(table.to_html(max_rows=_MOST_ROWS, **style))
    # The classes keep MathJax from typesetting what stands between two dollar signs.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def draw_once(figure: Figure) -> None:
    """A notebook draws a cell's value, and then every open figure; a chart may be both."""
    if "IPython" in sys.modules:
        vars(figure)["_repr_mimebundle_"] = partial(_on_display, figure)


def _on_display(figure: Figure, **_: Any) -> dict[str, bytes]:
    import matplotlib

    if figure.canvas.manager is None:
        # Without pyplot, the notebook may not have learnt how to draw a figure.
        image = io.BytesIO()
        figure.savefig(image, format="png")
        return {"image/png": image.getvalue()}
    if "inline" in matplotlib.get_backend():
        from matplotlib import pyplot

        pyplot.close(figure)
    return {}
