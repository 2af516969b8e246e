"""A Python program written against 1.0.0. Later releases may add to this, but never remove."""

import inspect
import json
import pickle
import shutil
from pathlib import Path

import numpy as np
import oracle
import pytest
import tifffile

import mact_cli
from mact_cli import MactError, convert, convert_file, delta_e, fit, read

FILES = Path(__file__).with_name("files")
PIXELS = tifffile.imread(FILES / "source.tif")
LAB = oracle.lab(PIXELS)
REQUIRED = inspect.Parameter.empty

METHOD = {"degree": None, "coefficients": None, "max_error": None, "exact": False, "lut": None}
COLOR = dict.fromkeys(["rgb", "to_rgb", "white", "from_white", "input_max"])
OUTPUT = dict.fromkeys(["depth", "for_", "compress"]) | {"force": False, "skip_existing": False}
# The positional parameters in order, then the keywords, each with its default.
SIGNATURES = {
    "convert": (
        {"pixels": REQUIRED, "space": "lab"},
        METHOD | COLOR | {"source": "rgb", "threads": None, "out": None},
    ),
    "delta_e": (
        {"first": REQUIRED, "second": REQUIRED, "metric": "2000"},
        {"exact": False, "threads": None},
    ),
    "convert_file": (
        {"input": REQUIRED, "output": None, "space": "lab"},
        METHOD | COLOR | OUTPUT | dict.fromkeys(["source", "threads", "max_pixels"]),
    ),
    "read": ({"path": REQUIRED}, dict.fromkeys(["page", "source", "input_max", "max_pixels"])),
    "fit": (
        {"function": REQUIRED},
        dict.fromkeys(["degree", "max_error", "interval", "weight"])
        | {"relative": False, "odd": False, "even": False, "pin": (), "type": "float64"},
    ),
}
REPORT = {
    "input": "source.tif",
    "output": "new.tif",
    "width": 4,
    "height": 3,
    "pages": 1,
    "space": "lab",
    "rgb": "srgb",
    "white": "d65",
    "method": "default",
    "coefficients": None,
    "table_bytes": None,
    "clipped": 0,
    "skipped": False,
    "notices": (),
    "error": None,
}
FIT = {
    "mact": 1,
    "function": "exp",
    "interval": (0.0, 1.0),
    "degree": (2, 1),
    "weight": None,
    "type": "float64",
    "center": 0.0,
    "scale": 1.0,
    "converged": True,
}
# Keywords of `convert` and `convert_file`, and how far from the textbook each may lead.
METHODS = [
    ({}, 0.001),
    ({"degree": (4, 4)}, 0.1),
    ({"degree": 8}, 10),
    ({"degree": (4, 4), "coefficients": "paper"}, 0.1),
    ({"coefficients": FILES / "rational.json"}, 0.1),
    ({"max_error": 0.01}, 0.01),
    ({"exact": True}, 0.001),
    ({"lut": "tetrahedral:33"}, 1),
    ({"threads": 2, "white": "d65", "source": "rgb"}, 0.001),
]


@pytest.fixture(autouse=True)
def working_folder(tmp_path, monkeypatch):
    shutil.copyfile(FILES / "source.tif", tmp_path / "source.tif")
    monkeypatch.chdir(tmp_path)


def attributes(value, names):
    return {name: getattr(value, name) for name in names}


def with_its_pickled_copy(value):
    copy = pickle.loads(pickle.dumps(value))
    assert type(copy) is type(value)
    return value, copy


def assert_near(found, wanted, limit=0.001):
    np.testing.assert_allclose(found, wanted, rtol=0, atol=limit)


def test_names():
    names = {"MactError", *SIGNATURES}
    assert names <= set(mact_cli.__all__) and names <= set(dir(mact_cli))
    assert isinstance(mact_cli.__version__, str)


@pytest.mark.parametrize("name", SIGNATURES)
def test_signature(name):
    function, (positional, keywords) = getattr(mact_cli, name), SIGNATURES[name]
    signature = inspect.signature(function)
    assert list(signature.bind(*positional).arguments) == list(positional)
    signature.bind(**positional, **keywords)
    for parameter, default in (positional | keywords).items():
        assert signature.parameters[parameter].default == default, parameter
    assert pickle.loads(pickle.dumps(function)) is function


@pytest.mark.parametrize(("keywords", "limit"), METHODS)
def test_methods(keywords, limit):
    assert_near(convert(PIXELS, "lab", **keywords), LAB, limit)
    convert_file("source.tif", "new.tif", "lab", **keywords)
    assert_near(read("new.tif").pixels, LAB, limit)


@pytest.mark.parametrize("space", ["lab", "hsi", "sct", "lch", "luv", "oklab", "xyz"])
def test_convert_there_and_back(space):
    values = convert(PIXELS, space)
    assert values.dtype == np.float32
    assert oracle.errors(space, values, oracle.expected(space, PIXELS)).max() < 0.002
    out = np.empty_like(PIXELS)
    assert convert(values, "rgb", source=space, out=out) is out
    np.testing.assert_array_equal(out, PIXELS)


def test_convert_colour_keywords():
    assert_near(convert(PIXELS, rgb="bt709"), oracle.lab(PIXELS, "bt709"))
    assert_near(convert(PIXELS, "rgb", to_rgb="linear"), oracle.linear(PIXELS))
    assert_near(convert(PIXELS.astype(np.uint16) * 4, input_max=1020), LAB)
    d50 = convert(PIXELS, white="d50")
    assert_near(d50, read(FILES / "d50.tif").pixels, 0.002)
    assert_near(convert(d50, "lab", source="lab", from_white="d50"), LAB, 0.002)


def test_delta_e():
    first, second = [50, 2.6772, -79.7751], [50, 0, -82.7485]
    for metric, wanted in {"76": 4.0011, "94": 1.3950, "2000": 2.0425, "cmc": 1.7387}.items():
        assert_near(delta_e(first, second, metric), wanted)
    assert_near(delta_e(first, second, metric=76), 4.0011)
    assert delta_e(LAB, second).dtype == np.float32
    exact = delta_e(first=LAB, second=second, exact=True, threads=1)
    assert (exact.shape, exact.dtype) == ((3, 4), np.float64)


def test_convert_file_colour_keywords():
    def converted(path, *space, **keywords):
        return read(convert_file(path, "new.tif", *space, **keywords).output).pixels

    assert_near(converted("source.tif", rgb="bt709"), oracle.lab(PIXELS, "bt709"))
    linear = converted("source.tif", "rgb", to_rgb="linear", depth="float")
    assert_near(linear, oracle.linear(PIXELS))
    assert_near(converted("source.tif", input_max=510), oracle.lab(PIXELS / 510))
    np.save("d50.npy", converted("source.tif", white="d50"))
    assert_near(converted("d50.npy", source="lab", from_white="d50"), LAB, 0.002)


def test_convert_file_output_keywords():
    assert convert_file(Path("source.tif")).output == "source.lab.tif"
    assert convert_file("source.tif", skip_existing=True).skipped
    Path("new.tif").write_text("someone else's")
    with pytest.raises(MactError):
        convert_file("source.tif", "new.tif")
    convert_file(input="source.tif", output="new.tif", depth=16, compress="deflate", force=True)
    with tifffile.TiffFile("new.tif") as file:
        assert file.pages.first.bitspersample == 16 and file.pages.first.compression != 1
    assert convert_file("source.tif", "new.tif", for_="photoshop", max_pixels=12).white == "d50"
    with pytest.raises(MactError):
        convert_file("source.tif", "new.tif", max_pixels=11)


def test_the_report():
    for report in with_its_pickled_copy(convert_file("source.tif", "new.tif")):
        assert type(report).__name__ == "Report"
        assert attributes(report, REPORT) == REPORT
        assert isinstance(report.read_as, str)
        assert report.error_bound > 0 and report.seconds >= 0


def test_the_picture():
    for picture in with_its_pickled_copy(read(FILES / "lab-float.tif")):
        assert type(picture).__name__ == "Picture"
        assert (picture.space, picture.white, picture.rgb) == ("lab", "d65", "srgb")
        assert_near(picture.pixels, LAB)


def test_read_keywords():
    assert_near(read(FILES / "source-stack.tif", page=1).pixels, 1 - PIXELS / 255)
    assert_near(read(path="source.tif", input_max=510, max_pixels=12).pixels, PIXELS / 510)
    assert read(FILES / "lab.npy", source="lab").space == "lab"
    with pytest.raises(MactError):
        read("source.tif", max_pixels=11)


def test_the_fit():
    x = np.linspace(0, 1, 9)
    for found in with_its_pickled_copy(fit("exp", degree=(2, 1))):
        assert type(found).__name__ == "Fit"
        assert attributes(found, FIT) == FIT
        ratio = np.polyval(found.numerator[::-1], x) / np.polyval(found.denominator[::-1], x)
        assert_near(found(x), ratio, 1e-12)
        assert isinstance(found(0.5), float)
        assert_near(found(x), np.exp(x), found.max_error * 1.001)
        errors = [found.lower_bound, found.evaluated_error]
        assert errors == pytest.approx([found.max_error] * 2, rel=0.01)


def test_fit_keywords():
    sine = fit("sin", degree=5, interval=("-pi/4", "pi/4"), odd=True, relative=True, type="float32")
    assert (sine.weight, sine.type, sine.numerator[::2]) == ("relative", "float32", (0, 0, 0))
    cosine = fit(function="cos", degree=4, even=True, pin=0)
    assert cosine.numerator[1::2] == (0, 0) and cosine(0) == pytest.approx(1, abs=1e-15)
    assert fit("exp(x)", degree=3, interval=(0, 1), weight="1+x", pin=[0, "1"]).weight == "1+x"
    assert fit("exp", max_error=1e-2).max_error <= 1e-2


def test_a_fit_has_the_saved_keys_as_attributes():
    saved = json.loads((FILES / "rational.json").read_text())
    assert all(hasattr(fit("exp", degree=1), key) for key in saved)


def test_the_error():
    with pytest.raises(MactError) as caught:
        convert(PIXELS, "no such space")
    assert len(set(map(str, with_its_pickled_copy(caught.value)))) == 1
