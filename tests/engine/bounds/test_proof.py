"""The proof follows the code that runs, and the checks of it can fail."""

import copy
import random
import shutil
import sys
from pathlib import Path

import numpy as np
import oracle
import pytest
from climbing import worst_and_bound

import mact_cli as mact
from mact_cli.arrays import converting as arrays
from mact_cli.color.spaces.registry import SPACES
from mact_cli.engine import plan
from mact_cli.engine.backends.isa import float_cores
from mact_cli.engine.bounds import generate, proving
from mact_cli.engine.bounds.elementary import STATED_ERRORS
from mact_cli.engine.fits import shipped
from mact_cli.graph.enclosure import Analysis
from mact_cli.graph.nodes import reachable, trace
from mact_cli.graph.numeric import Numeric

needs_core = pytest.mark.skipif(not float_cores(), reason="no C core")


@pytest.fixture
def forget(monkeypatch, tmp_path_factory):
    """Drops every plan and proof, now and after the test."""

    def clear():
        monkeypatch.setenv("MACT_CACHE", str(tmp_path_factory.mktemp("cache")))
        for cached in (plan._plan, shipped.default_fit, shipped.curve_fit):
            cached.cache_clear()
        proving._proved.clear()
        arrays._jobs.clear()

    clear()
    yield clear
    clear()


def without_the_table(monkeypatch):
    monkeypatch.setattr(plan, "shipped_bounds", lambda conversion: {})


@needs_core
def test_a_spoilt_coefficient_breaks_the_shipped_bound_and_moves_the_proved_one(
    monkeypatch, forget
):
    name = "rgb:srgb float32 1 hsi:srgb float32"
    conversion = generate.named_conversions()[name]
    fits = copy.deepcopy(shipped.load("minimax"))
    fits["defaults"]["hue_atan"][0]["numerator"][1] += 5e-6
    monkeypatch.setattr(shipped, "load", lambda name: fits)
    forget()
    worst, stale_bound = worst_and_bound("rgb", "hsi", "float32")
    assert worst > stale_bound
    assert generate.line_fingerprint(name, conversion) != generate.shipped_lines()[name][0]
    chosen = plan.make_plan(conversion).scheme
    assert worst <= proving.prove(conversion, chosen)


@needs_core
def test_a_proof_without_one_rounding_is_broken(monkeypatch, forget):
    without_the_table(monkeypatch)
    worst, bound = worst_and_bound("oklab", "oklch", "float32", gamut="bt2020")
    assert worst <= bound
    worst, bound = worst_and_bound("rgb", "rgb", "uint16", "linear", "linear")
    assert worst <= bound
    forget()
    counted = Analysis.on_round

    def but_a_sum(self, node):
        return self(node.args[0]) if node.args[0].op == "add" else counted(self, node)

    monkeypatch.setattr(Analysis, "on_round", but_a_sum)
    if next(iter(float_cores().values())).fuses:
        assert worst > worst_and_bound("rgb", "rgb", "uint16", "linear", "linear")[1]


def test_start_up_proves_nothing(isa, folder, monkeypatch, forget):
    monkeypatch.setitem(sys.modules, "mact_cli.engine.bounds.proving", None)
    for space in SPACES.keys() - {"cmyk"}:
        for options in ({"rgb": "prophoto"}, {"depth": 16}, {"exact": True}, {}):
            report = mact.convert_file("chart.tif", f"{space}.tif", space, force=True, **options)
            assert report.bound_kind == "proved" or report.clipped
        back = mact.convert_file(f"{space}.tif", "back.tif", "rgb", depth="float", force=True)
        assert back.bound_kind == "proved"
    assert mact.convert_file("chart.tif", degree=(4, 4)).error_bound < 0.013


def test_a_line_goes_stale_when_the_hand_written_c_changes(tmp_path, monkeypatch):
    name = "rgb:srgb uint8 255 lab:d65 float32"
    conversion, mark = generate.named_conversions()[name], generate.shipped_lines()[name][0]
    kernels = shutil.copytree(Path(__file__).parents[3] / "kernels", tmp_path / "kernels")
    monkeypatch.setattr(generate, "KERNELS", kernels)
    monkeypatch.setattr(generate, "kernels_digest", generate.kernels_digest.__wrapped__)
    assert generate.line_fingerprint(name, conversion) == mark, (
        "run python -m mact_cli.engine.bounds.generate"
    )
    with open(kernels / "elementary.h", "a") as file:
        file.write("#define CHANGED\n")
    assert generate.line_fingerprint(name, conversion) != mark


@pytest.mark.slow
def test_no_line_of_the_table_is_stale():
    lines, conversions = generate.shipped_lines(), generate.named_conversions()
    assert list(lines) == list(conversions)
    stale = [
        n for n, each in conversions.items() if generate.line_fingerprint(n, each) != lines[n][0]
    ]
    assert not stale, "run python -m mact_cli.engine.bounds.generate"


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_lines_of_the_table_are_proved_again(seed):
    """The search may split other boxes on another machine, which moves a bound a little."""
    lines, conversions = generate.shipped_lines(), generate.named_conversions()
    by_intervals = [name for name, each in conversions.items() if not generate.is_tried(each)]
    for name in random.Random(seed).sample(by_intervals, 8):
        assert generate.proved_line(name, conversions[name])[1] == pytest.approx(
            lines[name][1], rel=0.02
        ), name


@needs_core
@pytest.mark.parametrize(("function", "precision"), STATED_ERRORS)
def test_elementary_functions_keep_their_stated_errors(function, precision, monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[3] / "scripts")
    from sweep_elementary import sweep

    for isa, (share, x) in sweep(function, precision, part=3001).items():
        assert 0.05 < share <= 1, (isa, x)


@pytest.mark.parametrize("space", oracle.FORMULAS)
def test_the_facts_that_formulas_give_the_proof_are_true(space):
    """Wherever a value is a number at all: a grey's slope is 0 / 0, and is not used."""
    rgb = oracle.samples("float64", 4000)
    given = {"forward": rgb, "inverse": oracle.FORMULAS[space](rgb), "by_degree": rgb}
    checked = 0
    for kind, formula in SPACES[space].transforms[-1]._asdict().items():
        graph = formula and trace(formula)
        known = graph and dict(zip(graph.inputs, given[kind].T, strict=True))
        value = Numeric(known or {}, {"full_scale": 1.0, "xn": 0.95, "zn": 1.09})
        with np.errstate(all="ignore"):
            for node in reachable(graph.outputs) if graph else ():
                if node.op == "within":
                    x, low, high = map(value, node.args)
                    outside = (x < low - 1e-15) | (x > high + 1e-15)
                    assert not (outside & is_used(node, graph, value)).any()
                    checked += 1
                if node.op == "either":
                    _, first, second = map(value, node.args)
                    turn = max(
                        channel.high
                        for channel in SPACES[space].channels
                        if channel.kind in ("hue", "angle")
                    )
                    apart = np.abs(first - second)
                    assert not ((apart > 1e-7) & (np.abs(apart - turn) > 1e-9)).any()
                    checked += 1
    assert checked or not (SPACES[space].polar or space == "sct")


def is_used(node, graph, value):
    for user in reachable(graph.outputs):
        if user.op == "either":
            first, second = (node in reachable([side]) for side in user.args[1:])
            if first != second:
                return value(user.args[0]) == first
    return True


@pytest.mark.parametrize("space", ["hsi", "hsv"])
def test_a_spaces_steepness_is_true(space):
    rgb = oracle.samples("float64", 20_000) + 1e-3
    for step in np.eye(3) * 1e-7:
        moved = oracle.distances(space, *(oracle.FORMULAS[space](x) for x in (rgb, rgb + step)))
        shares = moved / 1e-7 / SPACES[space].steepness(*rgb.T)
        assert 0.8 < np.quantile(shares, 0.999) <= 1.001
