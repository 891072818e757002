"""Solves for the growth path from the model's own equations and conditions."""

from __future__ import annotations

from collections.abc import Callable, Mapping

import numpy as np
from scipy import sparse
from scipy.linalg import lapack
from scipy.sparse.linalg import splu

from base_model.arrays import Flags, Floats, Integers
from base_model.assembly.entries import Relation
from base_model.assembly.kernel import Kernel, compile_relations
from base_model.assembly.structure import Structure
from base_model.assembly.values import Values
from base_model.baselines.growth_path import GrowthPath
from base_model.errors import BaselineError
from base_model.jobs.threads import one_thread
from base_model.language import nodes

_TOLERANCE = 1e-13
_ACCEPTED = 1e-11
_UNCHANGED = 5e-12
_MAX_STEPS = 80
_MOST_PUSHBACKS = 500
_REGULARISATION = 3e-7
# Up to this many unknowns, a dense factorisation is the faster.
_MOST_DENSE = 500
# Slopes are solved per this many quarters, which puts them on the scale of the levels.
_SPAN = 40
# The first two are imposed; the third shows up paths that only happen to fit those.
_CHECKED_DATES = (0, _SPAN, 3 * _SPAN)
# The most that one step may move a level, in logs.
CAUTIOUS, BOLD, WHOLE = 2.0, 5.0, 15.0

# A sparse matrix as rows, columns and values.
_Entries = tuple[Integers, Integers, Floats]


class Search:
    """Gauss-Newton on (start, slope, constants), with every relation imposed at two dates.

    The system has more rows than unknowns but is consistent. Unknowns that nothing pins down,
    such as the level of a price index, stay where they start.
    """

    def __init__(
        self,
        structure: Structure,
        values: Values,
        allow_drift: bool = False,
        instead: Mapping[int, Relation] | None = None,
    ) -> None:
        """`instead` gives some variables, by position, another equation."""
        self._structure = structure
        equations = [(instead or {}).get(i, e.relation) for i, e in enumerate(structure.entries)]
        self._relations = [*equations, *structure.conditions]
        self._kernels = [
            (kernel, np.array([values.of(node) for node in kernel.coefficients]))
            for kernel in (
                compile_relations(structure, part) for part in (equations, structure.conditions)
            )
        ]
        exogenous = np.array([entry.exogenous for entry in structure.entries])
        self._imposed = np.concatenate([~exogenous, np.ones(len(structure.conditions), bool)])
        self._always = np.array([not r.written.base_quarter_only for r in self._relations])
        mentioned = {n for c in structure.conditions for n in nodes.names(c.residual, "variable")}
        unknown = ~exogenous | np.array([name in mentioned for name in structure.names])
        sloped = unknown & (structure.in_logs | structure.signed | allow_drift)
        constants = structure.constants.values()
        self._free = np.concatenate([unknown, sloped, np.ones(len(constants), bool)])
        positive = np.array([constant.positive for constant in constants], dtype=bool)
        self._in_logs = np.concatenate([structure.in_logs, np.ones_like(sloped), positive])

    def run(self, near: GrowthPath | None, reach: float = CAUTIOUS) -> GrowthPath:
        unknowns = self._first_guess(near)
        if near is None or not self._holds_already(unknowns):
            self._improve(unknowns, reach)
        return self._path(unknowns)

    def accepts(self, path: GrowthPath) -> bool:
        return self._holds_already(self._first_guess(path))

    def _holds_already(self, unknowns: Floats) -> bool:
        """Most parameters do not move the path, and checking that needs no derivatives."""
        path, dates = self._path(unknowns), np.array(_CHECKED_DATES)
        with np.errstate(all="ignore"):
            residuals = [k.residuals(self._inputs(dates, path, k, c)[0]) for k, c in self._kernels]
        misses = np.hstack(residuals)[self._imposed_at(_CHECKED_DATES)]
        return bool((np.abs(misses) <= _UNCHANGED).all())

    def _improve(self, unknowns: Floats, reach: float) -> None:
        solve = None
        with np.errstate(all="ignore"), one_thread():
            for _ in range(_MAX_STEPS):
                residuals, jacobian = self._linearise(unknowns, (0, _SPAN))
                if np.abs(residuals).max() <= _TOLERANCE:
                    break
                # A relation that is undefined here waits until the others have moved.
                solve = _LeastSquares(jacobian, len(residuals), self._free.sum())
                step = solve.step(np.nan_to_num(residuals))
                unknowns[self._free] -= np.where(
                    self._in_logs[self._free], step.clip(-reach, reach), step
                )
                if np.abs(step).max(initial=0) <= _TOLERANCE:
                    break
            self._check_residuals(unknowns)
            if self._structure.constants:
                self._check_constants(
                    solve or _LeastSquares(jacobian, len(residuals), self._free.sum())
                )

    def _path(self, unknowns: Floats) -> GrowthPath:
        count = len(self._structure.entries)
        start, slope, constants = np.split(unknowns, [count, 2 * count])
        is_nil = self._structure.signed & (np.abs(start) < _TOLERANCE)
        slope = np.where(is_nil, 0, slope / _SPAN)
        return GrowthPath(self._structure, start, slope, constants, np.zeros(count, int))

    def _first_guess(self, near: GrowthPath | None) -> Floats:
        def stored(guess: float | None, in_logs: bool) -> float:
            return 0.0 if guess is None else float(np.log(guess) if in_logs else guess)

        structure = self._structure
        start = [stored(entry.guess, entry.unit.kind == "level") for entry in structure.entries]
        for i, entry in enumerate(structure.entries):
            if entry.unit.kind == "signed" and entry.guess is None and not entry.exogenous:
                start[i] = 1.0  # at zero, its growth rate would have no effect to learn from
        constants = [stored(c.default, c.positive) for c in structure.constants.values()]
        guess = np.array([*start, *np.zeros(len(start)), *constants])
        if near is None:
            return guess
        known = np.concatenate([near.start, near.slope * _SPAN, near.constants])
        return np.where(self._free, known, guess)

    def _linearise(self, unknowns: Floats, dates: tuple[int, ...]) -> tuple[Floats, _Entries]:
        """Residuals by (date, relation) and their derivatives, each row over its largest."""
        path, count = self._path(unknowns), len(self._relations)
        residuals, parts, first = np.empty((len(dates), count)), [], 0
        for kernel, coefficients in self._kernels:
            found, (rows, columns, values) = self._at(np.array(dates), path, kernel, coefficients)
            residuals[:, first : first + found.shape[1]] = found
            rows = first + rows + count * np.arange(len(dates))[:, None]
            parts.append((rows.ravel(), np.tile(columns, len(dates)), values.ravel()))
            first += found.shape[1]
        rows, columns, values = map(np.concatenate, zip(*parts, strict=True))
        values[~np.isfinite(values)] = 0
        sizes = np.zeros(residuals.size)
        np.maximum.at(sizes, rows, np.abs(values))
        sizes[sizes == 0] = 1
        imposed = self._imposed_at(dates).ravel()
        misses = np.where(imposed, residuals.ravel() / sizes, 0)
        misses[~np.isfinite(misses)] = np.nan
        used = imposed & np.isfinite(misses)
        keep = np.flatnonzero(used[rows] & self._free[columns] & (values != 0))
        position, rows = np.cumsum(self._free) - 1, rows[keep]
        return misses, (rows, position[columns[keep]], values[keep] / sizes[rows])

    def _imposed_at(self, dates: tuple[int, ...]) -> Flags:
        return self._imposed & (self._always | (np.array(dates)[:, None] == 0))

    def _inputs(
        self, dates: Integers, path: GrowthPath, kernel: Kernel, coefficients: Floats
    ) -> tuple[Floats, Floats, Floats]:
        """The kernel's inputs by date, and its references' derivatives by start and by slope."""
        variables, time = kernel.variables, dates[:, None] + kernel.offsets
        signed, slope = self._structure.signed[variables], path.slope[variables]
        by_start = np.where(signed, np.exp(slope * time), 1)
        references = path.start[variables] * by_start + ~signed * slope * time
        fixed = np.tile(np.concatenate([path.constants, coefficients]), (len(dates), 1))
        by_slope = np.where(signed, references, 1) * time / _SPAN
        return np.hstack([references, fixed]), by_start, by_slope

    def _at(
        self, dates: Integers, path: GrowthPath, kernel: Kernel, coefficients: Floats
    ) -> tuple[Floats, _Entries]:
        inputs, by_start, by_slope = self._inputs(dates, path, kernel, coefficients)
        derivatives, count = kernel.derivatives(inputs), len(path.start)
        is_reference = kernel.columns < len(kernel.variables)
        rows, references = kernel.rows[is_reference], kernel.columns[is_reference]
        constants = 2 * count + kernel.columns[~is_reference] - len(kernel.variables)
        variables, on_references = kernel.variables[references], derivatives[:, is_reference]
        return kernel.residuals(inputs), (
            np.concatenate([rows, rows, kernel.rows[~is_reference]]),
            np.concatenate([variables, count + variables, constants]),
            np.hstack(
                [
                    on_references * by_start[:, references],
                    on_references * by_slope[:, references],
                    derivatives[:, ~is_reference],
                ]
            ),
        )

    def _check_residuals(self, unknowns: Floats) -> None:
        residuals, _ = self._linearise(unknowns, _CHECKED_DATES)
        misses = np.nan_to_num(np.abs(residuals), nan=np.inf).reshape(3, -1).max(axis=0)
        accepted = _ACCEPTED * max(1, np.abs(unknowns).max())
        if misses.max() <= accepted:
            return
        worst = [self._relations[i] for i in np.argsort(-misses)[:4] if misses[i] > accepted]
        listed = "".join(f"\n    {relation.block}: {relation.text}" for relation in worst)
        fault = "have no value" if np.isinf(misses.max()) else "cannot all hold"
        raise BaselineError(
            f"The model has no growth path: these relations {fault}.{listed}",
            hint="Check that they can hold together at constant growth rates, give their "
            "variables a `guess`, declare any that grows with unit=REAL or unit=AMOUNT, or use a "
            "table as the baseline.",
            block=worst[0].block,
        )

    def _check_constants(self, solve: _LeastSquares) -> None:
        names = list(self._structure.constants)
        loose = solve.loose(len(names))
        if loose.any():
            name = names[int(loose.argmax())]
            raise BaselineError(
                f"Nothing pins down the constant {name!r} on the growth path.",
                hint="Yield a condition from the block's growth_path(), such as a variable's "
                "share of another, or make it a Parameter.",
                block=name.partition(".")[0],
            )


class _LeastSquares:
    """The normal equations, regularised just enough to leave free unknowns where they are."""

    def __init__(self, jacobian: _Entries, rows: int, columns: int) -> None:
        row, column, value = jacobian
        each = np.arange(columns)
        entries = np.concatenate([value, np.full(columns, _REGULARISATION)])
        cells = np.concatenate([column, each]), np.concatenate([row, rows + each])
        self._transposed = sparse.csr_array((entries, cells), (columns, rows + columns))
        self._matrix = self._transposed.T
        self._solve = _factorised((self._transposed @ self._matrix).T)

    def step(self, residuals: Floats) -> Floats:
        padded = np.concatenate([residuals, np.zeros(self._matrix.shape[1])])
        return self._solve(self._transposed @ padded)

    def loose(self, count: int) -> Flags:
        """Which of the last `count` unknowns can be pushed without any equation resisting."""
        rows, columns = self._matrix.shape
        push = np.random.default_rng(0).uniform(1, 2, columns)
        # A weakly pinned unknown comes back a little with each step, and a loose one never.
        for _ in range(_MOST_PUSHBACKS):
            push -= self.step((self._matrix @ push)[: rows - columns])
            if not (loose := np.abs(push[-count:]) > 1e-2).any():
                break
        return loose


def _factorised(normal: sparse.csc_array) -> Callable[[Floats], Floats]:
    if 0 < normal.shape[0] <= _MOST_DENSE:
        factor, failed = lapack.dpotrf(normal.toarray(), lower=True, clean=False, overwrite_a=True)
        if not failed:  # rounding can make a nearly singular matrix indefinite
            return lambda right: lapack.dpotrs(factor, right, lower=True)[0]
    options = {"SymmetricMode": True}
    return splu(normal, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options=options).solve
