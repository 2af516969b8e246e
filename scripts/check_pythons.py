"""Installs mact's wheel on other Pythons, and runs the tests of files, commands and the manual.

    python scripts/check_pythons.py [--wheel FILE] [SETUP ...]

floors   the oldest Python that pyproject.toml allows, with each library but PyTorch at its floor
3.13     that Python, or any other that is named, with the newest libraries
newest   the newest Python of conda-forge, with the newest libraries

With no setup it checks these three. The tests run in a copy of the project that has no source, so
they can import only what was installed. It needs micromamba, and `build` unless given a wheel.
"""

import argparse
import re
import shutil
import subprocess
import sys
import tempfile
import time
import tomllib
from pathlib import Path

from check_tools import ROOT, conda_environment

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
SOURCE = ("mact_cli/", "kernels/")
# These test the mathematics, which takes long and calls no library for files.
LEFT_OUT = ("color", "engine", "graph", "minimax", "tensors")
# The install goes on without the C core, and tests skip if a library cannot be imported.
IMPORTS = """
import importlib.metadata, sys, mact_cli.engine._core, openslide
import OpenEXR, av, cv2, distributed, flint, matplotlib, pyvips, skimage
if sys.version_info < (3, 14):
    import PyOpenColorIO
else:
    sys.argv.remove("opencolorio")
assert mact_cli.__file__.startswith(sys.prefix), mact_cli.__file__
versions = (f"{name} {importlib.metadata.version(name)}" for name in sys.argv[1:])
print(f"Python {sys.version.split()[0]}", *versions, sep=", ", flush=True)
"""


def floor_of(requirement: str) -> tuple[str, str]:
    """The name and the oldest version that a requirement allows."""
    found = re.match(r"([\w.-]+)(?:\[.*\])?>=([\d.]+)", requirement)
    if not found:
        raise SystemExit(f"pyproject.toml states no floor for {requirement}")
    return found[1], found[2]


def floors() -> dict[str, str]:
    """Those of mact and of its extras, other than PyTorch's and the tools of the tests."""
    named = PROJECT["optional-dependencies"]
    extras = (each for name, each in named.items() if name not in ("test", "torch"))
    return dict(map(floor_of, sum(extras, PROJECT["dependencies"])))


def python_for(setup: str) -> str:
    """What to ask conda-forge for."""
    if setup == "floors":
        setup = PROJECT["requires-python"].removeprefix(">=")
    return "python" if setup == "newest" else f"python={setup}"


def built_wheel(folder: Path) -> Path:
    """It is built from the sdist, so that nothing stale in build/ gets into it."""
    subprocess.run([sys.executable, "-m", "build", "-q", "-o", str(folder), str(ROOT)], check=True)
    return next(folder.glob("mact-*.whl"))


def copy_without_source(folder: Path) -> None:
    listing = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]
    for name in subprocess.check_output(listing, cwd=ROOT, text=True).split("\0"):
        if (ROOT / name).is_file() and not name.startswith(SOURCE):
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)


def check(setup: str, wheel: Path, scratch: Path) -> str | None:
    """Returns what went wrong, if anything did."""
    try:
        conda_environment(scratch / "python", [python_for(setup), "pip"])
    except (FileNotFoundError, subprocess.CalledProcessError):
        return "NOT CHECKED: micromamba is missing, or could not fetch this Python"
    project = scratch / "project"
    copy_without_source(project)
    install = ["-m", "pip", "install", "-q", "--no-compile", "--root-user-action=ignore"]
    # A library without a wheel is one that most users cannot install. pyvips is only Python.
    install += ["--only-binary=:all:", "--no-binary=pyvips"]
    if setup == "floors":
        pins = (f"{name}=={version}\n" for name, version in floors().items())
        (scratch / "floors.txt").write_text("".join(pins), encoding="utf-8")
        install += ["--constraint", str(scratch / "floors.txt")]
    ignored = (f"--ignore=tests/{name}" for name in LEFT_OUT)
    steps = {
        "the install failed": [*install, f"{wheel}[test]"],
        "the import failed": ["-c", IMPORTS, *floors()],
        "tests failed": ["-m", "pytest", "-q", "-n", "auto", *ignored],
    }
    for failure, arguments in steps.items():
        command = [str(scratch / "python/bin/python"), *arguments]
        if subprocess.run(command, cwd=project, check=False).returncode:
            return failure
    return None


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--wheel", type=Path)
    parser.add_argument("setups", nargs="*", default=["floors", "3.13", "newest"])
    options = parser.parse_args()
    summary, has_failed = [], False
    with tempfile.TemporaryDirectory() as wheels:
        wheel = (options.wheel or built_wheel(Path(wheels))).resolve()
        for setup in options.setups:
            print(f"== {setup}", flush=True)
            started = time.monotonic()
            with tempfile.TemporaryDirectory() as scratch:
                failure = check(setup, wheel, Path(scratch))
            has_failed |= failure is not None
            summary.append(f"{setup}: {failure or 'passed'} ({time.monotonic() - started:.0f} s)")
    print(*summary, sep="\n")
    return int(has_failed)


if __name__ == "__main__":
    sys.exit(main())
