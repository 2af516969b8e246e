"""Reads the descriptions that ImageJ, OME, slide scanners and tifffile put in a TIFF.

Each such *dialect* says which planes are channels, slices, levels or labels. mact checks the
description, and tifffile works out the order of the planes.
"""
