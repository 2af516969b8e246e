"""The colour spaces. Each is a module here that defines `SPACE`, and a name in this list."""

# Kept apart from the formulas so that help and completion need not import NumPy.
SPACE_NAMES = (
    "lab",
    "hsi",
    "sct",
    "lch",
    "luv",
    "oklab",
    "xyz",
    "hsv",
    "oklch",
    "ictcp",
    "rgb",
    "cmyk",
)
