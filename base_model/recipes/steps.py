"""The steps that a recipe may name: what each accepts, and what it does."""

from __future__ import annotations

import operator
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from base_model.recipes import methods
from base_model.recipes.methods import StepError

Value: TypeAlias = pd.Series | float
# What an argument may be: a tuple of choices, or one of these kinds.
TEXT, NUMBER, FLAG, PERIOD = "text", "a number", "true or false", 'a period such as "2015"'
SERIES, OPERAND = "the name of a series", "a number or the name of a series"
Kind = str | tuple[str, ...]


@dataclass(frozen=True)
class Operation:
    """`run` takes the value so far, the step's argument and its options, with names resolved.

    A series stays "observed" through steps that `keep` it so, whatever else they read.
    """

    argument: Kind
    run: Callable[..., Value]
    keeps: bool = False
    options: Mapping[str, Kind] = field(default_factory=dict)


def as_period(text: str) -> pd.Period | None:
    for pattern, frequency in ((r"", "Y"), (r"Q[1-4]", "Q"), (r"-(0[1-9]|1[0-2])", "M")):
        if re.fullmatch(r"[12][0-9]{3}" + pattern, text):
            return pd.Period(text, frequency)
    return None


def _series(value: Value) -> pd.Series:
    if not isinstance(value, pd.Series):
        raise StepError("it needs a series, not a single number.")
    return value


def _arithmetic(function: Callable[[Any, Any], Any]) -> Callable[[Value, Value], Value]:
    def run(left: Value, right: Value) -> Value:
        if isinstance(left, pd.Series) and isinstance(right, pd.Series):
            methods.check_alike(left, right)
        missing = pd.isna(left * 0 + right * 0)
        with np.errstate(all="ignore"):
            result = function(left if isinstance(left, pd.Series) else np.float64(left), right)
        undefined = ~np.isfinite(result) & np.logical_not(missing)
        if undefined.any():
            where = f" in {undefined.idxmax()}" if isinstance(result, pd.Series) else ""
            raise StepError(f"the result is not a finite number{where}.")
        return result.mask(missing) if isinstance(result, pd.Series) else float(result)

    return run


def _unit(value: Value, size: Value) -> Value:
    if isinstance(size, pd.Series):
        raise StepError("a unit is one number.", "Use divide for a ratio of series.")
    return _arithmetic(operator.truediv)(value, size)


def _rebase(value: Value, period: pd.Period, to: Value = 1.0) -> Value:
    level = methods.mean_over(to, period) if isinstance(to, pd.Series) else to
    return _unit(_series(value) * level, methods.mean_over(_series(value), period))


def _splice(value: Value, other: Value, by: str = "growth", side: str = "both") -> Value:
    return methods.splice(_series(value), _series(other), by == "growth", side)


def _log(value: Value, _: str) -> Value:
    methods.check_positive(_series(value))
    return np.log(value)


def _since(value: Value, period: pd.Period) -> Value:
    series = _series(value)
    return series[series.index.start_time >= period.start_time]


def _until(value: Value, period: pd.Period) -> Value:
    series = _series(value)
    return series[series.index.end_time <= period.end_time]


_AGGREGATES = ("mean", "sum", "first", "last")
OPERATIONS = {
    "quarterly": Operation(
        _AGGREGATES, lambda x, how: methods.aggregate(_series(x), "Q", how), keeps=True
    ),
    "annual": Operation(
        _AGGREGATES, lambda x, how: methods.aggregate(_series(x), "Y", how), keeps=True
    ),
    "seasonal": Operation(
        ("multiplicative", "additive"),
        lambda x, form: methods.seasonally_adjust(_series(x), form == "multiplicative"),
        keeps=True,
    ),
    "splice": Operation(
        SERIES,
        _splice,
        keeps=True,
        options={"by": ("growth", "change"), "side": ("before", "after", "both")},
    ),
    "interpolate": Operation(("linear",), lambda x, _: _series(x).interpolate(), keeps=True),
    "rebase": Operation(PERIOD, _rebase, keeps=True, options={"to": OPERAND}),
    "unit": Operation(OPERAND, _unit, keeps=True),
    "since": Operation(PERIOD, _since, keeps=True),
    "until": Operation(PERIOD, _until, keeps=True),
    "denton": Operation(
        ("sum", "mean"),
        lambda x, how, indicator=None: methods.denton(
            _series(x), None if indicator is None else _series(indicator), how == "sum"
        ),
        options={"indicator": SERIES},
    ),
    "hp_trend": Operation(
        NUMBER,
        lambda x, smoothing, logs=False: methods.hp_trend(_series(x), smoothing, logs),
        options={"logs": FLAG},
    ),
    "mean": Operation(PERIOD, lambda x, period: methods.mean_over(_series(x), period)),
    "add": Operation(OPERAND, _arithmetic(operator.add)),
    "subtract": Operation(OPERAND, _arithmetic(operator.sub)),
    "multiply": Operation(OPERAND, _arithmetic(operator.mul)),
    "divide": Operation(OPERAND, _arithmetic(operator.truediv)),
    "power": Operation(NUMBER, _arithmetic(operator.pow)),
    "log": Operation(("natural",), _log),
}
# A list of steps begins with one of these, which the evaluator carries out itself.
STARTS: dict[str, tuple[Kind, Mapping[str, Kind]]] = {
    "read": (TEXT, {"column": TEXT, "optional": FLAG}),
    "take": (OPERAND, {}),
}
