"""A JPEG that was decoded early gives what it would have given anyway."""

import subprocess
import sys

import numpy as np
import pytest
from images.image_helpers import Loaded, noise, refusal
from PIL import Image

from mact_cli.images.read.jpeg import head_start, libjpeg, libtiff_calls

pytestmark = pytest.mark.skipif(not libtiff_calls.library(), reason="libtiff cannot be called")


@pytest.fixture
def path(tmp_path):
    Image.fromarray(noise((96, 128, 3))).save(tmp_path / "a.jpg")
    yield tmp_path / "a.jpg"
    head_start._running.clear()


def test_it_is_used_once(path, monkeypatch):
    wanted = Loaded(path).pixels
    head_start.give(str(path))
    monkeypatch.setattr(libjpeg, "decode_checked", None)
    np.testing.assert_array_equal(Loaded(path).pixels, wanted)
    assert not head_start._running


def test_a_file_that_changes_meanwhile_is_decoded_again(path):
    head_start.give(str(path))
    Image.new("RGB", (128, 96), "white").save(path)
    assert (Loaded(path).pixels == 255).all()


def test_damage_is_still_reported(path):
    whole = path.read_bytes()
    for content in (whole[:2000].rstrip(b"\xff") + whole[5000:], whole[:300], b"no picture"):
        path.write_bytes(content)
        wanted = refusal(path)
        head_start.give(str(path))
        assert refusal(path) == wanted


@pytest.mark.parametrize(("options", "starts"), [([], True), (["--threads", "1"], False)])
def test_the_command_starts_it_before_numpy_loads(path, options, starts):
    script = """if True:
        import sys, mact_cli.cli
        from mact_cli.images.read.jpeg import head_start
        start = head_start._start
        head_start._start = lambda *given: print("numpy" in sys.modules) or start(*given)
        sys.exit(mact_cli.cli.run(sys.argv[1:]) or len(head_start._running))"""
    command = [sys.executable, "-c", script, "convert", path, "-q", *options]
    assert subprocess.check_output(command, text=True) == "False\n" * starts
