from typing import Any

from numpy.typing import NDArray

def run(
    core: str,
    code: bytes,
    data: NDArray[Any],
    channel_axis: int,
    pixels: NDArray[Any],
    out: NDArray[Any],
    extremes: NDArray[Any] | None = None,
    chroma: tuple[Any, ...] | None = None,
    gains: NDArray[Any] | None = None,
    /,
) -> int: ...
def differ(
    core: str, code: bytes, data: NDArray[Any], channel_axis: int, /, *arrays: NDArray[Any]
) -> int: ...
def has_kernel(core: str, name: str, /) -> bool: ...
def forced_isa() -> bytes | None: ...
def cores() -> dict[str, tuple[bool, bool]]: ...
