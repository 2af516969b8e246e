"""A bound holds from the samples that a file stores to those that its output stores."""

from itertools import cycle, islice
from typing import NamedTuple

import numpy as np
import OpenEXR
import oracle
import pytest
from file_job.stored_samples import (
    EXTRA_SAMPLES,
    KINDS,
    SPACES,
    UPRIGHT,
    Stored,
    distances,
    hard_colors,
    plain_tiff,
    read_result,
    reference,
    rgb_from_ycbcr,
    stored_file,
    ycbcr_tiff,
)
from images.modern_files import planes, write_exr

import mact_cli as mact

PROMISES = oracle.PROMISES | {"ictcp": 0.01}
TARGETS = [
    *((space, {}) for space in SPACES if space != "rgb"),
    *(("rgb", {"to_rgb": to}) for to in ["srgb", "display-p3", "linear", "adobe-rgb", "bt1886"]),
    ("rgb", {"to_rgb": "srgb", "output_max": 200}),
]
FORMATS = [("tif", "float"), ("tif", 16), ("tif", 8), ("png", 16), ("png", 8), ("npy", "float")]
FORMATS += [("tif", "float")] * 2  # in integers, rounding hides most other errors
METHODS = ["default", "default", "default", "exact", "max_error"]
EXPOSURES = [0, 0, 0, 0, 0, 1.5, -3]


class Case(NamedTuple):
    kind: str
    space: str
    suffix: str
    options: dict

    def __str__(self):
        options = (f"{key}={value}" for key, value in self.options.items())
        return "-".join([self.kind, "to", self.space, self.suffix, *options])


def drawn(seed, rounds):
    """Each round has every kind of input. Every choice is dealt before any is dealt again."""
    random, count = np.random.default_rng(seed), rounds * len(KINDS)

    def dealt(choices):
        orders = [random.permutation(len(choices)) for _ in range(count)]
        return [choices[at] for at in np.concatenate(orders)[:count]]

    choices = map(dealt, (TARGETS, FORMATS, METHODS, EXPOSURES))
    for kind, (space, target), (suffix, depth), method, exposure in zip(
        islice(cycle(KINDS), count), *choices, strict=True
    ):
        if "output_max" in target and depth == "float":
            suffix, depth = "tif", 16
        options = {**target, "depth": depth} | ({"exposure": exposure} if exposure else {})
        if method == "exact":
            options["exact"] = True
        if method == "max_error" and space != "sct":  # a proof of each method takes too long
            options["max_error"] = PROMISES[space] * {"float": 0.25, 16: 20, 8: 2000}[depth]
        yield Case(kind, space, suffix, options)


def can_lack_a_bound(stored, space):
    """Luv divides by X + 15 Y + 3 Z, and ICtCp's curve is vertical at 0. Negative light can take
    them there.
    """
    is_negative = reference(stored, "rgb").values.min() < -1e-9
    return space in ("luv", "ictcp") and is_negative


def check_clipping(report, wanted, result, space, is_exact_rgb):
    """A value counts either way if the arithmetic may put it on either side of a threshold."""
    shape = wanted.values.shape[:-1]
    surely, maybe, least, most = np.zeros(shape, bool), np.zeros(shape, bool), 0.0, 0.0
    if wanted.rgb is not None:
        below, slack = -wanted.rgb.min(axis=-1), 0 if is_exact_rgb else 1e-4
        surely, maybe = below > slack, below > -slack
        least, most = max(below.max() - slack, 0), max(below.max() + slack, 0)
    if result.ends is not None:
        (low, high), half = result.ends, result.steps / 2
        # The bound less its rounding, where the space's measure lets that be told.
        slack = {"rgb": report.error_bound - half.max(), "sct": 1e-4, "ictcp": 1e-4}.get(space)
        if space in ("lab", "luv", "oklab", "xyz"):
            slack = report.error_bound - np.linalg.norm(half)
        slack = (report.error_bound if slack is None else max(slack, 0)) + 1e-6 * (high - low)
        beyond = np.maximum(low - wanted.values, wanted.values - high)
        if space in ("hsi", "hsv", "lch", "oklch"):
            beyond[..., 0 if space[0] == "h" else 2] = -np.inf  # a hue has no end
        surely |= (beyond > half + slack).any(axis=-1)
        maybe |= (beyond > half - slack).any(axis=-1)
        counted = np.where(beyond > half + slack, beyond - slack, 0)
        least = max(least, (counted / (high - low)).max())
        most = max(most, ((beyond + slack) / (high - low)).max())
    assert surely.sum() <= report.clipped <= maybe.sum()
    assert least * (1 - 1e-3) <= report.clipped_by <= most * (1 + 1e-3)
    assert report.clipped or not report.clipped_by


def checked(stored, space, suffix="tif", **options):
    """Converts the file and checks the report. Returns that, and the worst error."""
    output = stored.path.with_name(f"out.{suffix}")
    report = mact.convert_file(stored.path, output, space, force=True, **stored.options, **options)
    result = read_result(output)
    if result.record:
        assert result.record["error_bound"] == report.error_bound
    if report.error_bound is None:
        assert any("no error bound" in notice for notice in report.notices), report
        assert can_lack_a_bound(stored, space), report.notices
        return report, None
    assert report.bound_kind == "proved" and not report.from_decoder
    wanted = reference(stored, space, options.get("to_rgb"), options.get("exposure", 0))
    assert result.values.shape == wanted.values.shape
    held = wanted.values if result.ends is None else wanted.values.clip(*result.ends)
    errors = np.where(wanted.is_covered, distances(space, result.values, held, stored.rgb), 0)
    at = np.unravel_index(errors.argmax(), errors.shape)
    assert errors[at] <= report.error_bound, (
        f"{stored.values[at].tolist()} gave {result.values[at].tolist()}, not {held[at].tolist()}"
    )
    is_exact_rgb = stored.space == "rgb" and not stored.is_computed and "exposure" not in options
    check_clipping(report, wanted, result, space, is_exact_rgb)
    return report, errors[at]


def check_limit(stored, space, suffix, max_error, **options):
    """Either the limit is kept, or even the exact method's bound is above it."""
    before = set(stored.path.parent.iterdir())
    try:
        report, worst = checked(stored, space, suffix, max_error=max_error, **options)
    except mact.MactError as error:
        assert "max_error" in str(error)
        assert set(stored.path.parent.iterdir()) == before
        report, worst = checked(stored, space, suffix, exact=True, **options)
        assert report.error_bound is None or report.error_bound > max_error
    else:
        assert report.error_bound <= max_error
    return report, worst


def search(case, folder):
    check = check_limit if "max_error" in case.options else checked
    return check(stored_file(case.kind, folder), case.space, case.suffix, **case.options)


@pytest.mark.slow
@pytest.mark.parametrize("case", list(drawn(26, 1)), ids=str)
def test_every_kind_of_sample_keeps_its_bound(tmp_path, case):
    search(case, tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize("case", list(drawn(27, 3)), ids=str)
def test_a_wider_search(tmp_path, case):
    search(case, tmp_path)


@pytest.mark.slow
def test_a_limit_toward_sct(tmp_path):
    check_limit(stored_file("own-lch", tmp_path), "sct", "npy", 0.00025, exposure=1.5)


@pytest.mark.parametrize(
    ("kind", "space", "options"),
    [
        ("ycbcr-2x2-region", "lab", {}),
        ("premultiplied-16-second", "oklab", {}),
        ("rgb-8-display-p3", "rgb", {"to_rgb": "srgb"}),
        ("icclab-16", "rgb", {"to_rgb": "srgb", "depth": 16}),
    ],
)
def test_every_code_path_keeps_its_bound(isa, tmp_path, kind, space, options):
    report, _ = checked(stored_file(kind, tmp_path), space, **options)
    assert report.error_bound is not None


@pytest.mark.parametrize("turn", UPRIGHT)
@pytest.mark.parametrize("steps", [(2, 1), (2, 2), (4, 2)], ids=str)
def test_chroma_stays_with_its_pixels(tmp_path, steps, turn):
    random = np.random.default_rng(turn)
    for tile, part in [(None, {}), (16, {}), (None, {"region": (7, 3, 50, 41)})]:
        stored = ycbcr_tiff(tmp_path, random, steps=steps, tile=tile, turn=turn, **part)
        assert checked(stored, "lab")[0].error_bound <= PROMISES["lab"]


@pytest.mark.slow
@pytest.mark.exhaustive
@pytest.mark.parametrize(("space", "depth"), [("lab", "float"), ("hsv", "float"), ("rgb", 8)])
def test_all_ycbcr_codes(tmp_path, space, depth):
    for codes in oracle.all_colors(1 << 19):
        codes = codes.reshape(-1, 1024, 3)
        path = plain_tiff(tmp_path, codes, 6, {530: [1, 1]})
        stored = Stored(path, rgb_from_ycbcr(codes), {}, is_computed=True)
        assert checked(stored, space, depth=depth)[0].error_bound <= PROMISES[space]


def test_ycbcr_is_not_rounded_to_8_bit_rgb(tmp_path):
    stored = stored_file("ycbcr-8", tmp_path)
    report, _ = checked(stored, "lab")
    rounded = oracle.lab((255 * stored.values).round() / 255)
    assert distances("lab", rounded, oracle.lab(stored.values)).max() > 0.5
    assert report.error_bound <= PROMISES["lab"]


def test_colour_above_its_alpha_is_not_clipped(tmp_path):
    samples = np.array([[[200, 40, 10, 100], [255, 3, 0, 128], [9, 80, 200, 0]]], "u1")
    values = samples[..., :3] / np.array([[[100], [128], [255]]])
    path = plain_tiff(tmp_path, samples, 2, {EXTRA_SAMPLES: [1]})
    report, _ = checked(Stored(path, values, {}), "lab")
    assert report.error_bound < 0.01 and report.clipped == 0


def test_a_little_negative_light_counts_as_clipped_in_bt1886(tmp_path):
    samples = np.array([[[-0.000014, 0.5, 0.5], [0.2, 0.5, 0.5]]], "f4")
    stored = Stored(
        plain_tiff(tmp_path, samples, 2), np.float64(samples), {"rgb": "linear"}, "linear"
    )
    report, _ = checked(stored, "rgb", to_rgb="bt1886", depth=16)
    assert report.clipped == 1
    assert report.clipped_by == pytest.approx(0.000014 ** (1 / 2.4), rel=0.01)


@pytest.mark.parametrize("space", ["hsi", "hsv"])
def test_a_little_negative_rgb_counts_as_clipped_toward_hsi_and_hsv(tmp_path, space):
    """Its red is −0.0015, which is 98 codes of 16 bits."""
    lab = oracle.lab(np.array([[[-0.0015, 0.2, 0.3]]]))
    steps = np.array([100 / 65535, 1 / 256, 1 / 256])
    codes = (lab / steps).round().astype(int)
    path = plain_tiff(tmp_path, codes.astype("u2"), 8)
    report, _ = checked(
        Stored(path, codes * steps, {"from_white": "d65"}, space="lab"), space, depth=16
    )
    assert report.clipped == 1


def test_a_pixel_that_is_clipped_twice_counts_once(isa, tmp_path):
    samples = np.array([[[-0.5, 2, 2], [0.2, 0.3, 0.4]]], "f4")
    report, _ = checked(
        Stored(plain_tiff(tmp_path, samples, 2), np.float64(samples), {}), "hsv", depth=16
    )
    assert report.clipped == 1


def test_blue_has_a_bound_on_its_way_back_from_16_bit_luv(tmp_path):
    path = tmp_path / "luv.tif"
    mact.convert_file(
        plain_tiff(tmp_path, np.array([[[0, 0, 255]]], "u1"), 2), path, "luv", depth=16
    )
    report, _ = checked(Stored(path, read_result(path).values, {}, space="luv"), "rgb", depth=8)
    assert report.error_bound <= PROMISES["rgb"]


def test_bright_colours_that_are_clipped_leave_a_useful_bound(tmp_path):
    """Red is 200 times white. Its error before the clipping cannot reach the output."""
    samples = np.array([[[200, 1, 0, 1], [90, 40, 10, 100]]], "u1")
    path = plain_tiff(tmp_path, samples, 2, {EXTRA_SAMPLES: [1]})
    stored = Stored(path, samples[..., :3] / samples[..., 3:], {})
    report, _ = checked(stored, "rgb", to_rgb="linear", depth=16)
    assert report.error_bound <= PROMISES["rgb"]


def test_max_error_holds_for_light_up_to_3000(tmp_path):
    stored = stored_file("float-bright", tmp_path)
    assert checked(stored, "lab")[0].error_bound > 0.001
    assert checked(stored, "lab", max_error=0.001)[0].error_bound <= 0.001


def test_a_limit_that_no_method_keeps_leaves_no_output(tmp_path):
    """Float32 itself is too coarse at that brightness, though not on 0…1."""
    stored = stored_file("float-bright", tmp_path)
    with pytest.raises(mact.MactError, match="max_error"):
        mact.convert_file(stored.path, tmp_path / "out.tif", "lab", rgb="linear", max_error=5e-5)
    assert list(tmp_path.iterdir()) == [stored.path]


def test_a_wide_gamut_clipped_to_srgb_has_a_bound(tmp_path):
    report, _ = checked(stored_file("rgb-16-prophoto", tmp_path), "rgb", to_rgb="srgb", depth=8)
    assert report.clipped > 1000 and report.error_bound < 0.6 / 255


def test_input_max_scales_the_colour_of_an_exr_and_not_its_alpha(tmp_path):
    path = write_exr(tmp_path / "in.exr", planes(np.array([[[2, 1, 0.5, 0.5]]], "f4")))
    stored = Stored(path, np.array([[[0.5, 0.25, 0.125]]]), {"input_max": 8}, "linear")
    checked(stored, "rgb", to_rgb="linear", depth="float")
    assert read_result(tmp_path / "out.tif").extras.item() == 0.5


ARRAY_CALLS = {
    "convert": lambda path, pixels, **options: mact.convert(pixels, "lab", **options),
    "Converter": lambda path, pixels, **options: mact.Converter("lab", input_dtype="f4", **options)(
        pixels
    ),
    "read": lambda path, pixels, **options: mact.read(path, space="lab", **options).pixels,
    "picture": lambda path, pixels, rgb, **options: mact.convert(
        mact.read(path, rgb=rgb), "lab", **options
    ),
}


@pytest.mark.parametrize("call", ARRAY_CALLS.values(), ids=ARRAY_CALLS)
def test_max_error_holds_for_the_values_of_an_array(tmp_path, call):
    pixels = (3000 * hard_colors(np.random.default_rng(0))).astype("f4")
    path, wanted = plain_tiff(tmp_path, pixels, 2), oracle.lab(pixels, "linear")
    assert distances("lab", call(path, pixels, rgb="linear"), wanted).max() > 0.001
    assert distances("lab", call(path, pixels, rgb="linear", max_error=0.001), wanted).max() < 0.001
    assert distances("lab", wanted.astype("f4"), wanted).max() > 5e-5
    with pytest.raises(mact.MactError, match="max_error"):
        call(path, pixels, rgb="linear", max_error=5e-5)


def flags(options):
    for key, value in options.items():
        yield "--" + key.replace("_", "-")
        yield ",".join(map(str, np.ravel(value)))


MEASURED = ["ycbcr-2x2", "float-bright", "narrow-png-8", "cmyk-dot-range", "icclab-16", "exr-half"]


@pytest.mark.parametrize("space", ["lab", "oklab", "rgb"])
@pytest.mark.parametrize("kind", MEASURED)
def test_the_mean_of_stats_keeps_its_bound(mact, tmp_path, kind, space):
    """In regions of one pixel too, where no errors cancel."""
    stored = stored_file(kind, tmp_path)
    wanted = reference(stored, space, "srgb").values
    regions = [(0, 0, 109, 91), (5, 8, 31, 20), *((x, 3, 1, 1) for x in range(40))]
    arguments = [part for region in regions for part in flags({"region": region})]
    outcome = mact(
        "stats", stored.path, "--space", space, "--json", *flags(stored.options), *arguments
    )
    shows = np.ones(wanted.shape[:2], bool)
    if stored.path.suffix == ".exr":
        shows = OpenEXR.File(str(stored.path)).channels()["RGBA"].pixels.any(axis=2)
    for row, (x, y, width, height) in zip(outcome.json["rows"], regions, strict=True):
        window = np.s_[y : y + height, x : x + width]
        pixels = wanted[window][shows[window]]
        assert row["pixels"] == len(pixels)
        if len(pixels):
            assert row["bound_kind"] == "proved"
            assert distances(space, np.array(row["mean"]), pixels.mean(0)) <= row["error_bound"]


@pytest.mark.parametrize(("metric", "space"), [("76", "lab"), ("itp", "ictcp")])
@pytest.mark.parametrize("kind", ["ycbcr-2x2", "float-bright", "cmyk-dot-range", "icclab-16"])
def test_the_differences_of_compare_keep_their_bound(mact, tmp_path, kind, metric, space):
    first = stored_file(kind, tmp_path)
    (tmp_path / "other").mkdir()
    second = KINDS[kind](tmp_path / "other", np.random.default_rng(1))
    wanted = distances(space, reference(first, space).values, reference(second, space).values)
    outcome = mact(
        "compare", first.path, second.path, "--metric", metric, "--json", *flags(first.options)
    )
    (row,) = outcome.json["rows"]
    assert row["pixels"] == wanted.size and row["bound_kind"] == "proved"
    at = row["worst"]["row"], row["worst"]["column"]
    for found, true in [("mean", wanted.mean()), ("max", wanted.max()), ("max", wanted[at])]:
        assert abs(row[found] - true) <= row["error_bound"]
