"""Every option and keyword is explained, and the docstrings' examples are true."""

import doctest
import inspect
import re
import runpy
import shutil
from pathlib import Path

import numpy as np
import pytest

import mact_cli
from mact_cli.api import arrays, files, regions
from mact_cli.options import ROWS

ROOT = Path(__file__).parent.parent


def absent(words, text):
    return [word for word in words if not re.search(rf"(?<![\w-]){word}(?![\w-])", text)]


def test_the_manual_has_each_group_of_options_once_and_current():
    script = runpy.run_path(str(ROOT / "scripts/make_option_tables.py"))
    texts = [page.read_text("utf-8") for page in script["PAGES"]]
    assert texts == list(map(script["with_tables"], texts))
    groups = [mark[2] for text in texts for mark in script["MARKS"].finditer(text)]
    assert sorted(groups) == sorted({row.group for row in ROWS})


def test_the_docstrings_have_every_keyword():
    """Each may leave to `convert` and `read` the keywords that it shares with them."""
    shared = mact_cli.convert.__doc__ + mact_cli.read.__doc__
    assert not absent(inspect.signature(mact_cli.convert).parameters, mact_cli.convert.__doc__)
    for name in ("Converter", "delta_e", "read", "pages", "convert_file", "stats"):
        function = getattr(mact_cli, name)
        assert not absent(inspect.signature(function).parameters, function.__doc__ + shared), name


@pytest.mark.parametrize("module", [arrays, files, regions])
def test_docstring_examples(module, tmp_path, monkeypatch):
    (tmp_path / "sample_images").mkdir()
    shutil.copy(ROOT / "sample_images" / "chart.tif", tmp_path / "sample_images")
    monkeypatch.chdir(tmp_path)
    with np.printoptions(legacy=False):  # importing colour-science changes how arrays print
        result = doctest.testmod(module)
    assert result.attempted and not result.failed
