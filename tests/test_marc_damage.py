"""Post files that are cut, garbled or not supported never give a wrong number."""
import re
import struct

import numpy as np
import pytest

from support.marc import RecordWriter, write_marc
from support.model import box

WEIBULL = "**process weibull *model_coef V0 1 m 8 sigma_u 500"
each_form = pytest.mark.parametrize("name", ["job.t16", "job.t19"])


def model():
    result = box((3, 1, 1))
    result.nsets = {"base": [1, 2]}
    for level in (100, 200, 300):
        result.add_map(sig=[level, 0, 0, 0, 0, 0], U=1)
    return result


def edited(zpost, name, edit):
    path = write_marc(zpost.folder / name, model())
    path.write_bytes(edit(path.read_bytes()))


def renumbered(zpost, name, old, new):
    tags = [("" if name == "job.t19" else "   ").join(f"={block}").encode() for block in (old, new)]
    edited(zpost, name, lambda data: data.replace(*tags))


@each_form
def test_a_cut_file_gives_its_complete_maps(zpost, name):
    path = write_marc(zpost.folder / name, model())
    data = path.read_bytes()
    ends = [m.end() + (4 if name == "job.t16" else 0) for m in re.finditer(b"----", data)]
    cuts = [*np.random.default_rng(1).integers(20, len(data) - 2, 30),
            *(ends[1] + k for k in (-1, 0, 1, 3, 9))]
    for cut in cuts:
        path.write_bytes(data[:cut])
        complete = sum(end <= cut for end in ends)
        if complete == 0:
            assert re.search("cut short|no complete increment", zpost.error(WEIBULL)), cut
        else:
            run = zpost.run(WEIBULL)
            assert run.table()["sigma_w"] == pytest.approx([100, 200, 300][:complete]), cut
            assert run.warned("ends inside an increment") or run.warned("lacks the ++++"), cut


@each_form
@pytest.mark.parametrize("old, new", [
    (50200, 50201), (50602, 50601), (50702, 50703), (50800, 50801), (51302, 51303), (51701, 51700),
    (51801, 51802), (52300, 52301), (52401, 52400)])
def test_unknown_variants_are_refused_by_name(zpost, name, old, new):
    renumbered(zpost, name, old, new)
    assert f"block {new} is a variant" in zpost.error(WEIBULL)


@each_form
def test_unknown_blocks_are_passed(zpost, name):
    renumbered(zpost, name, 51600, 59907)
    assert zpost.run(WEIBULL).table()["sigma_w"] == pytest.approx([100, 200, 300])


@each_form
@pytest.mark.parametrize("old, new, cause", [
    (50800, 59900, "without its block 508"), (52300, 59900, "without its block 523"),
    (51302, 50800, "comes twice"), (51600, 51900, "remeshing")])
def test_missing_and_misplaced_blocks(zpost, name, old, new, cause):
    renumbered(zpost, name, old, new)
    assert cause in zpost.error(WEIBULL)


def test_remeshing_and_revisions_are_refused_by_name(zpost):
    path = write_marc(zpost.folder / "job.t16", model(), increment_words={2: {1: 1}})
    assert "remeshing" in zpost.error(WEIBULL)
    write_marc(path, model(), revision=15)
    assert "revision 15 is not supported" in zpost.error(WEIBULL)
    with open(path, "wb") as stream:
        out = RecordWriter(stream, False, True, "")
        out.text("an old job", 70)
        out.numbers([0] * 13 + [7] + [0] * 4)
    assert "revision 7 is not supported" in zpost.error(WEIBULL)


@pytest.mark.parametrize("old, new", [(b"\r", b"\n"), (b"\n", b"\r\n"), (b"\r", b"")])
def test_line_end_conversion(zpost, old, new):
    edited(zpost, "job.t16", lambda data: data.replace(old, new))
    assert re.search(r"job.t16: byte \d+.*conversion of line ends", zpost.error(WEIBULL))


@pytest.mark.parametrize("word, value, cause", [
    (1, 2 ** 31 - 1, "count of 2147483647 post codes"), (2, 2 ** 31 - 1, "too short for the"),
    (3, 2 ** 31 - 1, "too short for the"), (3, -1, "count of -1 elements"),
    (3, 2, "expected =end="), (5, 9, "block 52300"), (10, 9, "the counts call for")])
@pytest.mark.usefixtures("capped")
def test_impossible_counts(zpost, word, value, cause):
    def edit(data):
        at = data.index(struct.pack("<ii", 72, 6)) + 4 * word
        return data[:at] + struct.pack("<i", value) + data[at + 4:]
    edited(zpost, "job.t16", edit)
    assert cause in zpost.error(WEIBULL)


def test_a_garbled_length_among_the_values_is_placed(zpost):
    path = write_marc(zpost.folder / "job.t16", model())
    data = bytearray(path.read_bytes())
    at = data.index(struct.pack("<if", 24, 200)) + 5 * 32
    data[at] = 25
    path.write_bytes(data)
    assert f"byte {at}: block 52300: found a record of 25 bytes" in zpost.error(WEIBULL)
    assert len(zpost.run(f"**output_number 3\n{WEIBULL}").table()["map"]) == 1


@pytest.mark.parametrize("field, cause", [("          NaN", "found 'NaN'"),
                                          ("*************", "expected a finite number"),
                                          (" 0.2000E+03", "76 columns")])
def test_a_garbled_number_is_placed(zpost, field, cause):
    path = write_marc(zpost.folder / "job.t19", model())
    text = path.read_text()
    path.write_text(text.replace(" 0.200000E+03", field, 1))
    line = text[:text.index(" 0.200000E+03")].count("\n") + 1
    message = zpost.error(WEIBULL)
    assert f"job.t19:{line}:1" in message and cause in message


def test_long_exponents(zpost):
    edited(zpost, "job.t19", lambda data: data.replace(b" 0.100000E+03", b" 0.123456-100"))
    assert zpost.values("job.t19", "sig11")["sig11"][0] == 0.123456e-100


def test_nan_names_its_point(zpost):
    broken = box().add_map(sig=np.where(np.arange(48).reshape(8, 6) == 13, np.nan, 1))
    write_marc(zpost.folder / "job.t16", broken)
    assert "sig22 is not finite (nan) at element 1, point 3, map 1" in zpost.error(WEIBULL)


def test_faults_of_the_mesh(zpost):
    broken = model()
    broken.elements[0].nodes[0, 0] = 99
    write_marc(zpost.folder / "job.t16", broken)
    assert "element 1 uses node 99" in zpost.error(WEIBULL)
    broken.elements[0].type = "21"
    write_marc(zpost.folder / "job.t16", broken, slots=27)
    assert "element 1 has 8 nodes, but type 21 has 20" in zpost.error(WEIBULL)


@each_form
def test_joined_files(zpost, name):
    edited(zpost, name, lambda data: data + data)
    assert "Were two files joined" in zpost.error(WEIBULL)
