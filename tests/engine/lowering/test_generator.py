"""Seeded random formulas, compiled as the real ones are, against NumPy and their proved errors."""

import ctypes
import random
import shutil
import subprocess

import numpy as np
import pytest

from mact_cli.engine.backends.isa import float_cores
from mact_cli.engine.bounds.elementary import elementary_error
from mact_cli.engine.bounds.fit_error import fit_error
from mact_cli.engine.fits.shipped import default_fit
from mact_cli.engine.lowering import generate
from mact_cli.engine.lowering.c_printer import literal
from mact_cli.engine.lowering.machine import SCALAR_DOUBLES, VECTOR_DOUBLES, VECTOR_FLOATS, lower
from mact_cli.engine.lowering.numbers import numbers_of
from mact_cli.graph import functions as f
from mact_cli.graph.enclosure import Analysis, Enclosure
from mact_cli.graph.intervals import Interval
from mact_cli.graph.nodes import trace
from mact_cli.graph.numeric import evaluate

FORMULAS, PIXELS = 24, 768
PARAMETERS = {"gain": 1.7, "shift": -0.3}
OPERATIONS = [
    lambda a, b, c: a + b,
    lambda a, b, c: a - b * c,
    lambda a, b, c: a * b - c,
    lambda a, b, c: a * 0.37 + b / 3,
    lambda a, b, c: 2.5 - a,
    lambda a, b, c: -a * b,
    lambda a, b, c: a / (abs(b) + 0.5),
    lambda a, b, c: f.quotient(a, f.maximum(b, 0), 0.25),
    lambda a, b, c: f.sqrt(a * a + b * b),
    lambda a, b, c: f.cbrt(a),
    lambda a, b, c: b - f.cbrt(abs(a)),
    lambda a, b, c: f.power(abs(a), 0.8),
    lambda a, b, c: f.exp2(f.clip(a, -4, 2)),
    lambda a, b, c: f.sin(f.clip(a, -9, 9)) * f.cos(f.clip(b, -9, 9)),
    lambda a, b, c: f.atan(a),
    lambda a, b, c: f.atan2(abs(a), b),
    lambda a, b, c: f.minimum(a, b),
    lambda a, b, c: f.with_sign_of(a, b + 0.123),
    lambda a, b, c: f.where((a < b) | ((c >= 0.3) & (b > 0.1)), c, a),
    lambda a, b, c: f.branch(a, 0.2, lambda x: x * b, lambda x: f.cbrt(x) - 1),
    lambda a, b, c: f.branch(a, -0.9, lambda x: -x * c, lambda x: x + b, rare="below"),
    lambda a, b, c: f.branch(a, 1.1, lambda x: x - c, lambda x: f.sqrt(x), rare="above"),
]


def random_formula(seed):
    def formula(x, y, z, *, gain, shift):
        choose = random.Random(seed)
        values = [x, y, z, x * gain + shift, y / (gain - shift)]
        for _ in range(9):
            values.append(choose.choice(OPERATIONS)(*choose.sample(values[-6:], 3)))
        return tuple(values[-3:])

    return formula


def compiled(folder, arithmetic, vector_bytes, graphs, shapes):
    lines = ['#include "exact.h"']
    if arithmetic.vectors:
        lines = [
            f"#define VECTOR_BYTES {vector_bytes}" if vector_bytes else "#define MACT_PLAIN_C",
            f"#define DOUBLES {int(arithmetic == VECTOR_DOUBLES)}",
            '#include "fits.h"',
        ]
    lines += ['#include "flow.h"', "const int plane = PLANE;"]
    for k, graph in enumerate(graphs):
        lines += generate.formula_text(f"f{k}", graph, arithmetic, shapes)
        call = (
            f"f{k}_FROM_PLANES(&(Step){{.numbers = k}}, &(Flow){{.planes = p, .count = {PIXELS}}});"
        )
        lines.append(f"void run{k}(void *p, void *k) {{ {call} }}")
    (folder / "formulas.c").write_text("\n".join(lines) + "\n")
    flags = [
        "-O1",
        "-ffp-contract=off",
        "-fno-strict-aliasing",
        *["-mavx2", "-mfma"] * (vector_bytes == 32),
        *["-std=c11", "-pedantic-errors"] * (vector_bytes == 0),
    ]
    command = ["cc", *flags, "-shared", "-fPIC", f"-I{generate.FOLDER.parent}", "formulas.c", "-lm"]
    subprocess.run([*command, "-o", "formulas.so"], cwd=folder, check=True)
    return ctypes.CDLL(str(folder / "formulas.so"))


@pytest.mark.slow
@pytest.mark.skipif(not (shutil.which("cc") and float_cores()), reason="no C compiler")
@pytest.mark.parametrize(
    ("arithmetic", "vector_bytes"),
    [
        (VECTOR_FLOATS, 32),
        (VECTOR_FLOATS, 16),
        (VECTOR_FLOATS, 0),
        (VECTOR_DOUBLES, 16),
        (SCALAR_DOUBLES, 0),
    ],
    ids=["fused", "float32", "plain", "float64", "exact"],
)
def test_random_formulas(tmp_path, arithmetic, vector_bytes):
    core = float_cores().get({32: "avx2", 16: "baseline"}.get(vector_bytes))
    if vector_bytes and not core:
        pytest.skip("no such vectors here")
    fused = bool(core and core.fuses)
    fit = default_fit("atan" if arithmetic == VECTOR_FLOATS else "atan_double", 0)
    data, shapes = PARAMETERS | {"atan": fit}, (("atan", fit.shape),) * arithmetic.vectors
    formulas = [random_formula(seed + 100 * vector_bytes) for seed in range(FORMULAS)]
    graphs = [lower(trace(formula), arithmetic, shapes) for formula in formulas]
    library = compiled(tmp_path, arithmetic, vector_bytes, graphs, shapes)
    real = arithmetic.precision.name
    given = np.random.default_rng(0).uniform(-1, 1.2, (3, PIXELS)).astype("f4").astype(float)

    def own_error(node, x, result):
        if node.op == "fit":
            return fit_error(node, data, arithmetic, fused, x)
        return elementary_error(node, data, fused, x, result)

    limits = []
    for k, (formula, graph) in enumerate(zip(formulas, graphs, strict=True)):
        planes = np.zeros((3, ctypes.c_int.in_dll(library, "plane").value), real)
        planes[:, :PIXELS], numbers = given, np.array(numbers_of(graph, data), real)
        library[f"run{k}"](*(ctypes.c_void_p(each.ctypes.data) for each in (planes, numbers)))
        inputs = {node: Enclosure(Interval(x)) for node, x in zip(graph.inputs, given, strict=True)}
        with np.errstate(all="ignore"):
            # NumPy runs the formula itself, with no graph between.
            wanted = formula(*given.astype(np.longdouble), **PARAMETERS)
            proved = list(map(Analysis(inputs, data, fused, own_error), graph.outputs))
        traced = evaluate(trace(formula), given, data)
        for found, value, by_graph, enclosure in zip(
            planes[:, :PIXELS], wanted, traced, proved, strict=True
        ):
            limit = np.nan_to_num(0 if enclosure.error is None else enclosure.error, nan=np.inf)
            assert (np.abs(found - value) <= limit + 1e-15).all(), k
            assert np.median(np.abs(by_graph - value)) < 1e-14
            limits.append(np.quantile(limit, 0.9, method="lower"))
    assert np.median(limits) < {"float32": 3e-6, "float64": 1e-7, "exact": 1e-14}[arithmetic.name]


def test_a_formula_cannot_branch_in_python():
    with pytest.raises(TypeError, match="where"):
        trace(lambda x: x if x > 0 else -x)


def test_the_generated_kernels_are_not_stale():
    fresh = generate.generate()
    stored = {path.name: path.read_text(encoding="utf-8") for path in generate.FOLDER.glob("*.h")}
    stale = [name for name in fresh.keys() | stored.keys() if fresh.get(name) != stored.get(name)]
    assert not stale, "run python -m mact_cli.engine.lowering.generate"


def test_literals_ignore_numpys_print_options():
    with np.printoptions(legacy="1.13", precision=2):
        assert literal(1 / 3, VECTOR_FLOATS) == "0.33333334f"
