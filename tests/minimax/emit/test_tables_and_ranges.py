"""Code for pieces and whole functions gives, in each language, the bits that the fit gives."""

import ctypes
import shutil
import subprocess

import numpy as np
import pytest

from mact_cli import MactError, fit
from mact_cli.minimax.emit.code import emit

WHOLE = {"degree": 3, "full_range": True}
KINDS = {
    "whole_exp": ("exp", WHOLE),
    "whole_log": ("log", WHOLE),
    "whole_cbrt": ("cbrt", WHOLE),
    "whole_power": ("x^(-pi)", WHOLE | {"degree": (2, 1)}),
    "even_pieces": ("cos", {"degree": (2, 1), "interval": (-1.5, 1.5), "pieces": 3}),
    "far_pieces": ("sin", {"degree": 4, "interval": (1000, 1001), "pieces": 2}),
    "halves": ("log", {"degree": 1, "interval": (1, 3), "pieces": 2, "per_octave": True}),
    "thirds": ("log", {"degree": 0, "interval": (0.7, 1.5), "pieces": 3, "per_octave": True}),
}
SIZES = [0, 1e-310, 1e-40, 1e-13, 0.3, 0.75, 1, 1.4, 2.9, 88.7, 100, 720, 1000.7, 1e38, np.inf]
pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def fits():
    return {
        name + type[-2:]: fit(function, type=type, **keywords)
        for name, (function, keywords) in KINDS.items()
        for type in ("float32", "float64")
    }


def inputs(result):
    return np.array([*SIZES, *np.negative(SIZES), np.nan], result.type)


def code_of(fits, language):
    return "\n".join(emit(result, language, name, "") for name, result in fits.items())


def singles(fits):
    return {name: result for name, result in fits.items() if result.type == "float32"}


def run_quietly(program, *arguments):
    found = shutil.which(program) or pytest.skip(f"{program} is not installed")
    done = subprocess.run([found, *arguments], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, ""), done.stdout
    return done.stdout


def check(result, y):
    np.testing.assert_array_equal(y, result(inputs(result)), strict=True)
    assert (np.signbit(y) == np.signbit(result(inputs(result))))[~np.isnan(y)].all()


@pytest.mark.parametrize(
    "command",
    ["gcc -std=c99 -fsanitize=undefined,float-cast-overflow", "clang -std=c99"],
    ids=["gcc", "clang"],
)
def test_c(fits, command, tmp_path, capfd):
    (tmp_path / "fits.c").write_text(code_of(fits, "c"))
    flags = "-O2 -ffp-contract=off -Wall -Wextra -Wpedantic -Wconversion -Werror -shared -fPIC"
    run_quietly(*command.split(), *flags.split(), tmp_path / "fits.c", "-o", tmp_path / "fits.so")
    for name, result in fits.items():
        function = getattr(ctypes.CDLL(tmp_path / "fits.so"), name)
        function.restype = np.ctypeslib.as_ctypes_type(result.type)
        function.argtypes = [function.restype]
        check(result, np.array([function(x) for x in inputs(result).tolist()], result.type))
    assert capfd.readouterr().err == ""


def test_python(fits):
    functions = {}
    exec(code_of(fits, "python"), functions)
    for name, result in fits.items():
        check(result, functions[name](inputs(result)))
        check(result, np.array([functions[name](x) for x in inputs(result).tolist()]))


def test_rust(fits, tmp_path):
    prints = ""
    for name, result in fits.items():
        bits = inputs(result).view(f"u{inputs(result).itemsize}").tolist()
        call = f"{name}(f{name[-2:]}::from_bits(bits)).to_bits()"
        prints += f'for bits in {bits} {{ print!("{{}} ", {call}); }} println!();\n'
    (tmp_path / "fits.rs").write_text(f"{code_of(fits, 'rust')}\nfn main() {{\n{prints}}}\n")
    run_quietly("rustc", "-D", "warnings", tmp_path / "fits.rs", "-o", tmp_path / "fits")
    for result, line in zip(
        fits.values(), run_quietly(tmp_path / "fits").splitlines(), strict=True
    ):
        check(result, np.array(line.split(), f"u{inputs(result).itemsize}").view(result.type))


@pytest.mark.parametrize("version", ["400", "300 es\nprecision highp float;"])
def test_glsl_validates(fits, version, tmp_path):
    code = code_of(fits if version == "400" else singles(fits), "glsl")
    (tmp_path / "fits.frag").write_text(f"#version {version}\n{code}\nvoid main() {{}}\n")
    assert "WARNING" not in run_quietly("glslangValidator", tmp_path / "fits.frag")


def test_wgsl_runs(fits):
    wgpu = pytest.importorskip("wgpu")
    compute = pytest.importorskip("wgpu.utils.compute")
    if not wgpu.gpu.enumerate_adapters_sync():
        pytest.skip("wgpu finds no adapter")
    for name, result in singles(fits).items():
        x = np.linspace(*result.interval, 53, dtype="f4")[1:-1]
        x = x * np.geomspace(1e-3, 50, len(x), dtype="f4") if "whole" in name else x
        shader = f"""{emit(result, "wgsl", name, "")}
        @group(0) @binding(0) var<storage, read> given: array<f32>;
        @group(0) @binding(1) var<storage, read_write> found: array<f32>;
        @compute @workgroup_size(1) fn main(@builtin(global_invocation_id) at: vec3<u32>) {{
            found[at.x] = {name}(given[at.x]);
        }}"""
        found = compute.compute_with_buffers({0: x}, {1: (len(x), "f")}, shader, n=len(x))[1]
        np.testing.assert_allclose(np.array(found), result(x), rtol=1e-5, atol=1e-6)


@pytest.mark.parametrize(
    ("language", "name"), [("c", "memcpy"), ("c", "int32_t"), ("wgsl", "select")]
)
def test_a_name_that_the_code_needs(fits, language, name):
    with pytest.raises(MactError, match="a word that this code needs"):
        emit(fits["whole_log32"], language, name, "")
