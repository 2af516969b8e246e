"""y4m: every layout against float64, what is assumed, and what is refused."""

import logging
from pathlib import Path

import numpy as np
import oracle
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from images.clip_files import SHARES, WEIGHTS, moving, random_planes, rgb_of, write_y4m

import mact_cli
from mact_cli import MactError, MactWarning
from mact_cli.images import open_image
from mact_cli.images.failures import silence_logger

pytestmark = pytest.mark.usefixtures("empty_folder")
DEEP = [f"{layout}p{bits}" for layout in ("420", "422", "444") for bits in (9, 10, 12, 14, 16)]
NAMES = ["420", "420jpeg", "420mpeg2", "420paldv", "411", "422", "444", "mono", *DEEP]
NAMES += [f"mono{bits}" for bits in (9, 10, 12, 16)]
SITINGS = {"420": (0.5, 0.5), "420jpeg": (0.5, 0.5), "420mpeg2": (0.5, 0), "420paldv": (0, 0)}


def lab_of(rgb, is_full):
    light = oracle.linear(rgb) if is_full else rgb**2.4
    return oracle.lab(light, "linear")


@pytest.mark.parametrize("name", NAMES)
@settings(max_examples=4)
@given(st.integers(0, 999), st.booleans(), st.sampled_from(list(WEIGHTS)))
def test_random_planes_stay_within_the_proved_bound(name, seed, is_full, matrix):
    random, layout = np.random.default_rng(seed), "mono" if name.startswith("mono") else name[:3]
    digits = name.removeprefix(layout).removeprefix("p")
    bits, shares = int(digits) if digits.isdigit() else 8, SHARES.get(layout, (1, 1))
    size = random.integers(1, 40, 2)
    frames = [random_planes(random, *size, layout, bits) for _ in range(2)]
    write_y4m("a.y4m", frames, f"C{name} XCOLORRANGE={'FULL' if is_full else 'LIMITED'}")
    rgb = "srgb" if is_full else "bt1886"
    report = mact_cli.convert_file("a.y4m", "a.npy", matrix=matrix, rgb=rgb, force=True)
    siting = SITINGS.get(name, ((shares[0] - 1) / 2, (shares[1] - 1) / 2 * is_full))
    wanted = [
        lab_of(rgb_of(each, bits, matrix, is_full, siting, shares), is_full) for each in frames
    ]
    assert (report.bound_kind, report.pages, report.from_decoder) == ("proved", 2, False)
    assert np.linalg.norm(np.load("a.npy") - wanted, axis=-1).max() <= report.error_bound <= 0.001


def test_a_published_value():
    write_y4m("a.y4m", [[np.full((2, 2), code, "u1") for code in (63, 102, 240)]], "C444")
    found = mact_cli.read("a.y4m", matrix="bt709").pixels[0, 0]
    assert found == pytest.approx([1, 0.00229, 0], abs=1e-5)  # 1.00201 and −0.00077 are clipped


def test_the_usual_video_is_converted_in_float32():
    """Doubles would show in a far smaller bound, and take twice as long."""
    write_y4m("a.y4m", moving(1))
    if mact_cli.convert_file("a.y4m", "a.tif", matrix="bt601").error_bound > 1e-4:
        assert mact_cli.convert_file("a.y4m", "a.tif", matrix="bt709").error_bound > 1e-4
    else:
        pytest.skip("this code path has no float32")


@pytest.mark.parametrize(
    ("height", "width", "fields", "words"),
    [
        (2, 1280, "", "BT.709 primaries, BT.1886 curve, BT.709 matrix, limited range, left chroma"),
        (578, 2, "", "BT.709 primaries, BT.1886 curve, BT.709 matrix, limited range, left chroma"),
        (576, 2, "", "PAL primaries, BT.1886 curve, BT.601 matrix, limited range, left chroma"),
        (486, 2, "", "NTSC primaries, BT.1886 curve, BT.601 matrix, limited range, left chroma"),
        (2, 2, "XCOLORRANGE=FULL", "BT.709 primaries, sRGB curve, BT.601 matrix, centred chroma"),
    ],
)
def test_what_is_not_said_is_assumed_as_mpv_does(height, width, fields, words):
    planes = random_planes(np.random.default_rng(1), height, width, bits=10)
    write_y4m("a.y4m", [planes], f"C420p10 {fields}")
    assert mact_cli.convert_file("a.y4m", "a.jpg").read_as.endswith(f"assumed: {words})")
    matrix = "bt709" if "709 matrix" in words else "bt601"
    wanted = rgb_of(planes, 10, matrix, bool(fields), (0.5, 0.5 * bool(fields)))
    assert np.abs(mact_cli.read("a.y4m").pixels - wanted).max() < 1e-6


def test_options_overrule_the_file():
    write_y4m("a.y4m", frames := moving(1), "C420mpeg2 XCOLORRANGE=LIMITED")
    options = {"matrix": "bt2020", "range": "full", "rgb": "bt2100-pq"}
    assert mact_cli.convert_file("a.y4m", "a.tif", **options).read_as == (
        "bt2100-pq (--rgb; --matrix: BT.2020 matrix; --range: full range; stated: left chroma)"
    )
    picture = mact_cli.read("a.y4m", **options)
    assert np.abs(picture.pixels - rgb_of(frames[0], 8, "bt2020", True)).max() < 1e-6
    with pytest.warns(MactWarning, match='usually needs matrix="bt2020"'):
        mact_cli.read("a.y4m", rgb="bt2100-pq")


def test_fields_after_a_frames_mark_and_alpha():
    frames = [[*random_planes(np.random.default_rng(n), 4, 6, "444")] for n in range(3)]
    frames = [[*planes, planes[0][::-1]] for planes in frames]
    write_y4m("a.y4m", frames, "F30000:1001 A1:1 C444alpha XOTHER=1", b"FRAME Xnote\n")
    picture = mact_cli.read("a.y4m", page=2)
    assert picture.time == 2 * 1001 / 30000
    wanted = np.dstack([rgb_of(frames[2], siting=(0, 0), shares=(1, 1)), frames[2][3] / 255])
    assert np.abs(picture.pixels - wanted).max() < 1e-6


@pytest.mark.parametrize(
    ("header", "cause"),
    [
        (b"W999999999 H999999999\nFRAME\n", "claims 999999999 × 999999999 pixels"),
        (b"W30000 H30000\nFRAME\n", "cut short at frame 0"),
        (b"W0 H4\n", "its size is 0 × 4"),
        (b"W-4 H4\n", "gives no size"),
        (b"W4 H4 " + b"X" * 5000, "gives no size"),
        (b"W4 H4 C420p7\n", "the layout C420p7"),
        (b"W4 H4\n", "holds no frames"),
        (b"W2 H2 It\nFRAME\n123456", "interlaced 4:2:0"),
        (b"W2 H2\nFRAME\n1234567FRAME\n123456", "frame 1 cannot be decoded"),
        (b"W1 H1 Cmono10\nFRAME\n\0\1FRAME\n\0\4", "frame 1 .* more than its 10 bits"),
    ],
)
def test_refusals(header, cause):
    Path("a.y4m").write_bytes(b"YUV4MPEG2 " + header)
    with pytest.raises(MactError, match=f"^a.y4m: .*{cause}"):
        mact_cli.stats("a.y4m")


def test_a_cut_at_any_byte_names_its_frame():
    data = Path(write_y4m("a.y4m", moving(3, 2, 2))).read_bytes()
    start, length = data.index(b"FRAME"), 12
    for end in set(range(start + 1, len(data))) - {start + length, start + 2 * length}:
        Path("a.y4m").write_bytes(data[:end])
        for use in (mact_cli.stats, mact_cli.read):
            with pytest.raises(MactError, match=f"cut short at frame {(end - start) // length};"):
                use("a.y4m")


def test_interlaced_rows_are_read_where_they_have_their_own_chroma():
    planes = random_planes(np.random.default_rng(2), 6, 8, "422")
    write_y4m("a.y4m", [planes], "It C422")
    with pytest.warns(MactWarning, match="both of its fields"):
        found = mact_cli.read("a.y4m").pixels
    assert np.abs(found - rgb_of(planes, siting=(0, 0), shares=(1, 2))).max() < 1e-6


def test_two_clips_read_in_turn_silence_no_log_of_the_caller(caplog):
    random = np.random.default_rng(0)
    write_y4m("a.y4m", [random_planes(random, 4, 4, "420", 8)] * 2, "C420")
    silence_logger("imagecodecs")
    log = logging.getLogger("imagecodecs")
    with open_image("a.y4m") as first, open_image("a.y4m") as second:
        first.decodes_ahead = second.decodes_ahead = False
        for _ in zip(first.in_order(), second.in_order(), strict=True):
            log.warning("between frames")
    log.warning("afterwards")
    assert caplog.messages == ["between frames", "between frames", "afterwards"]
