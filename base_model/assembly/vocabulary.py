"""A model's variables and units in words, from what its blocks declare."""

from __future__ import annotations

import re
from functools import lru_cache

from base_model.assembly.structure import Structure
from base_model.language.wording import Wording

_DEVIATIONS = {"percent": "%", "pp": "percentage points"}
_EXPECTED = re.compile(r"expected (?:(?P<change>growth|diff)\()?(?P<name>\w+)\)?")
_CHANGES = {None: "", "growth": "growth of ", "diff": "change in "}


class Vocabulary:
    """Every method takes a variable's name or alias."""

    def __init__(self, structure: Structure) -> None:
        self._structure = structure
        self._prefixes = {block.name: block.scope.prefix for block in structure.blocks}
        self._places = {b.scope.prefix: b.scope.place for b in structure.blocks if b.scope.prefix}

    def wording(self, name: str) -> Wording:
        return self._structure.entry(name).wording

    def title(self, name: str) -> str:
        entry = self._structure.entry(name)
        return (
            entry.name if entry.auxiliary else self.placed(self.prefix(name), self.own_title(name))
        )

    def own_title(self, name: str) -> str:
        """Without the country or sector."""
        entry = self._structure.entry(name)
        return entry.wording.title or entry.description or spaced(entry.name)

    def phrase(self, name: str) -> str:
        """For use within a sentence."""
        entry, prefix = self._structure.entry(name), self.prefix(name)
        text = entry.wording.phrase or in_sentence(entry.wording.title or entry.description)
        return f"{text or entry.name} in {self.place(prefix)}" if prefix else text or entry.name

    def prefix(self, name: str) -> str:
        return self._prefixes.get(self._structure.entry(name).block, "")

    def placed(self, prefix: str, text: str) -> str:
        """The text, after the name of the country or sector that has this prefix."""
        return f"{capitalised(self.place(prefix))}: {text}" if prefix else text

    def size_unit(self, name: str) -> str:
        """What a deviation is measured in; nothing for a plain difference."""
        entry = self._structure.entry(name)
        unit = _DEVIATIONS.get(entry.unit.deviation, entry.unit.deviation)
        if entry.wording.share_of:
            return f"points of {entry.wording.share_of}"
        return "" if unit == "difference" else unit

    def deviation_unit(self, name: str) -> str:
        return self.noted(name, f"{self.size_unit(name) or 'difference'} from baseline")

    def level_unit(self, name: str) -> str:
        entry = self._structure.entry(name)
        whole = entry.wording.share_of
        return self.noted(name, f"% of {whole}" if whole else unit_in_words(entry.unit.label))

    def noted(self, name: str, unit: str) -> str:
        note = self.wording(name).note
        return f"{unit}{',' if unit == '%' else ';'} {note}" if note else unit

    def label(self, text: str) -> str:
        """A part's label in words, which matters where it is the name of a variable."""
        found = _EXPECTED.fullmatch(text)
        if found and (name := found["name"]) in self._structure.positions:
            return f"Expected {_CHANGES[found['change']]}{self.phrase(name)}"
        is_variable = text in self._structure.positions
        return self.title(text) if is_variable else spaced(text)

    def place(self, prefix: str) -> str:
        return self._places.get(prefix) or prefix.removesuffix("_")


@lru_cache(maxsize=16)
def vocabulary(structure: Structure) -> Vocabulary:
    return Vocabulary(structure)


def unit_in_words(unit: str) -> str:
    return _DEVIATIONS.get(unit, unit.replace("percent ", "% "))


def spaced(name: str) -> str:
    """A name in snake case as words. Any other text stays as it was written."""
    return name.replace("_", " ").strip() or name if name.isidentifier() else name


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def in_sentence(title: str) -> str:
    """Without its initial capital, unless it starts with an abbreviation."""
    return title if title[1:2].isupper() else title[:1].lower() + title[1:]
