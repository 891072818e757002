"""The paper's six estimations, set up on real data."""

from __future__ import annotations

from base_model.bayes import Posterior, read_priors
from base_model.files import FilePath
from calibration.safe_assets_model.build import FOLDER, HORIZONS, safe_assets
from calibration.safe_assets_model.data import euro_area_observables

# Log marginal densities by Laplace's method and the modified harmonic mean: the paper's table 3.
PAPER_DENSITIES = {
    "noposa_nostiex": (-444.0, -439.4),
    "noposa_h8": (1294.7, 1296.0),
    "noposa_h12": (2887.7, 2886.5),
    "posa_nostiex": (-426.0, -425.4),
    "posa_h8": (1325.8, 1328.7),
    "posa_h12": (2933.1, 2928.8),
}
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


def euro_area_posterior(folder: FilePath, calibration: str = "posa_nostiex") -> Posterior:
    """The paper's priors on the variant's series, starting from its published estimates."""
    model = safe_assets(calibration)
    unused = _SAFE_ASSETS_ONLY if model.parameters["steady_state.wedge"] == 1 else ()
    priors = {
        name: prior
        for name, prior in read_priors(FOLDER / "priors.toml").items()
        if name in model.parameters and name not in unused
    }
    data = euro_area_observables(folder, calibration)
    return Posterior(model, data, priors, presample=_PRESAMPLE)


def shock_groups(calibration: str) -> dict[str, str | tuple[str, ...]]:
    """The variant's shocks, grouped for a decomposition."""
    news = {"anticipated policy": "policy_shock_*"} if HORIZONS[calibration] else {}
    return {**_SHOCK_GROUPS, **news}
