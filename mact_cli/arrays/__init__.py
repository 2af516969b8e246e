"""Converts arrays of any layout: NumPy, masked, Dask and CuPy."""
