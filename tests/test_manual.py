"""The manual's examples run, and its links lead somewhere."""

import re
import shutil

import pytest
from manual import ROOT, matches, run_examples

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# tests/test_recipes.py runs the recipes.
WITH_EXAMPLES = [
    page
    for page in PAGES
    if re.search(r"(?m)^```(console|python)$", page.read_text("utf-8"))
    and page.name != "recipes.md"
]
OUTPUT_IS_CHECKED = ("colors.md", "stats.md")


@pytest.mark.parametrize("page", WITH_EXAMPLES, ids=lambda page: page.name)
def test_examples(mact, folder, page):
    shutil.copytree(ROOT / "sample_images", "sample_images", ignore=shutil.ignore_patterns("*.*.*"))
    run_examples(mact, page.read_text("utf-8"), page.name in OUTPUT_IS_CHECKED)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_figures(page):
    text = page.read_text("utf-8")
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", path.read_text("utf-8"))
            assert anchor in [_anchor(heading) for heading in headings]
    assert not re.search(r"-->\s*<!-- end", text)


def _anchor(heading):
    """As GitHub makes it."""
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


@pytest.mark.parametrize(
    ("shown", "is_current"),
    [
        ("day1.jpg  6,908 pixels, mean -0.73 in all", True),
        ("day1.jpg 6,910 pixels, mean -0.74 ...", True),
        ("day1.jpg 6,908 pixels, mean -0.73", False),
        ("day1.jpg 6,908 pixels, mean -0.75 in all", False),
        ("day1.jpg 6,908 pixels, mean 0.73 in all", False),
        ("day1.jpg 7,000 pixels ...", False),
        ("day2.jpg ...", False),
        ("day1.jpg 6,908 pixels, median ...", False),
    ],
)
def test_stale_output_is_noticed(shown, is_current):
    assert matches(shown, "day1.jpg 6,908 pixels, mean -0.73 in all") == is_current
