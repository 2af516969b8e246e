"""From regions of pixels to a whole file."""
