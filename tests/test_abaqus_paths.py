"""The fast paths against the general one, on files of several pieces with irregular records.

An ASCII file has no runs of points, and a repeated value makes a walk start again on one thread.
"""
import numpy as np
import pytest
from numpy.testing import assert_array_equal

from support.fil import RecordWriter, write_fil, write_mesh
from support.model import box

ELEMENTS = 640
WAYS = {"runs": {"garbage": True}, "big-endian runs": {"big_endian": True, "garbage": True},
        "single records": {"ascii": True}, "in order": {}}
NAMES = ["sig11", "sig22", "sig33", "sig12", "sig31", "sig23", "epcum"]
# Short decimals, which pass through ASCII unchanged.
VALUES = np.random.default_rng(0).integers(1, 10 ** 6, (8 * ELEMENTS, 7)) / 8


def records(rows, flag="YES"):
    return [[1, rows // 8 + 1, rows % 8 + 1, 0, 0, "", 3, 3, 0, 0], [11, *VALUES[rows, :6].T],
            [22, *[0.5] * 6, VALUES[rows, 6], flag, 0.5]]


def write(zpost, way, body):
    with open(zpost.folder / "job.fil", "wb") as stream:
        out = RecordWriter(stream, **WAYS[way])
        write_mesh(out, box((10, 8, 8)))
        out.write([2000, 1.0, 1.0, 0.0, 0.0, 1, 1, 1, 0, 0.0, 0.0, 1.0, *[""] * 10],
                  [1911, 0, "", "C3D8"])
        body(out, np.arange(len(VALUES)))
        if way == "in order":
            out.write(*records(np.arange(1)))
        out.end()


def regular(out, rows):
    out.write(*records(rows))


def shuffled(out, rows):
    rng = np.random.default_rng(1)
    swapped = rng.choice(rows, 200, replace=False)
    rows[swapped] = swapped[::-1]
    out.write(*records(rows))


def changing(out, rows):
    """Records swap places, or others come between them, here and there."""
    cuts = np.sort(np.random.default_rng(2).choice(rows[1:], 40, replace=False))
    for k, part in enumerate(np.split(rows, cuts)):
        header, stress, plastic = records(part)
        other = [21, *[9.0] * 6]
        out.write(header, *[(stress, plastic), (plastic, stress), (stress, plastic, other),
                            (other, plastic, stress), (stress, plastic, other)][k % 5])


def false_headers(out, rows):
    """A record whose attributes read as a header and a stress."""
    header, stress, plastic = records(rows)
    out.write(header, stress, [999, 11, 1, 5, 1, 0, 0, "", 3, 3, 0, 0, 8, 11, *[-1.0] * 6], plastic)


def other_locations(out, rows):
    """Centroid values with an element's number and the next point's, in the midst of a run."""
    for part in np.array_split(rows, 30):
        header, stress, plastic = records(part[:1])
        out.write([*header[:4], 1, *header[5:]], [11, *[-1.0] * 6], plastic)
        out.write(*records(part))


def nodes_between(out, rows):
    out.write(*records(rows[:1001]))
    out.write([1911, 1, ""])
    out.write([102, np.arange(30000) % 800 + 1, 1.0, 2.0, 3.0])
    out.write([1911, 0, "", "C3D8"])
    out.write(*records(rows[1001:]))


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("body", [regular, shuffled, changing, false_headers, other_locations,
                                  nodes_between])
def test_all_paths_give_the_written_values(zpost, body, way):
    write(zpost, way, body)
    values = zpost.values("job.fil", *NAMES)
    assert_array_equal(np.transpose([values[name] for name in NAMES]), VALUES)


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("attribute, value, message", [
    ((2, 8), "UNUSED", "element 376 (C3D8) has epcum at 7 of its 8 points"),
    ((1, 0), 13, "element 376 (C3D8) has sig at 7 of its 8 points"),
    ((0, 1), 9999, "element 9999, which the mesh lacks"),
    ((0, 2), 9, "element 376 has values at point 9"),
    ((0, 3), 2, "at section point 2, but zpost does not read layered solids"),
    ((0, 4), 2, "at 7 of its 8 points"),
    ((0, 6), 2, "has 2 direct and 3 shear components, but a C3D8 has 3 and 3"),
    ((0, 7), 1, "has 3 direct and 1 shear components")])
def test_all_paths_notice_one_wrong_word(zpost, way, attribute, value, message):
    def body(out, rows):
        wrong = records(rows[3003:3004])
        wrong[attribute[0]][attribute[1]] = value
        for part in (records(rows[:3003]), wrong, records(rows[3004:])):
            out.write(*part)

    write(zpost, way, body)
    assert message in zpost.error("**process format *list_var sig11 epcum *file out.csv")


def test_threads_change_no_digit(zpost):
    write(zpost, "runs", changing)
    deck = "**process weibull *model_coef V0 1 m 21.7 sigma_u 1e5"
    assert zpost.run(deck, "-j", 1).table() == zpost.run(deck, "-j", 7).table()


def test_other_maps_are_not_decoded(zpost):
    """Damage in the midst of a map shows only when that map is read."""
    model = box((4, 4, 4))
    for k in range(5):
        model.add_map(sig=[k + 1, 0, 0, 0, 0, 0])
    path = write_fil(zpost.folder / "job.fil", model)
    data = bytearray(path.read_bytes())
    data[len(data) // 4104 // 2 * 4104] = 1
    path.write_bytes(data)
    assert len(zpost.info(path)["maps"]) == 5
    assert set(zpost.values(path, "sig11", options="**output_number 5")["sig11"]) == {5}
    assert "marker" in zpost.error("**process format *list_var sig11 *file out.csv")


def test_a_map_beyond_four_gigabytes(zpost):
    """The maps before it are holes in the file, but for their first and last blocks."""
    def filler(out, number):
        if number == 1:
            out.write([1911, 1, ""])
            out.write([102, np.ones(100_000, int), 1.0, 2.0, 3.0])

    model, count = box(), 1000
    start = write_fil(zpost.folder / "part", model).stat().st_size
    end = write_fil(zpost.folder / "part", model.add_map(), extra=filler).stat().st_size
    model.add_map(sig=[7, 0, 0, 0, 0, 0]).maps[1].increment = count + 1
    data = write_fil(zpost.folder / "part", model, extra=filler).read_bytes()
    with open(zpost.folder / "job.fil", "wb") as stream:
        stream.write(data[:end])
        for number in range(2, count + 1):
            stream.write(data[start:start + 68] + number.to_bytes(4, "little"))
            stream.write(data[start + 72:start + 2 * 4104])
            stream.seek(end - start - 3 * 4104, 1)
            stream.write(data[end - 4104:end])
        assert stream.tell() > 2 ** 32
        stream.write(data[end:])
    values = zpost.values("job.fil", "sig11", options=f"**output_number {count + 1}")
    assert values["sig11"] == [7] * 8
