"""Reads lists of colours, as instruments (CGATS, CxF3) and spreadsheets (CSV) save them."""

from mact_cli.sources.color_lists.reading import ColorList, read_color_list

__all__ = ["ColorList", "read_color_list"]
