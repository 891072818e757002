"""A model, block or variable described in words and algebra."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable, Iterator

from base_model.assembly.entries import Entry
from base_model.assembly.structure import Structure
from base_model.errors import unknown_name
from base_model.language import nodes
from base_model.language.block import Block
from base_model.language.printing import algebra
from base_model.language.wording import plain_word
from base_model.specification.specification import Specification


class Description(str):
    """Text that shows as itself in a notebook or a shell."""

    def __repr__(self) -> str:
        return str(self)


def describe(model: Specification, name: str | None) -> Description:
    """A name that is both a block's and a variable's gets both descriptions."""
    structure = model.structure
    if name is None:
        return Description("\n".join(_overview(model, structure)))
    blocks = {block.name: block for block in structure.blocks}
    if isinstance(name, str) and not any(name in known for known in (blocks, structure.positions)):
        name, _ = structure.everyday.get(plain_word(name), (name, False))
    parts = []
    if name in blocks:
        parts.append(_block(model, structure, blocks[name]))
    if name in structure.positions:
        entry = structure.entry(name)
        is_shown = name == entry.block
        parts.append(_links(structure, entry) if is_shown else _variable(model, structure, entry))
    if name in structure.parameters:
        parts.append(_parameters(model, [name], ""))
    if not parts:
        known = [*blocks, *structure.positions, *structure.parameters]
        raise unknown_name("block, variable or parameter", name, known)
    return Description("\n".join(line for part in parts for line in part).strip())


def summary(block: Block) -> str:
    return (type(block).__doc__ or "").strip().partition("\n")[0]


def _overview(model: Specification, structure: Structure) -> Iterator[str]:
    exogenous = [entry.name for entry in structure.entries if entry.exogenous]
    sizes = [str(len(group)) for group in structure.wiring.simultaneous_groups()]
    yield f"{model.name}, {model.setting} expectations"
    yield (
        f"{len(structure.blocks)} blocks, {len(structure.entries) - len(exogenous)} equations, "
        f"{len(structure.parameters)} parameters; sizes of the simultaneous groups: "
        f"{', '.join(sizes) or 'none'}"
    )
    yield ""
    width = max(len(block.name) for block in structure.blocks)
    for block in structure.blocks:
        yield f"{block.name:{width}}  {block.expectations or '':3}  {summary(block)}".rstrip()
    yield from _listing("Exogenous", exogenous)


def _block(model: Specification, structure: Structure, block: Block) -> Iterator[str]:
    own = [entry for entry in structure.entries if entry.block == block.name]
    yield f"Block {block.name}: {summary(block)}"
    yield f"Expectations: {block.expectations or 'none'}"
    yield from _section("Variables", (_heading(entry) for entry in own if not entry.auxiliary))
    yield from _section("Equations", written_equations(own))
    yield from _section("Expectations, expanded", _expansions(model, structure, block.name))
    rows = (row for row in structure.var_rows if row.block == block.name)
    yield from _section(
        "Rows of the expectations VAR",
        (f"{r.name}: {algebra(r.expression)}, with trend {algebra(r.trend)}" for r in rows),
    )
    conditions = (c.text for c in structure.conditions if c.block == block.name)
    yield from _section("On the growth path", conditions)
    names = [name for name in structure.parameters if name.startswith(f"{block.name}.")]
    yield from _parameters(model, names, block.name)
    for label, linked in (("Reads", structure.wiring.reads), ("Feeds", structure.wiring.feeds)):
        others = {structure.entry(name).block for entry in own for name in linked(entry.name)}
        yield from _listing(f"{label} blocks", sorted(others - {block.name}))


def _variable(model: Specification, structure: Structure, entry: Entry) -> Iterator[str]:
    yield f"Variable {_heading(entry)}"
    yield f"Block: {entry.block}; deviations are in: {entry.unit.deviation}"
    if not entry.exogenous:
        yield from _section(
            "Equation", written_equations([entry]) if _is_written(entry) else [entry.relation.text]
        )
        limits = [f"{side} {algebra(node, entry.block)}" for side, node in _bounds(entry)]
        yield from _section("Bounds", limits)
        used = nodes.names(entry.relation.residual, "parameter")
        used += [name for _, node in _bounds(entry) for name in nodes.names(node, "parameter")]
        declared = [name for name in used if name in structure.parameters]
        yield from _parameters(model, declared, entry.block)
    yield from _links(structure, entry)


def _links(structure: Structure, entry: Entry) -> Iterator[str]:
    yield from _listing(f"{entry.name} reads", structure.wiring.reads(entry.name))
    yield from _listing(f"{entry.name} feeds", structure.wiring.feeds(entry.name))


def _bounds(entry: Entry) -> list[tuple[str, nodes.Node]]:
    sides = zip(("at least", "at most"), entry.bounds, strict=True)
    return [(side, node) for side, node in sides if node is not None]


def _is_written(entry: Entry) -> bool:
    return not (entry.exogenous or entry.auxiliary)


def _heading(entry: Entry) -> str:
    notes = [entry.unit.label] + ["exogenous"] * entry.exogenous
    notes += [f"also {', '.join(entry.aliases)}"] * bool(entry.aliases)
    return f"{entry.name}: {entry.description} ({'; '.join(notes)})"


def _expansions(model: Specification, structure: Structure, block: str) -> Iterator[str]:
    expectations = [e for e in structure.var_expectations if e.block == block]
    derived = {expectation.name for expectation in expectations}
    for expectation in expectations:
        weights = model.calibrated.var_weights()[expectation.name].dropna()
        state = dict(expectation.var.state)
        terms = (
            nodes.multiply(
                nodes.number(float(f"{weight:.4g}")),
                nodes.shift(state[label], -expectation.information_lag),
            )
            for label, weight in weights.items()
        )
        yield f"{expectation.name} = {algebra(nodes.add(*terms))}"
    for entry in structure.entries:
        if entry.block == block and entry.auxiliary and entry.name not in derived:
            yield entry.relation.text


def written_equations(entries: Iterable[Entry]) -> Iterator[str]:
    parts = {}
    for entry in filter(_is_written, entries):
        written = entry.relation.written
        yield entry.relation.text
        for node in (*nodes.walk(written.left), *nodes.walk(written.right)):
            if node.op == "named":
                parts[node.name] = algebra(node.args[0], entry.block)
    yield from (f"where {name} = {formula}" for name, formula in parts.items())


def _parameters(model: Specification, names: list[str], block: str) -> Iterator[str]:
    """A section for each source."""
    if not names:
        return
    table = model.calibrated.parameter_table().loc[names]
    for (status, source), group in table.groupby(["status", "source"], sort=False):
        lines = (
            f"{row.Index.removeprefix(block + '.')} = {row.value:.6g}: {row.description}"
            for row in group.itertuples()
        )
        yield from _section(f"Parameters [{status}: {source}]", lines)


def _section(title: str, lines: Iterable[str]) -> Iterator[str]:
    wrapped = [_wrap(line, "  ", "      ") for line in lines]
    if wrapped:
        yield from ("", title, *wrapped)


def _listing(title: str, names: list[str]) -> Iterator[str]:
    if names:
        yield from ("", _wrap(f"{title}: {', '.join(names)}", "", "  "))


def _wrap(text: str, first: str, later: str) -> str:
    return textwrap.fill(
        text,
        100,
        initial_indent=first,
        subsequent_indent=later,
        break_long_words=False,
        break_on_hyphens=False,
    )
