"""What the writers of all formats share: the codes for each region, and the final record."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

import numpy as np

from mact_cli.images.description import (
    Item,
    OrderedMap,
    Output,
    OutputFormat,
    PageInfo,
    Pixels,
    Produced,
    Producer,
    Record,
    Region,
    Result,
)
from mact_cli.images.failures import PathLike
from mact_cli.images.formats.record import EmbeddedRecord, Storage, profile_crc32
from mact_cli.images.write.codes import stored_dtype, stored_scales
from mact_cli.images.write.halving import Halver
from mact_cli.images.write.limits import kept_extras


class Encoder:
    """One image on its way to a file. A format's writer asks it for each region's codes."""

    def __init__(
        self,
        path: PathLike,
        file_format: OutputFormat,
        output: Output,
        produce: Producer,
        finish: Callable[[], Record],
        run: OrderedMap,
    ) -> None:
        self.path = path
        self.colors = len(output.channels)
        self._sources = output.pages
        self._kept = [kept_extras(file_format, output.compression, page) for page in output.pages]
        pages = (
            page._replace(extras=tuple(page.extras[index] for index in kept))
            for page, kept in zip(output.pages, self._kept, strict=True)
        )
        self.output = output._replace(pages=tuple(pages))  # with the extras that are written
        self.dtype = stored_dtype(file_format, output)
        self._scales = stored_scales(file_format, output)
        self._produce = produce
        self._finish = finish
        self._run = run

    def channels(self, page: PageInfo) -> int:
        return self.colors + len(page.extras)

    @property
    def pixel_bytes(self) -> int:
        """The size of the pixels before compression. A pyramid's levels add a third."""
        samples = (page.height * page.width * self.channels(page) for page in self.output.pages)
        size = sum(samples) * self.dtype.itemsize
        return size * 4 // 3 if self.output.pyramid else size

    def halver(self, page: PageInfo) -> Halver:
        return Halver(self._scales, page.extras, self.dtype, self.output.averaging)

    def codes(self, page: int, region: Region) -> Pixels:
        return self.produced(page, region).pixels

    def produced(self, page: int, region: Region) -> Produced:
        """A region as it is stored, without the extra channels that the format cannot hold."""
        pixels, missing = self._produce(page, region)
        shape = (region.height, region.width, self.channels(self._sources[page]))
        if (pixels.shape, pixels.dtype) != (shape, self.dtype):
            raise ValueError(f"got {pixels.dtype} of shape {pixels.shape} for {region}")
        if len(kept := self._kept[page]) < len(self._sources[page].extras):
            pixels = pixels.take([*range(self.colors), *(self.colors + i for i in kept)], axis=2)
        return Produced(pixels, missing)

    @contextmanager
    def results(
        self, function: Callable[[Item], Result], items: Iterable[Item]
    ) -> Iterator[Iterator[Result]]:
        """Maps `function` over the items on the job's threads. Leaving the block stops them."""
        results = self._run(function, items)
        try:
            yield results
        finally:
            getattr(results, "close", lambda: None)()

    def embedded_record(self, storage: Storage, profile: bytes | None) -> EmbeddedRecord:
        first = self.output.pages[0]
        return EmbeddedRecord(
            self._finish(),
            storage,
            names=tuple(channel.name for channel in self.output.channels),
            scales=self._scales,
            extras=first.extras,
            profile_crc32=profile_crc32(profile),
            stack=first.metadata.get("stack", {}),
        )

    @staticmethod
    def final_text(embedded: EmbeddedRecord, room: int, length: int, crc32: int) -> bytes:
        """The record with the file's length and checksum, padded to the room reserved for it."""
        text = embedded._replace(length=length, crc32=crc32).encode()
        if len(text) > room:
            raise ValueError("the record outgrew the room that was kept for it")
        return text.ljust(room)


def little_endian_bytes(codes: Pixels) -> memoryview:
    return np.ascontiguousarray(codes, codes.dtype.newbyteorder("<")).ravel().view(np.uint8).data
