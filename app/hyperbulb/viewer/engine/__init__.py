"""Rendering for the viewer, in child processes: the live picture, exports and thumbnails."""
