import os
import shutil
import subprocess
import sys
from contextlib import nullcontext

import pytest
from images.image_helpers import CHANNELS, Loaded, colors_in, save, threaded

from mact_cli.errors import MactError
from mact_cli.images import (
    Destination,
    Output,
    PageInfo,
    Record,
    atomic,
    atomic_file,
    looks_like_image,
    write_image,
)

IS_WINDOWS = sys.platform == "win32"
posix_only = pytest.mark.skipif(IS_WINDOWS, reason="Windows has no such thing")


@pytest.fixture
def as_on_windows(monkeypatch):
    """Takes the locks away, and deletes a file on closing if it was opened with that flag."""
    monkeypatch.setattr(atomic, "_SECONDS_BETWEEN_RENAMES", (0, 0, 0))
    if IS_WINDOWS:
        return
    flag, doomed, real_open, real_close = 1 << 30, {}, os.open, os.close

    def open_file(name, flags, *mode, **options):
        descriptor = real_open(name, flags & ~flag, *mode, **options)
        if flags & flag:
            doomed[descriptor] = name
        return descriptor

    def close_file(descriptor):
        if descriptor in doomed:
            os.unlink(doomed.pop(descriptor))
        real_close(descriptor)

    monkeypatch.setattr(atomic, "_IS_WINDOWS", True)
    monkeypatch.setattr(atomic, "_DELETE_ON_CLOSE", flag)
    monkeypatch.setitem(sys.modules, "fcntl", None)
    monkeypatch.setattr(os, "open", open_file)
    monkeypatch.setattr(os, "close", close_file)


@pytest.fixture(params=["here", "as_on_windows"])
def each_system(request):
    if request.param != "here":
        request.getfixturevalue(request.param)


@pytest.fixture
def earlier(tmp_path):
    path = tmp_path / "a.tif"
    path.write_bytes(b"earlier")
    return path


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("error", [KeyboardInterrupt, RuntimeError])
def test_an_interruption_leaves_only_the_earlier_file(each_system, earlier, error):
    with pytest.raises(error), atomic_file(earlier) as file:
        file.write(b"half")
        raise error
    assert contents(earlier.parent) == {"a.tif": b"earlier"}


def test_the_next_run_clears_what_a_killed_one_left(each_system, earlier):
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


def test_two_writers_of_one_output_do_not_mix(each_system, earlier):
    with atomic_file(Destination.as_it_is(earlier, forced=True)) as slow:
        slow.write(b"slow")
        with atomic_file(earlier) as quick:
            quick.write(b"quick")
        assert earlier.read_bytes() == b"quick"
    assert contents(earlier.parent) == {"a.tif": b"slow"}


@pytest.mark.parametrize("name", ["a.tif", "new.tif"])
@pytest.mark.parametrize("has_links", [True, False])
def test_what_another_program_writes_meanwhile_stays(
    each_system, earlier, monkeypatch, name, has_links
):
    def no_links(*_):
        raise PermissionError

    if not has_links:
        monkeypatch.setattr(os, "link", no_links)
    path = earlier.with_name(name)
    with pytest.raises(MactError, match="during this run"), atomic_file(path) as file:
        file.write(b"ours")
        path.write_bytes(b"someone else's")
    assert contents(earlier.parent) == {"a.tif": b"earlier", name: b"someone else's"}


@pytest.mark.parametrize("refusals", [3, 4])
def test_a_rename_that_windows_refuses_is_tried_again(
    as_on_windows, earlier, monkeypatch, refusals
):
    errors, replace = [PermissionError()] * refusals, os.replace

    def refuse_at_first(*names):
        if errors:
            raise errors.pop()
        replace(*names)

    monkeypatch.setattr(os, "replace", refuse_at_first)
    gives_up = refusals == 4
    outcome = pytest.raises(MactError, match="open in another") if gives_up else nullcontext()
    with outcome, atomic_file(earlier) as file:
        file.write(b"new")
    assert contents(earlier.parent) == {"a.tif": b"earlier" if gives_up else b"new"}


@pytest.mark.skipif(not IS_WINDOWS, reason="other systems replace an open file")
def test_an_output_that_is_open_elsewhere_is_kept(as_on_windows, earlier):
    refused = pytest.raises(MactError, match="open in another program")
    with open(earlier, "rb"), refused, atomic_file(earlier) as file:
        file.write(b"new")
    assert contents(earlier.parent) == {"a.tif": b"earlier"}


def test_a_missing_folder_is_reported(each_system, tmp_path):
    with pytest.raises(MactError, match="folder exists"), atomic_file(tmp_path / "no" / "a.tif"):
        pass


def test_an_impossible_name_is_reported(tmp_path):
    name = "a?.tif" if IS_WINDOWS else "n" * 300
    with pytest.raises(MactError, match="choose a shorter name"), atomic_file(tmp_path / name):
        pass


@posix_only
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
@pytest.mark.parametrize("has_statvfs", [True, False])
def test_an_output_too_large_for_the_disk_is_refused_before_any_pixel(
    tmp_path, monkeypatch, name, has_statvfs
):
    if not has_statvfs:
        disk = shutil.disk_usage(tmp_path)
        monkeypatch.delattr(os, "statvfs", raising=False)
        monkeypatch.setattr(shutil, "disk_usage", lambda _: disk)
    page = PageInfo(2**30, 2**30, "rgb", "uint8", 255, "8")
    output = Output("lab", CHANNELS["lab"], "d65", "float", (page,))
    record = Record("lab", "d65", None, "8", None, "exact", None)
    with pytest.raises(MactError, match="MB free"):
        write_image(tmp_path / name, output, pytest.fail, lambda: record)
    assert contents(tmp_path) == {}


@pytest.mark.parametrize(
    "name",
    [
        *("[red]a b", "-=a", "色 χρώμα"),
        *(pytest.param(name, marks=posix_only) for name in ("a\n\t\x1b", "n" * 251)),
    ],
)
def test_odd_names(tmp_path, name):
    path = tmp_path / f"{name}.tif"
    save(path, colors_in("lab"))
    assert (Loaded(path).pixels == colors_in("lab")).all()
    assert list(tmp_path.iterdir()) == [path]


@posix_only
def test_permissions_follow_the_umask(tmp_path):
    before = os.umask(0o027)
    try:
        save(tmp_path / "a.tif", colors_in("lab"))
    finally:
        os.umask(before)
    assert (tmp_path / "a.tif").stat().st_mode & 0o777 == 0o640


@posix_only
def test_a_pipe_is_written_to(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with open(os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        with atomic_file(tmp_path / "pipe") as file:
            file.write(b"rows")
        assert reader.read() == b"rows"


def test_a_folder_is_refused(tmp_path):
    with pytest.raises(MactError, match="is a folder"), atomic_file(tmp_path):
        pass
