"""Compiles CUDA code with NVRTC, which needs no GPU, and keeps what it makes on disk."""

from functools import cache
from pathlib import Path
from typing import Any

from mact_cli.engine.disk_cache import DiskCache
from mact_cli.errors import MactError

HEADERS = ("operations.cuh", "instructions.cuh")
# The proved bounds assume these options: no fusing, no flushing to zero, and IEEE rounding.
OPTIONS = ("-std=c++17", "-fmad=false", "-ftz=false", "-prec-div=true", "-prec-sqrt=true")
KERNELS = DiskCache("cuda", 60 << 20)


@cache
def header(name: str) -> bytes:
    return Path(__file__).with_name(name).read_bytes()


class MissingPackages(MactError):
    """`major` is the version of CUDA that the caller uses, if it is known."""

    def __init__(self, major: int | None = None) -> None:
        command = (
            f"{_install(13)}, or for CUDA 12, {_install(12)}" if not major else _install(major)
        )
        wanted = f" for CUDA {major}" if major else ""
        super().__init__(f"mact's CUDA kernels need cuda-bindings and NVRTC{wanted}; run {command}")


def _install(major: int) -> str:
    nvrtc = "nvidia-cuda-nvrtc-cu12" if major == 12 else f'"nvidia-cuda-nvrtc=={major}.*"'
    return f'pip install "cuda-bindings=={major}.*" {nvrtc}'


def installed_major() -> int | None:
    """The version of CUDA that cuda-bindings and NVRTC are for. None if either is missing."""
    try:
        return int(_nvrtc().nvrtcVersion()[1])
    except MissingPackages:
        return None


@cache
def _nvrtc() -> Any:
    try:
        from cuda.bindings import nvrtc

        nvrtc.nvrtcVersion()
    except (ImportError, RuntimeError, OSError) as error:
        raise MissingPackages from error
    return nvrtc


def _checked(result: tuple[Any, ...]) -> Any:
    if int(result[0]):
        raise MactError(f"NVRTC failed with {result[0].name}; check its installation")
    return result[-1]


def target_for(capability: int) -> str:
    """Machine code if NVRTC knows the GPU, and otherwise PTX, which the driver translates."""
    known = _checked(_nvrtc().nvrtcGetSupportedArchs())
    if capability < min(known):
        raise MactError(
            f"this NVRTC cannot compile for a GPU of compute capability {capability / 10}; "
            f"run {_install(12)}"
        )
    nearest = max(each for each in known if each <= capability)
    return f"sm_{capability}" if nearest == capability else f"compute_{nearest}"


def compile_text(text: str, target: str) -> bytes:
    nvrtc, names = _nvrtc(), [name.encode() for name in HEADERS]
    headers = [header(name) for name in HEADERS]
    program = _checked(
        nvrtc.nvrtcCreateProgram(text.encode(), b"mact.cu", len(names), headers, names)
    )

    def fetched(what: str) -> bytes:
        found = bytearray(_checked(getattr(nvrtc, f"nvrtcGet{what}Size")(program)))
        _checked(getattr(nvrtc, f"nvrtcGet{what}")(program, found))
        return bytes(found)

    try:
        options = [option.encode() for option in (*OPTIONS, f"-arch={target}")]
        (status,) = nvrtc.nvrtcCompileProgram(program, len(options), options)
        if int(status):
            log = fetched("ProgramLog").decode(errors="replace").strip("\0\n")
            raise MactError(f"NVRTC could not compile a kernel ({status.name}): {log}")
        return fetched("CUBIN" if target.startswith("sm_") else "PTX")
    finally:
        nvrtc.nvrtcDestroyProgram(program)


def compiled(text: str, capability: int) -> bytes:
    target = target_for(capability)
    recipe = (text, *map(header, HEADERS), OPTIONS, target, _nvrtc().nvrtcVersion()[1:])
    return KERNELS.get(repr(recipe).encode(), lambda: compile_text(text, target))
