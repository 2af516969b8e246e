"""Reads JPEG files."""
