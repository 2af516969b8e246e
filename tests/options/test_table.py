"""Goes through the table: at every entry point, every option changes the outcome or is refused."""

import hashlib
import inspect
import json
import os
import shutil
import warnings
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, replace
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest
import tifffile
from images.clip_files import moving, write_y4m
from images.gain_map_files import gain_map_jpeg
from images.modern_files import planes, write_exr
from table_profiles import made

import mact_cli
from mact_cli import MactError, MactWarning
from mact_cli.bench import benchmark
from mact_cli.color.curves import SampledCurve
from mact_cli.color.icc.writer import profile_of
from mact_cli.color.rgb import SRGB
from mact_cli.files import cluster
from mact_cli.options import ROWS, USUAL_SPACE, opt, rows_of
from mact_cli.sources.color_lists.colorchecker import PATCHES

SAMPLES = Path(__file__).parents[2] / "sample_images"
ENTRIES = sorted({entry for row in ROWS for entry in row.entries})
FUNCTIONS = [entry for entry in ENTRIES if "." in entry]
# `compare` is three tools in one, and an option may count in one and be forgotten in another.
MODES = {"compare": ("compare two images", "compare one image", "compare folders")}


class Probe(NamedTuple):
    """A value to try, with other options and an input for which it should matter."""

    value: object = True
    beside: dict = {}  # noqa: RUF012
    input: str = "rgb.tif"


INKS = {"input": "inks.tif"}
GRID, CHART = {"grid": "6x4"}, {"grid": "6x4", "against": "colorchecker24"}
RED = {"against": "#ff0000"}
PROBES = {
    "space": Probe("oklab"),
    "white": Probe("d50", {"space": "lab"}),
    "to_rgb": Probe("display-p3", {"space": "rgb"}),
    "intent": Probe("absolute", {"space": "lab"}, **INKS),
    "bpc": Probe(True, {"space": "lab"}, **INKS),
    "reference_white": Probe(100, {"space": "lab", "rgb": "bt2100-pq"}),
    "keep_black": Probe(
        True, {"to_rgb": "other.icc", "rgb": "press.icc", "space": "cmyk"}, "text.tif"
    ),
    "look": Probe("film.cube", {"space": "lab"}),
    "look_rgb": Probe("display-p3", {"space": "lab", "look": "film.cube"}),
    "exposure": Probe(-1, {"space": "lab"}),
    "tone_map": Probe("bt2408", {"space": "lab"}, "floats.tif"),
    "peak": Probe(400, {"space": "lab", "tone_map": "reference-white"}, "floats.tif"),
    "headroom": Probe(1, {"space": "lab"}, "gain_map.jpg"),
    "match": Probe("checker.tif", {"space": "lab"}),
    "where": Probe("L<50", {"match": "checker.tif"}),
    "export_output": Probe("named.glsl"),
    "table_size": Probe(3, {"export_output": "table.cube"}),
    "export_name": Probe("quick"),
    "tensor_metric": Probe("oklab"),
    "degree": Probe("2,2", {"space": "lab"}),
    "coefficients": Probe("paper", {"space": "lab", "degree": "2,2"}),
    "max_error": Probe(1e-4, {"space": "lab"}),
    "exact": Probe(True, {"space": "lab"}),
    "lut": Probe("prism:5", {"space": "lab"}, "floats.tif"),
    "rgb": Probe("display-p3"),
    "from_space": Probe("xyz", input="floats.npy"),
    "from_white": Probe("d50", {"from_space": "xyz"}, "floats.npy"),
    "input_max": Probe(0.5, input="floats.tif"),
    "bands": Probe("3,2,1"),
    "matrix": Probe("bt709", input="clip.y4m"),
    "range": Probe("full", input="clip.y4m"),
    "videos": Probe(input="clips"),
    "pages": Probe("1:", input="stack.tif"),
    "page": Probe(1, input="stack.tif"),
    "layer": Probe("albedo", input="layers.exr"),
    "level": Probe(1, input="pyramid.tif"),
    "region": Probe("2,2,8,8"),
    "max_pixels": Probe(10),
    "output": Probe("named.png"),
    "format": Probe("png"),
    "depth": Probe("16"),
    "output_max": Probe(100, {"space": "rgb"}),
    "program": Probe("imagej"),
    "compress": Probe("zstd"),
    "quality": Probe(20, {"compress": "jpeg"}),
    "tile": Probe(16),
    "pyramid": Probe(True, {"tile": 16}),
    "metadata": Probe("none", input="signed.tif"),
    "background": Probe("black", {"compress": "jpeg"}, "alpha.tif"),
    "channel_axis": Probe(1, input="cube.npy"),
    "order": Probe("bgr"),
    "dtype": Probe("float16"),
    "encoding": Probe("opencv"),
    "out": Probe(np.empty((32, 48, 3), "f2")),
    "input_dtype": Probe("uint16"),
    "reduction": Probe("sum"),
    "regions": Probe("2,2,8,8"),
    "mask": Probe("mask.tif"),
    "grid": Probe("2x2"),
    "corners": Probe("4,4,40,4,40,28,4,28", GRID),
    "against": Probe("#ff0000"),
    "against_white": Probe("d65", GRID | {"against": "list.csv"}),
    "metric": Probe("76", RED),
    "fail_above": Probe(0, RED),
    "statistic": Probe("mean", {"fail_above": 0}),
    "alpha": Probe(input="alpha.tif"),
    "per_page": Probe(input="stack.tif"),
    "save_profile": Probe("camera.icc", CHART | {"rgb": "linear"}, "checker.tif"),
    "dataset": Probe("floats.tif"),
    "depths": Probe("16"),
    "megapixels": Probe(0.00001),
    "peers": Probe(),
    "repeat": Probe(2),
    "paper": Probe(True, {"space": "lab"}),
    "poly": Probe(3),
    "rational": Probe((1, 1)),
    "fit_degree": Probe(3),
    "fit_max_error": Probe(1e-2),
    "pieces": Probe(2),
    "per_octave": Probe(True, {"pieces": 2, "interval": (1, 4)}),
    "full_range": Probe(),
    "interval": Probe((0, 2)),
    "relative": Probe(),
    "weight": Probe("1+x"),
    "odd": Probe(beside={"interval": (0, 1)}, input="sin"),
    "even": Probe(beside={"interval": (0, 1)}, input="cos"),
    "pin": Probe(0),
    "prove": Probe(),
    "type": Probe("float32"),
    "emit": Probe("c"),
    "name": Probe("quick", {"emit": "c"}),
    "force": Probe(True, {"output": "taken.tif", "csv": "taken.tif", "save": "taken.tif"}),
    "skip_existing": Probe(True, {"output": "done.tif"}),
    "threads": Probe(3, input="large.tif"),
    "scheduler": Probe("local"),
    "preview": Probe("preview.png"),
    "heatmap": Probe("map.png"),
    "plot": Probe("plot.svg"),
    "save": Probe("fit.json"),
    "csv": Probe("rows.csv"),
    "quiet": Probe(True, {"json": False}),
    "json": Probe(True, {"json": False}),
}
SMALL_TABLE = {"export_output": "table.cube", "table_size": 2}
OWN_PROBES = {
    ("export", "force"): Probe(True, {"export_output": "taken.h"}),
    ("export", "look"): Probe("film.cube", SMALL_TABLE),
    ("export", "look_rgb"): Probe(
        "display-p3", SMALL_TABLE | {"look": "film.cube", "to_rgb": "srgb"}
    ),
    ("export", "to_rgb"): Probe("display-p3", {"to_rgb": "linear"}),
    ("export", "intent"): Probe("absolute", SMALL_TABLE | {"rgb": "printer.icc"}),
    ("export", "bpc"): Probe(True, {"rgb": "dim.icc"}),
    ("mact.stats", "force"): Probe(True, CHART | {"save_profile": "camera.icc"}),
    ("mact.write", "space"): Probe("xyz", input="floats.npy"),
    ("mact.write", "white"): Probe("d50", {"space": "xyz"}, "floats.npy"),
    ("mact.write", "reference_white"): Probe(100, {"rgb": "bt2100-pq"}),
}
TWO_IMAGES = "space degree coefficients max_error lut paper"
# Everything else must change the outcome. A refusal could hide that the probe was wrong.
REFUSED = {
    "compare two images": f"{TWO_IMAGES} videos",
    "compare folders": TWO_IMAGES,
    "compare one image": "metric alpha paper plot videos",
}


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    folder, random = tmp_path_factory.mktemp("inputs"), np.random.default_rng(3)
    rgb = random.integers(0, 256, (32, 48, 3), "u1")
    alpha = np.dstack([rgb, 255 * (rgb[..., 0] > 99).astype("u1")])
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        shutil.copy(SAMPLES / "press.icc", ".")
        shutil.copy(SAMPLES / "film.cube", ".")
        Path("printer.icc").write_bytes(made("lut16", 3, True)[0])
        Path("other.icc").write_bytes(made("lut16", 4, True)[0])
        tifffile.imwrite("text.tif", rgb[..., :1] * np.uint8([0, 0, 0, 1]), photometric="separated")
        for name, pixels in {"rgb": rgb, "floats": rgb / np.float32(600)}.items():
            tifffile.imwrite(f"{name}.tif", pixels, photometric="rgb")
        tifffile.imwrite("stack.tif", np.array([rgb, rgb // 2, rgb // 3]), photometric="rgb")
        tifffile.imwrite("large.tif", np.tile(rgb, (20, 20, 1)), photometric="rgb")
        tifffile.imwrite("alpha.tif", alpha, photometric="rgb", extrasamples=["unassalpha"])
        tifffile.imwrite("signed.tif", rgb, extratags=[(315, "s", 0, "The Studio")])
        tifffile.imwrite("mask.tif", alpha[..., 3])
        os.mkdir("clips")
        shutil.copy(write_y4m("clip.y4m", moving(2, 32, 48)), "clips")
        shutil.copy("rgb.tif", "clips")
        np.save("floats.npy", rgb / np.float32(255))
        np.save("cube.npy", rgb[:3, :3] / np.float32(255))
        layers = planes(rgb / np.float32(255)) | planes(
            rgb / np.float32(999), [f"albedo.{name}" for name in "RGB"]
        )
        write_exr("layers.exr", layers)
        mact_cli.convert_file("rgb.tif", "inks.tif", to_profile="press.icc")
        mact_cli.convert_file("rgb.tif", "pyramid.tif", "rgb", pyramid=True, tile=16)
        mact_cli.convert_file("rgb.tif", "done.tif")
        patches = mact_cli.convert(list(PATCHES.values()), "rgb", source="lab", to_rgb="linear")
        chart = np.kron(patches.reshape(4, 6, 3), np.ones((8, 8, 1), "f4"))
        tifffile.imwrite("checker.tif", chart, photometric="rgb")
        Path("gain_map.jpg").write_bytes(gain_map_jpeg(rgb, rgb[::4, ::4, 0].copy()))
        for taken in ("taken.tif", "taken.h"):
            Path(taken).write_text("somebody's work")
        lifted = (SampledCurve(tuple(np.linspace(0.02, 1, 9))),) * 3
        Path("dim.icc").write_bytes(profile_of(replace(SRGB, name="dim", curves=lifted)))
        Path("list.csv").write_text("L,a,b\n" + "50,20,20\n" * 24)
    return folder


def digest(data):
    return hashlib.sha256(np.ascontiguousarray(data)).hexdigest()


def other_image(name):
    """What `compare` and `delta_e` take the difference from."""
    sized = {"stack.tif": "stack.tif", "large.tif": "large.tif", "cube.npy": "cube.npy"}
    pixels = pixels_of(sized.get(name, "rgb.tif"))
    return pixels[..., ::-1, :]


def pixels_of(name):
    return np.load(name) if name.endswith(".npy") else tifffile.imread(name)


def run_command(mact, mode, name, options):
    command, rows = mode.split()[0], rows_of(mode.split()[0])
    if name == "clips" and mode in MODES["compare"][:2]:
        name = "clip.y4m"
    arguments = {"bench": [], "export": [], "fit": [name]}.get(command, [name])
    if command == "bench":
        options = {"dataset": name, "repeat": 1, "space": "lab"} | options
    elif command == "export":
        options = {"export_output": "code.h"} | options
    elif mode == "compare one image":
        has_method = options.keys() & {"lut", "exact", "max_error"}
        options = options if has_method else {"degree": "3,3"} | options
    elif command == "compare":
        arguments.append(other_file(name, options))
    if mode == "compare folders" and name != "clips":
        for folder, path in zip("ab", arguments, strict=True):
            os.makedirs(folder, exist_ok=True)
            shutil.copy(path, f"{folder}/image{Path(path).suffix}")
        arguments = ["a", "b", *["--videos"] * (name == "clip.y4m")]
    for key, value in ({"json": True} | options).items():
        words = [] if value is True else value if isinstance(value, tuple) else [value]
        arguments += [rows[key].flags[-1], *words] if value is not False else []
    outcome = mact(command, *arguments)
    if outcome.status == 2:
        raise MactError(outcome.err)
    failures = [line for line in outcome.err.splitlines() if line.startswith("mact: ")]
    is_json = outcome.out.startswith("{")
    return (
        failures,
        without_times(json.loads(outcome.out)) if is_json else bool(outcome.out),
        (outcome.out if command == "fit" else None),
    )


def other_file(name, options):
    """Of the same size and kind, so that an option for one of them suits both."""
    other = "other" + Path(name).suffix
    if name.startswith("clip"):
        return name if name == "clips" else write_y4m(other, moving(3, 32, 48)[1:])
    if name in ("layers.exr", "pyramid.tif", "gain_map.jpg"):
        return shutil.copy(name, other)
    if name.endswith(".npy"):
        np.save(other, other_image(name) / np.float32(255))
    else:
        tifffile.imwrite(other, other_image(name), photometric="rgb")
    return other


def without_times(report):
    """Notices go too: to say that an option did nothing is no change."""
    if isinstance(report, list | tuple):
        return list(map(without_times, report))
    if not isinstance(report, dict):
        return report
    unsteady = {"seconds", "megapixels_per_second", "gain", "notices", "threads"}
    return {key: without_times(value) for key, value in report.items() if key not in unsteady}


def function_of(entry):
    home, name = entry.split(".")
    if home == "torch":
        pytest.importorskip("torch")
    return getattr(import_module("mact_cli.torch") if home == "torch" else mact_cli, name)


def call_function(entry, name, options):
    function, rows = function_of(entry), rows_of(entry)
    if entry == "mact.fit":
        return repr(vars(function(name, **{rows[k].keyword: v for k, v in options.items()})))
    is_array = entry == "mact.stats" and options.get("is_array")
    if name in ("inks.tif", "text.tif") and entry in opt.ENCODING.entries:
        options = options | {"from_space": "cmyk", "rgb": "press.icc"}
    keywords = {rows[key].keyword: value for key, value in options.items() if key in rows}
    if entry == "mact.convert_file":
        return without_times(asdict(function(name, **keywords)))
    if entry == "mact.stats":
        return repr(function(pixels_of(name) if is_array else name, **keywords))
    if entry in ("mact.read", "mact.pages"):
        found = function(name, **keywords)
        pictures = [found] if entry == "mact.read" else found
        return [(digest(each.pixels), each.space, each.white, each.rgb) for each in pictures]
    if entry == "mact.write":
        pixels = mact_cli.read(name) if name == "signed.tif" else pixels_of(name)
        return without_times(asdict(function(options.get("output", "new.tif"), pixels, **keywords)))
    arrays = [pixels_of(name)]
    if "delta" in entry.lower():
        arrays = [np.float32(each / each.max()) for each in (*arrays, other_image(name))]
    if entry.startswith("torch"):
        import torch

        arrays = [torch.from_numpy(each.copy()).movedim(-1, 0) for each in arrays]
    if entry == "mact.Converter":
        keywords = {"input_dtype": arrays[0].dtype} | keywords
        arrays = [arrays[0].astype(keywords["input_dtype"])]
    is_class = inspect.isclass(function)
    return digest(function(**keywords)(*arrays) if is_class else function(*arrays, **keywords))


@pytest.fixture
def outcome_of(mact, inputs, tmp_path, monkeypatch):
    """All that a call gives, writes and sets going, each time in a new copy of the inputs."""
    seen = []

    def spy_on(home, name, note):
        real = getattr(home, name)

        def spy(*given, **keywords):
            seen.append(note(*given))
            return real(*given, **keywords)

        monkeypatch.setattr(home, name, spy)

    spy_on(ThreadPoolExecutor, "__init__", lambda self, *given: given[1:] == ("mact",) and given)
    spy_on(benchmark, "best_times", lambda contenders, repeat: repeat)
    spy_on(benchmark.Benchmark, "run", lambda self, race, image: digest(image))
    monkeypatch.setattr(
        cluster, "cluster_reports", lambda batch, *given: seen.append(given) or batch.reports()
    )

    def run(mode, name, options):
        monkeypatch.chdir(shutil.copytree(inputs, tmp_path / str(len(os.listdir(tmp_path)))))
        seen.clear()
        try:
            with warnings.catch_warnings(action="ignore", category=MactWarning):
                given = mode, name, options
                result = call_function(*given) if "." in mode else run_command(mact, *given)
        except MactError as error:
            return error
        new = (path for path in sorted(Path().glob("*.*")) if not (inputs / path).exists())
        return result, {path.name: stored(path) for path in new}, set(seen)

    return run


def stored(path):
    """Not the record, which repeats an option whether or not anything heeded it."""
    if path.suffix in (".h", ".cube"):
        return [line for line in path.read_text().splitlines() if not line.startswith(("#", "//"))]
    if path.suffix != ".tif":
        return None
    with tifffile.TiffFile(path) as file:
        tags = [tag for page in file.pages for tag in page.tags if tag.code not in (270, 273, 324)]
        reference_white = mact_cli.read(path, page=0)._reference_white
        return digest(file.asarray()), repr([tag.value for tag in tags]), reference_white


@pytest.mark.parametrize(
    ("mode", "name"),
    [(mode, row.name) for row in ROWS for each in row.entries for mode in MODES.get(each, [each])],
)
def test_an_option_changes_the_outcome_or_is_refused(outcome_of, mode, name):
    entry = mode.split()[0]
    value, beside, given = OWN_PROBES.get((entry, name), PROBES[name])
    rows = rows_of(entry)
    two_images = mode in ("compare two images", "compare folders")
    usual = {
        key: each
        for key, each in beside.items()
        if (key in rows or (entry, key) == ("mact.write", "output"))
        and not (two_images and key in TWO_IMAGES.split())
    }
    size = {}
    if entry in opt.FIT_DEGREE.entries:
        given, size = given.replace("rgb.tif", "exp"), {"fit_degree": 4}
    if entry == "mact.stats" and rows[name].group == opt.LAYOUT:
        usual["is_array"] = True
    is_size = name in ("poly", "rational", "fit_max_error")
    before = outcome_of(mode, given, size | usual)
    after = outcome_of(mode, given, ({} if is_size else size) | usual | {name: value})
    # A guard's work is to refuse, and that of --force is to stop a refusal.
    assert isinstance(before, MactError) == (name == "force"), before
    is_refused = name == "max_pixels" or name in REFUSED.get(mode, "").split()
    assert isinstance(after, MactError) == is_refused, after
    assert repr(after) != repr(before)


@pytest.mark.parametrize("entry", FUNCTIONS)
def test_a_signature_has_the_tables_keywords_and_defaults(entry):
    rows = {
        word: row for row in rows_of(entry).values() for word in (row.keyword, row.alias) if word
    }
    parameters = inspect.signature(function_of(entry)).parameters
    inputs = {"pixels", "images", "input", "path", "function", "first", "second"}
    assert parameters.keys() - inputs == rows.keys()
    # These rows have no default, since what they fall back on depends on the entry point.
    own = {"space": (USUAL_SPACE,), "from_space": ("rgb",), "channel_axis": (-3,), "pin": ((),)}
    own["type"] = ("float64",)
    for word, row in rows.items():
        allowed = (None, row.default, *own.get(row.name, ()))
        assert parameters[word].default in allowed, word


@pytest.mark.parametrize("command", sorted(set(ENTRIES) - set(FUNCTIONS)))
def test_a_command_refuses_the_flags_of_the_others(mact, command):
    own = {flag for row in rows_of(command).values() for flag in row.flags}
    others = {flag for row in ROWS for flag in row.flags} - own
    assert others
    for flag in others:
        assert flag in mact(command, flag, "1").refusal()
