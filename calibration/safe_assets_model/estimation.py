"""The paper's six estimations, set up on real data."""

from __future__ import annotations

from base_model.bayes import Normal, Posterior, read_priors
from base_model.files import FilePath
from calibration.safe_assets_model.build import FOLDER, HORIZONS, safe_assets
from calibration.safe_assets_model.data import chosen_observations, euro_area_observables

# Log marginal densities by Laplace's method and the modified harmonic mean: the paper's table 3.
PAPER_DENSITIES = {
    "noposa_nostiex": (-444.0, -439.4),
    "noposa_h8": (1294.7, 1296.0),
    "noposa_h12": (2887.7, 2886.5),
    "posa_nostiex": (-426.0, -425.4),
    "posa_h8": (1325.8, 1328.7),
    "posa_h12": (2933.1, 2928.8),
}
RIVALS = tuple((name, f"no{name}") for name in PAPER_DENSITIES if name.startswith("posa"))
# What anticipated policy shocks add to GDP after 2013Q2, in percent: the paper's section 6.
PAPER_GUIDANCE = {"noposa_h12": 8.3, "posa_h12": 2.2}
_SHOCK_GROUPS: dict[str, str | tuple[str, ...]] = {
    "demand": ("risk_premium_shock", "investment_shock", "spending_shock"),
    "technology": "technology_shock",
    "markups": "*_markup_shock",
    "taxes": "*_tax_shock",
    "monetary policy": ("policy_shock", "inflation_target_shock"),
}
# The paper trains the filter on 1980.
_PRESAMPLE = 4
_SAFE_ASSETS_ONLY = ("saving.safe_asset_curvature", "capital.curvature")
# The constant in employment's observation equation: its prior and posterior means in table 3.
_EMPLOYMENT_PRIOR = Normal(0, 2)
_EMPLOYMENT_CONSTANTS = {
    "noposa_nostiex": -0.80,
    "noposa_h8": -0.58,
    "noposa_h12": 0.58,
    "posa_nostiex": 0.06,
    "posa_h8": -0.17,
    "posa_h12": 1.15,
}


def euro_area_posterior(
    folder: FilePath, calibration: str = "posa_nostiex", *, observations: str | None = None
) -> Posterior:
    """The paper's priors on the variant's series, starting from its published estimates.

    `observations` is that of `euro_area_observables`; "paper" also estimates employment's constant.
    """
    observations = chosen_observations(folder, observations)
    model = safe_assets(calibration)
    unused = _SAFE_ASSETS_ONLY if model.parameters["steady_state.wedge"] == 1 else ()
    priors = {
        name: prior
        for name, prior in read_priors(FOLDER / "priors.toml").items()
        if name in model.parameters and name not in unused
    }
    data, constants = euro_area_observables(folder, calibration, observations=observations), {}
    if observations == "paper":
        constants["employment"] = _EMPLOYMENT_CONSTANTS[calibration]
        priors["constant.employment"] = _EMPLOYMENT_PRIOR
    return Posterior(model, data, priors, presample=_PRESAMPLE, constants=constants)


def shock_groups(calibration: str) -> dict[str, str | tuple[str, ...]]:
    """The variant's shocks, grouped for a decomposition."""
    news = {"anticipated policy": "policy_shock_*"} if HORIZONS[calibration] else {}
    return {**_SHOCK_GROUPS, **news}
