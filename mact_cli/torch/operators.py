"""The custom operators. Their tensors have one shape and device, and three channels last."""

from collections.abc import Sequence
from itertools import compress
from types import ModuleType

import torch

from mact_cli.engine.tape import Computation
from mact_cli.errors import MactError
from mact_cli.torch import by_operations, on_cpu, on_cuda
from mact_cli.torch.recipes import computation_of


def backend_for(device: torch.device) -> ModuleType:
    if device.type == "cpu" and on_cpu.is_available():
        return on_cpu
    # AMD's GPUs go by the name "cuda" too.
    return on_cuda if device.type == "cuda" and not torch.version.hip else by_operations


def _fill(result: torch.Tensor, recipe: str, *colors: torch.Tensor) -> torch.Tensor:
    computation, target = _checked(recipe, colors, result)
    if result.numel():
        backend_for(result.device).forward(computation, colors, target)
    return result


def _checked(
    recipe: str, colors: Sequence[torch.Tensor], result: torch.Tensor
) -> tuple[Computation, torch.Tensor]:
    """The recipe's computation, and `result` with an axis of channels. The shapes are checked
    because anyone can call an operator, and a kernel trusts them."""
    computation = computation_of(recipe, tuple(each.dtype for each in colors), result.dtype)
    sides, channels = (2, 1) if computation.metric else (1, 3)
    result = result.unsqueeze(-1) if computation.metric else result
    pixels = result.shape[:-1]
    wanted = [((*pixels, count), result.device) for count in (*[3] * sides, channels)]
    if [(each.shape, each.device) for each in (*colors, result)] != wanted:
        raise MactError(
            "mact's operators take tensors of one shape and device, with three channels last; "
            "call mact_cli.torch's functions instead"
        )
    return computation, result


def _new_colors(colors: torch.Tensor, recipe: str, dtype: torch.dtype) -> torch.Tensor:
    return torch.empty_like(colors, dtype=dtype)


def _new_distances(
    first: torch.Tensor, second: torch.Tensor, recipe: str, dtype: torch.dtype
) -> torch.Tensor:
    return first.new_empty(first.shape[:-1], dtype=dtype)


def _new_gradients(
    gradient: torch.Tensor,
    first: torch.Tensor,
    second: torch.Tensor | None,
    recipe: str,
    wanted: list[bool],
) -> tuple[torch.Tensor, torch.Tensor]:
    one, other = (
        torch.empty_like(colors) if colors is not None and wanted[side] else gradient.new_empty(0)
        for side, colors in enumerate((first, second))
    )
    return one, other


@torch.library.custom_op("mact::convert", mutates_args=())
def convert(colors: torch.Tensor, recipe: str, dtype: torch.dtype) -> torch.Tensor:
    return _fill(_new_colors(colors, recipe, dtype), recipe, colors)


@torch.library.custom_op("mact::delta_e", mutates_args=())
def delta_e(
    first: torch.Tensor, second: torch.Tensor, recipe: str, dtype: torch.dtype
) -> torch.Tensor:
    return _fill(_new_distances(first, second, recipe, dtype), recipe, first, second)


@torch.library.custom_op("mact::backward", mutates_args=())
def backward(
    gradient: torch.Tensor,
    first: torch.Tensor,
    second: torch.Tensor | None,
    recipe: str,
    wanted: list[bool],
) -> tuple[torch.Tensor, torch.Tensor]:
    """A gradient that is not wanted is empty. With lists of tensors in place of these pairs,
    `vectorize=True` in `torch.autograd.functional` would fail."""
    found = _new_gradients(gradient, first, second, recipe, wanted)
    colors = [first] if second is None else [first, second]
    computation, given = _checked(recipe, colors, gradient)
    if given.numel():
        targets = list(compress(found, wanted))
        backend_for(given.device).backward(computation, [*colors, given], tuple(wanted), targets)
    return found


convert.register_fake(_new_colors)
delta_e.register_fake(_new_distances)
backward.register_fake(_new_gradients)
