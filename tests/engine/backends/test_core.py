"""The binding checks every length, and the instruction set can be forced."""

import os
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mact_cli as mact
from mact_cli.bench.model_profiles import model_press
from mact_cli.color.icc.reader import space_from_profile
from mact_cli.color.whites import D50
from mact_cli.engine.backends import isa as isa_module
from mact_cli.engine.backends.c_core import HEADER, STEP_CODE
from mact_cli.engine.conversion import ColorSpec, Conversion, Lut, Method, device_spec
from mact_cli.engine.plan import make_plan

core = pytest.importorskip("mact_cli.engine._core", reason="no C core")
PIXELS = np.arange(300, dtype=np.uint8).reshape(-1, 3)


def program(**method):
    return make_plan(Conversion(ColorSpec("rgb"), ColorSpec("lab"), Method(**method))).run.program


@pytest.mark.parametrize(
    ("source", "target", "axis"),
    [
        (PIXELS, np.empty((99, 3), "f4"), 1),
        (PIXELS, np.empty((100, 4), "f4"), 1),
        (PIXELS, np.empty((100, 3, 1), "f4"), 1),
        (PIXELS, np.empty((100, 3), "f8"), 1),
        (PIXELS, np.empty((100, 3), ">f4"), 1),
        (PIXELS, np.empty((100, 3), "i4"), 1),
        (PIXELS, np.empty(1201, "u1")[1:].view("f4").reshape(100, 3), 1),
        (PIXELS, np.broadcast_to(np.float32(0), (100, 3)), 1),
        (PIXELS[:, :2], np.empty((100, 2), "f4"), 1),
        (PIXELS, np.empty((100, 3), "f4"), 2),
        (PIXELS, np.empty((100, 3), "f4"), -1),
        (PIXELS.astype("u2"), np.empty((100, 3), "f4"), 1),
    ],
)
def test_arrays_that_do_not_suit_are_refused(isa, source, target, axis):
    if isa != "numpy":
        with pytest.raises(ValueError):
            core.run(*program(degree=(4, 4)), axis, source, target)


@given(st.data(), st.sampled_from([{"degree": (3, 4)}, {"lut": Lut("prism", 3, True)}]))
def test_a_damaged_program_is_refused_or_runs_within_its_arrays(data, method):
    name, code, numbers = program(**method)
    words, numbers = np.frombuffer(code, "u8").copy(), numbers.view("f4").copy()
    if data.draw(st.booleans()):
        odd = st.sampled_from([0, 1, 2, 3, 8, 64, 1024, 2**31, 2**64 - 8])
        words[data.draw(st.integers(0, len(words) - 1))] = data.draw(odd)
    else:
        start = 0 if "lut" in method else 256
        odd = st.sampled_from([-1, 0, 1, 2, 3, 6, 129, 1e9, np.nan, np.inf])
        numbers[start + data.draw(st.integers(0, 12))] = data.draw(odd)
    out = np.full((300, 3), 7, np.float32)
    try:
        core.run(name, words.tobytes(), numbers, 1, PIXELS, out[100:200])
    except ValueError:
        assert (out == 7).all()
    assert (out[:100] == 7).all() and (out[200:] == 7).all()
    cut = data.draw(
        st.integers(0, len(code) - 1).filter(
            lambda n: (n - HEADER.size) % STEP_CODE.size or n < HEADER.size
        )
    )
    with pytest.raises(ValueError):
        core.run(name, code[:cut], numbers, 1, PIXELS, out[:100])


@given(st.data())
def test_a_grid_that_lies_about_its_size_is_refused(data):
    press = device_spec(space_from_profile(model_press()))
    ends = data.draw(st.permutations([press, ColorSpec("lab", D50)]))
    plan = make_plan(Conversion(*ends, dtype="float32", full_scale=1.0))
    name, code, numbers = plan.run.program
    steps = STEP_CODE.iter_unpack(code[HEADER.size :])
    table = data.draw(st.sampled_from([offset for *_, offset, size in steps if size]))
    numbers = numbers.view("f4").copy()
    numbers[table // 4] = data.draw(st.sampled_from([-1, 0, 1, 2, 8.5, 257, 2**22, np.nan, np.inf]))
    source, target = (np.ones((9, len(end.space)), "f4") for end in ends)
    with pytest.raises(ValueError, match="malformed"):
        core.run(name, code, numbers, 1, source, target)


def test_a_kernel_that_was_never_built_is_named_as_the_cause():
    name, code, numbers = program(exact=True)
    code = code[: HEADER.size] + b"?" + code[HEADER.size + 1 :]
    with pytest.raises(ValueError, match="lacks a kernel"):
        core.run(name, code, numbers, 1, PIXELS, np.empty((100, 3), "f4"))


def test_the_version_names_the_path_that_runs(isa, request):
    assert f"({isa})" in request.getfixturevalue("mact")("--version").out
    running = program(degree=(3, 3))
    assert running is None if isa == "numpy" else running.core.startswith(isa)


def test_a_change_of_mact_isa_is_seen_on_windows(monkeypatch):
    """MinGW's C library keeps its own copy of the environment, which Python does not update."""
    monkeypatch.setattr(core, "forced_isa", lambda: None)
    monkeypatch.setattr(isa_module, "os", SimpleNamespace(name="nt", environ=os.environ))
    read = isa_module.setting_reader()
    monkeypatch.setenv("MACT_ISA", "numpy")
    assert read() == "numpy"


@pytest.mark.parametrize(("name", "cause"), [("avx512", "lacks it"), ("neon", "no such")])
def test_a_path_that_is_not_there_is_an_error(monkeypatch, name, cause):
    monkeypatch.setattr(isa_module, "available_isas", lambda: ("baseline", "numpy"))
    monkeypatch.setattr("mact_cli.arrays.converting._jobs", {})  # this processor may have it
    monkeypatch.setenv("MACT_ISA", name)
    with pytest.raises(mact.MactError, match=f"{cause}.*use baseline, numpy"):
        mact.convert(PIXELS)
