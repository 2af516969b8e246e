"""Writes a fit as code."""
