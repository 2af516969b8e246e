"""Reads what people and cameras note about a picture: its EXIF, XMP and IPTC.

`blocks.py` finds them in a file, `notes.py` parses them, and `keeping.py` decides what goes on.
"""
