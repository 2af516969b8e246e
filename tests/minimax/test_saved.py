import json
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mact_cli import MactError, fit
from mact_cli.minimax.saved import fit_record, load_fit


@pytest.fixture(scope="module")
def original():
    return fit("cbrt", degree=(2, 1))


@pytest.fixture(scope="module")
def load(tmp_path_factory):
    path = tmp_path_factory.mktemp("saved") / "fit.json"

    def write_and_load(content):
        path.write_bytes(content if isinstance(content, bytes) else json.dumps(content).encode())
        return load_fit(path)

    return write_and_load


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_file_survives_an_editor(original, load, encoding):
    text = json.dumps({"note": "café", **fit_record(original)}, indent=1, sort_keys=True)
    text = text.replace("\\u00e9", "é").replace("\n", "\r\n")
    assert load(text.encode(encoding)) == original


def test_only_the_function_interval_and_coefficients_are_needed(load):
    loaded = load(
        {"mact": 1, "function": "x", "interval": [0, 1], "numerator": [0, 2], "denominator": [2]}
    )
    assert loaded(0.25) == 0.25
    assert math.isnan(loaded.max_error)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"mact": 3}, "newer mact"),
        ({"mact": 2, "pieces": []}, "in pieces"),
        ({"mact": True}, "not a saved fit"),
        ({"numerator": [1, float("nan"), 1]}, "finite numbers"),
        ({"numerator": [1, 10**400, 1]}, "finite numbers"),
        ({"numerator": [1] * 14}, "0 to 12"),
        ({"numerator": [1, 2]}, "disagrees"),
        ({"denominator": [1, -2]}, "denominator is 0"),
        ({"denominator": [0, 0]}, "denominator is 0"),
        ({"interval": [1, 0]}, "smaller first"),
        ({"scale": 0}, "must not be 0"),
        ({"type": "int"}, "float32 or float64"),
    ],
)
def test_broken_fields(original, load, change, message):
    with pytest.raises(MactError, match=rf"fit\.json: .*{message}"):
        load(fit_record(original) | change)


@pytest.mark.parametrize(
    "content",
    [b"", b'{"mact": 1,', b"\x89PNG\r\n\x1a\n\0\0", b"[" * 10**5, b'{"mact": 1, "mact": 0}', b"[]"],
    ids=lambda content: repr(content[:12]),
)
def test_broken_files(load, content):
    with pytest.raises(MactError, match=r"fit\.json: .*mact fit --save$"):
        load(content)


def test_a_missing_file_or_a_folder(tmp_path):
    for path in (tmp_path / "none.json", tmp_path):
        with pytest.raises(MactError, match=path.name):
            load_fit(path)


@given(
    st.data(),
    st.recursive(
        st.none() | st.floats() | st.integers() | st.sampled_from(["", "1", "\n"]),
        st.lists,
        max_leaves=4,
    ),
)
def test_any_value_in_any_field_loads_or_is_refused_in_one_line(original, load, data, value):
    record = fit_record(original)
    try:
        loaded = load(record | {data.draw(st.sampled_from(sorted(record))): value})
    except MactError as error:
        assert len(str(error).splitlines()) == 1
    else:
        assert all(map(math.isfinite, (*loaded.numerator, *loaded.denominator, *loaded.interval)))
