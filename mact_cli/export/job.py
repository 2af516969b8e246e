"""From the options of `mact export` to its file."""

import os
import shlex
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from mact_cli.color.spaces.registry import SPACES
from mact_cli.engine.conversion import Conversion
from mact_cli.errors import MactError
from mact_cli.export.code.dialects import DIALECTS
from mact_cli.export.code.file import check_code_options, code_export
from mact_cli.export.cube.file import check_cube_options, cube_export
from mact_cli.export.heading import heading, title
from mact_cli.images import Destination, atomic_file
from mact_cli.options import checked, opt, rows_of
from mact_cli.options.kinds import SWITCH
from mact_cli.request import Request, is_cmyk_profile
from mact_cli.sources.array_source import page_like
from mact_cli.sources.notices import unused_option_notices
from mact_cli.sources.profile_error import profile_error

ENDINGS = ".cube, .h, .glsl or .wgsl"


class ExportJob:
    """Making one checks the options. `run` does the work."""

    def __init__(self, arguments: Mapping[str, Any]) -> None:
        if (path := arguments.get(opt.EXPORT_OUTPUT.keyword)) is None:
            raise MactError(f"name the file with {opt.EXPORT_OUTPUT}, ending in {ENDINGS}")
        self.ending = os.path.splitext(path)[1].lower()
        self.dialect = DIALECTS.get(self.ending)
        if not self.dialect and self.ending != ".cube":
            raise MactError(f"{path}: its ending says what to write; use {ENDINGS}")
        self.command = _command(checked("export", arguments), path)
        space = arguments.get("space") or (
            None if self.dialect or arguments.get("to_rgb") else "rgb"
        )
        self.request = request = Request("export", {**arguments, "space": space})
        if "cmyk" in (request.space, request.from_space) or is_cmyk_profile(request.rgb):
            raise MactError("an export has three channels, and cmyk has four; use mact convert")
        page = page_like(np.dtype("float32"), request)
        self.conversion = page.conversion(request.target(page.meaning.spec), request.method)
        self.tone_map = page.brightness.tone_map()
        if self.dialect:
            check_code_options(request, self.conversion, self.dialect)
        else:
            check_cube_options(request, self.conversion)
        _refuse_idle_options(request, self.conversion)

    def run(self, destination: Destination) -> dict[str, Any]:
        """Gives the report."""
        request, conversion, tone_map = self.request, self.conversion, self.tone_map
        if self.dialect:
            export = code_export(request, conversion, self.dialect)
        else:
            export = cube_export(request, conversion)
        if tone_map:
            mapped = f"; tone mapped by {tone_map.name}, from a peak of {tone_map.peak:g} cd/m2"
            export = export._replace(method=export.method + mapped)
        tidied = profile_error(conversion)
        remarks = [f"Tidying the profile adds {tidied:.2g} ΔE76 (measured)."] * bool(tidied)
        with atomic_file(destination) as file:
            file.write(heading(export, conversion, self.command, remarks).encode())
            file.writelines(map(str.encode, export.body))
        return {
            "output": request.export_output,
            "format": self.ending[1:],
            "from": title(conversion.from_spec, conversion.connection),
            "to": title(conversion.target, conversion.connection),
            "space": conversion.target.space,
            "domain": export.domain,
            "method": export.method,
            **export.facts,
            "tone_map": tone_map and tone_map.name,
            "peak": tone_map and tone_map.peak,
            "error_bound": export.bound,
            "bound_kind": export.bound_kind,
            "measure": export.measure,
            "profile_error": tidied,
        }

    def notices(self, report: Mapping[str, Any]) -> Iterator[str]:
        if report.get("shaper_size"):
            yield "it has a shaper, which Resolve and OpenColorIO read, but ffmpeg does not"
        request, conversion, target = self.request, self.conversion, self.conversion.target
        is_to_sdr = target.space == "rgb" and not (target.hdr() or target.device.is_linear)
        if (
            conversion.from_spec.hdr()
            and is_to_sdr
            and not request.look
            and request.tone_map in (None, "auto")
        ):
            yield (
                "light above white is not brought down to it, as mact convert does for files; "
                f"for that, add {opt.TONE_MAP('reference-white')}"
            )
        yield from unused_option_notices(request, [conversion])


def _refuse_idle_options(request: Request, conversion: Conversion) -> None:
    from_spec, target = conversion.from_spec, conversion.target
    if not SPACES[target.space].colorimetric:
        request.refuse([opt.WHITE], f"toward {target.space}")
    if not SPACES[from_spec.space].takes_white:
        request.refuse([opt.FROM_WHITE], f"from {from_spec.space}")
    if SPACES[from_spec.space].colorimetric:
        request.refuse([opt.RGB], f"from {from_spec.space}")
    if not (
        from_spec.is_absolute or target.is_absolute or request.tone_map not in ("auto", "clip")
    ):
        request.refuse([opt.REFERENCE_WHITE], "without HDR")


def _command(given: Mapping[str, Any], path: str) -> str:
    """The command that makes the file again. It names no folders, since the file may be shared."""
    words = ["mact", "export"]
    for name, row in rows_of("export").items():
        if name in given and row not in (opt.EXPORT_OUTPUT, opt.FORCE, opt.JSON):
            value = given[name]
            parts = value if isinstance(value, tuple) else [value]
            text = ",".join(str(part).removesuffix(".0") for part in parts)
            words += [row.flags[0], *[os.path.basename(text)] * (row.kind is not SWITCH)]
    return shlex.join([*words, opt.EXPORT_OUTPUT.flags[0], os.path.basename(path)])
