import os
import subprocess
import sys

import pytest
from images.image_helpers import CHANNELS, Loaded, colors_in, save, threaded

from mact_cli.errors import MactError
from mact_cli.images import (
    Output,
    PageInfo,
    Record,
    atomic_file,
    looks_like_image,
    write_image,
)

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs POSIX locks and limits")


@pytest.fixture
def earlier(tmp_path):
    path = tmp_path / "a.tif"
    path.write_bytes(b"earlier")
    return path


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("error", [KeyboardInterrupt, RuntimeError])
def test_an_interruption_leaves_only_the_earlier_file(earlier, error):
    with pytest.raises(error), atomic_file(earlier) as file:
        file.write(b"half")
        raise error
    assert contents(earlier.parent) == {"a.tif": b"earlier"}


def test_the_next_run_clears_what_a_killed_one_left(earlier):
    script = """if True:
        import os, sys
        from mact_cli.images import atomic_file
        with atomic_file(sys.argv[1]) as first, atomic_file(sys.argv[1]) as second:
            first.write(b"II*\\0" * 9999)
            os.kill(os.getpid(), 9)
    """
    subprocess.run([sys.executable, "-c", script, earlier])
    leftovers = set(earlier.parent.iterdir()) - {earlier}
    assert len(leftovers) == 2
    assert all(path.name.startswith(".") and not looks_like_image(path) for path in leftovers)
    assert earlier.read_bytes() == b"earlier"
    with atomic_file(earlier) as file:
        file.write(b"new")
    assert contents(earlier.parent) == {"a.tif": b"new"}


def test_two_writers_of_one_output_do_not_mix(earlier):
    with atomic_file(earlier) as slow:
        slow.write(b"slow")
        with atomic_file(earlier) as quick:
            quick.write(b"quick")
        assert earlier.read_bytes() == b"quick"
    assert contents(earlier.parent) == {"a.tif": b"slow"}


@pytest.mark.parametrize("run", [map, threaded])
@pytest.mark.parametrize("name", ["a.tif", "a.png", "a.npy"])
def test_running_out_of_space_harms_nothing(tmp_path, monkeypatch, name, run):
    import resource

    # The limit would also cut short the bytecode of a module that is imported meanwhile.
    monkeypatch.setattr("sys.dont_write_bytecode", True)
    (tmp_path / name).write_bytes(b"earlier")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (5000, limits[1]))
    try:
        with pytest.raises(MactError, match="free some space"):
            save(tmp_path / name, colors_in("lab"), run=run)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert contents(tmp_path) == {name: b"earlier"}


@pytest.mark.parametrize("name", ["a.tif", "a.png", "a.npy"])
def test_an_output_too_large_for_the_disk_is_refused_before_any_pixel(tmp_path, name):
    page = PageInfo(2**30, 2**30, "rgb", "uint8", 255, "8")
    output = Output("lab", CHANNELS["lab"], "d65", "float", (page,))
    record = Record("lab", "d65", None, "8", None, "exact", None)
    with pytest.raises(MactError, match="MB free"):
        write_image(tmp_path / name, output, pytest.fail, lambda _: record)
    assert contents(tmp_path) == {}


@pytest.mark.parametrize("name", ["[red]a b", "-=a", "a\n\t\x1b", "色 χρώμα", "n" * 251])
def test_odd_names(tmp_path, name):
    path = tmp_path / f"{name}.tif"
    save(path, colors_in("lab"))
    assert (Loaded(path).pixels == colors_in("lab")).all()
    assert list(tmp_path.iterdir()) == [path]


def test_permissions_follow_the_umask(tmp_path):
    before = os.umask(0o027)
    try:
        save(tmp_path / "a.tif", colors_in("lab"))
    finally:
        os.umask(before)
    assert (tmp_path / "a.tif").stat().st_mode & 0o777 == 0o640


def test_a_pipe_is_written_to_and_a_folder_is_refused(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with open(os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        with atomic_file(tmp_path / "pipe") as file:
            file.write(b"rows")
        assert reader.read() == b"rows"
    with pytest.raises(MactError, match="is a folder"), atomic_file(tmp_path):
        pass
