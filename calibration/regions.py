"""The names that one economy's variables have in a model that may hold several."""

from __future__ import annotations

from collections.abc import Mapping

from base_model import Model


class Region:
    """The variables that start with `prefix`, such as "de_", and those that all regions share."""

    def __init__(self, model: Model, prefix: str = "") -> None:
        self.prefix = prefix
        self.variables = model.variable_table()
        self._neighbours = {block.scope.prefix for block in model.blocks.values()} - {prefix, ""}

    def __call__(self, name: str) -> str:
        """The model's name for the region's `name`: its own variable, or else the shared one."""
        return self.prefix + name if self.owns(name) else name

    def __contains__(self, name: str) -> bool:
        return self(name) in self.variables.index

    def owns(self, name: str) -> bool:
        return self.prefix + name in self.variables.index

    def calm(self) -> dict[str, str]:
        """What keeps the other regions on their growth path, each with the residual to do it."""
        freed = {"output_gap": "exports", "inflation": "inflation"}
        return {p + name: p + by for p in sorted(self._neighbours) for name, by in freed.items()}

    def pairs(self, pairs: Mapping[str, str]) -> dict[str, str]:
        """The pairs in the model's names, less those that would tie a shared variable to an own."""
        return {
            self(first): self(second)
            for first, second in pairs.items()
            if first in self and second in self and self.owns(first) == self.owns(second)
        }

    def is_level(self, name: str) -> bool:
        """Whether the variable is a positive quantity, whose deviations are percentages."""
        return bool(self.variables.at[self(name), "deviation"] == "percent")

    def is_exogenous(self, name: str) -> bool:
        return bool(self.variables.at[self(name), "exogenous"])
