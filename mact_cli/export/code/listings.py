"""The helpers that work on a float's bits or read a table, as listings for `mact fit`'s printer."""

import numpy as np

from mact_cli.engine.fits.rational import Rational
from mact_cli.engine.fits.shipped import load
from mact_cli.graph.polyline import Polyline
from mact_cli.graph.precision import FLOAT32
from mact_cli.minimax.program import Cast, Choice, Instruction, Listing, TableEntry, assign

MANTISSA_BITS, EXPONENT_BIAS = 23, 127


def seeded_root() -> Listing:
    """The cube root of x ≥ 0 that engine/fits/seeded_root.py explains. It divides the bits as an
    integer, so its errors repeat every three octaves, and a test tries every float in those."""
    seed, *terms = load("minimax")["defaults"]["cbrt"][0]["numerator"]
    names = ("center", "inner", "slope", "lift")
    return Listing(
        "float32",
        [
            *(assign(name, FLOAT32.rounded(x)) for name, x in zip(names, terms, strict=True)),
            Cast("bits", "word", "x"),
            assign("third", "bits", "&", 0x7FFFFFFF, "//", 3),
            assign("seed", int(seed), "-", "third"),
            Cast("r", "from_word", "seed"),
            assign("y", "x", "*", "r", "*", "r"),
            assign("d", "y", "*", "r", "-", "center"),
            assign("square", "d", "*", "d", "+", "inner"),
            assign("line", "d", "*", "slope", "+", "lift"),
            assign("root", "square", "*", "square", "+", "line", "*", "y"),
        ],
    )


def reduced_root(fit: Rational, fit_name: str) -> Listing:
    """The cube root of x ≥ 0 by a fit of --degree, as `Rational.__call__` has it."""
    low, high = fit.interval
    return Listing(
        "float32",
        [
            assign("fit_low", FLOAT32.rounded(low)),
            assign("fit_high", FLOAT32.rounded(high)),
            assign("least_normal", FLOAT32.least_normal),
            Cast("bits", "word", "x"),
            assign("exponent", "bits", "&", 0x7FFFFFFF, "-", 1, ">>", MANTISSA_BITS),
            assign("thirds", "exponent", "+", 2, "//", 3, "-", EXPONENT_BIAS // 3),
            Choice("if_low", "x", "<", "fit_low", "thirds", 0),
            Choice("octaves", "x", ">", "fit_high", "thirds", "if_low"),
            assign("moved", "octaves", "*", -(3 << MANTISSA_BITS), "+", "bits"),
            Cast("reduced", "from_word", "moved"),
            assign("scale_bits", "octaves", "+", EXPONENT_BIAS, "<<", MANTISSA_BITS),
            Cast("scale", "from_word", "scale_bits"),
            assign("root", f"{fit_name}(reduced)", "*", "scale"),
            Choice("result", "x", "<", "least_normal", 0.0, "root"),
        ],
    )


def along_line(line: Polyline, type: str) -> Listing:
    """A sampled tone curve or its inverse, for x ≥ 0. One of its axes is evenly spaced on 0…1."""
    even = np.linspace(0, 1, len(line.x))
    is_inverse, last = not np.array_equal(line.x, even), len(even) - 2
    assert not is_inverse or np.array_equal(line.y, even)
    segment: list[Instruction] = [
        TableEntry("start", "i"),
        TableEntry("end", "i", 1),
        assign("rise", "end", "-", "start"),
        Cast("whole", "real", "i"),
    ]
    if is_inverse:
        steps = [
            *_bisection(last),
            *segment,
            Choice("span", "rise", ">", 0.0, "rise", 1.0),  # floats may not tell two samples apart
            assign("place", "x", "-", "start", "/", "span", "+", "whole", "/", last + 1.0),
            Choice("result", "place", "<", 0.0, 0.0, "place"),
        ]
    else:
        steps = [
            assign("place", "x", "*", last + 1.0),
            Choice("held", "place", "<", float(last), "place", float(last)),
            Cast("i", "truncate", "held"),
            *segment,
            assign("result", "place", "-", "whole", "*", "rise", "+", "start"),
        ]
    samples = (line.x if is_inverse else line.y).astype(type).tolist()
    return Listing(type, steps, tuple(samples), len(samples))


def _bisection(last: int) -> list[Instruction]:
    """Finds i, the last sample up to `last` that is not above x. The first step lands so that the
    others just reach `last`."""
    halves = [1 << k for k in reversed(range(max(last.bit_length() - 1, 0)))]
    steps: list[Instruction] = [assign("i", 0)]
    for step in [last - sum(halves), *halves]:
        steps += [
            TableEntry("ahead", "i", step),
            assign("further", "i", "+", step),
            Choice("i", "x", "<", "ahead", "i", "further"),
        ]
    return steps
