"""Calls Little CMS directly, as a peer. Pillow brings it, but its wrapper takes twice as long."""

import ctypes
import ctypes.util
import weakref
from collections.abc import Iterator
from contextlib import suppress
from ctypes import c_char_p, c_uint32, c_void_p
from functools import cache

import numpy as np

from mact_cli.color.arrays import Colors
from mact_cli.color.icc import INTENTS
from mact_cli.errors import MactError
from mact_cli.options import opt

# From lcms2.h. For each colour model in a profile's header: its PT_ code, and its channels.
MODELS = {b"RGB ": (4, 3), b"CMYK": (6, 4), b"Lab ": (10, 3)}
BLACK_POINT_COMPENSATION, NO_OPTIMISING = 0x2000, 0x100
PLAIN_INTENTS = {name: number for number, name in enumerate(INTENTS)}
BLACK_ONLY_INTENTS = {"perceptual": 10, "relative": 11, "saturation": 12}


def _library_paths() -> Iterator[str]:
    """Pillow's copy comes first. On Windows it exports no functions, so the system's is next."""
    with suppress(ImportError):
        from PIL import _imagingcms

        yield _imagingcms.__file__
    if path := ctypes.util.find_library("lcms2"):
        yield path


@cache
def library() -> ctypes.CDLL | None:
    """None if there is no copy that can be called."""
    return next(filter(None, map(load, _library_paths())), None)


def load(path: str) -> ctypes.CDLL | None:
    with suppress(OSError, AttributeError):
        cms = ctypes.CDLL(path)
        cms.cmsOpenProfileFromMem.argtypes = [c_char_p, c_uint32]
        cms.cmsCreateTransform.argtypes = (c_void_p, c_uint32) * 2 + (c_uint32,) * 2
        cms.cmsDoTransform.argtypes = [c_void_p, c_void_p, c_void_p, c_uint32]
        cms.cmsCloseProfile.argtypes = cms.cmsDeleteTransform.argtypes = [c_void_p]
        cms.cmsOpenProfileFromMem.restype = cms.cmsCreateTransform.restype = c_void_p
        return cms
    return None


class LittleCms:
    """A transform between two profiles, or by a device link and no `target`, with one type on
    both sides. Floats are not optimised."""

    def __init__(
        self,
        from_profile: bytes,
        target: bytes | None,
        dtype: str,
        intent: str = "relative",
        bpc: bool = False,
        cms: ctypes.CDLL | None = None,
        keep_black: bool = False,
    ) -> None:
        cms, self.dtype = cms or library(), np.dtype(dtype)
        assert cms
        is_float = self.dtype.kind == "f"
        ends = [
            MODELS[from_profile[16:20]],
            MODELS[target[16:20] if target else from_profile[20:24]],
        ]
        self.channels = [count for _, count in ends]
        # Little CMS has float inks in per cent.
        self.full = [100 if is_float and count == 4 else 1 for count in self.channels]
        # A pixel format packs: floats or not, the model, the channels, and a sample's bytes.
        first, second = (is_float << 22 | m << 16 | n << 3 | self.dtype.itemsize for m, n in ends)
        profiles = filter(None, (from_profile, target))
        opened = [cms.cmsOpenProfileFromMem(each, len(each)) for each in profiles]
        flags = BLACK_POINT_COMPENSATION * bpc | NO_OPTIMISING * is_float
        number = (BLACK_ONLY_INTENTS if keep_black else PLAIN_INTENTS).get(intent)
        self._handle = (
            all(opened)
            and number is not None
            and cms.cmsCreateTransform(
                opened[0], first, opened[1] if target else None, second, number, flags
            )
        )
        for profile in filter(None, opened):
            cms.cmsCloseProfile(profile)
        if not self._handle:
            raise MactError(
                f"Little CMS cannot convert between these profiles; leave out {opt.PEERS}"
            )
        weakref.finalize(self, cms.cmsDeleteTransform, self._handle)
        self._run = cms.cmsDoTransform

    def __call__(self, pixels: Colors, out: Colors | None = None) -> Colors:
        """Channels come last, and inks are on 0…1 or in codes."""
        given = np.ascontiguousarray(
            pixels * self.full[0] if self.full[0] > 1 else pixels, self.dtype
        )
        shape = (*given.shape[:-1], self.channels[1])
        out = np.empty(shape, self.dtype) if out is None else out
        assert given.shape[-1] == self.channels[0] and out.flags.c_contiguous
        assert (out.shape, out.dtype) == (shape, self.dtype)
        self._run(self._handle, given.ctypes.data, out.ctypes.data, given.size // self.channels[0])
        return out / self.full[1] if self.full[1] > 1 else out
