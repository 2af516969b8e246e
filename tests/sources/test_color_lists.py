import random
import re
from contextlib import suppress

import numpy as np
import pytest

from mact_cli import MactError, convert
from mact_cli.color.whites import D50, D65
from mact_cli.sources.color_lists.reading import read_colors

CLEAN = "name,L,a,b\nskin,37.54,14.37,14.92\nblue sky,49.32,-3.82,-22.5\n"
CGATS = """CGATS.17
# LAB_L is lightness
DESCRIPTOR "L a b"
NUMBER_OF_FIELDS 5
BEGIN_DATA_FORMAT
SAMPLE_ID SAMPLE_NAME
LAB_L LAB_A LAB_B
END_DATA_FORMAT
NUMBER_OF_SETS 2
BEGIN_DATA
1\tskin\t37.54\t14.37\t14.92

2\t"blue sky"\t49.32\t-3.82\t-22.5
END_DATA
"""
COMMAS = CGATS.replace("\t", ",").replace("ID S", "ID,S").replace("L LAB_A L", "L,LAB_A,L")
LAB = [[37.54, 14.37, 14.92], [49.32, -3.82, -22.5]]


def cxf(illuminant="D50", observer="2_Degree", tag="Lab", channels="LAB", rows=LAB, extra=""):
    objects = "".join(
        f'<cc:Object ObjectType="Standard" Name="{name}"><cc:ColorValues>{extra}'
        f'<cc:ColorCIE{tag} ColorSpecification="own">'
        + "".join(f"<cc:{c}> {v} </cc:{c}>" for c, v in zip(channels, row, strict=True))
        + f"</cc:ColorCIE{tag}></cc:ColorValues></cc:Object>\n"
        for name, row in zip(("skin", "blue sky"), rows, strict=True)
    )
    specifications = "".join(
        f'<cc:ColorSpecification Id="{key}"><cc:TristimulusSpec><cc:Illuminant>{light}'
        f"</cc:Illuminant><cc:Observer>{observer}</cc:Observer></cc:TristimulusSpec>"
        "</cc:ColorSpecification>"
        for key, light in (("own", illuminant), ("lamp", "A"), ("day", "D65"))
    )
    return (
        '<?xml version="1.0"?>\n<cc:CxF xmlns:cc="http://colorexchangeformat.com/CxF3-core">'
        f"<cc:Resources><cc:ObjectCollection>{objects}</cc:ObjectCollection>"
        f"<cc:ColorSpecificationCollection>{specifications}</cc:ColorSpecificationCollection>"
        "</cc:Resources></cc:CxF>"
    )


def grey_under(specification):
    return (
        f'<cc:ColorCIELab ColorSpecification="{specification}">'
        "<cc:L>50</cc:L><cc:A>0</cc:A><cc:B>0</cc:B></cc:ColorCIELab>"
    )


def headed(ending):
    return CLEAN.replace("L,a,b", ",".join(f'"{letter}{ending}"' for letter in "Lab"))


def with_column(heading, *values):
    cells = zip(CLEAN.splitlines(), (heading, values[0], values[-1]), strict=True)
    return "".join(f"{line},{cell}\n" for line, cell in cells)


def with_keywords(*lines):
    return CGATS.replace("NUMBER_OF_FIELDS", "\n".join([*lines, "NUMBER_OF_FIELDS"]))


GERMAN = CLEAN.replace(",", ";").replace(".", ",")
SAME = {
    "clean": CLEAN,
    "tabs": CLEAN.replace(",", "\t"),
    "decimal commas": GERMAN,
    "quoted decimal commas": '"' + GERMAN.replace(";", '","').replace("\n", '"\n"')[:-1],
    "mark": "\ufeff" + CLEAN,
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "windows": ("Größe\n" + GERMAN).replace("\n", "\r\n").encode("cp1252"),
    "title": 'L a b values, 2" patches; day 3\n\n' + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n,,,\n\n"),
    "stars": CLEAN.replace("L,a,b", "L*, A* (D50), b*"),
    "fields": CLEAN.replace("L,a,b", "lab_l,LAB_A,Lab_B"),
    "minus": CLEAN.replace("-", "−"),
    "beside rgb": "R,G,B," + CLEAN.strip().replace("\n", "\n1,2,3,"),
    "shuffled": "b,a,name,L\n14.92,14.37,skin,37.54\n-22.5,-3.82,blue sky,49.32",
    "cgats": CGATS,
    "cgats, unquoted": CGATS.replace('"blue sky"', "blue sky").replace(".", ","),
    "cgats, spaces": CGATS.replace("\t", "  ").replace("\n", "\r"),
    "cgats, commas": COMMAS,
    "cgats, commas and spaces": CGATS.replace("\t", ", "),
    "cgats, commas in its rows": CGATS.replace("\t", ","),
    "cgats, from a spreadsheet": re.sub("(?m)$", ",,,", COMMAS.replace("SETS ", "SETS,")),
    "cgats, semicolons": COMMAS.replace(",", ";").replace(".", ","),
    "cgats, a degree sign": with_keywords('OBSERVER_ANGLE "2°"').encode("cp1252"),
    "cgats, comments": CGATS.replace("14.92", "14.92 # again\n# next"),
    "cxf": cxf(),
    "cxf, no prefix": cxf().replace("cc:", "").replace(":cc", ""),
    "cxf, utf-16": cxf().encode("utf-16"),
    "cxf, several lights": cxf(extra=grey_under("lamp") + grey_under("day")),
    "sep": "sep=;\r\n" + GERMAN,
    "utf-16, no mark": CLEAN.encode("utf-16-le"),
    "trailing cells": GERMAN.replace("\n", ";;;\r\n"),
    "many empty rows": "\n,,,\n" * 100_000 + CLEAN + ",,,\n" * 100_000,
    "cgats, many empty rows": CGATS.replace("\n\n", "\n" * 200_000),
    "broken headings": headed("*\n(D50)"),
    "means": headed(" (mean)"),
    "deviations": "name,L(sd),a(sd),b(sd),L,L_sd,a,Δa,b,± b\n"
    "skin,1,1,1,37.54,1,14.37,1,14.92,1\nblue sky,1,1,1,49.32,1,-3.82,1,-22.5,1",
    "a room": with_column("Space", "kitchen", "hall"),
    "its own space": with_column("Space", "Lab", "LAB"),
    "its origin": with_column("space", "RGB"),
    "beside xyz": "X,Y,Z," + CLEAN.strip().replace("\n", "\n1,2,3,"),
}


def read(tmp_path, content, white=None, space=None):
    path = tmp_path / "list.txt"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_colors(str(path), white, space)


@pytest.mark.parametrize("form", SAME)
def test_each_form_gives_the_clean_files_colours(tmp_path, form):
    found = read(tmp_path, SAME[form])
    assert found.values.tolist() == LAB
    assert (found.white, found.names, found.notices) == (D50, ["skin", "blue sky"], ())


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (CLEAN.replace(".", ","), "line 2 has 7 values under 4 headings; if it has decimal commas"),
        (CLEAN.replace("-3.82", ""), "line 3 has nothing for a"),
        (CLEAN.replace("-3.82", "nan"), "line 3 has 'nan' for a"),
        (CLEAN.replace("37.54", "3754"), "line 2 has '3754' for L"),
        ("50,1,2\n", "no line names the columns"),
        ("L,a,b,L*,a*,b*\n1,2,3,4,5,6", "the columns 'L' and 'L*'"),
        ("L,a,b\n", "no colours"),
        ("", "empty"),
        (b"PK\3\4\0\0", "neither an image nor text"),
        (CGATS.replace("SETS 2", "SETS 3"), "NUMBER_OF_SETS is 3, and it has 2 rows"),
        (CGATS.removesuffix("END_DATA\n"), "cut short"),
        (CGATS.replace("LAB_", "NM_"), "lack LAB_L"),
        (CGATS.replace("skin\t37.54", "skin 5\t"), "line 11 has nothing for L"),
        (COMMAS.replace("37.54", "37,54"), "6 values for 5 fields; if it has decimal commas"),
        (CLEAN.replace("skin", "Grün").encode("cp1252"), "another encoding than UTF-8"),
        (CLEAN.replace("-", "–").encode("cp1252"), "another encoding than UTF-8"),
        (CLEAN.replace(",L,", ",ΔL,").encode("cp1253"), "no line names the columns"),
        (CLEAN.replace(",L,", ",L(sd),"), "'L(sd)', which may hold something other than L"),
        (headed(" [Stabw]"), "'L [Stabw]'"),
        (headed(" (Hunter)"), "'L (Hunter)'"),
        ("x,y,z\n0.3,0.3,0.4", "chromaticities"),
        ("space,white,mean_1,mean_2,mean_3\nhsv,,50,0.2,0.3", "name no colour"),
        ("L,a,b,space\n50,0,0,lab\n0.5,0,0,oklab", "both 'lab' and 'oklab'"),
        ("L,a,b,space\n50,0,0,lch", "does not name that of line 1"),
        ("red,#ff000\nblue,#0000ff", "line 1 has '#ff000' for its colour"),
        ("name,hex\nnavy,80\nlime,800", "line 2 has '80'"),
        ("L,a,b,space,error_bound\n5,0,0,lab,0\n5,0,0", "both 'lab' and ''"),
        ("L,a,b,space,error_bound\n5,0,0,jab,0", "no space 'jab'"),
        ("hex\n123", "line 2 has '123'"),
        ("R,G,B,R,G,B\n1,2,3,4,5,6", "either may be R"),
        ("R,G,B\n1,2,1e999", "'1e999' for B"),
        (cxf()[:-20], "XML is damaged"),
        (cxf(extra=grey_under("own")), "2 different colours under one light"),
        (cxf(extra=grey_under("lost")), "'lost', which the file lacks"),
        (cxf().replace("ColorCIELab", "ReflectanceSpectrum"), "only a ReflectanceSpectrum"),
        (cxf().replace("?>", ' encoding="x-none"?>'), "encoding that is not supported"),
        ("<?xml version='1.0'?><Workbook/>", "not CxF3"),
        (cxf().replace("?>", '?><!DOCTYPE c [<!ENTITY e "x">]>').replace("skin", "&e;"), "DOCTYPE"),
        (CGATS.replace("\tskin", ""), "line 11 has 4 values for 5 fields"),
    ],
)
def test_a_doubtful_list_is_refused_with_the_cause(tmp_path, content, cause):
    with pytest.raises(MactError, match=r"list\.txt: .*; ") as caught:
        read(tmp_path, content)
    assert cause in str(caught.value)


@pytest.mark.parametrize(
    "content",
    [
        *map(
            headed, ["*(D65)", "_D65", "D65", " [D65/2°]", "* (2°/D65)", "*(D65, SCI)", " (D65 M2)"]
        ),
        *(
            f"{title}\n{CLEAN}"
            for title in ("Under D65", "# d65", "Illuminant:,D65", "Lab D65/2", "D65, at 10°C")
        ),
        CLEAN + "# measured under D65",
        with_column("Illuminant", "D65"),
        with_column("Ill/Obs", "D65/2"),
        with_column("white", "d65"),
        with_column("Bedingung", "D65 2°"),
        with_keywords('WEIGHTING_FUNCTION "ILLUMINANT, D65"', 'WEIGHTING_FUNCTION "OBSERVER, 2"'),
        with_keywords('ILLUMINATION_NAME "D65"', 'MEASUREMENT_SOURCE "Illumination=A"'),
        with_keywords('MEASUREMENT_SOURCE "Illumination=D65 ObserverAngle=2 Filter=No"'),
        with_keywords('KEYWORD "ILLUMINANT"', "ILLUMINANT D65", "# not D50"),
        with_keywords('ILLUMINANT_WHITE_POINT_XYZ "0.95047 1 1.08883"'),
        CGATS.replace("LAB_", "D65LAB_"),
        cxf("D65"),
    ],
)
def test_a_list_that_says_d65_is_read_so(tmp_path, content):
    found = read(tmp_path, content)
    assert (found.values.tolist(), found.white, found.notices) == (LAB, D65, ())


@pytest.mark.parametrize(
    "content",
    [
        *(
            f"{title}\n{CLEAN}"
            for title in (
                "Patches A1 to F12, (C) 2024, at 10°C, 45°/0°",
                "Illuminant study of the F2 generation, on a Nikon D60",
                "Observer: Ann",
                "Beside sRGB (D65)",
                "Light blue and white, D50, 10 patches",
                "D50, 10/12/2024",
            )
        ),
        with_column("place", "D64", "D65"),
        with_column("row", "A", "C"),
        with_column("Observer", "Ann"),
        with_column("White", "10", "2"),
        with_keywords('MEASUREMENT_SOURCE "Illumination=Unknown ObserverAngle=Unknown Filter=D65"'),
        with_keywords('MEASUREMENT_SOURCE "A"', 'INSTRUMENT_FILTER "D65"'),
        with_keywords('MEASUREMENT_SOURCE "D65"', 'WEIGHTING_FUNCTION "ILLUMINANT, D50"'),
    ],
)
def test_other_words_are_not_taken_for_a_light(tmp_path, content):
    assert read(tmp_path, content).white == D50


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        *((headed(f"*({light})"), f"light is {light},") for light in ("A", "C", "F2", "D55")),
        *((with_column("Illuminant", light), f"light is {light},") for light in ("A", "F11")),
        *((f"{title}\n{CLEAN}", "light is C,") for title in ("Lab, C/2°", "For illuminant C")),
        ("Under D75\n" + CLEAN, "line 1 says that its light is D75"),
        ("Light source;A\n" + GERMAN, "light is A,"),
        (with_column("Illuminant", "Horizon"), "light is 'Horizon'"),
        (with_keywords('WEIGHTING_FUNCTION "ILLUMINANT, A"'), "light is A,"),
        (with_keywords('ILLUMINANT_WHITE_POINT_XYZ "109.85 100 35.585"'), "xy 0.4476, 0.4074"),
        (cxf("TL84"), "light is TL84"),
        (cxf("Custom"), "light is 'Custom'"),
        (with_column("Illuminant", "D50", "D65"), "D50 in line 2 and D65 in line 3"),
        ("Illuminant: D50\n" + headed("(D65)"), "two lights"),
        ("From D65 to D50\n" + CLEAN, "two lights"),
        *(
            (content, "observer is 10°")
            for content in (
                headed("*(D65/10)"),
                headed("*10"),
                "D65/10°\n" + CLEAN,
                ("D65 10°\n" + CLEAN).encode("cp1252"),
                "10 degree observer\n" + CLEAN,
                "Illuminant/Observer: D65/10\n" + CLEAN,
                "Illuminant,Observer\nD65,10\n" + CLEAN,
                with_column("Observer", "10°"),
                with_keywords('WEIGHTING_FUNCTION "OBSERVER, 10 degree"'),
                with_keywords('MEASUREMENT_SOURCE "Illumination=D65 ObserverAngle=10"'),
                cxf("D65", "10_Degree"),
            )
        ),
    ],
)
def test_another_light_is_refused_unless_it_is_overruled(tmp_path, content, cause):
    with pytest.raises(MactError, match=r"list\.txt: .*; .*from_white") as caught:
        read(tmp_path, content)
    assert cause in str(caught.value)
    found = read(tmp_path, content, D65)
    assert (found.values.tolist(), found.white) == (LAB, D65)
    assert cause in found.notices[0]


def test_the_given_white_chooses_among_an_objects_colours(tmp_path):
    found = read(tmp_path, cxf(extra=grey_under("day")), D65)
    assert (found.values.tolist(), found.notices) == ([[50, 0, 0]] * 2, ())


def test_cxf_names_its_own_encoding(tmp_path):
    text = cxf().replace("?>", ' encoding="windows-1252"?>').replace("skin", "Grün €")
    assert read(tmp_path, text.encode("cp1252")).names == ["Grün €", "blue sky"]


@pytest.mark.filterwarnings("ignore:.*related API")
@pytest.mark.parametrize(("light", "white"), [("D50", D50), ("D65", D65)])
def test_xyz_and_lch_give_the_lab_of_colour_science(tmp_path, light, white):
    colour = pytest.importorskip("colour")
    xyz, lch = colour.Lab_to_XYZ(LAB, colour.XYZ_to_xy(white)), colour.Lab_to_LCHab(LAB)

    def table(header, rows):
        return "\n".join([header, *(" ".join(map(str, row)) for row in rows)])

    fields = (
        f"ILLUMINANT {light}\nBEGIN_DATA_FORMAT\nXYZ_X XYZ_Y XYZ_Z\nEND_DATA_FORMAT\nBEGIN_DATA"
    )
    with_xy = np.hstack([100 * xyz, colour.XYZ_to_xy(xyz)])
    for content, notices in (
        (table(fields, 100 * xyz) + "\nEND_DATA", 0),
        (table(fields, xyz) + "\nEND_DATA", 1),
        (table(f"{light}\nX Y Z x y", with_xy), 0),
        (table(f"{light}\nL* C*ab h°", lch), 0),
        (cxf(light, tag="XYZ", channels="XYZ", rows=100 * xyz), 0),
        (cxf(light, tag="LCh", channels="LCH", rows=lch), 0),
    ):
        found = read(tmp_path, content)
        whites = {"white": light.lower(), "from_white": light.lower()}
        lab = convert(found.values, "lab", source=found.space, exact=True, **whites)
        np.testing.assert_allclose(lab, LAB, 0, 1e-5)
        assert (found.white, len(found.notices)) == (white, notices)


RGB = "name,R,G,B\nclay,200,120,80\namber,255,170,0\n"
HEX = "name,hex\nclay,#c87850\namber,#FA0\n"
DEVICE_FORMS = {
    "codes": RGB,
    "words": "Brand colours\n\n" + RGB.replace("R,G,B", "Red,Green,Blue").replace(",", ";"),
    "scale in the heading": RGB.replace("R,G,B", "sRGB R (0-255),sRGB G (0-255),sRGB B (0-255)"),
    "shares": f"name,r,g,b\nclay,{200 / 255},{120 / 255},{80 / 255}\namber,1,{170 / 255},0",
    "beside inks": "C,M,Y,K," + RGB.strip().replace("\n", "\n0,0,0,0,"),
    "cgats": "BEGIN_DATA_FORMAT\nSAMPLE_NAME RGB_R RGB_G RGB_B\nEND_DATA_FORMAT\nBEGIN_DATA\n"
    "clay 200 120 80\namber 255 170 0\nEND_DATA",
    "hex": HEX,
    "bare hex": "Hex code\tName\nc87850\tclay\nffaa00\tamber",
    "another heading": HEX.replace("hex", "value"),
    "no header": "# our palette\nclay, #c87850\n\n# new\namber, #ffaa00",
    "code first": "#c87850 clay\n#ffaa00 amber",
}


@pytest.mark.parametrize("form", DEVICE_FORMS)
def test_rgb_in_each_form(tmp_path, form):
    found = read(tmp_path, DEVICE_FORMS[form])
    assert (found.space, found.names, found.white) == ("rgb", ["clay", "amber"], None)
    codes = found.values * 255 / found.full_scale
    np.testing.assert_allclose(codes, [[200, 120, 80], [255, 170, 0]])


def test_measured_colours_come_first_unless_inks_are_asked_for(tmp_path):
    both = CGATS.replace("LAB_B\n", "LAB_B CMYK_C CMYK_M CMYK_Y CMYK_K\n")
    both = both.replace("14.92", "14.92\t0\t1\t0\t0").replace("-22.5", "-22.5\t1\t0\t0\t0")
    assert read(tmp_path, both).values.tolist() == LAB
    inks = read(tmp_path, both, space="cmyk")
    assert (inks.values / inks.full_scale).tolist() == [[0, 0.01, 0, 0], [0.01, 0, 0, 0]]


def test_objects_in_different_spaces_become_lab(tmp_path):
    grey = "<cc:ColorCIEXYZ><cc:X>96.42</cc:X><cc:Y>100</cc:Y><cc:Z>82.49</cc:Z></cc:ColorCIEXYZ>"
    mixed = re.sub("<cc:ColorCIELab.*?</cc:ColorCIELab>", grey, cxf(), count=1)
    np.testing.assert_allclose(read(tmp_path, mixed).values, [[100, 0, 0], LAB[1]], atol=1e-9)


def test_oklab_under_labs_headings_is_noticed(tmp_path):
    assert 'source="oklab"' in str(MactError(read(tmp_path, "L,a,b\n0.7,0.1,0").notices[0]))
    assert read(tmp_path, "L,a,b\n0.7,0.1,0", space="oklab").space == "oklab"


PIECES = [
    *(each.encode() for each in '",;\t\n\r #<>&()[]/.-=0°'),
    *(
        b"\xff",
        b"\0",
        b"D65",
        b"1e999",
        b"9" * 5000,
        b"END_DATA\n",
        b"BEGIN_DATA\n",
        b"Illuminant ",
    ),
]


@pytest.mark.slow
@pytest.mark.parametrize(
    "clean",
    [
        "Illuminant: D65\n" + with_column("Observer", "2"),
        headed("*(D65/2°)"),
        with_keywords('ILLUMINANT_WHITE_POINT_XYZ "0.95047 1 1.08883"'),
        COMMAS,
        cxf(extra=grey_under("day")),
        RGB,
        HEX,
        "name,H,S,V,space,rgb,error_bound\na,20,0.5,1,hsv,srgb,0\n",
    ],
    ids=["csv", "headings", "cgats", "commas", "cxf", "rgb", "hex", "own"],
)
def test_a_mutated_list_is_read_or_refused(tmp_path, clean):
    chance, accepted = random.Random(28), 0
    for _ in range(300):
        data = bytearray(clean.encode())
        for _ in range(chance.randint(1, 3)):
            at, other = chance.randrange(len(data)), chance.randrange(len(data))
            piece = chance.choice([b"", chance.choice(PIECES), data[other : other + 30]])
            data[at : at + chance.choice([0, 1, 9])] = piece
        with suppress(MactError):
            assert np.isfinite(read(tmp_path, bytes(data)).values).all()
            accepted += 1
    assert 0 < accepted < 300
