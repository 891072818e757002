"""An assembled model before any number is known: variables paired with their equations."""

from __future__ import annotations

import os
import pickle
from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any
from weakref import WeakValueDictionary

import numpy as np

from base_model.arrays import Flags, Floats
from base_model.assembly.entries import Entry, Relation
from base_model.assembly.var import VarExpectation, VarRow
from base_model.assembly.wiring import Wiring
from base_model.errors import UnknownNameError, unknown_name
from base_model.language.block import Block
from base_model.language.collector import collector_paused
from base_model.language.declarations import Constant, Parameter
from base_model.language.nodes import Node, parts
from base_model.language.wording import plain_word


@dataclass(frozen=True, eq=False)
class Structure:
    """Everything about a model that does not depend on its parameter values."""

    blocks: tuple[Block, ...]
    entries: tuple[Entry, ...]
    conditions: tuple[Relation, ...]
    parameters: dict[str, Parameter]
    var_rows: tuple[VarRow, ...]
    var_expectations: tuple[VarExpectation, ...]
    wiring: Wiring = field(repr=False)

    def __reduce__(self) -> tuple[Any, ...]:
        """Its trees are slow to send, so they are packed once and unpacked once in each process."""
        return _received, (*self.packed, self.blocks, self.parameters)

    @cached_property
    def packed(self) -> tuple[bytes, bytes]:
        """A mark by which any process knows this structure again, and its algebra."""
        mark = os.urandom(16)
        _BY_MARK[mark] = self
        algebra = self.entries, self.conditions, self.var_rows, self.var_expectations
        return mark, pickle.dumps(algebra)

    @cached_property
    def names(self) -> list[str]:
        return [entry.name for entry in self.entries]

    @cached_property
    def in_logs(self) -> Flags:
        return np.array([entry.unit.kind == "level" for entry in self.entries])

    @cached_property
    def signed(self) -> Flags:
        return np.array([entry.unit.kind == "signed" for entry in self.entries])

    @cached_property
    def exogenous(self) -> Flags:
        return np.array([entry.exogenous for entry in self.entries])

    @cached_property
    def blocks_by_name(self) -> dict[str, Block]:
        return {block.name: block for block in self.blocks}

    @cached_property
    def unit_factors(self) -> Floats:
        return np.array([entry.unit.factor for entry in self.entries])

    @cached_property
    def reporting_factors(self) -> Floats:
        """What turns a move into its reported unit; zero where users are not shown it."""
        return np.array([0 if entry.auxiliary else entry.unit.factor for entry in self.entries])

    @cached_property
    def bounds(self) -> list[tuple[int, int, Node]]:
        """(variable, 1 for a floor or -1 for a ceiling, bound)."""
        return [
            (i, side, node)
            for i, entry in enumerate(self.entries)
            for side, node in zip((1, -1), entry.bounds, strict=True)
            if node is not None
        ]

    @cached_property
    def kinks(self) -> dict[int, set[str]]:
        """The equations that are not smooth, each with the operations that make it so."""
        found = (
            {node.op for node in parts(entry.relation.residual)} & {"max", "min", "abs", "where"}
            for entry in self.entries
        )
        return {i: operations for i, operations in enumerate(found) if operations}

    @property
    def has_kinks(self) -> bool:
        return bool(self.kinks)

    @property
    def limited(self) -> list[int]:
        """The equations that hold a maximum or a minimum."""
        return [i for i, operations in self.kinks.items() if operations & {"max", "min"}]

    @cached_property
    def constants(self) -> dict[str, Constant]:
        return {name: p for name, p in self.parameters.items() if isinstance(p, Constant)}

    @cached_property
    def positions(self) -> dict[str, int]:
        """Each variable's position, under its name and its aliases."""
        return {
            name: i for i, entry in enumerate(self.entries) for name in (entry.name, *entry.aliases)
        }

    @cached_property
    def everyday(self) -> dict[str, tuple[str, bool]]:
        """Each everyday name's variable, and whether it stands for that with the sign reversed."""
        prefixes = {block.name: block.scope.prefix for block in self.blocks}
        return {
            prefixes.get(entry.block, "") + plain_word(word): (entry.name, is_opposite)
            for entry in reversed(self.entries)
            for is_opposite, words in (
                (False, entry.wording.names),
                (True, entry.wording.opposites),
            )
            for word in words
        }

    def position(self, name: str) -> int:
        if not isinstance(name, str) or name not in self.positions:
            raise self.unknown("variable", name, self.positions)
        return self.positions[name]

    def entry(self, name: str) -> Entry:
        return self.entries[self.position(name)]

    def find(self, name: str, *, labelled: bool = False) -> str:
        """The variable that a name, an alias or an everyday name stands for.

        Its opposite finds it only for a `labelled` answer, lest figures be read with a wrong sign.
        """
        if isinstance(name, str) and name not in self.positions:
            meant, is_opposite = self.everyday.get(plain_word(name), (name, False))
            name = meant if labelled or not is_opposite else name
        return self.entry(name).name

    def unknown(self, kind: str, name: object, known: Iterable[str]) -> UnknownNameError:
        """The error for a name that is not `known`, which says so if it is an everyday one."""
        known = list(known)
        error = unknown_name(kind, name, known)
        if isinstance(name, str) and (hint := self._other_member(name, known)):
            error.hint = hint
        if isinstance(name, str) and (found := self.everyday.get(plain_word(name))):
            meant, is_opposite = found
            error.hint = f"Did you mean {meant!r} ({self.entry(meant).description})?"
            error.hint += " It has the opposite sign." * is_opposite
        return error

    def _other_member(self, name: str, known: list[str]) -> str:
        """The hint for a name that would be known with another prefix, or with none."""
        prefixes = list(dict.fromkeys(b.scope.prefix for b in self.blocks if b.scope.prefix))
        member, _, plain = name.partition("_")
        if f"{member}_" in prefixes or not any(p + plain in known for p in prefixes or [""]):
            return ""
        members = [prefix.removesuffix("_") for prefix in prefixes]
        hints = (block.missing_member(member, members) for block in self.blocks)
        return next(filter(None, hints), "")


_BY_MARK: WeakValueDictionary[bytes, Structure] = WeakValueDictionary()
# A worker keeps these between its tasks, and with them their compiled code.
_LAST_RECEIVED: deque[Structure] = deque(maxlen=4)


def _received(
    mark: bytes, algebra: bytes, blocks: tuple[Block, ...], parameters: dict[str, Parameter]
) -> Structure:
    if (structure := _BY_MARK.get(mark)) is None:
        with collector_paused():
            entries, conditions, rows, expectations = pickle.loads(algebra)
        structure = _BY_MARK[mark] = Structure(
            blocks, entries, conditions, parameters, rows, expectations, Wiring(entries)
        )
        vars(structure).update(packed=(mark, algebra))
        _LAST_RECEIVED.append(structure)
    return structure
