"""CxF3 (ISO 17972), in which each object holds its colour in one or more ways."""

from contextlib import suppress
from typing import NamedTuple, NoReturn
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from mact_cli.color.whites import D50, White
from mact_cli.errors import MactError
from mact_cli.sources.color_lists.entries import CHANNELS, Entries, number
from mact_cli.sources.color_lists.lights import LightStatement, Weight, declared, stated_white

_SPACES = {"ColorCIELab": "lab", "ColorCIEXYZ": "xyz", "ColorCIELCh": "lch"}


class ObjectColor(NamedTuple):
    space: str
    cells: list[str]
    statements: list[LightStatement]


def read_cxf(data: bytes, white: White | None) -> Entries:
    """An object with colours under several lights gives the one under `white`, or else D50."""
    root = _parsed(data)
    if root.tag.lower() != "cxf":
        raise MactError("it is XML, and not CxF3; save the list as CxF3, CGATS or CSV")
    specifications = {
        each.get("Id"): _statements(each)
        for each in root.iterfind("Resources/ColorSpecificationCollection/ColorSpecification")
    }
    entries = Entries(full_scale=100)
    for index, item in enumerate(root.iterfind("Resources/ObjectCollection/Object"), 1):
        # One with no colour holds the inks or the RGB that a patch was printed from.
        if held := item.findall("ColorValues/*"):
            name = item.get("Name", "")
            place = f"the object {name[:40]!r}" if name else f"object {index}"
            color = _chosen(_colors(held, specifications, place), white or D50, place)
            entries.add(place, name, color.space, color.cells)
            entries.statements += color.statements
    if not entries.values:
        raise MactError(
            "it has no objects with colours, or is of a version before CxF3; "
            "export it as CxF3 with Lab values"
        )
    return entries


def _parsed(data: bytes) -> Element:
    """The elements, without their namespaces."""

    def refuse(*_: object) -> NoReturn:
        raise MactError(
            "it has a DOCTYPE, whose entities mact does not expand, and CxF3 needs none; remove it"
        )

    builder, parser = TreeBuilder(), expat.ParserCreate()
    parser.StartDoctypeDeclHandler = refuse
    parser.StartElementHandler = lambda tag, keys: builder.start(tag.rpartition(":")[2], keys)
    parser.EndElementHandler = lambda tag: builder.end(tag.rpartition(":")[2])
    parser.CharacterDataHandler = builder.data
    try:
        parser.Parse(data, True)
    except expat.ExpatError as error:
        raise MactError(
            f"its XML is damaged, or not in the encoding that it names ({error}); export it again"
        ) from None
    except (LookupError, ValueError):
        raise MactError(
            "its XML names an encoding that is not supported; save it as UTF-8"
        ) from None
    return builder.close()


def _statements(specification: Element) -> list[LightStatement]:
    place = f"the ColorSpecification {specification.get('Id', '')[:40]!r}"
    found = []
    for key in ("Illuminant", "Observer"):
        found += declared(key, specification.findtext(f"TristimulusSpec/{key}", "").strip(), place)
    if specification.find("TristimulusSpec/CustomIlluminant") is not None:
        found.append(LightStatement("a custom one", Weight.DECLARED, place))
    return found


def _colors(
    held: list[Element], specifications: dict[str | None, list[LightStatement]], place: str
) -> list[ObjectColor]:
    colors = []
    for element in held:
        if space := _SPACES.get(element.tag):
            key = element.get("ColorSpecification")
            if key is not None and key not in specifications:
                raise MactError(
                    f"{place} takes its light from the ColorSpecification {key[:40]!r}, which the "
                    "file lacks; export it again"
                )
            cells = [element.findtext(each.upper(), "").strip() for each in CHANNELS[space]]
            colors.append(ObjectColor(space, cells, specifications.get(key, [])))
    if not colors:
        raise MactError(
            f"{place} has only a {held[0].tag[:40]}, which is not supported; "
            "export it with Lab or XYZ values"
        )
    return colors


def _chosen(colors: list[ObjectColor], white: White, place: str) -> ObjectColor:
    def rank(color: ObjectColor) -> tuple[int, int]:
        distance = 2
        with suppress(MactError):  # a light that is not supported comes last
            distance = int((stated_white(color.statements) or D50) != white)
        return distance, [*CHANNELS].index(color.space)

    if len(colors) == 1:
        return colors[0]
    best = min(map(rank, colors))
    equals = [color for color in colors if rank(color) == best]
    if best[0] < 2 and len({tuple(map(number, color.cells)) for color in equals}) > 1:
        raise MactError(
            f"{place} has {len(equals)} different colours under one light, such as for M0 and M1; "
            "export only one"
        )
    return equals[0]
