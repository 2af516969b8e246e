"""The JSON that mact keeps in each image. Version 1 is frozen: keys may only be added."""

import binascii
import json
import math
import os
import zlib
from collections.abc import Mapping
from types import MappingProxyType
from typing import Any, NamedTuple

from mact_cli.color.samples import CodeScale
from mact_cli.images.description import DEVICE_SPACES, ColorTags, Origin, Record
from mact_cli.options import opt

VERSION = 1
_MAX_PROFILE_BYTES = 64 << 20
# The record is sized before the pixels are written, and its numbers may grow longer by the end.
_SPARE_ROOM = 128
_ESCAPES = {ord(sign): f"\\u{ord(sign):04x}" for sign in "=<>&"}


class Storage(NamedTuple):
    """How the first page is stored. A record is trusted only while its file still matches this."""

    channels: int
    sample: str  # "uint8", "uint16", "float16" or "float32"
    photometric: str  # "rgb", "ycbcr", "separated", "cielab" or "minisblack"


class FoundRecord(NamedTuple):
    """A record's text, and the span of the file that the file's checksum leaves out."""

    text: bytes
    offset: int
    length: int


class EmbeddedRecord(NamedTuple):
    """A `Record` together with what the writer adds: the storage, scales and checksums."""

    record: Record
    storage: Storage
    names: tuple[str, ...]
    scales: tuple[CodeScale, ...]
    extras: tuple[str, ...] = ()
    profile_crc32: int | None = None
    stack: Mapping[str, Any] = MappingProxyType({})
    length: int = 0
    crc32: int = 0  # of all the file's bytes but the record's own

    def encode(self) -> bytes:
        record = self.record
        profile = record.rgb_profile and binascii.b2a_base64(
            zlib.compress(record.rgb_profile), newline=False
        )
        fields = {
            "mact": VERSION,
            "space": record.space,
            "white": record.white,
            "channels": [
                {"name": name, **scale._asdict()}
                for name, scale in zip(self.names, self.scales, strict=True)
            ],
            "extras": self.extras,
            "source": record.source_name,
            "origin": record.origin._asdict(),
            "source_depth": record.source_depth,
            "rgb": record.rgb,
            "rgb_profile": profile.decode() if profile else None,
            "method": record.method,
            "error_bound": record.error_bound,
            "bound_kind": record.bound_kind,
            "peak": record.peak,
            "reference_white": record.reference_white,
            "match": record.match,
            "request": dict(record.request),
            "stack": dict(self.stack),
            "storage": self.storage._asdict(),
            "profile_crc32": self.profile_crc32,
            "length": self.length,
            "crc32": self.crc32,
        }
        # An equals sign would split the line that holds the record in an ImageJ description.
        # The other signs would be markup in an OME-TIFF's.
        return json.dumps(fields).translate(_ESCAPES).encode()

    @property
    def rgb_maximum(self) -> float | None:
        """The code of white in integer RGB, where --output-max made it less than the largest."""
        top = {"uint8": 255, "uint16": 65535}.get(str(self.storage.sample), 0)
        full_scale = float(f"{1 / self.scales[0].step:.15g}")  # without the rounding of 1 / V
        return full_scale if self.record.space == "rgb" and 1 <= full_scale < top - 1e-6 else None

    def room(self) -> int:
        """How many bytes to reserve, so that the record still fits once its numbers are final."""
        return len(self.encode()) + _SPARE_ROOM


def profile_crc32(profile: bytes | None) -> int | None:
    return zlib.crc32(profile) if profile else None


def parse(text: bytes) -> EmbeddedRecord | None:
    """None unless the text is a valid record of this version."""
    try:
        fields = json.loads(text)
        return _from_fields(fields) if fields["mact"] == VERSION else None
    except (ValueError, TypeError, KeyError, OverflowError, RecursionError, zlib.error):
        return None


def matching(
    found: FoundRecord | None, storage: Storage, tags: ColorTags, length: int, notices: list[str]
) -> EmbeddedRecord | None:
    """The file's record, unless another program has copied it onto different pixels.

    `storage`, `tags` and `length` describe the file as it is now. Any doubt is added to `notices`.
    """
    if found is None:
        return None
    embedded = parse(found.text)
    if embedded is None:
        notices.append("its mact record is damaged, or from a newer mact, and was ignored")
        return None
    space = embedded.record.space
    if embedded.storage != storage:
        notices.append(
            f"its mact record ({space}) was ignored: it is for {_describe(embedded.storage)}, "
            f"but another program has made the file {_describe(storage)}"
        )
        return None
    if space in DEVICE_SPACES and embedded.profile_crc32 != profile_crc32(tags.icc):
        notices.append("its mact record was ignored: another program has changed its profile")
        return None
    if embedded.length != length:
        if space not in DEVICE_SPACES:
            notices.append(f"another program has rewritten it; read as {space}, as its record says")
        elif full_scale := embedded.rgb_maximum:
            notices.append(
                f"another program has rewritten it; its record says that white is {full_scale:g}, "
                f"which {opt.INPUT_MAX} can override"
            )
        return embedded._replace(record=embedded.record._replace(error_bound=None, bound_kind=None))
    return embedded


def _describe(storage: Storage) -> str:
    return f"{storage.channels} × {storage.sample} {storage.photometric}"


def _from_fields(fields: dict[str, Any]) -> EmbeddedRecord:
    nothing = type(None)
    record = Record(
        space=_typed(fields["space"], str),
        white=_among(fields["white"], "d65", "d50", None),
        source_name=_typed(fields["source"], str, nothing),
        source_depth=_among(fields["source_depth"], "8", "16", "float"),
        rgb=_typed(fields["rgb"], str, nothing),
        method=_typed(fields["method"], str),
        error_bound=_typed(fields["error_bound"], float, int, nothing),
        rgb_profile=_profile(fields["rgb_profile"]),
        request=_typed(fields["request"], dict),
        bound_kind=_bound_kind(fields),
        origin=origin_from(fields),
        peak=_luminance(fields.get("peak")),
        reference_white=_luminance(fields.get("reference_white")),
        match=_typed(fields.get("match"), dict, nothing),
    )
    channels = fields["channels"]
    if len(channels) != (4 if record.space == "cmyk" else 3):
        raise ValueError(channels)
    return EmbeddedRecord(
        record,
        Storage(*(fields["storage"][key] for key in Storage._fields)),
        names=tuple(_typed(channel["name"], str) for channel in channels),
        scales=tuple(map(_scale, channels)),
        extras=tuple(_among(extra, "alpha", "other") for extra in fields["extras"]),
        profile_crc32=_typed(fields["profile_crc32"], int, nothing),
        stack=_typed(fields["stack"], dict),
        length=_typed(fields["length"], int),
        crc32=_typed(fields["crc32"], int),
    )


def _bound_kind(fields: dict[str, Any]) -> str | None:
    """Release 1.0.0 wrote no `bound_kind`, and its bounds were estimates."""
    if fields["error_bound"] is None:
        return None
    return "proved" if fields.get("bound_kind") == "proved" else "measured"


def _luminance(luminance: Any) -> float | None:
    """Releases before 2.0.0 wrote none."""
    if luminance is not None and not 0 <= luminance < math.inf:
        raise ValueError(luminance)
    return None if luminance is None else float(luminance)


def origin_from(fields: dict[str, Any]) -> Origin:
    """Release 1.0.0 wrote the source's name and no `origin`, and 1.1.0 no `name_crc32`."""
    origin, nothing = _typed(fields.get("origin") or {}, dict), type(None)
    if "name_crc32" not in origin and fields.get("source"):
        origin["name_crc32"] = name_crc32(_typed(fields["source"], str))
    checksums = (_typed(origin.get(key), int, nothing) for key in Origin._fields[1:])
    return Origin(_typed(origin.get("folder"), str, nothing), *checksums)


def name_crc32(path: str) -> int:
    return zlib.crc32(os.fsencode(os.path.normcase(os.path.basename(path))))


def _scale(channel: dict[str, Any]) -> CodeScale:
    scale = CodeScale(channel["step"], channel["zero"], _typed(channel["signed"], bool))
    if not (math.isfinite(scale.zero) and 0 < scale.step < math.inf):
        raise ValueError(scale)
    return scale


def _profile(text: str | None) -> bytes | None:
    if text is None:
        return None
    inflater = zlib.decompressobj()
    profile = inflater.decompress(binascii.a2b_base64(text), _MAX_PROFILE_BYTES)
    if not inflater.eof:
        raise ValueError("incomplete profile")
    return profile


def _typed(value: Any, *types: type) -> Any:
    if not isinstance(value, types):
        raise TypeError(value)
    return value


def _among(value: Any, *choices: str | None) -> Any:
    if value not in choices:
        raise ValueError(value)
    return value
