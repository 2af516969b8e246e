"""The binding checks every length, and the instruction set can be forced."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mact_cli as mact
from mact_cli.engine import isa as isa_module
from mact_cli.engine.conversion import ColorSpec, Conversion, Lut, Method
from mact_cli.engine.plan import make_plan

core = pytest.importorskip("mact_cli.engine._core", reason="no C core")
PIXELS = np.arange(300, dtype=np.uint8).reshape(-1, 3)


def program(**method):
    return make_plan(Conversion(ColorSpec("rgb"), ColorSpec("lab"), Method(**method))).run.program


@pytest.mark.parametrize(
    ("source", "target", "channels"),
    [
        (PIXELS, np.empty((99, 3), "f4"), 3),
        (PIXELS, np.empty((100, 3), "f8"), 3),
        (PIXELS, np.empty((100, 3), ">f4"), 3),
        (PIXELS, np.empty((100, 6), "f4")[:, ::2], 3),
        (PIXELS, np.empty(1201, "u1")[1:].view("f4"), 3),
        (PIXELS, np.empty((100, 3), "f4"), 2),
        (PIXELS, np.empty((100, 3), "f4"), 7),
        (PIXELS, np.empty((100, 3), "f4"), 0),
        (PIXELS.astype("u2"), np.empty((100, 3), "f4"), 3),
    ],
)
def test_arrays_that_do_not_suit_are_refused(source, target, channels):
    with pytest.raises(ValueError):
        core.convert("baseline", *program(degree=(4, 4)), source, target, channels)


@given(st.data(), st.sampled_from([{"degree": (4, 4)}, {"lut": Lut("prism", 3, True)}]))
def test_a_damaged_program_is_refused_or_runs_within_its_arrays(data, method):
    code, tables = program(**method)
    numbers = np.frombuffer(code, "f8").copy()
    odd = st.sampled_from([-1, 0, 1, 2, 3, 6, 129, 1e9, np.nan, np.inf])
    numbers[data.draw(st.integers(0, len(numbers) - 1))] = data.draw(odd)
    out = np.full(900, 7, np.float32)
    try:
        core.convert("baseline", numbers.tobytes(), tables, PIXELS, out[300:600], 3)
    except ValueError:
        assert (out == 7).all()
    assert (out[:300] == 7).all() and (out[600:] == 7).all()
    with pytest.raises(ValueError):
        core.convert(
            "baseline",
            code[: data.draw(st.integers(0, len(code) - 1))],
            tables,
            PIXELS,
            out[:300],
            3,
        )


def test_the_version_names_the_path_that_runs(isa, request):
    assert f"({isa})" in request.getfixturevalue("mact")("--version").out
    assert make_plan(Conversion(ColorSpec("rgb"), ColorSpec("lab"), Method((3, 3)))).run.core == isa


@pytest.mark.parametrize(("name", "cause"), [("avx512", "lacks it"), ("neon", "no such")])
def test_a_path_that_is_not_there_is_an_error(monkeypatch, name, cause):
    monkeypatch.setattr(isa_module, "available_isas", lambda: ("baseline", "numpy"))
    monkeypatch.setenv("MACT_ISA", name)
    with pytest.raises(mact.MactError, match=f"{cause}.*use baseline, numpy"):
        mact.convert(PIXELS)
