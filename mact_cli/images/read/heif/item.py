"""An *item* of an AVIF or HEIC file is a picture, a tile of one, or metadata.

Items refer to each other: "dimg" lists the tiles that an item is made of, "thmb" marks a thumbnail,
and "auxl" an alpha, depth or gain map.
"""

from dataclasses import dataclass, field

from mact_cli.images.read.boxes import BitReader

PICTURE_KINDS = (b"av01", b"hvc1", b"grid", b"iden", b"iovl", b"jpeg", b"unci", b"avc1", b"vvc1")
ALPHA_NAMES = (b"urn:mpeg:mpegB:cicp:systems:auxiliary:alpha", b"urn:mpeg:hevc:2015:auxid:1\0")


@dataclass
class HeifItem:
    kind: bytes
    hidden: bool = False
    properties: list[tuple[bytes, bytes]] = field(default_factory=list)  # in the order they apply
    extents: list[tuple[int, int]] = field(default_factory=list)  # offsets and lengths in the file
    references: dict[bytes, list[int]] = field(default_factory=dict)
    is_elsewhere: bool = False  # its data is in another file or item

    def property(self, wanted: bytes) -> bytes:
        return next((content for kind, content in self.properties if kind == wanted), b"")

    def size(self) -> tuple[int, int]:
        """Height and width, before any crop or turn."""
        fields = BitReader(self.property(b"ispe")[4:])
        width, height = fields.number(32), fields.number(32)
        return height, width

    def is_turned(self) -> bool:
        return bool(self.property(b"irot").strip(b"\0") or self.property(b"imir"))
