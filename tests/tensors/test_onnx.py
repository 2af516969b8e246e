"""Exported models, run by ONNX Runtime and held against the float64 formulas."""

import io
from dataclasses import replace

import numpy as np
import oracle
import pytest
from climbing import promise

import mact_cli as mact
from mact_cli.color.curves import SampledCurve
from mact_cli.color.icc.writer import profile_of
from mact_cli.color.rgb import NAMED_SPACES

torch = pytest.importorskip("torch")
mt = pytest.importorskip("mact_cli.torch")
onnxruntime = pytest.importorskip("onnxruntime")
pytest.importorskip("onnxscript")

CORNERS = np.indices((2, 2, 2)).reshape(3, -1).T
COLORS = np.vstack([oracle.samples("float32", 4000), CORNERS, CORNERS / 2]).astype("f4")


@pytest.fixture(params=["torch.export", "TorchScript"])
def exported(request):
    """Exports a module with two of its pixels, and runs it on all of them."""

    def run(module, *arrays):
        names, examples = ["x", "y"][: len(arrays)], tuple(torch.tensor(a[:2]) for a in arrays)
        if request.param == "torch.export":
            any_length = [{0: torch.export.Dim.DYNAMIC}] * len(arrays)
            program = torch.onnx.export(
                module.eval(), examples, input_names=names, dynamic_shapes=any_length
            )
            model = program.model_proto.SerializeToString()
        else:
            options = {"input_names": names, "dynamic_axes": {name: [0] for name in names}}
            torch.onnx.export(
                module.eval(), examples, file := io.BytesIO(), dynamo=False, **options
            )
            model = file.getvalue()
        session = onnxruntime.InferenceSession(model)
        return session.run(None, dict(zip(names, arrays, strict=True)))[0]

    return run


@pytest.mark.parametrize("space", oracle.FORMULAS)
def test_every_space_in_both_directions(exported, space):
    found = exported(mt.Convert(space, channel_axis=1), COLORS)
    assert found.dtype == np.float32
    errors = oracle.distances(space, found, oracle.FORMULAS[space](COLORS))
    assert errors.max() <= 2 * oracle.PROMISES[space]
    back = exported(mt.Convert("rgb", source=space, channel_axis=1), found)
    assert np.abs(back - oracle.convert(found, space, "rgb")).max() < 1e-4


@pytest.mark.parametrize(
    ("rgb", "space"),
    [("srgb", "ictcp"), ("bt2100-pq", "ictcp"), ("bt2100-pq", "xyz"), ("bt2100-hlg", "lch")],
)
def test_hdr(exported, rgb, space):
    found = exported(mt.Convert(space, rgb=rgb, channel_axis=1), COLORS)
    wanted = mact.convert(COLORS, space, rgb=rgb, exact=True)
    if space == "ictcp":
        assert mact.delta_e(found, wanted, "itp").max() <= 0.01
    else:
        assert oracle.distances(space, found, wanted).max() <= promise(space, rgb, "float32")


@pytest.mark.slow
def test_sampled_curves(exported):
    curves = (SampledCurve(tuple(np.linspace(0, 1, 300) ** 2.1)),) * 3
    profile = profile_of(replace(NAMED_SPACES["display-p3"], name="monitor", curves=curves))
    found = exported(mt.Convert(profile=profile, channel_axis=1), COLORS)
    wanted = mact.convert(COLORS, profile=profile, exact=True)
    assert oracle.distances("lab", found, wanted).max() <= 2 * oracle.PROMISES["lab"]


def test_tone_mapping(exported):
    options = {"rgb": "bt2100-pq", "tone_map": "bt2408"}
    found = exported(mt.Convert("lab", channel_axis=1, **options), COLORS)
    wanted = mact.convert(COLORS, "lab", exact=True, **options)
    assert oracle.distances("lab", found, wanted).max() <= promise("lab", "bt2100-pq", "float32")


def test_a_model_that_holds_one(exported):
    model = torch.nn.Sequential(mt.Convert("oklab"), torch.nn.Conv2d(4, 2, 3))
    images = np.random.default_rng(0).integers(0, 256, (5, 4, 6, 7), "u1")
    wanted = model(torch.tensor(images)).detach()
    np.testing.assert_allclose(exported(model, images), wanted, atol=2e-5)


def test_a_loss(exported):
    first, second = COLORS, np.roll(COLORS, 1, 0)
    found = exported(mt.DeltaELoss("2000", reduction="none", channel_axis=1), first, second)
    wanted = mact.delta_e(oracle.lab(first), oracle.lab(second), exact=True)
    # Float32 may take the other side of the formula's jump between opposite hues.
    assert np.quantile(np.abs(found - wanted), 0.999) < 2e-3 and np.isfinite(found).all()


def test_codes_come_back_unchanged(exported):
    codes = oracle.samples("uint8", 2000)
    back = mt.Convert("rgb", source="lab", channel_axis=1, dtype=torch.uint8)
    np.testing.assert_array_equal(exported(back, oracle.lab(codes).astype("f4")), codes)
