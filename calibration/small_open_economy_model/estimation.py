"""The paper's three estimations, set up on real data."""

from __future__ import annotations

from base_model.bayes import Posterior, read_priors
from base_model.errors import unknown_name
from base_model.files import FilePath
from calibration.small_open_economy_model.build import (
    FOLDER,
    small_open_economy,
    switching_economy,
)
from calibration.small_open_economy_model.data import uk_observables

EXPECTATIONS = ("rational", "adaptive", "switching")
# Log marginal densities by Laplace's method and the modified harmonic mean: the paper's table 3.
PAPER_DENSITIES = {
    "rational": (-722.76, -714.51),
    "adaptive": (-826.56, -821.76),
    "switching": (-685.26, -677.11),
}
RIVALS = (("switching", "rational"), ("rational", "adaptive"))
PAPER_ADAPTIVE_SPELLS = "1997Q2-1998Q2, 2008Q4-2009Q1"
_LAST_QUARTERS = {"sample_2016": "2016Q4", "sample_2019": "2019Q1"}
_UNUSED = {
    "rational": "monetary_policy.adaptive_smoothing",
    "adaptive": "monetary_policy.rational_smoothing",
}


def uk_posterior(
    folder: FilePath,
    expectations: str = "switching",
    calibration: str = "sample_2016",
    *,
    observations: str = "consistent",
) -> Posterior:
    """The paper's priors on demeaned data. `calibration` picks the sample and the start values.

    `observations` is that of `uk_observables`.
    """
    if expectations not in EXPECTATIONS:
        raise unknown_name("expectation setting", expectations, EXPECTATIONS)
    model = (
        switching_economy(calibration)
        if expectations == "switching"
        else small_open_economy(expectations, calibration)
    )
    priors = {
        name: prior
        for name, prior in read_priors(FOLDER / "priors.toml").items()
        if name in model.parameters and name != _UNUSED.get(expectations)
    }
    data = uk_observables(folder, observations=observations).loc[: _LAST_QUARTERS[calibration]]
    return Posterior(model, data - data.mean(), priors)
