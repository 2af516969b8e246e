"""A real Dask scheduler and two worker processes, on loopback."""

import os
import socket
import subprocess
import sys
import threading
import time
from pathlib import Path

import distributed
import numpy as np
import pytest
import tifffile

from mact_cli.files import cluster


def start(*arguments, cwd):
    command = [sys.executable, "-m", "dask", *arguments, "--host", "127.0.0.1", "--no-dashboard"]
    command += ["--dashboard-address", "127.0.0.1:0"]
    return subprocess.Popen(command, cwd=cwd, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)


def free_address():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@pytest.fixture
def workers(tmp_path_factory):
    port, home = free_address(), tmp_path_factory.mktemp("cluster")
    address = f"tcp://127.0.0.1:{port}"
    processes = [start("scheduler", "--port", str(port), cwd=home)]
    processes += [start("worker", address, "--nthreads", "1", "--no-nanny", cwd=home) for _ in "12"]
    try:
        with distributed.Client(address, timeout=90) as client:
            client.wait_for_workers(2, timeout=90)
        yield address, processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()


@pytest.mark.slow
def test_a_batch_survives_its_workers_and_matches_a_local_run(mact, folder, workers, monkeypatch):
    address, (first, second) = workers
    if os.path.exists("/proc/self/cwd"):  # a path that each process sees differently
        hidden = mact("convert", "/proc/self/cwd/chart.tif", "--scheduler", address)
        assert "cannot see it" in hidden.refusal()

    os.mkdir("in")
    tile = np.tile(tifffile.imread("spheres.tif"), (2, 1, 1))
    for k in range(24):
        tifffile.imwrite(f"in/{k}.tif", np.roll(tile, k, axis=1))
    Path("in/broken.tif").write_bytes(b"II*\0")

    def kill_in_mid_batch():
        deadline = time.monotonic() + 60
        while len(list(Path().glob("out/*.tif"))) < 5 and time.monotonic() < deadline:
            time.sleep(0.005)
        first.kill()

    killer = threading.Thread(target=kill_in_mid_batch)
    killer.start()
    options = ["--compress", "deflate", "--json"]
    outcome = mact("convert", "in", "-o", "out", "--scheduler", address, *options)
    killer.join()
    assert "broken.tif" in outcome.refusal()
    assert sum(not file["error"] for file in outcome.json["files"]) == 24
    mact("convert", "in", "-o", "local", *options)
    assert sorted(os.listdir("out")) == sorted(os.listdir("local"))
    assert all(p.read_bytes() == Path("out", p.name).read_bytes() for p in Path("local").iterdir())

    second.kill()
    second.wait()
    monkeypatch.setattr(cluster, "PATIENCE_SECONDS", 2)
    assert "workers" in mact("convert", "chart.tif", "--scheduler", address).refusal()


@pytest.mark.slow
def test_a_local_cluster(folder):
    command = [sys.executable, "-m", "mact_cli", "convert", "*.png", "--scheduler", "local", "-q"]
    done = subprocess.run(command, capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")
    assert Path("hues.lab.tif").exists() and Path("shadows.lab.tif").exists()


@pytest.mark.parametrize(
    "address", [lambda: f"127.0.0.1:{free_address()}", lambda: "what://127.0.0.1"]
)
def test_no_scheduler_there(mact, folder, monkeypatch, address):
    monkeypatch.setattr(cluster, "PATIENCE_SECONDS", 1)
    assert "dask scheduler" in mact("convert", "chart.tif", "--scheduler", address()).refusal()


def test_without_dask_the_error_gives_the_install_command(mact, folder, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert '".[cluster]"' in mact("convert", "chart.tif", "--scheduler", "local").refusal()
