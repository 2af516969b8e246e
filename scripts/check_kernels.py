"""Builds the C core in other ways, warnings as errors, and runs the engine's tests on each.

  python scripts/check_kernels.py [VARIANT ...]

gcc, clang   every instruction set that this processor has
wide         the AVX-512 and VBMI source on AVX2. It needs SIMDe 0.8's headers, as by CPATH
sanitized    all of those under AddressSanitizer, with checks of indices and shifts
aarch64      NEON, under qemu. Debian: gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user
neon-tables  the same, with its tables in registers
"""

import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import tomllib
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
EXTENSIONS = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"][
    "ext-modules"
]
EMULATED = (
    "-include",
    str(ROOT / "scripts/emulated_avx512.h"),
    "-mavx2",
    "-mfma",
    "-mf16c",
    "-Wno-psabi",
)
KERNEL_TESTS = (
    "test_kernels or test_layouts or test_core or test_c_tape or test_lut or test_differences"
    " or fuzzing or layout_of_inks or tables_clip or grid_that_lies"
)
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
    emulates_avx512: bool = False


ON_ARM = Variant(
    "aarch64-linux-gnu-gcc",
    tests="not (test_core or test_proof or test_samples or slow or exhaustive)",
    emulator="qemu-aarch64",
)
VARIANTS = {
    "gcc": Variant(tests="not exhaustive and not slow"),  # the README's test command has done those
    "clang": Variant("clang", tests="not slow"),
    "wide": Variant(
        flags=("-O1",), tests="avx512 and not (slow or exhaustive)", emulates_avx512=True
    ),
    "sanitized": Variant(
        flags=SANITIZERS, tests=f"({KERNEL_TESTS}) and not slow", emulates_avx512=True
    ),
    "aarch64": ON_ARM,
    "neon-tables": replace(ON_ARM, flags=("-DMACT_NEON_TABLES",)),
}


def build(variant: Variant, package: Path, extension: dict[str, Any]) -> None:
    sources = [ROOT / source for source in extension["sources"]]
    flags = [
        *extension["extra-compile-args"],
        "-Wall",
        "-Wextra",
        "-Werror",
        "-Wfatal-errors",
        *variant.flags,
    ]
    flags += ["-fPIC", f"-I{sysconfig.get_path('include')}", f"-I{ROOT / 'kernels'}"]
    linking = ["-shared", "-o", str(package / f"{extension['name'].split('.')[-1]}.abi3.so")]
    if variant.emulator:
        # There is no Python for the other processor, so the core runs behind a pipe.
        sources = [source for source in sources if source.name != "module.c"]
        sources.append(ROOT / "scripts/piped_core.c")
        linking = ["-static", "-o", str(package / "piped_core")]
        shutil.copy(ROOT / "scripts/piped_core.py", package / "_core.py")

    def compile_one(source: Path) -> str:
        built = str(package / f"{source.stem}.o")
        emulated = EMULATED if variant.emulates_avx512 and "avx512" in source.name else ()
        subprocess.run([variant.compiler, *flags, *emulated, "-c", source, "-o", built], check=True)
        return built

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        objects = list(pool.map(compile_one, sources))
    subprocess.run([variant.compiler, *flags, *objects, "-lm", *linking], check=True)


def check(name: str, folder: Path) -> None:
    variant = VARIANTS[name]
    shutil.copytree(ROOT / "mact_cli", folder / "mact_cli", ignore=shutil.ignore_patterns("*.so"))
    # Only the first module has a pipe to run behind.
    for extension in EXTENSIONS[:1] if variant.emulator else EXTENSIONS:
        build(variant, folder.joinpath(*extension["name"].split(".")[:-1]), extension)
    environment = os.environ | {"PYTHONPATH": str(folder), "MACT_EMULATOR": variant.emulator}
    if SANITIZERS[0] in variant.flags:
        # Libraries that the tests import throw C++ exceptions, which the sanitizer must see coming.
        runtimes = (
            subprocess.check_output([variant.compiler, f"-print-file-name={name}"], text=True)
            for name in ("libasan.so", "libstdc++.so.6")
        )
        preloaded = " ".join(path.strip() for path in runtimes)
        environment |= {"LD_PRELOAD": preloaded, "ASAN_OPTIONS": "detect_leaks=0"}

    def python(*arguments: str) -> None:
        subprocess.run([sys.executable, *arguments], check=True, cwd=folder, env=environment)

    loaded = "from mact_cli.engine import _core; print(_core.cores()); "
    python("-c", loaded + f"assert _core.__file__.startswith({str(folder)!r})")
    wanted = (
        f"not (test_coefficients or test_generator) and not numpy and ({variant.tests or 'test'})"
    )
    python("-m", "pytest", "-q", "-n", "auto", str(ROOT / "tests/engine"), "-m", "", "-k", wanted)
    if SANITIZERS[0] in variant.flags:
        python("-m", "pytest", "-q", "-n", "auto", str(ROOT / "tests/region_stats"))


if __name__ == "__main__":
    if set(sys.argv[1:]) - set(VARIANTS):
        sys.exit(__doc__)
    for each in sys.argv[1:] or VARIANTS:
        print(f"== {each}", flush=True)
        with tempfile.TemporaryDirectory() as scratch:
            check(each, Path(scratch).resolve())
