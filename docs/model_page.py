"""The manual's page on the euro area model, written from its blocks."""

from __future__ import annotations

import inspect
from collections.abc import Iterable, Iterator

from equations import equation, formula

from base_model import Model
from base_model.assembly.entries import Entry
from base_model.language import nodes
from calibration import euro_area

INTRODUCTION = r"""# The euro area model, block by block

This page lists every equation and parameter of the default calibration. For the economics in a few
paragraphs, read [how the model works](how-it-works.md) first. `python docs/generate.py` writes the
page from the blocks, and `base-model describe NAME` prints the same facts for any setting or
calibration.

Time is quarterly. Variables are upright and carry a date, and parameters are in italics. A
parameter's full name starts with its block, as in `monetary_policy.smoothing`. Interest rates and
inflation are in percent a year, gaps are in percent, and tax rates are fractions. Flows are per
quarter. Every equation but an identity has a residual, which is zero on the growth path and is not
written here.

E is an expectation, formed as the block's [modality](expectations.md) says and dated by the
information that it uses. Model-consistent expectations always use the current quarter's. The
weights *d* follow from a block's [PAC coefficients](how-it-works.md#slow-adjustment).

"The authors' model files" are those that K. Bańkowski has made public, for a vintage close to
WP 2802. [Validation](validation.md) lists where the equations depart from the papers.

![Which block reads which](images/dependencies.png)
"""


def reference() -> str:
    var, full = euro_area("var"), euro_area("full")
    links = " · ".join(f"[{name}](#{name})" for name in var.blocks)
    parts = (part for name in var.blocks for part in _block(name, var, full))
    return "\n\n".join([INTRODUCTION.strip(), links, *parts])


def _block(name: str, var: Model, full: Model) -> Iterator[str]:
    structure = var.specification.structure
    yield f"## {name}"
    yield inspect.cleandoc(type(var.blocks[name]).__doc__ or "")
    own, forward = _entries(var, name), _entries(full, name)
    yield from _equations([entry for entry in own if not entry.exogenous], name)
    written = [entry.relation.text for entry in own]
    if differing := [e for e in forward if not e.exogenous and e.relation.text not in written]:
        yield "Under model-consistent expectations, the block has these forms instead."
        yield from _equations(differing, name)
    if given := [f"- {_heading(entry)}" for entry in own if entry.exogenous]:
        yield "These variables are exogenous:"
        yield "\n".join(given)
    for row in (row for row in structure.var_rows if row.block == name):
        yield f"The row `{row.name}` of the expectations VAR forecasts this gap from trend:"
        gap = nodes.subtract(row.expression, row.trend)
        yield _math(formula(gap, name))
    if conditions := [c.written for c in structure.conditions if c.block == name]:
        yield "These conditions pin down the growth path:"
        yield from (_math(equation(c.left, c.right, name)) for c in conditions)
    yield from _parameters(var, name)
    yield from _links(var, name, own)


def _entries(model: Model, block: str) -> list[Entry]:
    entries = model.specification.structure.entries
    return [entry for entry in entries if entry.block == block and not entry.auxiliary]


def _equations(entries: Iterable[Entry], block: str) -> Iterator[str]:
    named = {}
    for entry in entries:
        written = entry.relation.written
        yield _heading(entry)
        yield _math(equation(written.left, written.right, block))
        for node in (*nodes.walk(written.left), *nodes.walk(written.right)):
            if node.op == "named":
                named[node.name] = equation(node, node.args[0], block)
    if named:
        yield "The short names above stand for these formulas:"
        yield from map(_math, named.values())


def _heading(entry: Entry) -> str:
    notes = [entry.unit.label] + ["an identity"] * entry.relation.written.is_identity
    notes += [f"also `{alias}`" for alias in entry.aliases]
    for side, bound in zip(("at least", "at most"), entry.bounds, strict=True):
        if bound is not None:
            notes.append(f"{side} `{bound.name or bound.value}`")
    return f"**`{entry.name}`**: {entry.description} ({'; '.join(notes)})"


def _math(latex: str) -> str:
    return f"```math\n{latex}\n```"


def _parameters(model: Model, block: str) -> Iterator[str]:
    table = model.parameter_table()
    own = table[table.index.str.startswith(f"{block}.")]
    rows = ["| Parameter | Value | Meaning | Status and source |", "|---|---|---|---|"]
    for (status, source), group in own.groupby(["status", "source"], sort=False):
        for position, row in enumerate(group.itertuples()):
            name = row.Index.removeprefix(f"{block}.")
            origin = "as above" if position else f"**{status}**: {source}"
            rows.append(f"| `{name}` | {row.value:.6g} | {row.description} | {origin} |")
    if len(own):
        yield "\n".join(rows)


def _links(model: Model, block: str, own: list[Entry]) -> Iterator[str]:
    structure = model.specification.structure
    for verb, linked in (("reads", structure.wiring.reads), ("feeds", structure.wiring.feeds)):
        others = {structure.entry(name).block for entry in own for name in linked(entry.name)}
        if names := sorted(others - {block}):
            yield f"The block {verb} {', '.join(f'[{name}](#{name})' for name in names)}."
