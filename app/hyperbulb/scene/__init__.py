"""The scene: one typed, immutable value, and the ways to read and write it."""
