"""What Windows does otherwise. Elsewhere, these tests bring in its rules for paths and files."""

import ctypes.util
import ntpath
import os
import shutil
import signal
import stat
import sys
import threading
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
import tifffile

from mact_cli import MactError
from mact_cli.bench import little_cms_peer
from mact_cli.files import batch, discovery, output_names, pairing, replacing
from mact_cli.images.formats import record

pytestmark = pytest.mark.usefixtures("folder")


def with_os(monkeypatch, module, **changes):
    """Gives one module its own `os`, so that pytest keeps the real one."""
    monkeypatch.setattr(module, "os", SimpleNamespace(**vars(os) | changes))


def copies(*names):
    for name in names:
        os.makedirs(os.path.dirname(name), exist_ok=True)
        shutil.copy("chart.tif", name)


def outputs(outcome):
    assert outcome.status == 0, outcome.err
    return [Path(file["output"]).as_posix() for file in outcome.json["files"]]


def test_a_drive_that_gives_every_file_the_number_0(mact, monkeypatch):
    def numberless(path):
        status = os.stat(path)
        return os.stat_result((status.st_mode, 0, *status[2:]))

    with_os(monkeypatch, replacing, stat=numberless)
    copies("in/day1/a.tif", "in/day2/a.tif")
    for _ in range(2):
        found = outputs(mact("convert", "in", "-o", "out", "--json"))
        assert found == ["out/day1/a.lab.tif", "out/day2/a.lab.tif"]
    assert (
        "it is an input" in mact("convert", "chart.tif", "-o", "./chart.tif", "--force").refusal()
    )


def test_inputs_on_several_drives_get_a_folder_each(monkeypatch):
    with_os(monkeypatch, output_names, path=ntpath)

    def places(*paths):
        return output_names.mirrored_places(paths, set(map(ntpath.dirname, paths)), "out")

    assert places(r"C:\x\a\1.tif", r"c:\X\b\1.tif") == [r"out\a\1.tif", r"out\b\1.tif"]
    assert places(r"C:\x\1.tif", r"D:\y\1.tif", r"\\nas\scans\z\1.tif", r"\\?\E:\1.tif") == [
        r"out\c\1.tif",
        r"out\d\1.tif",
        r"out\nas\scans\1.tif",
        r"out\e\1.tif",
    ]


def test_the_prefix_of_a_long_path_is_no_wildcard(monkeypatch):
    with_os(monkeypatch, discovery, path=ntpath)
    (found,) = discovery.expand_argument(r"\\?\Q:\scans\a.tif")
    assert not found.searched
    with pytest.raises(MactError, match="no images found"):
        list(discovery.expand_argument(r"\\?\Q:\scans\*.tif"))


def test_entries_with_the_hidden_attribute_are_left_out(mact, monkeypatch):
    def lstat(path):
        is_hidden = os.path.basename(path) in ("$RECYCLE.BIN", "thumb.tif")
        return SimpleNamespace(st_file_attributes=stat.FILE_ATTRIBUTE_HIDDEN * is_hidden)

    with_os(monkeypatch, discovery, lstat=lstat)
    monkeypatch.setattr(discovery, "HAS_HIDDEN_ATTRIBUTE", True)
    copies("card/$RECYCLE.BIN/old.tif", "card/DCIM/thumb.tif", "card/DCIM/a.tif")
    assert outputs(mact("convert", "card", "-o", "out", "--json")) == ["out/DCIM/a.lab.tif"]


@pytest.fixture
def case_blind(monkeypatch):
    path = SimpleNamespace(**vars(os.path) | {"normcase": str.lower})
    for module in (discovery, record, replacing, pairing):
        with_os(monkeypatch, module, path=path)


def test_a_name_typed_in_another_case_is_the_same_input(mact, case_blind):
    copies("in/SCAN.TIF")
    assert len(discovery.find_images(["in/SCAN.TIF", "in/scan.tif"])[0]) == 1
    assert mact("convert", "in/SCAN.TIF", "-o", "in/scan.lab.tif").status == 0
    os.rename("in/SCAN.TIF", "in/scan.tif")
    (report,) = mact("convert", "in/scan.tif", "--skip-existing", "--json").json["files"]
    assert report["skipped"]
    (output,) = outputs(mact("convert", "in", "--space", "hsv", "--json"))
    assert output.lower() == "in/scan.hsv.tif"


def test_folders_pair_whatever_the_case(case_blind):
    copies("a/SCAN.TIF", "b/scan.lab.tif")
    found = pairing.pair_folders("a", "b")
    assert (len(found.pairs), found.alone) == (1, [])


def test_ctrl_c_stops_a_batch_and_leaves_no_partial_file(mact, monkeypatch):
    """The signal arrives on a thread other than the main one, as it does on Windows."""
    tifffile.imwrite("big.tif", np.zeros((1200, 1200, 3), "u1"), photometric="rgb")
    before, threads, advance = sorted(os.listdir()), [], batch.Batch._advance

    def interrupted(self, pixels):
        threads.append(threading.current_thread())
        signal.raise_signal(signal.SIGINT)
        assert self._stop.wait(60)
        advance(self, pixels)

    monkeypatch.setattr(batch.Batch, "_advance", interrupted)
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        assert mact("convert", "big.tif", "--threads", "1").status == 130
    finally:
        signal.signal(signal.SIGINT, previous)
    threads[0].join()
    assert sorted(os.listdir()) == before


def test_little_cms_is_sought_beyond_pillow(monkeypatch):
    """Pillow's own copy exports no functions on Windows, and nor does NumPy's module here."""
    from PIL import _imagingcms

    if sys.platform == "win32":
        pytest.skip("Pillow's copy cannot stand for the system's")
    working = _imagingcms.__file__
    monkeypatch.setattr(_imagingcms, "__file__", np.random.mtrand.__file__)
    monkeypatch.setattr(ctypes.util, "find_library", lambda name: None)
    assert little_cms_peer.library.__wrapped__() is None
    monkeypatch.setattr(ctypes.util, "find_library", {"lcms2": working}.get)
    assert little_cms_peer.library.__wrapped__().cmsGetEncodedCMMversion() > 2000
