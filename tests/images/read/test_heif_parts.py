"""AVIF and HEIC pictures that are put together from several items."""

import struct
import sys

import imagecodecs
import numpy as np
import oracle
import pytest
from images.image_helpers import Loaded, noise, refusal
from images.modern_files import box, heif_of, ispe, nclx, reference
from images.video_files import ALPHA, item, still

import mact_cli as mact

both = pytest.mark.parametrize("kind", ["avif", "heic"])
TAGS = nclx(1, 13, 1, 0)


def subsampled(height=64, width=64):
    luma, chroma = noise((height, width), seed=1), noise((2, height // 2, width // 2))
    return [luma // 2 + 64, *(chroma // 4 + 96)]


def grid_of(rows, columns, height, width):
    layout = struct.pack(">2x2B2H", rows - 1, columns - 1, width, height)
    return b"grid", layout, 0, [ispe(height, width), TAGS]


def cut(planes, row, column):
    sides = (64, 32, 32)
    return [p[row * n :, column * n :][:n, :n] for p, n in zip(planes, sides, strict=False)]


@both
def test_tiles_leave_no_seam(stored, kind):
    planes = subsampled(128, 128)
    wanted = mact.read(stored(still(kind, planes, TAGS)), space="lab").pixels
    tiles = [item(kind, cut(planes, *place), hidden=1) for place in np.ndindex(2, 2)]
    data = heif_of(kind, [grid_of(2, 2, 101, 127), *tiles], reference(b"dimg", 1, 2, 3, 4, 5))
    found = mact.read(stored(data), space="lab").pixels
    assert found.shape == (101, 127, 3)
    np.testing.assert_array_equal(found[:100, :126], wanted[:100, :126])


@both
@pytest.mark.parametrize("is_premultiplied", [False, True])
def test_alpha_beside_subsampled_chroma_keeps_the_bound(stored, kind, is_premultiplied):
    planes, alpha = subsampled(), noise((64, 64), seed=2) // 8 + 224
    colors = mact.read(stored(still(kind, planes, TAGS)), space="rgb", exact=True).pixels
    items = [item(kind, planes, TAGS), item(kind, [alpha], ALPHA, hidden=1)]
    links = reference(b"auxl", 2, 1) + reference(b"prem", 1, 2) * is_premultiplied
    path = stored(heif_of(kind, items, links))
    report = mact.convert_file(path, path.with_name("lab.npy"))
    found = np.load(path.with_name("lab.npy"))
    np.testing.assert_allclose(found[..., 3], alpha / 255, atol=1e-6)
    wanted = oracle.lab(colors / (alpha[..., None] / 255 if is_premultiplied else 1))
    assert np.linalg.norm(found[..., :3] - wanted, axis=2).max() <= report.error_bound < 0.01


def test_alpha_beside_ictcp(stored):
    planes, tags, alpha = subsampled(), nclx(9, 16, 14), noise((64, 64), seed=2)
    colors = mact.read(stored(still("heic", planes, tags))).pixels
    items = [item("heic", planes, tags), item("heic", [alpha], ALPHA, hidden=1)]
    found = mact.read(stored(heif_of("heic", items, reference(b"auxl", 2, 1)))).pixels
    np.testing.assert_allclose(found, np.dstack([colors, alpha / 255]), atol=1e-6)


@both
def test_alpha_of_another_size_and_depth(stored, kind):
    ramp = np.broadcast_to(np.arange(32) * 33, (32, 32))
    items = [item(kind, subsampled(), TAGS), item(kind, [ramp], ALPHA, bits=10, hidden=1)]
    found = mact.read(stored(heif_of(kind, items, reference(b"auxl", 2, 1))), space="lab").pixels
    wanted = np.interp(np.arange(64) / 2 - 0.25, np.arange(32), ramp[0] / 1023)
    np.testing.assert_allclose(found[..., 3], np.broadcast_to(wanted, (64, 64)), atol=0.51 / 255)


@pytest.mark.parametrize("has_extra", [True, False])
def test_av1_alpha_of_limited_range(stored, monkeypatch, has_extra):
    alpha = np.linspace(16, 235, 64 * 64).round().reshape(64, 64)
    items = [item("avif", subsampled(), nclx(1, 13)), item("avif", [alpha], ALPHA, is_full=False)]
    path = stored(heif_of("avif", items, reference(b"auxl", 2, 1)))
    if not has_extra:
        monkeypatch.setitem(sys.modules, "av", None)
    found = mact.read(path, space="lab").pixels[..., 3]
    np.testing.assert_allclose(found, (alpha - 16) / 219, atol=0.51 / 255)


@both
def test_each_tile_may_have_its_own_alpha(stored, kind):
    planes, alpha = subsampled(64, 128), noise((64, 128), seed=3)
    items = [grid_of(1, 2, 64, 128), *(item(kind, cut(planes, 0, n), hidden=1) for n in (0, 1))]
    items += [item(kind, cut([alpha], 0, n), ALPHA, hidden=1) for n in (0, 1)]
    links = reference(b"dimg", 1, 2, 3) + reference(b"auxl", 4, 2)
    assert "only some of its tiles" in refusal(stored(heif_of(kind, items, links)))
    path = stored(heif_of(kind, items, links + reference(b"auxl", 5, 3)))
    np.testing.assert_allclose(mact.read(path, space="lab").pixels[..., 3], alpha / 255, atol=1e-6)


@both
def test_a_picture_that_is_another_one_turned(stored, kind):
    source = item(kind, subsampled(), TAGS, hidden=1)
    wanted = mact.read(stored(heif_of(kind, [source])), space="lab").pixels
    turned = (b"iden", b"", 0, [ispe(64, 64), box(b"irot", b"\1")])
    path = stored(heif_of(kind, [turned, source], reference(b"dimg", 1, 2)))
    np.testing.assert_allclose(mact.read(path, space="lab").pixels, np.rot90(wanted), atol=1e-3)


@pytest.mark.parametrize(
    ("code", "name"), [(b"iovl", "overlay"), (b"vvc1", "H.266"), (b"unci", "uncompressed")]
)
def test_other_kinds_of_picture_are_named(stored, code, name):
    line = refusal(stored(heif_of("heic", [(code, bytes(20), 0, [ispe(64, 64)])])))
    assert name in line and "not supported" in line and "damaged" not in line


@both
def test_half_a_stream_is_damage(stored, kind):
    code, data, hidden, own = item(kind, subsampled(), TAGS)
    assert "damaged" in refusal(
        stored(heif_of(kind, [(code, data[: len(data) // 2], hidden, own)]))
    )


def test_an_animation_is_the_same_without_the_extra(stored, monkeypatch):
    frames = noise((3, 1, 1, 4)).repeat(16, 1).repeat(24, 2)
    path = stored(imagecodecs.avif_encode(frames, 95, speed=10, pixelformat="yuv420"))
    found = [mact.read(path, space="rgb", page=number).pixels for number in range(3)]
    np.testing.assert_allclose(np.multiply(found, 255), frames, atol=3)
    monkeypatch.setitem(sys.modules, "av", None)
    np.testing.assert_allclose(Loaded(path).pages, np.multiply(found, 255), atol=1.5)
