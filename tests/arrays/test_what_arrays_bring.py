"""An array's scale and mask, a Pillow image's profile, and the notices that Python passes on."""

import pickle

import dask.array as da
import numpy as np
import oracle
import pytest
import tifffile
from PIL import Image

import mact_cli as mact
from mact_cli.color.icc.writer import profile_of
from mact_cli.color.rgb import NAMED_SPACES

pytestmark = pytest.mark.usefixtures("folder")
P3 = profile_of(NAMED_SPACES["display-p3"])
COLORS = np.uint8([[(255, 0, 0), (200, 120, 80)], [(0, 0, 255), (9, 9, 9)]])


@pytest.mark.parametrize("dtype", ["f2", "f4", "f8"])
@pytest.mark.parametrize("side", [2, 600])
def test_floats_above_4_need_a_scale(isa, dtype, side):
    pixels = np.zeros((side, side, 3), dtype)
    pixels[0, 0], pixels[-1, -1] = np.nan, 255
    converter = pickle.loads(pickle.dumps(mact.Converter(input_dtype=dtype)))
    for use in (
        mact.convert,
        converter,
        mact.stats,
        lambda x: mact.convert(da.asarray(x)).compute(),
    ):
        with pytest.raises(mact.MactError, match="input_max=255"):
            use(pixels)
    assert mact.convert(pixels, input_max=255)[-1, -1, 0] == pytest.approx(100, abs=0.001)
    assert mact.convert(pixels, rgb="srgb")[-1, -1, 0] > 1000
    assert mact.convert(pixels.clip(max=4))[-1, -1, 0] > 100


def test_only_colours_are_watched_and_a_refusal_loses_nothing():
    assert mact.convert(np.float32([1, 1, 1, 900]))[3] == 900
    assert mact.convert(np.float32([[1], [1], [1], [900]]), channel_axis=0)[3] == 900
    with pytest.raises(mact.MactError, match="input_max=100"):
        mact.convert([0.0, 50, 100, 0], source="cmyk", profile="press.icc")
    pixels = np.full((600, 600, 3), 200, "f4")
    with pytest.raises(mact.MactError):
        mact.convert(pixels, out=pixels)
    assert (pixels == 200).all()


@pytest.mark.parametrize("axis", [0, -1])
@pytest.mark.parametrize("keywords", [{}, {"space": "cmyk", "to_profile": "press.icc"}])
def test_a_mask_spreads_over_its_pixel(axis, keywords):
    values = np.random.default_rng(0).random((5, 4), "f4")
    hidden = np.zeros(values.shape, bool)
    hidden[1, 2] = hidden[3, 3] = True
    given = np.moveaxis(
        np.ma.array(np.where(hidden, np.float32(1e20), values), mask=hidden), -1, axis
    )
    converter = mact.Converter(input_dtype="f4", channel_axis=axis, **keywords)
    for found in (mact.convert(given, channel_axis=axis, **keywords), converter(given)):
        found = np.moveaxis(found, axis, -1)
        wanted = np.zeros(found.shape, bool)
        wanted[1] = wanted[3, -1] = True
        assert (found.mask == wanted).all() and (found == mact.convert(values, **keywords)).all()


def test_masks_in_out_in_dask_and_in_differences():
    given = np.ma.masked_equal(COLORS, 120)
    out = np.ma.zeros(given.shape, "f4")
    assert mact.convert(given, out=out) is out and out.mask.sum() == 3
    assert mact.convert(da.from_array(given, chunks=(1, 2, 3))).compute().mask.sum() == 3
    assert mact.delta_e(out, [50.0, 0, 0]).mask.tolist() == [[False, True], [False, False]]


@pytest.mark.parametrize("mode", ["RGB", "RGBA", "P"])
def test_a_pillow_image_brings_its_profile(mode):
    image = Image.fromarray(COLORS)
    (image.quantize() if mode == "P" else image.convert(mode)).save("wide.png", icc_profile=P3)
    wanted = oracle.lab(COLORS, "display-p3")
    with Image.open("wide.png") as image:
        np.testing.assert_allclose(mact.convert(image)[..., :3], wanted, atol=0.001)
        np.testing.assert_allclose(mact.stats(image)[0].mean, wanted.mean((0, 1)), atol=0.001)
        np.testing.assert_allclose(
            mact.convert(image, rgb="srgb")[..., :3], oracle.lab(COLORS), atol=0.001
        )
        np.testing.assert_allclose(mact.Converter(rgb=P3)(image)[..., :3], wanted, atol=0.001)
        with pytest.raises(mact.MactError, match="own profile"):
            mact.Converter()(image)


def test_other_pillow_images_read_as_their_files_do():
    mact.convert_file("chart.tif", "inks.tif", "cmyk", to_profile="press.icc")
    Image.fromarray(COLORS[..., 1]).save("grey.png")
    Image.fromarray(COLORS[..., 1] * np.uint16(251)).save("deep.png")
    exif = Image.Exif()
    exif.get_ifd(0x8769)[0xA001] = 2  # Adobe RGB
    Image.fromarray(COLORS).save("camera.png", exif=exif)
    for name in ("inks.tif", "grey.png", "deep.png", "camera.png"):
        with Image.open(name) as image:
            np.testing.assert_allclose(
                mact.convert(image), mact.read(name, space="lab").pixels, atol=0.002
            )
    assert (mact.Converter()(Image.fromarray(COLORS)) == mact.convert(COLORS)).all()


@pytest.mark.parametrize("use", [mact.read, mact.stats])
def test_a_notice_is_a_warning_at_the_callers_line(use):
    tifffile.imwrite("twelve.tif", COLORS * np.uint16(16))
    with pytest.warns(mact.MactWarning, match=r"twelve.tif: .*add input_max=4095") as caught:
        use("twelve.tif")
    assert [each.filename for each in caught] == [__file__]
    with pytest.warns(mact.MactWarning, match="missing"):
        use("farmland.tif", input_max=10000)


@pytest.mark.filterwarnings("error")
def test_a_plain_file_draws_none():
    assert mact.read("chart.tif", space="lab").space == mact.stats("chart.tif")[0].space


@pytest.mark.parametrize("options", [[], ["--from", "rgb"]])
def test_a_list_of_colours_stays_a_list(request, options):
    command, colors = request.getfixturevalue("mact"), COLORS.reshape(4, 3)
    np.save("list.npy", colors)
    assert command("convert", "list.npy", "-o", "lab.npy", *options).status == 0
    lab = np.load("lab.npy")
    assert lab.shape == (4, 3) and np.abs(lab - oracle.lab(colors)).max() < 0.001
