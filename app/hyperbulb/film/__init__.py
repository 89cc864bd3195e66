"""Turns the light of an exposure into a picture: denoise, bloom, tone map, sRGB, dither."""

from hyperbulb.film.darkroom import Darkroom, Finish
from hyperbulb.film.denoise import denoise_apron
from hyperbulb.render.features import needs_guides

__all__ = ["Darkroom", "Finish", "denoise_apron", "needs_guides"]
