"""Apple's kind of gain map, which came before ISO's."""

from mact_cli.images.failures import Refusal
from mact_cli.images.formats.byte_source import reader_of
from mact_cli.images.formats.tiff.directory import NO_END, Directory
from mact_cli.images.formats.tiff.tags import Tag
from mact_cli.images.read.exif import child_if_valid, first_exif_directory, numbers_if_valid

# Apple codes the map with BT.709's camera curve. Skia, and so Chromium, undoes it by this power.
POWER = 1.961

_NOTE_START = b"Apple iOS\0\0\1MM"
_HEADROOM, _GAIN = 33, 48


def noted_headroom(exif: bytes) -> float:
    """In stops, by the formula of Apple's "Applying Apple HDR effect to your photos"."""
    note = _maker_note(exif)
    if not (headroom := numbers_if_valid(note, _HEADROOM)):
        raise Refusal("neither its XMP nor Apple's maker note gives its headroom")
    gain: float = (numbers_if_valid(note, _GAIN) or [0])[0]
    if headroom[0] < 1:
        stops = 1.8 - 20 * gain if gain <= 0.01 else 1.601 - 0.101 * gain
    else:
        stops = 3 - 70 * gain if gain <= 0.01 else 2.303 - 0.303 * gain
    return max(stops, 0.0)


def _maker_note(exif: bytes) -> Directory | None:
    """Its offsets count from its own start."""
    owner = child_if_valid(first_exif_directory(exif), Tag.EXIF_DIRECTORY)
    try:
        note = owner.data(Tag.MAKER_NOTE) if owner else b""
        if note.startswith(_NOTE_START):
            return Directory(reader_of(note), NO_END, ">", False, len(_NOTE_START))
    except Refusal:
        pass
    return None
