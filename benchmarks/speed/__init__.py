"""Times Hyperbulb beside Mandelbulber, POV-Ray and hand-written shaders, in one run."""
