"""A conversion as a `.cube` file: Adobe's kind, or with a shaper Resolve's."""

from collections.abc import Iterator

from mact_cli.color.arrays import Colors
from mact_cli.engine.conversion import Conversion
from mact_cli.errors import MactError
from mact_cli.export.cube.sizing import smallest_within, stated
from mact_cli.export.cube.spacing import best_spacing
from mact_cli.export.cube.table import DECIMALS, CubeTable, Truth
from mact_cli.export.heading import Export
from mact_cli.options import opt
from mact_cli.request import Request

ROWS_A_PIECE = 1 << 14


def check_cube_options(request: Request, conversion: Conversion) -> None:
    request.refuse([opt.EXPORT_NAME, opt.DEGREE, opt.COEFFICIENTS, opt.EXACT], "in a table")
    if request.max_error:
        request.refuse([opt.TABLE_SIZE], f"with {opt.MAX_ERROR}, which chooses the size")
    for spec in (conversion.from_spec, conversion.target):
        if spec.space != "rgb":
            remedy = (
                "" if spec.space == "cmyk" else "; for that, end the name in .h, .glsl or .wgsl"
            )
            raise MactError(f"a .cube goes from RGB to RGB, and holds no {spec.space}{remedy}")


def cube_export(request: Request, conversion: Conversion) -> Export:
    truth = Truth(conversion)
    if request.max_error:
        table, bound, kind = smallest_within(truth, best_spacing(truth), request.max_error)
    else:
        size = request.table_size
        table, bound, kind = stated(CubeTable(truth, best_spacing(truth, size), size))
    top, shaper = table.spacing
    method = f"a table of {table.size} nodes a side"
    method += "" if shaper is None else f", after a shaper of {len(shaper)} rows"
    return Export(
        method=method,
        domain=f"R, G and B from 0 to {top:g}; a reader clips others to that",
        clips=truth.clips,
        bound=bound,
        bound_kind=kind,
        measure="ΔE76",
        terms="It is that of tetrahedral interpolation, and holds between the nodes too.",
        facts={"size": table.size, "shaper_size": None if shaper is None else len(shaper)},
        comment="#",
        body=_body(table),
    )


def _body(table: CubeTable) -> Iterator[str]:
    """There is no TITLE, which OpenColorIO refuses beside a shaper."""
    top, shaper = table.spacing
    if shaper is None:
        yield f"LUT_3D_SIZE {table.size}\n"
        if top != 1:
            yield f"DOMAIN_MIN 0.0 0.0 0.0\nDOMAIN_MAX {top!r} {top!r} {top!r}\n"
    else:
        yield f"LUT_1D_SIZE {len(shaper)}\nLUT_1D_INPUT_RANGE 0.0 {top!r}\n"
        yield f"LUT_3D_SIZE {table.size}\nLUT_3D_INPUT_RANGE 0.0 1.0\n"
        yield from _rows(shaper[:, None].repeat(3, axis=1))
    yield from _rows(table.nodes.transpose(2, 1, 0, 3).reshape(-1, 3))  # red changes fastest


def _rows(colors: Colors) -> Iterator[str]:
    row = " ".join([f"%.{DECIMALS}f"] * 3) + "\n"
    for start in range(0, len(colors), ROWS_A_PIECE):
        piece = colors[start : start + ROWS_A_PIECE]
        yield row * len(piece) % tuple(piece.ravel().tolist())
