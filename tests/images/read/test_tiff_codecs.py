"""Each compression against each colour model, as libtiff, libvips and tifffile write them."""

import io
import itertools

import imagecodecs
import numpy as np
import pytest
import tifffile
from images.image_helpers import Loaded, handmade_tiff, noise, refusal, tool
from PIL import Image as Pillow

HEIGHT, WIDTH = 40, 52
TO_YCBCR = np.array(
    [[0.299, 0.587, 0.114], [-0.168736, -0.331264, 0.5], [0.5, -0.418688, -0.081312]]
)
MODELS = {"minisblack": 1, "miniswhite": 1, "palette": 1, "rgb": 3, "ycbcr": 3, "cielab": 3}
MODELS["separated"] = 4
PALETTE = noise((3, 256)).astype(np.uint16) * 257


def ramps(channels=3, seed=0):
    """Smooth, so that lossy codecs stay close, and far from grey, so that wrong colour shows."""
    random = np.random.default_rng(seed)
    rows, columns = np.mgrid[:HEIGHT, :WIDTH][..., None]
    slopes = random.uniform(-0.3, 0.3, (2, channels))
    start = np.array([200, 90, 40, 160, 220])[:channels]
    return np.rint(start + rows * slopes[0] + columns * slopes[1]).astype(np.uint8)


def ycbcr_of(rgb):
    return np.rint(rgb @ TO_YCBCR.T + (0, 128, 128)).astype(np.uint8)


def stored_and_read(model, extra, seed):
    """The samples to store, and what they mean by TIFF 6.0."""
    count = MODELS[model]
    stored = ramps(count + bool(extra), seed)
    colors, extras = stored[..., :count].copy(), stored[..., count:]
    if model == "ycbcr":
        stored[..., :3] = ycbcr_of(colors)
    elif model == "cielab":
        colors = np.dstack([colors[..., 0] * (100 / 255), colors[..., 1:].view(np.int8)])
        extras = extras / 255
    elif model == "palette":
        colors = PALETTE.T[colors[..., 0]] // 257
    elif count == 1:
        colors = np.repeat(colors if model == "minisblack" else 255 - colors, 3, axis=2)
    return stored, np.dstack([colors, extras])


def write(path, stored, model, extra=None, planar=False, **options):
    if model == "ycbcr":
        options["subsampling"] = (1, 1)
    if model == "palette":
        options["colormap"] = PALETTE
    if stored.shape[2] == 1:
        stored = stored[..., 0]
    else:
        options["planarconfig"] = "separate" if planar else "contig"
        stored = np.moveaxis(stored, 2, 0) if planar else stored
    tifffile.imwrite(path, stored, photometric=model, extrasamples=extra and [extra], **options)


def combinations(codec):
    """Each model, planar or not, with and without an extra sample, and a seeded generator."""
    for seed, (model, planar, has_extra) in enumerate(
        itertools.product(MODELS, (False, True), (False, True))
    ):
        samples = MODELS[model] + has_extra
        if (planar and samples == 1) or (model == "palette" and (has_extra or "jpeg" in codec)):
            continue
        if codec.startswith("webp") and (planar or samples not in (3, 4)):
            continue
        if (
            codec in ("png", "jpegxl", "jpegxr", "jpeg", "jpeg:r:100")
            and samples > 4
            and not planar
        ):
            continue
        random = np.random.default_rng([seed, *codec.encode()])
        extra = str(random.choice(["unassalpha", "unspecified"])) if has_extra else None
        yield model, planar, extra, random


def check(path, expected, model, extra, lossy):
    image = Loaded(path)
    pixels = np.rint(image.pixels) if model == "ycbcr" else image.pixels
    np.testing.assert_allclose(pixels, expected, atol=4 * lossy + (model == "ycbcr") + 1e-9)
    assert image.info.extras == {None: (), "unassalpha": ("alpha",)}.get(extra, ("other",))


@pytest.mark.slow
@pytest.mark.parametrize(
    "codec",
    [
        "lzw",
        "zlib",
        "lzma",
        "zstd",
        "packbits",
        "lerc",
        "png",
        "webp",
        "jpeg2000",
        "jpegxl",
        "jpegxr",
        "jpeg",
    ],
)
def test_as_tifffile_writes_them(path, codec, subtests):
    arguments = {"webp": {"lossless": True}, "jpegxl": {"lossless": True}, "jpeg": {"level": 100}}
    arguments["lzma"] = {"level": 1}
    for model, planar, extra, random in combinations(codec):
        samples = 1 if planar else MODELS[model] + bool(extra)
        if (codec, samples) == ("jpegxr", 2) or (codec, model, samples) == ("jpeg", "rgb", 4):
            continue  # tifffile cannot write these
        if (codec, model) == ("jpeg", "ycbcr") and samples > 1:
            continue  # tifffile converts it as if it were RGB
        # tifffile pads tiles with black, which would bleed into JPEG's chroma.
        is_tiled = random.integers(2) and (codec, samples) != ("jpeg", 3)
        options = {"tile": (16, 32)} if is_tiled else {"rowsperstrip": 16}
        if codec in ("lzw", "zlib", "lzma", "zstd", "packbits", "lerc"):
            options["predictor"] = int(random.integers(1, 3))
        with subtests.test(f"{model} {planar=} {extra} {options}"):
            stored, expected = stored_and_read(model, extra, random.integers(99))
            options |= {"compression": codec, "compressionargs": dict(arguments.get(codec, {}))}
            write(path, stored, model, extra, planar, **options)
            check(path, expected, model, extra, lossy=codec == "jpeg")


@pytest.mark.slow
@pytest.mark.parametrize(
    "codec",
    [
        "none",
        "lzw:2",
        "zip:2",
        "zstd:2",
        "lzma:2:p1",
        "packbits",
        "lerc",
        "lerc:s1",
        "lerc:s2",
        "webp:p100",
        "jpeg:r:100",
    ],
)
def test_as_libtiff_writes_them(path, tmp_path, codec, subtests):
    for model, planar, extra, random in combinations(codec):
        if model == "ycbcr" and extra and not planar:
            continue  # libtiff has no such layout
        options = ["-t", "-w", 32, "-l", 16] if random.integers(2) else ["-r", 16]
        options += [random.choice(["-B", "-L"]), "-f", random.choice(["lsb2msb", "msb2lsb"])]
        with subtests.test(f"{model} {planar=} {extra} {options}"):
            stored, expected = stored_and_read(model, extra, random.integers(99))
            write(tmp_path / "plain.tif", stored, model, extra, planar)
            tool("tiffcp", "-c", codec, *options, tmp_path / "plain.tif", path)
            check(path, expected, model, extra, lossy=codec.startswith(("jpeg", "webp")))


@pytest.mark.parametrize("order", ["-L", "-B"])
@pytest.mark.parametrize("codec", ["lerc:s1", "zip:2", "packbits"])
@pytest.mark.parametrize("dtype", ["uint16", "float32"])
def test_deep_samples_by_libtiff(path, tmp_path, dtype, codec, order):
    # Whole numbers, since libtiff loses a float whose swapped bytes spell NaN.
    pixels = (noise(dtype="uint16") // 1024).astype(dtype)
    write(tmp_path / "plain.tif", pixels, "rgb")
    tool("tiffcp", "-c", codec, order, tmp_path / "plain.tif", path)
    np.testing.assert_array_equal(Loaded(path).pixels, pixels)


def test_lerc_keeps_an_alpha_of_all_or_nothing_in_its_mask(path, tmp_path):
    pixels = noise((HEIGHT, WIDTH, 4))
    pixels[..., 3] = 255
    pixels[3:9, 5:20] = 0
    write(tmp_path / "plain.tif", pixels, "rgb", "unassalpha")
    tool("tiffcp", "-c", "lerc", "-r", 16, tmp_path / "plain.tif", path)
    np.testing.assert_array_equal(Loaded(path).pixels, pixels)


@pytest.mark.parametrize(
    ("codec", "channels"),
    [
        ("jpeg", 1),
        ("jpeg", 3),
        ("webp", 3),
        ("webp", 4),
        *itertools.product(["jp2k", "zstd", "packbits"], [1, 3, 4]),
    ],
)
def test_as_libvips_writes_them(path, tmp_path, codec, channels):
    extra = "unassalpha" if channels == 4 else None
    model = "minisblack" if channels == 1 else "rgb"
    stored, expected = stored_and_read(model, extra, channels)
    write(tmp_path / "plain.tif", stored, model, extra)
    options = ["--compression", codec, "--tile", "--Q", 89, "--lossless"]
    tool("vips", "tiffsave", tmp_path / "plain.tif", path, *options)
    # libvips pads its tiles with black, which bleeds into the edge.
    np.testing.assert_allclose(Loaded(path).pixels[:32, :32], expected[:32, :32], atol=5)


@pytest.mark.parametrize(("space", "tolerance"), [("rgb16", 3), ("cmyk", 0)])
def test_libvips_jpeg_2000_of_other_models(path, tmp_path, space, tolerance):
    plain, image = tmp_path / "plain.tif", tmp_path / "a.v"
    write(plain, ramps(), "rgb")
    tool("vips", "colourspace", plain, image, space)
    tool("vips", "tiffsave", image, plain)
    tool("vips", "tiffsave", image, path, "--compression", "jp2k", "--tile", "--lossless")
    np.testing.assert_allclose(Loaded(path).pixels, Loaded(plain).pixels, atol=tolerance)


@pytest.mark.parametrize(
    ("codec", "dtype"),
    [(codec, "uint16") for codec in ("png", "jpeg2000", "jpegxl", "jpegxr", "lerc")]
    + [("jpegxl", "float16"), ("jpegxl", "float32"), ("jpegxr", "float32"), ("lerc", "float64")],
)
@pytest.mark.parametrize("channels", [3, 4])
def test_deep_samples_by_tifffile(path, codec, dtype, channels):
    tifffile.imwrite(
        path, noise((20, 24, channels), dtype), photometric="rgb", compression=codec, tile=(16, 16)
    )
    np.testing.assert_array_equal(Loaded(path).pixels, tifffile.imread(path))


def one_stream(path, compression, stream, photometric=2, more=None, size=(HEIGHT, WIDTH)):
    tags = {256: [size[1]], 257: [size[0]], 258: [8] * 3, 277: [3]}
    return handmade_tiff(
        path, {**tags, 259: [compression], 262: [photometric], **(more or {})}, stream
    )


@pytest.mark.parametrize(
    ("compression", "photometric", "holds_ycbcr"),
    [(33003, 2, True), (33003, 6, True), (33005, 2, False), (33005, 6, False), (34712, 6, True)],
)
@pytest.mark.parametrize("container", ["j2k", "jp2"])
def test_jpeg_2000_as_openslide_reads_it(path, compression, photometric, holds_ycbcr, container):
    stored = ycbcr_of(ramps()) if holds_ycbcr else ramps()
    stream = imagecodecs.jpeg2k_encode(stored, codecformat=container, mct=False)
    one_stream(path, compression, stream, photometric)
    np.testing.assert_allclose(np.rint(Loaded(path).pixels), ramps(), atol=1)


@pytest.mark.parametrize("bare", [False, True])
def test_subsampled_jpeg_2000_is_converted_only_once(path, tmp_path, bare):
    write(tmp_path / "plain.tif", ramps(), "rgb")
    options = ["--subsample-mode", "on", "--Q", 89]
    tool("vips", "jp2ksave", tmp_path / "plain.tif", tmp_path / "a.jp2", *options)
    stream = (tmp_path / "a.jp2").read_bytes()
    start = stream.index(b"\xff\x4f\xff\x51")
    assert stream[start + 46] == 2
    one_stream(path, 33003, stream[start:] if bare else stream)
    np.testing.assert_allclose(Loaded(path).pixels, ramps(), atol=4)


def test_other_writers_of_libvips_number_store_rgb(path):
    write(path, ramps(), "rgb", compression=33004, compressionargs={"reversible": True})
    np.testing.assert_array_equal(Loaded(path).pixels, ramps())


@pytest.mark.parametrize("compression", [1, 32773, 34887, 34933])
def test_a_predictor_is_ignored_where_libtiff_ignores_it(path, compression):
    encode = {32773: imagecodecs.packbits_encode, 34887: imagecodecs.lerc_encode}
    encode |= {1: np.ndarray.tobytes, 34933: imagecodecs.png_encode}
    one_stream(path, compression, encode[compression](ramps()), more={317: [2]})
    np.testing.assert_array_equal(Loaded(path).pixels, ramps())


@pytest.mark.parametrize("photometric", [2, 6])
@pytest.mark.parametrize(
    "options", [{"subsampling": "444"}, {}, {"outcolorspace": "rgb"}, {"lossless": True}]
)
def test_the_marks_in_a_jpeg_stream_outrank_the_tags(path, photometric, options):
    stream = imagecodecs.jpeg_encode(ramps(), 100, colorspace="rgb", **options)
    one_stream(path, 7, stream, photometric)
    np.testing.assert_array_equal(Loaded(path).pixels, imagecodecs.jpeg_decode(stream))


def test_jpeg_planes_of_subsampled_chroma(path):
    luma, blue, red = np.moveaxis(ycbcr_of(ramps()), 2, 0)
    planes = [luma, blue[::2, ::2], red[::2, ::2]]
    streams = [imagecodecs.jpeg_encode(plane.copy(), 100) for plane in planes]
    lengths = list(map(len, streams))
    places = {273: [8, 8 + lengths[0], 8 + sum(lengths[:2])], 279: lengths, 284: [2]}
    one_stream(path, 7, b"".join(streams), 6, places)
    np.testing.assert_allclose(Loaded(path).pixels, ramps(), atol=4)


@pytest.mark.parametrize("steps", [(2, 1), (2, 2), (4, 1)])
def test_subsampled_ycbcr_under_a_predictor_as_libtiff_reads_it(path, steps):
    across, down = steps
    units = noise((24 // down * 48 // across * (across * down + 2),)) // 4
    more = {317: [2], 530: steps}
    one_stream(path, 8, imagecodecs.zlib_encode(units), 6, more, size=(24, 48))
    expected = imagecodecs.tiff_decode(path.read_bytes(), asrgb=True)[..., :3]
    np.testing.assert_allclose(Loaded(path).pixels, expected, atol=1)


def old_jpeg(path, style, without=(), pixels=None, more=None):
    """A JPEG file, taken apart as TIFF 6.0's section 22 has it."""
    pixels = ramps() if pixels is None else pixels
    file = io.BytesIO()
    restarts = {"restart_marker_rows": 1} if style == "strips" else {}
    Pillow.fromarray(pixels).save(file, "jpeg", quality=98, **restarts)
    data, samples = file.getvalue(), 3 if pixels.ndim == 3 else 1
    scan = data.index(b"\xff\xda") + 8 + 2 * samples
    tags = {256: [WIDTH], 257: [HEIGHT], 258: [8] * samples, 259: [6], 277: [samples], 512: [1]}
    tags |= {262: [6 if samples == 3 else 1], 273: [8 + scan], 279: [len(data) - scan]}
    tags |= {278: [HEIGHT], 513: [8], 514: [len(data) if style == "whole" else scan], 530: [2, 2]}
    if style == "strips":
        cuts = [data.index(bytes([255, 0xD0 + n]), scan) for n in range(2)]
        starts, ends = [scan, cuts[0] + 2, cuts[1] + 2], [*cuts, len(data)]
        tags |= {273: [8 + s for s in starts], 279: np.subtract(ends, starts).tolist(), 278: [16]}
    if style == "tables":
        del tags[513], tags[514]
        quantisers = b"\xff\xdb\x00\x43"
        for tag, start, kind in (
            (519, quantisers, 0),
            (520, b"\xff\xc4\x00\x1f", 0),
            (521, b"\xff\xc4\x00\xb5", 16),
        ):
            tags[tag] = [8 + data.index(start + bytes([kind + n])) + 5 for n in (0, 1, 1)]
    return handmade_tiff(path, tags | dict.fromkeys(without) | (more or {}), data)


@pytest.mark.parametrize(
    ("style", "without"),
    [(style, ()) for style in ("header", "whole", "strips", "tables")]
    + [("header", tags) for tags in [(530,), (262,), (258,), (277,), (278,), (279,), (512,)]]
    + [("whole", tags) for tags in [(514,), (273, 279), (258, 262, 273, 277, 278, 279, 530)]],
)
def test_old_style_jpeg_and_its_missing_tags(path, style, without, capfd):
    np.testing.assert_allclose(Loaded(old_jpeg(path, style, without)).pixels, ramps(), atol=4)
    assert capfd.readouterr().err == ""


def test_old_style_jpeg_that_is_grey_turned_or_mislabelled(path):
    grey = ramps()[..., :1]
    for photometric, expected in ((1, grey), (0, 255 - grey)):
        old_jpeg(path, "header", (530,), grey[..., 0], {262: [photometric]})
        np.testing.assert_allclose(Loaded(path).pixels, expected.repeat(3, 2), atol=2)
    upright = Loaded(old_jpeg(path, "header")).pixels
    for more, turns in (({262: [2]}, 0), ({530: [1, 1]}, 0), ({274: [3]}, 2), ({274: [6]}, -1)):
        pixels = Loaded(old_jpeg(path, "header", more=more)).pixels
        np.testing.assert_array_equal(pixels, np.rot90(upright, turns))


def test_old_style_jpeg_may_overstate_its_length_but_not_lose_data(path, capfd, caplog):
    old_jpeg(path, "header", more={279: [50_000]})
    np.testing.assert_allclose(Loaded(path).pixels, ramps(), atol=4)
    assert "lost data" in refusal(old_jpeg(path, "header", more={279: [20]}))
    assert "truncated" in refusal(old_jpeg(path, "header", more={273: [50_000]}))
    assert (capfd.readouterr().err, caplog.records) == ("", [])


@pytest.mark.parametrize("style", ["header", "whole", "strips", "tables"])
def test_old_style_jpeg_has_the_very_values_of_libtiff(path, style):
    with Pillow.open(old_jpeg(path, style, pixels=noise((HEIGHT, WIDTH, 3)))) as picture:
        np.testing.assert_array_equal(Loaded(path).pixels, picture.convert("RGB"))


def test_whole_jpeg_files_under_the_old_number(path):
    streams = [imagecodecs.jpeg_encode(half, 100) for half in np.split(ramps(), 2)]
    more = {273: [8, 8 + len(streams[0])], 278: [20], 279: list(map(len, streams)), 513: [8]}
    one_stream(path, 6, b"".join(streams), 6, more)
    expected = np.vstack(list(map(imagecodecs.jpeg_decode, streams)))
    np.testing.assert_array_equal(Loaded(path).pixels, expected)


def test_a_jpeg_strip_may_lack_its_end_marker_but_no_pixel(path):
    stream = imagecodecs.jpeg_encode(ramps(), 100)
    one_stream(path, 7, stream[:-2], 6)
    np.testing.assert_array_equal(Loaded(path).pixels, imagecodecs.jpeg_decode(stream))
    for cut in (stream[:-200], stream[:-400] + stream[-200:]):
        assert "lost data" in refusal(one_stream(path, 7, cut, 6))


@pytest.mark.parametrize(("bits", "lossless"), [(12, False), (12, True), (16, True)])
def test_deep_jpeg(path, bits, lossless):
    pixels = ramps().astype(np.uint16) << bits - 8
    arguments = {"level": 100, "lossless": lossless, "bitspersample": bits}
    write(path, pixels, "rgb", compression="jpeg", bitspersample=bits, compressionargs=arguments)
    np.testing.assert_allclose(Loaded(path).unit, ramps() / 256, atol=0.01)
