import codecs
import csv
import os
from pathlib import Path

import pytest

from mact_cli.files.csv_file import has_own_header, write_csv

pytestmark = pytest.mark.usefixtures("folder")
AT_RISK = ["=1+1", " @x", "+a", "＝a", "007", "1.10", "2E10", "1-2", "3/4", "SEPT2", "9" * 16]
SAFE = ["Grün 緑", "12", "1.5", "40,40,60,60", "#800000", "A1", "marble 2", 'a "b", c']


def rows_of(texts):
    return [{"name": text, "space": "lab", "pixels": -1} for text in texts]


def test_a_file_is_marked_as_utf_8_and_its_text_stays_text():
    write_csv("rows.csv", rows_of(AT_RISK + SAFE))
    assert Path("rows.csv").read_bytes().count(codecs.BOM_UTF8) == 1
    assert Path("rows.csv").read_bytes().startswith(codecs.BOM_UTF8 + b"name,")
    rows = list(csv.DictReader(Path("rows.csv").read_text("utf-8-sig").splitlines()))
    assert [row["name"] for row in rows] == [f"'{text}" for text in AT_RISK] + SAFE
    assert {row["pixels"] for row in rows} == {"-1"} and has_own_header("rows.csv")


def test_a_file_of_ascii_gets_no_mark():
    write_csv("rows.csv", rows_of(["a.tif"]))
    assert Path("rows.csv").read_bytes().startswith(b"name,")


@pytest.mark.skipif(not os.path.isdir("/dev/fd"), reason="the system has no /dev/fd")
def test_stdout_gets_no_mark_and_plain_labels():
    with open("redirected", "wb") as file:
        write_csv(f"/dev/fd/{file.fileno()}", rows_of(["9" * 16, "=1"]))
    expected = b"name,space,pixels\r\n9999999999999999,lab,-1\r\n'=1,lab,-1\r\n"
    assert Path("redirected").read_bytes() == expected


@pytest.mark.parametrize("white", ["d50", "d65"])
def test_the_table_of_stats_serves_as_a_list(mact, white):
    run = ("stats", "chart.tif", "--grid", "8x5")
    mact(*run, "--white", white, "--csv", "rows.csv")
    assert mact(*run, "--against", "rows.csv", "--json").json["delta_e"]["max"] < 0.002
