"""What became of one file."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, TypeVar

from mact_cli.errors import Aliases, worded

if TYPE_CHECKING:
    from mact_cli.engine.edits import ToneMap
    from mact_cli.engine.plan import Plan
    from mact_cli.sources.pages import SourcePage

AnyReport = TypeVar("AnyReport", bound="Report")


def joint_bound(
    bounds: Iterable[tuple[float | None, str | None]],
) -> tuple[float | None, str | None]:
    """The bound that holds for all of several results, with its kind."""
    errors, kinds = zip(*bounds, strict=True)
    if None in errors:
        return None, None
    return max(errors), "measured" if "measured" in kinds else "proved"


@dataclass(frozen=True, kw_only=True)
class Report:
    """What became of one file. The attributes are the keys of `mact convert --json`.

    docs/convert.md says what each one means.
    """

    input: str | None  # None for what `mact.write` wrote
    output: str | None
    width: int | None = None
    height: int | None = None
    pages: int | None = None
    space: str
    rgb: str | None = None
    white: str | None = None
    read_as: str | None = None  # the input's meaning and what said so, in words
    tone_map: str | None = None
    peak: float | None = None  # in cd/m², that the tone map took to white
    peak_from: str | None = None  # what said so
    match: dict[str, Any] | None = None  # the mean and sd of the reference, and of the input
    method: str | None = None
    coefficients: str | None = None
    table_bytes: int | None = None
    error_bound: float | None = None
    bound_kind: str | None = None  # "proved" or "measured", if there is a bound
    from_decoder: bool = False  # the bound starts from RGB on which decoders may differ
    clipped: int = 0
    clipped_by: float = 0.0
    profile_error: float = 0.0
    seconds: float = 0.0
    skipped: bool = False
    notices: tuple[str, ...] = ()
    error: str | None = None

    def _in_python(self, aliases: Aliases) -> "Report":
        """Its notices name keywords. The rest stays as the command's JSON has it."""
        notices = tuple(worded(notice, aliases) for notice in self.notices)
        return replace(
            self,
            notices=notices,
            peak_from=self.peak_from and worded(self.peak_from, as_flags=True),
            read_as=self.read_as and worded(self.read_as, as_flags=True),
        )


def with_conversion(
    report: AnyReport, page: "SourcePage", plan: "Plan", tone_map: "ToneMap | None"
) -> AnyReport:
    """Adds how the input was read, edited and converted."""
    return replace(
        report,
        rgb=page.meaning.rgb,
        read_as=str(page.meaning),
        tone_map=tone_map.name if tone_map else None,
        peak=tone_map.peak if tone_map else None,
        peak_from=page.brightness.peak.reason if tone_map else None,
        match=page.matched.as_json() if page.matched else None,
        method=plan.method.name,
        coefficients=plan.method.coefficients,
        table_bytes=plan.table_bytes,
    )
