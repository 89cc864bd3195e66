"""Formula text to GLSL and NumPy."""
