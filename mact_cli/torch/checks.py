"""Refuses what is not a tensor of colours. Nothing here reads a value, or waits for a GPU."""

from typing import Any

import torch

from mact_cli.errors import MactError
from mact_cli.torch.recipes import CODES, FLOATS, name_of


def channels_last(colors: Any, space: str, channel_axis: Any) -> torch.Tensor:
    """A view with the channels on its last axis: three, and perhaps alpha."""
    if not isinstance(colors, torch.Tensor):
        raise MactError(
            f"the colours are of type {type(colors).__name__}, not a tensor; "
            "use torch.as_tensor, or mact.convert for arrays"
        )
    if colors.layout != torch.strided or colors.is_nested:
        raise MactError("the colours are a sparse or nested tensor; give a dense one")
    if colors.dtype not in FLOATS and not (space == "rgb" and colors.dtype in CODES):
        remedy = "uint8, uint16, or floats on 0…1" if space == "rgb" else "floats in true units"
        raise MactError(f"{space} cannot be {name_of(colors.dtype)}; give {remedy}")
    has_axis = type(channel_axis) is int and -colors.ndim <= channel_axis < colors.ndim
    if not has_axis or colors.shape[channel_axis] not in (3, 4):
        likely = [axis for axis in range(-colors.ndim, 0) if colors.shape[axis] in (3, 4)]
        remedy = f"give channel_axis={likely[-1]}" if likely else "give one of shape (..., 3, H, W)"
        raise MactError(
            f"a tensor of shape {tuple(colors.shape)} does not have 3 or 4 channels along "
            f"channel_axis={channel_axis!r}; {remedy}"
        )
    return moved(colors, channel_axis, -1)


def moved(tensor: torch.Tensor, axis: int, place: int) -> torch.Tensor:
    """As `movedim`, whose negative axes the older ONNX exporter writes wrongly."""
    axis, place = axis % tensor.ndim, place % tensor.ndim
    return tensor if axis == place else tensor.movedim(axis, place)


def dtype_named(asked: Any, space: str | None) -> torch.dtype | None:
    """Checks `dtype`, given as PyTorch's type or by name. `space` is None for a difference."""
    if asked is None:
        return None
    valid = FLOATS + CODES if space == "rgb" else FLOATS
    for dtype in valid:
        if asked is dtype or (isinstance(asked, str) and asked.strip().lower() == name_of(dtype)):
            return dtype
    choices = ", ".join(str(dtype) for dtype in valid)
    raise MactError(f"dtype={asked!r} cannot hold {space or 'a difference'}; use {choices}")


def in_pairs(first: Any, second: Any, space: str, channel_axis: Any) -> list[torch.Tensor]:
    """Views of one shape, with three channels last. One colour may be a vector."""
    axes = [getattr(colors, "ndim", 0) for colors in (first, second)]
    if type(channel_axis) is int and 0 <= channel_axis < max(axes):  # shapes broadcast from the end
        channel_axis -= max(axes)
    one, other = (
        without_alpha(channels_last(colors, space, -1 if count == 1 else channel_axis))
        for colors, count in zip((first, second), axes, strict=True)
    )
    if one.device != other.device:
        raise MactError(f"the tensors are on {one.device} and {other.device}; move them to one")
    for a, b in zip(one.shape[::-1], other.shape[::-1], strict=False):
        if a != b and a != 1 and b != 1:
            raise MactError(
                f"shapes {tuple(first.shape)} and {tuple(second.shape)} do not match; "
                "give colours in pairs"
            )
    return [one, other] if one.shape == other.shape else list(torch.broadcast_tensors(one, other))


def without_alpha(colors: torch.Tensor) -> torch.Tensor:
    return colors if colors.shape[-1] == 3 else colors[..., :3]
