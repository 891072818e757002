"""Prior distributions, given as papers tabulate them: by mean and standard deviation."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

from base_model.checks import is_finite_number
from base_model.errors import FileError, ParameterError
from base_model.files import FilePath
from base_model.files.toml import read_toml
from base_model.files.versions import check_format

PRIOR_FORMAT = 1
_SMALLEST, _LARGEST = 1e-12, 1e12


@dataclass(frozen=True)
class Prior:
    """What all priors share. `family` names a distribution of `scipy.stats`."""

    family: ClassVar[str]

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            may_be_infinite = isinstance(self, InverseGamma) and name == "sd"
            if may_be_infinite and value == math.inf:
                continue
            if not is_finite_number(value) or not (
                value == 0 or _SMALLEST <= abs(value) <= _LARGEST
            ):
                raise ParameterError(
                    f"{self!r}: {name} must be 0, or a number from {_SMALLEST:g} to {_LARGEST:g} "
                    "in size."
                )
        if fault := self._fault():
            raise ParameterError(f"{self!r} is no distribution: {fault}.")

    @property
    def _arguments(self) -> dict[str, float]:
        """The arguments of the SciPy distribution."""
        raise NotImplementedError

    @cached_property
    def distribution(self) -> Any:
        """The frozen SciPy distribution, for densities, quantiles and draws."""
        from scipy import stats

        return getattr(stats, self.family)(**self._arguments)

    def _fault(self) -> str:
        raise NotImplementedError


@dataclass(frozen=True)
class Normal(Prior):
    """A normal prior with this mean and standard deviation."""

    mean: float
    sd: float
    family = "norm"

    @property
    def _arguments(self) -> dict[str, float]:
        return {"loc": self.mean, "scale": self.sd}

    def _fault(self) -> str:
        return "" if self.sd > 0 else "sd must be positive"


@dataclass(frozen=True)
class Beta(Prior):
    """A beta prior between 0 and 1, with this mean and standard deviation."""

    mean: float
    sd: float
    family = "beta"

    @property
    def _arguments(self) -> dict[str, float]:
        size = self.mean * (1 - self.mean) / self.sd**2 - 1
        return {"a": self.mean * size, "b": (1 - self.mean) * size}

    def _fault(self) -> str:
        fits = self.sd > 0 and self.sd**2 < self.mean * (1 - self.mean)
        return "" if fits else "sd must be positive, and its square below mean * (1 - mean)"


@dataclass(frozen=True)
class _Positive(Prior):
    mean: float
    sd: float

    def _fault(self) -> str:
        return "" if self.mean > 0 and self.sd > 0 else "mean and sd must be positive"


@dataclass(frozen=True)
class Gamma(_Positive):
    """A gamma prior above 0, with this mean and standard deviation."""

    family = "gamma"

    @property
    def _arguments(self) -> dict[str, float]:
        return {"a": (self.mean / self.sd) ** 2, "scale": self.sd**2 / self.mean}


@dataclass(frozen=True)
class InverseGamma(_Positive):
    """For a standard deviation whose square is inverse gamma.

    `mean` and `sd` are those of the standard deviation; an infinite `sd` gives two degrees of
    freedom.
    """

    family = "gengamma"

    @property
    def _arguments(self) -> dict[str, float]:
        from scipy import optimize, special

        def excess(shape: float) -> float:
            squared_mean = (shape - 1) / special.poch(shape - 0.5, 0.5) ** 2
            return squared_mean - 1 / (1 + (self.sd / self.mean) ** 2)

        shape = optimize.brentq(excess, 1, 2 + (self.mean / self.sd) ** 2)
        return {"a": shape, "c": -2, "scale": self.mean * special.poch(shape - 0.5, 0.5)}

    def _fault(self) -> str:
        is_too_tight = self.sd < self.mean / 1e4
        return super()._fault() or ("sd must be at least mean / 10000" if is_too_tight else "")


@dataclass(frozen=True)
class Uniform(Prior):
    """A prior that is flat between `low` and `high`."""

    low: float
    high: float
    family = "uniform"

    @property
    def _arguments(self) -> dict[str, float]:
        return {"loc": self.low, "scale": self.high - self.low}

    def _fault(self) -> str:
        return "" if self.low < self.high else "low must be below high"


_KINDS: dict[str, type[Prior]] = {
    "normal": Normal,
    "beta": Beta,
    "gamma": Gamma,
    "inverse_gamma": InverseGamma,
    "uniform": Uniform,
}


def read_priors(file: FilePath) -> dict[str, Prior]:
    """Read a TOML file of entries like `habit = { prior = "beta", mean = 0.7, sd = 0.05 }`.

    Nested tables make dotted names, and any table may state a `source`.
    """
    document = read_toml(file)
    check_format(document, PRIOR_FORMAT, file)
    return dict(_entries(document, "", file))


def _entries(table: Any, name: str, file: FilePath) -> Iterator[tuple[str, Prior]]:
    hint = (
        f'Write {{ prior = "beta", mean = 0.7, sd = 0.05 }}. The kinds are {", ".join(_KINDS)}; '
        "uniform takes low and high."
    )
    if not isinstance(table, dict):
        raise FileError(f"{file}: {name} is not a prior.", hint=hint)
    entries = {key: value for key, value in table.items() if key != "source"}
    if "prior" not in entries:
        for key, entry in entries.items():
            yield from _entries(entry, f"{name}.{key}".removeprefix("."), file)
        return
    try:
        yield name, _KINDS[entries.pop("prior")](**entries)
    except (KeyError, TypeError):
        raise FileError(f"{file}: {name} is not a prior.", hint=hint) from None
    except ParameterError as error:
        raise FileError(f"{file}: {name}: {error.message}") from None
