"""The backward kernels in C, apart from PyTorch."""

import numpy as np
import oracle
import pytest
from skimage.color import deltaE_ciede2000

from mact_cli.engine.backends import c_tape
from mact_cli.engine.backends.isa import float_cores
from mact_cli.engine.conversion import ColorSpec, Conversion
from mact_cli.engine.lowering.machine import SCALAR_DOUBLES, VECTOR_FLOATS
from mact_cli.engine.tape import Computation, backward_tape

pytestmark = pytest.mark.skipif(not c_tape.is_built(), reason="no C core")
TO_LAB = Conversion(ColorSpec("rgb"), ColorSpec("lab"), dtype="float32", full_scale=1.0)


def loss_tape(arithmetic, isa):
    tape = backward_tape(Computation((TO_LAB, TO_LAB), "2000"), arithmetic, (True, False))
    return c_tape.CTape(tape, arithmetic, isa)


@pytest.mark.parametrize("arithmetic", [VECTOR_FLOATS, SCALAR_DOUBLES], ids=lambda each: each.name)
@pytest.mark.parametrize("isa", float_cores())
def test_against_the_slope_of_scikit_images_ciede2000(isa, arithmetic):
    tape = loss_tape(arithmetic, isa)
    pair = np.random.default_rng(2).random((2, 3, 23, 19)).astype(tape.dtype)
    first, second = pair.transpose(0, 2, 3, 1)
    frame = np.full((25, 21, 3), 7, tape.dtype)
    found = frame[1:-1, -2:0:-1]
    tape([first, second, np.broadcast_to(np.ones(1, tape.dtype), (23, 19, 1)), found])

    def loss(step):
        return deltaE_ciede2000(oracle.lab(first + step), oracle.lab(second))

    wanted = np.stack([(loss(step) - loss(-step)) / 2e-7 for step in np.eye(3) * 1e-7], -1)
    np.testing.assert_allclose(found, wanted, atol=0.02 if arithmetic.vectors else 1e-5)
    assert np.count_nonzero(frame == 7) == frame.size - found.size


def test_the_module_refuses_what_does_not_fit():
    from mact_cli.engine import _gradients

    isa = list(float_cores())[-1]
    tape = loss_tape(VECTOR_FLOATS, isa)
    arrays = [np.zeros((5, len(values)), "f4") for values in tape.values]
    good = tuple(zip(arrays, tape.values, strict=True))
    name, reads, *rest = tape.entries[0]
    for core, entries, given, words in [
        ("none", tape.entries, good, "no such core"),
        (isa, (("none", reads, *rest),), good, "malformed"),
        (isa, ((name, reads * 2, *rest),), good, "malformed"),
        (isa, tape.entries * 9, good, "malformed"),
        (isa, tape.entries, (*good[:3], (arrays[3][:4], tape.values[3])), "same pixels"),
        (isa, tape.entries, (*good[:3], (np.zeros((5, 3)), tape.values[3])), "own type"),
    ]:
        with pytest.raises(ValueError, match=words):
            _gradients.run(core, entries, given, 3)
