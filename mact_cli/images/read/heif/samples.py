"""Where the frames of a track lie in the file, by its sample table (ISO 14496-12, section 8.7)."""

from mact_cli.images.failures import damaged, truncated
from mact_cli.images.read.boxes import BitReader, descend


def sample_places(table: bytes, file_size: int) -> list[tuple[int, int]]:
    """Each one's offset and length. They follow each other in *chunks*."""
    sizes = BitReader(descend(table, b"stsz")[4:])
    common, count = sizes.number(32), sizes.number(32)
    if count * max(common, 1) > file_size:
        raise damaged(f"it claims {count} frames")
    wide = descend(table, b"co64")
    chunks = BitReader((wide or descend(table, b"stco"))[4:])
    runs = BitReader(descend(table, b"stsc")[4:])
    # Each run gives the count of samples in the chunks from a certain one on.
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
