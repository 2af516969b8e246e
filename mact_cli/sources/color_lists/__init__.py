"""Colours as an input: typed, or listed by an instrument (CGATS, CxF3) or a spreadsheet (CSV).

`recognising.py` tells them from images, and loads nothing else of this package. `reading.py` gives
their numbers, and `as_source.py` makes a page of them, with one row of pixels.
"""
