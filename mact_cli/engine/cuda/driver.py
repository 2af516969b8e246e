"""Loads and launches kernels through CUDA's driver. No call here waits for a kernel."""

import ctypes
from collections.abc import Sequence
from functools import cache
from typing import Any

from mact_cli.engine.cuda import compiler
from mact_cli.engine.cuda.kernel_text import KERNEL_NAME, THREADS
from mact_cli.errors import MactError

# The driver may read compiled code as late as its first launch on a device, so none is freed.
_images: list[bytes] = []


@cache
def _driver() -> Any:
    try:
        from cuda.bindings import driver
    except ImportError as error:
        raise compiler.MissingPackages from error
    _checked("start", driver.cuInit(0))
    return driver


def _checked(action: str, result: tuple[Any, ...]) -> Any:
    if int(result[0]):
        raise MactError(f"CUDA's driver could not {action}: {result[0].name}")
    return result[-1]


class Gpu:
    """A device, in the primary context that PyTorch and CuPy use too."""

    def __init__(self, ordinal: int) -> None:
        self.driver = driver = _driver()
        device = _checked(f"find GPU {ordinal}", driver.cuDeviceGet(ordinal))
        major, minor = (
            _checked("describe the GPU", driver.cuDeviceGetAttribute(attribute, device))
            for attribute in (
                driver.CUdevice_attribute.CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MAJOR,
                driver.CUdevice_attribute.CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MINOR,
            )
        )
        self.capability = 10 * major + minor
        self.context = _checked("open the GPU", driver.cuDevicePrimaryCtxRetain(device))
        self.kernels: dict[str, Any] = {}

    def load(self, text: str) -> Any:
        if text not in self.kernels:
            driver = self.driver
            _images.append(image := compiler.compiled(text, self.capability))
            with self:
                loaded = driver.cuLibraryLoadData(image, [], [], 0, [], [], 0)
                library = _checked("load a kernel", loaded)
                found = driver.cuLibraryGetKernel(library, KERNEL_NAME.encode())
            self.kernels[text] = _checked("find a kernel", found)
        return self.kernels[text]

    def launch(
        self,
        kernel: Any,
        blocks: int,
        stream: int,
        addresses: Sequence[int],
        numbers: Sequence[int],
    ) -> None:
        types = (ctypes.c_void_p,) * len(addresses) + (ctypes.c_longlong,) * len(numbers)
        parameters = (*addresses, *numbers), types
        with self:
            launched = self.driver.cuLaunchKernel(
                kernel, blocks, 1, 1, THREADS, 1, 1, 0, stream, parameters, 0
            )
        _checked("launch a kernel", launched)

    def __enter__(self) -> None:
        """Makes this GPU's context the thread's, which decides what the default stream is.

        One of autograd's threads may have no context yet, and the caller's may have another GPU's.
        """
        _checked("use the GPU", self.driver.cuCtxPushCurrent(self.context))

    def __exit__(self, *_: object) -> None:
        _checked("leave the GPU", self.driver.cuCtxPopCurrent())


@cache
def gpu(ordinal: int) -> Gpu:
    return Gpu(ordinal)
