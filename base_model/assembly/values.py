"""Binds numbers to a structure: checks the given parameters and derives the VAR weights."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from base_model.assembly.parameters import ParameterValue
from base_model.assembly.structure import Structure
from base_model.assembly.var import VarExpectation
from base_model.errors import ParameterError, unknown_name
from base_model.language import nodes
from base_model.language.block import forms, weight_name
from base_model.language.nodes import Node, UndefinedError
from base_model.language.printing import algebra


def check_names(structure: Structure, given: Mapping[str, object]) -> None:
    """Refuse a value for anything but a settable parameter."""
    for name in given:
        if name in structure.constants:
            raise ParameterError(
                f"{name!r} is backed out from the growth path, so it cannot be set.",
                hint="Change the growth-path parameter that it follows from.",
                block=_block_of(name),
            )
        if name not in structure.parameters:
            raise unknown_name("parameter", name, structure.parameters)


def complete(
    structure: Structure, given: Mapping[str, ParameterValue]
) -> dict[str, ParameterValue]:
    """A figure within its bounds for every parameter; figures of absent ones are dropped."""
    figures = {}
    for name, parameter in structure.parameters.items():
        if name in structure.constants:
            continue
        if name in given:
            figures[name] = given[name]
        elif parameter.default is not None:
            figures[name] = ParameterValue(parameter.default, "assumed", "the block's default")
        else:
            prefix = name.rpartition(".")[0]
            missing = [n for n in structure.parameters if n.startswith(prefix) and n not in given]
            raise ParameterError(
                f"Parameter {name!r} has no value.",
                hint=f"Give values in `parameters`; none is set for {', '.join(missing)}.",
                block=_block_of(name),
            )
        low, high = parameter.bounds
        value = figures[name].value
        if (low is not None and value < low) or (high is not None and value > high):
            limits = [f"at least {low}"] * (low is not None)
            limits += [f"at most {high}"] * (high is not None)
            raise ParameterError(
                f"Parameter {name!r} is {value:g}; it must be {' and '.join(limits)}.",
                hint=f"Check its unit ({parameter.description}).",
                block=_block_of(name),
            )
    _check_mixes(structure, figures)
    return figures


def _check_mixes(structure: Structure, figures: Mapping[str, ParameterValue]) -> None:
    for block in structure.blocks:
        if block.expectations and len(mixed := forms(block.expectations)) > 1:
            names = [weight_name(block.name, modality) for modality in mixed]
            total = sum(figures[name].value for name in names)
            if abs(total - 1) > 1e-9:
                raise ParameterError(
                    f"The weights {' and '.join(names)} sum to {total:g}, not to one.",
                    hint="Set them together.",
                    block=block.name,
                )


class _Derivation(NamedTuple):
    of: VarExpectation
    read: dict[str, float]
    weights: dict[str, float]

    def holds_for(self, expectation: VarExpectation, values: dict[str, float]) -> bool:
        is_same = self.of is expectation or self.of == expectation
        return is_same and self.read.items() <= values.items()


class Values(dict[str, float]):
    """Parameter values by name, with the derived VAR weights.

    Weights that read nothing that differs from `related` values are taken from those.
    """

    def __init__(
        self,
        structure: Structure,
        figures: Mapping[str, ParameterValue],
        related: Values | None = None,
    ) -> None:
        super().__init__((name, figure.value) for name, figure in figures.items())
        self._known: dict[Node, float] = {}
        self.derivations: dict[str, _Derivation] = {}
        for expectation in structure.var_expectations:
            found = None if related is None else related.derivations.get(expectation.name)
            if found is None or not found.holds_for(expectation, self):
                found = self._derive(expectation)
            self.derivations[expectation.name] = found
            self.update(found.weights)

    def _derive(self, expectation: VarExpectation) -> _Derivation:
        read: dict[str, float] = {}
        weights = expectation.weights(lambda name: read.setdefault(name, self[name]))
        return _Derivation(expectation, read, weights)

    def __getstate__(self) -> dict[str, object]:
        """What only saves time here would cost more to send."""
        return {"_known": {}, "derivations": {}}

    def __missing__(self, name: str) -> float:
        raise ParameterError(
            f"{name!r} is backed out, so VAR weights and bounds cannot use it.",
            hint="Declare it as a Parameter.",
            block=_block_of(name),
        )

    def of(self, node: Node) -> float:
        """The value of a formula of parameters."""
        if node.op == "parameter":
            return self[node.name]
        try:
            if (value := self._known.get(node)) is None:
                value = self._known[node] = nodes.evaluate(node, lambda leaf: self[leaf.name])
            return value
        except UndefinedError as error:
            used = nodes.names(error.node, "parameter")
            raise ParameterError(
                f"{algebra(error.node)} has no finite value"
                + "".join(f"; {name} is {self[name]:g}" for name in used)
                + ".",
                hint="Change one of these parameters.",
                block=_block_of(used[0]) if used else None,
            ) from None


def _block_of(parameter: str) -> str:
    return parameter.partition(".")[0]
