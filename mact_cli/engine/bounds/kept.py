"""The prover, behind a cache on disk. A result that is found there loads none of the prover."""

import marshal
import os
import struct
from collections.abc import Callable, Iterator, Sequence
from dataclasses import fields, is_dataclass
from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np

from mact_cli.engine.conversion import Conversion
from mact_cli.engine.disk_cache import DiskCache
from mact_cli.engine.lowering.scheme import Scheme

if TYPE_CHECKING:
    from mact_cli.engine.bounds.domain import Domain

PLANS = DiskCache("plans", 4 << 20)
PACKAGE = os.path.dirname(os.path.dirname(os.path.dirname(__file__)))
DECIDING_PARTS = ("color", "engine", "graph")  # a proof imports no other code


def choose(conversion: Conversion, schemes: Sequence[Scheme]) -> tuple[Scheme, float]:
    def work() -> tuple[float, ...]:
        from mact_cli.engine.bounds import proving

        scheme, bound = proving.choose(conversion, schemes)
        return schemes.index(scheme), bound

    index, bound = remembered(("choose", conversion, tuple(schemes)), work)
    return schemes[int(index)], bound


def prove(
    conversion: Conversion,
    scheme: Scheme,
    limit: float | None = None,
    domains: Sequence["Domain"] = (),
) -> float:
    def work() -> tuple[float, ...]:
        from mact_cli.engine.bounds import proving

        return (proving.prove(conversion, scheme, limit, domains),)

    return remembered(("prove", conversion, scheme, limit, tuple(domains)), work)[0]


def remembered(question: tuple[Any, ...], work: Callable[[], Sequence[float]]) -> list[float]:
    """`question` must hold all the values that `work` depends on."""
    # This version of marshal gives equal values equal bytes. They are only hashed, never loaded.
    key = marshal.dumps((build(), _plain(question)), 2)
    content = PLANS.get(key, lambda: b"".join(struct.pack("<d", each) for each in work()))
    return [number for (number,) in struct.iter_unpack("<d", content)]


@cache
def build() -> tuple[Any, ...]:
    """It tells a changed file as Python does for its bytecode: by its size and its time."""
    folders = (os.path.join(PACKAGE, part) for part in DECIDING_PARTS)
    return np.__version__, sorted(file for folder in folders for file in _files_in(folder))


def _files_in(folder: str) -> Iterator[tuple[str, int, int]]:
    with os.scandir(folder) as entries:
        for entry in entries:
            if not entry.is_dir():
                yield entry.path, entry.stat().st_size, entry.stat().st_mtime_ns
            elif entry.name != "__pycache__":
                yield from _files_in(entry.path)


def _plain(value: Any) -> Any:
    """As built-in types, with every field, even those that `==` leaves out."""
    if is_dataclass(value):
        parts = [getattr(value, each.name) for each in fields(value)]
    elif isinstance(value, tuple):
        if type(value) is tuple and set(map(type, value)) == {float}:  # a curve has thousands
            return value
        parts = list(value)
    else:
        return value
    return [type(value).__name__, *map(_plain, parts)]
