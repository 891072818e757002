"""Typesets `math` fences as MathML while the site is built, so that readers load no script."""

from __future__ import annotations

from typing import Any

from latex2mathml.converter import convert
from mkdocs.config.defaults import MkDocsConfig

# Browsers space an operator badly next to text, so names become identifiers.
_MARKUP = {
    "<math ": '<math displaystyle="true" ',
    "<mtext>": '<mi mathvariant="normal">',
    "<mtext ": "<mi ",
    "</mtext>": "</mi>",
    "<mi>&#x00394;": '<mi mathvariant="normal">&#x00394;',
}


def typeset(latex: str, *_: Any, **__: Any) -> str:
    """Browsers break no line inside MathML, so each `\\allowbreak` starts a new element."""
    lines = (" ".join(map(_math, line.split(r"\allowbreak"))) for line in latex.split(r"\newline"))
    rows = "".join(f"<div>{line}</div>" for line in lines)
    return f'<div class="equation" data-search-exclude>{rows}</div>'


def _math(latex: str) -> str:
    # The converter would print the backslash of an underscore in text.
    markup = convert(latex.strip().replace(r"\_", "_"))
    for old, new in _MARKUP.items():
        markup = markup.replace(old, new)
    return markup


def on_config(config: MkDocsConfig) -> None:
    fence = {"name": "math", "class": "equation", "format": typeset}
    config.mdx_configs.setdefault("pymdownx.superfences", {})["custom_fences"] = [fence]
