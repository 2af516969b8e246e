"""Rounds an ideal fit to machine numbers, and measures the result."""
