"""Wrote `files/` with mact 1.0.0. The files are frozen: a later release gets a folder of its own.

    python write_files.py FOLDER

`manifest.json` lists each output with its source, its options and what 1.0.0 reported of it.
"""

import json
import os
import struct
import subprocess
import sys

import numpy as np
import tifffile

SPACES = ("lab", "hsi", "sct", "lch", "luv", "oklab", "xyz", "rgb")
DEPTHS = ("float", "16", "8")
FITS = {
    "rational.json": "cbrt --rational 4 4",
    "polynomial.json": "cbrt --poly 7 --type float32",
}
# (source, output, options)
IMAGES = [
    *(
        ("source.tif", f"{space}-{depth}.tif", f"--space {space} --depth {depth}")
        for space in SPACES
        for depth in DEPTHS
    ),
    *(
        ("source.tif", f"{space}-{depth}.png", f"--space {space} --depth {depth}")
        for space in SPACES
        for depth in DEPTHS[1:]
    ),
    ("source.tif", "lab.npy", "--space lab"),
    ("source.tif", "d50.tif", "--white d50"),
    ("source.tif", "d50-luv.tif", "--space luv --white d50"),
    ("source.tif", "photoshop.tif", "--for photoshop"),
    ("source.tif", "imagej.tif", "--for imagej"),
    ("source.tif", "zstd.tif", "--compress zstd"),
    ("source.tif", "deflate.tif", "--compress deflate --depth 16"),
    ("source.tif", "lzw.tif", "--compress lzw --depth 8"),
    ("source.tif", "bt709-hsi.tif", "--space hsi --rgb bt709"),
    ("source.tif", "linear-rgb.tif", "--space rgb --to-rgb linear --depth 16"),
    ("source.tif", "exact.tif", "--exact"),
    ("source.tif", "max-error.tif", "--max-error 0.01"),
    ("source.tif", "degree.tif", "--degree 4,4"),
    ("source.tif", "paper.tif", "--degree 4,4 --coefficients paper"),
    ("source.tif", "lut.tif", "--lut tetrahedral:33"),
    ("source.tif", "rational.tif", "--coefficients rational.json"),
    ("source.tif", "polynomial.tif", "--coefficients polynomial.json"),
    ("source-16.tif", "deep.tif", "--space lab"),
    ("source-alpha.tif", "alpha.tif", "--space lab"),
    ("source-alpha.tif", "alpha.png", "--space oklab --depth 16"),
    ("source-stack.tif", "stack.tif", "--space lab"),
    ("source-stack.tif", "stack-imagej.tif", "--for imagej"),
    ("source-profile.tif", "profile-hsi.tif", "--space hsi"),
]


def mact(*arguments):
    command = [sys.executable, "-m", "mact_cli", *arguments]
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def unnamed_profile():
    """An ICC matrix profile that is near no named space, with a gamma of 2."""

    def fixed(*numbers):
        return struct.pack(">3i", *(round(number * 65536) for number in numbers))

    d50, xyz = fixed(0.9642, 1, 0.8249), b"XYZ \0\0\0\0"
    tags = {
        b"wtpt": xyz + d50,
        b"rXYZ": xyz + fixed(0.52, 0.27, 0.02),
        b"gXYZ": xyz + fixed(0.30, 0.65, 0.08),
        b"bXYZ": xyz + fixed(0.1442, 0.08, 0.7249),
        **dict.fromkeys((b"rTRC", b"gTRC", b"bTRC"), b"curv" + struct.pack(">4xIH2x", 1, 512)),
    }
    start, table, data = 132 + 12 * len(tags), b"", b""
    for name, value in tags.items():
        table += name + struct.pack(">II", start + len(data), len(value))
        data += value
    header = struct.pack(">I4xI", start + len(data), 0x02100000) + b"mntrRGB XYZ "
    header = (header.ljust(36, b"\0") + b"acsp").ljust(68, b"\0") + d50
    return header.ljust(128, b"\0") + struct.pack(">I", len(tags)) + table + data


def write_sources():
    corners = [(r, g, b) for r in (0, 255) for g in (0, 255) for b in (0, 255)]
    others = [(128, 128, 128), (3, 5, 2), (224, 172, 105), (40, 90, 200)]
    pixels = np.array(corners + others, np.uint8).reshape(3, 4, 3)
    alpha = np.linspace(0, 255, 12).astype(np.uint8).reshape(3, 4, 1)
    rgb = {"photometric": "rgb", "metadata": None}
    tifffile.imwrite("source.tif", pixels, **rgb)
    tifffile.imwrite("source-16.tif", pixels.astype(np.uint16) * 251 + 7, **rgb)
    tifffile.imwrite(
        "source-alpha.tif", np.dstack([pixels, alpha]), extrasamples=["unassalpha"], **rgb
    )
    tifffile.imwrite("source-stack.tif", np.stack([pixels, 255 - pixels]), **rgb)
    tifffile.imwrite("source-profile.tif", pixels, iccprofile=unnamed_profile(), **rgb)


def main(folder):
    os.makedirs(folder)
    os.chdir(folder)
    if "1.0.0" not in mact("--version").replace(",", " ").split():
        sys.exit("this needs mact 1.0.0")
    write_sources()
    for name, options in FITS.items():
        mact("fit", *options.split(), "--save", name)
    entries = []
    for source, output, options in IMAGES:
        printed = mact("convert", source, "-o", output, *options.split(), "--json")
        (report,) = json.loads(printed)["files"]
        kept = ("output", "input", "space", "white", "rgb", "error_bound")
        entries.append(json.dumps({key: report[key] for key in kept} | {"options": options}))
    with open("manifest.json", "w") as file:
        file.write("[\n" + ",\n".join(entries) + "\n]\n")


if __name__ == "__main__":
    main(sys.argv[1])
