"""Which code path runs: an instruction set of the C core, or NumPy."""

import os
from functools import cache

from mact_cli.errors import MactError

NO_CORE_NOTICE = (
    "the C core is not built, so this runs on NumPy, many times slower; "
    "install GCC or Clang, then install mact again"
)


@cache
def _instruction_sets() -> dict[str, bool]:
    try:
        from mact_cli.engine import _core
    except ImportError:
        return {}
    return _core.instruction_sets()


def available_isas() -> tuple[str, ...]:
    """The quickest first."""
    return (*_instruction_sets(), "numpy")


def core_is_missing() -> bool:
    return available_isas() == ("numpy",) and not os.environ.get("MACT_ISA")


def current_isa() -> str:
    available = available_isas()
    forced = os.environ.get("MACT_ISA", "").strip().lower()
    if not forced or forced in available:
        return forced or available[0]
    if forced not in ("avx512", "avx2", "baseline"):
        cause = "no such code path"
    else:
        cause = "this processor lacks it" if len(available) > 1 else "the C core is not built"
    raise MactError(f"MACT_ISA={forced}: {cause}; use {', '.join(available)}, or unset it")


def fuses(isa: str) -> bool:
    """Whether a multiply and an add round once. Error bounds allow for the second rounding."""
    return _instruction_sets().get(isa, False)
