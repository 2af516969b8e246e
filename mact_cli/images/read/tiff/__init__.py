"""Reads TIFF and BigTIFF."""
