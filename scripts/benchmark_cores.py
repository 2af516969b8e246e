"""Times the same jobs on each code path, including the plain C core, which it builds first.

python scripts/benchmark_cores.py PHOTO
"""

import json
import math
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import mact_cli as mact
from mact_cli.bench.timing import best_times

ROOT = Path(__file__).resolve().parent.parent
# The second shows what to expect of a compiler that does not vectorise.
PLAIN_BUILDS = {"`plain`": "", "`plain`, not vectorised": "-fno-tree-vectorize"}
ROUNDS = 3


def seconds_here(photo: str) -> dict[str, float]:
    """Each job's time on the code path of this process."""
    floats = mact.read(photo, space="rgb").pixels[..., :3].astype("float32")
    codes = (floats * 255).round().astype("uint8")
    lab = mact.convert(codes)
    other = lab[::-1].copy()
    jobs: dict[str, Callable[[], object]] = {
        "8-bit RGB to Lab": lambda: mact.convert(codes, threads=1),
        "float32 RGB to Lab": lambda: mact.convert(floats, threads=1),
        "8-bit RGB to HSI": lambda: mact.convert(codes, "hsi", threads=1),
        "Lab to 8-bit RGB": lambda: mact.convert(
            lab, "rgb", source="lab", dtype="uint8", threads=1
        ),
        "ΔE2000": lambda: mact.delta_e(lab, other, threads=1),
    }
    return dict(zip(jobs, best_times(list(jobs.values()), 5), strict=True))


def times_over_avx2(photo: str) -> dict[str, dict[str, float]]:
    """By code path and job. Each path needs a process of its own, and they take turns."""
    with tempfile.TemporaryDirectory() as scratch:
        paths = {"`avx2`": {"MACT_ISA": "avx2"}, "`baseline`": {"MACT_ISA": "baseline"}}
        for number, (name, flags) in enumerate(PLAIN_BUILDS.items()):
            target = f"{scratch}/{number}"
            install = [sys.executable, "-m", "pip", "install", "-q", "--no-deps", "-t", target]
            build = os.environ | {"CFLAGS": f"-DMACT_PLAIN_C {flags}"}
            subprocess.run([*install, str(ROOT)], env=build, check=True)
            paths[name] = {"MACT_ISA": "plain", "PYTHONPATH": target}
        paths["`numpy`"] = {"MACT_ISA": "numpy"}
        best: dict[str, dict[str, float]] = {name: {} for name in paths}
        for name in [*paths] * ROUNDS:
            command = [sys.executable, __file__, photo, "--here"]
            output = subprocess.check_output(command, env=os.environ | paths[name])
            for job, seconds in json.loads(output).items():
                best[name][job] = min(best[name].get(job, math.inf), seconds)
    avx2 = best.pop("`avx2`")
    return {name: {job: times[job] / avx2[job] for job in avx2} for name, times in best.items()}


if __name__ == "__main__":
    measure = seconds_here if "--here" in sys.argv else times_over_avx2
    print(json.dumps(measure(sys.argv[1]), indent=2))
