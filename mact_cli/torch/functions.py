"""`convert` and `delta_e`."""

from typing import Any

import torch

from mact_cli.options import USUAL_SPACE, ProfileLike
from mact_cli.torch.checks import channels_last, dtype_named, in_pairs, moved, without_alpha
from mact_cli.torch.derivatives import result_of
from mact_cli.torch.recipes import CODES, Recipe, recipe_for


def convert(
    images: torch.Tensor,
    space: str = USUAL_SPACE,
    *,
    source: str = "rgb",
    rgb: ProfileLike | None = None,
    to_rgb: ProfileLike | None = None,
    profile: ProfileLike | None = None,
    to_profile: ProfileLike | None = None,
    white: str | None = None,
    from_white: str | None = None,
    reference_white: float | None = None,
    exposure: float | None = None,
    tone_map: str | None = None,
    peak: float | None = None,
    input_max: float | None = None,
    order: str = "rgb",
    channel_axis: int = -3,
    dtype: torch.dtype | str | None = None,
) -> torch.Tensor:
    """Convert a tensor of shape (..., 3, H, W) to `space`, in true units, on its own device.

    The keywords are those of `mact.convert`. The result is float32, or float64 for float64,
    unless `dtype` says otherwise. A fourth channel passes through, scaled to 0…1.

    >>> convert(torch.tensor([1.0, 0.0, 0.0]), channel_axis=-1).round(decimals=2)
    tensor([53.2400, 80.0900, 67.2000])
    """
    recipe = recipe_for(
        space=None if space is USUAL_SPACE else space,
        source=source,
        rgb=rgb,
        to_rgb=to_rgb,
        profile=profile,
        to_profile=to_profile,
        white=white,
        from_white=from_white,
        reference_white=reference_white,
        exposure=exposure,
        tone_map=tone_map,
        peak=peak,
        input_max=input_max,
        order=order,
    )
    return converted(images, recipe, input_max, channel_axis, dtype_named(dtype, recipe.target))


def delta_e(
    first: torch.Tensor,
    second: torch.Tensor,
    metric: str | int = "2000",
    *,
    channel_axis: int = -3,
    dtype: torch.dtype | str | None = None,
) -> torch.Tensor:
    """The difference between Lab tensors of shape (..., 3, H, W): "76", "94", "2000" or "cmc".

    For "itp" they are ICtCp, and for "oklab" OKLab. `first` is the reference, and the shapes
    broadcast. The result lacks the channels' axis.

    >>> delta_e(torch.tensor([50, 2.6772, -79.7751]), torch.tensor([50, 0, -82.7485])).round()
    tensor(2.)
    """
    recipe = recipe_for(space="lab", source="lab", metric=str(metric))
    return differences(first, second, recipe, channel_axis, dtype_named(dtype, None))


def converted(
    images: Any,
    recipe: Recipe,
    input_max: float | None,
    channel_axis: int,
    dtype: torch.dtype | None,
) -> torch.Tensor:
    colors = channels_last(images, recipe.from_space, channel_axis)
    if dtype is None:
        dtype = torch.float64 if colors.dtype == torch.float64 else torch.float32
    found: torch.Tensor = result_of(recipe.text, dtype, without_alpha(colors))
    found = moved(found, -1, channel_axis)
    if colors.shape[-1] == 3:
        return found
    return torch.cat(
        [found, _alpha(images.narrow(channel_axis, 3, 1), input_max, dtype)], channel_axis
    )


def _alpha(samples: torch.Tensor, input_max: float | None, dtype: torch.dtype) -> torch.Tensor:
    opaque = input_max or (torch.iinfo(samples.dtype).max if samples.dtype in CODES else 1)
    alpha = samples.to(torch.float64 if dtype == torch.float64 else torch.float32) / opaque
    if dtype in CODES:
        alpha = (alpha.nan_to_num(0).clamp(0, 1) * torch.iinfo(dtype).max).round()
    return alpha.to(dtype)


def differences(
    first: Any, second: Any, recipe: Recipe, channel_axis: int, dtype: torch.dtype | None = None
) -> torch.Tensor:
    one, other = in_pairs(first, second, recipe.from_space, channel_axis)
    working = torch.float64 if torch.float64 in (one.dtype, other.dtype, dtype) else torch.float32
    found: torch.Tensor = result_of(recipe.text, working, one, other)
    return found if dtype is None else found.to(dtype)
