"""Proofs are kept on disk, and nothing that happens to that folder changes a result."""

import json
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import tifffile

import mact_cli
from mact_cli.bench.model_profiles import model_scanner
from mact_cli.color.curves import PowerCurve, SampledCurve
from mact_cli.color.icc.writer import profile_of
from mact_cli.color.rgb import SRGB, TableSpace
from mact_cli.engine.bounds import kept
from mact_cli.engine.bounds.domain import Domain
from mact_cli.engine.conversion import ColorSpec, Connection, Conversion, Method
from mact_cli.engine.disk_cache import DiskCache, cache_folder
from mact_cli.engine.edits import Exposure
from mact_cli.engine.lowering.machine import VECTOR_FLOATS
from mact_cli.engine.lowering.scheme import Scheme

MONITOR = replace(SRGB, name="monitor", curves=(PowerCurve(2.1),) * 3)
CONVERT = """
import json, sys, zlib, mact_cli
report = mact_cli.convert_file(*sys.argv[1:], force=True)
pixels = zlib.crc32(mact_cli.read(sys.argv[2]).pixels.tobytes())
print(json.dumps([report.error_bound, pixels, "mact_cli.engine.bounds.proving" in sys.modules]))
"""


@pytest.fixture
def cache(empty_folder, tmp_path, monkeypatch):
    monkeypatch.setenv("MACT_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


def write(profile, dtype="u1"):
    pixels = np.random.default_rng(0).integers(0, 256, (20, 30, 3), "u1").astype(dtype)
    tifffile.imwrite("in.tif", pixels, photometric="rgb", iccprofile=profile)


def convert(output="out.tif", *more):
    """In a new process: the bound with the pixels' checksum, and whether it proved anything."""
    command = [sys.executable, "-c", CONVERT, "in.tif", output, *more]
    *result, proves = json.loads(subprocess.check_output(command))
    return result, proves


@pytest.mark.parametrize("profile", [profile_of(MONITOR), model_scanner()], ids=["matrix", "table"])
def test_the_second_run_proves_nothing(cache, profile):
    write(profile)
    first, proves = convert()
    assert proves and 0 < first[0] <= 0.001
    assert convert() == (first, False)


def test_a_lossy_output_needs_no_proof(cache):
    write(model_scanner(), "u2")
    (bound, _), proves = convert("out.jpg")
    assert bound is None and not proves and not cache.exists()


@pytest.mark.slow
def test_a_cache_in_any_state_gives_the_same_result(cache):
    write(profile_of(MONITOR))
    with ThreadPoolExecutor() as pool:
        (first, _), (second, _) = pool.map(convert, ["a.tif", "b.tif"])
    (entry,) = (cache / "plans").iterdir()
    assert first == second
    entry.write_bytes(entry.read_bytes()[:-8] + np.float64(1e-9).tobytes())
    assert convert() == (first, True) and convert() == (first, False)
    shutil.rmtree(cache)
    cache.write_text("a file where the folder should be")
    assert convert() == (first, True)


def test_a_damaged_or_misplaced_file_is_made_again(cache):
    store, made = DiskCache("any", 1 << 20), []

    def get(key):
        return store.get(key, lambda: made.append(key) or key * 3)

    assert get(b"a") == get(b"a") == b"aaa" and made == [b"a"]
    (path,) = (cache / "any").iterdir()
    whole = path.read_bytes()
    get(b"b")
    (other,) = set((cache / "any").iterdir()) - {path}
    flipped = [whole[:k] + bytes([whole[k] ^ 1]) + whole[k + 1 :] for k in range(len(whole))]
    for content in (b"", whole[:-1], whole + b"a", other.read_bytes(), *flipped):
        path.write_bytes(content)
        assert get(b"a") == b"aaa" and path.read_bytes() == whole
    path.unlink()
    path.mkdir()
    assert get(b"a") == b"aaa" and len(list((cache / "any").iterdir())) == 2


def test_a_folder_that_cannot_be_written_is_still_read(cache, monkeypatch):
    store = DiskCache("any", 1 << 20)
    store.get(b"a", lambda: b"kept")

    def refuse(*_, **__):
        raise PermissionError(13, "Read-only file system")

    for name in ("makedirs", "utime", "replace", "unlink"):  # modes would not stop root
        monkeypatch.setattr(os, name, refuse)
    assert store.get(b"a", bytes) == b"kept" and store.get(b"b", lambda: b"new") == b"new"


def test_the_size_is_limited_and_other_files_stay(cache):
    store, folder = DiskCache("any", 5 * 4096), cache / "any"
    store.get(b"used", lambda: b"kept")
    (folder / "notes.txt").write_bytes(bytes(1 << 16))
    for number in range(20):
        for path in folder.iterdir():  # a clock may be too coarse to tell the order
            os.utime(path, (0, path.stat().st_mtime - 10))
        assert store.get(b"used", bytes) == b"kept"
        store.get(b"%d" % number, bytes)
    assert len(list(folder.iterdir())) == 6 and (folder / "notes.txt").exists()


def test_the_key_covers_all_that_a_proof_depends_on(cache, monkeypatch):
    plain, scheme = Conversion(ColorSpec("rgb"), ColorSpec("lab")), Scheme(VECTOR_FLOATS)
    curves = [
        PowerCurve(2.1),
        PowerCurve(np.nextafter(2.1, 3).item()),
        PowerCurve(2.1, knee_light=0.1),  # which `==` does not see
        SampledCurve((0.0, 0.5, 1.0)),
        SampledCurve((0.0, 0.4, 1.0)),
    ]
    devices = [replace(SRGB, curves=(curve,) * 3) for curve in curves]
    devices += [TableSpace("same name", profile) for profile in (b"one", b"other")]
    changes = [{"from_spec": ColorSpec("rgb", device=device)} for device in devices]
    changes += [{}, {"dtype": "uint16"}, {"full_scale": 254.0}, {"target": ColorSpec("luv")}]
    changes += [{"method": Method((4, 4))}, {"connection": Connection("perceptual")}]
    changes += [{"edits": (Exposure(stops),)} for stops in (1.0, 2.0)]
    questions = [(replace(plain, **change), scheme) for change in changes]
    questions += [(plain, scheme._replace(fused=True)), (plain, scheme, Domain(None, 0.0, 2.0))]
    for attempt in (0, 100):
        found = [kept.remembered(q, lambda n=k + attempt: [n]) for k, q in enumerate(questions)]
        assert found == [[k] for k in range(len(questions))]
    monkeypatch.setattr(kept, "build", lambda: ("another build",))
    assert kept.remembered(questions[0], lambda: [-1]) == [-1]


def test_the_build_covers_all_the_code_of_a_proof(tmp_path, monkeypatch):
    listing = (
        "import sys, mact_cli.engine.bounds.proving, mact_cli.engine.trial; print(*sys.modules)"
    )
    names = subprocess.check_output([sys.executable, "-c", listing], text=True).split()
    parts = {name.split(".")[1] for name in names if name.startswith("mact_cli.")}
    assert parts - {"errors", "options"} == set(kept.DECIDING_PARTS)  # those two word messages
    package = shutil.copytree(Path(mact_cli.__file__).parent, tmp_path / "copy")
    monkeypatch.setattr(kept, "PACKAGE", str(package))
    before = kept.build.__wrapped__()
    with open(package / "engine/fits/minimax.json", "a") as file:
        file.write(" ")
    assert kept.build.__wrapped__() != before


@pytest.mark.skipif(sys.platform != "linux", reason="other systems have their own folders")
def test_the_cache_is_among_the_users_others(tmp_path, monkeypatch):
    monkeypatch.delenv("MACT_CACHE")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    assert cache_folder() == str(tmp_path / "mact")
