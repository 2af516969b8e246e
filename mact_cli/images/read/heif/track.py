"""An animation's track, and where its frames lie in the file (ISO 14496-12, section 8.7)."""

from dataclasses import dataclass, replace

from mact_cli.images.failures import damaged, truncated
from mact_cli.images.read.boxes import BitReader, children, descend
from mact_cli.images.read.heif.item import ALPHA_NAMES, PICTURE_KINDS, HeifItem

_SAMPLE_ENTRY_BYTES = 78


@dataclass
class Track:
    picture: HeifItem  # its frames, described as an item is
    frames: list[tuple[int, int]]  # each frame's offset and length in the file
    is_premultiplied: bool = False
    alpha: "Track | None" = None


def picture_track(movie: bytes, file_size: int) -> Track | None:
    """The first track of pictures in a "moov" box, if there is one."""
    found = alpha = None
    for track in (content for kind, content in children(movie) if kind == b"trak"):
        table = descend(track, b"mdia", b"minf", b"stbl")
        entries = children(descend(table, b"stsd")[8:])
        if not entries or entries[0][0] not in PICTURE_KINDS:
            continue
        kind, entry = entries[0]
        picture = HeifItem(kind, properties=children(entry[_SAMPLE_ENTRY_BYTES:]))
        picture.properties.append((b"ispe", bytes(6) + entry[24:26] + bytes(2) + entry[26:28]))
        is_auxiliary, role = descend(track, b"tref", b"auxl"), picture.property(b"auxi")[4:]
        # Early encoders gave alpha no role.
        is_alpha = is_auxiliary and (not role or role.startswith(ALPHA_NAMES))
        if (is_alpha and not alpha) or not (is_auxiliary or found):
            frames = _frame_places(table, file_size)
            picture.extents = frames[:1]
            read = Track(picture, frames, bool(descend(track, b"tref", b"prem")))
            found, alpha = (found, read) if is_alpha else (read, alpha)
    return found and replace(found, alpha=alpha)


def _frame_places(table: bytes, file_size: int) -> list[tuple[int, int]]:
    """From the sample table, each frame's offset and length. They follow each other in *chunks*."""
    sizes = BitReader(descend(table, b"stsz")[4:])
    common, count = sizes.number(32), sizes.number(32)
    if count * max(common, 1) > file_size:
        raise damaged(f"it claims {count} frames")
    wide = descend(table, b"co64")
    chunks = BitReader((wide or descend(table, b"stco"))[4:])
    runs = BitReader(descend(table, b"stsc")[4:])
    # Each run gives the count of frames in the chunks from a certain one on.
    counts = {runs.number(32): runs.number(64) >> 32 for _ in range(runs.number(32))}
    places: list[tuple[int, int]] = []
    in_chunk = 0
    for chunk in range(1, chunks.number(32) + 1):
        offset, in_chunk = chunks.number(64 if wide else 32), counts.get(chunk, in_chunk)
        for _ in range(min(in_chunk, count - len(places))):
            places.append((offset, length := common or sizes.number(32)))
            if (offset := offset + length) > file_size:
                raise truncated("the image")
    if len(places) != count:
        raise damaged(f"it does not hold its {count} frames")
    return places
