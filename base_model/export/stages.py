"""The part of a Dynare file that calls the solver.

Dynare's own homotopy starts from a steady state, which a growing model lacks. This one starts from
the baseline.
"""

from __future__ import annotations

import math
from collections.abc import Iterable

from base_model.export.experiment import Experiment
from base_model.export.syntax import number

REMEMBER_BASELINE = """\
verbatim;
stages_ = struct('from_exo', oo_.exo_simul, 'from_endo', oo_.endo_simul);
end;"""

_LOOP = """\
// Solve for a growing share of the scenario. A stride that fails is halved.
verbatim;
stages_.to_exo = oo_.exo_simul;
stages_.to_endo = oo_.endo_simul;
{switches}\
stages_.ends = [1:M_.maximum_lag, M_.maximum_lag + options_.periods + (1:M_.maximum_lead)];
stages_.reached = stages_.from_endo;
stages_.share = 0; stages_.stride = {stride}; stages_.tries = 0; stages_.done = false;
while ~stages_.done
    stages_.tries = stages_.tries + 1;
    if stages_.stride < 1e-3 || stages_.tries > {tries}, error('Dynare found no solution.'), end
    stages_.next = min(1, stages_.share + stages_.stride);
    oo_.exo_simul = stages_.next * stages_.to_exo + (1 - stages_.next) * stages_.from_exo;
    oo_.endo_simul = stages_.reached;
    oo_.endo_simul(:, stages_.ends) = stages_.next * stages_.to_endo(:, stages_.ends) ...
        + (1 - stages_.next) * stages_.from_endo(:, stages_.ends);
    try
end;
perfect_foresight_solver(tolf=1e-11, maxit=25, no_homotopy);
verbatim;
    catch
        disp(lasterr);
        oo_.deterministic_simulation.status = false;
    end
    if oo_.deterministic_simulation.status && all(isfinite(oo_.endo_simul(:)))
        {done}
        stages_.share = stages_.next; stages_.reached = oo_.endo_simul;
    else
        stages_.stride = (stages_.next - stages_.share) / 2;
    end
end
end;
"""

_DONE = "stages_.done = stages_.next == 1;"
_DONE_IF_UNCHANGED = """\
% Dynare takes a jump for linear, and stops after one step. So solve until nothing moves.
        stages_.done = stages_.next == 1 && isequal(oo_.endo_simul, stages_.reached);"""
_SWITCHES = """\
stages_.switches = ismember(M_.exo_names, {{{}}});
stages_.from_exo(:, stages_.switches) = stages_.to_exo(:, stages_.switches);
"""
_MOST_STAGES = 200
# Newton's step in levels goes below zero if a log falls by 1, and Dynare may then never return.
_SAFE_FALL = 0.7


def solver_call(experiment: Experiment, switches: Iterable[str], *, has_conditions: bool) -> str:
    """`switches` name the series that are 1 or 0, and so are never given in part."""
    names = ", ".join(f"'{name}'" for name in switches)
    # A power of two, so that the strides add up to exactly 1.
    halvings = math.ceil(math.log2(max(1, experiment.deepest_fall / _SAFE_FALL)))
    return _LOOP.format(
        stride=number(0.5**halvings),
        switches=_SWITCHES.format(names) if names else "",
        tries=_MOST_STAGES + experiment.periods * has_conditions,
        done=_DONE_IF_UNCHANGED if has_conditions else _DONE,
    )
