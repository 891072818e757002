"""Recipes: TOML files that turn source series into a model's variables, step by step."""

from base_model.recipes.evaluation import AbsentFilesError, RecipeData, apply_recipe

__all__ = ["AbsentFilesError", "RecipeData", "apply_recipe"]
