"""Four inks on 0…1, where 0 is none. A press's profile says what they mean."""

import math

from mact_cli.color.spaces.space import Space, amounts

SPACE = Space("cmyk", amounts("CMYK", 1), (), "of full scale", 1e-4, basis=None, norm=math.inf)
