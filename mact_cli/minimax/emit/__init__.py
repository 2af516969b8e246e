"""Writes a fit as source code."""
