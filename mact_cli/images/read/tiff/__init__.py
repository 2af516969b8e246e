"""Reads TIFF and BigTIFF. `reader.py` shows the steps in order."""
