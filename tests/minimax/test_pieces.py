import pickle
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mact_cli import MactError, fit
from mact_cli.minimax.piece_table import PieceLayout
from mact_cli.minimax.program import Listing


@pytest.fixture(scope="module")
def cube_root():
    return fit("cbrt", interval=(1, 8), degree=3, pieces=4, per_octave=True)


def test_four_cubics_an_octave(cube_root):
    starts = [piece.interval[0] for piece in cube_root.pieces]
    assert starts == [1, 1.25, 1.5, 1.75, 2, 2.5, 3, 3.5, 4, 5, 6, 7]
    x = np.linspace(1, 8, 70_001)
    assert np.abs(cube_root(x) - np.cbrt(x)).max() == pytest.approx(cube_root.max_error, rel=1e-3)
    assert cube_root.max_error <= 3e-6
    assert cube_root.pieces[9] == fit("cbrt", interval=(5, 6), degree=3)


def test_any_input_finds_a_piece(cube_root):
    first, last = cube_root.pieces[0], cube_root.pieces[-1]
    assert cube_root([-3, 0, 0.5]).tolist() == first([-3, 0, 0.5]).tolist()
    assert cube_root([8, 1e9]).tolist() == last([8, 1e9]).tolist()
    assert np.isnan(cube_root(np.nan))
    assert pickle.loads(pickle.dumps(cube_root))(2.2) == cube_root(2.2)


@given(
    st.floats(1e-3, 50),
    st.floats(1.01, 40),
    st.integers(1, 20),
    st.sampled_from([None, 0, 1.7]),
    st.sampled_from(["float32", "float64"]),
)
def test_the_code_switches_at_the_edges(low, ratio, parts, shift, type):
    interval = np.array([low, low * ratio]) - low * (shift or 0)
    layout = PieceLayout(tuple(interval.tolist()), parts, per_octave=shift is None)
    edges, inputs = layout.edges(), np.array(layout.inputs(type))
    found = Listing(type, layout.finding(type)).run(inputs)
    assert found.tolist() == [[k, k] for k in range(len(edges) - 1)]
    assert (np.nextafter(inputs[:-1, 1].astype(type), np.inf) == inputs[1:, 0]).all()
    slack = 4 * np.finfo(type).eps * low * (ratio + 2)
    assert np.abs(inputs - list(pairwise(edges))).max() <= slack


def test_a_sliver_at_an_end_joins_its_neighbour():
    assert PieceLayout((0.99999, 2.00001), 2, per_octave=True).edges() == [0.99999, 1.5, 2.00001]


def test_an_input_that_rounding_sends_across_an_edge_is_counted():
    result = fit("where(1e-30+x,0,1)", interval=(-1, 1), degree=0, pieces=2)
    x = -(2.0**-55)  # x + 1 is 1, so this gets the piece from 0 to 1
    assert abs(result(x) - 1) == result.evaluated_error == 1 > result.max_error


def test_pins_and_relative_error_hold_in_each_piece():
    result = fit("sin", interval=(-1, 1), degree=3, pieces=4, relative=True, pin=0.5)
    x = np.append(np.linspace(-1, 1, 1000), [1e-200, -1e-200])
    assert np.abs(result(x) / np.sin(x) - 1).max() <= result.max_error
    assert [piece(0.5) for piece in result.pieces[2:]] == pytest.approx([np.sin(0.5)] * 2, 1e-15)


def test_max_error_finds_one_degree_for_all():
    result = fit("log", interval=(1, 4), max_error=1e-3, pieces=3)
    assert {piece.degree for piece in result.pieces} == {result.degree}
    assert result.evaluated_error <= 1e-3
    assert result.degree == (1, 1)
    assert fit("log", degree=2, interval=(1, 2)).lower_bound > 1e-3  # the only one as cheap


@pytest.mark.parametrize("pieces", [0, 2.5, True, "four", 2000])
def test_a_senseless_count(pieces):
    with pytest.raises(MactError, match="whole number from 1 to 1024"):
        fit("exp", degree=1, pieces=pieces)
