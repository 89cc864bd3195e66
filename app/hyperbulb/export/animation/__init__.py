"""Films: scene -> reel of frames -> numbered PNGs, which can be resumed -> MP4 or GIF."""
