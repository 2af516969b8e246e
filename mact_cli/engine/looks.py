"""A look: a .cube file or an ICC device link. It is the first edit, and works on stored values."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from mact_cli.color.arrays import Colors
from mact_cli.color.rgb import DeviceSpace
from mact_cli.engine.conversion import ColorSpec, Edit, device_spec
from mact_cli.engine.stage import Stage


@dataclass(frozen=True)
class Look:
    """It holds its file's content, and not its name. So equal files share their plans."""

    content: bytes = field(repr=False)
    takes: str = "rgb"  # or cmyk
    gives: str = "rgb"
    is_link: bool = False
    result: DeviceSpace | None = None  # what its results mean, if not what its input does

    def space(self, given: ColorSpec) -> ColorSpec:
        return given

    def covers(self, lows: Colors, highs: Colors) -> bool:
        """Whether it clips no input that lies between these, but for float32's rounding."""
        from mact_cli.color.look_files import look_table

        table = look_table(self.content)
        # What a watch has seen always includes 0, which the pixels may not.
        return all(
            low >= min(least, 0) * 1.000001 and high <= max(most, 0) * 1.000001
            for low, high, least, most in zip(lows, highs, *table.domain, strict=False)
        )

    def stages(
        self, full_scale: float = 1.0, first: bool = False, codes: bool = False
    ) -> list[Stage]:
        """The arguments are those of `Table.stages`."""
        return _stages(self.content, full_scale, first, codes)


def read_look(content: bytes) -> Look:
    """Raises MactError with the cause and the remedy; the caller knows the file."""
    from mact_cli.color.look_files import look_table

    table = look_table(content)
    return Look(content, table.takes, table.gives, table.is_link)


@lru_cache(maxsize=4)  # a grid keeps what the proofs have learned about it
def _stages(content: bytes, full_scale: float, first: bool, codes: bool) -> list[Stage]:
    from mact_cli.color.look_files import look_table
    from mact_cli.engine.table_stages import stages_of

    table = look_table(content)
    count = 4 if table.takes == "cmyk" else 3
    return stages_of(table.elements, count, full_scale, first, codes)


def look_in(edits: Sequence[Edit]) -> Look | None:
    return edits[0] if edits and isinstance(edits[0], Look) else None


def after_look(stored: ColorSpec, edits: Sequence[Edit]) -> ColorSpec:
    """What the values mean to the other edits, and on the way to the target."""
    look = look_in(edits)
    return device_spec(look.result) if look and look.result else stored
