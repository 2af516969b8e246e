"""ICC profiles: reading their curves, matrices and tables, and writing simple ones."""

# As ICC.1 numbers them. They stand here so that help and completion need not import NumPy.
INTENTS = ("perceptual", "relative", "saturation", "absolute")
