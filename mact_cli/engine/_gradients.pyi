from typing import Any

from numpy.typing import NDArray

def run(
    core: str,
    entries: tuple[tuple[str, bytes, bytes, bytes, bytes], ...],
    arrays: tuple[tuple[NDArray[Any], bytes], ...],
    input_count: int,
    /,
) -> None: ...
