"""What each option that writes a file may replace."""

import os
import shutil
import stat
import subprocess
import sys
import threading
from pathlib import Path

import pytest
from PIL import Image

import mact_cli

pytestmark = pytest.mark.usefixtures("folder")
needs_unix = pytest.mark.skipif(os.name == "nt", reason="it needs links, modes or pipes")
CHART = "--grid 6x4 --corners 52,40,340,28,352,226,38,214 --against colorchecker24"
APPLES = "--grid 6x4 --corners 132,12,348,12,348,156,132,156 --against colorchecker24"
BENCH = "bench --dataset hues.png --space hsv --repeat 1"
# Each ends with the name of the file that it writes.
WRITERS = [
    "convert chart.tif -o new.tif",
    "convert chart.tif --preview new.png",
    "compare chart.tif proof.tif --per-page --csv new.csv",
    "compare chart.tif proof.tif --heatmap new.png",
    "compare hues.png --degree 4,4 --lut prism:5 --csv new.csv",
    "stats chart.tif --space lch --csv new.csv",
    "stats chart.tif --preview new.png",
    f"stats checker.png {CHART} --save-profile new.icc",
    f"{BENCH} --metric 76 --csv new.csv",
    f"{BENCH} --plot new.png",
    "fit exp --poly 1 --save new.json",
    "fit exp --poly 1 --pieces 2 --save new.json",
    "fit exp --poly 1 --plot new.svg",
    "fit exp --poly 1 --plot new.pdf",
]
USERS_FILES = {
    ".tif": lambda: Path("proof.tif").read_bytes(),
    ".png": lambda: Path("shadows.png").read_bytes(),
    ".icc": lambda: Path("press.icc").read_bytes(),
    ".csv": lambda: b"name,space,pixels,weight\r\napple,lab,3,120\r\n",
    ".json": lambda: b'{"function": "exp", "interval": [0, 1]}',
    ".svg": lambda: b'<?xml version="1.0"?><svg xmlns="http://www.w3.org/2000/svg"/>',
    ".pdf": lambda: b"%PDF-1.4\n1 0 obj << /Creator (Matplotlib) >> endobj",
}


@pytest.mark.parametrize("line", WRITERS)
def test_only_a_file_of_macts_is_replaced_without_force(mact, line):
    path = Path(line.split()[-1])
    path.write_bytes(theirs := USERS_FILES[path.suffix]())
    assert "--force" in mact(*line.split()).refusal()
    assert path.read_bytes() == theirs
    assert mact(*line.split(), "--force").status == 0 and path.read_bytes() != theirs
    assert mact(*line.split()).status == 0


def test_an_empty_file_is_no_loss(mact):
    Path("new.csv").touch()
    assert mact("stats", "chart.tif", "--csv", "new.csv").status == 0


def test_a_table_with_a_column_of_the_users_is_theirs(mact):
    mact("stats", "chart.tif", "--csv", "new.csv")
    Path("new.csv").write_text(Path("new.csv").read_text().replace("\n", ",weight\n", 1))
    assert "--force" in mact("stats", "chart.tif", "--csv", "new.csv").refusal()


@pytest.mark.parametrize(
    "line",
    [
        f"stats checker.png {CHART} --profile camera.icc --save-profile camera.icc",
        f"stats checker.png {CHART} --save-profile checker.png",
        "stats chart.tif --profile camera.icc --csv camera.icc",
        "stats spheres.tif --mask spheres-mask.png --preview spheres-mask.png",
        "stats sunset/master --preview sunset/master/0001.png",
        "compare sunset/master sunset/encoded --heatmap sunset/master/0001.png",
        "compare hues.png --coefficients fit.json --csv fit.json",
        "convert hues.png --preview hues.png",
        "bench --dataset sunset/master --plot sunset/master/0001.png",
    ],
)
def test_an_input_is_never_replaced(mact, line):
    mact("stats", "checker.png", *CHART.split(), "--save-profile", "camera.icc")
    mact("fit", "cbrt", "--rational", 1, 1, "--save", "fit.json")
    before = Path(line.split()[-1]).read_bytes()
    for force in ([], ["--force"]):
        assert "it is an input" in mact(*line.split(), *force).refusal()
    assert Path(line.split()[-1]).read_bytes() == before


def test_force_is_refused_where_nothing_is_written(mact):
    assert "--force has no use" in mact("compare", "chart.tif", "proof.tif", "--force").refusal()


def test_a_folder_of_profiles_keeps_another_days(mact):
    def fit(photograph, *options):
        return mact("stats", photograph, *APPLES.split(), "--save-profile", "fits/", *options)

    os.mkdir("later")
    shutil.copy("apples/day3.jpg", "later/day0.jpg")
    assert fit("apples/day0.jpg").status == fit("apples/day0.jpg").status == 0
    before = Path("fits/day0.icc").read_bytes()
    assert "another file" in fit("later/day0.jpg").refusal()
    assert "it is an input" in fit("apples/day0.jpg", "--profile", "fits/", "--force").refusal()
    assert Path("fits/day0.icc").read_bytes() == before
    assert fit("later/day0.jpg", "--force").status == 0
    assert Path("fits/day0.icc").read_bytes() != before


def test_python_keeps_a_press_profile_too():
    chart = {"grid": (6, 4), "corners": CHART.split()[3], "against": "colorchecker24"}
    with pytest.raises(mact_cli.MactError, match="force=True"):
        mact_cli.stats("checker.png", **chart, save_profile="press.icc")
    mact_cli.stats("checker.png", **chart, save_profile="press.icc", force=True)
    assert Path("press.icc").read_bytes()[16:20] == b"RGB "


def test_a_fitted_profile_puts_no_name_in_an_image(mact):
    mact("stats", "checker.png", *CHART.split(), "--save-profile", "camera.icc")
    mact("convert", "chart.tif", "--profile", "camera.icc", "--space", "hsv")
    assert b"checker" not in Path("chart.hsv.tif").read_bytes()


@needs_unix
@pytest.mark.parametrize("line", [WRITERS[0], WRITERS[2], WRITERS[6], WRITERS[7], WRITERS[10]])
def test_modes_and_links_stay(mact, line):
    link = Path(line.split()[-1])
    target = Path("apples", link.name)
    link.symlink_to(target)
    assert mact(*line.split()).status == 0
    target.chmod(0o600)
    first = target.stat().st_ino
    assert mact(*line.split()).status == 0
    assert link.is_symlink() and target.stat().st_ino != first
    assert stat.S_IMODE(target.stat().st_mode) == 0o600
    target.chmod(0o444)
    assert "read-only" in mact(*line.split()).refusal()
    assert mact(*line.split(), "--force").status == 0
    assert stat.S_IMODE(target.stat().st_mode) == 0o444


@needs_unix
def test_devices_and_pipes_are_written_to(mact):
    assert mact("stats", "chart.tif", "--csv", os.devnull).status == 0
    os.mkfifo("pipe")
    received = []
    reader = threading.Thread(target=lambda: received.append(Path("pipe").read_text()), daemon=True)
    reader.start()
    assert mact("stats", "chart.tif", "--csv", "pipe").status == 0
    reader.join(10)
    assert received[0].startswith("input,page,region")


@needs_unix
def test_stdout_that_goes_to_a_log_is_added_to():
    Path("log").write_text("yesterday\n")
    with open("log", "a") as log:
        command = [sys.executable, "-m", "mact_cli", "stats", "chart.tif", "--csv", "/dev/fd/1"]
        subprocess.run(command, stdout=log, check=True)
    text = Path("log").read_text()
    assert text.startswith("yesterday\n") and "input,page,region" in text


def test_a_search_leaves_out_what_mact_drew(mact):
    mact("stats", "apples", "--preview", "apples/regions.png")
    mact("convert", "hues.png", "--preview", "apples/channels.png")
    mact("fit", "exp", "--poly", 1, "--plot", "apples/plot.png")
    assert len(mact("stats", "apples", "--json").json["rows"]) == 4
    assert len(mact("convert", "apples", "-o", "out", "--json").json["files"]) == 4
    assert mact("compare", "apples", "out").status == 0
    assert mact("stats", "apples/regions.png").status == 0


def test_a_preview_does_not_show_what_is_transparent(mact):
    Image.new("RGBA", (8, 8), (255, 0, 0, 0)).save("hidden.png")
    mact("convert", "hidden.png", "--preview", "new.png")
    red, green, blue = Image.open("new.png").getpixel((100, 100))
    assert red == green == blue
