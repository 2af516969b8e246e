import csv

import numpy as np
import pytest
from skimage import color as skimage

import mact_cli as mact
from mact_cli.color.difference import METRICS

PEERS = {
    "76": skimage.deltaE_cie76,
    "94": skimage.deltaE_ciede94,
    "2000": skimage.deltaE_ciede2000,
    "cmc": lambda first, second: skimage.deltaE_cmc(first, second, kL=2),
}


def pairs(count, seed=6, dtype="f4"):
    """Far ones, and near ones at every scale."""
    random = np.random.default_rng(seed)
    first, far = random.uniform([0, -128, -128], [100, 128, 128], (2, count, 3))
    first[::5, 1:] *= random.random((len(first[::5]), 1)) ** 4
    near = first + random.standard_normal((count, 3)) * 10 ** random.uniform(-4, 1, (count, 1))
    return first.astype(dtype), np.where(np.arange(count)[:, None] % 2, near, far).astype(dtype)


@pytest.mark.parametrize("metric", PEERS)
def test_against_scikit_image(isa, metric):
    first, second = pairs(50_000, dtype="f8")
    wanted = PEERS[metric](first, second)
    np.testing.assert_allclose(mact.delta_e(first, second, metric, exact=True), wanted, atol=1e-6)
    np.testing.assert_allclose(mact.delta_e(first, second, metric), wanted, atol=1e-3, rtol=0)
    assert not mact.delta_e(first, first.copy(), metric).any()
    assert np.isnan(mact.delta_e([[np.nan, 1, 1], [1, 1, np.nan]], [5, 5, 5], metric)).all()


def test_sharmas_pairs_in_both_orders(isa, corpus):
    with open(corpus / "ciede2000.csv") as file:
        rows = list(csv.DictReader(file))
    first, second = ([[float(row[c + n]) for c in "Lab"] for row in rows] for n in "12")
    wanted = [float(row["dE00"]) for row in rows]
    assert len(wanted) == 34
    for pair in ((first, second), (second, first)):
        for dtype in ("f4", "f8"):
            labs = [np.array(each, dtype) for each in pair]
            np.testing.assert_allclose(mact.delta_e(*labs, exact=True), wanted, atol=1e-4, rtol=0)
            np.testing.assert_allclose(mact.delta_e(*labs), wanted, atol=1e-3, rtol=0)


def test_the_side_of_opposite_hues_is_decided_exactly(isa):
    """Published by Sharma, Wu and Dalal: a ten-thousandth in b moves the result by 0.04."""
    others = [[50, -2.49, b] for b in (0.0009, 0.0010, 0.0011)]
    found = mact.delta_e([50, 2.49, -0.001], others)
    np.testing.assert_allclose(found, [7.1792, 7.1792, 7.2195], atol=1e-4)
    first, _ = pairs(20_000, dtype="f8")
    second = (
        first * [1, -0.7, -0.7] * (1 + 1e-9 * np.random.default_rng(7).normal(size=first.shape))
    )
    wanted = METRICS["2000"](*first.T, *second.T)
    np.testing.assert_allclose(mact.delta_e(first, second), wanted, atol=1e-3, rtol=0)


def test_red_against_blue(isa):
    red, blue = mact.convert(np.array([[255, 0, 0], [0, 0, 255]], np.uint8))
    assert mact.delta_e(red, blue) == pytest.approx(52.878, abs=1e-3)


def test_every_length_gives_the_same_values(isa):
    first, second = pairs(200)
    whole = mact.delta_e(first, second)
    for count in range(101):
        assert np.array_equal(
            mact.delta_e(first[:count].copy(), second[:count].copy()), whole[:count]
        )


@pytest.mark.slow
def test_ten_million_pairs():
    for seed in range(100):
        first, second = pairs(100_000, seed)
        wanted = mact.delta_e(first, second, exact=True, threads=1)
        assert np.abs(mact.delta_e(first, second, threads=1) - wanted).max() <= 0.001
