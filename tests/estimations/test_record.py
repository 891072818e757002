"""The kept estimations are those of today's models, priors and data."""

import re
from functools import cache

import pandas as pd
import pytest

from calibration import published_series
from calibration.safe_assets_model import euro_area_posterior
from calibration.small_open_economy_model import uk_posterior
from tests.estimations.record import FOLDER, outputs
from tests.shared_files import shared_file

POSTERIORS = {"safe_assets": euro_area_posterior, "small_open_economy": uk_posterior}
MODES = pd.read_csv(FOLDER / "modes.csv").groupby(["model", "observations", "variant"])
read_once = cache(published_series.read_series)


def printed(model, observations, variant, figure):
    """The figure in every kept output that has this variant."""
    for output in outputs().values():
        title, _, heading, *rows = output.splitlines()
        variants = heading.split()
        if re.match(f"{model} .* {observations} observations", title) and variant in variants:
            row = next(row for row in rows if row.startswith(figure))
            yield float(row.removeprefix(figure).split()[variants.index(variant)])


@pytest.mark.parametrize(("model", "observations", "variant"), MODES.groups)
def test_a_kept_mode_has_the_printed_densities(model, observations, variant, monkeypatch):
    monkeypatch.setattr(published_series, "read_series", read_once)
    case = (model, observations, variant)
    posterior = POSTERIORS[model](shared_file("data"), variant, observations=observations)
    mode = MODES.get_group(case).set_index("parameter")["mode"].to_dict()
    assert mode.keys() == posterior.priors.keys()
    likelihood = posterior.log_likelihood(mode)
    computed = {"likelihood": likelihood, "posterior": likelihood + posterior.log_prior(mode)}
    for name, value in computed.items():
        # Further starts may have found another peak, which is printed too.
        assert pytest.approx(value, abs=0.006) in list(printed(*case, f"{name} at the mode"))
