"""Finds the ideal fit of one degree, before any rounding."""
