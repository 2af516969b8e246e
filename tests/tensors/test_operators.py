"""The custom operators under PyTorch's own machinery, in each layout, and what they refuse."""

import copy
import doctest
import io
import pickle
import threading
from types import SimpleNamespace

import pytest

from mact_cli import MactError

torch = pytest.importorskip("torch")
mt = pytest.importorskip("mact_cli.torch")

from mact_cli.torch import by_operations, functions, modules, on_cuda, operators  # noqa: E402
from mact_cli.torch.recipes import recipe_for  # noqa: E402

needs_gpu = pytest.mark.skipif(not torch.cuda.is_available(), reason="no GPU")
LAYOUTS = {
    "planes": lambda x: x,
    "channels last": lambda x: x.contiguous(memory_format=torch.channels_last),
    "cropped": lambda x: x[:, :, 1:-2, 3:-1],
    "every other": lambda x: x[::2, :, ::3, ::2],
    "transposed": lambda x: x.transpose(2, 3),
    "a narrow strip": lambda x: x[..., :3],
    "repeated": lambda x: x[:1, :1].expand(x.shape),
    "one pixel": lambda x: x[:1, :, :1, :1],
    "no images": lambda x: x[:0],
    "no columns": lambda x: x[..., :0],
}


def images(backend, seed=0, shape=(3, 3, 37, 61)):
    return torch.rand(shape, generator=torch.Generator().manual_seed(seed)).to(backend.device)


def with_gradient(function, first, *others):
    first = first.detach().requires_grad_()
    found = function(first, *others)
    weights = torch.arange(found.numel(), device=found.device).view(found.shape).cos()
    return found, *torch.autograd.grad(found, first, weights)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_layout_changes_no_value(backend, layout):
    first = LAYOUTS[layout](images(backend))
    second = images(backend, 1, first.shape)
    # PyTorch's own functions round otherwise at the end of a row.
    limits = (
        {"atol": 0.01, "rtol": 1e-3} if backend.name == "operations" else {"atol": 0, "rtol": 0}
    )
    for function, *others in ([mt.convert], [mt.DeltaELoss("94", reduction="none"), second]):
        found = with_gradient(function, first, *others)
        wanted = with_gradient(function, first.contiguous(), *others)
        torch.testing.assert_close(found, wanted, **limits)


def test_a_result_keeps_the_memory_format():
    for memory_format in (torch.contiguous_format, torch.channels_last):
        given = torch.rand(2, 3, 5, 7).contiguous(memory_format=memory_format)
        assert mt.convert(given).is_contiguous(memory_format=memory_format)


def test_threads_and_inference_mode_change_no_value():
    first, second = torch.rand(2, 3, 3, 400, 300).bfloat16()
    loss, threads = mt.DeltaELoss(reduction="none"), torch.get_num_threads()
    try:
        torch.set_num_threads(1)
        wanted = mt.convert(first, dtype=torch.bfloat16), *with_gradient(loss, first, second)
        torch.set_num_threads(3)
        with torch.inference_mode():
            lab = mt.convert(first, dtype=torch.bfloat16)
        assert all(map(torch.equal, (lab, *with_gradient(loss, first, second)), wanted))
    finally:
        torch.set_num_threads(threads)


def test_samples_more_than_2_to_the_31_apart(backend):
    """Memory that nothing touches costs nothing on the host."""
    wanted = images(backend, shape=(3, 2, 40)).half()
    far = torch.empty(2**31 + 2**21, dtype=torch.half, device=backend.device)
    far = far.as_strided(wanted.shape, (2**10, 2**31 + 2**20, 1)).copy_(wanted)
    torch.testing.assert_close(with_gradient(mt.convert, far), with_gradient(mt.convert, wanted))


def test_more_than_2_to_the_32_pixels_reach_the_last_block(cuda_on_host):
    from mact_cli.torch.recipes import computation_of

    recipe = recipe_for(space="rgb", rgb="linear")[0]
    computation = computation_of(recipe, (torch.uint8,), torch.uint8)
    count, last = 2**32 + 1500, torch.randint(256, (1500, 3), dtype=torch.uint8)
    # The channels overlap, which keeps the memory to a third, so only a grey can be written.
    source, target = (torch.empty(count + 2, dtype=torch.uint8) for _ in range(2))
    source[count - 1500 : count], target[count - 1500 :] = last[:, 0], 7
    views = [each.as_strided((count, 3), (1, 0)) for each in (source, target)]
    cuda_on_host.only_last = 3
    on_cuda.forward(computation, views[:1], views[1])
    wanted = operators.convert(last[:, :1].expand(-1, 3), recipe, torch.uint8)[:, 0]
    assert torch.equal(target[count - 1500 : count], wanted) and target[count:].tolist() == [7, 7]


@pytest.mark.slow
def test_more_than_2_to_the_31_elements():
    row = torch.randint(256, (3, 1, 2**15), dtype=torch.uint8)
    convert = mt.Convert("rgb", rgb="linear", dtype=torch.uint8)
    for device in ["cpu"] + ["cuda"] * torch.cuda.is_available():
        found = convert(row.to(device).expand(3, 22_000, -1))
        assert found.numel() > 2**31
        assert torch.equal(found[:, ::2111], convert(row.to(device)).expand(3, 11, -1))
        assert torch.equal(found[:, -1], found[:, 0])


@pytest.mark.parametrize("layout", ["planes", "every other", "repeated", "channels last"])
def test_opcheck(layout):
    first, second = (LAYOUTS[layout](x).movedim(1, -1) for x in torch.rand(2, 3, 3, 5, 6))
    to_lab, loss = recipe_for(space="lab")[0], recipe_for(space="lab", metric="2000")[0]
    torch.library.opcheck(operators.backward, (first[..., 0], first, second, loss, [False, True]))
    first = first.detach().requires_grad_()
    torch.library.opcheck(operators.convert, (first, to_lab, torch.float32))
    torch.library.opcheck(operators.delta_e, (first, second, loss, torch.float32))


@pytest.mark.parametrize("dynamic", [False, True])
def test_compiled_whole(dynamic):
    loss, to_hsv = mt.DeltaELoss("cmc", input_max=2.0), mt.Convert("hsv")

    def model(first, second):
        lab = mt.convert(first * 0.9, "lab", rgb="display-p3", input_max=1.5)
        apart = mt.delta_e(lab, mt.convert(second), "2000").mean()
        return apart + loss(first, second) + to_hsv(first)[:, 1].mean()

    torch.compiler.reset()
    compiled = torch.compile(model, fullgraph=True, dynamic=dynamic, backend="aot_eager")
    for shape in ((2, 3, 8, 9), (5, 3, 7, 6)):
        first, second = torch.rand(2, *shape)
        wanted = with_gradient(model, first, second)
        torch.testing.assert_close(with_gradient(compiled, first, second), wanted)


@pytest.mark.slow
def test_compiled_by_inductor():
    def model(first, second):
        return mt.DeltaELoss(reduction="none")(first.sigmoid(), second) + mt.convert(first)[:, 0]

    first, second = LAYOUTS["channels last"](torch.rand(2, 3, 8, 9)), torch.rand(2, 3, 8, 9)
    found = with_gradient(torch.compile(model, fullgraph=True), first, second)
    torch.testing.assert_close(found, with_gradient(model, first, second), atol=0.01, rtol=1e-3)


def test_autocast_leaves_the_arithmetic_alone(backend):
    network = torch.nn.Conv2d(3, 3, 1).to(backend.device)
    given = images(backend)
    with torch.autocast(backend.device, torch.bfloat16):
        short = network(given)
        lab, loss = mt.convert(short), mt.DeltaELoss()(short, given)
    assert (short.dtype, lab.dtype, loss.dtype) == (torch.bfloat16, torch.float32, torch.float32)
    assert torch.equal(lab, mt.convert(short.float()))
    loss.backward()
    assert network.weight.grad.isfinite().all() and network.weight.grad.any()


def test_modules_can_be_saved_and_exported():
    given, module = torch.rand(2, 3, 4, 5), mt.Convert("oklch", rgb="prophoto")
    saved = io.BytesIO()
    torch.export.save(torch.export.export(module, (given,)), saved)
    saved.seek(0)
    exported = torch.export.load(saved).module()
    for again in (pickle.loads(pickle.dumps(module)), copy.deepcopy(module), exported):
        assert torch.equal(again(given), module(given))
    assert not module.state_dict()


def test_each_device_finds_its_backend(monkeypatch):
    assert operators.backend_for(torch.device("cuda", 1)) is on_cuda
    assert operators.backend_for(torch.device("mps")) is by_operations
    monkeypatch.setattr(torch.version, "hip", "7.0")
    assert operators.backend_for(torch.device("cuda")) is by_operations
    assert mt.convert(torch.empty(2, 3, 4, 5, device="meta")).shape == (2, 3, 4, 5)


def test_work_goes_to_the_tensors_device_and_its_current_stream(host_gpu, monkeypatch):
    def current_stream(device):
        return SimpleNamespace(cuda_stream=streams[device.index])

    queue_of, streams = on_cuda.queue_of, [0, 0]
    monkeypatch.setattr(operators, "backend_for", lambda device: on_cuda)
    monkeypatch.setattr(torch.cuda, "current_stream", current_stream)
    monkeypatch.setattr(on_cuda, "queue_of", lambda _: queue_of(torch.device("cuda", 1)))
    given = torch.rand(3, 4, 5)
    # A new thread has no context, as autograd's may not.
    thread = threading.Thread(target=mt.convert, args=[given])
    thread.start(), thread.join()
    streams[1] = host_gpu.stream(1)
    mt.convert(given)
    assert [launch[:2] for launch in host_gpu.launches] == [(1, 0), (1, streams[1])]
    assert not host_gpu.contexts


def test_bindings_for_another_cuda_are_named(cuda_on_host, monkeypatch):
    from mact_cli.engine.cuda.compiler import installed_major

    cuda_on_host.failures["cuLaunchKernel"] = 200
    monkeypatch.setattr(torch.version, "cuda", f"{installed_major()}.0")
    with pytest.raises(MactError, match="CUDA_ERROR_INVALID_IMAGE"):
        mt.convert(torch.rand(3, 4, 5))
    other = 12 if installed_major() != 12 else 13
    monkeypatch.setattr(torch.version, "cuda", f"{other}.6")
    with pytest.raises(MactError, match=rf'pip install "cuda-bindings=={other}\.\*" \S+$'):
        mt.convert(torch.rand(3, 4, 5))


@needs_gpu
def test_in_a_cuda_graph_and_without_waiting():
    first, second = torch.rand(2, 4, 3, 64, 64, device="cuda")
    loss, side = mt.DeltaELoss(), torch.cuda.Stream()
    side.wait_stream(torch.cuda.current_stream())
    with torch.cuda.stream(side):
        with_gradient(loss, first, second)
    torch.cuda.current_stream().wait_stream(side)
    with torch.cuda.graph(graph := torch.cuda.CUDAGraph()):  # in which any wait is an error
        captured = with_gradient(loss, first, second)
    first.uniform_()
    graph.replay()
    assert all(map(torch.equal, captured, with_gradient(loss, first, second)))


GOOD = torch.zeros(2, 3, 5, 6)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: mt.convert(GOOD, "labb"), 'space="labb": no such space'),
        (lambda: mt.convert(GOOD, ["lab"]), "no such space"),
        (lambda: mt.convert(GOOD, "cmyk"), "cmyk has 4 channels"),
        (lambda: mt.convert(GOOD, rgb="missing.icc"), 'rgb="missing.icc"'),
        (lambda: mt.convert(GOOD, "oklab", white="d50"), "leave out white"),
        (lambda: mt.convert(GOOD.numpy()), "not a tensor"),
        (lambda: mt.convert(GOOD.to_sparse()), "dense"),
        (lambda: mt.convert(GOOD.long()), "cannot be int64"),
        (lambda: mt.convert(GOOD.byte(), "rgb", source="lab"), "floats in true units"),
        (lambda: mt.convert(GOOD.movedim(1, -1)), "give channel_axis=-1"),
        (lambda: mt.convert(torch.zeros(9, 3)), "give channel_axis=-1"),
        (lambda: mt.convert(GOOD, channel_axis=7), "channel_axis=7"),
        (lambda: mt.convert(GOOD, dtype=torch.uint8), "cannot hold lab"),
        (lambda: mt.delta_e(GOOD, GOOD, "99"), 'metric="99": no such choice'),
        (lambda: mt.delta_e(GOOD, GOOD[..., 1:]), "do not match"),
        (lambda: mt.delta_e(GOOD, GOOD.to("meta")), "move them"),
        (lambda: mt.DeltaELoss(reduction="max"), "use mean, sum, none"),
        (lambda: operators.convert(GOOD, recipe_for(space="lab")[0], GOOD.dtype), "three"),
    ],
)
def test_refusals(call, words):
    with pytest.raises(MactError) as refusal:
        call()
    assert words in str(refusal.value) and "--" not in str(refusal.value)


def test_a_table_profile_is_refused_by_name(corpus):
    path = corpus / "profiles/sRGB_v4_ICC_preference.icc"
    for options in ({"rgb": path}, {"space": "rgb", "source": "lab", "to_rgb": path}):
        with pytest.raises(MactError, match=r"'sRGB v4 .*' is made of tables"):
            mt.Convert(**options)


def test_docstring_examples():
    results = [doctest.testmod(module) for module in (functions, modules)]
    assert all(result.attempted and not result.failed for result in results)
