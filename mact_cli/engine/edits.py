"""Edits: changes to a colour on its way from the input's space to the target's."""

from dataclasses import dataclass, replace

from mact_cli.color.curves import LINEAR
from mact_cli.color.rgb import MatrixSpace
from mact_cli.color.spaces.registry import SPACES
from mact_cli.engine.conversion import ColorSpec
from mact_cli.engine.stage import Stage, rescaling_stages


@dataclass(frozen=True)
class Exposure:
    stops: float

    def space(self, given: ColorSpec) -> ColorSpec:
        """Any linear light will do, so it is the nearest."""
        if SPACES[given.space].colorimetric:
            return ColorSpec("xyz", given.white)
        assert isinstance(given.device, MatrixSpace)
        return ColorSpec("rgb", device=replace(given.device, curves=(LINEAR,) * 3))

    def stages(self) -> list[Stage]:
        return rescaling_stages([2.0**self.stops] * 3, [0.0] * 3)
