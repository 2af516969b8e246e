"""Every option and keyword is explained, and the docstrings' examples are true."""

import doctest
import inspect
import re
import shutil
from pathlib import Path

import click
import numpy as np
import pytest

import mact_cli
from mact_cli.api import arrays, files, regions
from mact_cli.cli import group

ROOT = Path(__file__).parent.parent


def page(name):
    return (ROOT / "docs" / f"{name}.md").read_text(encoding="utf-8")


def absent(words, text):
    return [word for word in words if not re.search(rf"(?<![\w-]){word}(?![\w-])", text)]


@pytest.mark.parametrize("name", ["convert", "compare", "bench", "stats", "fit"])
def test_a_commands_page_has_every_option(name):
    command = group.get_command(click.Context(group), name)
    flags = [
        flag for each in command.params if isinstance(each, click.Option) for flag in each.opts
    ]
    assert len(flags) > 15 and not absent(flags, page(name))


@pytest.mark.parametrize("name", ["convert", "Converter", "delta_e", "read", "convert_file"])
def test_the_python_page_has_every_keyword(name):
    in_code = " ".join(re.findall(r"`([^`\n]+)`", page("python")))
    assert not absent([name, *inspect.signature(getattr(mact_cli, name)).parameters], in_code)


def test_the_docstrings_have_every_keyword():
    """Each may leave to `convert` and `read` the keywords that it shares with them."""
    shared = mact_cli.convert.__doc__ + mact_cli.read.__doc__
    assert not absent(inspect.signature(mact_cli.convert).parameters, mact_cli.convert.__doc__)
    for name in ("Converter", "delta_e", "read", "convert_file", "stats"):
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
