"""What only a real GPU can show: its instructions' errors, and every 8-bit colour."""

import numpy as np
import oracle
import pytest

from mact_cli.engine.bounds import ptx
from mact_cli.engine.cuda.driver import gpu
from mact_cli.engine.cuda.kernel_text import KERNEL_NAME, THREADS
from mact_cli.graph.intervals import Interval

torch = pytest.importorskip("torch")
mt = pytest.importorskip("mact_cli.torch")
pytestmark = pytest.mark.skipif(not torch.cuda.is_available(), reason="no GPU")

ONE_FUNCTION = f"""#include "operations.cuh"
DEVICE double root(float t) {{
    floats::Factors found = floats::cube_root(t);
    return (double)found.first * found.second;
}}
KERNEL({THREADS}) {KERNEL_NAME}(const float *x, double *y) {{
    const unsigned at = blockIdx.x * {THREADS} + threadIdx.x;
    y[at] = FUNCTION(x[at]);
}}
"""
FUNCTIONS = {
    "log2": ("floats::logarithm_two", torch.log2),
    "exp2": ("floats::power_of_two", torch.exp2),
    "cbrt": ("root", lambda x: x ** (1 / 3)),
    "sin": ("floats::sine", torch.sin),
    "cos": ("floats::cosine", torch.cos),
}


@pytest.mark.exhaustive
@pytest.mark.parametrize("op", FUNCTIONS)
def test_a_function_keeps_the_error_that_the_proof_takes_for_every_float(op):
    (name, exact), device = FUNCTIONS[op], gpu(0)
    kernel, count = device.load(ONE_FUNCTION.replace("FUNCTION", name)), 1 << 20
    worst = 0.0
    for start in range(-(1 << 31), 1 << 31, count):
        x = torch.arange(start, start + count, device="cuda").int().view(torch.float32)
        found = torch.empty_like(x, dtype=torch.float64)
        device.launch(kernel, count // THREADS, 0, [x.data_ptr(), found.data_ptr()], [])
        wanted = exact(x.double())
        # The allowance changes little in so short a run of floats, but for a sine near its zeros.
        scale = wanted.abs().clamp(min=1 if op == "log2" else 2.0**-126)
        at = ((found - wanted).abs() / scale).nan_to_num(np.inf).argmax()
        given, got, true = (np.array([float(each[at])]) for each in (x, found, wanted))
        with np.errstate(all="ignore"):
            allowed = ptx.ptx_error(op, Interval(given), Interval(true))[0]
        if np.isfinite(allowed):
            assert abs(got - true)[0] <= allowed, given
            worst = max(worst, abs(got - true)[0] / allowed)
    print(f"{op}: {worst:.3f} of the allowance")
    assert worst > 0.1


@pytest.mark.exhaustive
@pytest.mark.parametrize("space", oracle.FORMULAS)
def test_every_8_bit_colour_stays_within_the_bound_and_comes_back(space):
    there = mt.Convert(space, channel_axis=1)
    back = mt.Convert("rgb", source=space, channel_axis=1, dtype=torch.uint8)
    worst = 0.0
    for codes in oracle.all_colors(1 << 18):
        on_gpu = torch.tensor(codes, device="cuda")
        assert torch.equal(back(there(on_gpu)), on_gpu)
        for given in (on_gpu, on_gpu / 255):
            wanted = oracle.expected(space, given.cpu().numpy())
            worst = max(worst, oracle.errors(space, there(given).cpu().numpy(), wanted).max())
    print(f"{space}: {worst:.3g} of {there.error_bound}")
    assert worst <= there.error_bound
