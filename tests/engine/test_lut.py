import numpy as np
import oracle
import pytest
from scipy.interpolate import RegularGridInterpolator

import mact_cli as mact
from mact_cli.color.rgb import lattice
from mact_cli.engine.conversion import ColorSpec, Conversion, Lut, Method
from mact_cli.engine.plan import make_plan
from mact_cli.graph.interpolation import INTERPOLATIONS, interpolate


def nodes(size):
    return oracle.lab(lattice(np.linspace(0, 1, size))).reshape(size, size, size, 3)


def test_trilinear_is_scipys():
    rgb = oracle.samples("float64", 500)
    wanted = RegularGridInterpolator([np.linspace(0, 1, 6)] * 3, nodes(6))(rgb)
    np.testing.assert_allclose(interpolate("trilinear", nodes(6), rgb * 5), wanted, atol=1e-10)


@pytest.mark.parametrize("form", ["", ":cached"])
@pytest.mark.parametrize("method", INTERPOLATIONS)
@pytest.mark.parametrize("size", [2, 17, 40])
def test_kernels_interpolate_as_the_formulas_do(isa, method, size, form):
    rgb = np.random.default_rng(5).random((3000, 3)).astype("f4")
    rgb[:8] = lattice(np.arange(2))
    found = mact.convert(rgb, lut=f"{method}:{size}{form}")
    np.testing.assert_allclose(found, interpolate(method, nodes(size), rgb * (size - 1)), atol=2e-4)


@pytest.mark.parametrize("space", ["hsi", "sct", "lch"])
@pytest.mark.parametrize("lut", ["trilinear:33", "pyramidal:33:cached"])
def test_angles_are_interpolated_as_unit_vectors(isa, space, lut):
    """Across hue 0 a plain mean of angles would give the opposite colour."""
    rgb = np.stack([np.full(999, 0.9), np.full(999, 0.21), np.linspace(0.1, 0.6, 999)], -1)
    errors = oracle.errors(space, mact.convert(rgb, space, lut=lut), oracle.expected(space, rgb))
    assert errors.max() < (0.02 if space == "hsi" else 0.1)  # S has a kink at hue 0


def test_values_outside_the_table_are_clipped_and_counted(isa):
    conversion = Conversion(
        ColorSpec("rgb"), ColorSpec("lab"), Method(lut=Lut("prism", 9)), "float32", 1.0
    )
    out = np.empty((3, 3), np.float32)
    assert make_plan(conversion).run(np.array([[2, 1, 1], [0, -1, 0], [1, 1, 1]], "f4"), out) == 2
    np.testing.assert_allclose(out, [[100, 0, 0], [0, 0, 0], [100, 0, 0]], atol=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize("dtype", ["uint8", "uint16"])
def test_a_tables_bound_is_measured(dtype):
    top = float(np.iinfo(dtype).max)
    method = Method(lut=Lut("tetrahedral", 17))
    plan = make_plan(Conversion(ColorSpec("rgb"), ColorSpec("lab"), method, dtype, top))
    pixels = (lattice(np.r_[0:48, 48:256:3]) * (top / 255)).astype(dtype)
    worst = oracle.errors("lab", plan.apply(pixels), oracle.lab(pixels)).max()
    assert worst <= plan.bound <= 1.1 * worst
    assert plan.table_bytes == 17**3 * 16


@pytest.mark.parametrize(
    "text", ["prism", "prism:1", "prism:130", "cubic:9", "prism:9:fast", "prism:²"]
)
def test_a_wrong_table_gets_the_valid_ones(text):
    with pytest.raises(mact.MactError, match=r"tetrahedral and SIZE 2…129"):
        mact.Converter("lab", lut=text)
