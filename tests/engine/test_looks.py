"""Looks in the route: against their float64 meaning, OpenColorIO and Little CMS."""

import ctypes
import pickle
from ctypes import c_char_p, c_double, c_uint32, c_void_p

import cube_files
import numpy as np
import oracle
import pytest
from table_profiles import EVERY_LINK, link, made

import mact_cli as mact
from mact_cli import MactError, MactWarning
from mact_cli.arrays.cupy_arrays import _computation
from mact_cli.bench import little_cms_peer, opencolorio_peer
from mact_cli.bench.little_cms_peer import LittleCms
from mact_cli.bench.model_look import model_look
from mact_cli.bench.model_profiles import model_press, model_scanner
from mact_cli.color.icc.writer import profile_of
from mact_cli.color.rgb import SRGB, lattice
from mact_cli.color.spaces import SPACE_NAMES
from mact_cli.engine.conversion import ColorSpec
from mact_cli.engine.measuring import coordinates, separation
from mact_cli.engine.route import reference_route
from mact_cli.engine.trial import worst_found

PRESS, FILM = model_press(), model_look(9)
DTYPES = ("uint8", "uint16", "float32", "float64")
needs_little_cms = pytest.mark.skipif(not little_cms_peer.library(), reason="no Little CMS")


def samples(channels, dtype="float32"):
    """Even, dark, and on the corners, faces and nodes of the grids."""
    even, dark, corners, nodes = np.random.default_rng(1).random((4, 700, channels))
    values = np.concatenate([even, dark**4, corners.round(), (nodes * 4).round() / 4])
    return (values * np.iinfo(dtype).max if "int" in dtype else values).astype(dtype)


def link_options(content):
    takes, gives = (end.decode().strip().lower() for end in (content[16:20], content[20:24]))
    return {"look": content, "source": takes, "look_rgb": PRESS if gives == "cmyk" else "srgb"}


@pytest.mark.parametrize("kind", cube_files.KINDS)
def test_every_kind_of_cube_keeps_its_bound(isa, kind):
    text, function = cube_files.made(kind)
    for dtype in DTYPES:
        values, convert = samples(3, dtype), mact.Converter(look=text.encode(), input_dtype=dtype)
        worst = np.abs(convert(values) - function(oracle.unit(values))).max()
        assert worst <= convert.error_bound < 5e-6 and convert.bound_kind == "proved"


@pytest.mark.parametrize("kind", cube_files.KINDS)
def test_every_kind_of_cube_agrees_with_opencolorio(kind, tmp_path):
    ocio, path = pytest.importorskip("PyOpenColorIO"), tmp_path / "look.cube"
    path.write_text(cube_files.made(kind, 1, 17)[0])
    values = 2.5 * samples(3)[None] - 0.5  # beyond every domain
    values[0, :2] = [[np.inf, 0.5, -np.inf], [-1e30, 1e30, 0.5]]
    theirs = opencolorio_peer.prepared(ocio, str(path), values)()
    assert np.abs(mact.convert(values, look=path, rgb="srgb") - theirs).max() < 1e-4


def test_nan_stays_missing():
    found = mact.convert(np.float32([[np.nan, 0.5, 0.5], [0.5, 0.5, 0.5]]), look=FILM)
    assert np.isnan(found[0]).all() and np.isfinite(found[1]).all()


@pytest.mark.parametrize("space", [name for name in SPACE_NAMES if name != "cmyk"])
def test_the_way_on_to_every_space_keeps_its_bound(space):
    """This look gives black, and colours on the faces of the cube."""
    rgb = lattice(np.linspace(0, 1, 5))[:, ::-1]
    text = "LUT_3D_SIZE 5\n" + cube_files.rows_text((1.5 * rgb - 0.5 * rgb[:, [1]]).clip(0, 1))
    options, values = {"look": text.encode(), "look_rgb": "display-p3"}, samples(3, "uint8")
    convert = mact.Converter(space, **options)
    look = convert._job.conversion.edits[0]
    looked = reference_route(ColorSpec("rgb"), ColorSpec("rgb", device=look.result), edits=(look,))
    looked = looked.apply(values / 255)
    target = convert._job.conversion.target
    wanted = reference_route(ColorSpec("rgb", device=look.result), target).apply(looked)
    shown = (looked.max(axis=1) > 1 / 255) | (space not in ("hsv", "hsi"))
    found = [coordinates(target, each.astype(float)[shown]) for each in (convert(values), wanted)]
    assert separation(target, *found).max() <= convert.error_bound < 0.05


@pytest.mark.parametrize(
    ("options", "then"),
    [
        ({"rgb": "prophoto"}, {"rgb": "prophoto", "to_rgb": "prophoto"}),
        ({"look_rgb": "bt1886"}, {"rgb": "bt1886", "to_rgb": "bt1886"}),
        ({"look_rgb": "bt1886", "to_rgb": "srgb"}, {"rgb": "bt1886", "to_rgb": "srgb"}),
        ({"rgb": model_scanner()}, {"rgb": "srgb", "to_rgb": "srgb"}),
        ({"look_rgb": model_scanner(), "space": "lab"}, {"rgb": model_scanner()}),
        (
            {"look_rgb": "linear", "exposure": -1},
            {"to_rgb": "linear", "rgb": "linear", "exposure": -1},
        ),
        (
            {"look_rgb": "bt2100-pq", "reference_white": 100, "space": "xyz"},
            {"rgb": "bt2100-pq", "reference_white": 100, "space": "xyz"},
        ),
        (
            {"look_rgb": "adobe-rgb", "to_rgb": PRESS, "bpc": True},
            {"rgb": "adobe-rgb", "to_rgb": PRESS, "bpc": True},
        ),
    ],
    ids=lambda options: " ".join(options),
)
def test_what_follows_sees_the_looks_result(options, then):
    values = samples(3, "uint16")
    wanted = mact.convert(mact.convert(values, look=FILM, exact=True), exact=True, **then)
    found = mact.convert(values, look=FILM, exact=True, **options)
    assert np.allclose(found, wanted, rtol=1e-5, atol=1e-4)


def test_the_looks_space_is_the_input_of_its_bound():
    """PQ's values go to 49 times white. The promise and the bound follow the look's space."""
    bright = mact.Converter("xyz", look=FILM, look_rgb="bt2100-pq")
    assert bright.error_bound > 10 * mact.Converter("xyz", look=FILM, look_rgb="srgb").error_bound


@pytest.mark.slow
@pytest.mark.parametrize("space", ["oklab", "sct"])
def test_a_look_that_clips_to_black_has_a_close_bound_on_floats(space):
    rgb = lattice(np.linspace(0, 1, 17))[:, ::-1] ** 2.4
    rows = ((1.9 * rgb - 0.3 * rgb.sum(axis=1, keepdims=True)).clip(0, 1)) ** (1 / 2.4)
    look = ("LUT_3D_SIZE 17\n" + cube_files.rows_text(rows)).encode()
    convert = mact.Converter(space, look=look, input_dtype="float32")
    assert worst_found(convert._job.plan.run) <= convert.error_bound < 0.001


def test_a_converter_is_pickled_with_its_look(tmp_path):
    (tmp_path / "a.cube").write_bytes(FILM)
    convert, values = mact.Converter(look=tmp_path / "a.cube"), samples(3, "uint8")
    (tmp_path / "a.cube").unlink()
    assert np.array_equal(pickle.loads(pickle.dumps(convert))(values), convert(values))


def test_a_gpu_refuses_a_look():
    with pytest.raises(MactError, match="runs on the CPU"):
        _computation(mact.Converter(look=FILM)._job.conversion, None)


def test_max_error_and_tables():
    values, function = samples(3, "uint8"), cube_files.made("shaped")[1]
    look = cube_files.made("shaped")[0].encode()
    close = mact.Converter(look=look, max_error=1e-7)
    assert np.abs(close(values) - function(values / 255)).max() <= close.error_bound <= 1e-7
    baked = mact.convert(values, "xyz", look=FILM, look_rgb="linear", lut="tetrahedral:9")
    assert np.allclose(baked, mact.convert(values, "xyz", look=FILM, look_rgb="linear"), atol=1e-6)


@pytest.mark.parametrize(("kind", "inputs", "outputs"), EVERY_LINK)
def test_every_kind_of_link_keeps_its_bound(isa, kind, inputs, outputs):
    content, function = link(kind, inputs, outputs)
    dtype = DTYPES[(len(kind) + len(isa) + inputs) % 4]
    values = samples(inputs, dtype)
    convert = mact.Converter(input_dtype=dtype, **link_options(content))
    worst = np.abs(convert(values) - function(oracle.unit(values))).max()
    assert worst <= convert.error_bound < 1e-5


def assert_agrees_with_little_cms(content):
    """Within a tenth of what profiles are held to for inks."""
    values = samples(3 + (content[16:20] == b"CMYK"))
    theirs = LittleCms(content, None, "float32")(values)
    assert np.abs(mact.convert(values, **link_options(content)) - theirs).max() < 2e-4


@needs_little_cms
@pytest.mark.parametrize(("kind", "inputs", "outputs"), EVERY_LINK)
def test_every_kind_of_link_agrees_with_little_cms(kind, inputs, outputs):
    assert_agrees_with_little_cms(link(kind, inputs, outputs, 1)[0])


@needs_little_cms
@pytest.mark.parametrize("version", [2.4, 4.3])
@pytest.mark.parametrize("ends", ["rgb cmyk", "cmyk rgb", "cmyk other", "scanner rgb"])
def test_links_that_little_cms_wrote(ends, version):
    profiles = {"rgb": profile_of(SRGB), "cmyk": PRESS, "scanner": model_scanner()}
    profiles["other"] = made("lut16", 4, True)[0]
    transform, cms = (
        LittleCms(*map(profiles.get, ends.split()), "uint16"),
        little_cms_peer.library(),
    )
    cms.cmsTransform2DeviceLink.argtypes = [c_void_p, c_double, c_uint32]
    cms.cmsTransform2DeviceLink.restype = c_void_p
    cms.cmsSaveProfileToMem.argtypes = [c_void_p, c_char_p, c_void_p]
    handle = cms.cmsTransform2DeviceLink(transform._handle, version, 0)
    size, content = c_uint32(1 << 22), ctypes.create_string_buffer(1 << 22)
    assert cms.cmsSaveProfileToMem(handle, content, ctypes.byref(size))
    cms.cmsCloseProfile(handle)
    assert_agrees_with_little_cms(content.raw[: size.value])


def test_alpha_passes_inks_that_neither_end_has(isa):
    (content, function), space = link("lut16", 3, 4), "rgb"
    rgba = samples(4, "uint8")
    convert = mact.Converter(space, **link_options(content))
    wanted = mact.convert(function(rgba[:, :3] / 255), space, source="cmyk", rgb=PRESS, exact=True)
    assert np.allclose(convert(rgba), np.hstack([wanted, rgba[:, 3:] / 255]), atol=0.01)
    assert convert.error_bound < 0.002


@pytest.mark.parametrize("outputs", [3, 4])
def test_from_inks_through_a_link_to_hsv(outputs):
    content, function = link("lut16", 4, outputs)
    inks, options = samples(4, "uint8"), link_options(content)
    convert, looked = mact.Converter("hsv", **options), function(inks / 255)
    then = {"source": "cmyk", "rgb": PRESS} if outputs == 4 else {}
    ends = (convert(inks), mact.convert(looked, "hsv", exact=True, **then))
    found = [coordinates(ColorSpec("hsv"), each.astype(float)) for each in ends]
    assert separation(ColorSpec("hsv"), *found).max() <= 2 * convert.error_bound < 1e-4


def test_a_link_whose_result_is_not_named():
    inks, content = samples(4), link("lut16", 4, 4)[0]
    with pytest.warns(MactWarning, match="taken to be in the input's own space"):
        own = mact.convert(inks, source="cmyk", rgb=PRESS, look=content)
    assert np.array_equal(own, mact.convert(inks, **link_options(content)))
    with pytest.raises(MactError, match="its inks have no profile; give the profile of the press"):
        mact.convert(inks, source="cmyk", look=content)
    with pytest.raises(MactError, match="the look gives CMYK; give the profile of the press"):
        mact.convert(inks, look=link("lut8", 3, 4)[0])
    with pytest.raises(MactError, match="the look gives RGB; name the RGB space"):
        mact.convert(inks, source="cmyk", look=link("lut8", 4, 3)[0])


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda content: PRESS, "no device link"),
        (lambda content: content[:20] + b"Lab " + content[24:], "from 'RGB' to 'Lab'"),
        (lambda content: content[:20] + b"CMYK" + content[24:], "from 3 channels to 3"),
        (lambda content: content.replace(b"A2B0", b"D2B0"), "only a table of floats"),
        (lambda content: content.replace(b"A2B0", b"A2B1"), "A2B0 tag is missing"),
        (lambda content: content[:-9], "cut short"),
    ],
)
def test_a_profile_that_is_no_usable_link(change, cause):
    with pytest.raises(MactError, match=cause):
        mact.convert(samples(3), look=change(link("all five", 3, 3)[0]))


@pytest.mark.parametrize(("kind", "inputs", "outputs"), EVERY_LINK[::3])
def test_mutated_links_are_read_or_refused(kind, inputs, outputs):
    random, clean, read = np.random.default_rng(inputs), link(kind, inputs, outputs)[0], 0
    for _ in range(60):
        content = bytearray(clean)
        for at in random.integers(0, random.choice([260, len(clean)]), 3):
            content[at] = random.choice([0, 1, 4, 255, random.integers(256)])
        try:
            options = link_options(clean) | {"look": bytes(content), "exact": True}
            assert mact.convert(samples(inputs)[:50], **options).shape == (50, outputs)
            read += 1
        except MactError as error:
            assert str(error).isprintable()
    assert 0 < read < 60


def test_a_changed_file_is_read_again(tmp_path):
    path, values = tmp_path / "look.cube", samples(3, "uint8")
    for seed in range(2):
        text, function = cube_files.made("3d", seed)
        path.write_text(text)
        assert np.allclose(mact.convert(values, look=str(path)), function(values / 255), atol=1e-5)


def test_the_plan_on_disk_is_that_of_the_content():
    bounds = [
        mact.Converter(look=f"LUT_1D_SIZE 2\n0 0 0\n{top} 1 1".encode()).error_bound
        for top in (1, 9)
    ]
    assert bounds[1] > 4 * bounds[0]
