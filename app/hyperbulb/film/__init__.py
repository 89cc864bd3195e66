"""Turns the light of an exposure into a picture: denoise, bloom, tone map, sRGB, dither."""

from hyperbulb.film.darkroom import Darkroom, Finish
from hyperbulb.film.denoise import DENOISE_APRON, needs_guides

__all__ = ["DENOISE_APRON", "Darkroom", "Finish", "needs_guides"]
