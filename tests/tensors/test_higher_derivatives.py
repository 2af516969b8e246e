"""Second derivatives, forward mode and torch.func, against finite differences and autograd."""

from itertools import product

import numpy as np
import oracle
import pytest

from mact_cli.color.difference import METRICS

torch = pytest.importorskip("torch")
mt = pytest.importorskip("mact_cli.torch")

RANDOM = np.random.default_rng(4).random((2, 4, 3)) * 0.9 + 0.05
PLAIN = np.array([*product([0.0, 1.0], repeat=3), [0.5] * 3, [-0.1, 0.2, 1.5]], "f4")
FUNCTIONS = {
    "lab": lambda x: mt.convert(x),
    "to rgb": lambda x: mt.convert(x, "rgb", rgb="display-p3", order="bgr"),
    "loss": lambda x: mt.DeltaELoss(reduction="none")(x.flip(-1), x),
    "one side": lambda x: mt.delta_e(torch.tensor([50.0, 9, -20], device=x.device), mt.convert(x)),
}


def check(backend, function, *arrays):
    inputs = [backend.tensor(array, True) for array in arrays]
    assert torch.autograd.gradcheck(function, inputs, check_forward_ad=True, fast_mode=True)
    assert torch.autograd.gradgradcheck(function, inputs, check_fwd_over_rev=True, fast_mode=True)


def penalty_gradients(backend, function, *arrays):
    inputs = [backend.tensor(array, True) for array in arrays]
    slopes = torch.autograd.grad(function(*inputs).sum(), inputs, create_graph=True)
    return torch.cat(torch.autograd.grad(sum(each.square().sum() for each in slopes), inputs))


@pytest.mark.parametrize("space", [*oracle.FORMULAS, "ictcp"])
def test_every_space_in_both_directions(backend, space):
    there = mt.Convert(space, channel_axis=1)
    back = mt.Convert("rgb", source=space, channel_axis=1)
    check(backend, there, RANDOM[0])
    check(backend, back, there(torch.tensor(RANDOM[0])).numpy())
    assert penalty_gradients(backend, there, PLAIN).isfinite().all()


@pytest.mark.parametrize("metric", [*METRICS, "oklab"])
def test_every_metric(backend, metric):
    loss = mt.DeltaELoss(metric, reduction="none", channel_axis=1)
    check(backend, loss, *RANDOM)
    check(backend, lambda *pair: mt.delta_e(*pair, metric, channel_axis=1), *oracle.lab(RANDOM))
    for others in (PLAIN, np.roll(PLAIN, 1, 0)):
        assert penalty_gradients(backend, loss, PLAIN, others).isfinite().all()


@pytest.mark.parametrize("tone_map", ["reference-white", "bt2408"])
@pytest.mark.parametrize("rgb", ["bt2100-pq", "bt2100-hlg"])
def test_tone_mapping(backend, rgb, tone_map):
    check(backend, mt.Convert(rgb=rgb, tone_map=tone_map, channel_axis=1), RANDOM[0] * 0.8)


def test_at_an_optimum_the_hessian_is_that_of_the_jacobian(backend):
    """The gradient is 0 there, which must not hide how it changes."""
    for space in oracle.FORMULAS:
        there, best = mt.Convert(space, channel_axis=0), backend.tensor(RANDOM[0, 0])
        slopes = torch.autograd.functional.jacobian(there, best)

        def loss(color, there=there, best=best):
            return (there(color) - there(best)).square().sum() / 2

        torch.testing.assert_close(torch.func.hessian(loss)(best), slopes.T @ slopes)
        torch.testing.assert_close(torch.autograd.functional.hessian(loss, best), slopes.T @ slopes)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_torch_func_agrees_with_autograd(backend, name):
    function, func, close = FUNCTIONS[name], torch.func, torch.testing.assert_close
    images = backend.tensor(RANDOM.reshape(2, 3, 2, 2))
    image, change = images

    def total(x):
        return function(x).sin().sum()

    jacobian = torch.autograd.functional.jacobian(function, image)
    close(func.jacrev(function)(image), jacobian)
    close(func.jacfwd(function)(image), jacobian)
    close(torch.autograd.functional.jacobian(function, image, vectorize=True), jacobian)
    close(func.jvp(function, (image,), (change,))[1], torch.tensordot(jacobian, change, 3))
    close(func.vmap(function, 3)(images.movedim(0, 3)), function(images))
    each = torch.stack([torch.autograd.functional.jacobian(total, x) for x in images])
    close(func.vmap(func.grad(total))(images), each)
    hessian = torch.autograd.functional.hessian(total, image)
    for outer, inner in product((func.jacrev, func.jacfwd), repeat=2):
        close(outer(inner(total))(image), hessian)


def test_vmap_over_one_side_and_with_integers(backend):
    target = backend.tensor((RANDOM[0].T.reshape(3, 2, 2) * 255).astype("u1"))
    images, loss = backend.tensor(RANDOM.reshape(2, 3, 2, 2).astype("f4")), mt.DeltaELoss()
    found = torch.func.vmap(torch.func.grad(loss, 1), (None, 0))(target, images)
    for gradient, image in zip(found, images, strict=True):
        image = image.clone().requires_grad_()
        torch.testing.assert_close(gradient, torch.autograd.grad(loss(target, image), image)[0])
    _, moved = torch.func.jvp(lambda x: loss(target, x), (images[0],), (images[1],))
    torch.testing.assert_close(moved, (found[0] * images[1]).sum())


@pytest.mark.parametrize("name", ["oklch", "hsi", "sct", "76", "2000"])
def test_hvp_equals_vhp_at_black_grey_and_equal_colours(name):
    def total(x):
        if name in METRICS:  # no grey meets a colour, since ΔE2000 has no Hessian there
            return mt.DeltaELoss(name, channel_axis=1)(x[[7, 2, 1, 3, 5, 4, 6, 0, 8, 9]], x)
        return mt.convert(x, name, channel_axis=1).sin().sum()

    colors = torch.tensor(PLAIN).double()
    change = torch.tensor(np.random.default_rng(0).random(PLAIN.shape))
    wanted = torch.autograd.functional.vhp(total, colors, change)[1]
    torch.testing.assert_close(torch.autograd.functional.hvp(total, colors, change)[1], wanted)


def test_a_third_derivative():
    def slope(x):
        return torch.autograd.grad(mt.convert(x, channel_axis=1).sum(), x, create_graph=True)

    assert torch.autograd.gradgradcheck(slope, torch.tensor(RANDOM[0], requires_grad=True))


def test_float32_follows_float64(backend):
    loss, singles = mt.DeltaELoss(channel_axis=1), RANDOM.astype("f4")
    wanted = penalty_gradients(backend, loss, *singles.astype("f8"))
    found = penalty_gradients(backend, loss, *singles)
    assert found.dtype == torch.float32 and (found - wanted).norm() < 1e-4 * wanted.norm()


def test_torch_func_inside_compile():
    per_image = torch.func.vmap(torch.func.grad(lambda x: mt.convert(x).square().mean()))
    images = torch.rand(4, 3, 5, 6)
    compiled = torch.compile(per_image, fullgraph=True, backend="aot_eager")
    torch.testing.assert_close(compiled(images), per_image(images))
