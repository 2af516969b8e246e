"""`Convert` and `DeltaELoss`."""

import torch

from mact_cli.color.difference import space_of_metric
from mact_cli.engine.bounds.difference_proof import difference_bound
from mact_cli.engine.bounds.tensors import tensor_bound
from mact_cli.engine.cuda.schemes import cuda_scheme
from mact_cli.engine.differences import PROVED_METRICS
from mact_cli.engine.plan import make_plan
from mact_cli.options import USUAL_SPACE, ProfileLike, opt
from mact_cli.torch.checks import dtype_named
from mact_cli.torch.functions import converted, differences
from mact_cli.torch.recipes import CODES, Recipe, computation_of, recipe_for


def _conversion_bound(recipe: Recipe, dtype: torch.dtype | None) -> float | None:
    """The worst for any type of input, in the C core or on a GPU."""
    bounds = []
    for given in (torch.float32, torch.float64, *(CODES if recipe.from_space == "rgb" else ())):
        result = dtype or (torch.float64 if given == torch.float64 else torch.float32)
        (conversion,) = computation_of(recipe.text, (given,), result).conversions
        for scheme in (make_plan(conversion).scheme, cuda_scheme(conversion)):
            if (bound := tensor_bound(conversion, scheme)) is None:
                return None
            bounds.append(bound)
    return max(bounds)


class _Bounded(torch.nn.Module):
    error_bound: float | None

    @property
    def bound_kind(self) -> str | None:
        """Either "proved", or None if there is no bound."""
        return None if self.error_bound is None else "proved"


class Convert(_Bounded):
    """`convert` as a module. Its keywords are checked, and any profile is read, once.

    >>> to_lab = Convert("lab", rgb="display-p3")
    >>> to_lab(torch.rand(8, 3, 32, 32)).shape
    torch.Size([8, 3, 32, 32])
    >>> to_lab.error_bound < 0.001, to_lab.bound_kind
    (True, 'proved')
    """

    def __init__(
        self,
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
    ) -> None:
        super().__init__()
        self._recipe = recipe_for(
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
        self._input_max, self._channel_axis = input_max, channel_axis
        self._dtype = dtype_named(dtype, self._recipe.target)

    def forward(self, images: torch.Tensor) -> torch.Tensor:
        return converted(images, self._recipe, self._input_max, self._channel_axis, self._dtype)

    @property
    def error_bound(self) -> float | None:  # type: ignore[override]
        """The most that a pixel can differ from the float64 formula, in the space's own measure."""
        return _conversion_bound(self._recipe, self._dtype)

    def extra_repr(self) -> str:
        return f"{self._recipe.from_space} -> {self._recipe.target}"


class DeltaELoss(_Bounded):
    """The colour difference between two RGB batches, in one pass. The first is the reference.

    The metrics are those of `delta_e`. "oklab" is the distance in OKLab, from 0 to about 1.

    >>> images = torch.rand(8, 3, 32, 32)
    >>> DeltaELoss("2000")(images, images)
    tensor(0.)
    """

    def __init__(
        self,
        metric: str | int = "2000",
        *,
        rgb: ProfileLike | None = None,
        profile: ProfileLike | None = None,
        reduction: str = "mean",
        white: str | None = None,
        reference_white: float | None = None,
        input_max: float | None = None,
        order: str = "rgb",
        channel_axis: int = -3,
    ) -> None:
        super().__init__()
        self.metric = opt.TENSOR_METRIC.check(metric)
        self._recipe = recipe_for(
            metric=self.metric,
            space="oklab" if self.metric == "oklab" else space_of_metric(self.metric),
            rgb=rgb,
            profile=profile,
            white=white,
            reference_white=reference_white,
            input_max=input_max,
            order=order,
        )
        self._channel_axis = channel_axis
        self.reduction = opt.REDUCTION.check(reduction)

    def forward(self, first: torch.Tensor, second: torch.Tensor) -> torch.Tensor:
        distances = differences(first, second, self._recipe, self._channel_axis)
        if opt.REDUCTION.check(self.reduction) == "none":
            return distances
        # The gradient of a sum is one number for all pixels, where a mean's takes memory for each.
        total = distances.sum()
        return total if opt.REDUCTION.check(self.reduction) == "sum" else total / distances.numel()

    @property
    def error_bound(self) -> float | None:  # type: ignore[override]
        """The most that a pixel's difference can be off, before any reduction."""
        computation = computation_of(self._recipe.text, (torch.float32,) * 2, torch.float32)
        is_proved = computation.metric in PROVED_METRICS
        bound = _conversion_bound(self._recipe, None) if is_proved else None
        return bound and difference_bound(computation, (bound, bound))

    def extra_repr(self) -> str:
        return f"{self.metric!r}, reduction={self.reduction!r}"
