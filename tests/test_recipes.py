"""Runs each recipe as docs/recipes.md prints it, and checks its result with other programs."""

import csv
import ctypes
import io
import re
import runpy
import shutil
import subprocess
from pathlib import Path

import av
import imagecodecs
import numpy as np
import oracle
import pytest
import tifffile
from images.clip_files import rgb_of
from manual import ROOT, run_examples
from PIL import Image, ImageCms, ImageOps

from mact_cli import read

pytestmark = pytest.mark.filterwarnings("ignore:.*related API")
_, *PARTS = re.split(r"(?m)^## (.*)", (ROOT / "docs/recipes.md").read_text("utf-8"))
RECIPES = dict(zip(PARTS[::2], PARTS[1::2], strict=True))


@pytest.fixture
def follow(mact, folder):
    return lambda title: run_examples(mact, RECIPES[title], check_output=True)


@pytest.fixture
def colour():
    return pytest.importorskip("colour")


def numbers_after(start, outcome):
    """The numbers on the first line of the output that starts so."""
    line = next(line for line in outcome.out.splitlines() if line.strip().startswith(start))
    return [float(word) for word in re.findall(r"(?<!\S)-?[\d.]+", line.strip()[len(start) :])]


def by_little_cms(pixels, profile, to_profile, spaces, **options):
    """In floats, with RGB on 0…1 and inks on 0…100."""
    source, target = spaces.split()
    return imagecodecs.cms_transform(
        pixels.astype("f4"),
        profile,
        to_profile,
        colorspace=source,
        outcolorspace=target,
        outdtype="f4",
        **{"intent": 1} | options,
    )


def test_every_recipe_is_followed():
    assert re.findall(r'follow\("(.*)"\)', Path(__file__).read_text("utf-8")) == list(RECIPES)


def test_slide(follow, colour):
    openslide = pytest.importorskip("openslide")
    before, _, after, *_ = follow("Slides from different days")
    with openslide.OpenSlide("biopsy.svs") as slide:
        assert slide.properties["openslide.vendor"] == "aperio"
        part = slide.read_region((384, 256), 0, (256, 256))

    def lab_of(pixels):
        rgb, to_xyz = np.asarray(pixels)[..., :3] / 255, imagecodecs.cms_profile("xyz")
        xyz = by_little_cms(rgb, pixels.info["icc_profile"], to_xyz, "rgb xyz")
        whites = (0.9642, 1, 0.8249), colour.xy_to_XYZ((0.3127, 0.3290))
        return colour.XYZ_to_Lab(colour.chromatic_adaptation(xyz, *whites, transform="Bradford"))

    def tissue(path):
        with openslide.OpenSlide(path) as slide:
            lab = lab_of(slide.read_region((0, 0), 0, slide.dimensions))
        return lab[lab[..., 0] < 85].mean(axis=0)

    assert np.linalg.norm(tifffile.imread("detail.tif") - lab_of(part), axis=-1).max() < 0.05
    apart = colour.delta_E(tissue("biopsy.svs"), tissue("matched/restained.rgb.tif"))
    assert numbers_after("ΔE2000:", after) == pytest.approx([apart], abs=0.02)
    assert numbers_after("ΔE2000:", before)[0] > 10 * apart
    with tifffile.TiffFile("biopsy.lab.tif") as tiff:
        assert [level.shape[1] for level in tiff.series[0].levels] == [1024, 512, 256]
    whole = read("biopsy.lab.tif", region=(384, 256, 256, 256)).pixels
    assert np.linalg.norm(whole - tifffile.imread("detail.tif"), axis=-1).max() < 0.005


def test_food(follow, colour):
    uncorrected, *_ = follow("Food samples over several days")
    assert imagecodecs.imread("apples/day0.jpg")[130:146, 142:158, 1].mean() > 254  # clipped
    drawn = np.array(runpy.run_path(str(ROOT / "scripts/make_samples.py"))["APPLES"])
    rows = list(csv.DictReader(Path("browning.csv").read_text("utf-8").splitlines()))
    found = np.array([[row[f"mean_{k}"] for k in (1, 2, 3)] for row in rows], float)
    assert colour.delta_E(drawn, found.reshape(drawn.shape)).max() < 1  # too little to see
    change = colour.delta_E(drawn[0], drawn).ravel()
    assert [float(row["delta_e"]) for row in rows] == pytest.approx(change, abs=0.5)
    assert numbers_after("day3.jpg  2", uncorrected)[-1] > 4 * change[-1]


def test_proof(follow, colour):
    pixels, patches = follow("A proof against its original")
    chart, proof = (oracle.lab(tifffile.imread(name)) for name in ("chart.tif", "proof.tif"))
    apart = colour.delta_E(chart, proof)
    mean, *_, p99, most = map(float, pixels.out.split("─\n")[1].split()[:6])
    wanted = apart.mean(), np.percentile(apart, 99), apart.max()
    assert (mean, p99, most) == pytest.approx(wanted, rel=0.005)
    assert "row {}, column {}:".format(*divmod(apart.argmax(), apart.shape[1])) in pixels.out
    # The middle half of each cell, which is 48 pixels wide and 51.2 high.
    y, x = (np.mgrid[:256, :384] + 0.5) / np.array([51.2, 48])[:, None, None]
    cells = np.where((abs(y % 1 - 0.5) < 0.25) & (abs(x % 1 - 0.5) < 0.25), y // 1 * 8 + x // 1, -1)
    means = [[lab[cells == cell].mean(axis=0) for cell in range(40)] for lab in (chart, proof)]
    apart = colour.delta_E(*means)
    assert numbers_after("ΔE2000:", patches) == pytest.approx([apart.mean(), apart.max()], abs=0.01)


def test_separation(follow):
    follow("A separation to CMYK")
    press, srgb = Path("press.icc").read_bytes(), imagecodecs.cms_profile("srgb")
    with tifffile.TiffFile("spheres.cmyk.tif") as tiff:
        inks = tiff.asarray() / 255
        assert tiff.pages[0].iccprofile == press
    bpc = imagecodecs.CMS.FLAGS.BLACKPOINTCOMPENSATION
    wanted = by_little_cms(tifffile.imread("spheres.tif") / 255, srgb, press, "rgb cmyk", flags=bpc)
    assert np.abs(inks - wanted / 100).max() < 0.0021 + 0.002  # the bound, and Little CMS's error
    printed = by_little_cms(100 * inks, press, srgb, "cmyk rgb", intent=3).clip(0, 1)
    assert np.abs(imagecodecs.imread("print.png") - 255 * printed).max() < 1


def test_aims(follow, colour):
    _, reach, _ = follow("A print against its aims")

    def table(name, delimiter=","):
        return list(csv.reader(Path(name).read_text("utf-8").splitlines(), delimiter=delimiter))

    aims = {name: np.array(lab, float) for name, *lab in table("aims.txt", " ")[9:-1]}
    readings = {
        name: [float(cell.replace(",", ".")) for cell in lab]
        for name, *lab in table("measured.csv", ";")[1:]
    }
    wanted = {name: colour.delta_E(aim, readings[name]) for name, aim in aims.items()}
    assert {row[0]: float(row[1]) for row in table("report.csv")[1:]} == pytest.approx(wanted)
    inks = np.array([[row[1:5] for row in table("inks.csv")[1:]]], float)
    profiles = Path("press.icc").read_bytes(), imagecodecs.cms_profile("xyz")
    xyz = by_little_cms(100 * inks, *profiles, "cmyk xyz", intent=3)[0]
    printed = colour.XYZ_to_Lab(xyz, colour.XYZ_to_xy((0.9642, 1, 0.8249)))
    for (name, aim), lab in zip(aims.items(), printed, strict=True):
        assert numbers_after(name, reach)[-1] == pytest.approx(colour.delta_E(aim, lab), abs=0.05)


def test_hdr(follow, colour):
    brightness, differences, _ = follow("HDR frames")

    def light(path):
        with av.open(f"sunset/{path}") as container:
            for frame in container.decode():
                planes = [
                    np.frombuffer(each, "<u2").reshape(each.height, -1)[:, : each.width]
                    for each in frame.planes
                ]
                yield colour.models.eotf_ST2084(rgb_of(planes, 10, "bt2020", siting=(0.5, 0.5)))

    pairs = list(zip(light("master.mov"), light("encoded.mp4"), strict=True))
    luminance = pairs[0][0] @ (0.2627, 0.6780, 0.0593)
    assert (luminance[:90] > 203).mean() > 0.5  # the sky
    for name, wanted in (("mean", luminance.mean()), ("max", luminance.max())):
        assert numbers_after(name, brightness)[1] == pytest.approx(wanted, rel=1e-4)
    for frame in (11, 12, 13):
        master, encoded = (colour.RGB_to_ICtCp(rgb, "ITU-R BT.2100-2 PQ") for rgb in pairs[frame])
        mean = colour.difference.delta_E_ITP(master, encoded).mean()
        assert numbers_after(f"{frame}  ", differences)[1] == pytest.approx(mean, abs=0.01)
        written = tifffile.imread(f"ictcp/{frame:04}.tif")
        assert colour.difference.delta_E_ITP(encoded, written).max() < 0.01


def upright_srgb(path):
    with Image.open(path) as photo:
        profile = io.BytesIO(photo.info["icc_profile"])
        upright = ImageOps.exif_transpose(photo)
    return np.asarray(ImageCms.profileToProfile(upright, profile, ImageCms.createProfile("sRGB")))


def test_training(follow, colour):
    (found,) = follow("A data loader and a colour loss")
    target = found["target"].permute(0, 2, 3, 1).numpy()
    crops = [upright_srgb(path)[110:270, 150:246] for path in sorted(Path("holiday").iterdir())]
    assert np.abs(255 * target.clip(0, 1) - crops).mean() < 0.5
    cast = found["cast"].numpy().ravel()
    learned = found["model"].weight.detach().numpy().reshape(3, 3)
    first, last = (
        colour.delta_E(oracle.lab(target), oracle.lab(target * cast @ matrix.T)).mean()
        for matrix in (np.eye(3), learned)
    )
    assert found["losses"][0] == pytest.approx(first, abs=0.001) and last < 1


def test_geotiff(follow):
    follow("The bands of a GeoTIFF")
    with tifffile.TiffFile("farmland.tif") as source, tifffile.TiffFile("farmland.lab.tif") as tiff:
        bands, written = source.asarray(), tiff.asarray()
        assert tiff.geotiff_metadata == source.geotiff_metadata
        assert np.isnan(tiff.pages[0].nodata)
    seen = bands.any(axis=2)
    assert (np.isnan(written[..., :3]).all(axis=2) == ~seen).all()
    wanted = oracle.lab(bands[seen][:, 2::-1] / 10000, "linear")
    assert np.linalg.norm(written[seen][:, :3] - wanted, axis=1).max() < 0.001
    np.testing.assert_allclose(written[seen][:, 3], bands[seen][:, 3] / 10000, 1e-6)
    false_colour = 255 * oracle.encoded(bands[..., :0:-1] / 5500)
    assert np.abs(imagecodecs.imread("false-colour.jpg") - false_colour).mean() < 2


def test_phone(follow):
    gps = Image.Exif()
    gps[0x8825] = {1: "N"}
    with Image.open("holiday/IMG_0002.jpg") as photo:
        photo.load()
    photo.save("holiday/IMG_0002.jpg", quality=95, icc_profile=photo.info["icc_profile"], exif=gps)
    follow("Phone photographs for the web")
    for name, size in (("IMG_0001", (300, 400)), ("IMG_0002", (400, 300))):
        with Image.open(f"web/{name}.rgb.jpg") as photo:
            assert photo.size == size and not photo.getexif()
            written = np.asarray(photo)
        with Image.open(f"holiday/{name}.jpg") as photo:
            unconverted = np.asarray(ImageOps.exif_transpose(photo))
        errors = np.array([written, unconverted], float) - upright_srgb(f"holiday/{name}.jpg")
        # JPEG's noise averages out over a block, and the error of a wrong space does not.
        blocks = errors.reshape(2, size[1] // 20, 20, size[0] // 20, 20, 3).mean(axis=(2, 4))
        assert np.abs(blocks[0]).max() < 4 and np.abs(blocks[1]).max() > 20
    cutout, shown = Image.open("cutouts/ball.png"), imagecodecs.imread("web/ball.rgb.jpg")
    in_a_browser = Image.alpha_composite(Image.new("RGBA", cutout.size, "white"), cutout)
    errors = [np.abs(np.int16(each)[..., :3] - shown).mean() for each in (in_a_browser, cutout)]
    assert errors[0] < 2 and errors[1] > 20


def test_firmware(follow):
    table, code = follow("A function for firmware")
    if not shutil.which("cc"):
        pytest.skip("there is no C compiler")
    Path("celsius.c").write_text(code.out, "utf-8")
    subprocess.run(["cc", "-shared", "-fPIC", "-o", "celsius.so", "celsius.c"], check=True)
    celsius = ctypes.CDLL(str(Path("celsius.so").resolve())).celsius
    celsius.argtypes, celsius.restype = [ctypes.c_float], ctypes.c_float
    shares = np.arange(410, 3687) / 4096  # every reading of a 12-bit converter in the interval
    kelvins = 1 / (1 / 298.15 + np.log(shares / (1 - shares)) / 3950)
    worst = np.abs([celsius(share) for share in shares] - (kelvins - 273.15)).max()
    proved = float(re.search(r"proved evaluated +(\S+)", table.out)[1])
    assert 0.99 * proved < worst <= proved < 0.05
