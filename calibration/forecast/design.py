"""What the fit may move, and which paths count as smooth."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from base_model.files.toml import read_toml
from base_model.files.versions import check_format
from calibration.euro_area_model import residual_sizes

_FILE = Path(__file__).with_name("design.toml")
_FORMAT = 1


@dataclass(frozen=True)
class Design:
    """The contents of design.toml, which explains each. Names carry no region's prefix."""

    persistence: float
    tolerance: float
    smooth_if_given: list[str]
    residuals: dict[str, float]
    trends: dict[str, float]
    followers: dict[str, list[str]]
    for_rows: dict[str, dict[str, float]]
    only_for_rows: dict[str, list[str]]
    roughness: dict[str, float]
    loose: dict[str, dict[str, Any]]

    @classmethod
    def read(cls) -> Design:
        document = read_toml(_FILE)
        check_format(document, _FORMAT, _FILE)
        document["residuals"] = residual_sizes() | document["residuals"]
        return cls(**document)
