import json
import os
import shutil
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from mact_cli.cli import run
from mact_cli.engine.backends.isa import available_isas

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def own_cache(tmp_path_factory):
    """The tests neither use the user's cache nor fill it."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("MACT_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(scope="session")
def corpus():
    folder = os.environ.get("MACT_CORPUS")
    if not folder or not Path(folder, "expected.json").is_file():
        pytest.skip("MACT_CORPUS does not name the folder of real test images")
    return Path(folder).resolve()


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    def refusal(self):
        """The one line of a refused command."""
        assert self.status == 2, self
        (line,) = self.err.splitlines()
        return line


@pytest.fixture
def mact(capsys, monkeypatch):
    """Runs a command line in this process."""
    monkeypatch.setenv("MACT_TRACEBACK", "1")

    def call(*arguments):
        capsys.readouterr()
        status = run([str(argument) for argument in arguments])
        outcome = Outcome(status, *capsys.readouterr())
        assert "bug in mact" not in outcome.err, outcome.err  # or it would pass for a refusal
        return outcome

    return call


@pytest.fixture(params=available_isas())
def isa(request, monkeypatch):
    """Each code path that this machine has, NumPy included."""
    monkeypatch.setenv("MACT_ISA", request.param)
    return request.param


@pytest.fixture(scope="session")
def stand_in_driver(tmp_path_factory):
    import host_gpu

    with pytest.MonkeyPatch.context() as patch:
        yield host_gpu.install(tmp_path_factory.mktemp("host_gpu"), patch)


@pytest.fixture
def host_gpu(stand_in_driver):
    """CUDA's driver, played by the host. See tests/host_gpu/."""
    stand_in_driver.reset()
    return stand_in_driver


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """A working folder that holds the sample images."""
    shutil.copytree(
        Path(__file__).parent.parent / "sample_images",
        tmp_path,
        dirs_exist_ok=True,
        ignore=shutil.ignore_patterns("*.*.*"),
    )
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
