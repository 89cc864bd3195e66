"""What the graph is turned into: GLSL text, or a NumPy evaluation."""
