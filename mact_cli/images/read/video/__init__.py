"""Reads a video, whose frames are its pages. Start at `reader.py`."""
