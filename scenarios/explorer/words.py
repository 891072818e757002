"""Names and units as the page shows them."""

from __future__ import annotations

from base_model import Model


def in_words(name: str) -> str:
    return name.replace("_", " ").capitalize()


def variable_words(model: Model) -> dict[str, dict[str, str]]:
    """Each variable's `title`, the `unit` of its deviation, and its `block`."""
    return {
        row.Index: {"title": row.description, "unit": row.deviation, "block": row.block}
        for row in model.variable_table().itertuples()
    }
