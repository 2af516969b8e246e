from typing import Any

from numpy.typing import NDArray

def add(
    values: NDArray[Any],
    stride: int,
    channels: int,
    runs: NDArray[Any],
    moments: NDArray[Any],
    brackets: NDArray[Any],
    bins: NDArray[Any],
    width: int,
    /,
) -> None: ...
def moments_about(
    values: Any, first: float, second: float, third: float, /
) -> tuple[tuple[float, ...], tuple[float, ...]]: ...
