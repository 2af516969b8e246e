"""Fetches the tools of check_kernels.py from conda-forge and PyPI, once, into build/tools/."""

import os
import shutil
import subprocess
import sys
import tomllib
from collections.abc import Mapping, Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
TOOLS = ROOT / "build" / "tools"
WINE = "/usr/lib/wine/wine64"
WINE_HEADERS = ("/usr/include/wine/wine/msvcrt", "/usr/include/wine/wine/windows")
WINDOWS_PYTHON = "3.12"
# Besides mact's own dependencies. pip leaves out colorama when it is not itself on Windows.
TEST_PACKAGES = ("colorama", "colour-science", "hypothesis", "pytest-xdist", "scikit-image")

# Python does without these two parts of Windows, which Wine 8 lacks, if it cannot find them.
FOR_WINE_8 = "import sys, _winapi; sys.modules['_wmi'] = None; del _winapi.CopyFile2\n"


def conda_environment(folder: Path, wanted: Sequence[str], platform: str = "linux-64") -> None:
    command = ["micromamba", "create", "-y", "-q", "-p", str(folder), "--platform", platform]
    subprocess.run([*command, "--override-channels", "-c", "conda-forge", *wanted], check=True)


def conda_package(name: str, wanted: str, platform: str = "linux-64") -> Path:
    """The folder into which a package of conda-forge is installed."""
    folder = TOOLS / name
    if not (folder / "conda-meta").is_dir():
        shutil.rmtree(folder, ignore_errors=True)
        conda_environment(folder, [wanted], platform)
    return folder


def conda_gcc(version: int) -> str:
    folder = conda_package(f"gcc{version}", f"gcc_impl_linux-64={version}")
    return str(folder / "bin/x86_64-conda-linux-gnu-gcc")


def simde_headers() -> Path:
    """Debian's SIMDe is too old."""
    return conda_package("simde", "simde>=0.8") / "include"


class Wine:
    """conda-forge's Python for Windows, with what the engine's tests import."""

    def __init__(self) -> None:
        self.folder = conda_package("windows", f"python={WINDOWS_PYTHON}", "win-64")
        self.headers = str(self.folder / "include")
        self.library = str(self.folder / "python3.dll")
        self.settings = {
            "WINEPREFIX": str(TOOLS / "wine"),
            "WINEDEBUG": "-all",
            # NumPy needs Microsoft's C library, which comes with this Python, and not Wine's.
            "WINEDLLOVERRIDES": "ucrtbase=n,b;winedbg.exe=d",
            "WINEPATH": str(self.folder / "Library/bin"),
        }
        packages = self.folder / "Lib/site-packages"
        if not (packages / "sitecustomize.py").exists():
            self._install(packages)

    def _install(self, packages: Path) -> None:
        project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
        pip = [sys.executable, "-m", "pip", "install", "-q", "--no-compile", "--upgrade"]
        pip += ["--no-warn-conflicts"]  # with this environment, which is not the one it fills
        pip += ["--platform=win_amd64", f"--python-version={WINDOWS_PYTHON}", "--only-binary=:all:"]
        wanted = [*project["dependencies"], *TEST_PACKAGES]
        subprocess.run([*pip, f"--target={packages}", *wanted], check=True)
        subprocess.run([WINE, "winecfg", "-v", "win10"], env=os.environ | self.settings, check=True)
        (packages / "sitecustomize.py").write_text(FOR_WINE_8)

    def python(
        self, arguments: Sequence[str], folder: Path, environment: Mapping[str, str]
    ) -> None:
        """Under Wine, Python starts only if its standard streams are pipes."""
        command = [WINE, str(self.folder / "python.exe"), *arguments]
        done = subprocess.run(
            command,
            cwd=folder,
            env={**environment, **self.settings},
            input=b"",
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            check=False,
        )
        print(done.stdout.decode("cp1252", "replace").replace("\r\n", "\n"), end="", flush=True)
        done.check_returncode()
