"""World files, .aux.xml, .msk and .ovr, against what GDAL makes of them."""

import os
import shutil

import numpy as np
import pytest
import tifffile
from images.map_files import (
    GAP,
    RGB,
    TRANSFORM,
    add_overviews,
    affine,
    beside,
    gdal,
    gdal_gaps,
    gdal_place,
    rasterio,
    write_auxiliary,
    write_map,
)
from images.mutated_files import mutated
from PIL import Image as Pillow

from mact_cli import MactError, convert_file, read

pytestmark = pytest.mark.filterwarnings("ignore::mact_cli.MactWarning")
WORLD = "10\n0\n0\n-20\n400005\n4999990\n"
TURNED_WORLD = "10\r\n2\r\n\r\n3,5\r\n-20\r\n 400005\r\n4.99999e6\r\n"
ELSEWHERE = (7.0, 2.0, 0.0, 9.0, 0.0, -3.0)
GEO_TRANSFORM = f"<GeoTransform>{', '.join(map(str, TRANSFORM))}</GeoTransform>"
GAPPED = np.where(GAP[..., None], np.uint8([1, 2, 3]), RGB)
NO_DATA = [f"<NoDataValue>{value}</NoDataValue>" for value in (1, 2, 3)]


@pytest.fixture
def path(tmp_path):
    tifffile.imwrite(tmp_path / "a.tif", GAPPED, metadata=None)
    return tmp_path / "a.tif"


@pytest.fixture
def output(tmp_path):
    return tmp_path / "out.tif"


def gaps_in(path, **options):
    return np.isnan(read(path, **options).pixels[..., 0])


@pytest.mark.parametrize("text", [WORLD, TURNED_WORLD])
@pytest.mark.parametrize(
    "names",
    [
        *("a.tif a.tfw", "a.tif a.tifw", "a.tiff a.tiffw", "a.TIF a.TFW", "a.tif a.wld"),
        *("a.png a.pgw", "a.png a.PNGW", "a.jpg a.jgw", "a.jpeg a.jpegw", "a.jpg a.jpw"),
        *("a.bmp a.bpw", "a.webp a.wld"),
    ],
)
def test_a_world_file_reaches_the_output(tmp_path, output, names, text):
    image, world = (tmp_path / name for name in names.split())
    Pillow.fromarray(RGB).save(image)
    world.write_bytes(text.encode())
    assert convert_file(image, output).notices == ()
    if image.suffix == ".webp":  # not every GDAL looks beside one
        Pillow.fromarray(RGB).save(image := image.with_suffix(".png"))
    assert gdal_place(output) == pytest.approx(gdal_place(image), abs=1e-6)
    assert gdal_place(output)[1] == 10
    convert_file(image, output, region=(5, 7, 20, 20))
    with gdal(image) as dataset:
        assert gdal_place(output)[::3] == pytest.approx(dataset.transform * (5, 7), abs=1e-6)


@pytest.mark.parametrize("area_or_point", ["Area", "Point"])
def test_the_auxiliary_file_comes_first_and_the_world_file_last(path, output, area_or_point):
    write_map(path, transform=affine(ELSEWHERE), crs="EPSG:32632")
    with gdal(path, "r+") as dataset:
        dataset.update_tags(AREA_OR_POINT=area_or_point)
    path.with_suffix(".tfw").write_text(TURNED_WORLD)
    convert_file(path, output)
    assert gdal_place(output) == gdal_place(path) == ELSEWHERE
    write_auxiliary(path, GEO_TRANSFORM)
    convert_file(path, output)
    assert gdal_place(output) == gdal_place(path) == TRANSFORM
    write_auxiliary(path, f"<SRS>{rasterio().CRS.from_epsg(2056).to_wkt()}</SRS>")
    convert_file(path, output)
    with gdal(output) as dataset:
        assert (dataset.crs.to_epsg(), dataset.transform.to_gdal()) == (2056, ELSEWHERE)


def test_a_world_file_turns_with_the_pixels(path, output):
    tifffile.imwrite(path, RGB, extratags=[(274, "H", 1, 6)])
    path.with_suffix(".tfw").write_text(WORLD)
    convert_file(path, output)
    # The upright top left is the stored bottom left.
    assert gdal_place(output) == (400_000, 0, 10, 5_000_000 - 20 * len(RGB), 20, 0)


@pytest.mark.parametrize("version", ["WKT1_GDAL", "WKT1_ESRI", "WKT2_2019"])
@pytest.mark.parametrize(
    "system",
    ["EPSG:32632", "EPSG:4326", "EPSG:7415", "+proj=laea +lat_0=11 +lon_0=22 +ellps=GRS80"],
)
def test_a_coordinate_system_reaches_the_output(path, output, system, version):
    text = rasterio().CRS.from_user_input(system).to_wkt(version=version)
    write_auxiliary(path, f"<SRS>{text}</SRS>", GEO_TRANSFORM)
    assert convert_file(path, output).notices == ()
    with gdal(path) as source, gdal(output) as result:
        assert result.crs.to_dict() == source.crs.to_dict() != {}


def test_control_points_and_a_sensor_model_reach_the_output(tmp_path, output):
    library = rasterio()
    points = [library.control.GroundControlPoint(n, 2 * n, 3 + n, 40 - n) for n in (1, 5, 9)]
    names = [
        f"{a}_{b}" for a in ("height", "lat", "line", "long", "samp") for b in ("off", "scale")
    ]
    numbers = dict(zip(names, range(1, 11), strict=True))
    for n, name in enumerate(("line_num", "line_den", "samp_num", "samp_den")):
        numbers[f"{name}_coeff"] = list(range(n, n + 20))
    model = library.rpc.RPC(**numbers, err_bias=1, err_rand=2)
    image = write_map(tmp_path / "a.png", gcps=points, crs="EPSG:4326", rpcs=model)
    convert_file(image, output)
    with gdal(output) as result:
        found, system = result.gcps
        assert [(p.row, p.col, p.x, p.y) for p in found] == [
            (p.row, p.col, p.x, p.y) for p in points
        ]
        assert (system.to_epsg(), result.rpcs) == (4326, model)


def test_what_cannot_be_carried_gets_a_notice(path, tmp_path, output):
    (tmp_path / "system.prj").write_text(rasterio().CRS.from_epsg(2056).to_wkt())
    write_auxiliary(path, f"<SRS>{tmp_path / 'system.prj'}</SRS>", GEO_TRANSFORM)
    assert "is not WKT" in convert_file(path, output).notices[0]
    with gdal(output) as result:
        assert result.crs is None
    notices = convert_file(path, tmp_path / "out.png", "rgb").notices
    assert "a PNG holds no georeferencing; a .tif keeps it" in notices


@pytest.mark.parametrize("text", ["", "1\n2\n", "0\n" * 6, "nan\n" * 6, "\0\xff"])
def test_a_bad_world_file_gives_way_to_the_next(path, output, text):
    path.with_suffix(".tfw").write_text(text, "latin-1")
    path.with_suffix(".wld").write_text(WORLD)
    assert "a.tfw does not hold" in convert_file(path, output).notices[0]
    assert gdal_place(output) == TRANSFORM


@pytest.mark.parametrize("name", ["a.tif", "a.png", "a.bmp"])
@pytest.mark.parametrize("bands", [None, (3, 1, 2)])
@pytest.mark.parametrize("is_joint", [False, True])
def test_each_band_has_its_own_no_data_value(tmp_path, name, bands, is_joint):
    Pillow.fromarray(GAPPED).save(path := tmp_path / name)
    if is_joint:
        write_auxiliary(path, '<Metadata><MDI key="NODATA_VALUES">1 2 3</MDI></Metadata>')
    else:
        write_auxiliary(path, bands=NO_DATA)
    np.testing.assert_array_equal(gaps_in(path, bands=bands), GAP)
    np.testing.assert_array_equal(gdal_gaps(path), GAP)


def test_its_no_data_value_comes_before_the_tags(path):
    pixels = GAPPED.copy()
    pixels[-1, 0] = 3
    write_map(path, pixels, nodata=3)
    write_auxiliary(path, bands=NO_DATA[:2])
    np.testing.assert_array_equal(gaps_in(path), gdal_gaps(path))
    assert not gaps_in(path)[-1, 0]


def test_its_colours_name_the_bands(path):
    pixels = np.dstack([RGB, GAP.astype("u1") * 255])
    write_map(path, pixels, photometric="minisblack")
    names = ("Blue", "Green", "Red", "Alpha")
    write_auxiliary(path, bands=[f"<ColorInterp>{name}</ColorInterp>" for name in names])
    np.testing.assert_allclose(read(path).pixels, pixels[..., [2, 1, 0, 3]] / 255, atol=1e-6)
    convert_file(path, path.with_name("out.png"), "rgb")
    assert Pillow.open(path.with_name("out.png")).mode == "RGBA"


def test_values_for_a_palette_that_was_expanded_are_not_misapplied(tmp_path, output):
    Pillow.fromarray(RGB).convert("P").save(path := tmp_path / "a.png")
    before = read(path).pixels
    write_auxiliary(path, bands=["<Scale>2</Scale>"])
    np.testing.assert_array_equal(read(path).pixels, before)
    assert "codes of a palette" in convert_file(path, output).notices[0]


@pytest.mark.parametrize("name", ["b.tif", "b.png", "b.jpg"])
def test_a_mask_beside_the_file(path, name):
    write_map(path, mask=GAP)
    Pillow.fromarray(RGB).save(image := path.with_name(name))
    shutil.move(beside(path, ".msk"), beside(image, ".msk"))
    np.testing.assert_array_equal(gaps_in(image), gdal_gaps(image))
    np.testing.assert_array_equal(gaps_in(image, region=(10, 5, 50, 40)), GAP[5:45, 10:60])


def write_mask(path, planes, flags):
    items = "".join(f'<Item name="INTERNAL_MASK_FLAGS_{n}">{flags}</Item>' for n in (1, 2, 3))
    tags = [(42112, "s", 0, f"<GDALMetadata>{items}</GDALMetadata>")] * (flags is not None)
    options = {"photometric": "minisblack", "planarconfig": "contig"} if planes.ndim > 2 else {}
    tifffile.imwrite(beside(path, ".msk"), planes.astype("u1") * 255, extratags=tags, **options)


def test_a_mask_for_each_band(path):
    write_mask(path, np.dstack([~GAP, ~GAP, ~GAP & (RGB[..., 0] > 99)]), 0)
    np.testing.assert_array_equal(gaps_in(path), gdal_gaps(path))
    np.testing.assert_array_equal(gaps_in(path, bands=(3, 1, 2)), GAP)


def test_an_internal_mask_comes_first(path):
    tifffile.imwrite(path, GAP, photometric="mask", subfiletype=4, metadata=None, append=True)
    write_mask(path, ~GAP, 2)
    np.testing.assert_array_equal(gaps_in(path), ~GAP)
    np.testing.assert_array_equal(gdal_gaps(path), ~GAP)


@pytest.mark.parametrize(("rows", "flags", "cause"), [(70, None, "flags"), (9, 2, "size")])
def test_a_mask_that_does_not_fit_is_named(path, output, rows, flags, cause):
    write_mask(path, ~GAP[:rows], flags)
    (notice,) = convert_file(path, output).notices
    assert "a.tif.msk" in notice and cause in notice


@pytest.mark.parametrize("level", [1, 2])
@pytest.mark.parametrize("name", ["b.tif", "b.png"])
def test_levels_beside_the_file(path, output, name, level):
    write_map(path, mask=GAP)
    add_overviews(path)
    image = path.with_name(name)
    Pillow.fromarray(RGB).save(image)
    for ending in (".ovr", ".msk", ".msk.ovr"):
        if beside(path, ending).exists():
            shutil.copy(beside(path, ending), beside(image, ending))
    image.with_suffix(".wld").write_text(WORLD)
    convert_file(image, output, "rgb", level=level, region=(1, 2, 20, 15))
    with gdal(image, overview_level=level - 1) as source, gdal(output) as result:
        present = source.dataset_mask()[2:17, 1:21] > 0
        np.testing.assert_array_equal(result.dataset_mask() > 0, present)
        np.testing.assert_array_equal(result.read(), source.read()[:, 2:17, 1:21] * present)
        assert result.transform.almost_equals(source.transform * affine((1, 1, 0, 2, 0, 1)))
    assert not present.all()
    with pytest.raises(MactError, match=r"no level 3.*2 \(23 × 18\)"):
        read(image, level=3)


def test_a_level_keeps_its_pages_scale_and_mask(path):
    write_map(path, scales=[0.002] * 3, offsets=[0.1] * 3)
    add_overviews(path)
    write_mask(path, ~GAP, 2)
    with gdal(beside(path, ".ovr")) as level:
        expected = np.moveaxis(level.read(), 0, 2) * 0.002 + 0.1
    expected[GAP[1::2, 1::2]] = np.nan
    np.testing.assert_allclose(read(path, level=1).pixels, expected, atol=1e-6)


def test_the_files_own_levels_come_first(path):
    write_map(path)
    add_overviews(path, [4], is_external=False)
    tifffile.imwrite(beside(path, ".ovr"), RGB[::2, ::2])
    assert read(path, level=1).pixels.shape == (18, 23, 3)


def with_every_side(path):
    write_map(path, GAPPED, mask=GAP, compress="deflate")
    add_overviews(path)
    path.with_suffix(".tfw").write_text(WORLD)
    system = f'<SRS coordinateEpoch="2020.5">{rasterio().CRS.from_epsg(4326).to_wkt()}</SRS>'
    bands = [f"{each}<Scale>0.004</Scale><Offset>0.01</Offset>" for each in NO_DATA]
    write_auxiliary(path, system, GEO_TRANSFORM, bands=bands)


def test_side_files_are_not_inputs(mact, path, tmp_path_factory):
    with_every_side(path)
    names = sorted(path.parent.iterdir())
    for arguments in ([path.parent], [path.parent / "*"], names):
        outcome = mact("convert", *arguments, "-o", tmp_path_factory.mktemp("out"), "--json")
        assert (outcome.status, outcome.json["unread"]) == (0, 0)
        assert [each["input"] for each in outcome.json["files"]] == [str(path)]


def test_a_changed_side_file_is_not_skipped(mact, path, output):
    def is_skipped():
        outcome = mact("convert", path, "-o", output, "--skip-existing", "--json")
        return outcome.json["files"][0]["skipped"]

    world = path.with_suffix(".tfw")
    assert [is_skipped(), is_skipped()] == [False, True]
    for text in (WORLD, WORLD.replace("10", "30", 1)):
        world.write_text(text)
        os.utime(world, (1, 1))
        assert [is_skipped(), is_skipped()] == [False, True]
    world.unlink()
    assert [is_skipped(), is_skipped()] == [False, True]


def test_a_side_file_of_an_earlier_output_is_named(path, output):
    write_auxiliary(output, bands=NO_DATA)
    assert "out.tif.aux.xml" in convert_file(path, output).notices[0]


@pytest.mark.skipif(os.name == "nt", reason="links and pipes need POSIX")
def test_a_side_file_never_leads_out_of_the_folder(path, output, tmp_path_factory):
    for folder, is_used in ((tmp_path_factory.mktemp("other"), False), (path.parent, True)):
        write_auxiliary(folder / "b", bands=NO_DATA)
        beside(path, ".aux.xml").symlink_to(folder / "b.aux.xml")
        assert gaps_in(path).any() == is_used
        assert ("out of its folder" in convert_file(path, output).notices[0]) != is_used
        beside(path, ".aux.xml").unlink()
    os.mkfifo(beside(path, ".msk"))
    assert convert_file(path, output).notices == ()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('<!DOCTYPE a [<!ENTITY b "1">]><PAMDataset>&b;</PAMDataset>', "entities.*not supported"),
        ('<!DOCTYPE a [<!ENTITY b SYSTEM "a.tif">]><PAMDataset>&b;</PAMDataset>', "entities"),
        ('<!DOCTYPE a [<!ATTLIST a b CDATA "1">]><a/>', "default attributes"),
        ("<a>" * 100_000, "so deep"),
        ("<PAMDataset><SRS>", "damaged"),
        ("<PAMDataset><GeoTransform>1,2</GeoTransform></PAMDataset>", "six numbers"),
    ],
    ids=range(6),
)
def test_bad_xml_is_refused_with_its_name(path, text, cause):
    beside(path, ".aux.xml").write_text(text)
    with pytest.raises(MactError, match=rf"side file a\.tif\.aux\.xml: .*{cause}"):
        read(path)


def test_xml_is_read_as_leniently_as_gdal_reads_it(path):
    bulk = f"<Histograms>{'<a>1</a>' * 250_000}</Histograms><x:y>\xe9</x:y>"
    write_auxiliary(path, bands=[bulk + NO_DATA[0], *NO_DATA[1:]])
    side = beside(path, ".aux.xml")
    side.write_bytes(b"\xef\xbb\xbf" + side.read_text("utf-8").encode("latin-1"))
    np.testing.assert_array_equal(gaps_in(path), GAP)


def mutated_text(content, random):
    junk = [b"", b"-", b"nan", b"1e308", b"9" * 400, b"<", b",", b"\0", b"\xc2\xb2", b"0", b'"']
    places = [n for n, byte in enumerate(content) if chr(byte).isdigit()]
    for place in sorted(random.choice(places, random.integers(1, 3)), reverse=True):
        content = content[:place] + junk[random.integers(len(junk))] + content[place + 1 :]
    return content


@pytest.mark.parametrize("name", ["a.tfw", "a.tif.aux.xml", "a.tif.msk", "a.tif.ovr", "a.tif"])
def test_mutated_side_files_are_read_or_refused(path, output, name):
    with_every_side(path)
    if name in ("a.tfw", "a.tif"):
        beside(path, ".aux.xml").unlink()
    if name == "a.tif":  # for the XML in its tag
        write_map(path, RGB[:4, :4], scales=[0.004] * 3, offsets=[0.01] * 3)
    side, random, outcomes = path.with_name(name), np.random.default_rng(28), set()
    content = side.read_bytes()
    for turn in range(int(os.environ.get("MACT_MUTATIONS", 60))):
        is_text = not name.endswith((".msk", ".ovr")) and turn % 3
        side.write_bytes((mutated_text if is_text else mutated)(content, random))
        level = int(name.endswith(".ovr") or (name.endswith(".msk") and turn % 2))
        try:
            outcomes.add(convert_file(path, output, level=level, exact=True).notices)
        except MactError as error:
            assert "\n" not in str(error)
            outcomes.add("refused")
    assert len(outcomes) > 1
