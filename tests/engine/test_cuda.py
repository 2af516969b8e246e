"""The CUDA backend apart from PyTorch: NVRTC, its cache, the grid, and the stated errors."""

import ctypes
import math

import numpy as np
import oracle
import pytest
from climbing import climb
from hypothesis import given
from hypothesis import strategies as st

from mact_cli import MactError
from mact_cli.engine.backends.axes import merged_axes
from mact_cli.engine.bounds import proving, ptx
from mact_cli.engine.bounds.tensors import tensor_bound
from mact_cli.engine.conversion import ColorSpec, Conversion
from mact_cli.engine.cuda import compiler
from mact_cli.engine.cuda.geometry import geometry_of
from mact_cli.engine.cuda.kernel_text import PIXELS_A_THREAD, THREADS, Operand
from mact_cli.engine.cuda.kernels import DeviceArray, forward_kernel
from mact_cli.engine.cuda.schemes import cuda_scheme
from mact_cli.engine.tape import Computation
from mact_cli.graph.intervals import Interval

TO_LAB = Conversion(ColorSpec("rgb"), ColorSpec("lab"), dtype="float32", full_scale=1.0)
TINY_KERNEL = '#include "operations.cuh"\nKERNEL(1) tiny(float *x) { *x = *x * *x + 1 / *x; }\n'


def run(computation, pixels, out):
    arrays = [
        DeviceArray(each.ctypes.data, tuple(stride // 4 for stride in each.strides))
        for each in (pixels, out)
    ]
    forward_kernel(computation, ("float32",) * 2).launch(pixels.shape[:-1], arrays, 0, 0)
    return out


@given(st.data())
def test_merged_axes_reach_the_same_samples(data):
    shape = data.draw(st.lists(st.integers(1, 4), max_size=4))
    strides = [
        data.draw(st.tuples(*[st.sampled_from([0, 1, 2, 3, 4, 6, 12, -1, -3])] * len(shape)))
        for _ in range(2)
    ]

    def places(axes):
        indices = np.ndindex(*(length for length, _ in axes))
        steps = np.array([steps for _, steps in axes], int).reshape(-1, 2)
        return sorted(tuple(np.array(index, int) @ steps) for index in indices)

    apart = list(zip(shape, zip(*strides, strict=True), strict=True))
    assert places(merged_axes(shape, strides)) == places(apart)


@pytest.mark.parametrize("width", [1, 3, 4, 11, 13, 95, 97, 767, 768, 769, 1537])
def test_every_pixel_is_written_and_nothing_else(host_gpu, width):
    same = Computation(
        (Conversion(ColorSpec("lab"), ColorSpec("lab"), dtype="float32", full_scale=1),)
    )
    pixels = np.random.default_rng(width).random((3, 2, 67, width, 3), "f4")
    frame = np.full((4, 3, 69, width + 2, 3), -1, "f4")
    np.testing.assert_array_equal(run(same, pixels, frame[:3, 1:, 1:-1, 1:-1]), pixels)
    assert np.count_nonzero(frame != -1) == pixels.size


@pytest.mark.parametrize("width", [1, 3, 7, 30, 100, 224, 1100, 5000])
def test_short_rows_leave_few_threads_idle(width):
    operands = (Operand("float32", 3, False), Operand("float32", 3, True))
    cropped, packed = (4 * width + 9, 3, 1), (3 * width, 3, 1)
    blocks = geometry_of(operands, (4096, width), (cropped, packed)).blocks
    assert 1 <= blocks * THREADS * PIXELS_A_THREAD / (4096 * width) <= 4 / 3


def test_the_bound_rests_on_the_manuals_errors(monkeypatch, tmp_path):
    scheme = cuda_scheme(TO_LAB)
    stated = tensor_bound(TO_LAB, scheme)
    assert scheme.arithmetic.name == "cuda" and stated <= 1e-3
    for name in ("LG2_ERROR", "EX2_ERROR"):
        with monkeypatch.context() as patch:
            patch.setattr(proving, "_proved", {})
            patch.setenv("MACT_CACHE", str(tmp_path / name))
            patch.setattr(ptx, name, 10 * getattr(ptx, name))
            assert tensor_bound(TO_LAB, scheme) > 2 * stated


def test_instructions_at_their_worst_come_near_the_bound(host_gpu):
    computation = Computation((TO_LAB,))

    def errors_of(colors):
        given = colors.astype("f4")
        found = run(computation, given, np.empty_like(given))
        return oracle.distances("lab", found, oracle.lab(given))

    bound = tensor_bound(TO_LAB, cuda_scheme(TO_LAB))
    assert bound / 4 < climb(errors_of) <= bound


def test_the_cube_root_keeps_its_derived_error(host_gpu):
    library = host_gpu.build("""#include "operations.cuh"
        extern "C" void roots(const float *t, double *found, int count) {
            for (int n = 0; n < count; n++) {
                floats::Factors root = floats::cube_root(t[n]);
                found[n] = (double)root.first * root.second;
            }
        }""")
    t = np.arange(0, 0x7F600000, 997, dtype="u4").view("f4")
    found, exact = np.empty(len(t)), np.cbrt(t.astype("f8"))
    library.roots(*(ctypes.c_void_p(each.ctypes.data) for each in (t, found)), len(t))
    allowed = ptx.ptx_error("cbrt", Interval(t.astype("f8")), Interval(exact))
    assert 0.5 < (np.abs(found - exact) / allowed).max() <= 1 and math.isfinite(allowed.max())


def test_nvrtc_rounds_each_operation_as_written(host_gpu):
    code = compiler.compile_text(TINY_KERNEL, "compute_90").decode()
    assert "mul.rn.f32" in code and "add.rn.f32" in code and "rcp.rn.f32" in code
    assert "fma" not in code and "ftz" not in code and code.endswith("\0")


def test_each_generation_of_gpu(host_gpu):
    assert compiler.compile_text(TINY_KERNEL, compiler.target_for(86)).startswith(b"\x7fELF")
    assert compiler.target_for(990).startswith("compute_")
    with pytest.raises(MactError, match=r"compute capability 3\.5"):
        compiler.target_for(35)
    with pytest.raises(MactError, match="undefined"):
        compiler.compile_text("int x = y;", "sm_90")


def test_the_cache(host_gpu, tmp_path, monkeypatch):
    compiled, compile_text = [], compiler.compile_text
    monkeypatch.setattr(compiler, "compile_text", lambda *a: compiled.append(a) or compile_text(*a))
    monkeypatch.setenv("MACT_CACHE", str(tmp_path))
    image = compiler.compiled(TINY_KERNEL, 90)
    assert compiler.compiled(TINY_KERNEL, 90) == image and len(compiled) == 1
    (kept,) = (tmp_path / "cuda").iterdir()
    kept.write_bytes(kept.read_bytes()[:-9])
    assert compiler.compiled(TINY_KERNEL, 90) == image and len(compiled) == 2
    assert compiler.compiled(TINY_KERNEL, 80) != image
    assert compiler.compiled(TINY_KERNEL.replace("1 /", "2 /"), 90) != image
    monkeypatch.setenv("MACT_CACHE", str(kept))  # no folder can be made in a file
    assert compiler.compiled(TINY_KERNEL, 90) == image
