"""Splits a response into the terms of its equation."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from base_model.arrays import Floats
from base_model.assembly.entries import Entry, Form
from base_model.errors import ScenarioError
from base_model.language import nodes
from base_model.language.arrays import evaluate_arrays
from base_model.language.nodes import Node
from base_model.language.printing import algebra
from base_model.results.readings import Readings
from base_model.results.shares import along_the_way

RESIDUAL, BOUND, INITIAL = "residual", "bound", "initial values"
_OWN_PAST, _LATER = "own past", "later quarters"
_EXPECTED = "expected"
_STEP = 1e-5
_NODES, _NODES_AT_KINKS = 5, 40
# The solver leaves errors a hundred times smaller.
_NOISE = 1e-9


@dataclass(frozen=True)
class Terms:
    """Contributions by label, and what each stands for: a variable, or an expectation's formula."""

    parts: Mapping[str, Floats]
    sources: Mapping[str, Node]


def equation_terms(readings: Readings, entry: Entry, own_past: bool) -> Terms:
    """In the variable's reported unit. Unless `own_past` is a term, each is carried forward."""
    own, is_level = nodes.variable(entry.name), entry.unit.kind == "level"
    formula, is_sum = _equation(readings, entry)
    line = _Line(readings, formula, in_logs=not is_sum)
    slopes = line.slopes()
    impact = slopes.pop(own, np.zeros(1))
    if not impact.all():
        raise ScenarioError(
            f"The equation of {entry.name} does not always give it from its other terms.",
            hint="Explain a variable that it reads, or use decompose.",
            variable=entry.name,
            equation=entry.relation.text,
        )
    lags = {n: slopes.pop(n) / -impact for n in list(slopes) if n[:3] == own[:3] and n.offset < 0}
    terms = _grouped(line, {leaf: slope / -impact for leaf, slope in slopes.items()}, entry)
    pushes, (before, after) = dict(terms.parts), line.ends[own]

    residual = line.change() / impact
    residual[np.abs(residual) < _NOISE * np.maximum(1, np.abs(before))] = 0
    binding = readings.binding(entry.name)
    pushes |= {RESIDUAL: residual * ~binding, BOUND: residual * binding}
    quarters = np.arange(len(residual))
    for leaf, slope in lags.items():
        is_given = own_past | (quarters + leaf.offset < 0)
        label = _OWN_PAST if own_past else INITIAL
        pushes[label] = pushes.get(label, 0) + slope * line.move(leaf) * is_given
    paths = np.array(list(pushes.values()))
    for quarter in () if own_past else quarters:
        for leaf, slope in lags.items():
            if quarter + leaf.offset >= 0:
                paths[:, quarter] += slope[quarter] * paths[:, quarter + leaf.offset]

    if is_sum:
        paths /= before
    elif is_level:
        move = after - before
        paths *= np.divide(np.expm1(move), move, out=np.ones_like(move), where=move != 0)
    return Terms(dict(zip(pushes, entry.unit.factor * paths, strict=True)), terms.sources)


def formula_terms(readings: Readings, formula: Node) -> tuple[Terms, Floats]:
    """The same for an expectation that has no variable of its own, with its change."""
    line = _Line(readings, formula, in_logs=True)
    return _grouped(line, line.slopes(), None), line.change()


def _equation(readings: Readings, entry: Entry) -> tuple[Node, bool]:
    """Left less right, with each expectation as one leaf; and whether it adds up a level."""
    forms = entry.relation.forms
    if not forms:
        return entry.relation.residual, False
    sides = [_marked(form, len(forms) > 1, entry.block) for form in forms]
    left, right = sides[0]
    in_levels = left == nodes.variable(entry.name) and entry.unit.kind == "level"
    if in_levels and len(forms) == 1 and right.op == "add":
        # Its residual is a factor. Without logs, a part is its own change over the baseline's sum.
        scale = Node("on_baseline", (Node("div", (left, _unmarked(right))),))
        return nodes.subtract(left, nodes.multiply(scale, right)), True
    weighted = []
    for form, pair in zip(forms, sides, strict=True):
        is_level = pair[0].op == "variable" and readings.is_level(pair[0].name)
        difference = nodes.subtract(*(map(nodes.logarithm, pair) if is_level else pair))
        weighted.append(nodes.multiply(form.weight, difference))
    return nodes.add(*weighted), False


def _marked(form: Form, is_mixed: bool, block: str) -> tuple[Node, Node]:
    def mark(node: Node) -> Node | None:
        if node.op not in ("shift", "expectation"):
            return None
        operand = (node.args[0] if node.op == "shift" else node).args[0]
        label = f"{_EXPECTED} {algebra(operand, block)}" + f" ({form.modality})" * is_mixed
        return Node(_EXPECTED, (form.expansions[node],), label)

    sides = (nodes.simplify_timing(side) for side in (form.written.left, form.written.right))
    left, right = (nodes.rewritten(side, mark) for side in sides)
    return left, right


def _unmarked(formula: Node) -> Node:
    return nodes.rewritten(formula, lambda node: node.args[0] if node.op == _EXPECTED else None)


def _grouped(line: _Line, slopes: Mapping[Node, Floats], entry: Entry | None) -> Terms:
    parts: dict[str, Floats] = {}
    sources: dict[str, Node] = {}
    for leaf, slope in slopes.items():
        label = f"{_EXPECTED} {leaf.name}" if leaf.offset > 0 else leaf.name
        if entry is not None and entry.auxiliary and leaf.name == entry.name:
            label = _LATER
        elif leaf.op != "parameter":
            sources[label] = leaf.args[0] if leaf.op == _EXPECTED else leaf
        parts[label] = parts.get(label, 0) + slope * line.move(leaf)
    return Terms(parts, sources)


class _Line:
    """A formula on the straight way from the baseline to the scenario, by quarter.

    `ends` has the two values of each leaf that may move: levels in logs, if `in_logs`.
    """

    def __init__(self, readings: Readings, formula: Node, in_logs: bool) -> None:
        self._formula, self._count = formula, readings.quarters
        self.ends: dict[Node, tuple[Floats, Floats]] = {}
        self._fixed: dict[Node, Floats] = {}
        self._logged: set[Node] = set()

        def read(leaf: Node) -> Floats:
            before, after = readings.ends(leaf.args[0] if leaf.args else leaf)
            if leaf.op == "on_baseline" or (leaf.op == "parameter" and (before == after).all()):
                self._fixed[leaf] = before
            elif in_logs and leaf.op == "variable" and readings.is_level(leaf.name):
                self.ends[leaf] = np.log(before), np.log(after)
                self._logged.add(leaf)
            else:
                self.ends[leaf] = before, after
            return before

        evaluate_arrays(formula, read)

    def move(self, leaf: Node) -> Floats:
        before, after = self.ends[leaf]
        return after - before

    def change(self) -> Floats:
        return self._value(self._at(1)) - self._value(self._at(0))

    def slopes(self) -> dict[Node, Floats]:
        """Each leaf's mean slope on the way: times its move, it is the Aumann-Shapley share."""
        has_kinks = any(n.op in ("max", "min", "abs", "where") for n in nodes.walk(self._formula))
        slopes: dict[Node, Floats] = {leaf: np.zeros(self._count) for leaf in self.ends}
        for point, weight in along_the_way(_NODES_AT_KINKS if has_kinks else _NODES):
            here = self._at(point)
            for leaf, value in here.items():
                step = _STEP * (1 if leaf in self._logged else np.maximum(np.abs(value), 0.1))
                up, down = (self._value(here | {leaf: value + s}) for s in (step, -step))
                slopes[leaf] += weight * (up - down) / (2 * step)
        return slopes

    def _at(self, point: float) -> dict[Node, Floats]:
        return {leaf: a + point * (b - a) for leaf, (a, b) in self.ends.items()}

    def _value(self, leaves: Mapping[Node, Floats]) -> Floats:
        def lookup(leaf: Node) -> Floats:
            value = leaves[leaf] if leaf in leaves else self._fixed[leaf]
            return np.exp(value) if leaf in self._logged else value

        return np.zeros(self._count) + evaluate_arrays(self._formula, lookup)
