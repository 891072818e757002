"""Optimal policy projections under commitment."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from numbers import Real

import numpy as np

from base_model.arrays import Flags, Floats
from base_model.checks import check_quarters
from base_model.errors import ConvergenceError, ScenarioError, SolveError
from base_model.jobs.notices import announce
from base_model.jobs.threads import one_thread
from base_model.model import Model
from base_model.planning.events import resolve
from base_model.planning.items import Impose, Item, Scenario, Shock
from base_model.policy.least_squares import constrained_least_squares
from base_model.policy.loss import Loss, weighted, weighted_misses
from base_model.results.annual_targets import by_quarter
from base_model.results.outcome import initial_moves
from base_model.results.result import Result
from base_model.results.tables import Span
from base_model.simulation.foresight import first_horizon, question_of
from base_model.simulation.responses import Responses, check_size, instrument_rows, pose_known
from base_model.solver import terminal
from base_model.solver.kinks import written_limit
from base_model.solver.solution import Question, Solution, largest_doubts, solve_once
from base_model.specification.specification import Specification

LABEL = "optimal policy"
_MOST_ROUNDS = 40
_MOST_SEARCHES = 3
_MOST_HALVINGS = 12
# The least-squares step holds about seven copies of the loss's derivatives.
_MOST_SLOPES = 6e7
_MOST_TURNS, _SAME_PATHS = 30, 1e-5
_TOLERANCE = 1e-9
# Along a direction that the loss hardly sees, no step may realise a gain of this share of it.
_LOST_IN_ROUNDING = 1e-7
_LIMIT_TOLERANCE = 1e-7
_AT_BOUND = 1e-6


@dataclass(frozen=True)
class OptimalPolicy:
    """The paths of `instruments` over `quarters` quarters that minimise `loss`.

    Policy commits to them in quarter 1, and returns to its rules afterwards. They respect each
    instrument's own bounds, and `limits`: a lowest and a highest deviation, in its reported unit.

    Examples:
        >>> from base_model import Loss, OptimalPolicy
        >>> from calibration import euro_area
        >>> from scenarios import shocks
        >>> loss = Loss({"inflation": 1, "output_gap": 1}, {"short_rate": 1}, quarters=12)
        >>> policy = OptimalPolicy(["short_rate"], loss, quarters=4)
        >>> best = policy.solve(euro_area(), shocks.oil_price(), quarters=12)
    """

    instruments: str | Sequence[str]
    loss: Loss
    _: KW_ONLY
    limits: Mapping[str, Sequence[float]] = field(default_factory=dict)
    quarters: int = 40

    def __post_init__(self) -> None:
        names = [self.instruments] if isinstance(self.instruments, str) else self.instruments
        object.__setattr__(self, "instruments", tuple(dict.fromkeys(names)))
        if not self.instruments or not isinstance(self.loss, Loss):
            raise ScenarioError("Optimal policy needs one or more instruments, and a Loss.")
        if check_quarters("The policy's quarters", self.quarters) > self.loss.quarters:
            raise ScenarioError(
                f"Policy is chosen for {self.quarters} quarters, but the loss counts only "
                f"{self.loss.quarters}.",
                hint="Give the loss at least as many; twice as many is safer.",
            )
        for name, pair in self.limits.items():
            is_pair = (
                isinstance(pair, Sequence) and [isinstance(x, Real) for x in pair] == [True] * 2
            )
            if name not in self.instruments or not is_pair or not pair[0] < pair[1]:
                raise ScenarioError(
                    f"The limits {pair!r} on {name!r} are not valid.",
                    hint="Give one of the instruments a lowest deviation and a higher highest one.",
                )
        object.__setattr__(self, "limits", {name: tuple(p) for name, p in self.limits.items()})

    def solve(self, model: Model, scenario: Scenario | Item, quarters: int = 40) -> Result[Model]:
        """The scenario under this policy, whose residuals join the result's scenario."""
        quarters = check_quarters("quarters", quarters)
        with one_thread():
            search, chosen, solution = self._choose(model.specification, Scenario(scenario))
        result = model.simulate(Scenario(scenario) + chosen, quarters)
        count = min(quarters, self.quarters)
        found = search.span.deviations(solution.point.path)[:count, search.rows]
        if not np.allclose(result.deviations.to_numpy()[:count, search.rows], found, atol=0.01):
            raise ConvergenceError(
                "The optimal residuals admit more than one path.",
                hint="Put weight on changes in the instruments.",
            )
        result = _with_bounds_marked(result, search.at_bounds(solution))
        doubts = [f"Over the loss's quarters: {d.text}" for d in largest_doubts(solution.doubts)]
        if doubts and not result.warnings:
            result.warnings = tuple(doubts)
            announce(doubts, stacklevel=2)
        return result

    def _choose(
        self, specification: Specification, scenario: Scenario
    ) -> tuple[_Search, Scenario, Solution]:
        """Policy takes an annual target's quarterly path as given, and that path answers policy.

        So the two are found in turns. Without such targets, one turn does.
        """
        given = specification.spelt_out(scenario)
        paths = by_quarter(specification, given, self.loss.quarters)
        for _ in range(_MOST_TURNS):
            search = _Search(self, specification, paths)
            chosen, solution = search.run()
            met = by_quarter(specification, given + chosen, self.loss.quarters)
            before, paths = (
                paths,
                Scenario(item for item in met if not any(item is c for c in chosen)),
            )
            if _distance(before, paths) < _SAME_PATHS:
                return search, chosen, solution
        raise ConvergenceError(
            "The optimal policy and the quarterly paths of the annual targets keep moving each "
            "other.",
            hint="Give those paths by quarter.",
        )


def _distance(one: Scenario, other: Scenario) -> float:
    """Between the sizes of two scenarios that differ in nothing else."""
    before, after = (
        [size for item in scenario if isinstance(item, Impose) for size in item.values]
        for scenario in (one, other)
    )
    return float(np.abs(np.subtract(before, after)).max(initial=0))


def _with_bounds_marked(result: Result[Model], at_bounds: Flags) -> Result[Model]:
    """The optimal residuals only just reach a bound, so the solver does not see it bind."""
    binding = result.outcome.binding.copy()
    count = min(len(binding), len(at_bounds))
    binding[:count, : at_bounds.shape[1]] |= at_bounds[:count]
    outcome = replace(result.outcome, binding=binding)
    return Result(result.model, result.scenario, outcome, result.warnings)


class _Search:
    """Gauss-Newton on the instruments' residuals, which span every path of the instruments.

    Residuals keep the rules in the model, and so keep it well conditioned where a long peg is not.
    """

    def __init__(
        self, policy: OptimalPolicy, specification: Specification, scenario: Scenario
    ) -> None:
        system, quarters = specification.system, policy.loss.quarters
        check_size(system, len(policy.instruments), policy.quarters, quarters)
        count = len(policy.instruments)
        if (len(policy.loss.variables) + count) * quarters * count * policy.quarters > _MOST_SLOPES:
            raise ScenarioError(
                "That policy problem is too large.",
                hint="Ask for fewer quarters, instruments or terms in the loss.",
            )
        if quarters > (available := system.baseline.last_quarter or quarters):
            raise ScenarioError(
                f"The loss counts {quarters} quarters, but the baseline table allows {available}.",
                hint=f"Give the Loss quarters={available} or fewer, or extend the table.",
            )
        self._posed = posed = pose_known(specification, scenario, quarters)
        self._policy, self._system = policy, posed.system
        self.rows = instrument_rows(posed.system, policy.instruments)
        self.span = Span.of(posed.system, quarters)
        self._initial = initial_moves(posed, self.span)
        for event in posed.events:
            if event.variable in self.rows and posed.system.structure.exogenous[event.variable]:
                raise event.item.error("it is an instrument too.", hint="Drop it from one.")

    def run(self) -> tuple[Scenario, Solution]:
        """Searches again if the optimal path needs another horizon or ending than the last."""
        settled = first_horizon(self._posed.events, self._policy.loss.quarters)
        solution = terminal.solve(self._question(Scenario()), settled)
        shocks = solution.problem.plan.shocks
        self._lowest, self._highest = self._limits(solution)
        for _ in range(_MOST_SEARCHES):
            residuals, found = self._minimise(solution, shocks)
            last, ending = found.problem.last, found.problem.ending
            question = self._question(self._items(residuals))
            solution = terminal.solve(question, last, guess=found.point.path, ending=ending)
            if solution.problem.last == last:
                break
        return self._items(residuals), solution

    def at_bounds(self, solution: Solution) -> Flags:
        """By quarter of the policy and variable, whether the path lies on one of its bounds."""
        quarters, path = self._policy.quarters, solution.point.path
        found = np.zeros((quarters, self.span.values.shape[1]), dtype=bool)
        for variable, _, limit in self._bounds(solution):
            found[:, variable] |= np.abs(path[:quarters, variable] - limit) < _AT_BOUND
        return found

    def _bounds(self, solution: Solution) -> Iterator[tuple[int, int, Floats]]:
        """The declared ones, and those in an instrument's equation, which a residual would pass."""
        problem, quarters = solution.problem, self._policy.quarters
        yield from self._system.window(1, quarters).limits(problem.plan.shocks[:quarters])
        for row in self.rows.tolist():
            if found := written_limit(problem, solution.point, row, quarters):
                yield row, *found

    def _question(self, added: Scenario) -> Question:
        events = [event for item in added for event in resolve(item, self._system, 1)]
        posed, quarters = self._posed, self._policy.loss.quarters
        return question_of(self._system, [*posed.events, *events], 1, posed.history, quarters)

    def _misses(self, solution: Solution) -> Floats:
        return weighted_misses(self._policy.loss, self.span, solution.point.path, self._initial)

    def _minimise(self, solution: Solution, given: Floats) -> tuple[Floats, Solution]:
        policy, loss, system = self._policy, self._policy.loss, self._system
        shocks = given[: policy.quarters, self.rows].T.ravel()
        positions = [system.structure.position(name) for name in loss.variables]
        observed = np.array([*positions, *self.rows])
        for _ in range(_MOST_ROUNDS):
            # Where a bound binds, the residual that just reaches it is the one to move from.
            residuals = solution.point.residuals[: policy.quarters, self.rows].T.ravel() - shocks
            matrix = Responses(solution, self.rows, policy.quarters).matrix(observed, loss.quarters)
            on_loss, on_path = np.split(matrix, [len(positions) * loss.quarters])
            on_path = on_path.reshape(len(self.rows), loss.quarters, -1)[:, : policy.quarters]
            slopes, misses = weighted(loss, on_loss), self._misses(solution)
            path = self._path(solution)
            room = (self._lowest - path, self._highest - path)
            step = constrained_least_squares(slopes, misses, on_path.reshape(len(path), -1), *room)
            if step is None:
                raise ScenarioError("No policy keeps the instruments within their limits.")
            gain = -(slopes @ step) @ (2 * misses + slopes @ step)
            is_within = max(room[0].max(), -room[1].min()) <= _LIMIT_TOLERANCE
            if is_within and gain <= _TOLERANCE * (misses @ misses) + 1e-20:
                return residuals, solution
            # A path beyond its limits has to come back, whatever that does to the loss.
            ceiling = float(misses @ misses) if is_within else np.inf
            moved = self._step(solution, residuals, step, ceiling)
            if moved is None:
                if is_within and gain <= _LOST_IN_ROUNDING * ceiling:
                    return residuals, solution
                break
            solution = moved
        raise ConvergenceError(
            f"The optimal path of {', '.join(policy.instruments)} was not found; the loss could "
            f"still fall by {gain:.2g} from {misses @ misses:.4g}.",
            hint="Put more weight on changes in the instruments, or give them limits.",
        )

    def _step(self, near: Solution, start: Floats, step: Floats, ceiling: float) -> Solution | None:
        for halvings in range(_MOST_HALVINGS):
            question = self._question(self._items(start + step / 2**halvings))
            try:
                trial = solve_once(
                    question.pose(near.problem.last, near.problem.ending), near.point.path
                )
            except SolveError:
                continue
            if (self._misses(trial) ** 2).sum() < ceiling * (1 + 1e-12):
                return trial
        return None

    def _items(self, residuals: Floats) -> Scenario:
        items: list[Item] = []
        for row, path in zip(self.rows, residuals.reshape(len(self.rows), -1), strict=True):
            entry = self._system.structure.entries[row]
            if entry.exogenous:
                moves = entry.unit.factor * (np.expm1(path) if entry.unit.kind == "level" else path)
                items.append(Impose(entry.name, moves.tolist(), label=LABEL))
            else:
                items.append(Shock(entry.name, path.tolist(), label=LABEL))
        return Scenario(items)

    def _path(self, solution: Solution) -> Floats:
        deviations = self.span.deviations(solution.point.path)
        return deviations[: self._policy.quarters, self.rows].T.ravel()

    def _limits(self, solution: Solution) -> tuple[Floats, Floats]:
        """The tighter of the user's limits and the variables' own bounds, as deviations."""
        policy = self._policy
        given = [policy.limits.get(name, (-np.inf, np.inf)) for name in policy.instruments]
        lowest, highest = np.repeat(np.array(given, float).T[..., None], policy.quarters, axis=2)
        for variable, side, limit in self._bounds(solution):
            path, tighter = np.zeros_like(self.span.values), self.rows == variable
            path[: policy.quarters, variable] = limit
            bound = self.span.deviations(path)[: policy.quarters, variable]
            if side > 0:
                lowest[tighter] = np.maximum(lowest[tighter], bound)
            else:
                highest[tighter] = np.minimum(highest[tighter], bound)
        if (lowest >= highest).any():
            raise ScenarioError("An instrument's limits leave it no room within its own bounds.")
        return lowest.ravel(), highest.ravel()
