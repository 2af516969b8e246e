"""Which code path runs: an instruction set (ISA) of the C core, or NumPy."""

import os
from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

from mact_cli.errors import MactError

# A build has either "plain", which is ISO C, or some of the others. kernels/compiler.h decides.
INSTRUCTION_SETS = ("avx512", "avx2", "baseline", "plain")


class Core(NamedTuple):
    """An instruction set's build of the float32 kernels."""

    name: str
    fuses: bool  # a multiply and an add round once
    permutes: bool  # it can keep a piecewise fit's table in registers


@cache
def float_cores() -> dict[str, Core]:
    """By instruction set, the quickest first. AVX-512 has a second build, which needs no VBMI."""
    try:
        from mact_cli.engine import _core
    except ImportError:
        return {}
    found: dict[str, Core] = {}
    for name, traits in _core.cores().items():
        if (isa := name.removesuffix("-without-vbmi")) in INSTRUCTION_SETS:
            found.setdefault(isa, Core(name, *traits))
    return found


@cache
def available_isas() -> tuple[str, ...]:
    """The quickest first."""
    return (*float_cores(), "numpy")


def setting_reader() -> Callable[[], object]:
    """The quickest way to see whether MACT_ISA has changed."""
    # On Windows the core may use another C library than Python does, with a stale environment.
    if not float_cores() or os.name == "nt":
        return partial(os.environ.get, "MACT_ISA")
    from mact_cli.engine import _core

    return _core.forced_isa


def core_is_missing() -> bool:
    return available_isas() == ("numpy",) and not os.environ.get("MACT_ISA")


def current_isa() -> str:
    available = available_isas()
    forced = os.environ.get("MACT_ISA", "").strip().lower()
    if not forced or forced in available:
        return forced or available[0]
    if forced not in INSTRUCTION_SETS:
        cause = "no such code path"
    elif len(available) == 1:
        cause = "the C core is not built"
    else:
        cause = "this processor, or this build of mact, lacks it"
    raise MactError(f"MACT_ISA={forced}: {cause}; use {', '.join(available)}, or unset it")
