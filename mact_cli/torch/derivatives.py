"""Calls the operators so that every kind of differentiation works on them.

The backward kernel gives all first derivatives, in forward mode too. Second derivatives run in
PyTorch's own operations, which PyTorch can differentiate further.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import compress
from typing import Any

import torch
from torch.autograd import forward_ad

from mact_cli.torch import by_operations, operators
from mact_cli.torch.recipes import computation_of

Tensor = torch.Tensor


@torch.compiler.allow_in_graph  # type: ignore[untyped-decorator]
def result_of(recipe: str, dtype: torch.dtype, *colors: Tensor) -> Tensor:
    """The converted colours, or the difference between two tensors of them."""
    if torch.onnx.is_in_onnx_export():
        computation = computation_of(recipe, tuple(each.dtype for each in colors), dtype)
        return by_operations.exported(computation, colors, dtype)
    run = _Forward.apply if _are_transformed(colors) else _Forward.forward
    found: Tensor = run(recipe, dtype, *colors)
    return found


def _are_transformed(tensors: Sequence[Tensor]) -> bool:
    """By `torch.func` or forward mode. Those need a `Function`, which is slower to call than an
    operator, and cannot be saved in an exported program."""
    return any(
        torch.func.debug_unwrap(each) is not each
        or forward_ad.unpack_dual(each).tangent is not None
        for each in tensors
    )


def _pulled(
    recipe: str, wanted: Sequence[bool], gradient: Tensor, colors: Sequence[Tensor]
) -> list[Tensor | None]:
    """From the result's gradient, those of the colours that are wanted."""
    run = _Backward.apply if _are_transformed([gradient, *colors]) else _Backward.forward
    found = iter(run(recipe, _Wanted(wanted), gradient, *colors))
    return [next(found) if is_wanted else None for is_wanted in wanted]


def _pushed(recipe: str, colors: Sequence[Tensor], changes: Sequence[Tensor | None]) -> Tensor:
    """How the result moves with those changes of the colours. Each backward pass gives one row of
    every pixel's Jacobian."""
    wanted, is_difference = [each is not None for each in changes], len(colors) == 2
    dtype = torch.float64 if any(each.dtype == torch.float64 for each in colors) else torch.float32
    # Short floats would round the slopes, or overflow.
    colors = [each.to(dtype) if each.is_floating_point() else each for each in colors]
    rows = torch.eye(1 if is_difference else 3, dtype=dtype, device=colors[0].device)
    shape = colors[0].shape[:-1] if is_difference else colors[0].shape
    channels = []
    for row in rows:
        slopes = _pulled(recipe, wanted, row.squeeze().expand(shape), colors)
        pairs = zip(slopes, changes, strict=True)
        terms = [slope * change for slope, change in pairs if not (slope is None or change is None)]
        channels.append(sum(terms[1:], terms[0]).sum(-1))
    return channels[0] if is_difference else torch.stack(channels, -1)


def _bent(
    recipe: str, gradient: Tensor, colors: Sequence[Tensor], changes: Sequence[Tensor | None]
) -> list[Tensor]:
    """How each colour's gradient moves with those changes of the colours."""
    computation = computation_of(recipe, tuple(each.dtype for each in colors), gradient.dtype)
    given = gradient.unsqueeze(-1) if computation.metric else gradient
    product = partial(by_operations.hessian_product, computation, [*colors, given])
    moved = {side: each for side, each in enumerate(changes) if each is not None}
    if not (torch.is_grad_enabled() and any(each.requires_grad for each in moved.values())):
        return product(changes)
    # `torch.autograd.functional.hvp` differentiates by the changes. Inside the formula that gives
    # NaN at black and at grey, so they multiply the Hessian's columns afterwards.
    terms = []
    for side, change in moved.items():
        units = torch.eye(3, dtype=change.dtype, device=change.device)
        for unit, size in zip(units, change.split(1, -1), strict=True):
            column = product([unit if k == side else None for k in range(len(colors))])
            terms.append([each * size for each in column])
    return [sum(parts[1:], parts[0]) for parts in zip(*terms, strict=True)]


@contextmanager
def _for_outer_transforms(saved: Sequence[Tensor]) -> Iterator[list[Tensor]]:
    """PyTorch turns forward mode off inside a `jvp` method, so `jacfwd` of `jacfwd` would silently
    lose a term. Leaving inference mode turns it on again."""
    has_gradients = torch.is_grad_enabled()
    with torch.inference_mode(False), torch.set_grad_enabled(has_gradients):
        yield [forward_ad.unpack_dual(each).primal for each in saved]


class _Wanted:
    """Which colours get a gradient. `torch.func` would look for tensors inside a plain tuple."""

    def __init__(self, sides: Sequence[bool]) -> None:
        self.sides = list(sides)


def _batch_first(size: int, axes: Sequence[Any], tensors: Sequence[Tensor]) -> list[Tensor]:
    """Each pixel is treated alone, so `vmap`'s axis is only one more of the pixels'."""
    pairs = zip(tensors, axes[2:], strict=True)
    return [x.expand(size, *x.shape) if axis is None else x.movedim(axis, 0) for x, axis in pairs]


class _Forward(torch.autograd.Function):
    @staticmethod
    def forward(recipe: str, dtype: torch.dtype, *colors: Tensor) -> Any:
        return (operators.delta_e if len(colors) == 2 else operators.convert)(
            *colors, recipe, dtype
        )

    @staticmethod
    def setup_context(ctx: Any, inputs: tuple[Any, ...], output: Tensor) -> None:
        ctx.recipe, ctx.dtype, *colors = inputs
        ctx.save_for_backward(*colors)
        ctx.save_for_forward(*colors)

    @staticmethod
    def backward(ctx: Any, gradient: Tensor) -> tuple[Tensor | None, ...]:
        wanted = ctx.needs_input_grad[2:]
        return None, None, *_pulled(ctx.recipe, wanted, gradient, ctx.saved_tensors)

    @staticmethod
    def jvp(ctx: Any, *changes: Tensor | None) -> Tensor | None:
        if not ctx.dtype.is_floating_point:
            return None
        with _for_outer_transforms(ctx.saved_tensors) as colors:
            return _pushed(ctx.recipe, colors, changes[2:]).to(ctx.dtype)

    @staticmethod
    def vmap(info: Any, axes: Any, recipe: str, dtype: torch.dtype, *colors: Tensor) -> Any:
        batched = _batch_first(info.batch_size, axes, colors)
        return _Forward.apply(recipe, dtype, *batched), 0  # type: ignore[no-untyped-call]


class _Backward(torch.autograd.Function):
    @staticmethod
    def forward(recipe: str, wanted: _Wanted, gradient: Tensor, *colors: Tensor) -> Any:
        first, second = (*colors, None)[:2]
        found = operators.backward(gradient, first, second, recipe, wanted.sides)
        return tuple(compress(found, wanted.sides))

    @staticmethod
    def setup_context(ctx: Any, inputs: tuple[Any, ...], output: Any) -> None:
        ctx.recipe, wanted, *tensors = inputs
        ctx.wanted = wanted.sides
        ctx.save_for_backward(*tensors)
        ctx.save_for_forward(*tensors)

    @staticmethod
    def backward(ctx: Any, *pulls: Tensor) -> tuple[Tensor | None, ...]:
        return None, None, *_pulled_twice(ctx, pulls, ctx.needs_input_grad[2:])

    @staticmethod
    def jvp(ctx: Any, *changes: Tensor | None) -> tuple[Tensor, ...]:
        with _for_outer_transforms(ctx.saved_tensors) as (gradient, *colors):
            bent = _bent(ctx.recipe, gradient, colors, changes[3:])
            if changes[2] is not None:
                pulled = _pulled(ctx.recipe, ctx.wanted, changes[2], colors)
                bent = [a if b is None else a + b for a, b in zip(bent, pulled, strict=True)]
            sides = zip(bent, colors, ctx.wanted, strict=True)
            return tuple(each.to(color.dtype) for each, color, is_wanted in sides if is_wanted)

    @staticmethod
    def vmap(info: Any, axes: Any, recipe: str, wanted: _Wanted, *tensors: Tensor) -> Any:
        batched = _batch_first(info.batch_size, axes, tensors)
        return _Backward.apply(recipe, wanted, *batched), 0  # type: ignore[no-untyped-call]


def _pulled_twice(ctx: Any, pulls: Sequence[Tensor], needed: Sequence[bool]) -> list[Tensor | None]:
    """The gradients of a backward pass's own inputs: the result's gradient, then the colours.

    A Hessian is symmetric, so pulling back through a gradient is the same as pushing forward.
    """
    (gradient, *colors), given = ctx.saved_tensors, iter(pulls)
    changes = [next(given) if is_wanted else None for is_wanted in ctx.wanted]
    found = [_pushed(ctx.recipe, colors, changes) if needed[0] else None]
    if not any(needed[1:]):
        return found + [None] * len(colors)
    bent = zip(_bent(ctx.recipe, gradient, colors, changes), needed[1:], strict=True)
    return found + [each if is_needed else None for each, is_needed in bent]


def _save_colors(ctx: Any, inputs: tuple[Any, ...], output: Tensor) -> None:
    *colors, ctx.recipe, _ = inputs
    ctx.save_for_backward(*colors)


def _first_gradients(ctx: Any, gradient: Tensor) -> tuple[Tensor | None, ...]:
    colors = ctx.saved_tensors
    return *_pulled(ctx.recipe, ctx.needs_input_grad[: len(colors)], gradient, colors), None, None


def _save_gradient_too(ctx: Any, inputs: tuple[Any, ...], output: Any) -> None:
    *tensors, ctx.recipe, ctx.wanted = inputs
    ctx.save_for_backward(*tensors[: 1 + len(ctx.wanted)])


def _second_gradients(ctx: Any, *pulls: Tensor) -> tuple[Tensor | None, ...]:
    needed = ctx.needs_input_grad[: 1 + len(ctx.wanted)]
    found = _pulled_twice(ctx, list(compress(pulls, ctx.wanted)), needed)
    return *found, *[None] * (len(ctx.needs_input_grad) - len(found))


operators.convert.register_autograd(_first_gradients, setup_context=_save_colors)
operators.delta_e.register_autograd(_first_gradients, setup_context=_save_colors)
operators.backward.register_autograd(_second_gradients, setup_context=_save_gradient_too)
