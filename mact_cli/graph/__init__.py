"""Formulas as graphs: tracing, running them with NumPy, and enclosing their errors. No colour."""
