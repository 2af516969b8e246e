import json

import numpy as np
import oracle
import pytest

import mact_cli as mact
from mact_cli.engine.fits import generate
from mact_cli.engine.fits.seeded_root import SEED, seed_range
from mact_cli.engine.fits.shipped import degree_key, load


def values(entry, x):
    top, bottom = (
        np.polyval(entry[part][::-1], x * x if entry["form"] in ("odd", "even") else x)
        for part in ("numerator", "denominator")
    )
    return top / bottom * (x if entry["form"] == "odd" else 1)


def assert_same_fit(stored, fresh):
    assert stored.keys() == fresh.keys()
    assert stored["max_error"] == pytest.approx(fresh["max_error"], rel=1e-4)
    x = np.linspace(*stored["interval"], 500)
    assert np.abs(values(stored, x) - values(fresh, x)).max() <= stored["max_error"] / 100 + 1e-11


@pytest.mark.parametrize("function", generate.DEGREES)
@pytest.mark.parametrize("papers", [True, pytest.param(False, marks=pytest.mark.slow)])
def test_the_stored_degrees_have_not_drifted(function, papers):
    problem, stored = generate.DEGREES[function], load("minimax")["degrees"][function]
    assert list(stored) == list(map(degree_key, problem.degrees))
    for degree in problem.degrees:
        if (degree_key(degree) in load("paper")[function]) == papers:
            assert_same_fit(stored[degree_key(degree)], generate.solve(problem, degree))


@pytest.mark.slow
def test_the_stored_defaults_have_not_drifted():
    stored = load("minimax")["defaults"]
    assert set(stored) == {"cbrt", *generate.DEFAULTS}
    fresh = generate.solve_seeded_root()["numerator"]
    np.testing.assert_allclose(stored["cbrt"][0]["numerator"], fresh, rtol=1e-7)
    for name, problem in generate.DEFAULTS.items():
        for entry, degree in zip(stored[name], problem.degrees, strict=True):
            assert_same_fit(entry, generate.solve(problem, degree))


@pytest.mark.slow
@pytest.mark.parametrize("name", generate.PIECEWISE)
def test_the_stored_pieces_have_not_drifted(name):
    stored, fresh = (
        load("minimax")["piecewise"][name],
        generate.solve_piecewise(*generate.PIECEWISE[name]),
    )
    for key in ("slope", "shift", "low_bits", "pieces"):
        np.testing.assert_allclose(stored[key], fresh[key], rtol=1e-5, atol=1e-9)


def test_the_seeds_range_holds_for_every_float():
    low, high = seed_range(SEED)
    for exponent in (-126, -125, -124, 0, 1, 2):
        bits = np.arange(1 << 23, dtype=np.int32) + ((127 + exponent) << 23)
        seeds = bits.astype("f4") * np.float32(-1 / 3) + np.float32(SEED)
        r = seeds.astype(np.int32).view("f4").astype(float)
        e = bits.view("f4") * r * r * r
        assert low <= e.min() and e.max() <= high


def saved(tmp_path, mact_command, *arguments, **changes):
    path = tmp_path / "fit.json"
    assert mact_command("fit", *arguments, "--save", path).status == 0
    path.write_text(json.dumps(json.loads(path.read_text()) | changes))
    return path


@pytest.fixture
def command(request):
    return request.getfixturevalue("mact")


@pytest.mark.parametrize(
    ("space", "arguments"),
    [
        ("lab", ["x^(1/3)", "--interval", "0.008", "1", "--rational", "7", "7"]),
        ("oklab", ["cbrt", "--rational", "3", "3", "--pin", "1"]),
        ("hsi", ["hsi-atan", "--rational", "3", "2"]),
        ("sct", ["sct-atan-f", "--poly", "6"]),
    ],
)
def test_a_saved_fit_runs_under_a_bound_of_its_own(folder, command, space, arguments):
    path = saved(folder, command, *arguments, max_error=1e-30, evaluated_error=1e-30)
    report = mact.convert_file("hues.png", space=space, coefficients=path)
    pixels = oracle.samples("uint16")
    found = mact.convert(pixels, space, coefficients=path)
    worst = oracle.errors(space, found, oracle.expected(space, pixels)).max()
    assert worst <= report.error_bound <= 5 * worst
    assert report.coefficients == "file"


def test_an_edited_coefficient_shows_in_the_bound(folder, command):
    path = saved(folder, command, "cbrt", "--rational", "4", "4")
    numerator = json.loads(path.read_text())["numerator"]
    numerator[2] *= 1.01
    path = saved(folder, command, "cbrt", "--rational", "4", "4", numerator=numerator)
    assert mact.convert_file("chart.tif", coefficients=path).error_bound > 1


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["sqrt", "--poly", "3"], "which lab does not use"),
        (["cbrt", "--poly", "3", "--interval", "0.125", "1"], "needs \\[0.008856, 1\\]"),
    ],
)
def test_a_fit_that_does_not_suit_is_refused(tmp_path, command, arguments, cause):
    with pytest.raises(mact.MactError, match=cause):
        mact.convert([0.5] * 3, coefficients=saved(tmp_path, command, *arguments))
