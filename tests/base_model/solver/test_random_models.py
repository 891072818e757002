"""Random small nonlinear models against a solver that shares no code with ours."""

import types
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.sparse.linalg import spsolve

import base_model
from base_model import Impose, Variable
from base_model.errors import DeterminacyError
from base_model.jobs.notices import withheld
from base_model.units import AMOUNT, REAL
from tests.toy_models import model_of

LONG, REPORTED = 2500, 12
SHAPES = [
    lambda f, v: v,
    lambda f, v: v / (1 + v**2) ** 0.5,
    lambda f, v: f.log(1 + f.exp(2 * v)) - np.log(2),
    lambda f, v: v**2 / (1 + v**2),
]


@dataclass
class Case:
    """x = a x[-1] + b x[+1] + links + d z, where z and a trend may change b and the links."""

    seed: int

    def __post_init__(self):
        random = self.random = np.random.default_rng(self.seed)
        n = self.count = int(random.integers(2, 5))
        total, share = random.uniform(0.6, 0.97, n), random.uniform(0, 1, n)
        self.back, self.ahead = total * share, total * (1 - share)
        self.links = [
            (i, int(random.integers(n)), int(random.integers(-1, 2)), int(random.integers(4)), size)
            for i in range(n)
            for size in random.uniform(-0.45, 0.45, 2) * (1 - total[i])
        ]
        self.push = random.uniform(-2, 2, n) * (1 - total)
        self.tilt = random.uniform(-0.3, 0.3, n) * (1 - total)
        self.floor = -random.uniform(0.05, 1) if random.random() < 0.6 else None
        self.kind = ["growth path", "trend", "table", "short table"][self.seed % 4]
        self.size = random.choice([-1, 1]) * random.uniform(0.5, 1.5)
        self.decay = random.choice([1, 1, 0.99, 0.8])
        self.start = int(random.integers(1, 8))

    def right_sides(self, f, x, z, time):
        strength = 1 + 0.4 * time / (50 + time) if self.kind == "trend" else 1
        for i in range(self.count):
            own = [link for link in self.links if link[0] == i]
            links = sum(size * SHAPES[shape](f, x(j, at)) for _, j, at, shape, size in own)
            ahead = (self.ahead[i] + self.tilt[i] * z) * x(i, 1)
            yield self.back[i] * x(i, -1) + ahead + strength * links + self.push[i] * z

    def baseline(self):
        """From quarter 0. A table's is data that the equations do not fit, and that settle."""
        settling = np.maximum(0, 1 - np.arange(LONG + 2) / 30) ** 2
        levels = np.random.default_rng(self.seed).uniform(0, 0.6, (2, self.count))
        return (levels[0] + np.outer(settling, levels[1])) * ("table" in self.kind)

    def model(self):
        names = [f"x{i}" for i in range(self.count)]
        variables = {
            n: Variable(n, bounds=(self.floor if n == "x0" else None, None)) for n in names
        }
        variables |= {"output": Variable("Y", unit=REAL), "stock": Variable("S", unit=AMOUNT)}
        variables |= {"time": Variable("t")} if self.kind == "trend" else {}

        def equations(b):
            time = getattr(b, "time", 0)
            sides = self.right_sides(base_model, lambda i, at: getattr(b, f"x{i}")[at], b.z, time)
            yield from (getattr(b, name) == side for name, side in zip(names, sides, strict=True))
            yield base_model.growth(b.output) == 0.005 + 0.01 * base_model.diff(b.x0)
            yield b.stock == 0.9 * b.stock[-1] + (1 + b.x1) * b.output
            if self.kind == "trend":
                yield b.time == b.time[-1] + 1

        model = model_of(equations, variables, exogenous="z", modality="mce")
        if "table" not in self.kind:
            return model
        table = pd.DataFrame(self.baseline(), columns=names)[: 40 if self.kind == "table" else 15]
        growing = np.exp(0.005 * table.index)
        return model.with_baseline(table.assign(z=0.0, output=growing, stock=10 * growing))

    def scenario(self):
        shape = {"permanent": True} if self.decay == 1 else {"decay": self.decay}
        return Impose("z", self.size, start=self.start, announced=1, **shape)

    @np.errstate(all="ignore")
    def reference(self, first_time):
        """Newton on all quarters, with numerical slopes and a flat end; None if it fails."""
        base, n, quarters = self.baseline(), self.count, np.arange(1, LONG + 1)
        z = (
            self.size
            * self.decay ** np.maximum(quarters - self.start, 0)
            * (quarters >= self.start)
        )
        functions = types.SimpleNamespace(log=np.log, exp=np.exp)

        def gaps(path, z):
            padded = np.vstack([base[0], path, path[-1]])
            x = lambda i, at: padded[1 + at : LONG + 1 + at, i]  # noqa: E731
            time = first_time + quarters - 1
            return path - np.column_stack(list(self.right_sides(functions, x, z, time)))

        add_factors = gaps(base[1:-1], 0 * z)

        def misses(path):
            found = gaps(path, z) - add_factors
            if self.floor is not None:
                found[:, 0] = np.minimum(found[:, 0], path[:, 0] - self.floor)
            return found

        path = base[1:-1].copy()
        for _ in range(200):
            if np.abs(found := misses(path)).max() < 1e-11:
                return path[:REPORTED]
            if not np.abs(found).max() < 100:
                return None
            parts = []
            for phase, variable in np.ndindex(3, n):
                nudged = path.copy()
                nudged[phase::3, variable] += 1e-7
                slopes = (misses(nudged) - found) / 1e-7
                t, i = np.nonzero(slopes)
                moved = t + (phase - t + 1) % 3 - 1
                parts.append((slopes[t, i], t * n + i, moved * n + variable))
            slopes, rows, columns = map(np.concatenate, zip(*parts, strict=True))
            jacobian = sparse.csc_array((slopes, (rows, columns)), shape=(LONG * n,) * 2)
            path -= spsolve(jacobian, found.ravel()).reshape(path.shape)
        return None


def error_of(case):
    """The largest miss, as a share of the peak if that exceeds one, and the warnings."""
    with withheld():
        result = case.model().simulate(case.scenario(), REPORTED)
    levels = result.levels
    right = case.reference(levels["time"][1] if "time" in levels else 0)
    peaks = np.abs(right - case.baseline()[1 : REPORTED + 1]).max(axis=0)
    errors = np.abs(levels.iloc[:, : case.count].to_numpy() - right) / np.maximum(1, peaks)
    stock = 0.9 * levels["stock"].shift() + (1 + levels["x1"]) * levels["output"]
    missed = (levels["stock"] - stock - case.model().baseline_residuals(REPORTED)["stock"])[1:]
    assert np.abs(missed).max() < 1e-8
    return errors.max(), result.warnings


@pytest.mark.parametrize("seed", range(48))
def test_a_random_model_agrees_with_a_very_long_dense_solve(seed):
    case = Case(seed)
    try:
        error, warnings = error_of(case)
    except DeterminacyError as refusal:
        assert "no stable path" in str(refusal)
        assert case.reference(1) is None
        return
    if case.kind == "short table":
        # What follows the table is unknown, so a noticeable miss has to come with a warning.
        assert error < 0.02 or any("Extend the table" in text for text in warnings)
    else:
        assert error < 1e-3


@pytest.mark.parametrize("seed", range(0, 24, 4))
def test_a_random_model_that_ends_indeterminate_is_refused(seed):
    case = Case(seed)
    case.decay, case.floor = 1, None
    case.back[0], case.ahead[0], case.tilt[0] = 0.0, 0.6, 0.9 / case.size
    with pytest.raises(DeterminacyError, match=r"Where this scenario ends.*involves x0"):
        case.model().simulate(case.scenario(), REPORTED)
