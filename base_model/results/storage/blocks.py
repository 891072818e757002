"""A block as data: its declarations, and what it yields under each modality.

A saved run thus needs neither the code of its blocks nor today's version of them.
"""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import asdict
from typing import Any, ClassVar

from base_model.assembly.assemble import connected, yielded
from base_model.assembly.structure import Structure
from base_model.errors import DefinitionError
from base_model.language.annual import AnnualRow, Scale
from base_model.language.block import MODALITIES, Block, Scope
from base_model.language.declarations import Constant, Exogenous, Parameter, Variable
from base_model.language.expectations import Forecast
from base_model.language.expressions import Equation
from base_model.language.nodes import walk
from base_model.language.wording import Wording
from base_model.results.storage.formulas import (
    equation_data,
    equation_from,
    node_data,
    node_from,
    term_data,
    term_from,
)
from base_model.units import Unit

Data = dict[str, Any]
_FORECAST_TERMS = ("expression", "trend", "drift")


def block_data(block: Block, structure: Structure) -> Data:
    scope, declared = block.scope, block.declarations()
    forms: list[Data] = []
    for modality in MODALITIES if block.expectations else (None,):
        # A block need not work under a modality that the model does not use.
        with suppress(DefinitionError):
            form = _form(block.with_expectations(modality) if modality else block, structure)
            same = next((known for known in forms if form.items() <= known.items()), None)
            if same is None:
                forms.append(same := form | {"modalities": []})
            same["modalities"].append(modality)
    return {
        "class": type(block).__name__,
        "doc": type(block).__doc__,
        "name": block.name,
        "own_name": type(block).name,
        "expectations": block.expectations,
        "own_expectations": type(block).expectations,
        "scope": [scope.prefix, sorted(scope.variables), sorted(scope.blocks)],
        "place": scope.place,
        "variables": {
            name: _variable_data(variable, structure, scope.name(name))
            for name, variable in declared.items()
            if isinstance(variable, Variable)
        },
        "parameters": {
            name: {key: value for key, value in vars(parameter).items() if key != "attribute"}
            for declaration in declared.values()
            for name, parameter in declaration.parameters()
        },
        "forms": forms,
    }


def _form(block: Block, structure: Structure) -> Data:
    wired = connected(block, structure.positions, structure.parameters)
    return {
        "equations": [equation_data(e) for e in yielded(wired, "equations", Equation)],
        "growth_path": [equation_data(e) for e in yielded(wired, "growth_path", Equation)],
        "forecasts": [
            vars(row) | {key: term_data(getattr(row, key)) for key in _FORECAST_TERMS}
            for row in yielded(block, "forecasts", Forecast)
        ],
        "annual_rows": [
            vars(row) | {"formula": term_data(row.formula), "scale": row.scale and vars(row.scale)}
            for row in yielded(wired, "annual_rows", AnnualRow)
        ],
    }


def _variable_data(variable: Variable, structure: Structure, name: str) -> Data:
    entry = structure.entry(name)
    return {
        **{key: getattr(variable, key) for key in ("description", "aliases", "guess", "annual")},
        "optional": variable.optional,
        "exogenous": entry.exogenous,
        "unit": asdict(variable.unit),
        "wording": variable.wording and asdict(variable.wording),
        "limits": [node and node_data(node) for node in (*entry.bounds, entry.longest_hold)],
    }


class _Stored(Block):
    stored_data: ClassVar[Data]

    def equations(self) -> Iterable[Equation]:
        return map(equation_from, self._yields("equations"))

    def growth_path(self) -> Iterable[Equation]:
        return map(equation_from, self._yields("growth_path"))

    def forecasts(self) -> Iterable[Forecast]:
        for row in self._yields("forecasts"):
            terms: Data = {key: term_from(row[key]) for key in _FORECAST_TERMS}
            yield Forecast(**row | terms)

    def annual_rows(self) -> Iterable[AnnualRow]:
        for row in self._yields("annual_rows"):
            scale = row["scale"] and Scale(**row["scale"])
            parts: Data = {"formula": term_from(row["formula"]), "scale": scale}
            yield AnnualRow(**row | parts)

    def _yields(self, kind: str) -> list[Data]:
        forms = self.stored_data["forms"]
        for form in forms:
            if self.expectations in form["modalities"]:
                return list(form[kind])
        if self.expectations in MODALITIES:
            raise DefinitionError(f"The saved block has no form under {self.expectations!r}.")
        return list(forms[0][kind])  # a mix

    def __reduce__(self) -> tuple[Any, ...]:
        return block_from, (self.stored_data,), vars(self)


def block_from(data: Data) -> Block:
    members = {
        **{name: _variable_from(variable) for name, variable in data["variables"].items()},
        **{name: _parameter_from(parameter) for name, parameter in data["parameters"].items()},
        "name": data["own_name"],
        "expectations": data["own_expectations"],
        "stored_data": data,
        "__doc__": data["doc"],
    }
    block: Block = type(data["class"], (_Stored,), members)()
    prefix, variables, blocks = data["scope"]
    block.name, block.expectations = data["name"], data["expectations"]
    block.scope = Scope(prefix, frozenset(variables), frozenset(blocks), data.get("place", ""))
    return block


def check_names(blocks: list[Data], structure: Structure) -> None:
    """Assembly checks the equations, but reads these formulas only when they are needed."""
    known = {"variable": set(structure.positions), "parameter": set(structure.parameters)}
    for form in (form for block in blocks for form in block["forms"]):
        formulas = [e[side] for e in form["growth_path"] for side in ("left", "right")]
        for formula in (*formulas, *(row["formula"] for row in form["annual_rows"])):
            for node in walk(node_from(formula)):
                if node.op in known and node.name not in known[node.op]:
                    raise ValueError(f"there is no {node.op} {node.name!r}")


def _variable_from(data: Data) -> Variable:
    common = {key: data[key] for key in ("description", "optional", "annual")}
    common |= {"unit": Unit(**data["unit"]), "aliases": tuple(data["aliases"])}
    if data.get("wording"):
        common["wording"] = Wording(**data["wording"])
    if data["exogenous"]:
        return Exogenous(**common, value=data["guess"])
    limits: list[Any] = [limit and term_from(limit) for limit in data["limits"]]
    floor, ceiling, hold = limits
    return Variable(**common, guess=data["guess"], bounds=(floor, ceiling), longest_hold=hold)


def _parameter_from(data: Data) -> Parameter:
    kind = Constant if "positive" in data else Parameter
    bounds: Data = {"bounds": tuple(data["bounds"])}
    return kind(**data | bounds)
