"""Builds the C core in other ways, with warnings as errors, and runs the engine's tests on each.

  python scripts/check_kernels.py [--quick] [VARIANT ...]

gcc, clang       every instruction set that this processor has
gcc9             the same, by the oldest GCC that builds the vector cores
gcc7             an older GCC, which builds the plain core
wide             the AVX-512 and VBMI source, run on AVX2 through SIMDe
sanitized        AVX-512, AVX2 and SSE2 under AddressSanitizer, with checks of indices and shifts
plain            the plain core, as strict C11
plain-sanitized  the same, with checks for undefined behaviour
tcc              the plain core, by a compiler without GCC's vectors. Debian: tcc
aarch64          NEON, under qemu. Debian: gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user
neon-tables      the same, with its tables in registers
riscv64          the plain core, under qemu. Debian: gcc-riscv64-linux-gnu libc6-dev-riscv64-cross
mingw            the vector cores for Windows, under Wine. Debian: gcc-mingw-w64-x86-64-win32 wine64
clang-cl         the plain core for Windows, by Clang in MSVC's mode. Debian: also libwine-dev

--quick runs only the tests of the kernels themselves, and not the wider search for errors.
It needs setuptools and micromamba. What it downloads stays in build/tools/.
"""

import argparse
import os
import runpy
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import tomllib
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from check_tools import ROOT, WINE_HEADERS, Wine, conda_gcc, simde_headers

SETUP = runpy.run_path(str(ROOT / "setup.py"))
PYPROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
EXTENSIONS = PYPROJECT["tool"]["setuptools"]["ext-modules"]
WARNINGS = ("-Wall", "-Wextra", "-Werror")
STRICT_C11 = ("-DMACT_PLAIN_C", "-std=c11", "-pedantic", "-Wvla")
ADDRESS_SANITIZER = (
    "-fsanitize=address,bounds,shift",
    "-fno-sanitize-recover=all",
    # These three keep the build to minutes: the kernels are large once inlined.
    "-fno-sanitize-address-use-after-scope",
    "--param=asan-instrumentation-with-call-threshold=0",
    "-O1",
)
UNDEFINED_SANITIZER = ("-fsanitize=undefined,float-cast-overflow", "-fno-wrapv")

# Expressions for pytest's -k.
KERNEL_TESTS = (
    "test_kernels or test_layouts or test_core or test_c_tape or test_lut or test_differences"
    " or fuzzing or layout_of_inks or tables_clip or grid_that_lies or test_byte_tables"
)
NOT_OF_THE_CORE = (
    "test_coefficients or test_generator or test_compilers or test_cuda or numpy or stale"
    " or test_disk_cache"
)

# The plain core must give the bits of SSE2, because it uses the bounds that are proved for those.
DIGEST = """
import hashlib, numpy as np, mact_cli as mact
pixels, digest = np.random.default_rng(0).random((50_000, 3), "f4"), hashlib.sha256()
for space in ("lab", "lch", "luv", "oklab", "oklch", "xyz", "ictcp", "hsi", "hsv", "sct"):
    found = mact.convert(pixels, space)
    digest.update(found.tobytes() + mact.convert(found, "rgb", source=space).tobytes())
print(digest.hexdigest())
"""


@dataclass(frozen=True)
class Variant:
    compiler: str = "gcc"
    flags: tuple[str, ...] = ()
    tests: str = "not (slow or exhaustive)"
    core: str = "baseline"  # one that the build must have
    conda_gcc: int = 0  # the version of conda-forge's GCC to use as the compiler
    emulator: str = ""
    emulates_avx512: bool = False
    for_windows: bool = False


MINGW = "x86_64-w64-mingw32-gcc"
UNDER_QEMU = "not (test_core or test_c_tape or test_proof or test_samples or slow or exhaustive)"
PLAIN = Variant(flags=STRICT_C11, tests="not slow", core="plain")
ON_ARM = Variant("aarch64-linux-gnu-gcc", tests=UNDER_QEMU, emulator="qemu-aarch64")
VARIANTS = {
    "gcc": Variant(),
    "clang": Variant("clang", tests="not slow"),
    "gcc9": Variant(flags=(*SETUP["GCC_SCHEDULING"],), tests="not slow", core="avx2", conda_gcc=9),
    "gcc7": Variant(core="plain", conda_gcc=7),
    "wide": Variant(
        flags=("-O1",),
        tests="avx512 and not (slow or exhaustive)",
        core="avx512",
        emulates_avx512=True,
    ),
    "sanitized": Variant(
        flags=ADDRESS_SANITIZER, tests=f"({KERNEL_TESTS}) and not slow", emulates_avx512=True
    ),
    "plain": PLAIN,
    "plain-sanitized": Variant(
        flags=(*STRICT_C11, *ADDRESS_SANITIZER, *UNDEFINED_SANITIZER), core="plain"
    ),
    "tcc": Variant("tcc", core="plain"),
    "aarch64": ON_ARM,
    "neon-tables": replace(ON_ARM, flags=("-DMACT_NEON_TABLES",)),
    "riscv64": Variant(
        "riscv64-linux-gnu-gcc", tests=UNDER_QEMU, core="plain", emulator="qemu-riscv64"
    ),
    "mingw": Variant(
        MINGW,
        (*SETUP["GCC_SCHEDULING"], *SETUP["MINGW_UNALIGNED_MOVES"]),
        tests="not slow",
        core="avx2",
        for_windows=True,
    ),
    "clang-cl": Variant("clang-cl", core="plain", for_windows=True),
}


def compile_command(variant: Variant, extension: dict[str, Any], source: Path) -> list[str]:
    headers = Wine().headers if variant.for_windows else sysconfig.get_path("include")
    if variant.compiler == "clang-cl":
        # Wine's headers stand in for Microsoft's. /GS and /Gs would call into MSVC's own library.
        flags = [*SETUP["MSVC_FLAGS"], "/O2", "/W4", "/WX", "/GS-", "/Gs1000000", "/Zl"]
        unused = ["-Wno-unused-parameter", "-Wno-unused-function"]  # UNUSED is empty for MSVC
        system = [f"/imsvc{folder}" for folder in (headers, *WINE_HEADERS)]
        return ["clang", "--driver-mode=cl", "-D_UCRT", *flags, *unused, *system]
    compiler = conda_gcc(variant.conda_gcc) if variant.conda_gcc else variant.compiler
    flags = [*extension["extra-compile-args"], *WARNINGS, *variant.flags, "-fPIC"]
    if variant.emulates_avx512 and "avx512" in source.name:
        flags += [f"-I{simde_headers()}", "-include", str(ROOT / "scripts/emulated_avx512.h")]
        flags += ["-mavx2", "-mfma", "-mf16c", "-Wno-psabi"]
    return [compiler, *flags, "-isystem", headers, f"-I{ROOT / 'kernels'}"]


def link_command(variant: Variant, module: Path, objects: Sequence[str]) -> list[str]:
    if variant.emulator:
        return [variant.compiler, "-static", *objects, "-lm", "-o", f"{module.parent}/piped_core"]
    if variant.for_windows:
        flags = ["-shared", *SETUP["MINGW_LINKING"], *objects, Wine().library]
        if variant.compiler == "clang-cl":  # Microsoft's C library, and not MinGW's mathematics
            flags += ["-Wl,--defsym,_fltused=0", "-lucrtbase"]
        return [MINGW, *flags, "-o", f"{module}.pyd"]
    # tcc's objects need its own helpers. conda-forge's GCC would link against an old C library.
    linker = "gcc" if variant.conda_gcc else variant.compiler
    return [linker, *variant.flags, "-shared", *objects, "-lm", "-o", f"{module}.abi3.so"]


def build(variant: Variant, folder: Path, extension: dict[str, Any]) -> None:
    module = folder.joinpath(*extension["name"].split("."))
    sources = [ROOT / source for source in extension["sources"]]
    if variant.emulator:
        # There is no Python for the other processor, so the core runs behind a pipe.
        sources = [source for source in sources if source.name != "module.c"]
        sources.append(ROOT / "scripts/piped_core.c")
        shutil.copy(ROOT / "scripts/piped_core.py", module.with_suffix(".py"))
    objects = [str(folder / f"{module.name}_{source.stem}.o") for source in sources]
    commands = [
        # A path that starts with a slash would be an option to clang-cl.
        [
            *compile_command(variant, extension, source),
            "-c",
            os.path.relpath(source, ROOT),
            "-o",
            built,
        ]
        for source, built in zip(sources, objects, strict=True)
    ]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        list(pool.map(lambda command: subprocess.run(command, check=True, cwd=ROOT), commands))
    subprocess.run(link_command(variant, module, objects), check=True)


def sanitizer_settings() -> dict[str, str]:
    # Libraries that the tests import throw C++ exceptions, which the sanitizer must intercept.
    runtimes = (
        subprocess.check_output(["gcc", f"-print-file-name={name}"], text=True).strip()
        for name in ("libasan.so", "libstdc++.so.6")
    )
    return {"LD_PRELOAD": " ".join(runtimes), "ASAN_OPTIONS": "detect_leaks=0"}


def check(variant: Variant, folder: Path, quick: bool) -> None:
    shutil.copytree(ROOT / "mact_cli", folder / "mact_cli", ignore=shutil.ignore_patterns("*.so"))
    # Only the first module has a pipe to run behind.
    extensions = EXTENSIONS[:1] if variant.emulator else EXTENSIONS
    for extension in extensions:
        build(variant, folder, extension)
    environment = os.environ | {"PYTHONPATH": str(folder), "MACT_EMULATOR": variant.emulator}
    is_sanitized = ADDRESS_SANITIZER[0] in variant.flags
    environment |= sanitizer_settings() if is_sanitized else {}

    def python(*arguments: str) -> None:
        if variant.for_windows:
            Wine().python(arguments, folder, environment)
        else:
            subprocess.run([sys.executable, *arguments], check=True, cwd=folder, env=environment)

    # The tests would skip without the modules, or might find the installed ones.
    lines = ["import mact_cli.engine._core as core", "print(core.cores())"]
    lines += [f"import {extension['name']}" for extension in extensions]
    lines += [f"assert {folder.name!r} in core.__file__ and {variant.core!r} in core.cores()"]
    python("-c", "; ".join(lines))
    if variant.core == "plain" and not variant.for_windows:
        of_sse2 = subprocess.check_output(
            [sys.executable, "-c", DIGEST], cwd=ROOT, env=os.environ | {"MACT_ISA": "baseline"}
        )
        python("-c", f"{DIGEST}assert digest.hexdigest() == {of_sse2.decode().strip()!r}")

    # A few of the kernels' own tests are marked slow, and another compiler needs them most.
    tests = variant.tests.replace("slow", f"(slow and not ({KERNEL_TESTS}))")
    wanted = f"({tests}) and not ({NOT_OF_THE_CORE})"
    if quick:
        wanted += f" and ({KERNEL_TESTS}) and not exhaustive"
    pytest = ("-m", "pytest", "-q", "-n", "auto", "-p", "no:cacheprovider")
    python(*pytest, str(ROOT / "tests/engine"), "-m", "", "-k", wanted)
    if is_sanitized or not (quick or variant.emulator or variant.emulates_avx512):
        python(*pytest, str(ROOT / "tests/region_stats"))


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("--quick", action="store_true")
    parser.add_argument("variants", nargs="*")
    options = parser.parse_args()
    if unknown := set(options.variants) - set(VARIANTS):
        parser.error(f"no such variant: {', '.join(sorted(unknown))}")
    for name in options.variants or VARIANTS:
        print(f"== {name}", flush=True)
        with tempfile.TemporaryDirectory() as scratch:
            check(VARIANTS[name], Path(scratch).resolve(), options.quick)


if __name__ == "__main__":
    main()
