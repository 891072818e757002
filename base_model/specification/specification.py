"""The one value inside a `Model`."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import pandas as pd

from base_model.assembly.assemble import assemble, check_is_block, own_variables
from base_model.assembly.parameters import GivenValues
from base_model.assembly.settings import Setting, describe_setting, parse_setting, switch, under
from base_model.assembly.structure import Structure
from base_model.assembly.values import Values
from base_model.baselines.baseline import Baseline
from base_model.errors import DefinitionError
from base_model.jobs.threads import one_thread
from base_model.language.block import Block, weight_name
from base_model.language.prefixes import rejoined
from base_model.planning.items import Item, Scenario
from base_model.solver.system import System
from base_model.specification.calibrated import Calibrated
from base_model.specification.given_table import GivenTable, table_baseline
from base_model.specification.plain_names import for_blocks, for_parameters, for_scenario
from base_model.specification.recent import recent_system, recent_variant

Names = str | Sequence[str] | None
_MOST_HEADLINES = 12


@dataclass(frozen=True, eq=False)
class Specification:
    """Equations, numbers, expectation settings and a baseline. It holds no solver.

    The baseline is `table`, or else the growth path, on which quarter 1 may be `first_period`.
    """

    name: str
    calibrated: Calibrated
    settings: Mapping[str, Setting]
    named_setting: str | None
    headline: tuple[str, ...]
    table: GivenTable | None = None
    first_period: pd.Period | None = None
    scales: Mapping[str, float] = field(default_factory=dict)

    @property
    def structure(self) -> Structure:
        return self.calibrated.structure

    @property
    def values(self) -> Values:
        return self.calibrated.values

    @property
    def system(self) -> System:
        """The compiled equations around the baseline."""
        return recent_system(self, lambda: System(self.structure, self.values, self._baseline()))

    @property
    def setting(self) -> str:
        return describe_setting(self.settings, self.named_setting, self.structure.blocks)

    @property
    def modalities(self) -> dict[str, str]:
        return {b.name: b.expectations for b in self.structure.blocks if b.expectations}

    def select(self, variables: Names = None) -> list[str]:
        structure = self.structure
        if variables is not None:
            names = [variables] if isinstance(variables, str) else variables
            return list(dict.fromkeys(structure.find(name, labelled=True) for name in names))
        headline = [name for name in self.headline if name in structure.positions]
        return headline or [e.name for e in structure.entries if not e.auxiliary][:_MOST_HEADLINES]

    def spelt_out(self, scenario: Scenario | Item | None) -> Scenario:
        """The scenario, with each plain name that stands for prefixed copies replaced by them."""
        return for_scenario(self.structure, scenario)

    def with_parameters(self, parameters: GivenValues | None) -> Specification:
        return self._derived(self.structure, parameters)

    def with_expectations(
        self, setting: str | None, modalities: Mapping[str, str | Mapping[str, float]]
    ) -> Specification:
        """The same switch gives the same value, whose solver is then not set up again."""
        return recent_variant(
            self, repr((setting, modalities)), lambda: self._switched(setting, modalities)
        )

    def _switched(
        self, setting: str | None, modalities: Mapping[str, str | Mapping[str, float]]
    ) -> Specification:
        current = self.structure.blocks
        modalities = for_blocks(current, modalities)
        if isinstance(setting, str):
            setting, switches = parse_setting(setting)
            modalities = {**for_blocks(current, switches), **modalities}
        blocks, setting = switch(current, self.settings, setting, modalities)
        is_same = [b.expectations for b in blocks] == [b.expectations for b in current]
        weights = {
            weight_name(name, form): weight
            for name, mix in modalities.items()
            if isinstance(mix, Mapping) and len(mix) > 1
            for form, weight in mix.items()
        }
        derived = self._derived(self.structure if is_same else assemble(blocks), weights)
        is_named = setting in (None, self.named_setting)
        return derived if is_named else replace(derived, named_setting=setting)

    def replacing(self, blocks: Iterable[Block], parameters: GivenValues | None) -> Specification:
        current = list(self.structure.blocks)
        for block in rejoined(list(blocks), current):
            check_is_block(block)
            owned = own_variables(block).keys()
            old = [b for b in current if b.name == block.name or owned & own_variables(b).keys()]
            if old:
                current[current.index(old[0])] = self._fitted(block, old[0].expectations)
                current = [b for b in current if b not in old[1:]]
            else:
                current.append(self._fitted(block, None))
        if all(block in current for block in self.structure.blocks):
            raise DefinitionError(
                "No block given shares a name or a variable with the model's blocks.",
                hint="Use add() for new blocks.",
            )
        return self._derived(assemble(rejoined(current)), parameters)

    def adding(self, blocks: Iterable[Block], parameters: GivenValues | None) -> Specification:
        added = [self._fitted(block, None) for block in blocks]
        return self._derived(assemble(rejoined([*self.structure.blocks, *added])), parameters)

    def _derived(self, structure: Structure, parameters: GivenValues | None) -> Specification:
        given = None if parameters is None else for_parameters(structure, parameters)
        calibrated = Calibrated.of(structure, given, self.calibrated)
        return self if calibrated is self.calibrated else replace(self, calibrated=calibrated)

    def _fitted(self, block: Block, inherited: str | None) -> Block:
        """A new block under the modality it should start with, unless it was given one."""
        check_is_block(block)
        if block.expectations != "var" or "expectations" in vars(block):
            return block
        if inherited is not None:
            return block.with_expectations(inherited)
        return under(self.settings[parse_setting(self.setting)[0]], block)

    def _baseline(self) -> Baseline:
        if self.table is None:
            dated = replace(self.calibrated.growth_path, first_period=self.first_period)
            return replace(dated, real_units=self.scales)
        has_path = self.structure.constants or self.structure.conditions
        path = self.calibrated.growth_path if has_path else None
        with one_thread():
            table = table_baseline(self.structure, self.values, self.table, path)
        return replace(table, real_units=self.scales)

    def __deepcopy__(self, memo: object) -> Specification:
        return self
