"""The plain core is ISO C11, and no core is built or run where its bounds would be false.

scripts/check_kernels.py builds whole cores with other compilers, and runs the accuracy tests.
"""

import platform
import re
import shutil
import subprocess
import sysconfig
from pathlib import Path

import pytest

from mact_cli.engine.backends.isa import float_cores

KERNELS = Path(__file__).parents[3] / "kernels"
PLAIN = ["-DMACT_PLAIN_C", "-std=c11", "-isystem", sysconfig.get_path("include")]

pytestmark = pytest.mark.skipif(not shutil.which("cc"), reason="no C compiler")


def cc(*arguments):
    return subprocess.run(["cc", *arguments], capture_output=True, text=True)


def test_the_plain_core_is_strict_c11():
    warnings = ["-pedantic", "-Wall", "-Wextra", "-Wvla", "-Werror"]
    done = cc(*PLAIN, *warnings, "-fsyntax-only", *KERNELS.rglob("*.c"))
    assert done.returncode == 0, done.stderr


def test_other_compilers_meet_no_extension_of_gccs():
    """-pedantic lets these pass, since their names start with two underscores."""
    done = cc(*PLAIN, "-U__GNUC__", "-U__clang__", "-E", *KERNELS.rglob("*.c"))
    assert done.returncode == 0, done.stderr
    _, *parts = re.split(r'(?m)^# \d+ "(.*)"(.*)$', done.stdout)
    # GCC marks with a 3 what a system header's macro put into one of our files.
    ours = "".join(
        text
        for path, flags, text in zip(parts[::3], parts[1::3], parts[2::3], strict=True)
        if path.startswith(str(KERNELS)) and "3" not in flags
    )
    assert "lab_from_xyz" in ours and "add_run" in ours
    assert not re.findall(r"__attribute__|__asm|vector_size|__builtin_(?!inf|nan|signbit)", ours)


@pytest.mark.parametrize(
    ("flag", "cause"),
    [("-ffast-math", "fast"), ("-ffinite-math-only", "fast"), ("-mfpmath=387", "excess precision")],
)
def test_flags_that_break_the_bounds_are_refused(flag, cause):
    if "387" in flag and (platform.machine() != "x86_64" or "clang" in cc("--version").stdout):
        pytest.skip("only GCC for x86 has that flag")
    done = cc(flag, "-fsyntax-only", KERNELS / "program.c")
    assert done.returncode and re.search(f"bounds do not hold .*{cause}", done.stderr)


@pytest.mark.skipif("avx2" not in float_cores(), reason="no fused multiply-add of x86's")
@pytest.mark.parametrize(("contraction", "runs"), [("off", True), ("fast", False)])
def test_the_plain_core_notices_a_compiler_that_fuses(tmp_path, contraction, runs):
    source, program = tmp_path / "probe.c", tmp_path / "probe"
    source.write_text('#include "compiler.h"\nint main(void) { return rounds_as_written(); }\n')
    flags = ["-O2", "-mfma", f"-ffp-contract={contraction}", f"-I{KERNELS}"]
    assert cc(*PLAIN, *flags, source, "-o", program).returncode == 0
    assert subprocess.run([program]).returncode == runs
