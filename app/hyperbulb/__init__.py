"""Type a formula, see the 3D fractal."""
