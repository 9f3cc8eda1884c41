"""Two mirrored wings that swing and pitch from one input."""
