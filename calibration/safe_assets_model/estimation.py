"""The paper's six estimations, set up on real data."""

from __future__ import annotations

from base_model.bayes import Posterior, read_priors
from base_model.files import FilePath
from calibration.safe_assets_model.build import FOLDER, safe_assets
from calibration.safe_assets_model.data import euro_area_observables

# The paper trains the filter on 1980.
_PRESAMPLE = 4
_SAFE_ASSETS_ONLY = ("saving.safe_asset_curvature", "capital.curvature")


def euro_area_posterior(data_folder: FilePath, calibration: str = "posa_nostiex") -> Posterior:
    """The paper's priors on the variant's series, starting from its published estimates."""
    model = safe_assets(calibration)
    unused = _SAFE_ASSETS_ONLY if model.parameters["steady_state.wedge"] == 1 else ()
    priors = {
        name: prior
        for name, prior in read_priors(FOLDER / "priors.toml").items()
        if name in model.parameters and name not in unused
    }
    data = euro_area_observables(data_folder, calibration)
    return Posterior(model, data, priors, presample=_PRESAMPLE)
