from typing import Any

from numpy.typing import NDArray

def convert(
    core: str,
    code: bytes,
    tables: NDArray[Any],
    source: NDArray[Any],
    target: NDArray[Any],
    channels: int,
    /,
) -> int: ...
def differ(
    core: str,
    code: bytes,
    metric: int,
    first: NDArray[Any],
    second: NDArray[Any],
    distances: NDArray[Any],
    /,
) -> None: ...
def instruction_sets() -> dict[str, bool]: ...
