"""Every 8-bit colour, through every compiled instruction set, against float64."""

import numpy as np
import oracle
import pytest

import mact_cli as mact
from mact_cli.color.rgb import NAMED_SPACES
from mact_cli.engine.backends.isa import available_isas
from mact_cli.engine.conversion import DEFAULT, EXACT, ColorSpec, Conversion, Method
from mact_cli.engine.plan import make_plan

COMPILED = [isa for isa in available_isas() if isa != "numpy"]

pytestmark = [pytest.mark.exhaustive, pytest.mark.skipif(not COMPILED, reason="no C core")]


def plans(monkeypatch, conversion):
    for isa in COMPILED[:1] if conversion.method.exact else COMPILED:
        monkeypatch.setenv("MACT_ISA", isa)
        plan = make_plan(conversion)
        assert plan.run.program.core.removesuffix("-without-vbmi") == (
            "exact" if conversion.method.exact else isa
        )
        yield plan


def measure(monkeypatch, space, methods, rgb="srgb"):
    """The plan, mean error and worst error of each method on each instruction set."""
    from_spec, target = (ColorSpec(name, device=NAMED_SPACES[rgb]) for name in ("rgb", space))
    chosen = [p for m in methods for p in plans(monkeypatch, Conversion(from_spec, target, m))]
    total, worst = np.zeros(len(chosen)), np.zeros(len(chosen))
    for colors in oracle.all_colors():
        wanted = oracle.expected(space, colors, rgb)
        for k, plan in enumerate(chosen):
            errors = oracle.errors(space, plan.apply(colors), wanted, rgb)
            total[k], worst[k] = total[k] + errors.sum(), np.maximum(worst[k], errors.max())
    return zip(chosen, total / 2**24, worst, strict=True)


def test_lab_bounds_hold_and_are_within_three_times_the_worst_error(monkeypatch):
    limits = {DEFAULT: 0.001, Method((4, 4)): 0.013, Method((6, 6)): 0.001, EXACT: 1e-5}
    for plan, _, worst in measure(monkeypatch, "lab", limits):
        assert worst <= limits[plan.method]
        assert worst <= plan.bound <= 3 * worst, (plan.method, plan.isa)
        assert plan.method != DEFAULT or plan.bound <= 1.5 * worst


@pytest.mark.slow
def test_opencvs_codes_are_the_nearest(isa):
    convert = mact.Converter("lab", encoding="opencv")
    for colors in oracle.all_colors() if isa != "numpy" else [oracle.samples("uint8")]:
        wanted = oracle.lab(colors) * [2.55, 1, 1] + [0, 128, 128]
        assert np.abs(convert(colors) - wanted).max() <= 0.51


@pytest.mark.slow
def test_the_papers_coefficients_give_the_papers_errors(monkeypatch):
    for _, mean, worst in measure(monkeypatch, "lab", [Method((4, 4), paper=True)], "bt709"):
        assert (round(mean, 4), round(worst, 4)) == (0.0032, 0.0365)


@pytest.mark.slow
@pytest.mark.parametrize("space", [name for name in oracle.FORMULAS if name != "lab"])
def test_the_default_keeps_its_promise(monkeypatch, space):
    for plan, _, worst in measure(monkeypatch, space, [DEFAULT]):
        assert worst <= plan.bound <= oracle.PROMISES[space]


@pytest.mark.parametrize("space", oracle.FORMULAS)
def test_every_color_comes_back(monkeypatch, space):
    rgb, other = ColorSpec("rgb"), ColorSpec(space)
    outward = list(plans(monkeypatch, Conversion(rgb, other)))
    homeward = list(plans(monkeypatch, Conversion(other, rgb, DEFAULT, "float32", 1.0, "uint8")))
    back = np.empty((1 << 16, 3), np.uint8)
    for colors in oracle.all_colors(len(back)):
        for there, home in zip(outward, homeward, strict=True):
            assert home.run(there.apply(colors), back) == 0
            assert np.array_equal(back, colors)
