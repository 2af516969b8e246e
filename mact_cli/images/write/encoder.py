"""What the writers of all formats share: codes for a region, and the final record."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from mact_cli.images.description import Item, OrderedMap, Output, Pixels, Record, Region, Result
from mact_cli.images.failures import PathLike
from mact_cli.images.formats.record import EmbeddedRecord, Storage, profile_crc32
from mact_cli.images.write.quantising import Quantiser, stored_dtype, stored_scales


class Encoder:
    """One image on its way to a file. A format's writer asks it for each region's codes."""

    def __init__(
        self,
        path: PathLike,
        file_format: str,
        output: Output,
        produce: Callable[[int, Region], Pixels],
        finish: Callable[[int], Record],
        run: OrderedMap,
    ) -> None:
        self.path = path
        self.output = output
        self.dtype = stored_dtype(file_format, output)
        self._scales = stored_scales(file_format, output)
        self._produce = produce
        self._finish = finish
        self._run = run
        self._quantisers: dict[int, Quantiser] = {}

    @property
    def pixel_bytes(self) -> int:
        samples = (page.height * page.width * (3 + len(page.extras)) for page in self.output.pages)
        return sum(samples) * self.dtype.itemsize

    def codes(self, page: int, region: Region) -> tuple[Pixels, int]:
        """A region as it is stored, and how many of its pixels were clipped to fit."""
        pixels = self._produce(page, region)
        extras = len(self.output.pages[page].extras)
        if pixels.shape != (region.height, region.width, 3 + extras):
            raise ValueError(f"got pixels of shape {pixels.shape} for {region}")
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
        """The results in order. Leaving early stops the threads from running on."""
        results = self._run(function, items)
        try:
            yield results
        finally:
            getattr(results, "close", lambda: None)()

    def record(self, clipped: int) -> Record:
        return self._finish(clipped)

    def embedded_record(
        self, storage: Storage, profile: bytes | None, clipped: int = 0
    ) -> EmbeddedRecord:
        first = self.output.pages[0]
        return EmbeddedRecord(
            self.record(clipped),
            storage,
            names=tuple(channel.name for channel in self.output.channels),
            scales=self._scales,
            extras=first.extras,
            profile_crc32=profile_crc32(profile),
            stack=first.carried.get("stack", {}),
        )

    @staticmethod
    def final_text(embedded: EmbeddedRecord, room: int, length: int, crc32: int) -> bytes:
        text = replace(embedded, length=length, crc32=crc32).encode()
        if len(text) > room:
            raise ValueError("the record outgrew the room that was kept for it")
        return text.ljust(room)


def little_endian_bytes(codes: Pixels) -> memoryview:
    return np.ascontiguousarray(codes, codes.dtype.newbyteorder("<")).ravel().view(np.uint8).data
