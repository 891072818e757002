"""The New Keynesian model of NBB WP 471."""

from pathlib import Path

from base_model import Model, read_parameters
from base_model.errors import unknown_name
from blocks.new_keynesian import Demand, MonetaryPolicy, PhillipsCurve

CALIBRATIONS = ("default", "lags")


def new_keynesian(expectations: str = "rational", calibration: str = "default") -> Model:
    """The model as printed, or with "lags" in all three equations; "rational" or "adaptive"."""
    if calibration not in CALIBRATIONS:
        raise unknown_name("calibration", calibration, CALIBRATIONS)
    folder = Path(__file__).parent
    model = Model(
        [Demand(), PhillipsCurve(), MonetaryPolicy()],
        read_parameters(folder / "default.toml") | read_parameters(folder / f"{calibration}.toml"),
        name="New Keynesian model",
        settings={
            "rational": {"demand": "mce", "phillips_curve": "mce"},
            "adaptive": {"demand": "adaptive", "phillips_curve": "adaptive"},
        },
        headline=["output", "inflation", "short_rate"],
    )
    return model.with_expectations(expectations)
