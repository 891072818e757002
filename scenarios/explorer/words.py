"""Names and units as the page shows them. The words themselves are the blocks' own."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import Any

from base_model import Model
from base_model.assembly.entries import Entry
from base_model.assembly.structure import Structure
from base_model.assembly.vocabulary import Vocabulary, capitalised, spaced, vocabulary

# What an expectation operator is applied to, as in "pac_term(growth(x))".
_OPERAND = re.compile(r"\w+\((\w+\(\w+\)|\w+)(?:,.*)?\)")


def in_words(name: str) -> str:
    return capitalised(spaced(name))


def words_of(model: Model) -> Vocabulary:
    return vocabulary(model.specification.structure)


def variable_words(model: Model) -> dict[str, dict[str, Any]]:
    """Each variable's `title`, the `unit` of its deviation, a `note` on its sign, its `block`."""
    return _variable_words(model.specification.structure)


def block_title(model: Model, name: str) -> str:
    prefix = model.blocks[name].scope.prefix
    return words_of(model).placed(prefix, in_words(name.removeprefix(prefix)))


@lru_cache(maxsize=16)
def _variable_words(structure: Structure) -> dict[str, dict[str, Any]]:
    words = vocabulary(structure)
    return {
        entry.name: {
            "title": _title(words, entry),
            "unit": words.size_unit(entry.name),
            "note": entry.wording.note,
            "block": entry.block,
        }
        for entry in structure.entries
    }


def _title(words: Vocabulary, entry: Entry) -> str:
    if not entry.auxiliary:
        return words.title(entry.name)
    found = _OPERAND.fullmatch(entry.description)
    return capitalised(words.label(f"expected {found[1]}")) if found else entry.description
