"""Sample files that release 1.0.0 misread or refused, against the colours that they should have."""

import json
import os
from pathlib import Path

import numpy as np
import pytest

from mact_cli import convert_file, read


def expected(corpus):
    path = Path(corpus).resolve().parent / "faults" / "expected.json"
    return json.loads(path.read_text()) if path.is_file() else {}


NAMES = sorted(expected(os.environ.get("MACT_CORPUS", "")))


@pytest.mark.parametrize("name", NAMES or [None])
def test_a_file_that_was_misread(corpus, tmp_path, name):
    if name is None:
        pytest.skip("there is no folder named faults beside the corpus")
    wanted = expected(corpus)[name]
    report = convert_file(corpus.parent / "faults" / name, tmp_path / "lab.tif", white="d50")
    assert report.pages == wanted["pages"], wanted["trait"]
    lab = read(report.output, page=0).pixels[tuple(wanted["at"])][:3]
    if wanted["lab"] is None:
        assert np.isnan(lab).all(), wanted["trait"]
    else:
        assert np.linalg.norm(lab - wanted["lab"]) <= wanted["tolerance"], wanted["trait"]
