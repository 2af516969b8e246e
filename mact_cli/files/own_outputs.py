"""Which of a folder's images mact made itself, and should not convert again."""

import os
from collections import defaultdict
from collections.abc import Sequence
from functools import cache

from mact_cli.color.spaces import SPACE_NAMES
from mact_cli.errors import MactError
from mact_cli.file_job.origin import content_checksum, file_length, is_at_origin
from mact_cli.images import DEVICE_SPACES, Record
from mact_cli.images.formats.record import name_crc32
from mact_cli.images.write.limits import named_format
from mact_cli.request import Request
from mact_cli.request.summary import PART_KEYS, request_summary
from mact_cli.sources.meaning import meaning_of
from mact_cli.sources.source import open_source

# If the request gives one of these, a file that was stored otherwise would change.
_STORAGE_KEYS = ("for", "compress", "tile", "pyramid", "quality")


class RunInputs:
    """The inputs of a run, indexed so that an output's source is found among many thousands."""

    def __init__(self, paths: Sequence[str]) -> None:
        self._by_name: dict[int | None, dict[str, str]] = defaultdict(dict)  # and then by folder
        self._by_length: dict[object, list[str]] = defaultdict(list)
        for path in paths:
            self._by_name[name_crc32(path)][os.path.dirname(path)] = path
            self._by_length[file_length(path)].append(path)
        self._stems = {stem for path in paths for stem in (path, os.path.splitext(path)[0])}
        self._contents = cache(lambda length: set(map(content_checksum, self._by_length[length])))

    def made(self, output: str, record: Record | None) -> bool:
        """Whether one of them is the source of this file."""
        if record is None:  # a .npy file has none, so only its name can show where it came from
            stem, space, suffix = ("", "", *output.rsplit(".", 2))[-3:]
            return suffix == "npy" and space in SPACE_NAMES and stem in self._stems
        origin, length = record.origin, record.request.get("source_length")
        namesakes = self._by_name[origin.name_crc32]

        def is_it(path: str) -> bool:
            return path != output and is_at_origin(path, output, origin, length)

        # From the quickest test to the slowest.
        return (
            is_it(namesakes.get(os.path.dirname(output), output))
            or (isinstance(length, int) and origin.content_crc32 in self._contents(length))
            or any(map(is_it, namesakes.values()))
        )


def would_stay_as_it_is(path: str, record: Record, request: Request) -> bool:
    """Whether converting one of mact's own files would give the same file again."""
    asked, stored = request_summary(request), record.request
    if record.space != request.space or request.file_format not in (None, named_format(path)):
        return False
    if any(key in asked for key in ("bands", "peak", "match", *PART_KEYS)):
        return False
    if request.input_max and record.space in DEVICE_SPACES:
        return False
    if any(asked.get(key, "none") not in ("none", stored.get(key)) for key in _STORAGE_KEYS):
        return False
    if request.output_max != stored.get("output_max"):
        return False
    if "metadata" in asked and asked["metadata"] != stored.get("metadata"):
        return False
    try:
        with open_source(path, request.but(rgb=None, from_white=None)) as source:
            info, own = source.pages[0].info, source.pages[0].meaning.spec
            read_as = meaning_of(info, record, request).spec
            if source.pages[0].edits():
                return False
    except MactError:  # converting it will say what is wrong
        return False
    wanted = request.target(read_as)
    if request.writes_exr:  # both its depths are read as floats
        info = info._replace(depth="float" if stored.get("depth") == "float" else "16")
    if record.white:  # Lab and the like only remember an RGB space, which is no part of them
        return request.depth in (None, info.depth) and own.white == read_as.white == wanted.white
    return request.depth in (None, info.depth) and own == read_as == wanted
