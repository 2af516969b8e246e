"""A faulty gain map gets one line when it is wanted, and never stops its picture."""

import zlib

import numpy as np
import pytest
from images.gain_map_files import (
    Gains,
    adobe_xmp,
    apple_xmp,
    crop,
    gain_map_heif,
    gain_map_jpeg,
    iso_record,
    turn,
)
from images.image_helpers import Loaded, noise, read_page, refusal
from images.modern_files import reference
from images.mutated_files import mutated

from mact_cli.errors import worded
from mact_cli.images import ReadOptions, open_image
from mact_cli.images.failures import Unreadable

BASE, CODES = noise((32, 48, 3)), noise((16, 24, 3), seed=1)


def map_refusal(path, **options):
    """The cause, or None if the map can be read. The base must be readable."""
    with open_image(path, ReadOptions(**options)) as image:
        page = image.pages[0]
        read_page(page)
        try:
            if page.open_gain_map:
                read_page(page.open_gain_map().page)
        except Unreadable as error:
            (line,) = worded(error.message, as_flags=True).splitlines()
            start = f"{path}: its gain map cannot be applied: "
            assert line.startswith(start) and line.count("--headroom 0") == 1 and "; " in line
            return line.removeprefix(start)
    return None


@pytest.mark.parametrize("write", [gain_map_jpeg, gain_map_heif])
@pytest.mark.parametrize(
    ("record", "cause"),
    [
        (iso_record(denominator=0), "denominator of 0"),
        (iso_record(one_denominator=True, denominator=0), "denominator of 0"),
        (iso_record(Gains(gamma=(1, 0, 1))), "gamma, 0,"),
        (iso_record(Gains(lowest=(0, 0, 3))), "highest gain, 2, is below its lowest, 3"),
        (iso_record(Gains(highest=500)), "gain in stops, 500,"),
        (iso_record(Gains(alternate_headroom=500)), "headroom, 500,"),
        (iso_record(Gains(base_offset=-99)), "offset, -99,"),
        (b"\0\1" + iso_record()[2:], "version 1"),
        (iso_record()[:-1], "cut short"),
        (bytes(4) + b"\x44" + iso_record()[5:], "disagree"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_senseless_record(stored, write, record, cause):
    assert cause in map_refusal(stored(write(BASE, CODES, record=record)))


@pytest.mark.parametrize(
    ("xmp", "cause"),
    [
        (adobe_xmp(GainMapMax="NaN"), "GainMapMax is not a number"),
        (adobe_xmp(GainMapMin="-inf"), "GainMapMin is not a number"),
        (adobe_xmp(Gamma="1,5"), "Gamma is not a number"),
        (adobe_xmp(Gamma=-1), "gamma, -1,"),
        (adobe_xmp(GainMapMax=[1, 2]), "has 2 values"),
        (adobe_xmp(GainMapMax=None), "lacks GainMapMax"),
        (adobe_xmp(HDRCapacityMax=None), "lacks HDRCapacityMax"),
        (adobe_xmp(HDRCapacityMin=3), "below its HDRCapacityMin"),
        (adobe_xmp(HDRCapacityMin=-1), "headroom, -1,"),
        (adobe_xmp(Version="2.0"), "version 2"),
        (adobe_xmp(BaseRenditionIsHDR="perhaps"), "neither True nor False"),
        (adobe_xmp()[:-30], "XMP is broken"),
        (apple_xmp(0.5), "is below 1"),
        (apple_xmp(), "maker note"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_senseless_xmp(stored, xmp, cause):
    assert cause in map_refusal(stored(gain_map_jpeg(BASE, CODES, form="xmp", xmp=xmp)))


@pytest.mark.parametrize("form", ["iso", "xmp"])
def test_a_jpeg_that_is_cut_within_its_map(stored, form):
    data = gain_map_jpeg(BASE, CODES, form=form)
    start = data.rindex(b"\xff\xd8\xff")
    assert "does not hold it" in map_refusal(stored(data[:start]))
    for end in range(start, len(data) - 8, 61):
        with open_image(stored(data[:end])) as image, pytest.raises(Unreadable, match="gain map"):
            image.pages[0].open_gain_map()


@pytest.mark.parametrize("form", ["iso", "apple"])
def test_an_avif_that_is_cut_within_its_map(stored, form):
    data = gain_map_heif(BASE, CODES, form=form, data_last=True)
    path = stored(data[:-10])
    assert "truncated" in map_refusal(path)
    np.testing.assert_array_equal(Loaded(path).pixels, BASE)
    assert "truncated" in refusal(stored(data[: data.index(b"mdat") + 500]))


def test_an_hdr_base_does_without_its_map_at_full_headroom(stored):
    data = gain_map_jpeg(BASE, CODES, Gains(2, 0))
    with open_image(stored(data[:-300] + data[-2:])) as image, pytest.raises(Unreadable) as caught:
        read_page(image.pages[0].open_gain_map().page)
    assert "--headroom full" in worded(caught.value.message, as_flags=True)


def test_a_tmap_whose_map_is_not_there(stored):
    data = gain_map_heif(BASE, CODES)
    for number in (1, 3, 9):
        path = stored(data.replace(reference(b"dimg", 3, 1, 2), reference(b"dimg", 3, 1, number)))
        assert map_refusal(path)


@pytest.mark.parametrize("write", [gain_map_jpeg, gain_map_heif])
def test_the_limit_on_pixels_holds_for_the_map(stored, write):
    assert "--max-pixels" in map_refusal(stored(write(CODES, BASE)), max_pixels=1000)


@pytest.mark.parametrize("write", [gain_map_jpeg, gain_map_heif])
def test_a_map_that_lies_across_its_picture(stored, write):
    assert "turned without the other" in map_refusal(stored(write(BASE, np.rot90(CODES).copy())))


def test_a_crop_between_the_map_s_pixels(stored):
    boxes = {"properties": [crop(BASE.shape, 1, 1, 30, 10)], "map_properties": []}
    assert "cropped without it" in map_refusal(stored(gain_map_heif(BASE, CODES, **boxes)))


def heif_with_map_last(**options):
    data = gain_map_heif(BASE, CODES, data_last=True, properties=turn(1), **options)
    alone = gain_map_heif(BASE, CODES[::-1].copy(), data_last=True, properties=turn(1), **options)
    # The two differ first in the map's data, since the rest of that box is the same.
    ours, theirs = (each[each.index(b"mdat") :] for each in (data, alone))
    return data, data.index(b"mdat") + next(
        at for at, byte in enumerate(ours) if byte != theirs[at]
    )


def jpeg_with_map_last(**options):
    data = gain_map_jpeg(BASE, CODES, orientation=6, **options)
    return data, data.rindex(b"\xff\xd8\xff")


KINDS = {
    "iso jpeg": lambda: jpeg_with_map_last(alternate_profile=b"a profile"),
    "xmp jpeg": lambda: jpeg_with_map_last(form="xmp"),
    "apple jpeg": lambda: jpeg_with_map_last(form="apple", notes={33: 1, 48: 1}),
    "avif": heif_with_map_last,
    "heic": lambda: heif_with_map_last(kind="heic"),
    "apple heic": lambda: heif_with_map_last(kind="heic", form="apple"),
}
counts = pytest.mark.parametrize("count", [60, pytest.param(1500, marks=pytest.mark.slow)])


@pytest.mark.filterwarnings("error")
@counts
@pytest.mark.parametrize("kind", KINDS)
def test_the_base_survives_any_damage_to_the_map(stored, capfd, kind, count):
    (data, start), random = KINDS[kind](), np.random.default_rng(zlib.crc32(kind.encode()))
    base, refused = Loaded(stored(data)).pixels, 0
    for _ in range(count):
        path = stored(data[:start] + mutated(data[start:], random))
        np.testing.assert_array_equal(Loaded(path).pixels, base)
        refused += bool(map_refusal(path, max_pixels=1 << 20))
    assert refused
    assert capfd.readouterr() == ("", "")


@pytest.mark.filterwarnings("error")
@counts
@pytest.mark.parametrize("kind", KINDS)
def test_damage_anywhere_gets_at_most_one_line(stored, kind, count):
    (data, _), random = KINDS[kind](), np.random.default_rng(zlib.crc32(kind.encode()))
    refused = 0
    for _ in range(count):
        path = stored(mutated(data[:700], random) + data[700:])
        try:
            refused += bool(map_refusal(path, max_pixels=1 << 20))
        except Unreadable as error:
            (line,) = str(error).splitlines()
            assert line.startswith(f"{path}: ")
            refused += 1
    assert refused
