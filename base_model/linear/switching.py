"""`SwitchingModel`: a model whose parameters and modalities follow a Markov chain."""

from __future__ import annotations

import copy
from collections.abc import Mapping
from types import MappingProxyType
from typing import Any

import numpy as np
import pandas as pd

from base_model.arrays import Floats
from base_model.assembly.parameters import GivenValues, as_figures
from base_model.errors import DefinitionError, ParameterError, unknown_name
from base_model.language.block import forms, weight_name
from base_model.model import Model
from base_model.specification.specification import Specification

MOST_REGIMES = 16
Regime = Mapping[str, float | str | Mapping[str, float]]


class SwitchingModel:
    """Regimes of one model. People know the regime in force and the odds of the next one.

    Each regime maps "block.parameter" to a value and block names to modalities; all else is as
    in `model`. `transitions` maps (from, to) to a quarterly probability, and the rest is the
    probability of staying.

    Besides the model's own, the parameters are `transition.FROM.TO` and, for a value that holds
    in one regime only, `regime.NAME.block.parameter`.
    """

    def __init__(
        self,
        model: Model,
        regimes: Mapping[str, Regime],
        transitions: Mapping[tuple[str, str], float],
    ) -> None:
        _check_shapes(model, regimes, transitions)
        self._own = {
            name: {key: value for key, value in regime.items() if "." in key}
            for name, regime in regimes.items()
        }
        mixes = {}
        for block in dict.fromkeys(
            k for regime in regimes.values() for k in regime if "." not in k
        ):
            weights = {name: _weights(model, block, regimes[name].get(block)) for name in regimes}
            used = dict.fromkeys(form for mix in weights.values() for form in mix)
            mixes[block] = dict.fromkeys(used, 0.0) | next(iter(weights.values()))
            for name, mix in weights.items() if len(used) > 1 else ():
                self._own[name] |= {weight_name(block, f): mix.get(f, 0.0) for f in used}
        self._model = model.with_expectations(**mixes)
        self._transitions = {f"transition.{a}.{b}": 0.0 for a in regimes for b in regimes if a != b}
        self._update({f"transition.{a}.{b}": p for (a, b), p in transitions.items()})

    def with_parameters(self, parameters: GivenValues) -> SwitchingModel:
        """A copy with other values: shared ones, those of one regime, or transitions."""
        changed = copy.copy(self)
        SwitchingModel._update(changed, parameters)
        return changed

    @property
    def name(self) -> str:
        """The name of the model that switches."""
        return self._model.name

    @property
    def regimes(self) -> Mapping[str, Model]:
        """Each regime as an ordinary model, in which it is believed to last."""
        return MappingProxyType(self._regimes)

    @property
    def transitions(self) -> pd.DataFrame:
        """The probability that each column's regime follows each row's."""
        names = pd.Index(self._regimes)
        return pd.DataFrame(self._matrix, names.rename("from"), names.rename("to"), copy=True)

    @property
    def parameters(self) -> Mapping[str, float]:
        """Every value by name: shared ones, those of one regime, and transitions."""
        own = {
            f"regime.{regime}.{name}": self._regimes[regime].parameters[name]
            for regime, names in self._own.items()
            for name in names
        }
        shared = {n: v for n, v in self._model.parameters.items() if not self._is_switched(n)}
        return MappingProxyType(shared | own | self._transitions)

    def _is_switched(self, parameter: str) -> bool:
        return all(parameter in own for own in self._own.values())

    def _update(self, parameters: GivenValues) -> None:
        self._own = {regime: dict(own) for regime, own in self._own.items()}
        self._transitions, shared = dict(self._transitions), {}
        for name, figure in as_figures(parameters).items():
            kind, _, rest = name.partition(".")
            if kind == "transition":
                if name not in self._transitions:
                    raise unknown_name("transition", name, self._transitions)
                self._transitions[name] = figure.value
            elif kind == "regime":
                regime, _, parameter = rest.partition(".")
                if regime not in self._own:
                    raise unknown_name("regime", regime, self._own)
                self._own[regime][parameter] = figure.value
            elif self._is_switched(name):
                raise ParameterError(
                    f"Every regime has its own value of {name!r}.",
                    hint=f"Set regime.{next(iter(self._own))}.{name} instead.",
                )
            else:
                shared[name] = figure
        self._matrix = _chain(list(self._own), self._transitions)
        model = self._model = self._model.with_parameters(shared)
        own: dict[str, Any] = self._own
        self._regimes = {name: model.with_parameters(values) for name, values in own.items()}

    def __repr__(self) -> str:
        return f"<{self.name}, switching between {', '.join(self._regimes)}>"


def first_regime(model: Model | SwitchingModel) -> Specification:
    return next(iter(regimes_of(model)[0].values())).specification


def regimes_of(model: Model | SwitchingModel) -> tuple[Mapping[str, Model], Floats]:
    """The regimes and their transition matrix; an ordinary model has one, named "constant"."""
    if isinstance(model, SwitchingModel):
        return model.regimes, model.transitions.to_numpy()
    if isinstance(model, Model):
        return {"constant": model}, np.ones((1, 1))
    raise DefinitionError(f"Expected a Model or SwitchingModel, not {type(model).__name__}.")


def _check_shapes(model: object, regimes: Any, transitions: Any) -> None:
    if not isinstance(model, Model):
        raise DefinitionError(f"Regimes are those of a Model, not of {type(model).__name__}.")
    if not (
        isinstance(regimes, Mapping)
        and 2 <= len(regimes) <= MOST_REGIMES
        and all(isinstance(name, str) and name and "." not in name for name in regimes)
        and all(
            isinstance(r, Mapping) and all(isinstance(k, str) for k in r) for r in regimes.values()
        )
    ):
        raise DefinitionError(
            f"regimes must map 2 to {MOST_REGIMES} names, without dots, to what holds in each.",
            hint='Write {"calm": {}, "crisis": {"block": "adaptive", "block.parameter": 0.5}}.',
        )
    if not isinstance(transitions, Mapping) or not all(
        isinstance(pair, tuple) and len(pair) == 2 for pair in transitions
    ):
        raise DefinitionError(
            "transitions must map pairs of regimes to probabilities.",
            hint='Write {("calm", "crisis"): 0.02, ("crisis", "calm"): 0.3}.',
        )


def _weights(model: Model, block: str, modality: Any) -> dict[str, float]:
    """The weight of each form in a modality, which is the model's own if not given."""
    if block not in model.modalities:
        raise unknown_name("block with expectations", block, model.modalities)
    if isinstance(modality, Mapping):
        return dict(modality)
    if modality is None:
        current = forms(model.modalities[block])
        return {form: model.parameters.get(weight_name(block, form), 1.0) for form in current}
    return {form: 1 / len(forms(modality)) for form in forms(modality)}


def _chain(names: list[str], transitions: Mapping[str, float]) -> Floats:
    matrix = np.array([[transitions.get(f"transition.{a}.{b}", 0.0) for b in names] for a in names])
    for name, row in zip(names, matrix, strict=True):
        if row.min() < 0 or row.sum() > 1 + 1e-12:
            raise ParameterError(
                f"The probabilities of leaving regime {name!r} must not be negative, nor sum to "
                f"more than 1; they are {', '.join(f'{p:g}' for p in row if p)}.",
                hint="Give them as fractions.",
            )
    # The long run is unique exactly when some regime can be reached from every other.
    reached = np.linalg.matrix_power((matrix > 0) | np.eye(len(names), dtype=bool), len(names))
    if not reached.all(axis=0).any():
        raise ParameterError(
            "Some regimes can never be reached from each other, so the long run is not unique.",
            hint="Give a transition between them a positive probability.",
        )
    return matrix + np.diag((1 - matrix.sum(axis=1)).clip(0))
