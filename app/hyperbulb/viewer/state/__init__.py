"""What the viewer knows and does, with no window: the document, the camera, the timeline."""
