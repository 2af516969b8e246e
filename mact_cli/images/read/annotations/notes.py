"""Parses a file's blocks, and finds the author and the copyright in them."""

import re
from collections import defaultdict
from collections.abc import Iterable
from typing import TYPE_CHECKING

from mact_cli.images.failures import Refusal
from mact_cli.images.formats import iptc
from mact_cli.images.formats.tiff.tags import RIGHTS_TAGS, Tag
from mact_cli.images.read.annotations.blocks import Block
from mact_cli.images.read.annotations.exif_tags import ExifTags
from mact_cli.images.read.input_file import InputFile

if TYPE_CHECKING:
    from mact_cli.images.formats.xmp import Entry, Xmp

_BY_LINE, _COPYRIGHT_NOTICE = (2, 80), (2, 116)
_BLOCK_TAGS = {Tag.XMP: "XMP", Tag.IPTC: "IPTC", Tag.PHOTOSHOP: "Photoshop"}
_RESOURCES = {iptc.IPTC_RESOURCE: "IPTC", iptc.EXIF_RESOURCE: "EXIF", iptc.XMP_RESOURCE: "XMP"}
_RIGHTS_WORDS = (b"creator", b"rights", b"Artist", b"Copyright")
_NOT_IN_XML = dict.fromkeys({*range(32), 0xFFFE, 0xFFFF} - set(b"\t\n\r"))


class Notes:
    """What a file notes. `damaged` names the kinds of block that could not be read in full."""

    def __init__(self, input_file: InputFile, blocks: list[Block], only_rights: bool) -> None:
        self._blocks: dict[str, list[bytes]] = defaultdict(list)
        for kind, data in blocks:
            self._blocks[kind].append(data)
        self.damaged = {"metadata"} if "damaged" in self._blocks else set()
        self.is_tiff, self.is_turned = "TIFF" in self._blocks, "turned" in self._blocks
        self._unpack_resources()
        exif = next(filter(None, self._blocks["EXIF"]), None)
        self.exif = ExifTags.from_bytes(exif) if exif else None
        if self.is_tiff:
            self.exif = ExifTags(input_file.read, input_file.size)
        fields = self.exif.fields(self.exif.first, RIGHTS_TAGS) if self.exif else {}
        self._tags: dict[int, bytes] = {tag: data for tag, (_, data) in fields.items()}
        for tag, kind in _BLOCK_TAGS.items():
            if tag in self._tags:
                self._blocks[kind].append(self._tags[tag])
        self._unpack_resources()
        self.datasets = self._read_iptc()
        self.xmp = self._read_xmp(only_rights)

    def _unpack_resources(self) -> None:
        # ImageMagick's "iptc" holds resources as often as datasets.
        wrapped = [b for b in self._blocks["IPTC"] if b.startswith(iptc.RESOURCE_SIGNATURE)]
        self._blocks["IPTC"] = [data for data in self._blocks["IPTC"] if data not in wrapped]
        for data in self._blocks.pop("Photoshop", []) + wrapped:
            found: list[tuple[int, bytes]] = []
            try:
                found.extend(iptc.resources(data))
            except Refusal:
                self.damaged.add("IPTC")
            for number, content in found:
                if number in _RESOURCES:
                    self._blocks[_RESOURCES[number]].append(content)

    def _read_iptc(self) -> list[iptc.Dataset]:
        """The first block that holds anything. Photoshop writes the same one twice in a TIFF."""
        found: list[iptc.Dataset] = []
        for data in self._blocks["IPTC"]:
            try:
                found.extend(() if found else iptc.datasets(data))
            except Refusal:
                self.damaged.add("IPTC")
        return found

    def _read_xmp(self, only_rights: bool) -> "Xmp | None":
        packets = [packet for packet in self._blocks["XMP"] if packet.strip(b"\0 \n")]
        if only_rights:  # a camera's XMP seldom names anyone, and then it need not be parsed
            packets = [packet for packet in packets if _mentions_rights(packet)]
        if not packets:
            return None
        from mact_cli.images.formats.xmp import Xmp

        xmp = Xmp()
        for packet in packets:
            try:
                xmp.read(packet)
            except Refusal:
                self.damaged.add("XMP")
        return xmp

    def xmp_items(self, name: str) -> "list[Entry]":
        """The entries of a property that are not blank, with the default language first."""
        items = [(lang, tidy(text)) for lang, text in (self.xmp.items(name) if self.xmp else ())]
        return sorted((item for item in items if item[1]), key=lambda item: item[0] != "x-default")

    def authors(self) -> list[str]:
        """From the first place that names any. XMP leads, as the others often spoil accents."""
        return _first_filled(
            (text for _, text in self.xmp_items("dc:creator")),
            decoded(self._tags.get(Tag.ARTIST, b"").partition(b"\0")[0]).split("; "),
            self._tags.get(Tag.WINDOWS_AUTHOR, b"").decode("utf-16-le", "ignore").split(";"),
            (decoded(each.value) for each in self.datasets if each.number == _BY_LINE),
            (text for _, text in self.xmp_items("tiff:Artist")),
            map(decoded, self._blocks["author"]),
        )

    def copyright(self) -> str:
        notices = _first_filled(
            (text for _, text in self.xmp_items("dc:rights")[:1]),
            # The photographer's notice may be followed by the editor's.
            map(decoded, self._tags.get(Tag.COPYRIGHT, b"").split(b"\0")[:2]),
            (decoded(each.value) for each in self.datasets if each.number == _COPYRIGHT_NOTICE),
            (text for _, text in self.xmp_items("tiff:Copyright")[:1]),
            map(decoded, self._blocks["copyright"]),
        )
        return "; ".join(notices)


def decoded(data: bytes) -> str:
    """Files seldom state their encoding truly. What is not UTF-8 is taken for Windows's Latin."""
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace")


def tidy(text: str) -> str:
    return text.translate(_NOT_IN_XML).strip()


def is_web_address(text: str) -> bool:
    return bool(re.match(r"https?://|www\.", text, re.I))


def _mentions_rights(packet: bytes) -> bool:
    plain = packet.replace(b"\0", b"")  # it may be UTF-16
    return any(word in plain for word in _RIGHTS_WORDS)


def _first_filled(*places: Iterable[str]) -> list[str]:
    tidied = (list(dict.fromkeys(filter(None, map(tidy, place)))) for place in places)
    return next(filter(None, tidied), [])
