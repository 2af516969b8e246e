"""Finding a picture's gain map, and reading its samples and parameters."""

import io
import json
import shutil
import subprocess
import sys

import imagecodecs
import numpy as np
import pillow_heif
import pytest
from images import gain_map_files as files
from images.gain_map_files import Gains, crop, gain_map_heif, gain_map_jpeg, turn
from images.image_helpers import Loaded, noise, read_page
from images.modern_files import box, icc, nclx
from images.video_files import item
from PIL import Image, ImageCms, ImageOps

from mact_cli.images import ReadOptions, Region, open_image
from mact_cli.images.read.jpeg import head_start

BASE, GREY, COLOR = noise((32, 48, 3)), noise((16, 24), seed=1), noise((16, 24, 3), seed=2)
VARIED = Gains(0.25, 3, (-1, -0.5, 0), (2, 2.5, 3), (0.5, 1, 2), (0.01, 0.02, 0.03), 0.04)
HDR_BASE = VARIED._replace(base_headroom=3, alternate_headroom=0.25)
PROFILE = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
WRITERS = {
    "iso": gain_map_jpeg,
    "xmp": lambda *given, **named: gain_map_jpeg(*given, form="xmp", **named),
    "avif": gain_map_heif,
    "heic": lambda *given, **named: gain_map_heif(*given, kind="heic", **named),
}
both = pytest.mark.parametrize("kind", ["avif", "heic"])


class Opened:
    def __init__(self, path, **options):
        with open_image(path, ReadOptions(**options)) as image:
            (page,) = image.pages
            self.base = read_page(page)
            found = page.open_gain_map()
            self.codes, self.info = read_page(found.page), found.page.info
            self.parameters, self.applied_in = found.parameters, found.applied_in
            self.notices = image.notices

    @property
    def gains(self):
        return Gains(*self.parameters[:7])


def assert_same_gains(found, wanted):
    np.testing.assert_allclose(found[:2], wanted[:2], atol=1e-6)
    np.testing.assert_allclose(found.channels(), wanted.channels(), atol=1e-6)


def as_rgb(codes):
    return np.broadcast_to(np.atleast_3d(codes), (*codes.shape[:2], 3))


def srgb_light(codes):
    unit = codes / 255
    return np.where(unit <= 0.04045, unit / 12.92, ((unit + 0.055) / 1.055) ** 2.4)


@pytest.mark.parametrize("name", WRITERS)
@pytest.mark.parametrize(
    ("codes", "gains"),
    [(GREY, Gains()), (COLOR, VARIED), (noise((40, 100)), VARIED), (COLOR, HDR_BASE)],
    ids=["grey", "colour", "larger and stretched", "HDR base"],
)
def test_the_map_and_its_parameters_come_as_written(stored, name, codes, gains):
    found = Opened(stored(WRITERS[name](BASE, codes, gains)))
    held = files.as_jpeg_holds if name in ("iso", "xmp") else np.asarray
    np.testing.assert_array_equal(found.base, held(BASE))
    np.testing.assert_array_equal(found.codes, as_rgb(held(codes)))
    assert_same_gains(found.gains, gains)
    assert (found.applied_in, found.parameters.is_linear, found.notices) == (None, False, [])
    assert not any(found.info.tags)


@pytest.mark.parametrize("name", WRITERS)
def test_options_for_the_base_leave_the_map_whole(stored, name):
    path = stored(WRITERS[name](BASE, COLOR))
    found = Opened(path, region=Region(1, 2, 20, 3), bands=(3, 2, 1), input_max=100)
    np.testing.assert_array_equal(found.codes, Opened(path).codes)
    assert found.info.full_scale == 255


def test_xmp_has_defaults_and_any_prefix(stored):
    given = {"Version": "1.0", "GainMapMax": [2], "HDRCapacityMax": " 2 "}
    xmp = files.xmp_packet(files.ADOBE, "other", given)
    assert_same_gains(Opened(stored(WRITERS["xmp"](BASE, GREY, xmp=xmp))).gains, Gains())


def test_iso_wins_over_xmp_unless_its_version_is_unknown(stored):
    record = files.iso_record(VARIED, one_denominator=True)
    for start, wanted in ((b"\0\0\0\0", VARIED), (b"\0\0\0\7", VARIED), (b"\0\1\0\1", Gains())):
        path = stored(gain_map_jpeg(BASE, GREY, form="both", record=start + record[4:]))
        assert_same_gains(Opened(path).gains, wanted)


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("form", ["both", "apple"])
def test_a_preview_is_not_taken_for_the_map(stored, order, form):
    path = stored(gain_map_jpeg(BASE, GREY, form=form, previews=[COLOR], order=order))
    np.testing.assert_array_equal(Opened(path).codes, as_rgb(files.as_jpeg_holds(GREY)))


def test_a_jpeg_with_only_a_preview_has_no_map(stored):
    Image.fromarray(BASE).save(path := stored(b""), "MPO", append_images=[Image.fromarray(COLOR)])
    with open_image(path) as image:
        assert (image.pages[0].open_gain_map, image.notices) == (None, [])


@pytest.mark.parametrize(
    "edit",
    [
        lambda data: data.replace(b"MPF\0", b"old\0"),
        lambda data: data.replace(b"\xff\xdb\0", b"\xff\xfe\0\6note\xff\xdb\0", 1),
        lambda data: data + box(b"ftyp", b"isom a motion photo's video"),
    ],
    ids=["no list", "stale offset", "trailer"],
)
def test_an_edited_jpeg_keeps_its_map(stored, edit):
    found = Opened(stored(edit(gain_map_jpeg(BASE, COLOR))))
    np.testing.assert_array_equal(found.codes, files.as_jpeg_holds(COLOR))


def test_a_side_file_does_not_hide_the_map(tmp_path):
    (tmp_path / "a.jpg").write_bytes(gain_map_jpeg(BASE, COLOR))
    (tmp_path / "a.jgw").write_text("1\n0\n0\n-1\n10\n20\n")
    assert Opened(tmp_path / "a.jpg").codes.shape == COLOR.shape


def test_the_map_does_not_take_the_pixels_that_were_decoded_early(stored):
    codes = noise(BASE.shape, seed=3)
    head_start.give(str(path := stored(gain_map_jpeg(BASE, codes))))
    with open_image(path) as image:
        found = read_page(image.pages[0].open_gain_map().page), read_page(image.pages[0])
    np.testing.assert_array_equal(found, [files.as_jpeg_holds(each) for each in (codes, BASE)])


@pytest.mark.parametrize("orientation", range(1, 9))
def test_a_jpeg_s_map_turns_with_it(stored, orientation):
    path = stored(gain_map_jpeg(COLOR, COLOR, orientation=orientation))
    np.testing.assert_array_equal(Opened(path).codes, ImageOps.exif_transpose(Image.open(path)))


@pytest.mark.parametrize("map_properties", [None, []], ids=["both turned", "only the base"])
@pytest.mark.parametrize("mirror", [None, 0, 1])
@pytest.mark.parametrize("quarters", range(4))
def test_an_avif_s_map_turns_with_it(stored, quarters, mirror, map_properties):
    boxes = {"properties": turn(quarters, mirror), "map_properties": map_properties}
    found = Opened(stored(gain_map_heif(BASE, BASE[::2, ::2].copy(), **boxes)))
    wanted = np.rot90(BASE[::2, ::2], quarters)
    np.testing.assert_array_equal(
        found.codes, wanted if mirror is None else np.flip(wanted, mirror)
    )


@pytest.mark.parametrize("own", [[], turn(0)])
def test_a_map_that_is_stored_upright_stays_so(stored, own):
    upright = np.rot90(COLOR).copy()
    path = stored(gain_map_heif(BASE, upright, properties=turn(1), map_properties=own))
    np.testing.assert_array_equal(Opened(path).codes, upright)


@pytest.mark.parametrize(
    ("codes", "own", "part"),
    [
        (COLOR, [crop(COLOR.shape, 1, 2, 12, 6), *turn(1)], np.s_[1:13, 2:8]),
        (COLOR, turn(1), np.s_[1:13, 2:8]),
        (BASE, [], np.s_[2:26, 4:16]),
        (COLOR[:12, :6].copy(), turn(1), np.s_[:]),
    ],
    ids=["its own", "the base's, scaled", "the base's", "made for the crop"],
)
def test_a_map_spans_the_cropped_picture(stored, codes, own, part):
    boxes = [crop(BASE.shape, 2, 4, 24, 12), *turn(1)]
    found = Opened(stored(gain_map_heif(BASE, codes, properties=boxes, map_properties=own)))
    np.testing.assert_array_equal(found.base, np.rot90(BASE[2:26, 4:16]))
    np.testing.assert_array_equal(found.codes, np.rot90(codes[part]))


@both
@pytest.mark.parametrize("form", ["iso", "apple"])
def test_grids_of_ten_bits(stored, kind, form):
    base, codes = noise((64, 128, 3), "u2") >> 6, noise((128, 256), "u2") >> 6
    layout = {"bits": 10, "map_bits": 10, "grid": (1, 2), "map_grid": (2, 2), "properties": turn(3)}
    found = Opened(stored(gain_map_heif(base, codes, form=form, kind=kind, **layout)))
    np.testing.assert_array_equal(found.base, np.rot90(base, 3))
    np.testing.assert_array_equal(found.codes, as_rgb(np.rot90(codes, 3)))
    assert found.info.full_scale == 1023


def test_a_map_in_limited_range_ycbcr_comes_with_its_decoding(stored):
    planes = [
        np.full(shape, code) for shape, code in [((16, 24), 63), ((8, 12), 102), ((8, 12), 240)]
    ]
    coded = item("heic", planes, nclx(2, 2, 1, 0))
    found = Opened(stored(gain_map_heif(BASE, coded, kind="heic")))
    np.testing.assert_allclose(found.codes[5, 5] / 255, [1, 0.0023, 0], atol=0.003)


@pytest.mark.parametrize("codes", [GREY, COLOR], ids=["grey", "colour"])
def test_an_avif_s_map_without_pyav(stored, monkeypatch, codes):
    monkeypatch.setitem(sys.modules, "av", None)
    found = Opened(stored(gain_map_heif(BASE, codes, properties=turn(1))))
    assert found.info.from_decoder
    np.testing.assert_array_equal(found.codes, as_rgb(np.rot90(codes)))


def test_a_map_may_apply_in_the_alternate_picture_s_primaries(stored):
    def applied_in(data):
        return Opened(stored(data)).applied_in

    assert applied_in(gain_map_heif(BASE, COLOR, alternate=nclx(9, 16))).cicp[:2] == (9, 16)
    assert applied_in(gain_map_heif(BASE, COLOR, alternate=icc(PROFILE))).icc == PROFILE
    assert applied_in(gain_map_jpeg(BASE, COLOR, alternate_profile=PROFILE)).icc == PROFILE
    # Where they are not stated, libavif and Skia take the base's.
    assert applied_in(gain_map_heif(BASE, COLOR, alternate=nclx(2, 16))) is None
    assert applied_in(gain_map_jpeg(BASE, COLOR, record=files.iso_record(in_base=False))) is None
    in_base = {"record": files.iso_record()}
    assert applied_in(gain_map_heif(BASE, COLOR, alternate=nclx(9, 16), **in_base)) is None
    assert applied_in(gain_map_jpeg(BASE, COLOR, alternate_profile=PROFILE, **in_base)) is None


@pytest.mark.parametrize(
    "container", [{"brands": b""}, {"alternatives": []}, {"alternatives": [(1, 3)]}], ids=str
)
def test_a_tmap_that_the_file_does_not_prefer_keeps_its_notice(stored, container):
    with open_image(stored(gain_map_heif(BASE, GREY, **container))) as image:
        (page,), (notice,) = image.pages, image.notices
    assert page.open_gain_map is None and "gain map is not applied" in notice


def test_another_maker_s_auxiliary_map_keeps_its_notice(stored):
    data = gain_map_heif(BASE, GREY, form="apple").replace(b":apple:", b":other:")
    assert "gain map is not applied" in Loaded(stored(data)).notices[0]


def test_a_tmap_may_be_the_primary_item(stored):
    found = Opened(stored(gain_map_heif(BASE, COLOR, primary=3, alternatives=[])))
    np.testing.assert_array_equal(found.base, BASE)
    np.testing.assert_array_equal(found.codes, COLOR)


@pytest.mark.parametrize("write", [gain_map_jpeg, WRITERS["heic"]], ids=["jpeg", "heic"])
@pytest.mark.parametrize(
    ("given", "stops"),
    [
        ({}, 2),
        ({"notes": {33: 0.9, 48: 0.005}}, 1.7),
        ({"notes": {33: 0.9, 48: 1}}, 1.5),
        ({"notes": {33: 1.2, 48: 0.005}}, 2.65),
        ({"notes": {33: 1.2, 48: 1}}, 2),
        ({"notes": {33: 1.2}}, 3),
        ({"notes": {33: 1.2}, "xmp": files.apple_xmp(2)}, 1),
    ],
)
def test_apple_s_headroom(stored, write, given, stops):
    found = Opened(stored(write(BASE, GREY, form="apple", **given)))
    assert_same_gains(found.gains, Gains(0, stops, 0, stops, 1 / 1.961, 0, 0))
    assert found.parameters.is_linear and found.notices == []


def test_apple_s_headroom_in_exif_that_lacks_the_distance_to_its_header(stored):
    exif = files.exif_of(1, {33: 1.2})
    data = WRITERS["heic"](BASE, GREY, form="apple", notes={33: 1.2})
    assert b"\0\0\0\6" + exif in data
    found = Opened(stored(data.replace(b"\0\0\0\6" + exif, exif + bytes(4))))
    assert found.gains.alternate_headroom == 3


# Measured: what Chromium 156 draws of a grey of 100 under a map of 0, 51, …, 255, on a canvas
# with that globalHDRHeadroom.
@pytest.mark.parametrize(
    ("headroom", "drawn"),
    [(6, [100, 104, 113, 127, 144, 162]), (1, [100, 102, 109, 117, 128, 138])],
)
def test_apple_s_kind_as_chromium_draws_it(stored, headroom, drawn):
    ramp = np.arange(0, 256, 51, dtype="u1")[None].repeat(8, 0).repeat(8, 1)
    data = gain_map_jpeg(np.full((8, 48, 3), 100, "u1"), ramp, form="apple", notes={33: 0.9, 48: 1})
    found = Opened(stored(data))
    lowest, highest, gamma = found.gains.channels()[:3]
    factor = 2**lowest + (2**highest - 2**lowest) * (found.codes / 255) ** (1 / gamma)
    light = srgb_light(found.base) * factor ** min(headroom / found.gains.alternate_headroom, 1)
    codes = 255 * (1.055 * light ** (1 / 2.4) - 0.055)
    np.testing.assert_allclose(codes[0, ::8, 1], drawn, atol=1)


def test_an_hdr_base_as_chromium_draws_it(stored):
    """Measured likewise, on an SDR screen."""
    ramp = np.arange(0, 256, 51, dtype="u1")[None].repeat(8, 0).repeat(8, 1)
    base, gains = np.full((8, 48, 3), 100, "u1"), Gains(2, 0, 0, 2, 1, 0.1, 0.01)
    found = Opened(stored(gain_map_jpeg(base, ramp, gains, "xmp")))
    light = found.gains.applied(srgb_light(found.base), found.codes / 255, 0)
    codes = 255 * (1.055 * light ** (1 / 2.4) - 0.055)
    np.testing.assert_allclose(codes[0, ::8, 1], [128, 112, 97, 84, 72, 61], atol=1)


@pytest.mark.parametrize("flag", ["range=full", "range=limited"])
def test_libheif_finds_the_same_auxiliary_map(stored, flag):
    coded = item("heic", [GREY], x265=flag)
    path = stored(WRITERS["heic"](BASE, coded, form="apple", properties=turn(1)))
    theirs = pillow_heif.open_heif(path)
    (number,) = theirs.info["aux"][files.APPLE_ROLE.decode()]
    np.testing.assert_array_equal(Opened(path).codes[..., 0], theirs.get_aux_image(number))


def test_exiftool_reads_what_the_helper_writes(stored):
    if not shutil.which("exiftool"):
        pytest.skip("exiftool is not installed")
    path = stored(gain_map_jpeg(BASE, GREY, form="apple", notes={33: 1.25, 48: 0.5}))
    asked = ["exiftool", "-s3", "-b", "-Apple:HDRHeadroom", "-MPImage2", path]
    printed = subprocess.run(asked, capture_output=True, check=True).stdout
    assert printed.startswith(b"1.25")
    np.testing.assert_array_equal(Image.open(io.BytesIO(printed[4:])), files.as_jpeg_holds(GREY))


def blocks(shape, seed):
    return (noise(shape, seed=seed) // 2 + 64).repeat(8, 0).repeat(8, 1)


@pytest.mark.parametrize("form", ["iso", "xmp"])
def test_libultrahdr_agrees_on_what_the_helper_writes(stored, form):
    gains = Gains(0, 2.5, -0.5, 2.5, 1.5, 0.1, 0.02)
    data = gain_map_jpeg(as_rgb(blocks((4, 6), 1)).copy(), blocks((4, 6), 2), gains, form)
    found = Opened(stored(data))
    ours = found.gains.applied(srgb_light(found.base), found.codes / 255, np.inf)
    np.testing.assert_allclose(ours, imagecodecs.ultrahdr_decode(data)[..., :3], rtol=0.02)


def test_libultrahdr_agrees_on_what_it_writes_itself(stored):
    light = np.ones((32, 48, 4), np.float16)
    light[..., :3] = blocks((4, 6, 1), 1) / 50
    data = bytes(imagecodecs.ultrahdr_encode(light, 100))
    found = Opened(stored(data))
    ours = found.gains.applied(srgb_light(found.base), found.codes / 255, np.inf)
    np.testing.assert_allclose(ours, imagecodecs.ultrahdr_decode(data)[..., :3], rtol=0.02)
    np.testing.assert_allclose(ours, light[..., :3], rtol=0.05)


def test_the_samples(corpus, subtests):
    from scipy.ndimage import zoom

    colour = pytest.importorskip("colour")
    folder = corpus / "gain_maps"
    for name, expected in json.loads((folder / "expected.json").read_text()).items():
        with subtests.test(name):
            found, stated = Opened(folder / name), expected["metadata"]
            names = ("min", "max", "gamma", "base_offset", "alternate_offset")
            headrooms = stated["base_headroom"], stated["alternate_headroom"]
            assert_same_gains(found.gains, Gains(*headrooms, *map(stated.get, names)))
            assert list(found.codes.shape[:2]) == expected["map_shape"][:2]
            factors = np.divide(found.base.shape, found.codes.shape)
            shares = zoom(found.codes / 255, factors, order=1, mode="nearest", grid_mode=True)
            light = found.gains.applied(srgb_light(found.base), shares.clip(0, 1), np.inf)
            space = {"srgb": "sRGB", "display-p3": "Display P3"}[expected["primaries"]]
            for row, column, *xyz in expected["probes"]:
                ours = colour.RGB_COLOURSPACES[space].matrix_RGB_to_XYZ @ light[row, column]
                np.testing.assert_allclose(ours, xyz, atol=expected["tolerance"] * xyz[1])
