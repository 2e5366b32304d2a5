"""The functions of zpost_pia.h against the plugin and closed forms, and what they refuse."""
import numpy as np
import pytest
from pytest import approx

from support.ceramics import diagonal
from support.marc import write_marc
from support.model import Elements, Model, box
from support.pia_library import BAD_INPUT, NOT_IN_MATERIAL, OK, WARNING, Part, library, message
from test_marc_zset import SHAPES, corner_names, one_element

# Python cannot load a library that needs the sanitizers' run time.
pytestmark = pytest.mark.unsanitized

BASE = "V0: 1, m: 10, sigma_u: 200"
HOT = "V0: 2, sigma_0: 15, nu: 0.25, strength_ratio: 5, t0: 3, " + ", ".join(
    f"{name}: {{temperature: [0, 1000], value: {values}}}"
    for name, values in {"m": [12, 8], "sigma_u": [500, 400], "n": [40, 20]}.items())
CUBE = box().coordinates[box().elements[0].nodes[0] - 1]
PULL = diagonal(100)


def material(zpost, coefficients):
    return zpost.write("m.yaml", f"name: m\nprocesses:\n  ceramic_pia: {{{coefficients}}}\n")


@pytest.fixture
def part(zpost):
    return Part(material(zpost, BASE + ", mu: 0.5"))


def refused(status, words, expected=BAD_INPUT):
    assert words in message()
    return status == expected


@pytest.mark.parametrize("number, shape, nodes, points, layers", [
    (3, "quad", 4, 4, 1), (124, "tri", 6, 3, 1), (27, "quad", 8, 9, 1), (115, "quad", 4, 1, 1),
    (10, "quad", 4, 4, 1), (28, "quad", 8, 9, 1), (116, "quad", 4, 1, 1), (126, "tri", 6, 3, 1),
    (7, "hex", 8, 8, 1), (21, "hex", 20, 27, 1), (117, "hex", 8, 1, 1), (127, "tet", 10, 4, 1),
    (136, "wedge", 6, 6, 1), (75, "quad", 4, 4, 5), (22, "quad", 8, 4, 3)])
def test_an_element_gives_the_answer_of_the_plugin(zpost, number, shape, nodes, points, layers):
    """The numbers have few digits, so that the post file holds them exactly."""
    rng = np.random.default_rng(number)
    names = (corner_names(shape) + SHAPES[shape][2].split())[:nodes]
    flat = one_element(str(number), shape, names, points)[0]
    warp = rng.integers(-2, 3, (nodes, 3)) / 64 * (flat.coordinates != 0)
    model = Model(flat.node_ids, flat.coordinates + warp,
                  [Elements(str(number), np.array([1]), flat.node_ids[None], points, layers)])
    heat, durations = rng.integers(0, 1000, points * layers), [40, 0, 700]
    part = Part(material(zpost, HOT), symmetry=4)
    found = []
    for duration in durations:
        stresses = rng.integers(-90, 90, (points * layers, 6))
        model.add_map(sig=stresses, temperature=heat)
        assert part.element(1, number, model.coordinates, stresses, heat, 0.5, layers) == OK
        assert part.close(duration) == OK
        found.append(part["life_risk_strain"])
    run = zpost.run("**material_file m.yaml\n**symmetry 4\n**thickness 0.5\n"
                    "**process ceramic_pia *durations 40 0 700",
                    "--results", write_marc(zpost.folder / "job.t16", model))
    assert 0 < found[0] < found[2] and found == approx(run.table()["life_risk_strain"], rel=1e-11)
    for name in set(run.table()) - {"map", "time"}:
        assert part[name] == approx(run.table()[name][-1], rel=1e-11, abs=0), name
    assert [part["volume"], part["volume_mesh"], part["stages"]] == approx(
        [run.scalars()["volume"], run.scalars()["volume_mesh"], 3])
    assert (part.result("risk_barnett")[0] == WARNING) == run.warned("order of the points")


def test_the_axis_of_a_ring_is_x(part):
    part.element(1, 10, [[0, 1, 0], [5, 1, 0], [5, 2, 0], [0, 2, 0]], [PULL] * 4)
    part.close(100)
    assert part["life_risk_barnett"] == approx(15 * np.pi * 0.5 ** 10 * 10, rel=1e-12)


def test_a_shell_in_bending_point_by_point(part):
    for point in range(4, 0, -1):
        for layer, factor in enumerate([-1, 0, 1], 1):
            assert part.element(9, 75, CUBE[:4], thickness=0.25, layers=3) == OK
            assert part.stress(9, point, layer, factor * PULL) == OK
    assert part.close() == OK
    assert [part["volume"], part["weibull_integral_barnett"]] == approx([0.25, 1 / 22], rel=1e-6)


def test_a_repeat_counts_once_and_a_contradiction_spoils_the_stage(part):
    assert [part.point(1, 3, PULL), part.point(1, 3, PULL), part.close(4)] == [OK] * 3
    assert part["life_risk_barnett"] == approx(3 * 0.5 ** 10 * 2)
    for volume, stress, words in (3, 2 * PULL, "stresses"), (4, PULL, "volumes"):
        part.point(1, 3, PULL)
        assert refused(part.point(1, volume, stress),
                       f"element 1, point 1 is given twice in this stage, with different {words}")
        assert refused(part.close(), "an earlier call in this stage failed: element 1")
        status, value = part.result("risk_barnett")
        assert status == BAD_INPUT and np.isnan(value)
        assert part.discard() == OK
    assert [part.point(1, 3, PULL), part.close(5)] == [OK] * 2
    assert [part["life_risk_barnett"], part["elapsed"]] == approx([3 * 0.5 ** 10 * 3, 9])


def test_every_stage_needs_the_points_of_the_first(part):
    assert refused(part.close(), "no points")
    assert refused(part.result("volume")[0], "before the first stage")
    part.point(5, 1, PULL)
    part.discard()
    part.element(1, 7, CUBE)
    part.stress(1, 1, 1, PULL)
    assert refused(part.close(), "no stress at element 1, point 2, and at 6 more")
    assert [part.element(1, 7, CUBE, [PULL] * 8), part.point(2, 1, PULL), part.close()] == [OK] * 3
    for point in range(1, 9):
        assert part.stress(1, point, 1, PULL) == OK
    assert refused(part.close(), "no stress at element 2, point 1.")
    assert refused(part.result("risk_barnett")[0], "a stage is open")
    assert [part.point(2, 1, PULL), part.close(3)] == [OK] * 2
    assert part["life_risk_barnett"] == approx(2 * 0.5 ** 10 * 2)
    assert refused(part.close(), "no points")
    assert refused(part.point(5, 1, PULL), "element 5, point 1 was not in the first stage")
    assert refused(part.element(1, 117, CUBE), "had the type 7")


def test_volumes_follow_the_last_closed_stage(part):
    part.element(1, 117, CUBE, [PULL])
    part.close()
    part.element(1, 117, 3 * CUBE, [PULL])
    part.discard()
    part.stress(1, 1, 1, PULL)
    assert [part.close(), part["volume"]] == approx([OK, 1])
    part.element(1, 117, 2 * CUBE, [PULL])
    assert [part.close(), part["risk_barnett"]] == approx([OK, 8 * 0.5 ** 10])


@pytest.mark.parametrize("call, words", [
    (lambda p: p.element(3, 999, CUBE), "element 3 (type 999) is of a type that zpost does not"),
    (lambda p: p.element(3, 52, CUBE[:2]), "is a beam"),
    (lambda p: p.element(3, 21, CUBE), "needs the coordinates of 20 nodes"),
    (lambda p: p.element(3, 7, CUBE, [PULL]), "needs 8 stresses"),
    (lambda p: p.element(3, 7, CUBE * [1, 1, -1]), "is inverted"),
    (lambda p: p.element(3, 7, CUBE * np.nan), "is inverted"),
    (lambda p: p.element(3, 10, CUBE[:4] - [0, 1, 0]), "x is the axis"),
    (lambda p: p.element(3, 75, CUBE[:4], layers=5), "needs a positive thickness"),
    (lambda p: p.element(3, 11, CUBE[:4]), "needs a positive thickness"),
    (lambda p: p.element(3, 75, CUBE[:4], thickness=1, layers=0), "needs 1 to 1000 layers"),
    (lambda p: p.element(3, 7, CUBE, layers=2), "is no shell"),
    (lambda p: p.element(2, 7, CUBE), "would count twice"),
    (lambda p: p.point(1, 1, PULL), "would count twice"),
    (lambda p: p.stress(3, 1, 1, PULL), "element 3 has not been added"),
    (lambda p: p.stress(1, 9, 1, PULL), "has no point 9 in layer 1"),
    (lambda p: p.stress(1, 1, 2, PULL), "has no point 1 in layer 2"),
    (lambda p: p.point(3, 1, PULL, point=0), "count from 1"),
    (lambda p: p.point(3, 0, PULL), "needs a positive volume"),
    (lambda p: p.point(3, 1, None), "needs a stress"),
    (lambda p: p.point(3, 1, PULL * np.nan), "not finite")])
def test_a_refused_call_keeps_its_stage_from_closing(part, call, words):
    assert [part.element(1, 7, CUBE, [PULL] * 8), part.point(2, 1, PULL)] == [OK] * 2
    assert refused(call(part), words)
    assert refused(part.close(), words)


def test_opening(zpost):
    for coefficients, words in [("V0: 1", "barnett needs m and sigma_u"),
                                (BASE + ", mu: 1, n: 9", "both mu and n"),
                                (BASE + ", nu: 2", "m.yaml:3")]:
        assert refused(Part(material(zpost, coefficients)).status, words)
    assert refused(Part("spinning_disk_ceramic", 0).status, "symmetry")
    assert Part("spinning_disk_ceramic").status == OK
    assert refused(library().zpost_pia_open(None, None, 0), "name of a material")
    missing = Part("é" * 1500)
    assert missing.status < OK and refused(missing.close(), "not open")


def test_results_that_cannot_be_given(zpost):
    part = Part(material(zpost, BASE))
    part.point(1, 1, PULL)
    assert refused(part.close(-1), "at least 0") and refused(part.close(np.nan), "finite")
    assert part.close() == OK
    assert refused(part.result("risk_strain")[0], "strain needs nu", NOT_IN_MATERIAL)
    assert refused(part.result("life_risk_barnett")[0], "needs mu or n", NOT_IN_MATERIAL)
    assert refused(part.result("risk_barnet")[0], "risk_barnett")
    part.point(1, 1, 1e40 * PULL)
    part.close()
    assert refused(part.result("probability_barnett")[0], "not finite")


def test_temperatures(zpost):
    part = Part(material(zpost, HOT))
    assert refused(part.point(1, 2, PULL), "needs a temperature")
    part.discard()
    for temperature in 0, 1200:
        assert [part.point(1, 2, PULL, temperature), part.close(10)] == [OK] * 2
    assert part.result("risk_barnett") == (WARNING, approx((85 / 400) ** 8))
    assert "beyond the table of sigma_u, 0 to 1000" in message()
    assert refused(part.result("life_risk_barnett")[0],
                   "m changes with the temperature at element 1, point 1: from 12 in stage 1 to 8")


def test_warnings_come_with_the_result(part):
    part.element(1, 140, CUBE[:4], [PULL], thickness=1)
    part.close(0.25)
    assert part.result("life_risk_barnett") == (WARNING, approx(0.5 ** 11))
    assert "one layer only" in message() and "under t0" in message()
