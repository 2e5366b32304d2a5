"""Where each element type has its points, and one probability from every format."""
import itertools

import numpy as np
import pytest

from support.fil import write_fil
from support.marc import write_marc
from support.model import Elements, Model, box
from support.zset import write_zset

SQUARE = np.array([[-1, -1, 0], [1, -1, 0], [1, 1, 0], [-1, 1, 0]], float)
TETRAHEDRON = np.array([[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]], float)
UP = np.array([0, 0, 1])
# The corners, the size, and the edges in the order of Marc's mid-side nodes.
SHAPES = {"tri": (TETRAHEDRON[:3], 1 / 2, "12 23 31"),
          "quad": (SQUARE, 4, "12 23 34 41"),
          "tet": (TETRAHEDRON, 1 / 6, "12 23 31 14 24 34"),
          "wedge": (np.vstack([TETRAHEDRON[:3] - UP, TETRAHEDRON[:3] + UP]), 1, ""),
          "hex": (np.vstack([SQUARE - UP, SQUARE + UP]), 8, "12 23 34 41 56 67 78 85 15 26 37 48")}
ZSET_NODES = {6: "1 12 2 23 3 31", 8: "1 12 2 23 3 34 4 41", 10: "1 2 3 12 23 31 14 24 34 4",
              15: "1 12 2 23 3 31 14 25 36 4 45 5 56 6 64",
              20: "1 12 2 23 3 34 4 41 15 26 37 48 5 56 6 67 7 78 8 85"}
MATRIX = np.array([[2, 0.5, 0.25], [0.25, 1, 0.5], [0.5, 0.25, 3]])


def natural_points(shape, count):
    """With the first coordinate fastest, or point k by corner k."""
    corners = SHAPES[shape][0]
    if count == 1:
        return corners.mean(axis=0, keepdims=True)
    if shape in ("tri", "tet"):
        own, other = (2 / 3, 1 / 6) if shape == "tri" else (0.5854102, 0.1381966)
        return (other + (own - other) * np.eye(len(corners))) @ corners
    if shape == "wedge":
        return np.vstack([natural_points("tri", 3) + z * UP / np.sqrt(3) for z in (-1, 1)])
    axes = 2 if shape == "quad" else 3
    line = np.polynomial.legendre.leggauss(round(count ** (1 / axes)))[0]
    return np.array([[*point[::-1], 0][:3] for point in itertools.product(line, repeat=axes)])


def placed(natural, flat):
    """A sheared element away from the axes."""
    return (natural @ MATRIX.T + 8) * [1, 1, not flat]


def one_element(name, shape, nodes, points):
    """`nodes` names each node by its corner, or by the corners that it lies between."""
    corners, size, _ = SHAPES[shape]
    flat = shape in ("tri", "quad")
    natural = np.array([corners[[int(k) - 1 for k in node]].mean(axis=0) for node in nodes])
    ids = np.arange(1, len(nodes) + 1)
    model = Model(ids, placed(natural, flat), [Elements(name, np.array([1]), ids[None], points)])
    size *= np.linalg.det(MATRIX[:2, :2] if flat else MATRIX)
    return model.add_map(epcum=np.arange(points)), size


def corner_names(shape):
    return [str(k + 1) for k in range(len(SHAPES[shape][0]))]


def check_points(zpost, path, expected, volume):
    values = zpost.values(path, "X1", "X2", "X3", "dV", "epcum")
    np.testing.assert_allclose(np.transpose([values[f"X{k}"] for k in "123"]), expected, atol=1e-5)
    assert values["epcum"] == list(range(len(expected)))
    assert sum(values["dV"]) == pytest.approx(volume, rel=1e-6)


RINGS = (2, 10, 28, 55, 116, 126)
UNVERIFIED = (3, 26, 53, 124, 10, 28, 55, 126, 84, 157, 22, 75, 139)


@pytest.mark.parametrize("number, shape, nodes, points", [
    (number, *row[:3]) for row in [
        ("quad", 4, 4, (3, 11, 10, 75, 139)), ("quad", 4, 1, (114, 115, 116, 140)),
        ("quad", 8, 9, (26, 27, 32, 28)), ("quad", 8, 4, (53, 54, 55, 22)), ("tri", 3, 1, (6, 2)),
        ("tri", 6, 3, (124, 125, 126)), ("hex", 8, 8, (7,)), ("hex", 9, 8, (84,)),
        ("hex", 8, 1, (117,)), ("hex", 20, 27, (21,)), ("hex", 20, 8, (57,)), ("tet", 4, 1, (134,)),
        ("tet", 5, 4, (157,)), ("tet", 10, 4, (127,)), ("wedge", 6, 6, (136,))]
    for number in row[3]])
def test_marc_points(zpost, number, shape, nodes, points):
    names = (corner_names(shape) + SHAPES[shape][2].split())[:nodes]
    model, volume = one_element(str(number), shape, names, points)
    flat = shape in ("tri", "quad")
    expected = placed(natural_points(shape, points), flat)
    if number in RINGS:
        volume *= 2 * np.pi * model.coordinates[:len(corner_names(shape)), 1].mean()
        expected = expected[:, [1, 0, 2]]
    path = write_marc(zpost.folder / "job.t16", model, volume=volume)
    check_points(zpost, path, expected, volume)
    warnings = " ".join(zpost.info(path)["warnings"])
    assert ("unverified" in warnings) == (number in UNVERIFIED) and "51801" not in warnings


@pytest.mark.parametrize("name, shape, nodes, points", [
    *[(family + name, *rest) for family in ("c2d", "cax") for name, *rest in [
        ("3", "tri", 3, 3), ("3r", "tri", 3, 1), ("6r", "tri", 6, 3), ("4", "quad", 4, 4),
        ("4r", "quad", 4, 1), ("8", "quad", 8, 9), ("8r", "quad", 8, 4)]],
    ("c3d4", "tet", 4, 4), ("c3d4r", "tet", 4, 1), ("c3d10_4", "tet", 10, 4),
    ("c3d10r", "tet", 10, 1), ("c3d6", "wedge", 6, 6), ("c3d15r", "wedge", 15, 6),
    ("c3d8", "hex", 8, 8), ("c3d8r", "hex", 8, 1), ("c3d20", "hex", 20, 27),
    ("c3d20r", "hex", 20, 8)])
def test_zset_points(zpost, name, shape, nodes, points):
    corners = corner_names(shape)
    names = corners if nodes == len(corners) else ZSET_NODES[nodes].split()
    model, volume = one_element(name, shape, names, points)
    natural = natural_points(shape, points)
    flat = shape in ("tri", "quad")
    expected = placed(natural[:, [1, 0, 2]] if shape == "quad" else natural, flat)
    if name.startswith("cax"):
        volume *= 2 * np.pi * placed(SHAPES[shape][0], flat)[:, 0].mean()
    path = write_zset(zpost.folder / "job.ut", model)
    check_points(zpost, path, expected, volume)
    known = name in ("c2d4", "c3d8") or points == 1
    assert any("unverified" in text for text in zpost.info(path)["warnings"]) != known


@pytest.mark.parametrize("name, shape, nodes, points", [
    ("c2d6", "tri", ZSET_NODES[6].split(), 6), ("c3d6r", "wedge", "123456", 2),
    ("c3d15", "wedge", ZSET_NODES[15].split(), 18),
    ("c3d15_9", "wedge", ZSET_NODES[15].split(), 9)])
def test_zset_rules_whose_places_are_unknown_keep_the_volume(zpost, name, shape, nodes, points):
    model, volume = one_element(name, shape, nodes, points)
    volumes = zpost.values(write_zset(zpost.folder / "job.ut", model), "dV")["dV"]
    assert len(volumes) == points and sum(volumes) == pytest.approx(volume)


def test_zset_five_point_tetrahedron_gives_each_outer_point_a_quarter(zpost):
    model, volume = one_element("c3d10", "tet", ZSET_NODES[10].split(), 5)
    model.add_map(epcum=np.arange(5))
    path = write_zset(zpost.folder / "job.ut", model)
    values = zpost.values(path, "dV", "epcum", "X1")
    assert values["dV"] == pytest.approx([volume / 4] * 8) and values["epcum"] == [0, 1, 2, 3] * 2
    assert values["X1"][:4] == pytest.approx(placed((1 / 6 + np.eye(4) / 3) @ TETRAHEDRON, 0)[:, 0])


def test_zset_wedges_may_be_numbered_either_way_round(zpost):
    model, volume = one_element("c3d6", "wedge", "132465", 6)
    expected = placed(natural_points("wedge", 6)[[0, 2, 1, 3, 5, 4]], False)
    check_points(zpost, write_zset(zpost.folder / "job.ut", model), expected, volume)


def warped(element, layers, rng):
    if element in ("CAX8", "C3D20"):
        shape, points = ("quad", 9) if element == "CAX8" else ("hex", 27)
        nodes = corner_names(shape) + SHAPES[shape][2].split()
        model, _ = one_element(element, shape, nodes, points)
        model.maps = []
    else:
        model = box((3, 2, 2)[:3 if element == "C3D8" else 2], (3, 2, 2), element, layers=layers)
        model.coordinates[:, 0] += 1
    flat = element.startswith(("CP", "CAX"))
    model.coordinates += rng.uniform(-0.1, 0.1, model.coordinates.shape) * [1, 1, not flat]
    return model


@pytest.mark.parametrize("element, kept", [
    ("C3D8", "111111"), ("C3D20", "111111"), ("CAX4", "111100"), ("CAX8", "111100"),
    ("CPE4", "111100"), ("CPS4", "110100"), ("S4", "110100"), ("S4R", "110100")])
def test_one_stress_field_gives_one_probability(zpost, element, kept):
    """The numbers have few digits, so that every format holds them exactly."""
    rng = np.random.default_rng(4)
    is_shell = element.startswith("S")
    model = warped(element, 3 if is_shell else 1, rng)
    model.coordinates = np.round(16 * model.coordinates) / 16
    for _ in range(3):
        model.add_map(sig=rng.integers(-200, 300, (model.value_count, 6)) * list(map(int, kept)),
                      U=rng.integers(-1, 2, model.coordinates.shape) / 32,
                      RU=rng.integers(-9, 9, model.coordinates.shape))
    deck = ("**thickness 0.5\n**volume deformed\n**load force 2 1\n"
            "**process weibull *mode independent *model_coef V0 1 m 8 sigma_u 900")
    files = [write_fil(zpost.folder / "a.fil", model), write_marc(zpost.folder / "b.t16", model),
             write_marc(zpost.folder / "c.t19", model)]
    if not is_shell:
        files.append(write_zset(zpost.folder / "d.ut", model))
    expected, *others = (zpost.run(deck, "--results", file).table() for file in files)
    assert 0 < expected["probability"][0] < expected["probability"][2] < 1
    for table in others:
        assert table["probability"] == pytest.approx(expected["probability"], rel=1e-11)
        assert (table["load"], table["element"]) == (expected["load"], expected["element"])
