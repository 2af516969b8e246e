"""Edits: changes to a colour on its way from the input's space to the target's."""

from typing import NamedTuple

from mact_cli.color.conditions import ColorCondition
from mact_cli.color.gain_maps import GainParameters, gain_formula
from mact_cli.color.rgb import NAMED_SPACES, MatrixSpace
from mact_cli.color.spaces.registry import SPACES
from mact_cli.color.tone_mapping import TONE_MAPS
from mact_cli.color.whites import White
from mact_cli.engine.conversion import ColorSpec
from mact_cli.engine.stage import Stage, rescaling_stages


class Exposure(NamedTuple):
    stops: float

    def space(self, given: ColorSpec) -> ColorSpec:
        """Any linear light will do, so it is the nearest."""
        if SPACES[given.space].colorimetric:
            return ColorSpec("xyz", given.white)
        assert isinstance(given.device, MatrixSpace)
        return ColorSpec("rgb", device=given.device.without_curves())

    def stages(self) -> list[Stage]:
        return rescaling_stages([2.0**self.stops] * 3, [0.0] * 3)


class ToneMap(NamedTuple):
    """Its luminances are in cd/m², and the peak is the greater."""

    name: str  # a key of TONE_MAPS
    peak: float
    reference_white: float

    def space(self, given: ColorSpec) -> ColorSpec:
        return ColorSpec("rgb", device=NAMED_SPACES["linear-bt2020"])

    def stages(self) -> list[Stage]:
        formula, data = TONE_MAPS[self.name]
        return [Stage(formula, data(self.peak, self.reference_white))]


class Match(NamedTuple):
    """Takes each channel of CIELAB to gain × value + shift. It is the last edit."""

    gains: tuple[float, ...]
    shifts: tuple[float, ...]
    white: White
    conditions: tuple[ColorCondition, ...] = ()  # only pixels that meet them all are changed

    def space(self, given: ColorSpec) -> ColorSpec:
        return ColorSpec("lab", self.white)

    def stages(self) -> list[Stage]:
        return rescaling_stages(self.gains, self.shifts)


class Gain(NamedTuple):
    """Applies a gain map, whose values come beside the pixels. Only doubles have its kernel."""

    parameters: GainParameters
    weight: float
    light: ColorSpec  # the linear RGB in which it applies

    def space(self, given: ColorSpec) -> ColorSpec:
        return self.light

    def stages(self) -> list[Stage]:
        parameters, ones = self.parameters, [1.0] * 3
        return [
            *rescaling_stages(ones, parameters.base_offset),
            Stage(*gain_formula(parameters, self.weight), reads_gains=True),
            *rescaling_stages(ones, [-offset for offset in parameters.alternate_offset]),
        ]
