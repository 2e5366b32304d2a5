"""Broken .fil files give a cause and a position. One that is only cut gives its complete maps."""
import re
import struct

import numpy as np
import pytest

from support.fil import RecordWriter, write_fil
from support.model import box

WEIBULL = "**process weibull *model_coef V0 1 m 10 sigma_u 1000"
HEADER = [1, 1, 1, 0, 0, "", 3, 3, 0, 0]
both_encodings = pytest.mark.parametrize("ascii", [False, True])


def written(zpost, maps=3, **options):
    model = box((2, 2, 2))
    model.elsets = {"A_LONG_NAME": [1, 2]}
    for k in range(maps):
        model.add_map(sig=[100 * (k + 1), 0, 0, 0, 0, 0], U=0)
    return write_fil(zpost.folder / "job.fil", model, **options)


def has_position(error, ascii):
    return re.search(r"job\.fil:\d+:\d+: " if ascii else r"job\.fil: byte \d+: ", error)


@both_encodings
def test_a_cut_anywhere(zpost, ascii):
    ends = [len(written(zpost, maps, ascii=ascii).read_bytes().rstrip(b" \n")) for maps in range(4)]
    path = zpost.folder / "job.fil"
    data = path.read_bytes()
    near_ends = [end + shift for end in ends[:3] for shift in (-1, 200)]
    anywhere = np.random.default_rng(0).integers(20, ends[3], 15)
    for size in [20, 4104, 3 * 4104, *near_ends, *anywhere]:
        path.write_bytes(data[:size])
        complete = sum(end <= size for end in ends) - 1
        if complete < 0:
            assert has_position(zpost.error(WEIBULL), ascii)
        elif complete == 0:
            assert "no complete increment" in zpost.error(WEIBULL)
        else:
            run = zpost.run(WEIBULL)
            assert run.table()["sigma_w"] == pytest.approx([100, 200, 300][:complete])
            assert run.warned("the file ends inside")


def test_line_ends_converted_in_a_binary_file(zpost):
    path = written(zpost)
    path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    error = zpost.error(WEIBULL)
    assert "job.fil: byte 4092: block 1 has the marker" in error and "line ends" in error


@pytest.mark.parametrize("length", [0, 1, -5, 514, 2 ** 31 - 1])
@pytest.mark.usefixtures("capped")
def test_impossible_lengths(zpost, length):
    path = written(zpost)
    data = bytearray(path.read_bytes())
    data[4108 + 23 * 8:4108 + 23 * 8 + 4] = struct.pack("<i", length)
    path.write_bytes(data)
    assert f"byte 4292: found a record of {length} words" in zpost.error(WEIBULL)


@both_encodings
@pytest.mark.parametrize("records, message", [
    ([[1, 99, *HEADER[2:]]], "results for element 99, which the mesh lacks"),
    ([[1911, 1, ""], [101, 99, 0.0, 0.0, 0.0]], "results for node 99, which the mesh lacks"),
    ([[1911, 1, ""], [101, 1, 7.0, 0.0, 0.0]],
     "node 1 has U twice in one increment, as 0 and as 7"),
    ([HEADER, [11, *[7.0] * 6]], "point 1 of element 1 has sig twice in one increment"),
    ([HEADER, [11, 1.0, 2.0]], "record 11 of element 1 has 2 attributes, but its header announces"),
    ([HEADER, [85, *[1.0] * 6]], "the local axes are not unit vectors"),
    ([HEADER[:3]], "record 1 has 2 attributes, but at least 4 were expected"),
    ([[1910, 0, 1, "Z1"]], "substructure"),
    ([[2000, *[0] * 21]], "found record 2000 inside an increment"),
    ([[1901, 1, 0.0, 0.0]], "found record 1901 inside an increment"),
    ([[2001], HEADER], "found record 1 outside an increment")])
def test_wrong_result_records(zpost, ascii, records, message):
    written(zpost, ascii=ascii, extra=lambda out, number: number == 2 and out.write(*records))
    error = zpost.error("**load displacement 1 1\n" + WEIBULL)
    assert message in error and has_position(error, ascii)


def write_model(zpost, records, ascii=False, counts=(1, 3)):
    with open(zpost.folder / "job.fil", "wb") as stream:
        out = RecordWriter(stream, ascii)
        out.write([1921, "6.23-1", "", "", "", *counts, 1.0], *records)
        out.end()


ELEMENT = [1900, 1, "CPS3", 1, 2, 3]
NODES = [[1901, 1, 0.0, 0.0], [1901, 2, 1.0, 0.0], [1901, 3, 0.0, 1.0]]


def test_model_records_in_any_order_and_continued(zpost):
    write_model(zpost, [[1940, 4, "LONGER_N", "AME"], *NODES, [1931, "       4", 1], [1932, 2],
                        [1932, 3], ELEMENT[:4], [1990, 2], [1990, 3, 77]])
    info = zpost.info("job.fil")
    assert (info["elements"], info["nsets"]) == ({"CPS3": 1}, {"LONGER_NAME": 3})


@both_encodings
@pytest.mark.parametrize("records, message", [
    (NODES, "announces 1 elements, but the file defines 0"),
    ([ELEMENT, *NODES[:2]], "announces 3 nodes, but the file defines 2"),
    ([ELEMENT[:5], *NODES], "element 1 has 2 nodes, but its type CPS3 has 3"),
    ([[*ELEMENT[:5], 4], *NODES], "element 1 uses node 4, which is missing"),
    ([ELEMENT, *NODES[:2], NODES[0]], "node 1 is defined twice"),
    ([ELEMENT, *NODES, [1990, 1]], "without the record 1900 that it continues"),
    ([ELEMENT, *NODES, [1931, "A", 1], [1934, 1]], "without the record 1933 that it continues"),
    ([ELEMENT, *NODES, [1933, "       7", 1]], "name is label 7, which is missing"),
    ([ELEMENT, *NODES, [1933, "A", 2]], "set A lists element 2, which is missing"),
    ([ELEMENT, *NODES, [1911, 1, ""]], "found record 1911 outside an increment"),
    ([[1900, k, f"U{k}"] for k in range(1001)], "more than 1000 element types")])
def test_wrong_model_records(zpost, ascii, records, message):
    write_model(zpost, records, ascii)
    error = zpost.error(WEIBULL)
    assert message in error and "job.fil" in error


@pytest.mark.usefixtures("capped")
def test_huge_counts_allocate_nothing(zpost):
    write_model(zpost, [ELEMENT, *NODES], counts=(2 ** 31 - 1, -1))
    assert "announces 2147483647 elements" in zpost.error(WEIBULL)


@pytest.mark.parametrize("old, new, message", [
    ("I 211D 2.0", "I 211D 2.x", "found ' 2.x00000000000000D+02', but a finite number"),
    ("D 2.000000000000000D+02", "D                   NaN", "NaN', but a finite number"),
    ("D 2.000000000000000D+02", "D 2.0000000000000000002", "but a finite number"),
    ("D 2.000000000000000D+02", "D 2.00000000000000D+02 ", "but a finite number"),
    ("D 2.000000000000000D+02", "A12345678", "found 'A', but the D of a real number"),
    ("D 2.000000000000000D+02", "X 2.000000000000000D+02", "found 'X', but the I, D or A"),
    ("*I 18I 211D 2", "#I 18I 211D 2", "found '#', but the * that begins a record"),
    ("*I 18I 211D 2", "*I x8I 211D 2", "the width of an integer"),
    ("*I 18I 211D 2", "*I 18I 21xD 2", "found '1x', but an integer"),
    ("*I 18I 211D 2", "*I 18I104294967307D 2", "but an integer"),
    ("*I 18I 211D 2", "*I 18A      11D 2", "found 'A', but the I of an integer"),
    ("*I 18I 211D 2", "*I 3999I 211D 2", "a record of 999 words")])
def test_garbled_ascii(zpost, old, new, message):
    path = written(zpost, ascii=True)
    text = path.read_text().replace("\n", "")
    edited = text.replace(old, new, 1)
    path.write_text("".join(edited[k:k + 80] + "\n" for k in range(0, len(edited), 80)))
    error = zpost.error(WEIBULL)
    line, column = map(int, re.search(r"job\.fil:(\d+):(\d+): ", error).groups())
    assert message in error and 0 <= 80 * (line - 1) + column - 1 - text.index(old) < len(new)


def test_joined_ascii_lines(zpost):
    path = written(zpost, ascii=True)
    lines = path.read_text().split("\n")
    lines[70:72] = [lines[70] + lines[71]]
    path.write_text("\n".join(lines))
    assert "job.fil:71:81: the line goes on" in zpost.error(WEIBULL)


@pytest.mark.parametrize("value", [np.nan, np.inf])
def test_values_that_are_not_finite(zpost, value):
    stress = np.ones((16, 6))
    stress[10, 4] = value
    write_fil(zpost.folder / "job.fil", box((2, 1, 1)).add_map(sig=stress))
    error = zpost.error(WEIBULL)
    assert "sig23" in error and "element 2" in error and "point 3" in error


def test_invariants_without_principal_stresses(zpost):
    model = box(element="C3D8R").add_map()
    write_fil(zpost.folder / "job.fil", model, extra=lambda out, _: out.write(
        HEADER, [12, 300.0, 300.0, -100.0, 0.0, 0.0, 0.0, 300.0]))
    assert "SINV has the Mises stress 300, but" in zpost.error(WEIBULL)


@both_encodings
def test_seeded_mutations_never_crash(zpost, ascii):
    path = written(zpost, ascii=ascii)
    data, rng = path.read_bytes(), np.random.default_rng(4)
    zpost.write("job.inp", WEIBULL)
    refused = 0
    for _ in range(30):
        at, count = rng.integers(32, len(data)), rng.integers(1, 40)
        path.write_bytes(data[:at] + rng.bytes(rng.choice([0, count])) + data[at + count:])
        run = zpost.call("job.inp")
        assert run.status == 0 or "job.fil" in run.err or "not finite" in run.err
        refused += run.status
    assert refused > 15
