"""Presets and palettes, read through importlib.resources."""
