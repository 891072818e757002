"""A structure with a number for every parameter."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from base_model.assembly.parameters import GivenValues, ParameterValue, as_figures
from base_model.assembly.structure import Structure
from base_model.assembly.values import Values, check_names, complete
from base_model.baselines.growth_path import GrowthPath
from base_model.baselines.growth_strategy import find_growth_path

Figures = Mapping[str, ParameterValue]


@dataclass(frozen=True, eq=False)
class Calibrated:
    """`original` holds the figures that the model was first given.

    `gains` keeps those of adaptive forecasts through a spell under another modality. `anchor` is
    the first of this line to have this structure; the growth path may start from its own. That
    one's search starts from the path that the figures in `stand_ins` give, if there are any.
    """

    structure: Structure
    figures: Figures
    values: Values
    gains: Figures
    original: Figures
    anchor: Calibrated | None
    stand_ins: Figures

    @classmethod
    def of(
        cls,
        structure: Structure,
        parameters: GivenValues | None,
        parent: Calibrated | None = None,
        *,
        search_from: GivenValues | None = None,
    ) -> Calibrated:
        """What `parameters` does not give comes from `parent`."""
        given = as_figures({} if parameters is None else parameters)
        stand_ins = as_figures(search_from or {})
        check_names(structure, given | stand_ins)
        anchor = None
        if parent is not None:
            if structure is parent.structure:
                if not given:
                    return parent
                anchor = parent.anchor or parent
            given = {**parent.gains, **parent.figures, **given}
            stand_ins = {n: f for n, f in parent.stand_ins.items() if n in structure.parameters}
        figures = complete(structure, given)
        gains = {name: figure for name, figure in given.items() if ".gain." in name}
        original = figures if parent is None else parent.original
        values = Values(structure, figures, None if parent is None else parent.values)
        return cls(structure, figures, values, gains, original, anchor, stand_ins)

    @cached_property
    def parameters(self) -> dict[str, float]:
        return {name: figure.value for name, figure in self.figures.items()}

    @cached_property
    def growth_path(self) -> GrowthPath:
        anchor, original = self.anchor, self.original
        if anchor is None and self.stand_ins:
            anchor = Calibrated.of(self.structure, {**self.figures, **self.stand_ins})
            if all(original.get(name, figure) == figure for name, figure in self.figures.items()):
                original = anchor.figures
        related = None if anchor is None else lambda: anchor.growth_path
        return find_growth_path(self.structure, self.values, (original, self.figures), related)

    def parameter_table(self) -> pd.DataFrame:
        figures, constants = dict(self.figures), self.structure.constants
        stored = self.growth_path.constants if constants else ()
        for (name, constant), value in zip(constants.items(), stored, strict=True):
            value = np.exp(value) if constant.positive else value
            figures[name] = ParameterValue(float(value), "backed out", "the growth path")
        rows = {
            name: {**vars(figures[name]), "description": parameter.description}
            for name, parameter in self.structure.parameters.items()
        }
        return pd.DataFrame.from_dict(rows, orient="index").rename_axis("parameter")

    def var_weights(self) -> pd.DataFrame:
        return pd.DataFrame(
            {
                e.name: {label: self.values[name] for label, name in e.weight_names().items()}
                for e in self.structure.var_expectations
            }
        )
