"""Gradients on tensors: against finite differences, and where the formulas have none."""

from itertools import product

import hdr_oracle
import numpy as np
import oracle
import pytest

from mact_cli.color.difference import METRICS
from mact_cli.color.rgb import NAMED_SPACES

torch = pytest.importorskip("torch")
mt = pytest.importorskip("mact_cli.torch")

RANDOM = np.random.default_rng(3).random((2, 600, 3)) ** 2 * 0.98 + 0.01
# Black, white, greys, primaries, knees, values that underflow, and values outside 0…1.
LEVELS = [-2, -0.01, -1e-30, 0, 1e-44, 1e-30, 1e-12, 1e-6, *oracle.KNEES, 0.5, 1, 1.00001, 40]
AWKWARD = np.array(list(product(LEVELS, repeat=3)))


def gradients(backend, function, *arrays):
    """Of a seeded mixture of the results."""
    inputs = [backend.tensor(array, True) for array in arrays]
    found = function(*inputs)
    weights = np.random.default_rng(0).normal(size=found.shape)
    pulls = torch.autograd.grad(found, inputs, backend.tensor(weights).to(found.dtype))
    return np.hstack([pull.cpu().double().numpy() for pull in pulls])


def check(backend, function, *arrays):
    """Float64 against finite differences, and float32 against that."""
    assert torch.autograd.gradcheck(function, [backend.tensor(a[:8], True) for a in arrays])
    singles = [array.astype("f4") for array in arrays]
    wanted = gradients(backend, function, *(each.astype("f8") for each in singles))
    errors = np.linalg.norm(gradients(backend, function, *singles) - wanted, axis=1)
    assert (errors / np.linalg.norm(wanted, axis=1)).max() < 2e-3


@pytest.mark.parametrize("space", oracle.FORMULAS)
def test_every_space_in_both_directions(backend, space):
    there = mt.Convert(space, channel_axis=1)
    back = mt.Convert("rgb", source=space, channel_axis=1)
    check(backend, there, RANDOM[0])
    check(backend, back, oracle.FORMULAS[space](RANDOM[0]))
    for dtype in ("f4", "f8"):
        colors = AWKWARD.astype(dtype)
        assert np.isfinite(gradients(backend, there, colors)).all()
        converted = there(backend.tensor(colors)).cpu().numpy()
        assert np.isfinite(gradients(backend, back, np.vstack([converted, colors]))).all()


def test_ictcp_in_both_directions(backend):
    there = mt.Convert("ictcp", rgb="bt2100-pq", channel_axis=1)
    check(backend, there, RANDOM[0])
    colors = there(backend.tensor(RANDOM[0])).cpu().numpy()
    check(backend, mt.Convert("lab", source="ictcp", channel_axis=1), colors)
    assert np.isfinite(gradients(backend, there, AWKWARD.astype("f4"))).all()


@pytest.mark.parametrize("name", hdr_oracle.CURVES)
def test_tone_mapping(backend, name):
    options = {"rgb": "bt2100-pq", "exposure": 0.5, "tone_map": name, "peak": 4000}
    mapped = mt.Convert(to_rgb="linear-bt2020", channel_axis=1, **options)
    colors = (RANDOM[0] ** 0.5 * 0.85).astype("f4")
    light = hdr_oracle.luminance_of_pq(colors) / 203 * 2**0.5
    errors = mapped(backend.tensor(colors)).cpu().numpy() - hdr_oracle.tone_mapped(
        light, name, 4000
    )
    assert np.abs(errors).max() <= mapped.error_bound < 1e-3
    check(backend, mapped, colors.astype("f8"))
    assert np.isfinite(gradients(backend, mapped, AWKWARD.astype("f4"))).all()


@pytest.mark.parametrize("rgb", NAMED_SPACES)
def test_every_rgb_space_to_every_space(isa, rgb):
    for space in oracle.FORMULAS:
        colors = torch.tensor(AWKWARD.astype("f4"), requires_grad=True)
        mt.convert(colors, space, rgb=rgb, channel_axis=1).sum().backward()
        assert colors.grad.isfinite().all(), space
    for options in ({"space": "lab", "rgb": rgb}, {"space": "rgb", "to_rgb": rgb, "order": "bgr"}):
        colors = torch.tensor(RANDOM[0, :8] * 2 - 0.5, requires_grad=True)
        assert torch.autograd.gradcheck(mt.Convert(channel_axis=1, **options), colors)


@pytest.mark.parametrize("metric", METRICS)
def test_every_metric(backend, metric):
    def difference(first, second):
        return mt.delta_e(first, second, metric, channel_axis=1)

    loss = mt.DeltaELoss(metric, reduction="none", channel_axis=1)
    check(backend, difference, *oracle.lab(RANDOM))
    check(backend, loss, *RANDOM)
    colors = AWKWARD.astype("f4")
    for others in (np.roll(colors, 1, 0), colors[::-1].copy(), 0 * colors, colors / 2):
        assert np.isfinite(gradients(backend, loss, colors, others)).all()
        assert np.isfinite(gradients(backend, difference, colors, others)).all()
    assert not gradients(backend, loss, colors, colors).any()


def test_what_the_manual_says_where_there_is_no_slope(backend):
    def slopes(space, color):
        given = backend.tensor(np.array([color], "f4"))
        found = torch.autograd.functional.jacobian(mt.Convert(space, channel_axis=1), given)
        return found[0, :, 0].cpu().numpy()

    black, grey = [0, 0, 0], [0.5, 0.5, 0.5]
    np.testing.assert_allclose(slopes("lab", black)[0].sum(), 24389 / 27 / 12.92, rtol=1e-5)
    assert not slopes("oklab", black).any()
    assert slopes("lch", grey)[0].all() and not slopes("lch", grey)[1:].any()
    assert not slopes("hsv", grey)[0].any() and not slopes("hsi", black)[:2].any()
    assert not slopes("hsv", [0.5, 0.2, -0.1])[:, 2].any()


@pytest.mark.parametrize("metric", [name for name in METRICS if name != "itp"])
def test_at_grey_the_slope_is_that_toward_the_other_colour(backend, metric):
    others = oracle.lab(RANDOM[0])
    greys = np.roll(others, 1, 0) * [1, 0, 0]
    toward = others * [0, 1, 1] / np.hypot(*others.T[1:])[:, None]
    for order in (1, -1):

        def difference(grey, other, order=order):
            return mt.delta_e(*(grey, other)[::order], metric, channel_axis=1)

        ends = [difference(*map(backend.tensor, (greys + s * toward, others))) for s in (0, 1e-6)]
        wanted = ((ends[1] - ends[0]) / 1e-6).cpu().numpy()[:, None] * toward
        grey, other = (backend.tensor(each.astype("f4"), True) for each in (greys, others))
        difference(grey, other).sum().backward()
        np.testing.assert_allclose(grey.grad.cpu()[:, 1:], wanted[:, 1:], atol=2e-3, rtol=2e-3)


def test_values_do_not_depend_on_requires_grad(backend):
    colors = RANDOM[0].astype("f4")
    found = [mt.convert(backend.tensor(colors, each), channel_axis=1) for each in (False, True)]
    assert torch.equal(*found) and found[1].requires_grad


@pytest.mark.parametrize("dtype", [torch.float16, torch.bfloat16])
def test_a_gradient_has_its_inputs_type(backend, dtype):
    short = backend.tensor(RANDOM[0]).to(dtype).requires_grad_()
    single = short.detach().float().requires_grad_()
    for colors in (short, single):
        mt.convert(colors, channel_axis=1).sum().backward()
    assert torch.equal(short.grad, single.grad.to(dtype))


def test_one_side_alone_and_a_broadcast_reference(backend):
    lab = oracle.lab(RANDOM[0, :12]).T.reshape(3, 3, 4)
    images, reference = backend.tensor(lab, True), backend.tensor([50.0, 10, -20]).double()
    assert torch.autograd.gradcheck(lambda images: mt.delta_e(reference, images), images)
    one = reference.requires_grad_()
    assert torch.autograd.gradcheck(lambda one: mt.delta_e(one, images.detach()), one)


def test_only_the_inputs_are_saved():
    first, second = (torch.rand(2, 3, 9, 9, requires_grad=True) for _ in range(2))
    saved = []
    with torch.autograd.graph.saved_tensors_hooks(lambda x: saved.append(x) or x, lambda x: x):
        mt.DeltaELoss()(first, second)
        mt.convert(first)
    assert [x.data_ptr() for x in saved] == [x.data_ptr() for x in (first, second, first)]


def test_the_loss_is_one_launch_each_way(cuda_on_host):
    first, second = (torch.rand(2, 3, 9, 9, requires_grad=True) for _ in range(2))
    mt.DeltaELoss()(first, second).backward()
    assert len(cuda_on_host.launches) == 2


def test_an_optimisation_recovers_an_image(backend):
    target = backend.tensor((RANDOM[0, :256].T.reshape(3, 16, 16) * 255).astype("u1"))
    image = torch.full(target.shape, 0.5, device=backend.device, requires_grad=True)
    optimiser, loss = torch.optim.Adam([image], 0.05), mt.DeltaELoss("2000")
    schedule = torch.optim.lr_scheduler.CosineAnnealingLR(optimiser, 250)
    for _ in range(250):
        optimiser.zero_grad()
        loss(image, target).backward()
        optimiser.step(), schedule.step()
    assert loss(image, target) < 0.05
    assert (image * 255 - target).abs().mean() < 0.2
