"""Typesets `math` fences as MathML while the site is built, so that readers load no script."""

from __future__ import annotations

from typing import Any

from latex2mathml.converter import convert
from mkdocs.config.defaults import MkDocsConfig


def typeset(latex: str, *_: Any, **__: Any) -> str:
    """Browsers break no line inside MathML, so each `\\allowbreak` starts a new element."""
    pieces = (convert(piece.strip()) for piece in latex.split(r"\allowbreak"))
    wide = (piece.replace("<math ", '<math displaystyle="true" ', 1) for piece in pieces)
    return f'<div class="equation">{" ".join(wide)}</div>'


def on_config(config: MkDocsConfig) -> None:
    fence = {"name": "math", "class": "equation", "format": typeset}
    config.mdx_configs.setdefault("pymdownx.superfences", {})["custom_fences"] = [fence]
