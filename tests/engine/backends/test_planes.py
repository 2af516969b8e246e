"""Y'CbCr in planes, whose chroma the kernels bring to the full size."""

import numpy as np
import oracle
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.ndimage import map_coordinates

from mact_cli.color.chroma import Planes
from mact_cli.color.samples import Decoding, YCbCr
from mact_cli.engine.conversion import ColorSpec, Conversion
from mact_cli.engine.plan import make_plan

BT709 = (0.2126, 0.7152, 0.0722)


def plan_for(bits, space="lab", **more):
    decoding = Decoding(ycbcr=YCbCr.narrow_range(bits, BT709))
    dtype = "uint8" if bits == 8 else "uint16"
    ends = ColorSpec("rgb"), ColorSpec(space)
    return make_plan(Conversion(*ends, dtype=dtype, decoding=decoding, **more))


def random_planes(bits, size, shares, seed=0):
    small = [-(-side // share) for side, share in zip(size, shares, strict=True)]
    random, dtype = np.random.default_rng(seed), "u1" if bits == 8 else "u2"
    return tuple(random.integers(0, 2**bits, shape).astype(dtype) for shape in (size, small, small))


def reference(planes, bits, shares, is_centred, is_bilinear):
    """RGB by H.273, with SciPy's interpolation."""
    y, *chroma = (plane / 2 ** (bits - 8) for plane in planes)
    pixels, shares = np.indices(y.shape), np.reshape(shares, (2, 1, 1))
    places = (pixels - np.reshape(is_centred, (2, 1, 1)) * (shares - 1) / 2) / shares
    places = places if is_bilinear else pixels // shares
    cb, cr = ((map_coordinates(c, places, order=1, mode="nearest") - 128) / 224 for c in chroma)
    y, (kr, kg, kb) = (y - 16) / 219, BT709
    r, b = y + 2 * (1 - kr) * cr, y + 2 * (1 - kb) * cb
    return np.dstack([r, (y - kr * r - kb * b) / kg, b]).clip(0, 1)


@pytest.mark.parametrize("bits", [8, 10, 16])
@pytest.mark.parametrize("shares", [(1, 1), (1, 2), (2, 2), (2, 4), (4, 1)], ids=str)
@pytest.mark.parametrize(
    ("is_centred", "is_bilinear"),
    [((True, True), False), ((True, True), True), ((True, False), True), ((False, False), True)],
    ids=["repeated", "centred", "left", "top left"],
)
def test_planes_keep_the_bound(isa, bits, shares, is_centred, is_bilinear):
    plan = plan_for(bits)
    for size in ((1, 1), (7, 5), (5, 1601)):
        planes = random_planes(bits, size, shares)
        found = plan.apply(Planes.sited(planes, shares, is_centred, is_bilinear))
        wanted = oracle.lab(reference(planes, bits, shares, is_centred, is_bilinear).reshape(-1, 3))
        assert oracle.errors("lab", found, wanted).max() <= plan.bound <= 0.001


def test_a_published_value():
    """Limited BT.709's red is (1.00201, 0.00229, −0.00077) before it is clipped."""
    found = plan_for(8, "rgb").apply(np.array([[63, 102, 240], [16, 128, 128]], "u1"))
    assert found[0] == pytest.approx([1, 0.00229, 0], abs=1e-5) and not found[1].any()


@given(st.data(), st.sampled_from([(1, 2), (2, 2), (4, 2)]), st.booleans(), st.booleans())
def test_cropping_and_turning_planes_does_the_same_to_the_result(data, shares, centred, bilinear):
    height, width = (data.draw(st.integers(1, most)) for most in (9, 900))
    planes = random_planes(8, (height, width), shares)
    planes = Planes.sited(planes, shares, (True, centred or not bilinear), bilinear)
    run = plan_for(8).apply
    whole = run(planes).reshape(height, width, 3)
    top, left = (data.draw(st.integers(0, side - 1)) for side in (height, width))
    part, wanted = planes.cropped(top, left, 5, 800), whole[top:, left:][:5, :800]
    assert np.array_equal(run(part.rows()), wanted.reshape(-1, 3))
    for axis in data.draw(st.sets(st.sampled_from([0, 1]))):
        part, wanted = part.flipped(axis), np.flip(wanted, axis)
    if data.draw(st.booleans()):
        part, wanted = part.transposed(), wanted.swapaxes(0, 1)
    assert np.array_equal(run(part), wanted.reshape(-1, 3))


def test_the_core_refuses_planes_that_do_not_fit():
    run = plan_for(8).run
    if not run.is_direct:
        pytest.skip("no C core")
    good = Planes.sited(random_planes(8, (4, 4), (2, 2)), (2, 2))
    changes = [{"cr": good.cr[:1]}, {"cb": good.cb.astype("u2")}, {"steps": (4, 0)}]
    changes += [{"first": (-9, 0)}, {"first": (0, 2**60)}, {"cb": good.cb[:0], "cr": good.cr[:0]}]
    for change in changes:
        with pytest.raises(ValueError, match="planes"):
            run.apply(good._replace(**change))
