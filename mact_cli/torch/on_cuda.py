"""Launches the CUDA kernels, on the tensors' own device and its current stream."""

from collections.abc import Sequence

import torch

from mact_cli.engine.cuda.compiler import MissingPackages, installed_major
from mact_cli.engine.cuda.kernels import (
    DeviceArray,
    Kernel,
    backward_kernel,
    forward_kernel,
)
from mact_cli.engine.tape import Computation
from mact_cli.errors import MactError
from mact_cli.torch.recipes import name_of


def forward(computation: Computation, colors: Sequence[torch.Tensor], result: torch.Tensor) -> None:
    tensors = [*colors, result]
    _launch(forward_kernel(computation, _dtypes(tensors)), tensors)


def backward(
    computation: Computation,
    sources: Sequence[torch.Tensor],
    wanted: tuple[bool, ...],
    gradients: Sequence[torch.Tensor],
) -> None:
    tensors = [*sources, *gradients]
    _launch(backward_kernel(computation, _dtypes(tensors), wanted), tensors)


def _dtypes(tensors: Sequence[torch.Tensor]) -> tuple[str, ...]:
    return tuple(name_of(each.dtype) for each in tensors)


def queue_of(device: torch.device) -> tuple[int, int]:
    """The device's number, and the handle of its current stream."""
    return device.index, torch.cuda.current_stream(device).cuda_stream


def _launch(kernel: Kernel, tensors: Sequence[torch.Tensor]) -> None:
    arrays = [DeviceArray(each.data_ptr(), each.stride()) for each in tensors]
    try:
        kernel.launch(tuple(tensors[0].shape[:-1]), arrays, *queue_of(tensors[0].device))
    except MactError as error:
        # On Windows PyTorch brings no cuda-bindings, and pip takes the newest, whatever it is for.
        major = int((torch.version.cuda or "0").partition(".")[0])
        if major and installed_major() != major:
            raise MissingPackages(major) from error
        raise
