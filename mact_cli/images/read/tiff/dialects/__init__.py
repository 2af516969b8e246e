"""Reads the descriptions that ImageJ, OME, slide scanners and tifffile put in a TIFF.

Each such *dialect* says which planes are channels, slices, levels or labels. tifffile's own series
are not used: they change between its releases, trust the description, and may open other files.
"""
