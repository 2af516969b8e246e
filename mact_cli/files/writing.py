"""Writes what is in memory to a file, for `mact.write`."""

from functools import partial
from typing import Any

from mact_cli.color.whites import WHITES
from mact_cli.errors import MactError
from mact_cli.file_job.exr_light import exr_spec
from mact_cli.file_job.job import FileJob
from mact_cli.file_job.report import Report
from mact_cli.file_job.storing import check_name
from mact_cli.files.output_names import FilePair, names_each_page
from mact_cli.files.overwriting import claim_output, earlier_record
from mact_cli.images import DEVICE_SPACES, is_lossy, output_format
from mact_cli.options import opt
from mact_cli.request import Request
from mact_cli.sources.array_checks import is_picture
from mact_cli.sources.array_source import array_source
from mact_cli.sources.picture import as_picture


def write_pixels(path: str, pixels: Any, arguments: dict[str, Any]) -> Report:
    has_profile = arguments["rgb"] is not None or arguments["profile"] is not None
    picture = as_picture(pixels, has_profile) if is_picture(pixels) else None
    own_space = picture.space if picture else "rgb"
    request = Request("mact.write", arguments | {"space": arguments["space"] or own_space})
    request = request.but(
        from_space=request.space, from_white=WHITES.get(request.given.get("white", ""))
    )
    if picture and request.space != own_space:
        raise MactError(
            f"{path}: the picture is {own_space}, and write converts nothing; convert it first"
        )
    if picture:
        request = picture._applied_to(request)
    check_name(path, request)
    source = array_source(picture or pixels, request)
    spec = source.pages[0].meaning.spec
    if spec.space not in DEVICE_SPACES and is_lossy(output_format(path), request.compress):
        raise MactError(f"{path}: this format cannot hold {spec.space}; convert it to rgb first")
    if output_format(path) == "exr":
        spec = exr_spec(path, spec)
    if spec.has_plain_inks:
        raise MactError(f"{path}: a file of inks needs the press's profile; give it as {opt.RGB}")
    if spec.white not in WHITES.values() or (
        request.program == "photoshop" and spec.white != request.white
    ):
        wanted = "d50" if request.program == "photoshop" else "d65"
        raise MactError(
            f"{path}: it cannot state this white point; convert to {opt.WHITE(wanted)} first, and "
            "say so"
        )
    if names_each_page(path):
        from mact_cli.files.page_files import write_pages

        pair, make_job = FilePair("", path, is_named=True), partial(FileJob, target=spec)
        return write_pages(source, pair, request, request.thread_count, make_job=make_job)
    earlier = earlier_record(path)
    claimed = claim_output(FilePair("", path, is_named=True), earlier, request)
    return FileJob(source, claimed, request, spec).run(request.thread_count)
