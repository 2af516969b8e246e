"""Builds and runs the code that `mact export` writes."""

import ctypes
import shutil
import subprocess
from itertools import count
from pathlib import Path

import numpy as np
import pytest

WARNINGS = ["-pedantic", "-Wall", "-Wextra", "-Wconversion", "-Wshadow", "-Werror"]
UNFUSED, FUSED = ["-ffp-contract=off"], ["-ffp-contract=fast", "-march=native"]
LOOP = "void all(float *x, long n) { for (; n--; x += 3) convert(x, x); }\n"
_numbers = count()


def tool(name):
    return shutil.which(name) or pytest.skip(f"{name} is not installed")


def run_quietly(*command):
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, ""), done.stdout + done.stderr
    return done.stdout


def compile_errors(source):
    command = [tool("gcc"), "-fsyntax-only", "-xc", source]
    return subprocess.run(command, capture_output=True, text=True).stderr


def check_as_cpp(header):
    run_quietly(tool("g++"), *WARNINGS, "-fsyntax-only", "-include", header, "-xc++", "/dev/null")


def compiled(header, flags):
    """The header's function, for an array of colours. The header is included twice."""
    source = Path(header).with_name(f"loop{next(_numbers)}.c")  # a path is loaded only once
    source.write_text(f'#include "{Path(header).name}"\n' * 2 + LOOP)
    library = source.with_suffix(".so").resolve()
    options = ["-std=c99", "-O2", *WARNINGS, *flags, "-shared", "-fPIC"]
    run_quietly(tool("gcc"), *options, source, "-o", library, "-lm")
    loop = ctypes.CDLL(str(library)).all

    def convert(colors):
        values = np.array(colors, np.float32, order="C")
        loop(ctypes.c_void_p(values.ctypes.data), ctypes.c_long(len(values)))
        return values

    return convert


def check_glsl(path, version):
    shader = Path(f"{path}.frag")
    main = "in vec3 given; out vec3 found; void main() { found = convert(given); }"
    shader.write_text(f"#version {version}\n{Path(path).read_text()}\n{main}\n")
    assert "WARNING" not in run_quietly(tool("glslangValidator"), shader)


def run_shader(path, colors):
    """WGSL as it is, and GLSL as the SPIR-V that glslang makes of it."""
    wgpu = pytest.importorskip("wgpu")
    compute = pytest.importorskip("wgpu.utils.compute")
    if not wgpu.gpu.enumerate_adapters_sync():
        pytest.skip("wgpu finds no adapter")
    code = Path(path).read_text()
    if str(path).endswith(".wgsl"):
        shader = f"""{code}
        @group(0) @binding(0) var<storage, read> given: array<vec4<f32>>;
        @group(0) @binding(1) var<storage, read_write> found: array<vec4<f32>>;
        @compute @workgroup_size(1) fn main(@builtin(global_invocation_id) at: vec3<u32>) {{
            found[at.x] = vec4<f32>(convert(given[at.x].xyz), 0.0);
        }}"""
    else:
        source, binary = Path(f"{path}.comp"), Path(f"{path}.spv")
        source.write_text(f"""#version 450\n{code}
        layout(local_size_x = 1) in;
        layout(binding = 0) readonly buffer Given {{ vec4 given[]; }};
        layout(binding = 1) buffer Found {{ vec4 found[]; }};
        void main() {{
            uint at = gl_GlobalInvocationID.x;
            found[at] = vec4(convert(given[at].xyz), 0.0);
        }}""")
        run_quietly(tool("glslangValidator"), "-V", source, "-o", binary)
        shader = binary.read_bytes()
    given = np.pad(np.float32(colors), ((0, 0), (0, 1)))
    found = compute.compute_with_buffers({0: given}, {1: (given.size, "f")}, shader, n=len(given))
    return np.array(found[1]).reshape(-1, 4)[:, :3]
