"""Reads PNG files, still or animated."""
