"""MaxCLL and the mastering display, in AVIF and HEIC."""

import io
import struct

import av
import numpy as np
import pytest
from images.image_helpers import Loaded, noise
from images.modern_files import box, content_of, heif, heif_of, ispe, nclx
from images.video_files import item, still

PQ, PLANES = nclx(9, 16, 9), list(noise((3, 16, 16)))
DISPLAY = "G(13250,34500)B(7500,3000)R(34000,16000)WP(15635,16450)L(40000000,50)"
both = pytest.mark.parametrize("kind", ["avif", "heic"])


def clli(peak):
    return box(b"clli", struct.pack(">2H", peak, 100))


def mdcv(peak):
    return box(b"mdcv", struct.pack(">8H2I", *range(1, 9), peak * 10_000, 50))


@both
@pytest.mark.parametrize(
    ("boxes", "peak"),
    [
        ([], None),
        ([clli(0), mdcv(0)], None),
        ([box(b"clli", b"\1"), box(b"mdcv", b"short")], None),
        ([mdcv(4000), clli(650)], (650, "MaxCLL")),
        ([clli(0), mdcv(4000)], (4000, "the mastering display")),
    ],
)
def test_boxes(stored, kind, boxes, peak):
    assert Loaded(stored(heif(kind, PQ, *boxes))).info.peak == peak


def test_a_grid_s_own_box_comes_before_its_tiles(stored):
    for own, peak in (([], 700), ([clli(600)], 600)):
        path = stored(heif("avif", PQ, *own, tile=[clli(700)], grid=(1, 2)))
        assert Loaded(path).info.peak.luminance == peak


def test_sdr_has_no_peak(stored):
    assert Loaded(stored(heif("avif", nclx(1, 13), clli(650)))).info.peak is None


@pytest.mark.parametrize("place", ["", ":repeat-headers=1:info=1"], ids=["settings", "stream"])
@pytest.mark.parametrize(
    ("x265", "boxes", "peak"),
    [
        (f"master-display={DISPLAY}", [], (4000, "the mastering display")),
        (f"master-display={DISPLAY}:max-cll=768,3", [], (768, "MaxCLL")),
        ("max-cll=768,3", [mdcv(4000)], (768, "MaxCLL")),
        ("max-cll=768,3", [clli(650)], (650, "MaxCLL")),
        (f"master-display={DISPLAY}", [mdcv(2000)], (2000, "the mastering display")),
    ],
)
def test_what_x265_writes(stored, place, x265, boxes, peak):
    assert Loaded(stored(still("heic", PLANES, PQ, *boxes, x265=x265 + place))).info.peak == peak


@pytest.mark.parametrize(
    ("more", "peak"),
    [("", (4000, "the mastering display")), (":content-light=768,3", (768, "MaxCLL"))],
)
def test_what_svt_av1_writes(stored, monkeypatch, more, peak):
    if "libsvtav1" not in av.codecs_available:
        pytest.skip("PyAV has no SVT-AV1")
    monkeypatch.setenv("SVT_LOG", "0")
    display = "G(0.265,0.69)B(0.15,0.06)R(0.68,0.32)WP(0.3127,0.329)L(4000,0.005)"
    options = {"preset": "12", "svtav1-params": f"lp=1:mastering-display={display}{more}"}
    with av.open(movie := io.BytesIO(), "w", "mp4") as container:
        stream = container.add_stream("libsvtav1", 1, options, width=64, height=64)
        frame = av.VideoFrame.from_ndarray(np.full((96, 64), 128, np.uint8), "yuv420p")
        container.mux(stream.encode(frame) + stream.encode())
    data = movie.getvalue()
    own = [box(b"av1C", content_of(data, b"av1C")), ispe(64, 64), PQ]
    path = stored(heif_of("avif", [(b"av01", content_of(data, b"mdat"), 0, own)]))
    assert Loaded(path).info.peak == peak


def test_av1_metadata_in_the_settings(stored):
    code, data, hidden, (settings, *others) = item("avif", PLANES, PQ)
    packet = bytes([5 << 3 | 2, 6, 1]) + struct.pack(">2HB", 768, 3, 128)
    own = [box(b"av1C", settings[8:], packet), *others]
    assert Loaded(stored(heif_of("avif", [(code, data, hidden, own)]))).info.peak.luminance == 768
