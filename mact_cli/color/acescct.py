"""ACEScct's curve, as the Academy's S-2016-001 defines it: a logarithm with a straight toe.

The toe goes on below 0, so unlike the other curves this one is not mirrored.
"""

import math
from dataclasses import dataclass
from typing import Any

from mact_cli.color.arrays import Colors
from mact_cli.graph import functions as f
from mact_cli.graph.nodes import Formula, Value
from mact_cli.graph.numeric import applied
from mact_cli.graph.precision import FLOAT16

STOPS, STOPS_BELOW_WHITE = 17.52, 9.72  # that the logarithm spreads over 0…1
TOE_SLOPE, BLACK = 10.5402377416545, 0.0729055341958355
KNEE, KNEE_LIGHT = 0.155251141552511, 0.0078125
MOST_STOPS = math.log2(FLOAT16.largest)


def light_from_acescct(value: Value, *, full_scale: Value) -> Value:
    def toe(x: Value) -> Value:
        return (x - BLACK) * (1 / TOE_SLOPE)

    def bright(x: Value) -> Value:
        return f.exp2(f.minimum(STOPS * x - STOPS_BELOW_WHITE, MOST_STOPS))

    return f.branch(value / full_scale, KNEE, toe, bright)


def acescct_from_light(light: Value) -> Value:
    def bright(x: Value) -> Value:
        return f.log2(x) * (1 / STOPS) + STOPS_BELOW_WHITE / STOPS

    return f.branch(light, KNEE_LIGHT, lambda x: TOE_SLOPE * x + BLACK, bright)


@dataclass(frozen=True)
class AcesCctCurve:
    inverted: bool = False

    @property
    def formula(self) -> Formula:
        return acescct_from_light if self.inverted else light_from_acescct

    def data(self, full_scale: float = 1.0) -> dict[str, Any]:
        return {"full_scale": full_scale}

    def __call__(self, values: Colors) -> Colors:
        return applied(self.formula, values, self.data())

    def inverse(self) -> "AcesCctCurve":
        return AcesCctCurve(not self.inverted)


ACESCCT = AcesCctCurve()
# The light of the values 0 and 1, where white is 1.
ACESCCT_RANGE = (-BLACK / TOE_SLOPE, 2 ** (STOPS - STOPS_BELOW_WHITE))
