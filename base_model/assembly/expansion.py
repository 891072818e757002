"""Turns a block's expectation operators into plain algebra, by its modality."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from base_model.assembly.var import Var, VarExpectation, VarRow
from base_model.errors import DefinitionError
from base_model.language import nodes
from base_model.language.block import Block
from base_model.language.declarations import Parameter
from base_model.language.expressions import Equation, Expression
from base_model.language.nodes import Node
from base_model.language.printing import algebra
from base_model.units import AMOUNT, PLAIN, Unit

DEFAULT_GAIN = 0.2


@dataclass(frozen=True)
class Auxiliary:
    """A variable added to carry an expectation."""

    name: str
    description: str
    unit: Unit
    equation: Equation


class Expander:
    """Expands the equations of one block, collecting what they need on the way."""

    def __init__(
        self, block: Block, var_rows: Sequence[VarRow], growing: Collection[str], suffix: str = ""
    ) -> None:
        """`suffix` keeps apart the auxiliary variables of the forms in a mix."""
        self.block, self._suffix = block, suffix
        self.parameters: dict[str, Parameter] = {}
        self._var_rows = var_rows
        self._growing = growing
        self._names: dict[Node, str] = {}
        self.expansions: dict[Node, Node] = {}
        self.auxiliaries: dict[str, Auxiliary] = {}
        self.var_expectations: dict[str, VarExpectation] = {}

    def expand(self, equation: Equation) -> tuple[Node, Node]:
        """The two sides of an equation, free of operators and with simplified timing."""
        try:
            left, right = (nodes.simplify_timing(side) for side in (equation.left, equation.right))
            return self._expand(left), self._expand(right)
        except DefinitionError as error:
            error.block, error.equation = self.block.name, equation.text(self.block.name)
            raise

    def _expand(self, node: Node) -> Node:
        op, args, _, value = node
        if args and op != "shift" and op != "expectation":
            expanded = [self._expand(arg) if arg.args or arg.value > 0 else arg for arg in args]
            return nodes.with_args(node, tuple(expanded))
        offset = int(value) if op in ("variable", "shift") else 0
        if offset > 0 and not self.block.forward_looking:
            raise DefinitionError(
                f"{algebra(node)} is a bare lead in a block that is not model-consistent.",
                hint='Use next_quarter(...), or give the block expectations = "mce".',
                variable=node.name or None,
            )
        if node.op == "shift":
            shifted = nodes.shift(self._expectation(node.args[0], as_variable=True), offset)
            return self.expansions.setdefault(node, shifted)
        if node.op == "expectation":
            is_infinite_sum = bool(node.args[2].args)
            return self.expansions.setdefault(node, self._expectation(node, is_infinite_sum))
        return node

    def _expectation(self, node: Node, as_variable: bool) -> Node:
        if self.block.expectations is None:
            raise DefinitionError(
                f"The block uses {node.name} but has no modality.",
                hint='Give the class expectations = "var" or "mce".',
            )
        name = self._name(node)
        expansions = {"var": self._var, "mce": self._consistent, "adaptive": self._adaptive}
        formula = expansions[self.block.expectations](node)
        if not as_variable:
            return formula
        unit = AMOUNT if self._grows(node.args[0]) else PLAIN
        equation = Equation(nodes.variable(name), formula)
        self.auxiliaries[name] = Auxiliary(name, algebra(node, self.block.name), unit, equation)
        return nodes.variable(name)

    def _name(self, node: Node, suffix: str | None = None) -> str:
        if node not in self._names:
            subject = nodes.names(node.args[0], "variable")[:1]
            stem = ".".join([self.block.name, node.name, *subject])
            stem = name = stem + (self._suffix if suffix is None else suffix)
            taken = set(self._names.values())
            for count in range(2, len(taken) + 2):
                name = f"{stem}_{count}" if name in taken else name
            self._names[node] = name
        return self._names[node]

    def _adaptive(self, node: Node) -> Node:
        operand, numerator, denominator = node.args
        if self._grows(operand):
            raise DefinitionError(
                f"An adaptive forecast of {algebra(operand)} would lag behind its trend for ever.",
                hint="Forecast a growth rate or a ratio instead.",
            )
        name = self._name(Node("expectation", (operand,), "adaptive"), suffix="")
        gain = name.replace(".adaptive", ".gain", 1)
        self.parameters[gain] = Parameter(
            f"Share of each surprise in {algebra(operand, self.block.name)} that is learnt",
            bounds=(0, 1),
            default=DEFAULT_GAIN,
        )
        actual = Expression(self._expand(nodes.simplify_timing(operand)))
        average = Expression(nodes.variable(name))
        learnt = average[-1] + Expression(nodes.parameter(gain)) * (actual - average[-1])
        description = f"Adaptive forecast of {algebra(operand, self.block.name)}"
        self.auxiliaries[name] = Auxiliary(name, description, PLAIN, average == learnt)

        total = Expression(nodes.add(*numerator.args))
        if denominator.args:
            total /= 1 + Expression(nodes.add(*denominator.args))
        known = Expression(numerator.args[0]) * (actual - average) if node.offset == 0 else 0
        return nodes.simplify_timing((total * average[-node.offset] + known).node)

    def _consistent(self, node: Node) -> Node:
        name = self._name(node)
        operand, numerator, denominator = node.args
        operand = self._expand(nodes.simplify_timing(operand))
        terms = [
            nodes.multiply(weight, nodes.shift(operand, lead))
            for lead, weight in enumerate(numerator.args)
        ]
        terms += [
            nodes.negate(nodes.multiply(weight, nodes.variable(name, lead)))
            for lead, weight in enumerate(denominator.args, start=1)
        ]
        return nodes.simplify_timing(nodes.add(*terms))

    def _var(self, node: Node) -> Node:
        operand, numerator, denominator = node.args
        if any(nodes.names(terms, "variable") for terms in (numerator, denominator)):
            raise DefinitionError("The weights of a VAR expectation may hold only parameters.")
        row, differenced = self._row_for(operand, may_difference=node.offset > 0)
        expectation = VarExpectation(
            name=self._name(node),
            block=self.block.name,
            var=Var.around(row, self._var_rows),
            numerator=numerator.args,
            denominator=denominator.args,
            information_lag=node.offset,
            differenced=differenced,
        )
        self.var_expectations[expectation.name] = expectation
        return nodes.simplify_timing(expectation.formula())

    def _row_for(self, operand: Node, may_difference: bool) -> tuple[VarRow, bool]:
        """The row that forecasts the operand or, failing that, the level it is the change of."""
        wanted = nodes.simplify_timing(operand)
        for differenced in (False, True)[: 1 + may_difference]:
            # Copies under a prefix may each forecast the same shared variable; take our own.
            for row in sorted(
                self._var_rows, key=lambda row: row.prefix != self.block.scope.prefix
            ):
                if row.forecasts[differenced] == wanted:
                    return row, differenced
        raise DefinitionError(
            f"The expectations VAR has no row for {algebra(operand)}.",
            hint="Yield a Forecast of it from the block's forecasts(), or make the block "
            'model-consistent ("mce").',
        )

    def _grows(self, node: Node) -> bool:
        if node.op in ("log", "growth", "less", "less_equal"):
            return False
        return node.name in self._growing or any(map(self._grows, node.args))
