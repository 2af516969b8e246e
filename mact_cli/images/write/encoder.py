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
from mact_cli.images.write.halving import Halver, with_nan
from mact_cli.images.write.limits import kept_extras
from mact_cli.images.write.quantising import Quantiser, stored_dtype, stored_scales


class Encoder:
    """One image on its way to a file. A format's writer asks it for each region's codes."""

    def __init__(
        self,
        path: PathLike,
        file_format: OutputFormat,
        output: Output,
        produce: Producer,
        finish: Callable[[int], Record],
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
        self.finish = finish
        self._run = run
        self._quantisers: dict[int, Quantiser] = {}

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

    def codes(self, page: int, region: Region) -> tuple[Pixels, int]:
        """A region as it is stored, and how many of its pixels were clipped to fit."""
        codes, _, clipped = self.codes_with_missing(page, region)
        return codes, clipped

    def codes_with_missing(self, page: int, region: Region) -> tuple[Pixels, Pixels | None, int]:
        """The codes, a flag for each pixel of missing data, and the count of clipped pixels."""
        produced = self._produce(page, region)
        pixels, missing = produced if isinstance(produced, Produced) else (produced, None)
        if pixels.shape != (region.height, region.width, self.channels(self._sources[page])):
            raise ValueError(f"got pixels of shape {pixels.shape} for {region}")
        if len(kept := self._kept[page]) < len(self._sources[page].extras):
            pixels = pixels.take([*range(self.colors), *(self.colors + i for i in kept)], axis=2)
        if self.output.pyramid and pixels.dtype.kind == "f" and self.dtype.kind != "f":
            missing = with_nan(missing, pixels[..., : self.colors])
        codes, clipped = self._stored(pixels)
        return codes, missing, clipped

    def _stored(self, pixels: Pixels) -> tuple[Pixels, int]:
        extras = pixels.shape[2] - self.colors
        if pixels.dtype == self.dtype:
            return pixels, 0
        if pixels.dtype.kind == "u":
            pixels = pixels / np.float32(np.iinfo(pixels.dtype).max)
        if self.dtype.kind == "f":
            return pixels.astype(self.dtype, copy=False), 0
        if extras not in self._quantisers:
            self._quantisers[extras] = Quantiser(self._scales, extras, self.dtype)
        return self._quantisers[extras](pixels)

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

    def embedded_record(
        self, storage: Storage, profile: bytes | None, clipped: int = 0
    ) -> EmbeddedRecord:
        first = self.output.pages[0]
        return EmbeddedRecord(
            self.finish(clipped),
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
