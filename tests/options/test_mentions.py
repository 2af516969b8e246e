"""A caller in Python hears of keywords, the command line of flags, and both of their own text."""

import ast
import inspect
import os
import re
import shutil
from pathlib import Path

import numpy as np
import pytest
import tifffile

import mact_cli
from mact_cli import Converter, MactError, convert, convert_file, delta_e, fit, read

pytestmark = pytest.mark.usefixtures("folder")
# -x is arithmetic, and `mact fit --save` is a whole command, for Python's callers too.
FLAG = re.compile(r"(?<![\w?-])(?<!mact fit )(?:--[a-z1][a-z-]*|-[a-wyz]\b)")
RED = np.array([255, 0, 0], "u1")
# No public function leads to these.
COMMAND_LINE_ONLY = re.compile(r"cli\.py|(commands|options|plots|minimax/emit)/.*|.*/generate\.py")


def texts(node):
    """Each string below a node that is no docstring, with 1 for what is filled in."""
    if isinstance(node, ast.JoinedStr):
        yield "".join(part.value if isinstance(part, ast.Constant) else "1" for part in node.values)
        for part in node.values:
            yield from texts(part) if isinstance(part, ast.FormattedValue) else ()
    elif isinstance(node, ast.Constant):
        yield from [node.value] if isinstance(node.value, str) else []
    elif not (isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)):
        for child in ast.iter_child_nodes(node):
            yield from texts(child)


def modules():
    root = Path(mact_cli.__file__).parent
    for path in root.rglob("*.py"):
        yield path.relative_to(root).as_posix(), ast.parse(path.read_bytes())


def test_no_message_of_the_library_spells_a_flag():
    found = [
        (name, text)
        for name, tree in modules()
        if not COMMAND_LINE_ONLY.fullmatch(name)
        for text in texts(tree)
        if FLAG.search(text)
    ]
    assert found == []


def test_a_longer_message_is_built_from_the_mentions_and_not_from_their_wording():
    """As text, an error has keywords, which the command line could not turn back into flags."""
    handlers = [
        (name, node)
        for name, tree in modules()
        for node in ast.walk(tree)
        if isinstance(node, ast.ExceptHandler)
        and node.name
        and "MactError" in ast.unparse(node.type)
    ]
    assert len(handlers) > 10
    for name, handler in handlers:
        code = ast.unparse(handler)
        assert f"{{{handler.name}}}" not in code and f"str({handler.name})" not in code, name


def refusal(function, /, *arguments, **keywords):
    with pytest.raises(MactError) as caught:
        function(*arguments, **keywords)
    return str(caught.value)


@pytest.mark.parametrize("function", [convert, Converter, convert_file, read, delta_e, fit])
def test_no_bad_argument_is_answered_with_a_flag(function):
    usual = {"pixels": RED, "input": "chart.tif", "path": "chart.tif", "function": "exp"}
    usual |= {"first": [50.0, 0, 0], "second": [50.0, 0, 0]}
    parameters = inspect.signature(function).parameters
    given = {name: usual[name] for name in parameters if name in usual}
    given |= {"degree": 1} if function is fit else {}
    for name, parameter in parameters.items():
        waits_for_pixels = (function, name) == (Converter, "channel_axis")
        if not isinstance(parameter.default, bool) and not waits_for_pixels:
            assert not FLAG.search(refusal(function, **given | {name: "no such"})), name


@pytest.mark.parametrize(
    ("keywords", "wanted"),
    [
        ({"degree": (9, 9)}, "degree=(9, 9) does not suit lab"),
        ({"degree": [9, 9]}, "degree=[9, 9] does not suit lab"),
        ({"exact": True, "lut": "prism:9"}, "exact=True and lut= each choose a method"),
        ({"space": "XYZ", "degree": 4}, 'space="xyz" approximates nothing'),
        ({"source": "yuv"}, 'source="yuv": '),
        ({"source": ""}, 'source="": '),
        ({"input_max": -1.5}, "input_max=-1.5: give"),
        ({"input_max": float("nan")}, "input_max=nan: give"),
        (
            {"to_rgb": "srgb", "space": "lab"},
            'to_rgb= names the space that space="rgb" writes; add space="rgb"',
        ),
        ({"for_": "imagej", "depth": 8}, 'for_="imagej" writes depth="float"; leave out depth='),
        ({"for_": "imagej", "compress": "zstd"}, 'use compress="deflate"'),
        ({"output": "proof.tif"}, "force=True to replace it, or choose another name"),
        ({"coefficients": "absent.json"}, "give a file saved by mact fit"),
    ],
)
def test_the_wording_is_pythons(keywords, wanted):
    message = refusal(convert_file, "chart.tif", **keywords)
    assert wanted in message and not FLAG.search(message)


def test_the_wording_of_fit():
    assert refusal(fit, "exp").endswith("add degree=N, degree=(N, M) or max_error=E")
    assert refusal(fit, "x^2", degree=1).endswith("add interval=(A, B)")
    assert refusal(fit, "exp", degree=1, interval=(-1, 1), odd=True).endswith("drop odd=True")
    assert "choose an interval" in refusal(fit, "log(x)", degree=1, interval=(-2, -1))


def test_the_command_line_keeps_its_flags(mact):
    assert "--degree 9,9 does not" in mact("convert", "chart.tif", "--degree", "9,9").refusal()
    assert "--interval A B" in mact("fit", "x^2", "--poly", "1").refusal()
    assert "--white has" in mact("convert", "chart.tif", "--space", "hsi", "--white", "d50").err


@pytest.mark.parametrize(
    "name",
    ["--exact.tif", "--rgb", "--from", "a --rgb b.tif", "it's -o k", "'a.tif", "a --lut\t-o b"],
)
@pytest.mark.parametrize("kind", [str, Path, os.fsencode])
def test_a_files_name_is_never_reworded(name, kind):
    if os.name == "nt" and "\t" in name:
        pytest.skip("Windows allows no tab in a name")
    tifffile.imwrite(name, np.full((2, 2, 3), 255, "f4"), photometric="rgb")
    for function in (read, convert_file):
        start, rest = refusal(function, kind(name)).replace("\\t", "\t").split(": ", 1)
        assert start == name and 'rgb="linear"' in rest and not FLAG.search(rest)
    if kind is not os.fsencode:
        assert refusal(convert, RED, rgb=kind(name)).startswith(f'rgb="{name}": ')


def test_a_remedy_can_be_followed():
    tifffile.imwrite("bright.tif", np.full((2, 2, 3), 255, "f4"), photometric="rgb")
    picture = read("bright.tif", rgb="linear")
    assert picture.rgb == "linear" and (picture.pixels == 255).all()


def test_names_that_no_argument_spells_are_never_reworded():
    shutil.copy("chart.tif", "a --exact b.tif")
    shutil.copy("chart.tif", "a --exact b.lab.tif")
    assert refusal(convert_file, "a --exact b.tif").startswith("a --exact b.lab.tif: it exists")
    os.mkdir("day --lut 1")
    convert_file("chart.tif", "day --lut 1/chart.lab.tif")
    other = shutil.copy("proof.tif", "day --lut 1/chart.tif")
    assert "than 'day --lut 1/chart.tif'" in refusal(convert_file, other)


@pytest.mark.parametrize("text", ["x --x", "1 --pi * x", "x --e " + "+ x " * 12])
def test_an_expression_is_never_reworded(text):
    message = refusal(fit, text, degree=1)
    assert text[:30] in message and message.endswith("interval=(A, B)")


def test_a_keyword_with_two_names_is_called_by_the_one_that_was_used():
    assert refusal(convert, RED, profile="absent.icc").startswith('profile="absent.icc": ')
    assert refusal(read, "chart.tif", rgb="absent.icc").startswith('rgb="absent.icc": ')
    assert refusal(Converter, "rgb", to_profile="absent.icc").startswith('to_profile="absent.icc"')
    assert "one keyword" in refusal(convert_file, "chart.tif", rgb="srgb", profile="srgb")
