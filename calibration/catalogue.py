"""The ready models by name, for the command line and scenario files."""

from __future__ import annotations

import importlib
from pathlib import Path

from base_model import Model, read_parameters
from base_model.errors import unknown_name
from base_model.files import FilePath, is_file

MODELS = ("euro_area", "new_keynesian", "safe_assets", "small_open_economy")


def named_model(name: str = "euro_area", calibration: FilePath | None = None) -> Model:
    """A model under its default setting. `calibration` is a name or a parameter file."""
    if name not in MODELS:
        raise unknown_name("model", name, MODELS)
    build = getattr(importlib.import_module(f"calibration.{name}_model"), name)
    if calibration is None:
        return build()
    if Path(calibration).suffix == ".toml" or is_file(calibration):
        return build().with_parameters(read_parameters(calibration))
    return build(calibration=calibration)
