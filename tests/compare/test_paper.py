import pytest

from mact_cli.compare.paper import published
from mact_cli.engine.backends.isa import current_isa

# Recomputed in float64 from the printed coefficients: the mean and the maximum.
HSI = {
    2: (0.002483, 0.008051),
    3: (0.001252, 0.004272),
    4: (0.000443, 0.001749),
    5: (6.2e-5, 0.000291),
}

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(current_isa() == "numpy", reason="no C core"),
]


def test_the_papers_tables_come_out(mact):
    report = mact("compare", "--paper", "--json").json
    assert len(report["rows"]) == 9 + 12 + 4 + 1 + 8
    for row in report["rows"]:
        found, printed = (row["mean"], row["max"]), (row["published_mean"], row["published_max"])
        if row["space"] != "hsi":
            assert row["reproduced"] and found == pytest.approx(printed, rel=0.01), row
        else:
            assert not row["reproduced"] and row["reason"]
            if row["method"].startswith("degree"):
                assert found == pytest.approx(HSI[int(row["method"][-1])], rel=0.03)
    assert len(report["branches"]) == 6 and all(row["reproduced"] for row in report["branches"])
    unexplained = [
        row for row in report["approximations"] if not (row["reproduced"] or row["reason"])
    ]
    assert len(report["approximations"]) == 25 and not unexplained


@pytest.mark.parametrize(("space", "allowed"), [("lab", 1.02), ("hsi", 1.02), ("sct", 1.1)])
def test_our_coefficients_are_no_worse_than_the_papers(mact, space, allowed):
    degrees = [f"--degree={','.join(map(str, row['degree']))}" for row in published()[space]]
    rows = mact("compare", "--space", space, "--rgb", "bt709", "--json", *degrees).json["rows"]
    for row, printed in zip(rows, published()[space], strict=True):
        assert row["pixels"] == 2**24
        assert row["max"] <= min(allowed * printed["max"], row["error_bound"])
