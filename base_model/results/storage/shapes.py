"""What each entry of a saved run must look like, so that damage shows when it is opened.

A shape is a type, a test, `[shape]` for a list, a tuple for a list of fixed length, or a dict.
In a dict, the key `str` stands for every key, and a key that is absent counts as None.
"""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from types import UnionType
from typing import Any

from base_model.checks import is_finite_number
from base_model.results.storage.formulas import node_from


def check_shape(value: Any, shape: Any, place: str) -> bool:
    """Raise a ValueError that names the entry, or return True."""
    if isinstance(shape, type | UnionType):
        fits = isinstance(value, shape)
    elif isinstance(shape, dict):
        fits = isinstance(value, dict) and all(
            check_shape(value.get(key), shape.get(key, shape.get(str)), key)
            for key in (value if str in shape else shape)
        )
    elif isinstance(shape, list):
        fits = isinstance(value, list) and all(check_shape(v, shape[0], place) for v in value)
    elif isinstance(shape, tuple):
        fits = isinstance(value, list) and len(value) == len(shape)
        fits = fits and all(check_shape(*pair, place) for pair in zip(value, shape, strict=True))
    else:
        fits = bool(shape(value))
    if not fits:
        raise ValueError(f"{place} cannot be {value!r:.40}")
    return True


def _optional(shape: Any) -> Callable[[Any], bool]:
    return lambda value: value is None or check_shape(value, shape, "an entry")


def _is_number(value: Any) -> bool:
    """Infinity too, as a bound may be."""
    return is_finite_number(value) or (isinstance(value, float) and math.isinf(value))


def _is_quarter(value: Any) -> bool:
    return isinstance(value, str) and re.fullmatch(r"[1-9]\d{0,3}Q[1-4]", value) is not None


_TEXT, _NUMBER, _QUARTER = str | None, _optional(_is_number), _optional(_is_quarter)
_FORMULA = node_from
_EQUATION = {
    **dict.fromkeys(("left", "right"), _FORMULA),
    **dict.fromkeys(("is_identity", "base_quarter_only"), bool),
    "determined": _TEXT,
}
_FORM = {
    "equations": [_EQUATION],
    "growth_path": [_EQUATION],
    "forecasts": [
        {"name": str, "lags": int, **dict.fromkeys(("expression", "trend", "drift"), _FORMULA)}
    ],
    "annual_rows": [
        {
            **dict.fromkeys(("name", "description", "unit"), str),
            "formula": _FORMULA,
            "quarters": _TEXT,
            **dict.fromkeys(("indexed", "headline"), bool),
            "scale": _optional({"name": str, "hint": str}),
        }
    ],
    "modalities": [_TEXT],
}
_VARIABLE = {
    "description": str,
    "aliases": [str],
    "guess": _NUMBER,
    "annual": _TEXT,
    "unit": {
        **dict.fromkeys(("label", "kind", "deviation"), str),
        "factor": is_finite_number,
        **dict.fromkeys(("largest_move", "largest_share", "largest_jump"), _NUMBER),
    },
    "limits": [_optional(_FORMULA)],
}
_BLOCK = {
    **dict.fromkeys(("class", "name"), str),
    **dict.fromkeys(("doc", "own_name", "expectations", "own_expectations", "place"), _TEXT),
    "scope": (str, [str], [str]),
    "variables": {str: _VARIABLE},
    "parameters": {str: {"description": str, "bounds": (_NUMBER, _NUMBER), "default": _NUMBER}},
    "forms": [_FORM],
}
_FIGURE = (is_finite_number, str, str)
MODEL = {
    "name": str,
    "settings": {str: {str: str}},
    "named_setting": _TEXT,
    "headline": [str],
    "start": _QUARTER,
    "table": _optional({"start": _QUARTER, "fill": [str]}),
    "scales": {str: is_finite_number},
    "parameters": {str: _FIGURE},
    "original": {str: _FIGURE},
    "search_from": _optional({str: is_finite_number}),
    "blocks": [_BLOCK],
}
MANIFEST = {
    "start": _QUARTER,
    "horizon": int | None,
    "terminal": str,
    "warnings": [str],
    "mixes": {str: str},
    "convergence": {
        **dict.fromkeys(("iterations", "factorisations", "horizon"), int),
        "largest_miss": _is_number,
        "horizon_error": _NUMBER,
        "terminal_condition": str,
    },
    "sha256": {str: str},
}
