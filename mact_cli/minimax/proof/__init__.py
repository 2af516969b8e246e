"""Proves upper limits of a fit's error, in Arb's ball arithmetic (python-flint)."""
