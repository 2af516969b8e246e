"""Float64 colour formulas, RGB spaces, whites, ICC profiles and differences."""
