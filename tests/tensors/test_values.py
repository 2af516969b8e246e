"""Values on tensors, against the oracle and scikit-image, and within the modules' bounds."""

from dataclasses import replace

import numpy as np
import oracle
import pytest
from climbing import climb, promise
from oracle import PROMISES
from skimage import color as skimage

import mact_cli as mact
from mact_cli.color.curves import PowerCurve, SampledCurve
from mact_cli.color.icc.writer import profile_of
from mact_cli.color.rgb import NAMED_SPACES

torch = pytest.importorskip("torch")
mt = pytest.importorskip("mact_cli.torch")

PEERS = {
    "76": skimage.deltaE_cie76,
    "94": skimage.deltaE_ciede94,
    "2000": skimage.deltaE_ciede2000,
    "cmc": lambda first, second: skimage.deltaE_cmc(first, second, kL=2),
}
RANDOM = np.random.default_rng(16).random((2, 5000, 3))


def through(backend, function, *arrays):
    found = function(*map(backend.tensor, arrays)).cpu()
    return (found.float() if found.dtype == torch.bfloat16 else found).numpy()


def worst_and_bound(backend, source, target, dtype="float32", rgb="srgb", **options):
    sides = {"rgb": rgb} if source in oracle.FROM_STORED_RGB else {}
    sides |= {"to_rgb": rgb} if target == "rgb" else {}
    module = mt.Convert(target, source=source, channel_axis=-1, **sides, **options)

    def errors_of(colors):
        if source != "rgb":
            colors = oracle.FORMULAS[source](colors, rgb)
        given = (colors * np.iinfo(dtype).max).round() if "int" in dtype else colors
        given = given.astype(dtype)
        wanted = oracle.convert(given, source, target, rgb, rgb)
        errors = oracle.distances(target, through(backend, module, given), wanted, rgb)
        assert not np.isnan(errors).any()
        return errors

    return climb(errors_of, steps=12), module.error_bound


@pytest.mark.parametrize("space", oracle.FORMULAS)
def test_every_space_in_both_directions(backend, space):
    for source, target in (("rgb", space), (space, "rgb")):
        worst, bound = worst_and_bound(backend, source, target)
        assert bound <= PROMISES[target]
        assert worst <= (PROMISES[target] if backend.name == "operations" else bound), source


@pytest.mark.parametrize(
    ("rgb", "space", "dtype"),
    [
        ("srgb", "lab", "uint8"),
        ("srgb", "hsv", "uint8"),
        ("display-p3", "oklch", "uint16"),
        ("adobe-rgb", "luv", "float32"),
        ("prophoto", "lab", "float16"),
        ("bt2020", "lch", "float32"),
        ("bt709", "xyz", "float64"),
        ("linear", "oklab", "float32"),
    ],
)
def test_other_rgb_spaces_and_types(backend, rgb, space, dtype):
    worst, bound = worst_and_bound(backend, "rgb", space, dtype, rgb)
    assert bound <= promise(space, rgb, dtype)
    assert worst <= (PROMISES[space] if backend.name == "operations" else bound)


@pytest.mark.parametrize(("source", "target"), [("hsi", "lab"), ("hsv", "xyz"), ("lab", "sct")])
def test_routes_that_need_fitted_curves_on_a_gpu(backend, source, target):
    worst, bound = worst_and_bound(backend, source, target)
    assert bound <= PROMISES[target]
    assert worst <= (10 * bound if backend.name == "operations" else bound)


def test_float64_is_the_formula_itself(backend):
    found = through(backend, mt.Convert("lab", channel_axis=-1), RANDOM[0])
    assert found.dtype == np.float64
    np.testing.assert_allclose(found, oracle.lab(RANDOM[0]), atol=1e-11)


@pytest.mark.parametrize("dtype", ["float16", "bfloat16"])
def test_short_floats_out(backend, dtype):
    module = mt.Convert("lch", channel_axis=-1, dtype=dtype)
    # Hues just under a full turn must not round up to it.
    lch = np.stack([np.full(999, 50.0), np.full(999, 30.0), np.linspace(356, 360, 999)], -1)
    colors = np.concatenate([oracle.convert(lch, "lch", "rgb"), RANDOM[0]]).astype("f4")
    assert module(backend.tensor(colors)).dtype == getattr(torch, dtype)
    found = through(backend, module, colors)
    assert found[:, 2].max() < 360
    worst = oracle.distances("lch", found, oracle.lch(colors)).max()
    assert worst <= module.error_bound < 3 * worst


@pytest.mark.parametrize("dtype", [torch.float16, torch.bfloat16])
def test_short_floats_in(backend, dtype):
    short = backend.tensor(RANDOM[0]).to(dtype)
    assert torch.equal(mt.convert(short, channel_axis=1), mt.convert(short.float(), channel_axis=1))


def test_codes_come_back_unchanged(backend):
    codes = backend.tensor(oracle.samples("uint8", 2000))
    lab = mt.convert(codes, channel_axis=1)
    back = mt.convert(lab, "rgb", source="lab", channel_axis=1, dtype=torch.uint8)
    assert torch.equal(back, codes)


def test_greys_are_exactly_neutral(backend):
    greys = backend.tensor(np.linspace(0, 1, 999, dtype="f4")[:, None].repeat(3, 1))
    assert not mt.convert(greys, channel_axis=1)[:, 1:].any()


def test_nan_stays_in_its_pixel(backend):
    colors = RANDOM[0, :50].astype("f4")
    colors[7, 1] = np.nan
    found = through(backend, mt.Convert("lab", channel_axis=1), colors)
    assert np.isnan(found).any(axis=1).nonzero()[0].tolist() == [7]


@pytest.mark.parametrize(
    "options",
    [
        {"space": "lab", "white": "d50", "order": "bgr", "input_max": 0.5},
        {"space": "rgb", "rgb": "adobe-rgb", "to_rgb": "display-p3", "order": "bgr"},
        {"space": "oklab", "source": "xyz", "from_white": "d50"},
        {"space": "rgb"},
    ],
    ids=str,
)
def test_keywords_and_alpha_mean_what_they_do_for_arrays(backend, options):
    colors = np.hstack([RANDOM[0], RANDOM[1, :, :1]]).astype("f4") / 2
    found = through(backend, mt.Convert(channel_axis=1, **options), colors)
    wanted = mact.convert(colors, exact=True, **options)
    np.testing.assert_allclose(found, wanted, atol=1e-3 if options["space"] == "lab" else 1e-4)


def test_a_profile_with_three_curves(backend, tmp_path):
    ramp = np.linspace(0, 1, 300)
    curves = (SampledCurve(tuple(ramp**2.1)), PowerCurve(1.9), SampledCurve(tuple(ramp**1.4)))
    path = tmp_path / "monitor.icc"
    path.write_bytes(profile_of(replace(NAMED_SPACES["display-p3"], name="x", curves=curves)))
    there = mt.Convert("lab", rgb=path, channel_axis=1)
    back = mt.Convert("rgb", source="lab", to_rgb=path, channel_axis=1)
    colors = RANDOM[0].astype("f4")
    wanted = mact.convert(colors, rgb=path, exact=True)
    returned = mact.convert(wanted, "rgb", source="lab", to_rgb=path, exact=True)
    from_bytes = mt.Convert("lab", rgb=path.read_bytes(), channel_axis=1)
    assert (through(backend, from_bytes, colors) == through(backend, there, colors)).all()
    path.unlink()  # a module has read it
    assert np.linalg.norm(through(backend, there, colors) - wanted, axis=1).max() < 1e-3
    limit = PROMISES["rgb"] if backend.name == "operations" else back.error_bound
    assert np.abs(through(backend, back, wanted) - returned).max() <= limit <= PROMISES["rgb"]
    inside = backend.tensor(RANDOM[0, :6] * 0.9 + 0.05, True)
    assert torch.autograd.gradcheck(there, inside)
    assert torch.autograd.gradcheck(back, there(inside).detach().requires_grad_())


@pytest.mark.parametrize("rgb", ["bt2100-pq", "bt2100-hlg"])
def test_hdr(backend, rgb):
    colors = (RANDOM ** [[[1]], [[4]]]).astype("f4")
    options = {"rgb": rgb, "reference_white": 100}
    wanted = mact.convert(colors, "ictcp", exact=True, **options)
    module = mt.Convert("ictcp", channel_axis=-1, **options)
    assert module.error_bound <= 0.01
    limit = 0.1 if backend.name == "operations" else module.error_bound
    assert mact.delta_e(through(backend, module, colors), wanted, "itp").max() <= limit
    loss = mt.DeltaELoss("itp", reduction="none", channel_axis=-1, **options)
    errors = through(backend, loss, *colors) - mact.delta_e(*wanted, "itp", exact=True)
    assert np.abs(errors).max() <= max(2 * limit, loss.error_bound) and loss.error_bound < 0.03


@pytest.mark.parametrize("metric", PEERS)
def test_differences(backend, metric):
    rgb = RANDOM.astype("f4")
    rgb[1, :2000] = rgb[0, :2000] + (rgb[1, :2000] - rgb[0, :2000]) / 100
    lab = oracle.lab(rgb).astype("f4")
    found = through(backend, lambda *pair: mt.delta_e(*pair, metric, channel_axis=1), *lab)
    np.testing.assert_allclose(found, PEERS[metric](*lab.astype("f8")), atol=1e-3)
    loss = mt.DeltaELoss(metric, reduction="none", channel_axis=1)
    errors = np.abs(through(backend, loss, *rgb) - PEERS[metric](*oracle.lab(rgb)))
    assert errors.max() <= (loss.error_bound or 2e-3) <= 3e-3
    assert loss.bound_kind == ("proved" if metric == "76" else None)


def test_the_loss_in_oklab(backend):
    rgb, loss = RANDOM.astype("f4"), mt.DeltaELoss("oklab", reduction="none", channel_axis=1)
    wanted = np.linalg.norm(oracle.oklab(rgb[0]) - oracle.oklab(rgb[1]), axis=1)
    assert np.abs(through(backend, loss, *rgb) - wanted).max() <= loss.error_bound < 1e-5
    assert (loss.metric, loss.bound_kind) == ("oklab", "proved")


def test_the_side_of_opposite_hues_is_decided_exactly(backend):
    if backend.name == "operations":
        pytest.skip("PyTorch's operations stay in float32")
    first = oracle.lab(RANDOM[0]).astype("f4")
    second = (first * [1, -0.7, -0.7]).astype("f4")
    found = through(backend, lambda *pair: mt.delta_e(*pair, channel_axis=1), first, second)
    np.testing.assert_allclose(found, mact.delta_e(first, second, exact=True), atol=1e-3)


def test_reductions_and_mixed_types(backend):
    first = backend.tensor(RANDOM[0].astype("f4").reshape(2, 50, 50, 3)).permute(0, 3, 1, 2)
    second = (first.flip(0) * 255).to(torch.uint8)
    each = mt.DeltaELoss(reduction="none", rgb="display-p3")(first, second)
    apart = mt.delta_e(*(mt.convert(side, rgb="display-p3") for side in (first, second)))
    assert each.shape == (2, 50, 50) and torch.equal(each, apart)
    for reduction, wanted in (("mean", each.mean()), ("sum", each.sum())):
        found = mt.DeltaELoss(reduction=reduction, rgb="display-p3")(first, second)
        torch.testing.assert_close(found, wanted)
