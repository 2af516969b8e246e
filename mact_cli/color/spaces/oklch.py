"""OKLab in polar form (CSS Color 4). L is 0…1. The hue is in degrees, and 0 for a grey."""

from mact_cli.color.spaces import oklab
from mact_cli.color.spaces.lch import POLAR
from mact_cli.color.spaces.space import Channel

SPACE = oklab.SPACE._replace(
    name="oklch",
    channels=(Channel("L", 0, 1), Channel("C", 0, 0.5, "radius"), Channel("h", 0, 360, "hue")),
    transforms=(oklab.OKLAB, POLAR),
)
