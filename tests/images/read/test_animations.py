"""Each frame of an APNG or a WebP animation is a page, as a browser shows it."""

import numpy as np
import pytest
from images.animated_files import CLEAR, KEEP, RESTORE, Frame, animated_webp, apng
from images.image_helpers import Loaded, noise, png_chunk, read_page, refusal, threaded, tool
from PIL import Image as Pillow
from PIL import ImageSequence

from mact_cli.images import open_image
from mact_cli.images.read.png import apng as apng_reader

HEIGHT, WIDTH = 12, 16
both = pytest.mark.parametrize("name", ["a.png", "a.webp"])


def write(path, frames):
    is_png = path.suffix == ".png"
    path.write_bytes(apng(frames) if is_png else animated_webp(frames, HEIGHT, WIDTH))
    return path


def whole_frames(count, samples=3):
    return [Frame(noise((HEIGHT, WIDTH, samples), seed=seed)) for seed in range(count)]


def three_frames(disposal, blends, dtype="uint8", samples=4):
    return [
        Frame(noise((HEIGHT, WIDTH, samples), dtype)),
        Frame(noise((6, 8, samples), dtype, 1), 2, 4, disposal, blends),
        Frame(noise((5, 7, samples), dtype, 2), 6, 8, KEEP, blends),
    ]


def by_pillow(path):
    with Pillow.open(path) as picture:
        return [np.asarray(frame.convert("RGBA")) for frame in ImageSequence.Iterator(picture)]


def premultiplied(pixels):
    return np.concatenate([pixels[..., :-1] * pixels[..., -1:], pixels[..., -1:]], axis=-1)


def as_a_browser_draws(frames):
    """Premultiplied and on 0…1, by the source-over rule of Porter and Duff."""
    canvas = np.zeros(frames[0].pixels.shape)
    for pixels, top, left, disposal, blends in frames:
        area = canvas[top : top + pixels.shape[0], left : left + pixels.shape[1]]
        before, source = area.copy(), premultiplied(pixels / np.iinfo(pixels.dtype).max)
        area[...] = source + blends * before * (1 - source[..., -1:])
        yield canvas.copy()
        area[...] = {KEEP: area, CLEAR: 0, RESTORE: before}[disposal]


@both
@pytest.mark.parametrize("mode", ["RGB", "RGBA", "L"])
def test_what_pillow_wrote(tmp_path, name, mode):
    pixels = np.stack([noise((HEIGHT, WIDTH, 4))] * 4)
    for index in range(1, 4):  # small changes, which are stored as small frames
        pixels[index:, 2 * index : 2 * index + 3, 4:9] = noise((3, 5, 4), seed=index) | 1
    first, *rest = (Pillow.fromarray(each).convert(mode) for each in pixels)
    first.save(tmp_path / name, save_all=True, append_images=rest, lossless=True)
    image = Loaded(tmp_path / name)
    assert len(image.pages) == 4 and image.notices == []
    with Pillow.open(tmp_path / name) as picture:
        expected = np.array(by_pillow(tmp_path / name))[..., : 3 + (picture.mode == "RGBA")]
    np.testing.assert_array_equal(image.pages, expected)


@pytest.mark.parametrize("dtype", ["uint8", "uint16"])
@pytest.mark.parametrize("samples", [2, 4])
@pytest.mark.parametrize("blends", [False, True])
@pytest.mark.parametrize("disposal", [KEEP, CLEAR, RESTORE])
def test_apng_is_blended_at_its_full_depth(tmp_path, disposal, blends, samples, dtype):
    frames = three_frames(disposal, blends, dtype, samples)
    image = Loaded(write(tmp_path / "a.png", frames))
    assert image.info.dtype == dtype
    found = premultiplied(np.array(image.pages) / image.info.full_scale)[..., -samples:]
    # Each of two blends rounds a colour and its alpha by half a code.
    codes = 2 * blends + 1e-6
    expected = list(as_a_browser_draws(frames))
    np.testing.assert_allclose(found, expected, atol=codes / image.info.full_scale, rtol=0)


@pytest.mark.parametrize("first", [KEEP, CLEAR, RESTORE])
@pytest.mark.parametrize("disposal", [KEEP, CLEAR, RESTORE])
def test_apng_is_disposed_of_as_pillow_does_it(tmp_path, first, disposal):
    # Pillow does not undo a frame that it has blended.
    frames = three_frames(disposal, blends=disposal != RESTORE)
    frames[0] = frames[0]._replace(disposal=first)
    for frame in frames:  # and it blends rightly only what is opaque or clear
        frame.pixels[..., 3] = 255 * (frame.pixels[..., 3] > 80)
    path = write(tmp_path / "a.png", frames)
    found, expected = np.array(Loaded(path).pages), np.array(by_pillow(path))
    np.testing.assert_array_equal(premultiplied(found / 255), premultiplied(expected / 255))


@pytest.mark.parametrize("blends", [False, True])
@pytest.mark.parametrize("disposal", [KEEP, CLEAR])
@pytest.mark.parametrize("samples", [3, 4])
def test_webp_is_what_libvips_shows(tmp_path, disposal, blends, samples):
    path = write(tmp_path / "a.webp", three_frames(disposal, blends, samples=samples))
    tool("vips", "copy", f"{path}[n=-1]", tmp_path / "strip.png")
    expected = by_pillow(tmp_path / "strip.png")[0].reshape(3, HEIGHT, WIDTH, 4)
    found = np.array(Loaded(path).pages)
    if found.shape[3] == 3:
        found = np.insert(found, 3, 255, axis=3)
    # It has its own blending, which rounds otherwise than libwebp's.
    codes = 3 * (blends and samples == 4)
    np.testing.assert_allclose(
        premultiplied(found / 255), premultiplied(expected / 255), atol=codes / 255, rtol=0
    )


@both
def test_opaque_frames_get_alpha_only_where_the_canvas_shows(tmp_path, name):
    assert Loaded(write(tmp_path / name, three_frames(KEEP, True, samples=3))).info.extras == ()
    image = Loaded(write(tmp_path / name, three_frames(CLEAR, True, samples=3)))
    alpha = np.full((3, HEIGHT, WIDTH), 255)
    alpha[2, 2:8, 4:12], alpha[2, 6:11, 8:15] = 0, 255
    np.testing.assert_array_equal(np.array(image.pages)[..., 3], alpha)


def test_frames_share_the_palette(tmp_path):
    colors, path = noise((256, 3)), tmp_path / "a.png"
    palette = png_chunk(b"PLTE", colors.tobytes()) + png_chunk(b"tRNS", bytes(100))
    path.write_bytes(apng(three_frames(KEEP, False, samples=1), palette=palette))
    np.testing.assert_array_equal(Loaded(path).pages, by_pillow(path))


def test_a_still_picture_outside_the_animation_is_no_page(tmp_path):
    path, part = tmp_path / "a.png", noise((4, 6, 3), seed=1)
    path.write_bytes(apng([Frame(part, 2, 3, blends=True)], still=noise((HEIGHT, WIDTH, 3))))
    image = Loaded(path)
    expected = np.zeros((1, HEIGHT, WIDTH, 4))
    expected[0, 2:6, 3:9] = np.insert(part, 3, 255, axis=2)
    np.testing.assert_array_equal(image.pages, expected)
    assert "still picture" in image.notices[0]


@both
def test_the_limit_counts_all_frames(tmp_path, name):
    path = write(tmp_path / name, whole_frames(3))
    assert len(Loaded(path, max_pixels=3 * HEIGHT * WIDTH).pages) == 3
    assert "3 frames of 16 × 12" in refusal(path, max_pixels=3 * HEIGHT * WIDTH - 1)


@both
def test_frames_can_be_read_in_any_order(tmp_path, name, monkeypatch):
    monkeypatch.setattr("mact_cli.images.read.animation._KEPT_BYTES", 0)
    path = write(tmp_path / name, three_frames(CLEAR, True) * 3)
    pages = Loaded(path).pages
    order = np.random.default_rng(0).permutation(len(pages))
    with open_image(path) as image:
        found = list(threaded(read_page, [image.pages[index] for index in order]))
    np.testing.assert_array_equal(found, np.array(pages)[order])
    np.testing.assert_array_equal(Loaded(path, pages=(4, 5)).pages, pages[4:5])


def test_each_frame_is_decoded_once(tmp_path, monkeypatch):
    decode, calls = apng_reader.decode_png, []
    monkeypatch.setattr(apng_reader, "decode_png", lambda *given: calls.append(1) or decode(*given))
    with open_image(write(tmp_path / "a.png", whole_frames(40))) as image:
        assert len(list(threaded(read_page, image.pages))) == len(calls) == 40


def test_an_apng_that_has_lost_a_frame_is_refused(tmp_path):
    path, content = tmp_path / "a.png", apng(whole_frames(3))
    _, second, third = (at - 4 for at in range(len(content)) if content.startswith(b"fcTL", at))
    for kept in (content[:second] + content[third:], content[:third] + content[-12:]):
        path.write_bytes(kept)
        assert "damaged" in refusal(path)
    path.write_bytes(apng([*whole_frames(1), Frame(noise((4, 4, 3)), 9, 0)]))
    assert "outside" in refusal(path)


@both
def test_compare_sees_a_difference_after_the_first_frame(mact, tmp_path, name):
    first, second, third = whole_frames(3)
    one = write(tmp_path / name, [first, second])
    other = write(tmp_path / f"other-{name}", [first, third])
    assert mact("compare", one, one, "--fail-above", 1).status == 0
    assert mact("compare", one, other, "--fail-above", 1).status == 1
