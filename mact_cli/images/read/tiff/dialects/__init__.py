"""What a TIFF's description says about its pages. tifffile puts the planes in order."""
