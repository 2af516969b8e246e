"""Times `mact_cli.torch` against a copy and against kornia, with peak memory on a GPU.

    python scripts/benchmark_tensors.py [cpu] [gpu]

It needs the torch extra and kornia. Without a part it runs those that this machine can.
"""

import sys
from collections.abc import Callable
from functools import partial

import torch
from kornia.color import rgb_to_lab

from mact_cli import torch as mt
from mact_cli.bench.timing import best_times

Run = Callable[[], object]
CPU_BATCH, GPU_BATCH = (32, 3, 224, 224), (64, 3, 1024, 1024)
ROUNDS = 9
LAUNCHES = 50  # in one timing on a GPU, so that waiting for the device counts for little
COPY, LAB, BOTH_WAYS = "a copy", "to Lab", "to Lab, with backward"
DIFFERENCE = "`delta_e`, 2000"


def with_backward(
    function: Callable[..., torch.Tensor], first: torch.Tensor, *others: torch.Tensor
) -> Run:
    first = first.detach().requires_grad_()
    upstream = torch.rand_like(function(first, *others))
    return lambda: torch.autograd.grad(function(first, *others), first, upstream)


def jobs(shape: tuple[int, ...], device: str) -> dict[str, Run]:
    first, second = (torch.rand(shape, device=device) for _ in range(2))
    packed, loss = first.contiguous(memory_format=torch.channels_last), mt.DeltaELoss("2000")
    peer = torch.compile(rgb_to_lab, dynamic=False) if device == "cuda" else rgb_to_lab
    return {
        COPY: first.clone,
        LAB: partial(mt.convert, first),
        f"{LAB}, by kornia": partial(peer, first),
        BOTH_WAYS: with_backward(mt.convert, first),
        f"{BOTH_WAYS}, by kornia": with_backward(peer, first),
        f"{LAB}, channels last": partial(mt.convert, packed),
        f"{LAB}, from uint8": partial(mt.convert, (first * 255).to(torch.uint8)),
        DIFFERENCE: partial(mt.delta_e, mt.convert(first), mt.convert(second)),
        "`DeltaELoss`, 2000": partial(loss, first, second),
        "`DeltaELoss`, with backward": with_backward(loss, first, second),
    }


def on_cpu() -> dict[str, float]:
    """Seconds, on one thread."""
    torch.set_num_threads(1)
    runs = jobs(CPU_BATCH, "cpu")
    return dict(zip(runs, best_times(list(runs.values()), ROUNDS), strict=True))


def on_gpu() -> tuple[dict[str, float], dict[str, int]]:
    """Seconds, and the most bytes that each job takes besides its inputs."""
    runs, peaks = jobs(GPU_BATCH, "cuda"), {}
    for name, run in runs.items():
        run()
        torch.cuda.reset_peak_memory_stats()
        before = torch.cuda.memory_allocated()
        run()
        peaks[name] = torch.cuda.max_memory_allocated() - before

    def repeated(run: Run) -> None:
        for _ in range(LAUNCHES):
            run()
        torch.cuda.synchronize()

    times = best_times([partial(repeated, run) for run in runs.values()], ROUNDS)
    return {name: time / LAUNCHES for name, time in zip(runs, times, strict=True)}, peaks


def gain(seconds: dict[str, float], job: str) -> float:
    return seconds[f"{job}, by kornia"] / seconds[job]


def show(title: str, seconds: dict[str, float], peaks: dict[str, int]) -> None:
    print(title)
    for name, time in seconds.items():
        memory = f"{peaks[name] / 1e6:6.0f} MB at most  " if peaks else ""
        print(f"  {1e3 * time:8.3f} ms {time / seconds[COPY]:6.2f} copies  {memory}{name}")
    for job in (LAB, BOTH_WAYS):
        print(f"  {gain(seconds, job):.1f} times as fast as kornia: {job}")


if __name__ == "__main__":
    parts = sys.argv[1:] or ["cpu", *["gpu"] * torch.cuda.is_available()]
    if set(parts) - {"cpu", "gpu"}:
        sys.exit(__doc__)
    if "gpu" in parts and not torch.cuda.is_available():
        sys.exit("PyTorch finds no GPU here; leave out gpu")
    if "cpu" in parts:
        show(f"One thread, float32 {CPU_BATCH}", on_cpu(), {})
    if "gpu" in parts:
        name = torch.cuda.get_device_name()
        show(f"{name}, float32 {GPU_BATCH}; kornia is under torch.compile", *on_gpu())
