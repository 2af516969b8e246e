"""Emitted code goes through real compilers, and is run where it can be."""

import ctypes
import dataclasses
import shutil
import subprocess

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mact_cli import fit
from mact_cli.minimax.emit.code import emit

FORMULAS = {
    "rational": np.cbrt,
    "Single": np.exp,
    "shifted": np.log,
    "odd": np.tanh,
    "constant_only": np.exp,
}


@pytest.fixture(scope="module")
def fits():
    return {
        "rational": fit("cbrt", degree=(3, 3)),
        "Single": fit("exp", degree=6, type="float32"),
        "shifted": fit("log", degree=5, interval=(1e10, 2e10), type="float32"),
        "odd": fit("tanh", degree=(3, 4)),
        "constant_only": fit("exp", degree=0),
    }


def tool(name):
    return shutil.which(name) or pytest.skip(f"{name} is not installed")


def code_of(fits, language):
    return "\n".join(emit(result, language, name, "mact fit") for name, result in fits.items())


def inputs(result, count):
    return np.linspace(*result.interval, count + 2).astype(result.type)[1:-1]


def run_quietly(*command):
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, ""), done.stdout
    return done.stdout


def check_values(name, result, x, y):
    assert np.array_equal(y, result(x))
    worst = np.abs(y - FORMULAS[name](x.astype(float))).max()
    # The printed figure comes from a search, whose finds a plain sweep cannot quite match.
    assert 0.85 * result.evaluated_error <= worst <= result.evaluated_error * (1 + 1e-9)


@pytest.mark.parametrize("compiler", ["gcc", "clang"])
def test_c_compiles_cleanly_and_has_the_evaluated_error(fits, compiler, tmp_path):
    types = {"float32": "float", "float64": "double"}
    loops = "".join(
        f"void all_{name}({types[result.type]} *x, int n) {{ while (n--) x[n] = {name}(x[n]); }}\n"
        for name, result in fits.items()
    )
    (tmp_path / "fits.c").write_text(code_of(fits, "c") + loops)
    flags = "-std=c99 -O2 -ffp-contract=off -Wall -Wextra -Wpedantic -Wconversion -Werror"
    library = tmp_path / "fits.so"
    run_quietly(
        tool(compiler), *flags.split(), "-shared", "-fPIC", tmp_path / "fits.c", "-o", library
    )
    for name, result in fits.items():
        x = inputs(result, 100_000)
        y = x.copy()
        getattr(ctypes.CDLL(library), f"all_{name}")(ctypes.c_void_p(y.ctypes.data), len(y))
        check_values(name, result, x, y)


def test_python_has_the_evaluated_error(fits):
    functions = {}
    exec(code_of(fits, "python"), functions)
    for name, result in fits.items():
        x = inputs(result, 100_000)
        check_values(name, result, x, functions[name](x))
        assert functions[name](float(x[7])) == result(float(x[7]))


def test_rust_compiles_cleanly_and_gives_the_same_values(fits, tmp_path):
    calls = [(name, float(x)) for name, result in fits.items() for x in inputs(result, 5)]
    prints = "".join(f'println!("{{:e}}", f64::from({name}({x!r})));\n' for name, x in calls)
    (tmp_path / "fits.rs").write_text(f"{code_of(fits, 'rust')}\nfn main() {{\n{prints}}}\n")
    run_quietly(tool("rustc"), "-D", "warnings", tmp_path / "fits.rs", "-o", tmp_path / "fits")
    printed = run_quietly(tmp_path / "fits").split()
    assert list(map(float, printed)) == [fits[name](x) for name, x in calls]


@pytest.mark.parametrize("version", ["400", "300 es\nprecision highp float;"])
def test_glsl_validates(fits, version, tmp_path):
    usable = {name: f for name, f in fits.items() if version == "400" or f.type == "float32"}
    shader = tmp_path / "fits.frag"
    shader.write_text(f"#version {version}\n{code_of(usable, 'glsl')}\nvoid main() {{}}\n")
    assert "WARNING" not in run_quietly(tool("glslangValidator"), shader)


def test_wgsl_validates(fits):
    wgpu = pytest.importorskip("wgpu")
    adapters = wgpu.gpu.enumerate_adapters_sync() or pytest.skip("wgpu finds no adapter")
    device = adapters[0].request_device_sync()
    singles = {name: dataclasses.replace(result, type="float32") for name, result in fits.items()}
    code = code_of(singles, "wgsl")
    device.create_shader_module(code=code)
    with pytest.raises(wgpu.GPUValidationError):  # so the validator is really looking
        device.create_shader_module(code=code.replace("var p", "let p"))


HAZARDS = ["\n", "\r", "\\", "??/", "*/", "\0", "\x85", "\u2028", "\u202e", "\udc80", "x", " "]


@given(
    st.lists(st.sampled_from(HAZARDS)).map("".join),
    st.sampled_from(["c", "python", "rust", "glsl", "wgsl"]),
)
def test_no_text_escapes_the_heading(fits, text, language):
    plain = fits["Single"]
    lines = emit(dataclasses.replace(plain, function=text), language, "f", text).splitlines()
    assert lines[6:] == emit(plain, language, "f", "").splitlines()[6:]
    for line in lines[:6]:
        assert line.startswith("#" if language == "python" else "//")
        assert line.isascii()
        assert "\\" not in line
        assert "??" not in line
