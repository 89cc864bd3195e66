"""Takes a scene out of the program: as a picture, a poster, a film or a mesh."""
