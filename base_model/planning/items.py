"""The parts of a scenario, and their sum."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import KW_ONLY, dataclass, field, fields, replace
from itertools import islice
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from base_model.checks import (
    MAX_QUARTERS,
    as_consecutive_quarters,
    as_dates,
    as_years,
    check_quarters,
    is_finite_number,
)
from base_model.errors import ScenarioError, unknown_name
from base_model.language.block import MODALITIES

MAX_ITEMS = 10_000
Date = int | str
ANNUAL_UNITS = ("annual", "annual_growth")


@dataclass(frozen=True, repr=False)
class Item:
    """What all parts of a scenario share: dates, by number, as "2022Q1", or as a year.

    The item takes effect in `start` (quarter 1 by default) and is known in full from
    `announced` (by default `start`, which makes it a surprise). In quarter `cancelled`,
    whatever remains of it is called off without warning. `label` groups items in reports.
    """

    # The field, declared by each kind of item, that names what it acts on.
    _SUBJECT: ClassVar[str] = "variable"

    _: KW_ONLY
    quarters: int | None = None
    start: Date | None = None
    announced: Date | None = None
    cancelled: Date | None = None
    label: str | None = None

    def __post_init__(self) -> None:
        for name in (self._SUBJECT, "label", "by", "percent_of", "per", "unit", "scale"):
            text = getattr(self, name, None)
            if not isinstance(text, str) and (text is not None or name == self._SUBJECT):
                raise self.error(f"{name} must be text, not {text!r}.")
        for name in ("quarters", "start", "announced", "cancelled"):
            value = getattr(self, name)
            if isinstance(value, pd.Period) and not value.freqstr.endswith("-DEC"):
                raise self.error(f"{name} must be a calendar quarter or year, not {value!r}.")
            if isinstance(value, str | pd.Period) and name != "quarters":
                self._set(name, str(value))
            elif value is not None:
                self._set(name, check_quarters(f"{name} of {self.subject}", value))
        if self.start is None:
            self._set("start", 1)

    @property
    def kind(self) -> str:
        """The name of its class, as users write it."""
        return next(c for c in type(self).__mro__ if c in (*_KINDS, Item)).__name__

    @property
    def subject(self) -> str:
        """The variable or block that it acts on."""
        return str(getattr(self, self._SUBJECT))

    def error(self, message: str, hint: str = "", quarter: Date | None = None) -> ScenarioError:
        """An error that names this item."""
        message = f"{self.kind} of {self.subject}: {message}"
        place = {self._SUBJECT: self.subject}
        if self._SUBJECT == "parameter":
            place = {"block": self.subject.partition(".")[0]}
        return ScenarioError(message, hint=hint, quarter=quarter, **place)

    _error, _subject = error, subject

    def settings(self) -> dict[str, Any]:
        """The fields that differ from their defaults."""
        given = {
            f.name: getattr(self, f.name)
            for f in sorted(fields(self), key=lambda f: f.kw_only is True)
            if f.repr
        }
        defaults = {f.name: f.default for f in fields(self)} | {"start": 1}
        return {name: value for name, value in given.items() if value != defaults[name]}

    def _set(self, name: str, value: object) -> None:
        object.__setattr__(self, name, value)

    def __add__(self, other: Item | Scenario) -> Scenario:
        return Scenario([self]) + other

    def __radd__(self, other: int) -> Scenario:
        return Scenario([self]).__radd__(other)

    def __repr__(self) -> str:
        (_, subject), *others = self.settings().items()
        arguments = "".join(f", {name}={value!r}" for name, value in others)
        return f"{self.kind}({subject!r}{arguments})"


@dataclass(frozen=True, repr=False)
class Move(Item):
    """An item with a size and a shape.

    `size` is one number, repeated for `quarters` quarters (one by default), or a sequence, or a
    series or mapping by quarter or year. After that the move stops, unless it is `permanent` or
    fades by the factor `decay` each quarter. With `surprises`, no quarter of it is foreseen.

    `percent_of` names a variable: the move is then that percentage of its baseline, divided by
    the baseline of `per` if given (the base of a tax rate).

    With `scale`, a size is an amount of money in that real unit: a quarter's, or a year's if it is
    given by year. `per` then names the base of a rate, or what a volume costs at current prices.
    """

    _UNITS: ClassVar[tuple[str, ...]]

    variable: str
    size: float | Sequence[float]
    _: KW_ONLY
    decay: float | None = None
    permanent: bool = False
    unit: str | None = None
    percent_of: str | None = None
    per: str | None = None
    surprises: bool = False
    scale: str | None = None

    def __post_init__(self) -> None:
        if isinstance(self.size, Mapping):
            self._set("size", pd.Series(dict(self.size), dtype=object))
        if isinstance(self.size, pd.Series):
            self._take_dates(self.size)
        super().__post_init__()
        self._check_size()
        for name in ("permanent", "surprises", "on_impact", "on_top"):
            if not isinstance(flag := vars(self).get(name, False), bool):
                raise self.error(f"{name} must be true or false, not {flag!r}.")
        if self.decay is not None and not (is_finite_number(self.decay) and 0 <= self.decay < 1):
            raise self.error(
                f"decay must be at least 0 and below 1, not {self.decay!r}.",
                hint="For a move that never fades, set permanent to true.",
            )
        if self.permanent and (self.decay is not None or self.quarters is not None):
            raise self.error("a permanent move has neither quarters nor decay.")
        if self.unit is not None and self.unit not in self._UNITS:
            raise unknown_name("unit", self.unit, self._UNITS)
        if self.unit and self.percent_of:
            raise self.error("give either unit or percent_of.")
        if self.scale and (self.unit or self.percent_of):
            raise self.error("an amount with a scale takes neither unit nor percent_of.")
        if self.per and not (self.percent_of or self.scale):
            raise self.error("per needs percent_of or scale.")
        if self.surprises and self.announced is not None:
            raise self.error("a run of surprises cannot be announced.")

    @property
    def values(self) -> tuple[float, ...]:
        """The sizes quarter by quarter, before any decay."""
        size = self.size
        return tuple(size) if isinstance(size, Sequence) else (size,) * (self.quarters or 1)

    def _check_size(self) -> None:
        size: Any = self.size.tolist() if isinstance(self.size, np.ndarray) else self.size
        is_path = isinstance(size, Iterable) and not isinstance(
            size, str | bytes | Set | pd.DataFrame
        )
        values = list(islice(size, MAX_QUARTERS + 1)) if is_path else [size]
        for value in values:
            if not is_finite_number(value):
                raise self.error(f"size must hold finite numbers, not {value!r}.")
        check_quarters(f"The length of the path of {self.variable}", len(values))
        if is_path and self.quarters not in (None, len(values)):
            raise self.error(f"quarters is {self.quarters}, but size has {len(values)} values.")
        self._set("size", tuple(map(float, values)) if is_path else float(size))

    def _take_dates(self, series: pd.Series) -> None:
        series = series.set_axis(as_dates(series.index))
        index = as_consecutive_quarters(series.index)
        if years := as_years(series.index):
            index = pd.period_range(f"{years[0]}Q1", f"{years[-1]}Q4", freq="Q")
            if self.scale:
                series = series.map(lambda total: total / 4 if is_finite_number(total) else total)
            self._set("size", series.repeat(4))
        if index is None or not (isinstance(index, pd.PeriodIndex) or index[0] >= 1):
            raise self.error(
                "a series must be indexed by consecutive quarters, numbered from 1 or as "
                "periods, or by consecutive years.",
                hint="Give it one value for every quarter or year, with no gaps.",
            )
        if self.start is not None:
            raise self.error("the series has its own dates, so it takes no start.")
        self._set("start", index[0])


@dataclass(frozen=True, repr=False)
class Shock(Move):
    """A residual added to the equation that owns `variable`, which goes on working.

    Args:
        variable: The variable whose equation is shocked.
        size: One number, a list by quarter, or a series or mapping by quarter or year. With no unit
            it is in the equation's own: 0.01 is 1% in logs, and a point of a fraction.
        quarters: For how many quarters one number is repeated; by default one.
        decay: The factor by which the last size then fades each quarter.
        permanent: Whether the last size stays for good.
        unit: "percent" or "points": the size is then the variable's move before anything else
            reacts.
        percent_of: The same, in percent of this variable's baseline.
        per: The base of a tax rate, by whose baseline the move is divided. With `scale`, it may
            also be what a volume costs at current prices.
        scale: A real unit such as "eur_bn". A size is then a quarter's amount of money, or a year's
            if it is given by year.
        on_impact: Scale the residual so that, as a surprise in its first quarter and on its own, it
            would move the variable by the first size after everything reacts.
        start: The first quarter in which it acts: a number from 1, "2026Q1" or a year.
        announced: The quarter from which all of it is known. By default that is `start`, which
            makes it a surprise.
        cancelled: The quarter in which what remains is called off without warning.
        surprises: Whether each quarter of it is a surprise.
        label: Its group in decompositions and reports.

    Examples:
        >>> from base_model import Shock
        >>> from calibration import euro_area
        >>> slump = Shock("consumption", -2, unit="percent", quarters=4)
        >>> print(euro_area().simulate(slump, 8).deviations["gdp"].max() < 0)
        True
    """

    _UNITS = ("percent", "points")

    _: KW_ONLY
    on_impact: bool = False


@dataclass(frozen=True, repr=False)
class ScaledShock(Shock):
    """An `on_impact` shock, whose residual is `gain` times that of the move with no reaction."""

    gain: float = field(default=1.0, repr=False, kw_only=True)


@dataclass(frozen=True, repr=False)
class Impose(Move):
    """A path for `variable`, as a deviation in the unit that results report it in.

    `unit` may instead be "percent" of the variable's baseline, "points", or "level" for the
    value itself. For an endogenous variable, the residual of `by` (its own by default) takes
    whatever values deliver the path. When the path ends or is cancelled, the equation takes over
    from there, with its own inertia; unless the variable first stays on its baseline for `settle`
    quarters.

    With `unit` "annual" or "annual_growth", sizes by year are the figure that `Result.annual`
    reports, or its growth in percent. The smoothest quarterly path that meets them is imposed.

    With `on_top`, the equation is not switched off: it goes on for the variable net of the move.
    The variable then still answers other shocks, and the move leaves no inertia behind.

    Its size, shape and timing take the arguments of `Shock`.

    Examples:
        >>> from base_model import Impose
        >>> from calibration import euro_area
        >>> target = Impose("gdp", 1, quarters=4, by="government_investment")
        >>> euro_area().simulate(target, 4).deviations["gdp"].round(6).tolist()
        [1.0, 1.0, 1.0, 1.0]
    """

    _UNITS = ("percent", "points", "level", *ANNUAL_UNITS)

    _: KW_ONLY
    by: str | None = None
    settle: int = 0
    on_top: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.on_top and (self.by or self.settle or self.unit == "level"):
            raise self.error(
                'a move on top of its equation takes no by, settle or unit "level".',
                hint="Leave out on_top to set the variable's path itself.",
            )
        if self.unit in ANNUAL_UNITS and self.on_top:
            raise self.error("an annual target sets the path itself, so it is not on top.")
        if self.settle != 0:
            self._set("settle", check_quarters(f"settle of {self.variable}", self.settle))


class BaselinePath(Impose):
    """A path of levels that are the baseline's own: it has sizes of zero, but replaces others."""


@dataclass(frozen=True, repr=False)
class PartialPath(Impose):
    """A path of levels that is followed only `share` of the way from the baseline."""

    share: float = field(default=1.0, repr=False, kw_only=True)


@dataclass(frozen=True, repr=False)
class Hold(Item):
    """Keeps a variable on its baseline, whatever else moves.

    Its timing takes the arguments of `Shock`.

    Args:
        variable: The variable to hold.
        quarters: For how long; by default for good.
        by: The variable whose residual does what it takes; by default the held one.

    Examples:
        >>> from base_model import Hold
        >>> from scenarios import shocks
        >>> accommodated = shocks.oil_price(20) + Hold("short_rate", quarters=8)
    """

    variable: str
    _: KW_ONLY
    by: str | None = None


@dataclass(frozen=True, repr=False)
class Switch(Item):
    """Changes a block's modality without warning, for `quarters` quarters or for good.

    Args:
        block: A block that forms expectations, such as "prices".
        modality: "var", "mce" or "adaptive".
        start: The first quarter under that modality.
    """

    _SUBJECT = "block"

    block: str
    modality: str

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.modality not in MODALITIES:
            raise unknown_name("modality", self.modality, MODALITIES)
        if self.announced is not None or self.cancelled is not None:
            raise self.error("nobody foresees a switch, so it is neither announced nor cancelled.")


@dataclass(frozen=True, repr=False)
class Initial(Move):
    """Where `variable` stands before quarter 1, sized as in `Impose`.

    A sequence gives the latest quarters, oldest first. Earlier ones are as far off as its first.

    Examples:
        >>> from base_model import Initial
        >>> from calibration import euro_area
        >>> higher_debt = euro_area().simulate(Initial("debt", 10), quarters=8)
    """

    _UNITS = ("percent", "points", "level")

    def __post_init__(self) -> None:
        if isinstance(self.size, Mapping | pd.Series):
            self._take_past(pd.Series(self.size, dtype=object))
        super().__post_init__()
        # The date of its first value says which past is meant, and is checked against the baseline.
        dated = {"start"} if isinstance(self.start, str) else set()
        for name in (
            self.settings().keys()
            - dated
            - {
                "variable",
                "size",
                "unit",
                "percent_of",
                "per",
                "scale",
                "label",
            }
        ):
            raise self.error(f"it comes before quarter 1, so it takes no {name}.")

    def _take_past(self, series: pd.Series) -> None:
        dates = as_dates(series.index)
        if dates.inferred_type in ("integer", "period", "datetime64"):
            series = series.set_axis(dates).sort_index()
        index = as_consecutive_quarters(series.index)
        if index is None or as_years(series.index):
            raise self.error(
                "its values must be those of consecutive quarters.",
                hint="Give one number, or a list of the latest quarters, oldest first.",
            )
        if isinstance(index, pd.PeriodIndex) and self.start is None:
            self._set("start", index[0])
        self._set("size", series.tolist())


@dataclass(frozen=True, repr=False)
class SetParameter(Item):
    """Gives "block.parameter" a new `value` from `start`, for `quarters` quarters or for good.

    The baseline, and the constants backed out from it, stay those of the old value.

    Examples:
        >>> from base_model import SetParameter
        >>> lower_floor = SetParameter("monetary_policy.lower_bound", -1, start=5)
    """

    _SUBJECT = "parameter"

    parameter: str
    value: float

    def __post_init__(self) -> None:
        super().__post_init__()
        if not is_finite_number(self.value):
            raise self.error(f"value must be a finite number, not {self.value!r}.")
        self._set("value", float(self.value))


_KINDS = (Shock, Impose, Hold, Switch, Initial, SetParameter)


@dataclass(frozen=True, init=False, eq=False)
class Scenario:
    """Shocks, imposed paths and holds. They add up with `+`, in any order.

    Args:
        items: An item, or several items and scenarios. With none, nothing happens.
    """

    items: tuple[Item, ...]

    def __init__(self, items: Item | Iterable[Item | Scenario] | None = None) -> None:
        is_many = isinstance(items, Iterable) and not isinstance(items, str)
        parts: Any = () if items is None else items if is_many else [items]
        flat = [item for p in parts for item in (p.items if isinstance(p, Scenario) else [p])]
        if len(flat) > MAX_ITEMS:
            raise ScenarioError(
                f"A scenario may have {MAX_ITEMS:,} items.", hint="Give one item a whole path."
            )
        for item in flat:
            if not isinstance(item, _KINDS):
                raise ScenarioError(
                    f"{item!r} is not part of a scenario.",
                    hint="Use Shock, Impose or Hold, or call a function of scenarios.shocks.",
                )
        object.__setattr__(self, "items", tuple(flat))

    def labelled(self, label: str) -> Scenario:
        """The same items as one group."""
        return Scenario(replace(item, label=label) for item in self.items)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Scenario) and Counter(self.items) == Counter(other.items)

    def __hash__(self) -> int:
        return hash(frozenset(self.items))

    def __iter__(self) -> Iterator[Item]:
        return iter(self.items)

    def __len__(self) -> int:
        return len(self.items)

    def __add__(self, other: Item | Scenario) -> Scenario:
        return Scenario([self, other])

    def __radd__(self, other: int) -> Scenario:
        return self if other == 0 else NotImplemented  # so that sum() works

    def __repr__(self) -> str:
        return " + ".join(map(repr, self.items)) or "Scenario()"
