"""Converts one source to one file."""
