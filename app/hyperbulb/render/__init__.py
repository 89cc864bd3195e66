"""From a scene to sums of light: frame it, compile it, probe it, then trace it progressively."""

from hyperbulb.render.exposure import Exposure
from hyperbulb.render.renderer import Renderer
from hyperbulb.render.shot import Shot

__all__ = ["Exposure", "Renderer", "Shot"]
