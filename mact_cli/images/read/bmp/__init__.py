"""Reads BMP files."""
