"""The custom operators. Their tensors have one shape and device, and three channels last."""

from collections.abc import Sequence
from types import ModuleType
from typing import Any

import torch
from torch.autograd import forward_ad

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
    colors: list[torch.Tensor], gradient: torch.Tensor, recipe: str, wanted: list[bool]
) -> list[torch.Tensor]:
    pairs = zip(colors, wanted, strict=True)
    return [torch.empty_like(each) for each, is_wanted in pairs if is_wanted]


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
    colors: list[torch.Tensor], gradient: torch.Tensor, recipe: str, wanted: list[bool]
) -> list[torch.Tensor]:
    found = _new_gradients(colors, gradient, recipe, wanted)
    computation, given = _checked(recipe, colors, gradient)
    if given.numel():
        backend = backend_for(given.device)
        backend.backward(computation, [*colors, given], tuple(wanted), found)
    return found


def _save_inputs(ctx: Any, inputs: tuple[Any, ...], output: torch.Tensor) -> None:
    *colors, ctx.recipe, _ = inputs
    ctx.save_for_backward(*colors)


def _gradients(ctx: Any, gradient: torch.Tensor) -> tuple[torch.Tensor | None, ...]:
    colors = list(ctx.saved_tensors)
    found = iter(backward(colors, gradient, ctx.recipe, list(ctx.needs_input_grad[: len(colors)])))
    return tuple(next(found) if is_wanted else None for is_wanted in ctx.needs_input_grad)


def _refuse_second_derivative(ctx: Any, gradients: Any) -> None:
    raise MactError(
        "mact_cli.torch has no second derivative; leave out create_graph=True, "
        "or detach the first gradient"
    )


def refuse_tangents(*colors: torch.Tensor) -> None:
    """Refuses forward-mode differentiation, whose tangents PyTorch would silently drop."""
    if any(forward_ad.unpack_dual(each).tangent is not None for each in colors):
        raise MactError("mact_cli.torch has no forward-mode derivative; use backward")


convert.register_fake(_new_colors)
delta_e.register_fake(_new_distances)
backward.register_fake(_new_gradients)
convert.register_autograd(_gradients, setup_context=_save_inputs)
delta_e.register_autograd(_gradients, setup_context=_save_inputs)
backward.register_autograd(_refuse_second_derivative)
