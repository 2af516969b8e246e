"""A stand-in for CUDA's driver, which runs a kernel's text on the host.

It is a library named libcuda.so.1, so NVRTC and cuda-bindings are the real ones. It holds its
caller to the driver's rules on contexts, streams and grids. It has only the calls that mact should
make: any that waits, allocates or copies is missing, and so fails.
"""

import ctypes
import shutil
import subprocess
import threading
from ctypes import POINTER, c_char_p, c_int, c_uint, c_void_p
from pathlib import Path
from typing import NamedTuple

import pytest

from mact_cli.engine.cuda import compiler

CAPABILITIES = [(9, 0), (7, 5)]  # of its two devices
INVALID_VALUE, NOT_INITIALIZED, INVALID_DEVICE, INVALID_IMAGE = 1, 3, 101, 200
INVALID_CONTEXT, NO_BINARY_FOR_GPU, INVALID_HANDLE, NOT_FOUND = 201, 209, 400, 500
MAJOR, MINOR = 75, 76
FIRST_CONTEXT, FIRST_STREAM = 0x7F00_0000_1000, 0x7F00_0000_2000
ENTRY_POINT = """
void *(*stand_in_lookup)(const char *);
int cuGetProcAddress_v2(const char *name, void **to, int version, long flags, int *status) {
    *to = stand_in_lookup(name);
    if (status) *status = !*to;
    return 0;
}
"""
OUT = POINTER(c_void_p)
SIGNATURES = {
    "cuInit": [c_uint],
    "cuDeviceGet": [POINTER(c_int), c_int],
    "cuDeviceGetAttribute": [POINTER(c_int), c_int, c_int],
    "cuDevicePrimaryCtxRetain": [OUT, c_int],
    "cuCtxPushCurrent": [c_void_p],
    "cuCtxPopCurrent": [OUT],
    "cuLibraryLoadData": [OUT, c_void_p, *[c_void_p, c_void_p, c_uint] * 2],
    "cuLibraryGetKernel": [OUT, c_void_p, c_char_p],
    "cuLaunchKernel": [c_void_p, *[c_uint] * 7, c_void_p, c_void_p, c_void_p],
}


class Launch(NamedTuple):
    device: int
    stream: int
    blocks: int


class Driver:
    def __init__(self, folder):
        self.folder, self.started, self.threads = folder, False, threading.local()
        self.images, self.libraries, self.kernels = {}, [None], [None]
        self.calls = {
            name: ctypes.CFUNCTYPE(c_int, *types)(self._guarded(name))
            for name, types in SIGNATURES.items()
        }
        self.find = ctypes.CFUNCTYPE(c_void_p, c_char_p)(
            lambda name: ctypes.cast(self.calls.get(name.decode()), c_void_p).value
        )
        self.reset()

    def reset(self):
        self.launches, self.failures = [], {}
        self.only_last = None  # so many blocks run, for arrays too large to go through

    @staticmethod
    def stream(device):
        return FIRST_STREAM + device

    @property
    def contexts(self):
        return vars(self.threads).setdefault("stack", [])

    def _guarded(self, name):
        def call(*arguments):
            if name != "cuInit" and not self.started:
                return NOT_INITIALIZED
            try:
                return self.failures.get(name) or getattr(self, name)(*arguments) or 0
            except Exception as error:  # ctypes would print it, and return no error
                print(error)
                return INVALID_VALUE

        return call

    def cuInit(self, flags):
        self.started = not flags

    def cuDeviceGet(self, device, ordinal):
        if not 0 <= ordinal < len(CAPABILITIES):
            return INVALID_DEVICE
        device[0] = ordinal

    def cuDeviceGetAttribute(self, value, attribute, device):
        value[0] = CAPABILITIES[device][(MAJOR, MINOR).index(attribute)]

    def cuDevicePrimaryCtxRetain(self, context, device):
        context[0] = FIRST_CONTEXT + device

    def cuCtxPushCurrent(self, context):
        if context - FIRST_CONTEXT not in range(len(CAPABILITIES)):
            return INVALID_CONTEXT
        self.contexts.append(context)

    def cuCtxPopCurrent(self, context):
        if not self.contexts:
            return INVALID_CONTEXT
        context[0] = self.contexts.pop()

    def cuLibraryLoadData(self, library, code, *options):
        at_that_address = ctypes.cast(code, POINTER(ctypes.c_char))
        for image, (text, capability) in reversed(self.images.items()):
            if all(at_that_address[k] == image[k : k + 1] for k in range(64)) and (
                ctypes.string_at(code, len(image)) == image
            ):
                library[0] = len(self.libraries)
                self.libraries.append((image, text, capability))
                return 0
        return INVALID_IMAGE

    def cuLibraryGetKernel(self, kernel, library, name):
        image, text, capability = self.libraries[library]
        if b"\0" + name + b"\0" not in image:
            return NOT_FOUND
        built = self.build(f"{text}\nLAUNCHER({name.decode()})\n")
        launch = getattr(built, f"{name.decode()}_launch")
        launch.argtypes, launch.restype = [c_uint, c_uint, c_uint, c_void_p], ctypes.c_bool
        kernel[0] = len(self.kernels)
        self.kernels.append((launch, capability))

    def cuLaunchKernel(self, kernel, blocks, *rest):
        *grid, threads, height, depth, shared, stream, parameters, extra = rest
        if not (stream or self.contexts):
            return INVALID_CONTEXT
        device = stream - FIRST_STREAM if stream else self.contexts[-1] - FIRST_CONTEXT
        if device not in range(len(CAPABILITIES)):
            return INVALID_HANDLE
        launch, capability = self.kernels[kernel]
        if divmod(capability, 10) != CAPABILITIES[device]:
            return NO_BINARY_FOR_GPU
        if not 0 < blocks < 2**31 or {*grid, height, depth} != {1} or shared or extra:
            return INVALID_VALUE
        self.launches.append(Launch(device, stream or 0, blocks))
        first = max(blocks - self.only_last, 0) if self.only_last else 0
        return 0 if launch(first, blocks, threads, parameters) else INVALID_VALUE

    def build(self, text):
        """As a library for the host, with the package's own operations.cuh."""
        path = self.folder / f"kernel{len(list(self.folder.glob('*.cpp')))}.cpp"
        path.write_text(text)
        flags = ["-std=c++17", "-O1", "-ffp-contract=off", "-shared", "-fPIC", "-w"]
        command = ["g++", *flags, "-include", self.folder / "system.h", path]
        subprocess.run([*command, "-o", path.with_suffix(".so")], check=True)
        return ctypes.CDLL(str(path.with_suffix(".so")))


def has_real_driver():
    try:
        return not hasattr(ctypes.CDLL("libcuda.so.1"), "stand_in_lookup")
    except OSError:
        return False


def install(folder, patch):
    nvrtc = pytest.importorskip("cuda.bindings.nvrtc")
    if has_real_driver() or not shutil.which("g++"):
        pytest.skip("the stand-in driver needs g++, and a machine without the real one")
    try:
        nvrtc.nvrtcVersion()
    except RuntimeError:
        pytest.skip("NVRTC is not installed")
    (folder / "operations.cuh").write_bytes(compiler.header("operations.cuh"))
    shutil.copy(Path(__file__).with_name("instructions.cuh"), folder)
    # Compiling these once halves the time of each kernel.
    (folder / "system.h").write_text("#include <math.h>\n#include <utility>\n")
    flags = ["-std=c++17", "-O1", "-ffp-contract=off", "-fPIC"]
    subprocess.run(["g++", *flags, "-xc++-header", folder / "system.h"], check=True)
    library = folder / "libcuda.so.1"
    command = ["gcc", "-shared", "-fPIC", "-Wl,-soname,libcuda.so.1", "-xc", "-", "-o", library]
    subprocess.run(command, input=ENTRY_POINT.encode(), check=True)
    driver, compiled = Driver(folder), compiler.compiled
    slot = c_void_p.in_dll(ctypes.CDLL(str(library)), "stand_in_lookup")
    slot.value = ctypes.cast(driver.find, c_void_p).value

    def noting_the_text(text, capability):
        image = compiled(text, capability)
        driver.images[image] = text, capability
        return image

    patch.setattr(compiler, "compiled", noting_the_text)
    return driver
