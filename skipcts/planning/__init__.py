"""Data and settings to a recipe. Free to change: no decoder imports this."""
