"""Reads and writes XMP (ISO 16684-1): XML that lists named properties."""

from collections.abc import Iterable
from xml.etree.ElementTree import Element, SubElement, TreeBuilder, tostring
from xml.parsers import expat

from mact_cli.images.failures import Refusal

DEFAULT_LANGUAGE = "x-default"

# A file may choose any prefix for a namespace. These get their usual one, whatever it chose.
_USUAL_PREFIXES = {
    "http://www.w3.org/XML/1998/namespace": "xml",
    "http://www.w3.org/1999/02/22-rdf-syntax-ns#": "rdf",
    "http://purl.org/dc/elements/1.1/": "dc",
    "http://ns.adobe.com/xap/1.0/": "xmp",
    "http://ns.adobe.com/xap/1.0/rights/": "xmpRights",
    "http://ns.adobe.com/xap/1.0/mm/": "xmpMM",
    "http://ns.adobe.com/xmp/note/": "xmpNote",
    "http://ns.adobe.com/tiff/1.0/": "tiff",
    "http://ns.adobe.com/exif/1.0/": "exif",
    "http://cipa.jp/exif/1.0/": "exifEX",
    "http://ns.adobe.com/photoshop/1.0/": "photoshop",
    "http://ns.adobe.com/hdr-gain-map/1.0/": "hdrgm",
    "http://ns.apple.com/HDRGainMap/1.0/": "HDRGainMap",
}
_DEEPEST = 100  # of nested elements, which are written by recursion
_START = (
    '<?xpacket begin="\ufeff" id="W5M0MpCehiHzreSzNTczkc9d"?>\n'.encode(),
    b'<x:xmpmeta xmlns:x="adobe:ns:meta/">',
)
_END = (b"</x:xmpmeta>", b'\n<?xpacket end="w"?>')

Entry = tuple[str, str]  # a language, which may be empty, and a text


class Xmp:
    """The properties of one image, by names such as "dc:creator"."""

    def __init__(self) -> None:
        self.properties: dict[str, Element] = {}
        self._prefixes = dict(_USUAL_PREFIXES)
        self._namespaces = {prefix: uri for uri, prefix in _USUAL_PREFIXES.items()}

    def read(self, packet: bytes) -> None:
        """Adds the properties of a packet, unless they are there already. Refuses a broken one."""
        graph = next(self._parse(packet).iter("rdf:RDF"), None)
        if graph is None:
            raise Refusal("it is not XMP")
        for description in graph:
            for name, text in description.attrib.items():
                if ":" in name and not name.startswith(("rdf:", "xml:")):
                    self.add(name, [("", text)])
            for element in description:
                element.tail = None
                self.properties.setdefault(element.tag, element)

    def namespace(self, name: str) -> str:
        return self._namespaces.get(name.partition(":")[0], "")

    def items(self, name: str) -> list[Entry]:
        """The entries of a list, or the one value of another property, without qualifiers."""
        if name not in self.properties:
            return []
        element = self.properties[name]
        lists = [each for each in element if each.tag in ("rdf:Seq", "rdf:Bag", "rdf:Alt")]
        items = []
        for entry in lists[0] if lists else [element]:
            value = next(entry.iter("rdf:value"), entry)
            items.append((entry.get("xml:lang", ""), value.get("rdf:resource") or value.text or ""))
        return items

    def add(self, name: str, items: list[Entry], kind: str | None = None) -> None:
        """Adds a property that is absent. `kind` is that of a list: "Seq", "Bag" or "Alt"."""
        if not items or name in self.properties:
            return
        element = self.properties[name] = Element(name)
        if kind is None:
            element.text = items[0][1]
            return
        entries = SubElement(element, f"rdf:{kind}")
        for language, text in items:
            marks = {"xml:lang": language or DEFAULT_LANGUAGE} if kind == "Alt" else {}
            SubElement(entries, "rdf:li", marks).text = text

    def packet(self, names: Iterable[str] | None = None, wrapped: bool = True) -> bytes:
        """These properties, or all, as UTF-8. Empty if there are none."""
        description = Element("rdf:Description", {"rdf:about": ""})
        description.extend([self.properties[name] for name in names or self.properties])
        if not len(description):
            return b""
        graph = Element("rdf:RDF")
        graph.append(description)
        used = {name for element in graph.iter() for name in (element.tag, *element.attrib)}
        for prefix in sorted({name.partition(":")[0] for name in used if ":" in name} - {"xml"}):
            owner = graph if prefix == "rdf" else description
            owner.set(f"xmlns:{prefix}", self._namespaces[prefix])
        # A parser would read a bare carriage return as a line feed.
        body = tostring(graph, "unicode").replace("\r", "&#13;").encode()
        return b"".join((*_START, body, *_END) if wrapped else (_START[1], body, _END[0]))

    def _parse(self, packet: bytes) -> Element:
        builder, opened, roots = TreeBuilder(), list[str](), list[Element]()

        def start(name: str, attributes: dict[str, str]) -> None:
            if len(opened) == _DEEPEST:
                raise Refusal("it is nested too deeply")
            opened.append(self._short(name))
            builder.start(opened[-1], {self._short(key): text for key, text in attributes.items()})

        def end(_: str) -> None:
            element = builder.end(opened.pop())
            if not opened:
                roots.append(element)

        def refuse_doctype(*_: object) -> None:
            raise Refusal("XMP has no document type, and the entities of one can explode")

        parser = expat.ParserCreate("utf-8", "}")  # it still tells UTF-16 by the first bytes
        parser.buffer_text = True
        parser.StartDoctypeDeclHandler = refuse_doctype
        parser.StartNamespaceDeclHandler = self._declare
        parser.StartElementHandler, parser.EndElementHandler = start, end
        parser.CharacterDataHandler = builder.data
        try:
            parser.Parse(packet.lstrip(), True)
        except expat.ExpatError as error:
            if not roots:  # many writers leave zeros or other padding after the XML
                raise Refusal(str(error)) from None
        return roots[0]

    def _declare(self, prefix: str | None, uri: str | None) -> None:
        if uri and uri not in self._prefixes:
            prefix = prefix or "ns"
            while prefix in self._namespaces:
                prefix += str(len(self._namespaces))
            self._prefixes[uri], self._namespaces[prefix] = prefix, uri

    def _short(self, name: str) -> str:
        uri, _, local = name.rpartition("}")
        return f"{self._prefixes[uri]}:{local}" if uri else local
