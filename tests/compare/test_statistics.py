import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from mact_cli.bench.timing import best_times
from mact_cli.compare import comparing
from mact_cli.compare.statistics import Statistics
from mact_cli.images.tiling import grid

errors = st.one_of(st.just(0.0), st.floats(2.0**-30, 500, width=32))


@given(arrays("f4", st.integers(1, 300), elements=errors), st.integers(1, 5))
def test_pieces_add_up_to_the_whole(values, pieces):
    total = Statistics()
    for piece in np.array_split(values, pieces):
        part = Statistics.of(piece)
        part.worst = {"any": 1} if piece.size else None
        total.add(part)
    row, wide = total.row(), values.astype(float)
    assert (row["pixels"], row["max"]) == (len(values), wide.max())
    assert (row["mean"], row["rms"]) == pytest.approx((wide.mean(), np.sqrt((wide**2).mean())))
    for percent in (50, 95, 99):
        wanted = np.percentile(wide, percent, method="inverted_cdf")
        assert row[f"p{percent}"] == pytest.approx(wanted, rel=1e-3, abs=0)
    assert total.above == {limit: (wide > limit).sum() for limit in (1, 2, 5)}
    assert sum(total.histogram()[1]) == len(values)


@given(st.integers(1, 40), st.integers(1, 40))
def test_a_reduced_map_keeps_each_cells_largest_error(rows, columns):
    values = np.random.default_rng(8).random((63, 70)).astype("f4")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(comparing, "MAP_SIDE", 10)
        error_map = comparing.ErrorMap(*values.shape)
    for region in grid(*values.shape, (rows, columns)):
        top, left, height, width = region
        error_map.add(region, values[top : top + height, left : left + width])
    assert np.array_equal(error_map.values, values.reshape(9, 7, 10, 7).max(axis=(1, 3)))


def test_contenders_take_turns_after_a_warm_up():
    calls = []
    assert len(best_times([lambda: calls.append("a"), lambda: calls.append("b")], repeat=2)) == 2
    assert "".join(calls) == "ababab"
