"""Recipes: TOML files that turn source series into a model's variables, step by step."""

from base_model.recipes.evaluation import RecipeData, apply_recipe

__all__ = ["RecipeData", "apply_recipe"]
