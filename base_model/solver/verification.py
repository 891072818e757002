"""The last check of a path: every equation against its own slopes there, with no weights."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from base_model.arrays import Floats
from base_model.assembly.structure import Structure
from base_model.solver.first_order import OWN_EQUATION
from base_model.solver.problem import ROUNDING, TOLERANCE, Point, Problem

# An equation may miss by as much as a deviation of this size would move it.
ACCEPTED = 1e-7
NUDGE = 1e-6
_PATTERN_QUARTERS = 61


def strictness_needed(problem: Problem, point: Point) -> Floats | None:
    """None if the path passes; else, by quarter and equation, how much more each miss must count.

    One more evaluation, with every endogenous variable nudged, bounds the slopes from below. Only
    where that leaves a doubt are the derivatives themselves needed.
    """
    system, window = problem.system, problem.window
    exogenous = system.structure.exogenous
    misses = np.abs(point.residuals - problem.plan.shocks)
    misses[point.held != OWN_EQUATION] = 0
    if not misses.any():
        return None
    nudged = nudges(system.structure, len(point.padded))
    nudged += point.padded
    with np.errstate(all="ignore"):
        allowed = window.residuals(nudged)
        allowed -= point.residuals
        np.abs(allowed, out=allowed)
        # An exogenous variable's equation is its deviation.
        allowed[:, exogenous] = NUDGE * window.scales[window.solved][:, exogenous]
        steps = np.flatnonzero(~(misses * (NUDGE / ACCEPTED) <= allowed).all(axis=1))
        if not len(steps):
            return None

        weights = np.abs(window.weights[steps])
        slopes = np.nan_to_num(window.derivatives(point.padded, steps), posinf=0, neginf=0)
        counts = ~exogenous[system.variables] | exogenous[system.rows]
        largest = system.largest_by_equation(slopes * counts) / weights
        sizes = system.timing.spans(np.abs(point.padded) + np.abs(window.values / window.scales))
        terms = system.largest_by_equation(slopes * sizes[steps][:, system.cells]) / weights
        allowed = ACCEPTED * largest + 10 * ROUNDING * terms
        fails = misses[steps] > allowed
        if not fails.any():
            return None
        strictness = np.ones_like(misses)
        needed = 10 * TOLERANCE / (weights * np.maximum(allowed, 1e-300))
        strictness[steps] = np.where(fails, needed.clip(max=1e100), 1)
    return strictness


def nudges(structure: Structure, quarters: int) -> Floats:
    return _pattern(structure).take(np.arange(quarters), axis=0, mode="wrap")


@lru_cache(maxsize=8)
def _pattern(structure: Structure) -> Floats:
    """Nudges of irregular size and sign, so that they seldom cancel in an equation."""
    random, shape = np.random.default_rng(0), (_PATTERN_QUARTERS, len(structure.entries))
    return (
        NUDGE * random.uniform(0.5, 1, shape) * random.choice([-1, 1], shape) * ~structure.exogenous
    )
