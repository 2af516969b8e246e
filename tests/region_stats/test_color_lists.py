import pytest

from mact_cli import MactError
from mact_cli.region_stats.color_lists import read_color_list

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
}


def read(tmp_path, content):
    path = tmp_path / "list.txt"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_color_list(str(path))


@pytest.mark.parametrize("form", SAME)
def test_each_form_gives_the_clean_files_colours(tmp_path, form):
    found = read(tmp_path, SAME[form])
    assert found.lab.tolist() == [[37.54, 14.37, 14.92], [49.32, -3.82, -22.5]]
    assert found.names == ["skin", "blue sky"]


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
        (CGATS.replace("LAB_", "XYZ_"), "lack LAB_L"),
        (CGATS.replace("\tskin", ""), "line 11 has 4 values for 5 fields"),
    ],
)
def test_a_doubtful_list_is_refused_with_the_cause(tmp_path, content, cause):
    with pytest.raises(MactError, match=r"list\.txt: .*; ") as caught:
        read(tmp_path, content)
    assert cause in str(caught.value)
