"""Wrote `files/` with mact 1.1.0. The files are frozen: a later release gets a folder of its own.

    python write_files.py FOLDER

`manifest.json` lists each output with its options, and the pixels that 1.1.0 read back from it.
"""

import json
import os
import subprocess
import sys
import zlib
from pathlib import Path

import numpy as np
import tifffile

import mact_cli

SAMPLES = Path(__file__).resolve().parents[2] / "sample_images"
IMAGES = {
    "out/scan.lab.tif": "",
    "hsv.tif": "--space hsv --rgb adobe-rgb --depth 16",
    "oklch.png": "--space oklch",
    "ictcp.tif": "--space ictcp --compress zstd",
    "pq.png": "--space rgb --to-rgb bt2100-pq --reference-white 100",
    "hlg.tif": "--space rgb --to-rgb bt2100-hlg",
    "linear.tif": "--space rgb --to-rgb linear",
    "twelve.tif": "--space rgb --output-max 4095",
    "web.jpg": "--space rgb --to-rgb display-p3",
    "web.webp": "--space rgb",
    "pyramid.tif": "--space rgb --pyramid --tile 16 --compress jpeg",
    "region.tif": "--region 4,2,8,6 --white d50",
    "imagej.tif": "--for imagej",
    "inks.tif": "--space cmyk --to-profile ../press.icc --compress deflate",
}
CHART = "--grid 6x4 --corners 52,40,340,28,352,226,38,214 --against colorchecker24"
SIDE_FILES = [
    "fit cbrt --rational 3 3 --prove --save proved.json",
    "fit exp --poly 2 --pieces 2 --save pieces.json",
    "compare day1/scan.tif web.jpg --csv compared.csv",
    "stats day1/scan.tif --csv measured.csv",
    "bench --dataset day1 --space hsv --repeat 1 --csv timed.csv",
]


def mact(*arguments):
    subprocess.run([sys.executable, "-m", "mact_cli", *arguments], check=True, capture_output=True)


def main(folder):
    if mact_cli.__version__ != "1.1.0":
        sys.exit("this needs mact 1.1.0")
    for name in ("day1", "out"):
        os.makedirs(Path(folder, name))
    os.chdir(folder)
    rows, columns = np.mgrid[:8, :24]
    ramp = np.dstack([10 * columns + 9, 30 * rows + 20, 200 - 5 * columns]).astype(np.uint8)
    tifffile.imwrite("day1/scan.tif", ramp, photometric="rgb", metadata=None)
    entries = []
    for output, options in IMAGES.items():
        words = options.replace("../press.icc", str(SAMPLES / "press.icc")).split()
        mact("convert", "day1/scan.tif", "-o", output, *words)
        picture = mact_cli.read(output)
        entry = {"output": output, "options": options, "space": picture.space}
        entry |= {"white": picture.white, "rgb": picture.rgb, "shape": picture.pixels.shape}
        entry["profile_crc32"] = zlib.crc32(picture.profile or b"")
        entry["corners"] = picture.pixels[[0, -1], [0, -1]].round(5).tolist()
        entries.append(json.dumps(entry))
    Path("manifest.json").write_text("[\n" + ",\n".join(entries) + "\n]\n")
    for line in SIDE_FILES:
        mact(*line.split())
    mact("stats", str(SAMPLES / "checker.png"), *CHART.split(), "--save-profile", "camera.icc")


if __name__ == "__main__":
    main(sys.argv[1])
