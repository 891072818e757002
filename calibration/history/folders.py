"""Finds the recipe for a folder of data, applies it, and says why any file is absent."""

from __future__ import annotations

import re
import warnings
from collections.abc import Sequence
from pathlib import Path

from base_model.errors import BaseModelWarning, FileError
from base_model.files import FilePath, as_path, is_file, is_folder
from base_model.files.toml import read_toml
from base_model.recipes import AbsentFilesError, RecipeData, apply_recipe
from calibration.sources.snapshot import MANIFEST

RECIPES = Path(__file__).with_name("recipes")


def find_recipe(folder: Path, recipe: FilePath | None) -> tuple[Path, Path]:
    """The folder to read and its recipe: a file, a shipped one by its name, or the folder's own."""
    if recipe is None:
        return shipped_recipe(folder)
    path = as_path(recipe)
    is_shipped = not is_file(path) and path.name == str(path) and is_file(RECIPES / path)
    return folder, RECIPES / path if is_shipped else path


def shipped_recipe(folder: Path) -> tuple[Path, Path]:
    """The folder to read, which may be the latest snapshot in `folder`, and its recipe."""
    if not is_folder(folder):
        raise FileError(f"There is no folder {folder}.", hint="Name the folder of the data.")
    if is_folder(folder / "ea_macro"):
        return folder, RECIPES / "published_files.toml"
    dated = [path for path in folder.iterdir() if re.fullmatch(r"\d{4}-\d\d-\d\d", path.name)]
    snapshot = max(dated, default=folder)
    if not (is_file(snapshot / "gdp.csv") or is_file(snapshot / MANIFEST)):
        hint = "Download one with `base-model data fetch`, or give a recipe for your own files."
        is_inside = is_folder(folder.resolve().parent / "ea_macro")
        raise FileError(
            f"{folder} holds neither a snapshot with gdp.csv nor a folder ea_macro.",
            hint=f"Name the folder above it, {folder.resolve().parent}." if is_inside else hint,
        )
    return snapshot, RECIPES / "snapshot.toml"


def read_data(folder: Path, recipe: FilePath) -> RecipeData:
    try:
        made = apply_recipe(recipe, folder, library=RECIPES)
    except AbsentFilesError as error:
        if is_file(folder / MANIFEST):
            error.message = f"The snapshot {folder} lacks:{_with_reasons(error.paths, folder)}"
            error.hint = (
                "Fetch the data again, or write a recipe that includes snapshot.toml and omits "
                "the variables that need these series."
            )
        raise
    if made.absent:
        warnings.warn(
            "The history is built without these optional files, so some series are shorter or "
            f"follow a rougher stand-in:{_with_reasons(made.absent, folder)}",
            BaseModelWarning,
            stacklevel=3,
        )
    return made


def _with_reasons(absent: Sequence[Path], folder: Path) -> str:
    manifest = read_toml(folder / MANIFEST) if is_file(folder / MANIFEST) else {}
    missing = manifest.get("missing")
    reasons = missing if isinstance(missing, dict) else {}
    return "".join(
        f"\n    {path.name}: {reasons.get(path.stem, 'not in the folder')}" for path in absent
    )
