"""The ready models by name, for the command line and scenario files."""

from __future__ import annotations

import importlib
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from base_model import Model, read_parameters
from base_model.errors import ScenarioError, unknown_name
from base_model.files import FilePath, is_file

MODELS = ("euro_area", "new_keynesian", "safe_assets", "small_open_economy")
# With the one that needs the user's own files.
ALL_MODELS = (*MODELS, "frbus")


def is_members_file(entry: object) -> bool:
    return isinstance(entry, Path) or (isinstance(entry, str) and entry.lower().endswith(".toml"))


def named_model(
    name: str = "euro_area",
    calibration: FilePath | None = None,
    blocks: Sequence[str] = (),
    *,
    data: FilePath | None = None,
    start: str | int | None = None,
    members: Sequence[str] = (),
) -> Model:
    """A model under its default setting. `calibration` is a name or a parameter file.

    `blocks` names alternative blocks to swap in; a parameter file may give their values too.
    FRB/US is read from the folder `data`, and simulated from `start`.
    `members` splits the euro area as `euro_area_members` does.
    """
    if name not in ALL_MODELS:
        raise unknown_name("model", name, ALL_MODELS)
    module = importlib.import_module(f"calibration.{name}_model")
    if name == "frbus":
        build = partial(module.frbus_in_folder, data, start)
    elif data is None and start is None:
        build = getattr(module, name)
    else:
        raise ScenarioError(
            f"Only frbus is read from a folder and a first quarter here, and not {name}.",
            hint="Choose --model frbus, or give data and start in a scenario file.",
        )
    if members:
        if name != "euro_area":
            raise ScenarioError(f"Only the euro area has members, and not {name}.")
        module = importlib.import_module("calibration.members_model")
        build = partial(module.euro_area_members, members)
    in_file = calibration is not None and (
        Path(calibration).suffix == ".toml" or is_file(calibration)
    )
    model: Model = build() if calibration is None or in_file else build(calibration=calibration)
    if blocks:
        from calibration.euro_area_model import with_blocks, with_calibration

        model = with_blocks(model, *([blocks] if isinstance(blocks, str) else blocks))
        return with_calibration(model, calibration) if calibration and in_file else model
    return model.with_parameters(read_parameters(calibration)) if calibration and in_file else model
