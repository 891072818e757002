"""Warnings that take the euro area model's economics to see."""

from __future__ import annotations

import math
from collections.abc import Iterator

from base_model import Block, Impose, Result, Shock, Variable
from calibration.euro_area_model.copies import lacking

_FISCAL_BLOCKS = ("tax_rates", "spending", "government_labour", "debt_closure")
_TARIFFS = ("export_tariff_rate", "import_tariff_rate")
# Each spending item's trend, and the parameters of its rule.
_RULES = {
    "social_benefits": ("benefits_trend", "benefits"),
    "subsidies": ("subsidies_trend", "subsidy"),
    "government_purchases": ("purchases_trend", "purchases"),
    "government_investment": ("government_investment_trend", "investment"),
    "real_government_compensation": ("government_compensation_trend", "compensation"),
}
_COUNTRY_CODE = 2
_LONG_MEASURE = 40
# A percent of appreciation takes about 0.05% off first-year GDP: at this ratio, a quarter of it.
_EURO_OVER_GDP = 5
_SMALLEST_JUMP = 0.1
_NOTABLE_PERCENT_OF_GDP = 0.1

Moves = list[tuple[str, Shock | Impose]]


class Cautions(Block):
    """Warns where the way a question is put drives its answer. It has no equations."""

    def cautions(self, result: Result) -> Iterator[str]:
        known = result.model.specification.structure.positions
        moves = [
            (result.model.select([item.variable])[0], item)
            for item in result.scenario
            if isinstance(item, Shock | Impose) and item.variable in known
        ]
        yield from self._euro_jump(result, moves)
        yield from self._rules_switched_off(result, moves)
        yield from self._target_not_followed(result, moves)
        yield from self._nobody_pays(result, moves)

    def missing_member(self, member: str, members: list[str]) -> str:
        # Any longer word, as in "real_gdp", is more likely a guess at a variable's name.
        if len(member) != _COUNTRY_CODE or not member.islower():
            return ""
        return lacking(member, members)

    def _euro_jump(self, result: Result, moves: Moves) -> Iterator[str]:
        model, own = result.model, self.scope.name
        moves = [(name, item) for name, item in moves if _foreseen(item) >= _LONG_MEASURE]
        if not moves or "mce" not in model.modalities.get("exchange_rate", ""):
            return
        fiscal = {
            own(name)
            for block in _FISCAL_BLOCKS
            if (found := model.blocks.get(self.scope.prefix + block))
            for name, declared in found.declarations().items()
            if isinstance(declared, Variable)
        }
        measures = {*fiscal, *map(own, _TARIFFS)}
        lasting = [name for name, item in moves if name in measures and any(item.values)]
        if not lasting or model.parameters.get("exchange_rate.real_anchor") != 0:
            return
        if result.residuals.filter(["exchange_rate", "exchange_rate_shock"]).to_numpy().any():
            return
        deviations = result.deviations[["exchange_rate", own("gdp")]]
        first = int((deviations["exchange_rate"].abs() > 1e-9).argmax())
        euro, gdp = deviations.iloc[first : first + 4].mean()
        if abs(euro) > max(_EURO_OVER_GDP * abs(gdp), _SMALLEST_JUMP):
            yield (
                f"The euro is {abs(euro):.1f}% {'weaker' if euro > 0 else 'stronger'} in the first "
                f"year, which drives the answer: with a lasting measure ({min(lasting)}), interest "
                'parity brings the whole long run forward. Use the calibration "policy", which '
                "anchors the euro and has households pay for the debt, or hold exchange_rate."
            )

    def _rules_switched_off(self, result: Result, moves: Moves) -> Iterator[str]:
        own, parameters = self.scope.name, result.model.parameters
        rules = {own(name): rule for name, rule in _RULES.items()}
        paths = {
            name
            for name, item in moves
            if name in rules and isinstance(item, Impose) and not (item.on_top or item.by)
        }
        if not paths or not any(any(item.values) for name, item in moves if name not in rules):
            return
        deviations, residuals = result.deviations, result.residuals
        for name in sorted(paths):
            trend, group = rules[name]
            keys = [own(f"spending.{group}.{key}") for key in ("share", "cyclical", "correction")]
            if own(trend) not in deviations or not all(key in parameters for key in keys):
                continue
            share, cyclical, correction = (parameters[key] for key in keys)
            # Where the rule would settle, in percent of GDP.
            cycle = cyclical / correction if correction else 0.0
            wanted = share * deviations[own(trend)] + cycle * deviations[own("output_gap")]
            if (largest := wanted[residuals[name] != 0].abs().max()) > _NOTABLE_PERCENT_OF_GDP:
                yield (
                    f"The path of {name} switches its rule off, which would have moved it by up to "
                    f"about {largest:.1f}% of GDP in this scenario. To add the measure to the "
                    "rule instead, set on_top."
                )

    def _target_not_followed(self, result: Result, moves: Moves) -> Iterator[str]:
        shift = self.scope.name("inflation_target_shift")
        rule = result.model.blocks.get("monetary_policy")
        is_moved = any(name == shift and any(item.values) for name, item in moves)
        if is_moved and rule and "inflation_target_shift" not in rule.declarations():
            yield (
                "The policy rule does not read inflation_target_shift, so it keeps the old target. "
                "Add that input to its target, or derive the rule from PolicyRule."
            )

    def _nobody_pays(self, result: Result, moves: Moves) -> Iterator[str]:
        own = self.scope.name
        is_moved = any(name == own("debt_target_shift") and any(i.values) for name, i in moves)
        if is_moved and result.model.parameters.get(own("debt_closure.debt_rule_share")) == 1:
            yield (
                "The debt rule acts through other revenue, which nobody pays, so a new debt target "
                'costs nothing. Use the calibration "policy", or give the debt rule an instrument.'
            )


def _foreseen(item: Shock | Impose) -> float:
    """How many quarters at its largest size the foreseen move adds up to."""
    if not any(item.values):
        return 0
    if item.surprises:
        return 1
    if item.permanent:
        return math.inf
    tail = item.values[-1] * item.decay / (1 - item.decay) if item.decay else 0.0
    return round(abs(sum(item.values) + tail) / max(map(abs, item.values)), 6)
