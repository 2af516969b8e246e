"""The manual's examples run, and its links lead somewhere."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def examples(page):
    return re.findall(r"(?ms)^```(console|python)\n(.*?)^```", page.read_text())


@pytest.mark.parametrize("page", list(filter(examples, PAGES)), ids=lambda page: page.name)
def test_examples(mact, folder, page):
    shutil.copytree(ROOT / "sample_images", "sample_images", ignore=shutil.ignore_patterns("*.*.*"))
    for language, text in examples(page):
        if "import torch" in text:
            pytest.importorskip("torch")
        if language == "python":
            exec(text, {})
        for command in re.findall(r"(?m)^\$ mact (.*)", text):
            outcome = mact(*shlex.split(command))
            assert outcome.status == 0 and outcome.out, (command, outcome.err)


@each_page
def test_links_and_figures(page):
    text = page.read_text()
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", path.read_text())
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]
    assert not re.search(r"-->\s*<!-- end", text)
