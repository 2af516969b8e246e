"""Stored RGB values on 0…1. `color/rgb.py` says what they mean."""

import math

from mact_cli.color.spaces.space import Space, amounts

# Near black a pure power curve is so steep that rounding alone costs a few thousandths.
SPACE = Space("rgb", amounts("RGB", 1), (), "of full scale", 0.01, basis=None, norm=math.inf)
