"""Reading .cube files: as people save them, broken, and mutated."""

import re

import numpy as np
import pytest
from cube_files import KINDS, made

import mact_cli as mact
from mact_cli import MactError

PIXELS = np.random.default_rng(0).integers(0, 256, (500, 3), "u1")
SHAPED, PLAIN = made("shaped")[0], made("3d")[0]


def applied(content):
    return mact.convert(PIXELS, look=content.encode() if isinstance(content, str) else content)


def refusal(content):
    with pytest.raises(MactError) as caught:
        applied(content)
    assert "\n" not in str(caught.value)
    return str(caught.value)


SAVED_OTHERWISE = {
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "lone CRs": lambda text: "# a remark\r" + text.replace("\n", "\r"),
    "doubled CRs": lambda text: text.replace("\n", "\r\r\n"),
    "tabs": lambda text: text.replace(" ", "\t"),
    "padding": lambda text: text.replace(" ", "   ").replace("\n", " \n\n  "),
    "no-break spaces": lambda text: text.replace(" ", "\xa0"),
    "lower case": str.lower,
    "no last newline": str.rstrip,
    "Ctrl-Z": lambda text: text + "\x1a",
    "trailing comments": lambda text: text.replace("\n", " # 1 2 3\n"),
    "comments among rows": lambda text: text.replace("\n", "\n#LUT_3D_SIZE 2\n"),
    "a title": lambda text: 'TITLE "LUT_1D_SIZE 2 # 1"\n' + text,
    "a bare title": lambda text: 'Title"x"\nBMD_TITLE warm\nTITLE\n' + text,
    "exponents": lambda text: re.sub(r"-?\d\.\d{6}", lambda m: f"{float(m[0]):+.7E}", text),
    "no leading zeros": lambda text: text.replace(" 0.", " ."),
    "a size said twice": lambda text: "LUT_3D_SIZE 5.0\n" + text,
    "a byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16, big-endian": lambda text: ("\ufeff" + text).encode("utf-16-be"),
    "Windows-1252": lambda text: ('TITLE "Café…"\n# © µ\n' + text).encode("cp1252"),
    "line separators in a remark": lambda text: "# a\x85b\u2028c\x0cd\n" + text,
    "a remark with a full stop": lambda text: "# No.#1\n" + text,
    "acsp where a profile has it": lambda text: "#".ljust(36) + "acsp\n" + text,
}


@pytest.mark.parametrize("way", SAVED_OTHERWISE)
def test_a_file_as_people_save_it(way):
    assert np.array_equal(applied(SAVED_OTHERWISE[way](SHAPED)), applied(SHAPED))


def test_red_changes_fastest_and_bare_integers_are_values():
    rows = "".join(f"{b} {2 * r} {-g}\n" for b, g, r in np.ndindex(2, 2, 2))
    wanted = PIXELS[:, [2, 0, 1]] / 255 * [1, 2, -1]
    assert np.allclose(applied("LUT_3D_SIZE 2\n" + rows), wanted, atol=1e-6)


def test_a_range_for_a_table_that_is_not_there_is_ignored():
    assert np.array_equal(applied("LUT_1D_INPUT_RANGE 0 4\n" + PLAIN), applied(PLAIN))
    curves = made("1d")[0]
    assert np.array_equal(applied("LUT_3D_INPUT_RANGE 0 4\n" + curves), applied(curves))


def test_adobes_domain_in_a_shaped_file_is_the_shapers():
    domain = "DOMAIN_MIN -.25 -.25 -.25\nDOMAIN_MAX 1.5 1.5 1.5"
    for text in (re.sub("LUT_1D_INPUT.*", domain, SHAPED), f"{domain}\n{SHAPED}"):
        assert np.array_equal(applied(text), applied(SHAPED))


@pytest.mark.parametrize("kind", ["3d", "resolve 1d", "shaped"])
def test_video_range(kind):
    text, function = made(kind)
    values, as_video = PIXELS / 255, (64 + PIXELS / 255 * 876) / 1023
    assert np.allclose(applied("LUT_IN_VIDEO_RANGE\n" + text), function(as_video), atol=1e-5)
    wanted = (function(values) * 1023 - 64) / 876
    assert np.allclose(applied("LUT_OUT_VIDEO_RANGE\n" + text), wanted, atol=1e-5)


def with_line(number, line):
    lines = PLAIN.splitlines()
    lines[number - 1] = line
    return "\n".join(lines)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (with_line(126, ""), "line 125: it ends after 124 rows, and its size calls for 125"),
        (PLAIN + "\n# end\n1 1 1\n", "line 129: its size calls for 125 rows, and there are more"),
        (PLAIN.replace("\n", "\r")[:-10], "line 126: a row needs 3 numbers, and has 2"),
        ("LUT_3D_SIZE 2\n", "line 1: it ends after 0 rows"),
        (with_line(1, "LUT_3D_SIZE 161"), "line 126: .* calls for 4,173,281"),
        (with_line(1, "LUT_3D_SIZE 162"), "line 1: LUT_3D_SIZE is 162; .* from 2 to 161"),
        (with_line(1, "LUT_1D_SIZE 65537"), "line 1: .* from 2 to 65536"),
        (with_line(1, "LUT_3D_SIZE 1"), "line 1: LUT_3D_SIZE is 1;"),
        (with_line(1, "LUT_3D_SIZE 4.5"), "line 1: LUT_3D_SIZE is 4.5;"),
        (with_line(1, "LUT_3D_SIZE " + "9" * 5000), "line 1: '9999.* is not a number within"),
        (with_line(1, "LUT_3D_SIZE 5 5 5"), "line 1: LUT_3D_SIZE needs 1 number, and has 3"),
        (with_line(1, ""), "has no LUT_3D_SIZE or LUT_1D_SIZE"),
        ("", "has no LUT_3D_SIZE"),
        (b"\x89PNG\r\n\x1a\n\0\0", "no ICC profile, and has no LUT_3D_SIZE"),
        ("LUT_3D_SIZE 4\n" + PLAIN, "line 2: LUT_3D_SIZE is not as on line 1"),
        ("LUT_2D_SIZE 4\n" + PLAIN, "line 1: 'LUT_2D_SIZE' is no keyword"),
        (PLAIN + "DOMAIN_MAX 2 2 2\n", "line 127: 'DOMAIN_MAX' is out of place"),
        ("DOMAIN_MAX 2\n" + PLAIN, "line 1: DOMAIN_MAX needs 3 numbers"),
        ("DOMAIN_MIN 0 1 0\n" + PLAIN, "line 1: the range of its input does not rise"),
        ("DOMAIN_MAX 2 2 2\nLUT_3D_INPUT_RANGE 0 1\n" + PLAIN, "line 1: DOMAIN_MAX contradicts"),
        (PLAIN.replace(".", ","), "line 2: .* has a comma"),
        (with_line(9, "0.1, 0.2, 0.3"), "line 9: '0.1,' has a comma"),
        (with_line(9, "0 0 0 1"), "line 9: a row needs 3 numbers, and has 4"),
        *(
            (with_line(9, f"0 {word} 0"), "line 9: .* is not a number")
            for word in ("nan", "inf", "1e400", "1e10", "1_0", "٣", "0x1", "1.#IND", "1.#INF")
        ),
        (with_line(9, "0 0 1.#INF00"), "line 9: '1.#INF00' is not a number"),
        (with_line(9, "0 0 -1.#IND00"), "line 9: '-1.#IND00' is not a number"),
    ],
    ids=lambda value: str(value)[-30:],
)
def test_a_faulty_file_gets_its_line_and_cause(text, cause):
    assert re.search(cause, refusal(text))


@pytest.mark.parametrize("kind", KINDS)
def test_mutations_are_read_or_refused(kind):
    random, clean = np.random.default_rng(len(kind)), made(kind, side=2)[0].encode()
    words = [b"", b"\n", b"\r", b"#", b"\0", b"-", b"e9", b"e-40", b"\xff", b" 0", b"nan", b"\x1a"]
    words += [b"\nLUT_1D_SIZE 2\n", b"\nLUT_IN_VIDEO_RANGE\n", b"99999999", b"\x1f", b"\xc2\x85"]
    read = 0
    for _ in range(150):
        content = bytearray(clean)
        for _ in range(random.integers(1, 3)):
            at = random.integers(len(content))
            word = words[random.integers(len(words))] if random.random() < 0.7 else random.bytes(1)
            content[at : at + random.integers(3)] = word
        try:
            found = mact.convert(PIXELS, look=bytes(content), exact=True)
        except MactError as error:
            assert re.search(r"line \d+: |has no LUT_3D_SIZE", str(error))
            assert str(error).isprintable()
        else:
            read += 1
            assert np.isfinite(found).all()
    assert 0 < read < 150
