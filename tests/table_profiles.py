"""Writes seeded table profiles from ICC.1, with what each means in float64. No code is mact's."""

import struct
from functools import reduce
from itertools import product

import numpy as np

KINDS = ("lut8", "lut16", "lut16 with a matrix", "grid and curves", "all five", "no grid")


def fixed(numbers):
    return np.round(np.ravel(numbers) * 65536).astype(">i4").tobytes()


def rounded(numbers):
    return np.round(np.asarray(numbers, float) * 65536) / 65536


def interpolated(nodes, x, simplex):
    """Inks go straight along the first axis. The last three go by simplexes, or by planes."""
    last = np.array(nodes.shape[:-1]) - 1
    place = x.clip(0, 1) * last
    cell = np.minimum(place.astype(int), last - 1)
    past, rows, straight = place - cell, np.arange(len(x)), x.shape[1] - 3 * simplex
    total = 0
    for step in product((0, 1), repeat=straight):
        at = cell + np.pad(step, (0, 3 * simplex)).astype(int)
        value = nodes[tuple(at.T)]
        for axis in straight + np.argsort(-past[:, straight:], axis=1).T:
            before = nodes[tuple(at.T)]
            at[rows, axis] += 1
            value = value + past[rows, axis, None] * (nodes[tuple(at.T)] - before)
        weights = np.where(step, past[:, :straight], 1 - past[:, :straight])
        total = total + weights.prod(axis=1, keepdims=True) * value
    return total


class TableWriter:
    """Each method gives an element's bytes, and adds its function to `steps`."""

    def __init__(self, random, is_lab, to_device):
        self.random, self.steps = random, []
        self.is_lab, self.to_device = is_lab, to_device

    def samples(self, length, width):
        x, top = np.linspace(0, 1, length), 256**width - 1
        codes = np.round((x + self.random.uniform(-0.2, 0.2) * x * (1 - x)) * top)
        return codes.astype(f">u{width}").tobytes(), lambda v: np.interp(v, x, codes / top)

    def tagged_curve(self):
        kind = self.random.integers(5)
        if kind == 0:
            return b"curv" + bytes(8), lambda v: v
        if kind == 1:
            return b"curv" + struct.pack(">4xIH2x", 1, 320), lambda v: v.clip(0) ** 1.25
        if kind == 2:
            g, a, b, c, d = numbers = rounded([2, 0.75, 0.25, 0.75, 1 / 3])
            tag = b"para" + struct.pack(">4xH2x", 3) + fixed(numbers)
            return tag, lambda v: np.where(v < d, c * v.clip(0), (a * v + b) ** g)
        length = (2, 35)[kind - 3]
        codes, function = self.samples(length, 2)
        return b"curv" + struct.pack(">4xI", length) + codes + bytes(length % 2 * 2), function

    def curves(self, count, make):
        parts, functions = zip(*(make() for _ in range(count)), strict=True)
        self.steps.append(lambda x: np.stack([f(x[:, c]) for c, f in enumerate(functions)], 1))
        return b"".join(parts)

    def matrix(self, with_offset):
        matrix = rounded(0.85 * np.eye(3) + self.random.uniform(0, 0.04, (3, 3)))
        offset = rounded(self.random.uniform(0.04, 0.06, 3) * with_offset)
        self.steps.append(lambda x: x @ matrix.T + offset)
        return fixed(matrix) + fixed(offset) * with_offset

    def grid(self, sizes, outputs, width):
        """A gentle slope, with enough noise that each way to interpolate gives other values."""
        x = np.stack(np.meshgrid(*(np.linspace(0, 1, n) for n in sizes), indexing="ij"), -1)
        weights = np.eye(len(sizes), outputs) + self.random.uniform(0.1, 0.4, (len(sizes), outputs))
        values = 0.2 + 0.6 * x @ (weights / weights.sum(axis=0))
        if self.is_lab and not self.to_device:  # a device's black is nearly neutral
            values[..., 1:] += 0.5 - values[..., :1]
        values += self.random.uniform(-0.03, 0.03, values.shape)
        top, simplex = 256**width - 1, not (self.is_lab and self.to_device)
        codes = np.round((1 - values if len(sizes) == 4 else values) * top)
        self.steps.append(lambda x: interpolated(codes / top, x, simplex))
        return codes.astype(f">u{width}").tobytes()

    def fixed_table(self, kind, inputs, outputs):
        width, lengths = (1, (256, 256)) if kind == "lut8" else (2, (41, 300))
        has_matrix = "matrix" in kind and inputs == 3
        tag = struct.pack(">3sB4x3Bx", b"mft", 48 + width, inputs, outputs, 5)
        tag += self.matrix(False) if has_matrix else fixed(np.eye(3))
        tag += struct.pack(">HH", *lengths) * (width - 1)
        tag += self.curves(inputs, lambda: self.samples(lengths[0], width))
        tag += self.grid((5,) * inputs, outputs, width)
        return tag + self.curves(outputs, lambda: self.samples(lengths[1], width))

    def optional_table(self, kind, inputs, outputs):
        sizes, width = (4, 6, 3, 5)[:inputs], 1 if kind == "all five" else 2
        outer, inner = (inputs, outputs) if self.to_device else (outputs, inputs)
        makers = {
            "B": lambda: self.curves(outer, self.tagged_curve),
            "matrix": lambda: self.matrix(True),
            "M": lambda: self.curves(3, self.tagged_curve),
            "grid": lambda: (
                bytes(sizes).ljust(16, b"\0") + bytes([width, 0, 0, 0])
                + self.grid(sizes, outputs, width)
            ),
            "A": lambda: self.curves(inner, self.tagged_curve),
        }  # fmt: skip
        left_out = {"grid and curves": ("matrix", "M"), "no grid": ("grid", "A")}.get(kind, ())
        left_out += ("matrix", "M") * (outer == 4)
        body, offsets = b"", dict.fromkeys(makers, 0)
        for name in list(makers)[:: 1 if self.to_device else -1]:
            if name not in left_out:
                offsets[name] = 32 + len(body)
                body += makers[name]()
                body += bytes(-len(body) % 4)
        name = b"mBA " if self.to_device else b"mAB "
        return struct.pack(">4s4xBB2x5I", name, inputs, outputs, *offsets.values()) + body


def table(kind, channels, is_lab, to_device, seed):
    """The tag, and its function between device values and Lab or XYZ."""
    writer = TableWriter(np.random.default_rng(seed), is_lab, to_device)
    write = writer.fixed_table if kind.startswith("lut") else writer.optional_table
    tag = write(kind, *((3, channels) if to_device else (channels, 3)))
    scale, zero = 65535 / 32768, 0
    if is_lab:
        scale = np.array([100, 255, 255]) * (65535 / 65280 if kind.startswith("lut16") else 1)
        zero = np.array([0, -128, -128])

    def function(x):
        x = (x - zero) / scale if to_device else x
        for step in writer.steps:
            x = step(x)
        return x if to_device else x * scale + zero

    return tag, function


def profile(tags, channels=3, is_lab=True, version=4, kind=b"prtr"):
    tags = {"wtpt": b"XYZ \0\0\0\0" + fixed([0.85, 0.88, 0.76])} | tags
    start, entries, body = 132 + 12 * len(tags), b"", b""
    for name, tag in tags.items():
        entries += struct.pack(">4sII", name.encode(), start + len(body), len(tag))
        body += tag + bytes(-len(tag) % 4)
    models = (b"RGB " if channels == 3 else b"CMYK") + (b"Lab " if is_lab else b"XYZ ")
    header = struct.pack(">I4xB3x4s8s12x4s", start + len(body), version, kind, models, b"acsp")
    header = (header.ljust(68, b"\0") + fixed([0.9642, 1, 0.8249])).ljust(128, b"\0")
    return header + struct.pack(">I", len(tags)) + entries + body


def made(kind, channels, is_lab, seed=0):
    """A profile with a table for each intent, and the functions of its relative ones."""
    tables = {
        f"{way}{intent}": table(kind, channels, is_lab, way == "B2A", [seed, intent, way == "B2A"])
        for way in ("A2B", "B2A")
        for intent in range(3)
    }
    tags = {name: tag for name, (tag, _) in tables.items()}
    data = profile(tags, channels, is_lab, 2 if kind.startswith("lut") else 4)
    return data, tables["A2B1"][1], tables["B2A1"][1]


def link(kind, inputs, outputs, seed=0):
    """A device link, and its function."""
    writer = TableWriter(np.random.default_rng(seed), False, False)
    tag = (writer.fixed_table if kind.startswith("lut") else writer.optional_table)(
        kind, inputs, outputs
    )
    data = profile({"A2B0": tag}, inputs, version=2 if kind.startswith("lut") else 4, kind=b"link")
    data = data[:20] + (b"RGB " if outputs == 3 else b"CMYK") + data[24:]
    return data, lambda x: reduce(lambda values, step: step(values), writer.steps, x)


EVERY_LINK = [
    (kind, inputs, outputs)
    for kind, inputs, outputs in product(KINDS, (3, 4), (3, 4))
    if kind != "no grid" or inputs == outputs
]
EVERY_KIND = [
    (kind, channels, is_lab)
    for kind, channels, is_lab in product(KINDS, (3, 4), (True, False))
    if (kind, channels) != ("no grid", 4)
]
