"""One step of a conversion: a float64 formula, its C counterpart, and how far that can be off."""

from dataclasses import dataclass, field
from functools import partial

from mact_cli.color.arrays import Colors, Function, mixed
from mact_cli.color.whites import White
from mact_cli.engine.approximation import Approximation
from mact_cli.engine.elementary import Scheme
from mact_cli.engine.spaces import Kernel


@dataclass(frozen=True)
class Step:
    name: str | None  # of the C step; None where only Python can do it
    formula: Function  # on 0…1 or true units, whatever the C step is given
    functions: tuple[str, ...] = ()
    matrix: Colors | None = None  # applied first; its rows sum to 1
    constants: tuple[float, ...] = ()
    fits: tuple[Approximation, ...] = ()
    table: Colors | None = field(default=None, repr=False)
    roundings: tuple[float, tuple[float, float, float]] = (0, (0, 0, 0))
    own_error: Function | None = None  # of input and output, where roundings do not tell it all
    clips: Function | None = None  # which input pixels are clipped
    bounded: bool = True
    at_most_one: bool = False  # no input can exceed 1, so the C step need not look

    def mix(self, colors: Colors) -> Colors:
        return colors if self.matrix is None else mixed(colors, self.matrix)

    def exact(self, colors: Colors) -> Colors:
        return self.formula(self.mix(colors))


def kernel_step(kernel: Kernel, scheme: Scheme, white: White, maximum: float) -> Step:
    return Step(
        kernel.step or kernel.formula.__name__,
        partial(kernel.formula, white=white) if kernel.takes_white else kernel.formula,
        kernel.functions,
        constants=tuple(kernel.constants(white)) if kernel.constants else (maximum,),
        fits=() if scheme.exact else tuple(map(scheme.kernel_fit, kernel.functions)),
        roundings=kernel.roundings,
    )


def scale_step(maximum: float) -> Step:
    """Brings codes to 0…1; with a maximum of 1, it only carries a matrix or copies."""
    rounds = 0 if maximum == 1 else 2
    return Step(
        "scale",
        lambda colors: colors,
        constants=(1 / maximum,) * 3,
        roundings=(0, (rounds, rounds, rounds)),
    )


def clip_step(noise: float) -> Step:
    return Step(
        "clip_negatives",
        lambda rgb: rgb.clip(0),
        constants=(-noise,),
        clips=lambda rgb: (rgb < -noise).any(axis=-1),
    )


def run_exactly(steps: list[Step], colors: Colors) -> Colors:
    for step in steps:
        colors = step.exact(colors)
    return colors
