"""Decides what goes on to the output, under `--metadata rights` and `--metadata all`."""

from typing import TYPE_CHECKING

from mact_cli.images.description import Annotations
from mact_cli.images.formats.tiff.metadata import Fields
from mact_cli.images.formats.tiff.tags import Tag, Type
from mact_cli.images.read.annotations.blocks import Block
from mact_cli.images.read.annotations.notes import Notes, decoded, is_web_address, tidy
from mact_cli.images.read.input_file import InputFile

if TYPE_CHECKING:
    from mact_cli.images.formats.xmp import Xmp

# The terms of use, each with its kind of list.
_TERMS = {"xmpRights:Marked": None, "xmpRights:Owner": "Bag", "xmpRights:UsageTerms": "Alt"}
_LINKS = ("xmpRights:WebStatement", "xmpRights:Certificate")


def rights_only(input_file: InputFile, blocks: list[Block]) -> Annotations:
    """New blocks are made from the texts alone, so that nothing else can come along."""
    notes = Notes(input_file, blocks, only_rights=True)
    kept = Annotations(tuple(notes.authors()), notes.copyright())
    if kept.authors or kept.copyright or notes.xmp:
        from mact_cli.images.formats.xmp import Xmp

        xmp = Xmp()
        xmp.add("dc:rights", notes.xmp_items("dc:rights"), "Alt")
        for name, kind in _TERMS.items():
            xmp.add(name, notes.xmp_items(name), kind)
        for name in _LINKS:  # any other kind of link names a file
            xmp.add(name, [item for item in notes.xmp_items(name) if is_web_address(item[1])])
        kept = _with_rights(kept, {}, xmp)
    if (damaged := _damaged(notes)) and not (kept.authors and kept.copyright):
        notice = f"its {damaged} cannot be read in full, so an author or a copyright may be lost"
        return kept._replace(notices=(notice,))
    return kept


def everything(input_file: InputFile, blocks: list[Block], is_part: bool) -> Annotations:
    from mact_cli.images.formats.xmp import Xmp
    from mact_cli.images.read.annotations import still_true

    notes = Notes(input_file, blocks, only_rights=False)
    exif, xmp = notes.exif, notes.xmp or Xmp()
    is_reframed = is_part or notes.is_turned or bool(exif and still_true.says_turned(exif))
    fields = still_true.true_exif(exif, notes.is_tiff, is_reframed) if exif else {}
    offset, notices = still_true.settle_maker_note(exif, fields) if exif else (None, [])
    if damaged := _damaged(notes):
        notices.append(f"its {damaged} cannot be read in full, so some of it is left out")
    kept = Annotations(
        tuple(notes.authors()),
        notes.copyright(),
        iptc=still_true.true_iptc(notes.datasets),
        maker_note_offset=offset,
        notices=tuple(notices),
    )
    still_true.remove_false_properties(xmp, is_reframed)
    # In a TIFF the record takes the caption's tag, so the caption needs a second place.
    if caption := _text(fields, Tag.DESCRIPTION):
        _fill(xmp, "dc:description", [caption], "Alt")
    return _with_rights(kept, fields, xmp)


def _with_rights(kept: Annotations, fields: Fields, xmp: "Xmp") -> Annotations:
    """Adds the author and the copyright to EXIF and XMP, where those lack them."""
    for tag, text in ((Tag.ARTIST, "; ".join(kept.authors)), (Tag.COPYRIGHT, kept.copyright)):
        if text and not _text(fields, tag):
            fields[tag] = (Type.ASCII, text.encode() + b"\0")
    _fill(xmp, "dc:creator", list(kept.authors), "Seq")
    _fill(xmp, "dc:rights", [kept.copyright] if kept.copyright else [], "Alt")
    return kept._replace(exif=fields, xmp=xmp.packet())


def _fill(xmp: "Xmp", name: str, texts: list[str], kind: str) -> None:
    """Sets a property that is absent or blank."""
    if texts and not any(tidy(text) for _, text in xmp.items(name)):
        xmp.properties.pop(name, None)
        xmp.add(name, [("", text) for text in texts], kind)


def _text(fields: Fields, tag: int) -> str:
    return tidy(decoded(fields[tag][1].partition(b"\0")[0])) if tag in fields else ""


def _damaged(notes: Notes) -> str:
    exif = {"EXIF"} if notes.exif and notes.exif.is_damaged else set()
    return " and ".join(sorted(notes.damaged | exif))
