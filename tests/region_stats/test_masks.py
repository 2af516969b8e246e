import csv
import random
from contextlib import suppress
from pathlib import Path

import numpy as np
import oracle
import pytest
import tifffile
from PIL import Image

from mact_cli import MactError, MactWarning, stats
from mact_cli.region_stats import labels as label_module
from mact_cli.region_stats import layouts

pytestmark = pytest.mark.filterwarnings("error::mact_cli.MactWarning")
PIXELS = np.random.default_rng(1).integers(0, 256, (24, 32, 3), np.uint8)
LABELS = np.zeros((24, 32), np.uint8)
LABELS[2:8, 3:12], LABELS[10:20, 5:9], LABELS[12:15, 20:30] = 1, 2, 3
PALETTE = np.uint8([[0, 0, 0], [0, 0, 200], [0, 128, 0], [128, 0, 0]])
COLORS = {"#0000c8": 1, "#008000": 2, "#800000": 3}
INDICES = {"1": 1, "2": 2, "3": 3}


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def check(mask, expected, labels=LABELS):
    """`expected` gives the label of each region's name."""
    rows = stats(PIXELS, mask=mask)
    assert [row.region for row in rows] == list(expected)
    for row in rows:
        lab = oracle.lab(PIXELS)[labels == expected[row.region]]
        assert (row.pixels, row.mean) == (len(lab), pytest.approx(lab.mean(0), abs=0.001))


def save_indexed(path, indices, palette, **options):
    picture = Image.fromarray(np.uint8(indices))
    picture.putpalette(np.uint8(palette).tobytes())
    picture.save(path, **options)
    return path


@pytest.mark.parametrize("dtype", ["u1", "u2", "u4", "i2", "f4"])
def test_min_is_white_keeps_its_stored_values(dtype):
    tifffile.imwrite("mask.tif", LABELS.astype(dtype), photometric="miniswhite")
    check("mask.tif", INDICES)


def test_booleans_and_inverting_tables():
    marked = LABELS > 0
    tifffile.imwrite("booleans.tif", marked)
    check("booleans.tif", {"1": True}, marked)
    falling = np.arange(255, -1, -1).repeat(3)
    check(save_indexed("lut.png", marked * 255, falling), {"255": True}, marked)


def test_a_turned_mask_and_its_missing_data():
    tags = [(274, "H", 1, 3), (42113, "s", 0, "3")]
    tifffile.imwrite("mask.tif", LABELS[::-1, ::-1], photometric="miniswhite", extratags=tags)
    check("mask.tif", {"1": 1, "2": 2})


@pytest.mark.parametrize("path", ["mask.png", "mask.tif", "mask.bmp", "mask.webp"])
def test_each_colour_on_black_is_a_region(path):
    Image.fromarray(PALETTE[LABELS]).save(path, lossless=True)
    check(path, COLORS)


def test_colours_with_alpha_with_16_bits_and_in_arrays():
    rgba = np.dstack([PALETTE[LABELS], np.uint8(255) * (LABELS > 0)])
    rgba[LABELS == 0, :3] = 77
    Image.fromarray(rgba).save("mask.png")
    for mask in ("mask.png", rgba, PALETTE[LABELS], PALETTE[LABELS][None].astype(int)):
        check(mask, COLORS)
    deep = np.uint16([[0, 0, 0], [256, 0, 0], [256, 0, 1], [65535, 0, 0]])
    tifffile.imwrite("mask.tif", deep[LABELS], photometric="rgb")
    check("mask.tif", {"#010000000000": 1, "#010000000001": 2, "#ffff00000000": 3})


def test_an_array_as_wide_as_its_image_is_a_stack():
    rows = stats(np.zeros((2, 5, 3, 3), np.uint8), mask=np.arange(1, 3).repeat(15).reshape(2, 5, 3))
    assert [(row.page, row.region, row.pixels) for row in rows] == [(0, "1", 15), (1, "2", 15)]


@pytest.mark.parametrize("path", ["mask.png", "mask.tif", "mask.bmp"])
def test_a_palette_holds_labels_unless_its_black_is_elsewhere(path):
    check(save_indexed(path, LABELS, PALETTE), INDICES)
    check(save_indexed(path, LABELS, 255 - PALETTE), INDICES)
    check(save_indexed(path, 3 - LABELS, PALETTE[::-1]), COLORS)


def test_a_palettes_transparent_entry_is_no_region():
    palette = [*PALETTE[:0:-1], [9, 9, 9]]
    check(save_indexed("mask.png", 3 - LABELS, palette, transparency=3), COLORS)
    check(save_indexed("mask.png", LABELS, PALETTE, transparency=3), {"1": 1, "2": 2})


@pytest.mark.parametrize("path", ["mask.jpg", "mask.webp"])
def test_lossy_colours_are_refused(path):
    Image.fromarray(PALETTE[LABELS]).save(path)
    with pytest.raises(MactError, match=f"{path}: .*lossy compression.*PNG"):
        stats(PIXELS, mask=path)


def test_stray_values_are_told_of():
    Image.fromarray(LABELS * 80).save("mask.jpg")
    with pytest.warns(MactWarning, match="JPEG adds stray values"):
        stats(PIXELS, mask="mask.jpg")
    smooth = Image.fromarray(PALETTE[LABELS]).rotate(20, Image.Resampling.BILINEAR)
    with pytest.warns(MactWarning, match="edges were smoothed"):
        stats(PIXELS, mask=smooth)
    with pytest.raises(MactError, match="as in a photograph"):
        stats(PIXELS, mask=PIXELS * (LABELS == 0)[..., None])


@pytest.mark.parametrize(
    ("dtype", "values"),
    [
        ("u8", [2**60 + 1, 2**60 + 2, 2**64 - 1]),
        (">u8", [1, 2**63 + 1, 2**63 + 2]),
        ("i8", [-(2**63), 2**63 - 2, 2**63 - 1]),
    ],
)
def test_labels_of_64_bits_are_exact(mact, dtype, values):
    labels, names = np.array([0, *values], dtype)[LABELS], list(map(str, values))
    np.save("mask.npy", labels)
    tifffile.imwrite("mask.tif", labels, compression="zlib", tile=(16, 16))
    for mask in (labels, labels.tolist(), "mask.npy", "mask.tif"):
        check(mask, dict(zip(names, (1, 2, 3), strict=True)))
    Image.fromarray(PIXELS).save("a.png")
    outcome = mact("stats", "a.png", "--mask", "mask.tif", "--json", "--csv", "rows.csv")
    assert [row["region"] for row in outcome.json["rows"]] == names
    table = csv.DictReader(Path("rows.csv").read_text("utf-8-sig").splitlines())
    assert [row["region"] for row in table] == ["'" * (len(name) > 1) + name for name in names]


def test_a_float_too_large_to_be_a_label_is_refused():
    with pytest.raises(MactError, match="64-bit integers"):
        stats(PIXELS, mask=LABELS * 2.0**60)


@pytest.mark.parametrize("masks", ["masks", "images", "images/masks"])
def test_cellposes_masks_are_found_and_are_no_inputs(mact, masks):
    for folder in ("images", masks):
        Path(folder).mkdir(exist_ok=True)
    for label, (name, ending) in enumerate(
        [("a", "_cp_masks.png"), ("b.1", "_masks.tif"), ("face_mask", "_mask.png")], 1
    ):
        Image.fromarray(PIXELS).save(f"images/{name}.tif")
        Image.fromarray(LABELS * (label == LABELS)).save(f"{masks}/{name}{ending}")
    for other in ("a_cp_output.png", "a_flows.tif", "a_outlines.png", "gone_cp_masks.png"):
        Image.fromarray(PIXELS).save(f"{masks}/{other}")
    for inputs in ("images", "images/*.tif"):
        outcome = mact("stats", inputs, "--mask", masks, "--json")
        found = [(Path(row["input"]).stem, row["region"]) for row in outcome.json["rows"]]
        assert (outcome.status, found) == (0, [("a", "1"), ("b.1", "2"), ("face_mask", "3")])


def test_an_image_is_never_its_own_mask_and_two_masks_are_one_too_many(mact):
    Image.fromarray(LABELS).save("a.png")
    assert "such as a_masks.png" in mact("stats", "a.png", "--mask", ".").refusal()
    for name in ("a_masks.tif", "a_cp_masks.png"):
        Image.fromarray(LABELS).save(name)
    assert "remove one" in mact("stats", "a.png", "--mask", ".").refusal()


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("path", ["mask.png", "mask.tif", "mask.bmp"])
def test_a_mutated_mask_is_read_or_refused(path):
    clean = Path(save_indexed(path, 3 - LABELS, PALETTE[::-1])).read_bytes()
    chance, accepted = random.Random(28), 0
    for _ in range(100):
        data = bytearray(clean)
        data[chance.randrange(min(len(data), 200))] = chance.randrange(256)
        Path(path).write_bytes(data)
        with suppress(MactError):
            rows = stats(PIXELS, mask=path, max_pixels=1 << 16)
            assert sum(row.pixels for row in rows) <= LABELS.size
            accepted += 1
    assert accepted < 100


@pytest.mark.parametrize("size", [(351, 263), (350, 262), (175, 131), (88, 66), (234, 175)])
def test_a_smaller_mask_is_enlarged(size):
    """The image is read in several pieces, and its odd sides are rounded as pyramids do it."""
    random = np.random.default_rng(size)
    pixels = random.integers(0, 256, (525, 701, 3), np.uint8)
    small = random.integers(0, 4, size[::-1], np.uint8)
    rows, columns = (
        np.floor((np.arange(many) + 0.5) * few / many).astype(int)
        for few, many in zip(small.shape, pixels.shape, strict=False)
    )
    tifffile.imwrite("image.tif", pixels, tile=(64, 64))
    tifffile.imwrite("mask.tif", small, compression="zlib", rowsperstrip=7)
    wanted = [(row.pixels, row.mean) for row in stats(pixels, mask=small[rows][:, columns])]
    for found in (stats(pixels, mask=small), stats("image.tif", mask="mask.tif")):
        assert [(row.pixels, pytest.approx(row.mean)) for row in found] == wanted


def test_a_smaller_mask_in_colour():
    small = LABELS[::2, ::2]
    check(PALETTE[small], COLORS, np.asarray(Image.fromarray(small).resize((32, 24), 0)))


@pytest.mark.parametrize("shape", [(16, 12), (12, 14), (48, 64), (24, 33), (24, 16)])
def test_other_proportions_and_larger_masks_are_refused(shape):
    with pytest.raises(MactError, match="a smaller one of its proportions"):
        stats(PIXELS, mask=np.ones(shape, bool))


def test_the_limit_on_regions(monkeypatch):
    for module in (layouts, label_module):
        monkeypatch.setattr(module, "MOST_REGIONS", 3)
    assert len(stats(PIXELS, mask=LABELS)) == len(stats(PIXELS, grid=(3, 1))) == 3
    for layout in ({"mask": LABELS + 1}, {"grid": (2, 2)}, {"region": [(0, 0, 1, 1)] * 4}):
        with pytest.raises(MactError, match="more than 3 regions"):
            stats(PIXELS, **layout)
    pieces = (np.arange(k << 18, (k + 1) << 18) for k in range(100))
    label_module.distinct(pieces)
    assert len(list(pieces)) > 95  # the rest of such a mask is not read
