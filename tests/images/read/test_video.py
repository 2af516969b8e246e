"""Video through PyAV: pixels, tags, seeking and damage."""

import json
import struct
import sys
from pathlib import Path

import av
import numpy as np
import pytest
from images.clip_files import (
    LOSSLESS,
    SHARES,
    X264,
    X265,
    decoded,
    moving,
    packets_of,
    random_planes,
    remux,
    rgb_of,
    with_box,
    write_clip,
    write_y4m,
)
from images.modern_files import box
from PIL import Image

import mact_cli
from mact_cli import MactError, MactWarning
from mact_cli.images import ReadOptions, Region, open_image
from mact_cli.images.read.video import ffmpeg

pytestmark = pytest.mark.usefixtures("empty_folder")
FAST_START = {"movflags": "faststart"}
OPEN_GOP = X264 | {"x264-params": "open-gop=1:keyint=8:bframes=4:b-adapt=0"}


def frames_of(path, **options):
    return [picture.pixels for picture in mact_cli.pages(path, **options)]


def tagged(matrix, primaries, transfer, extent=1):
    def prepare(stream):
        codec = stream.codec_context
        codec.colorspace, codec.color_range = matrix, extent
        codec.color_primaries, codec.color_trc = primaries, transfer

    return prepare


def test_every_probe_of_the_real_clips(corpus):
    clips = json.loads((corpus / "video/expected.json").read_text())
    assert len(clips) >= 5
    for name, clip in clips.items():
        path = corpus / "video" / name
        frames = frames_of(path)
        assert np.shape(frames) == (clip["frames"], *clip["shape"], 3), name
        for frame, row, column, *rgb in clip["probes"] + clip["edge_probes"]:
            sought = mact_cli.read(path, page=frame, region=(column, row, 1, 1)).pixels[0, 0]
            for found in (frames[frame][row, column], sought):
                assert found == pytest.approx(rgb, abs=1e-5), (name, frame, row, column)
        with open_image(path) as video:
            peak = video.pages[0].info.peak
            assert (peak and peak.luminance) == clip.get("max_cll")
            codes = {"bt709": 1, "smpte170m": 6, "bt2020": 9, "srgb": 13, "pq": 16, "hlg": 18}
            assert video.settled.cicp[:2] == (codes[clip["primaries"]], codes[clip["transfer"]])


@pytest.mark.parametrize(
    "name", ["yuv420p", "yuv411p", "yuv422p10le", "yuv444p12le", "yuv420p16le", "gray", "gray16le"]
)
def test_planar_formats(name):
    bits = int(name[-4:-2]) if name.endswith("le") else 8
    layout = "mono" if name.startswith("gray") else name[3:6]
    planes = random_planes(np.random.default_rng(1), 20, 24, layout, bits)
    write_clip("a.mkv", [planes], {"codec": "ffv1"}, name, prepare=tagged(9, 9, 16))
    shares = SHARES.get(layout, (1, 1))
    wanted = rgb_of(planes, bits, "bt2020", False, ((shares[0] - 1) / 2, 0), shares)
    picture = mact_cli.read("a.mkv")
    assert picture.rgb == "bt2100-pq" and np.abs(picture.pixels - wanted).max() < 1e-6


@pytest.mark.parametrize(
    ("path", "codec", "name", "order"),
    [
        ("a.mkv", "ffv1", "gbrp10le", "gbr"),
        ("a.mkv", "ffv1", "gbrap16le", "gbra"),
        ("a.mkv", "ffv1", "bgra", "bgra"),
        ("a.mov", "qtrle", "argb", "argb"),
        ("a.mov", "png", "rgb48be", "rgb"),
        ("a.avi", "rawvideo", "bgr24", "bgr"),
    ],
)
def test_rgb_formats(path, codec, name, order):
    top, dtype = {"10le": (1023, "<u2"), "16le": (65535, "<u2"), "48be": (65535, ">u2")}.get(
        name[-4:], (255, "u1")
    )
    rgb = np.random.default_rng(2).integers(0, top + 1, (6, 12, len(order))).astype(dtype)
    stored = rgb[..., ["rgba".index(letter) for letter in order]]
    planes = list(np.moveaxis(stored, 2, 0)) if name.startswith("gbr") else [stored]
    write_clip(path, [planes], {"codec": codec}, name)
    picture = mact_cli.read(path)
    assert picture.rgb == "srgb" and np.abs(picture.pixels - rgb / top).max() < 1e-6
    with pytest.warns(MactWarning, match="no effect on RGB"):
        mact_cli.read(path, matrix="bt709")


def test_interleaved_chroma_and_alpha():
    luma, cb, cr = planes = random_planes(np.random.default_rng(3), 6, 8, "422")
    packed = np.dstack([np.dstack([cb, cr]).reshape(6, 8), luma])
    write_clip("a.mov", [[packed]], {"codec": "rawvideo"}, "uyvy422")
    wanted = rgb_of(planes, siting=(0, 0), shares=(1, 2))
    assert np.abs(mact_cli.read("a.mov").pixels - wanted).max() < 1e-6
    planes = random_planes(np.random.default_rng(3), 6, 8, "444", 16)
    write_clip("a.mkv", [[*planes, planes[1]]], {"codec": "ffv1"}, "yuva444p16le")
    wanted = np.dstack([rgb_of(planes, 16, siting=(0, 0), shares=(1, 1)), planes[1] / 65535])
    assert np.abs(mact_cli.read("a.mkv").pixels - wanted).max() < 1e-6


def test_the_route_gets_the_decoders_own_memory(monkeypatch):
    write_clip("a.mp4", moving(3))
    seen, real = [], ffmpeg.StreamFacts.of
    monkeypatch.setattr(ffmpeg.StreamFacts, "of", lambda *both: seen.append(both[1]) or real(*both))
    with open_image("a.mp4") as video:
        planes, _ = video.pages[0].read_with_missing(Region(0, 0, 48, 64))
        for ours, theirs in zip(planes[:3], seen[-1].planes, strict=True):
            assert ours.ctypes.data == theirs.buffer_ptr


@pytest.mark.parametrize(
    ("code", "siting"), list(enumerate([(0.5, 0), (0.5, 0.5), (0, 0), (0, 0.5), (1, 0), (1, 0.5)]))
)
def test_siting(code, siting):
    planes = random_planes(np.random.default_rng(4), 16, 16)
    write_clip("a.mp4", [planes], LOSSLESS | {"x264-params": f"chromaloc={code}"})
    assert np.abs(mact_cli.read("a.mp4").pixels - rgb_of(planes, siting=siting)).max() < 1e-6
    assert av.logging.get_level() is None


@pytest.mark.parametrize("is_mirrored", [False, True])
@pytest.mark.parametrize("turns", range(4))
def test_turns(turns, is_mirrored):
    planes = random_planes(np.random.default_rng(5), 16, 32)

    def prepare(stream):
        stream.set_display_rotation(90 * turns, hflip=is_mirrored)

    write_clip("a.mov", [planes], LOSSLESS, prepare=prepare)
    wanted = np.rot90(rgb_of(planes), turns)[:, :: -1 if is_mirrored else 1]
    assert np.abs(mact_cli.read("a.mov").pixels - wanted).max() < 1e-6


def test_the_containers_crop():
    write_clip("a.mp4", frames := moving(1), LOSSLESS)
    with_box("a.mp4", box(b"clap", struct.pack(">4IiIiI", 50, 1, 40, 1, 2, 1, -1, 1)))
    assert np.abs(mact_cli.read("a.mp4").pixels - rgb_of(frames[0])[3:43, 9:59]).max() < 1e-6


@pytest.mark.parametrize(
    ("light", "peak"), [("600,200", (600, "MaxCLL")), ("0,0", (4000, "the mastering display"))]
)
def test_the_peak_holds_for_every_frame(light, peak):
    display = "G(13250,34500)B(7500,3000)R(34000,16000)WP(15635,16450)L(40000000,50)"
    settings = f"{X265['x265-params']}:max-cll={light}:master-display={display}"
    write_clip("a.mp4", moving(14), X265 | {"x265-params": settings}, prepare=tagged(9, 9, 16))
    for pages in (None, (9, None)):
        with open_image("a.mp4", ReadOptions(pages=pages)) as video:
            assert {page.info.peak for *_, page in video.in_order()} == {peak}


@pytest.mark.parametrize(("profile", "base"), [(5, 0), (8, 1)])
def test_dolby_vision_needs_a_standard_base(profile, base):
    write_clip("a.mp4", moving(8), X265, prepare=tagged(9, 9, 16))
    record = struct.pack(">BBHB19x", 1, 0, profile << 9 | 1 << 3 | 0b101, base << 4)
    with_box("a.mp4", box(b"dvvC" if base else b"dvcC", record))
    if base:
        assert mact_cli.read("a.mp4").rgb == "bt2100-pq"
    else:
        with pytest.raises(MactError, match="Dolby Vision without a standard base layer"):
            mact_cli.read("a.mp4")


def test_interlaced_video_is_refused_by_name():
    write_clip("a.mp4", moving(3), X264 | {"x264-params": "tff=1"})
    with pytest.raises(MactError, match=r"interlaced 4:2:0.*deinterlace"):
        mact_cli.stats("a.mp4")


SOUGHT = {
    "b-frames.mp4": X264,
    "b-frames.mkv": X264,
    "b-frames.ts": X264,
    "b-frames.avi": X264,
    "open.mp4": OPEN_GOP,
    "open.mov": X265,
    "open.hevc": X265,
    "open.mpg": {"codec": "mpeg2video", "g": "6", "bf": "2"},
    "vp9.webm": {"codec": "libvpx-vp9", "g": "6", "deadline": "realtime"},
    "mpeg4.avi": {"codec": "mpeg4", "g": "6", "bf": "2"},
}


def check_every_start(path):
    wanted = [rgb_of(planes) for planes in decoded(path)]
    options = {"matrix": "bt601", "range": "limited", "threads": 1}
    whole = mact_cli.read(path, **options).pixels
    assert len(whole) == len(wanted) and np.abs(whole - wanted)[..., 1].max() < 0.03  # any siting
    for first in range(len(whole) - 1):
        found = frames_of(path, pages=(first, first + 2), **options)
        assert np.array_equal(found, whole[first : first + 2]), first


@pytest.mark.parametrize("name", SOUGHT)
def test_seeking_lands_on_the_exact_frame(name):
    check_every_start(write_clip(name, moving(19), SOUGHT[name]))


@pytest.mark.filterwarnings("ignore:.*cut from a longer clip")
def test_seeking_in_clips_that_were_cut_without_encoding():
    write_clip("whole.mp4", moving(19), X265)
    check_every_start(remux("whole.mp4", "edit list.mp4", shift=-3))
    second = [at for at, packet in enumerate(packets_of("whole.mp4")) if packet[3]][1]
    check_every_start(remux("whole.mp4", "leading.mkv", slice(second, None)))
    with pytest.warns(MactWarning, match="cut from a longer clip"):
        mact_cli.read("leading.mkv")


@pytest.mark.parametrize("name", ["a.mp4", "a.mkv"])
def test_seeking_decodes_only_from_the_nearest_key_frame(name):
    write_clip(name, moving(30))
    data, wanted = bytearray(Path(name).read_bytes()), mact_cli.read(name, page=26).pixels
    for number, place, size, _ in packets_of(name):
        if 6 <= number < 24:
            data[place + 4 : place + size] = b"\xff" * (size - 4)
    Path(name).write_bytes(data)
    assert np.array_equal(mact_cli.read(name, page=26).pixels, wanted)
    with pytest.raises(MactError, match="frame 6 cannot be decoded"):
        frames_of(name)


def test_times_follow_the_stamps():
    stamps = [5, 6, 9, 10, 20, 21, 22, 40]
    write_clip("a.mkv", moving(8), stamps=stamps)
    times = [(stamp - 5) / 25 for stamp in stamps]
    assert [row.time for row in mact_cli.stats("a.mkv")] == pytest.approx(times)
    assert mact_cli.read("a.mkv", page=7).time == pytest.approx(times[7])


@pytest.mark.parametrize(
    ("name", "options", "muxing"),
    [
        ("a.mp4", X264, FAST_START),
        ("a.mp4", X264, {"movflags": "frag_keyframe+empty_moov"}),
        ("a.mkv", X264, None),
        ("a.mkv", X264, {"live": "1"}),
        ("a.avi", X264, None),
        ("a.flv", X264, None),
        ("a.ts", X264, None),
        ("a.mxf", SOUGHT["open.mpg"], None),
        ("a.ivf", SOUGHT["vp9.webm"], None),
    ],
)
def test_a_clip_that_is_cut_short_never_passes(name, options, muxing):
    data = Path(write_clip(name, moving(14), options, muxing=muxing)).read_bytes()
    whole = frames_of(name)
    for _, place, size, _ in packets_of(name)[7::2]:
        Path(name).write_bytes(data[: place + size // 2])
        found = []
        with pytest.raises(MactError, match="cut short at frame") as error:
            found.extend(picture.pixels for picture in mact_cli.pages(name))
        assert f"at frame {len(found)};" in str(error.value)
        assert found and np.array_equal(found, whole[: len(found)])
        with pytest.raises(MactError, match="cut short at frame"):
            mact_cli.convert_file(name, "a.tif")
        assert not Path("a.tif").exists()


def test_a_cut_between_two_frames_or_before_the_index():
    for name, muxing in (("a.mp4", FAST_START), ("a.mkv", None)):
        data = Path(write_clip(name, moving(14), muxing=muxing)).read_bytes()
        number, place, *_ = [packet for packet in packets_of(name) if packet[3]][1]
        Path(name).write_bytes(data[:place])
        with pytest.raises(MactError, match=f"cut short at frame {number};"):
            frames_of(name)
    Path("b.mp4").write_bytes(Path(write_clip("b.mp4", moving(14))).read_bytes()[:1500])
    with pytest.raises(MactError, match="truncated"):
        frames_of("b.mp4")


@pytest.mark.parametrize("options", [X264, X265], ids=["h264", "hevc"])
def test_nothing_wrong_is_given_before_a_damaged_frame(options):
    data = Path(write_clip("a.mp4", moving(13), options)).read_bytes()
    whole = frames_of("a.mp4")
    for number, place, size, _ in packets_of("a.mp4"):
        Path("b.mp4").write_bytes(data[:place] + b"\xff" * size + data[place + size :])
        found = []
        with pytest.raises(MactError, match=r"frame \d+ cannot be decoded") as error:
            found.extend(picture.pixels for picture in mact_cli.pages("b.mp4"))
        # The frames that are shown just before it may be predicted from it.
        assert f"frame {len(found)} " in str(error.value) and number - 5 <= len(found) <= number
        assert np.array_equal(found, whole[: len(found)])


def test_damage_that_ffmpeg_would_skip():
    data = Path(write_clip("a.mkv", moving(14), {"codec": "ffv1", "level": "3"})).read_bytes()
    _, place, size, _ = packets_of("a.mkv")[5]
    for at, cause in ((place + size // 3, "checksum"), (place - 3, "container")):
        Path("b.mkv").write_bytes(data[:at] + bytes(4) + data[at + 4 :])
        with pytest.raises(MactError, match=rf"frame 5 cannot be decoded \(.*{cause}"):
            frames_of("b.mkv")


def test_a_clip_that_starts_between_key_frames():
    whole = frames_of(write_clip("whole.mp4", moving(14)))
    remux("whole.mp4", "a.ts", slice(4, None))
    with pytest.raises(MactError, match=r'frame 0 cannot be decoded.* pages="2:"'):
        frames_of("a.ts")
    assert np.array_equal(frames_of("a.ts", pages="2:"), whole[6:])


def test_a_change_of_size():
    parts = [write_clip(f"{side}.h264", moving(6, side, side)) for side in (32, 48)]
    Path("a.h264").write_bytes(b"".join(Path(part).read_bytes() for part in parts))
    with pytest.raises(MactError, match="from 32×32 to 48×48, at frame 6"):
        frames_of("a.h264")
    assert np.array_equal(frames_of("a.h264", pages="6:"), frames_of("48.h264"))
    with pytest.raises(MactError, match="claims 48 × 48 pixels"):
        frames_of("48.h264", max_pixels=2000)


@pytest.mark.parametrize("name", ["list.m3u8", "list.ffconcat", "list.mp4"])
@pytest.mark.parametrize(
    "text",
    [
        "#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\nother.ts\n#EXT-X-ENDLIST\n",
        "ffconcat version 1.0\nfile other.ts\n",
    ],
)
def test_a_playlist_is_not_followed(name, text):
    write_clip("other.ts", moving(3))
    Path(name).write_text(text)
    with pytest.raises(MactError, match="not a TIFF"):
        mact_cli.read(name)


@pytest.mark.skipif(sys.platform == "win32", reason="its names hold no colon")
def test_a_name_is_never_taken_for_an_address():
    Path(write_clip("other.ts", moving(3))).rename("concat:other.ts")
    write_clip("other.ts", moving(5))
    assert len(frames_of("concat:other.ts")) == 3
    with pytest.raises(MactError, match="cannot be read"):
        frames_of("file:other.ts")


def test_a_movie_that_refers_to_another_file_is_not_followed():
    data = Path(write_clip("other.mov", moving(3))).read_bytes()
    name = b"other.mov"
    alias = bytes(4 + 10) + b"\0" + bytes(27 + 12) + bytes([len(name)]) + name.ljust(63, b"\0")
    alias += bytes(16) + struct.pack(">2H16x2H", 1, 1, 2, 10) + b"/" + name + b"\xff\xff\0\0"
    movie = bytearray(data[data.rindex(b"moov") - 4 :])
    start, added = movie.index(b"dref") + 12, box(b"alis", alias)
    for kind in (b"moov", b"trak", b"mdia", b"minf", b"dinf", b"dref"):
        at = movie.index(kind) - 4
        struct.pack_into(">I", movie, at, int.from_bytes(movie[at : at + 4]) + len(added) - 12)
    movie[start : start + 12] = added
    Path("a.mov").write_bytes(movie)
    with av.open("./a.mov", options={"enable_drefs": "1"}) as container:
        assert len(list(container.decode())) == 3
    with pytest.raises(MactError, match=r"^a\.mov: "):
        frames_of("a.mov")


def test_without_the_extra(mact, monkeypatch):
    write_clip("a.mp4", moving(2))
    write_y4m("a.y4m", moving(2))
    monkeypatch.setitem(sys.modules, "av", None)
    assert 'pip install ".[video]"' in mact("stats", "a.mp4").refusal()
    assert mact("convert", "a.y4m").status == 0


def test_a_tag_that_is_not_utf_8_stops_nothing():
    def prepare(stream):
        stream.container.metadata.update(artist="Rene")

    write_clip("a.mp4", moving(2), prepare=prepare)
    Path("a.mp4").write_bytes(Path("a.mp4").read_bytes().replace(b"Rene", b"Ren\xe9"))
    mact_cli.convert_file("a.mp4", "{page}.jpg")
    with Image.open("1.jpg") as picture:
        assert picture.getexif()[315] == "Ren?"


def test_the_author_and_copyright_are_kept():
    def prepare(stream):
        stream.container.metadata.update(artist="Ana", copyright="The Studio", comment="private")

    write_clip("a.mp4", moving(2), prepare=prepare)
    mact_cli.convert_file("a.mp4", "{page}.jpg")
    with Image.open("1.jpg") as picture:
        assert (picture.getexif()[315], picture.getexif()[33432]) == ("Ana", "The Studio")
    assert b"private" not in Path("1.jpg").read_bytes()
