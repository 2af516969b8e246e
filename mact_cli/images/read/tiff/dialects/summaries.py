"""The few facts about each of a file's directories that the dialects need."""

from typing import NamedTuple

from mact_cli.images.description import Size
from mact_cli.images.formats.tiff.directory import directories
from mact_cli.images.formats.tiff.tags import Tag
from mact_cli.images.read.input_file import InputFile


class DirectorySummary(NamedTuple):
    offset: int
    size: Size
    samples: int
    is_reduced: bool


def read_summaries(input_file: InputFile) -> list[DirectorySummary]:
    return [
        DirectorySummary(each.offset, each.page_size, each.integer(Tag.SAMPLES, 1), each.is_reduced)
        for each in directories(input_file.read, input_file.size)
    ]
