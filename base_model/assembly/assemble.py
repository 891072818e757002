"""Assembly: reads the blocks, pairs variables with equations, and rejects what cannot work."""

from __future__ import annotations

import copy
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from base_model.assembly.entries import Entry, Form, Relation
from base_model.assembly.expansion import Expander
from base_model.assembly.structure import Structure
from base_model.assembly.var import Var, VarExpectation, VarRow
from base_model.assembly.wiring import Wiring
from base_model.errors import DefinitionError, unknown_name
from base_model.language import nodes
from base_model.language.block import Block, forms, weight_name
from base_model.language.collector import collector_paused
from base_model.language.declarations import Declaration, Exogenous, Input, Parameter, Variable
from base_model.language.expectations import Forecast
from base_model.language.expressions import Equation, Expression, as_node
from base_model.language.nodes import Node
from base_model.language.wording import PLAIN_WORDING

T = TypeVar("T")


@collector_paused()
def assemble(blocks: Sequence[Block]) -> Structure:
    """Check the blocks against each other and expand their expectations."""
    _check_blocks(blocks)
    declared = _variables(blocks)
    var_rows = _var_rows(blocks)
    parameters = _parameters(blocks, var_rows)
    wired = [connected(block, declared, parameters) for block in blocks]
    growing = {name for name, variable in declared.items() if variable.unit.kind != "rate"}
    levels = {name for name, variable in declared.items() if variable.unit.kind == "level"}

    entries: list[Entry] = []
    conditions: list[Relation] = []
    expectations: list[VarExpectation] = []
    for block in wired:
        expanders = _expanders(block, var_rows, growing)
        conditions += [
            _relation(condition, expanders[0], levels)
            for condition in yielded(expanders[0].block, "growth_path", Equation)
        ]
        entries += _entries(block, expanders, levels)
        for expander in expanders:
            expectations += expander.var_expectations.values()
            parameters |= expander.parameters
    if not entries:
        raise DefinitionError("The model has no variables.", hint="Declare one with Variable(...).")

    _check_bounds(entries, declared)
    _check_owned(entries, declared)
    return Structure(
        tuple(blocks),
        tuple(entries),
        tuple(conditions),
        parameters,
        tuple(var_rows),
        tuple(expectations),
        Wiring(entries),
    )


def own_variables(block: Block) -> dict[str, Variable]:
    declared = block.declarations().items()
    return {block.scope.name(n): d for n, d in declared if isinstance(d, Variable)}


def _aliases(block: Block, variable: Variable) -> tuple[str, ...]:
    return tuple(block.scope.prefix + alias for alias in variable.aliases)


def check_is_block(block: object) -> None:
    if not isinstance(block, Block):
        is_class = isinstance(block, type) and issubclass(block, Block)
        hint = "Pass an instance: add () after the class name." if is_class else "Subclass Block."
        raise DefinitionError(f"{block!r} is not a block.", hint=hint)


def _check_blocks(blocks: Sequence[Block]) -> None:
    for block in blocks:
        check_is_block(block)
    for name in _repeated(block.name for block in blocks):
        raise DefinitionError(
            f"Two blocks are named {name!r}.",
            hint="Use replace() to put one in the other's place, or give it another `name`.",
            block=name,
        )


def _variables(blocks: Sequence[Block]) -> dict[str, Variable]:
    owners: dict[str, str] = {}
    for block in blocks:
        for name, variable in own_variables(block).items():
            for label in (name, *_aliases(block, variable)):
                if label in owners:
                    raise DefinitionError(
                        f"Blocks {owners[label]!r} and {block.name!r} both own {label!r}.",
                        hint="Keep one owner, and declare it as Input() in the other.",
                        block=block.name,
                        variable=label,
                    )
                owners[label] = block.name
    return {name: v for block in blocks for name, v in own_variables(block).items()}


def _var_rows(blocks: Sequence[Block]) -> list[VarRow]:
    rows = [VarRow.of(b, row) for b in blocks for row in yielded(b, "forecasts", Forecast)]
    for row in rows:
        if not isinstance(row.lags, int) or row.lags < 1:
            raise DefinitionError(f"VAR row {row.name!r} needs 1 lag or more.", block=row.block)
    for name in _repeated(
        row.prefix + row.name if row.core else f"{row.block}.{row.name}" for row in rows
    ):
        raise DefinitionError(f"Two VAR rows are named {name!r}.", hint="Rename one.")
    return rows


def _parameters(blocks: Sequence[Block], var_rows: Sequence[VarRow]) -> dict[str, Parameter]:
    parameters: dict[str, Parameter] = {}
    for block in blocks:
        for declaration in block.declarations().values():
            parameters |= {f"{block.name}.{name}": p for name, p in declaration.parameters()}
        if block.expectations and len(mixed := forms(block.expectations)) > 1:
            weight = Parameter("Weight of this modality", bounds=(0, 1), default=1 / len(mixed))
            parameters |= {weight_name(block.name, modality): weight for modality in mixed}
        for row in var_rows:
            if row.block == block.name:
                parameters |= dict(Var.around(row, var_rows).parameters())
    return parameters


def connected(block: Block, variables: Collection[str], parameters: Collection[str]) -> Block:
    """The block, with its defaults in place of inputs that nobody owns."""
    for attribute, declaration in block.declarations().items():
        if isinstance(declaration, Input):
            node = declaration.node(block)
            known = variables if node.op == "variable" else parameters
            if node.name not in known:
                if declaration.default is None:
                    raise _unowned(node.name, block.name, known)
                block = copy.copy(block)
                setattr(block, attribute, Expression(as_node(declaration.default)))
    return block


def _check_bounds(entries: Sequence[Entry], declared: dict[str, Variable]) -> None:
    for entry in entries:
        for bound in entry.bounds:
            if bound and bound.op == "variable" and not isinstance(declared[bound.name], Exogenous):
                raise DefinitionError(
                    f"{entry.name} is bounded by {bound.name}, which is not an exogenous series.",
                    hint="Write the limit into its equation, with maximum(...) or minimum(...).",
                    block=entry.block,
                    variable=entry.name,
                )


def _check_owned(entries: Sequence[Entry], declared: Collection[str]) -> None:
    owned = {entry.name for entry in entries}
    for entry in entries:
        for op, _, name, _ in nodes.parts(entry.relation.residual):
            if op == "variable" and name not in owned:
                raise _unowned(name, entry.block, declared)


def _unowned(name: str, block: str, known: Collection[str]) -> DefinitionError:
    return DefinitionError(
        f"Block {block!r} reads {name!r}, which no block owns.",
        hint=f"{unknown_name('input', name, known).hint} Otherwise add a block that declares it.",
        block=block,
        variable=name,
    )


def _expanders(block: Block, var_rows: Sequence[VarRow], growing: set[str]) -> list[Expander]:
    """One for each modality that the block mixes."""
    if block.expectations is None or len(mixed := forms(block.expectations)) == 1:
        return [Expander(block, var_rows, growing)]
    return [Expander(block.with_expectations(m), var_rows, growing, f".{m}") for m in mixed]


def _relations(expander: Expander, levels: Collection[str]) -> dict[str, Relation]:
    block = expander.block
    variables = own_variables(block)
    relations: dict[str, Relation] = {}
    for equation in yielded(block, "equations", Equation):
        relation = _relation(equation, expander, levels)
        owner = _owner(relation, variables)
        if owner in relations:
            raise DefinitionError(
                f"{owner!r} has two equations.",
                hint="If one is meant for another variable, write (a == b).determines(self.x).",
                block=block.name,
                variable=owner,
                equation=relation.text,
            )
        relations[owner] = relation
    return relations


def _mixed(block: Block, relations: Sequence[Relation]) -> Relation:
    """A variable's equation in a mix: the weighted sum of its forms."""
    first = relations[0]
    if all(relation.residual == first.residual for relation in relations):
        return first
    weights = [nodes.parameter(weight_name(block.name, m)) for m in forms(str(block.expectations))]

    def blend(parts: Iterable[Node]) -> Node:
        return nodes.add(*map(nodes.multiply, weights, parts))

    written = first.written
    for side in ("left", "right"):
        sides = [getattr(relation.written, side) for relation in relations]
        if len(set(sides)) > 1:
            written = replace(written, **{side: blend(sides)})  # type: ignore[arg-type]
    parts = (replace(r.forms[0], weight=w) for r, w in zip(relations, weights, strict=True))
    return Relation(block.name, written, blend(r.residual for r in relations), tuple(parts))


def _entries(block: Block, expanders: list[Expander], levels: Collection[str]) -> Iterator[Entry]:
    variables = own_variables(block)
    by_form = [_relations(expander, levels) for expander in expanders]
    relations = {
        name: _mixed(block, [form[name] for form in by_form])
        for name in variables
        if all(name in form for form in by_form)
    }
    for name, variable in variables.items():
        if variable.optional and name not in relations and not isinstance(variable, Exogenous):
            # A subclass written before its parent gained the variable has no equation for it.
            variable = Exogenous(variable.description, unit=variable.unit, optional=True)
        if isinstance(variable, Exogenous):
            node = nodes.variable(name)
            residual = nodes.logarithm(node) if name in levels else node
            relations[name] = Relation(
                block.name, Equation(node, nodes.parameter("given")), residual
            )
        if name not in relations:
            raise DefinitionError(
                f"{name!r} has no equation.",
                hint="Yield one from equations(), or declare it as Exogenous(...) or Input().",
                block=block.name,
                variable=name,
            )
        yield _entry(block, name, variable, relations[name])
    for added in (a for expander in expanders for a in expander.auxiliaries.values()):
        residual = nodes.subtract(added.equation.left, added.equation.right)
        relation = Relation(block.name, added.equation, residual)
        yield Entry(added.name, added.description, added.unit, relation, auxiliary=True)


def _entry(block: Block, name: str, variable: Variable, relation: Relation) -> Entry:
    def limit(given: Any) -> Node | None:
        if isinstance(given, Declaration):
            given = getattr(block, given.attribute)
        return None if given is None else as_node(given)

    return Entry(
        name,
        variable.description,
        variable.unit,
        relation,
        aliases=_aliases(block, variable),
        bounds=(limit(variable.bounds[0]), limit(variable.bounds[1])),
        guess=variable.guess,
        longest_hold=limit(variable.longest_hold),
        exogenous=isinstance(variable, Exogenous),
        optional=variable.optional,
        wording=variable.wording or PLAIN_WORDING,
    )


def _relation(equation: Equation, expander: Expander, levels: Collection[str]) -> Relation:
    left, right = expander.expand(equation)
    if left.op == "variable" and left.name in levels:
        left, right = nodes.logarithm(left), nodes.logarithm(right)
    form = Form(equation, expander.block.expectations, expander.expansions)
    return Relation(expander.block.name, equation, nodes.subtract(left, right), (form,))


def _owner(relation: Relation, variables: dict[str, Variable]) -> str:
    """The variable named with `determines`, or else the block's one variable on the left."""
    equation = relation.written
    endogenous = [name for name, v in variables.items() if not isinstance(v, Exogenous)]
    if equation.determined:
        used = nodes.names(relation.residual, "variable")
        candidates = [name for name in endogenous if name == equation.determined and name in used]
    else:
        left = nodes.parts(nodes.simplify_timing(equation.left))
        current = {node.name for node in left if node.op == "variable" and not node.value}
        candidates = [name for name in endogenous if name in current]
    if len(candidates) != 1:
        raise DefinitionError(
            "Cannot tell which of the block's variables this equation determines"
            + (f": {' or '.join(candidates)}." if candidates else "."),
            hint="Put one of the block's own Variables on the left, or name one that the "
            "equation contains: (a == b).determines(self.x).",
            block=relation.block,
            equation=relation.text,
        )
    return candidates[0]


def yielded(block: Block, method: str, kind: type[T]) -> list[T]:
    """What one of a block's methods yields, with faults traced to the block."""
    try:
        produced = getattr(block, method)()
        items = list(produced) if isinstance(produced, Iterable) else [produced]
    except DefinitionError as error:
        error.block = block.name
        raise
    except TypeError as error:
        if "Expression" not in str(error):
            raise
        raise DefinitionError(
            f"Python cannot do this with a formula: {error}.",
            hint="Write a lag as x[-1] and a power as x**2, and take log and exp from base_model.",
            block=block.name,
        ) from error
    except AttributeError as error:
        if error.obj is not block:
            raise
        raise DefinitionError(
            f"The block uses self.{error.name}, which it does not declare.",
            hint=unknown_name("name", error.name, block.declarations()).hint
            + " A variable of another block is declared as Input().",
            block=block.name,
        ) from error
    for item in items:
        if not isinstance(item, kind):
            raise DefinitionError(
                f"{method}() gave {item!r}, which is no {kind.__name__}.",
                hint="Write `yield a == b`."
                if kind is Equation
                else f"Write `yield {kind.__name__}(...)`.",
                block=block.name,
            )
    return items


def _repeated(names: Iterable[str]) -> list[str]:
    return [name for name, count in Counter(names).items() if count > 1]
