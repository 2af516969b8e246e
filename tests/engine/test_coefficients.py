import json

import numpy as np
import oracle
import pytest
from mact_cli.engine.coefficients import approximation_from, degree_key, generate, load
from mact_cli.engine.seeded_root import seed_range

import mact_cli as mact


def assert_same_fit(stored, fresh):
    assert stored.keys() == fresh.keys()
    assert stored["max_error"] == pytest.approx(fresh["max_error"], rel=1e-4)
    assert stored.get("swept_error", 0) == pytest.approx(fresh.get("swept_error", 0), rel=1e-3)
    x = np.linspace(*stored["interval"], 500)
    apart = np.abs(approximation_from(stored)(x) - approximation_from(fresh)(x)).max()
    assert apart <= stored["max_error"] / 100 + 3e-7  # float32 may round a coefficient either way


@pytest.mark.parametrize("function", generate.DEGREES)
@pytest.mark.parametrize("papers", [True, pytest.param(False, marks=pytest.mark.slow)])
def test_the_stored_degrees_have_not_drifted(function, papers):
    problem, stored = generate.DEGREES[function], load("minimax")["degrees"][function]
    assert list(stored) == list(map(degree_key, problem.degrees))
    for degree in problem.degrees:
        if (degree_key(degree) in load("paper")[function]) == papers:
            assert_same_fit(stored[degree_key(degree)], generate.solve(problem, degree))


def test_the_stored_defaults_have_not_drifted():
    stored = load("minimax")["defaults"]
    assert list(stored) == ["cbrt", *generate.DEFAULTS]
    fresh = generate.solve_seeded_root()["numerator"]
    np.testing.assert_allclose(stored["cbrt"][0]["numerator"], fresh, rtol=1e-7)
    for name, problem in generate.DEFAULTS.items():
        for entry, degree in zip(stored[name], problem.degrees, strict=True):
            assert_same_fit(entry, generate.solve(problem, degree))


def test_the_seeds_range_holds_for_every_float():
    low, high = seed_range(generate.SEED)
    for exponent in (-126, -125, -124, 0, 1, 2):
        bits = np.arange(1 << 23, dtype=np.int32) + ((127 + exponent) << 23)
        seeds = bits.astype("f4") * np.float32(-1 / 3) + np.float32(generate.SEED)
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
