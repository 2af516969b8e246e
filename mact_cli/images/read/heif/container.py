"""The contents of an AVIF or HEIC file (ISO 23008-12): its items and any animation track."""

from mact_cli.images.failures import Refusal, damaged, truncated, unsupported
from mact_cli.images.formats.byte_source import reader_of
from mact_cli.images.read.boxes import BitReader, children, descend, walk
from mact_cli.images.read.heif.item import ALPHA_NAMES, PICTURE_KINDS, HeifItem
from mact_cli.images.read.heif.track import Track, picture_track
from mact_cli.images.read.input_file import InputFile

_APPLE_GAIN_MAP = b"urn:com:apple:photo:2020:aux:hdrgainmap"


class Container:
    def __init__(self, input_file: InputFile) -> None:
        self._file = input_file
        self.items: dict[int, HeifItem] = {}
        self.primary: int | None = None
        self.track: Track | None = None
        self.brand = input_file.read(8, 4)
        self._groups: list[tuple[bytes, list[int]]] = []
        self._faults: dict[int, Refusal] = {}  # by the number of the item
        top: dict[bytes, tuple[int, int]] = {}
        is_cut = False
        for kind, start, length in walk(input_file.read, input_file.size):
            if kind in (b"meta", b"moov", b"mdat") and start + length > input_file.size:
                if kind != b"mdat" or b"meta" not in top:
                    raise truncated("the image")
                is_cut = True
            top.setdefault(kind, (start, length))
        if b"mini" in top:
            raise unsupported("HEIF's compact header, the box 'mini'")
        if b"meta" not in top and b"moov" not in top:
            raise truncated("its header")
        if b"meta" in top:
            start, length = top[b"meta"]
            self._read_meta(input_file.read(start, length)[4:], start + 4)
        if is_cut and not self._faults:
            raise truncated("the image")
        self._has_tmap_brand = b"tmap" in input_file.read(*top.get(b"ftyp", (0, 0)))
        self._gain_maps = self._gain_map_holders()
        # A fault in a gain map waits until the map is wanted.
        for number in self._faults.keys() - self._gain_map_parts() if self._faults else ():
            raise self._faults[number]
        if b"moov" in top:
            self.track = picture_track(input_file.read(*top[b"moov"]), input_file.size)

    def pictures(self) -> list[int]:
        """The numbers of the picture items that are not hidden, thumbnails or auxiliary images."""
        return [
            number
            for number, item in sorted(self.items.items())
            if item.kind in PICTURE_KINDS
            and (number == self.primary or not item.hidden)
            and not item.references.keys() & {b"thmb", b"auxl"}
        ]

    def pages(self) -> list[int]:
        """The primary picture, then the others, without tiles and other views of one picture."""
        if self.primary not in self.items:
            raise damaged("it names no picture")
        left_out = {part for item in self.items.values() for part in _parts_of(item)}
        left_out.add(self.primary)
        for _, members in self._groups:
            views = [number for number in members if self._item(number).kind != b"tmap"]
            left_out.update(views if len(views) > 1 else ())
        return [self.primary, *(number for number in self.pictures() if number not in left_out)]

    def data_of(self, item: HeifItem) -> bytes:
        if sum(length for _, length in item.extents) > self._file.size:
            raise damaged("the parts of an item overlap")
        return b"".join(self._file.read(*extent) for extent in item.extents)

    def coded(self, item: HeifItem) -> HeifItem:
        """The item that holds compressed data: a grid's first tile, or else the item itself."""
        for _ in self.items:  # a limit on the steps, as references may form a loop
            parts = item.references.get(b"dimg")
            if not parts or parts[0] not in self.items:
                break
            item = self.items[parts[0]]
        return item

    def alphas(self) -> dict[int, HeifItem]:
        """By the number of the picture that each belongs to."""
        return {
            owner: item
            for item in reversed(self.items.values())
            if item.property(b"auxC")[4:].startswith(ALPHA_NAMES)
            for owner in item.references.get(b"auxl", ())
        }

    def has_gain_map(self) -> bool:
        return any(map(_holds_gain_map, self.items.values()))

    def gain_map_of(self, picture: int) -> int | None:
        """The number of its "tmap" item, or else of Apple's auxiliary picture."""
        return self._gain_maps.get(picture)

    def check(self, holder: int) -> None:
        """Raises any fault in the items that make up a gain map."""
        for number in self._faults.keys() & self._made_of({holder}):
            raise self._faults[number]

    def _gain_map_holders(self) -> dict[int, int]:
        """By the number of the picture. As in libavif, a "tmap" must be the preferred picture."""
        found: dict[int, int] = {}
        for number, item in self.items.items():
            if item.kind == b"tmap" and self._has_tmap_brand:
                for base in item.references.get(b"dimg", [])[:1]:
                    if number == self.primary or self._is_preferred(number, base):
                        found[base] = number
            elif item.property(b"auxC")[4:].startswith(_APPLE_GAIN_MAP):
                for owner in item.references.get(b"auxl", ()):
                    found.setdefault(owner, number)
        self.primary = next((base for base in found if found[base] == self.primary), self.primary)
        return found

    def _is_preferred(self, number: int, other: int) -> bool:
        return any(
            kind == b"altr" and other in members and number in members[: members.index(other)]
            for kind, members in self._groups
        )

    def _gain_map_parts(self) -> set[int]:
        """The items that only gain maps need."""
        holders = {number for number, item in self.items.items() if _holds_gain_map(item)}
        return self._made_of(holders) - self._made_of({self.primary or 0})

    def _made_of(self, numbers: set[int]) -> set[int]:
        """These items, with their parts and their metadata."""
        found: set[int] = set()
        while new := numbers - found:
            found |= new
            numbers = {part for number in new for part in _parts_of(self._item(number))}
        described = ((n, item.references.get(b"cdsc")) for n, item in self.items.items())
        return found | {n for n, owners in described if owners and found.issuperset(owners)}

    def start_of(self, item: HeifItem, count: int) -> bytes:
        """The first bytes of an item's data."""
        data = b""
        for offset, length in item.extents[:count]:
            data += self._file.read(offset, min(length, count - len(data)))
        return data

    def largest_size(self, item: HeifItem) -> tuple[int, int]:
        """The largest size that the item or any tile claims, for checking against --max-pixels.

        A grid gives its size twice, and the two may differ.
        """
        sizes = [item.size()]
        parts = (self.items.get(number) for number in item.references.get(b"dimg", ()))
        sizes += [part.size() for part in parts if part and part.property(b"ispe")]
        if item.kind == b"grid":
            fields = BitReader(self.start_of(item, 12))
            bits = 32 if fields.number(32) >> 16 & 1 else 16
            width, height = fields.number(bits), fields.number(bits)
            sizes.append((height, width))
        return max(sizes, key=lambda size: size[0] * size[1])

    def _read_meta(self, meta: bytes, offset: int) -> None:
        boxes = dict(reversed(children(meta)))
        places = reversed(list(walk(reader_of(meta), len(meta))))
        starts = {kind: offset + start for kind, start, _ in places}
        if b"pitm" in boxes:
            fields = BitReader(boxes[b"pitm"])
            length = 4 if fields.version_and_flags()[0] else 2
            self.primary = fields.number(8 * length)
        self._read_items(boxes.get(b"iinf", bytes(6)))
        self._read_references(boxes.get(b"iref", bytes(4)))
        self._read_properties(boxes.get(b"iprp", b""))
        self._read_groups(boxes.get(b"grpl", b""))
        self._read_locations(boxes.get(b"iloc", bytes(8)), starts.get(b"idat", 0))

    def _item(self, number: int) -> HeifItem:
        """The item of this number, or a throwaway one if the file never declared it."""
        return self.items.get(number) or HeifItem(b"")

    def _read_items(self, data: bytes) -> None:
        fields = BitReader(data)
        fields.number(32 if fields.version_and_flags()[0] else 16)
        for kind, content in children(fields.rest()):
            entry = BitReader(content)
            version, flags = entry.version_and_flags()
            if kind == b"infe" and version >= 2:
                number = entry.number(16 if version == 2 else 32)
                entry.number(16)
                self.items[number] = HeifItem(entry.code(), hidden=bool(flags & 1))

    def _read_references(self, data: bytes) -> None:
        bits = 32 if BitReader(data).version_and_flags()[0] else 16
        for kind, content in children(data[4:]):
            fields = BitReader(content)
            targets = self._item(fields.number(bits)).references.setdefault(kind, [])
            targets += [fields.number(bits) for _ in range(fields.number(16))]

    def _read_properties(self, data: bytes) -> None:
        properties = children(descend(data, b"ipco"))
        for content in (content for kind, content in children(data) if kind == b"ipma"):
            fields = BitReader(content)
            version, flags = fields.version_and_flags()
            for _ in range(fields.number(32)):
                item = self._item(number := fields.number(32 if version else 16))
                for _ in range(fields.number(8)):
                    fields.number(1)  # whether it is essential
                    index = fields.number(15 if flags & 1 else 7)
                    if index > len(properties):
                        self._faults[number] = damaged("an item has a property that is not there")
                    elif index:
                        item.properties.append(properties[index - 1])

    def _read_groups(self, data: bytes) -> None:
        for kind, content in children(data):
            if kind in (b"altr", b"ster"):  # alternatives, and the two eyes' views
                fields = BitReader(content[8:])
                self._groups.append((kind, [fields.number(32) for _ in range(fields.number(32))]))

    def _read_locations(self, data: bytes, inner_data: int) -> None:
        """Reads the "iloc" box. `inner_data` is the offset of the data in the "idat" box."""
        fields = BitReader(data)
        version = fields.version_and_flags()[0]
        offset_bits, length_bits, base_bits, index_bits = (8 * fields.number(4) for _ in range(4))
        number_bits = 16 if version < 2 else 32
        for _ in range(fields.number(number_bits)):
            item = self._item(number := fields.number(number_bits))
            method = fields.number(16) & 15 if version else 0
            item.is_elsewhere = bool(fields.number(16)) or method > 1
            base = fields.number(base_bits) + (inner_data if method == 1 else 0)
            count = fields.number(16)
            if count > 1 and not length_bits:
                raise damaged("an item's parts have no length")
            for _ in range(count):
                fields.number(index_bits if version else 0)
                offset, length = base + fields.number(offset_bits), fields.number(length_bits)
                if item.is_elsewhere:
                    continue
                if offset + length > self._file.size:
                    self._faults[number] = truncated("the image")
                    continue
                item.extents.append((offset, length or self._file.size - offset))


def _parts_of(item: HeifItem) -> list[int]:
    """The first input of a "tmap" is no mere part, but a picture in its own right."""
    return item.references.get(b"dimg", [])[item.kind == b"tmap" :]


def _holds_gain_map(item: HeifItem) -> bool:
    """ISO 21496-1's is an item of its own kind; Apple's and Samsung's are auxiliary images."""
    return item.kind == b"tmap" or b"gainmap" in item.property(b"auxC").lower()
