"""Builds the C core in other ways, warnings as errors, and runs the engine's tests on each.

  python scripts/check_kernels.py [VARIANT ...]

gcc, clang   every instruction set that this processor has
wide         the 16-lane kernels built from AVX2, for a processor without AVX-512
sanitized    all of those under AddressSanitizer, with checks of indices and shifts
aarch64      NEON, under qemu. Debian: gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user
"""

import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import tomllib
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
EXTENSION = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"][
    "ext-modules"
][0]
NARROW = ("-DMACT_NARROW_AVX512", "-Wno-psabi")
SANITIZERS = (
    "-fsanitize=address,bounds,shift",
    "-fno-sanitize-recover=all",
    # These three keep the build to minutes: the kernels are large once inlined.
    "-fno-sanitize-address-use-after-scope",
    "--param=asan-instrumentation-with-call-threshold=0",
    "-O1",
)


@dataclass(frozen=True)
class Variant:
    compiler: str = "gcc"
    flags: tuple[str, ...] = ()
    tests: str = ""  # an expression for pytest's -k
    emulator: str = ""


VARIANTS = {
    "gcc": Variant(tests="not exhaustive and not slow"),  # the README's test command has done those
    "clang": Variant("clang"),
    "wide": Variant(flags=NARROW, tests="avx512 or all_colors"),
    "sanitized": Variant(
        flags=SANITIZERS + NARROW, tests="not (exhaustive or slow or test_bounds)"
    ),
    "aarch64": Variant(
        "aarch64-linux-gnu-gcc", tests="not (test_core or slow)", emulator="qemu-aarch64"
    ),
}


def build(variant: Variant, engine: Path) -> None:
    sources = [ROOT / source for source in EXTENSION["sources"]]
    flags = [*EXTENSION["extra-compile-args"], "-Wall", "-Wextra", "-Werror", *variant.flags]
    flags += ["-fPIC", f"-I{sysconfig.get_path('include')}", f"-I{sources[0].parent}"]
    linking = ["-shared", "-o", str(engine / "_core.abi3.so")]
    if variant.emulator:
        # There is no Python for the other processor, so the core runs behind a pipe.
        sources = [source for source in sources if source.name != "module.c"]
        sources.append(ROOT / "scripts/piped_core.c")
        linking = ["-static", "-o", str(engine / "piped_core")]
        shutil.copy(ROOT / "scripts/piped_core.py", engine / "_core.py")

    def compile_one(source: Path) -> str:
        built = str(engine / f"{source.stem}.o")
        subprocess.run([variant.compiler, *flags, "-c", source, "-o", built], check=True)
        return built

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        objects = list(pool.map(compile_one, sources))
    subprocess.run([variant.compiler, *flags, *objects, "-lm", *linking], check=True)


def check(name: str, folder: Path) -> None:
    variant = VARIANTS[name]
    shutil.copytree(ROOT / "mact_cli", folder / "mact_cli", ignore=shutil.ignore_patterns("*.so"))
    build(variant, folder / "mact_cli/engine")
    environment = os.environ | {"PYTHONPATH": str(folder), "MACT_EMULATOR": variant.emulator}
    if SANITIZERS[0] in variant.flags:
        runtime = subprocess.check_output(
            [variant.compiler, "-print-file-name=libasan.so"], text=True
        )
        environment |= {"LD_PRELOAD": runtime.strip(), "ASAN_OPTIONS": "detect_leaks=0"}

    def python(*arguments: str) -> None:
        subprocess.run([sys.executable, *arguments], check=True, cwd=folder, env=environment)

    loaded = "from mact_cli.engine import _core; print(_core.instruction_sets()); "
    python("-c", loaded + f"assert _core.__file__.startswith({str(folder)!r})")
    wanted = f"not test_coefficients and not numpy and ({variant.tests or 'test'})"
    python("-m", "pytest", "-q", "-n", "auto", str(ROOT / "tests/engine"), "-m", "", "-k", wanted)


if __name__ == "__main__":
    if set(sys.argv[1:]) - set(VARIANTS):
        sys.exit(__doc__)
    for each in sys.argv[1:] or VARIANTS:
        print(f"== {each}", flush=True)
        with tempfile.TemporaryDirectory() as scratch:
            check(each, Path(scratch).resolve())
