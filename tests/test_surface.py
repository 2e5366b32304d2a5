"""Free faces: the process `surface`, and ceramic_batdorf's surface flaws on them."""
import numpy as np
import pytest
from pytest import approx

from support.ceramics import bent_bar, diagonal, scaled_maps, uniform
from support.cracks import Cracks, circle, needed_strengths
from support.fil import write_fil
from support.model import Elements, Model, box, box_points, matrices

FLAWS = ("**process ceramic_batdorf *flaws surface\n"
         " *model_coef A0 2 m_surface 10 sigma_u_surface 200 C 0.82 N 20 B 1e5\n")

SQUARE = [(0, 0), (1, 0), (1, 1), (0, 1)]
TRIANGLE = [(0, 0), (1, 0), (0, 1)]
LINE = {1: [0.5], 2: 0.5 + np.array([-1, 1]) / 12 ** 0.5,
        3: 0.5 + np.array([-1, 0, 1]) * 0.15 ** 0.5}


def ring(*corners):
    return list(zip(corners, corners[1:] + corners[:1]))


def lifted(points, levels):
    return [(*point, z) for z in levels for point in points]


def square_points(order):
    return lifted([(x,) for x in LINE[order]], LINE[order])


TETRAHEDRON = lifted(TRIANGLE, [0]) + [(0, 0, 1)]
TET_EDGES = ring(0, 1, 2) + [(0, 3), (1, 3), (2, 3)]
TRI_POINTS = 1 / 6 + np.array(TRIANGLE) / 2
BRICK_EDGES = ring(0, 1, 2, 3) + ring(4, 5, 6, 7) + [(k, k + 4) for k in range(4)]
WEDGE_EDGES = ring(0, 1, 2) + ring(3, 4, 5) + [(k, k + 3) for k in range(3)]
# Corners, the edges that have a middle node, and the integration points.
SOLIDS = {
    "C3D4": (TETRAHEDRON, [], [(0.25,) * 3]),
    "C3D10": (TETRAHEDRON, TET_EDGES, (5 - 5 ** 0.5) / 20 + np.array(TETRAHEDRON) / 5 ** 0.5),
    "C3D6": (lifted(TRIANGLE, [0, 1]), [], lifted([(1 / 3, 1 / 3)], LINE[2])),
    "C3D15": (lifted(TRIANGLE, [0, 1]), WEDGE_EDGES, lifted(TRI_POINTS, LINE[3])),
    "C3D8R": (lifted(SQUARE, [0, 1]), [], [(0.5,) * 3]),
    "C3D8": (lifted(SQUARE, [0, 1]), [], lifted(square_points(2), LINE[2])),
    "C3D20R": (lifted(SQUARE, [0, 1]), BRICK_EDGES, lifted(square_points(2), LINE[2])),
    "C3D20": (lifted(SQUARE, [0, 1]), BRICK_EDGES, lifted(square_points(3), LINE[3]))}
SIDES = {4: [(0, 1, 2), (0, 1, 3), (0, 2, 3), (1, 2, 3)],
         6: [(0, 1, 2), (3, 4, 5), (0, 1, 3, 4), (1, 2, 4, 5), (0, 2, 3, 5)],
         8: [(0, 1, 3, 2), (4, 5, 7, 6), (0, 1, 4, 5), (1, 2, 5, 6), (2, 3, 6, 7), (0, 3, 4, 7)]}
FLAT = {"3": (TRIANGLE, [], [(1 / 3, 1 / 3)]), "6": (TRIANGLE, ring(0, 1, 2), TRI_POINTS),
        "4": (SQUARE, [], square_points(2)), "8R": (SQUARE, ring(0, 1, 2, 3), square_points(2)),
        "8": (SQUARE, ring(0, 1, 2, 3), square_points(3))}
SKEW = np.array([[2, 0.3, 0], [-0.4, 1.5, 0], [0.2, 0.5, 1]])


def placed(points):
    points = np.array(points, dtype=float)
    return points @ SKEW[:points.shape[1]] + [3, 1, 0]


def one_element(name, corners, edges, points, field):
    nodes = placed(corners)
    nodes = np.vstack([nodes, *[(nodes[a] + nodes[b]) / 2 for a, b in edges]])
    ids = np.arange(1, len(nodes) + 1)
    model = Model(ids, nodes, [Elements(name, np.array([1]), ids[None], len(points))])
    return model.add_map(sig=field(placed(points)))


def held_field(name, points, components):
    """A stress field that the element's points can hold: constant, linear or quadratic."""
    rng = np.random.default_rng(1)
    slope = rng.normal(0, 6, (3, 6)) * (len(points) > 1)
    if name == "C3D6":
        slope[:2] = 0
    curvature = rng.normal(0, 6, 6) * (name in ("C3D20", "CPS8", "CPE8", "CAX8"))
    mean = np.array([100, 40, -50, 30, -20, 10])
    return lambda x: components * (mean + (x - [3, 1, 0]) @ slope
                                   + np.outer((x[:, 1] - 1) ** 2, curvature))


def patch(origin, first, second, is_triangle):
    """Positions and areas of a fine Gauss rule."""
    x, w = np.polynomial.legendre.leggauss(14)
    u, v = (grid.ravel() for grid in np.meshgrid((x + 1) / 2, (x + 1) / 2))
    shrink = 1 - u * is_triangle
    return (origin + np.outer(u, first) + np.outer(v * shrink, second),
            np.outer(w, w).ravel() / 4 * shrink * np.linalg.norm(np.cross(first, second)))


def face_risks(tensors, first, second):
    """Normal stress averaging, over normals in the face that the two vectors span."""
    normals = circle(400)[:, :2] @ np.linalg.qr(np.column_stack([first, second]))[0].T
    sn = np.einsum("ni,pij,nj->pn", normals, matrices(tensors / 200), normals)
    return (np.maximum(sn, 0) ** 10).mean(1) / (circle(400)[:, 0] ** 20).mean() / 2


def run(zpost, model, deck):
    write_fil(zpost.folder / "job.fil", model)
    return zpost.run(deck)


@pytest.mark.parametrize("name", SOLIDS)
def test_every_solid(zpost, name):
    corners, edges, points = SOLIDS[name]
    field = held_field(name, points, 1)
    area = risk = 0
    for side in SIDES[len(corners)]:
        origin, a, b = placed(corners)[list(side[:3])]
        positions, areas = patch(origin, a - origin, b - origin, len(side) == 3)
        area += areas.sum()
        risk += areas @ face_risks(field(positions), a - origin, b - origin)
    result = run(zpost, one_element(name, corners, edges, points, field),
                 "**process surface\n" + FLAWS)
    assert result.table(process=0)["surface"] == [approx(area, rel=1e-12)]
    assert result.table()["risk_surface"] == [approx(risk, rel=1e-6)]
    assert result.warned("one integration point") == (len(points) <= 2)


@pytest.mark.parametrize("family", ["CPS", "CPE", "CAX"])
@pytest.mark.parametrize("suffix", FLAT)
def test_every_flat_element(zpost, family, suffix):
    corners, edges, points = FLAT[suffix]
    field = held_field(family + suffix, points, np.array([1, 1, -(family != "CPS"), 1, 0, 0]))
    nodes = placed(corners)
    area = risk = 0
    for a, b in ring(*range(len(nodes))):
        positions, areas = patch(nodes[a], nodes[b] - nodes[a], [0, 0, 1], False)
        areas *= 2 * np.pi * positions[:, 0] if family == "CAX" else 0.5
        area += areas.sum()
        risk += areas @ face_risks(field(positions * [1, 1, 0]), nodes[b] - nodes[a], [0, 0, 1])
    if family == "CPS":
        positions, areas = patch(nodes[0], nodes[1] - nodes[0], nodes[-1] - nodes[0],
                                 len(nodes) == 3)
        area += 2 * areas.sum()
        risk += 2 * areas @ face_risks(field(positions), [1, 0, 0], [0, 1, 0])
    result = run(zpost, one_element(family + suffix, corners, edges, points, field),
                 "**thickness 0.5\n**process surface\n" + FLAWS)
    assert result.table(process=0)["surface"] == [approx(area, rel=1e-12)]
    assert result.table()["risk_surface"] == [approx(risk, rel=1e-5)]


def test_a_free_face_belongs_to_no_other_element_of_the_mesh(zpost):
    model = box((3, 3, 3), (3, 3, 3)).add_map(sig=diagonal(100))
    model.elsets = {"CORNER": [1], "CORE": [14]}
    result = run(zpost, model, "**process surface\n**elset CORNER\n**process surface\n"
                 "**elset CORE\n**process surface")
    assert [result.table(process=k)["surface"][0] for k in range(3)] == approx([54, 3, 0])
    assert "the region has no free face" in zpost.error("**elset CORE\n" + FLAWS)


def test_each_excluded_set_is_a_plane_of_its_own(zpost):
    model = box(size=(1, 2, 3)).add_map(sig=diagonal(100))
    model.nsets = {"LEFT": [1, 3, 5, 7], "RIGHT": [2, 4, 6, 8], "EDGE": [1, 2]}
    result = run(zpost, model, "**symmetry 2\n**process surface *exclude_faces LEFT RIGHT EDGE")
    assert result.table()["surface"] == [approx(2 * 10)]
    assert result.warned("EDGE has no effect") and not result.warned("LEFT")
    assert "LEFT" in zpost.error("**process surface *exclude_faces LEFTT")
    assert not result.warned("no *exclude_faces")
    for process in FLAWS, "**process surface":
        assert zpost.run("**symmetry 2\n" + process).warned("no *exclude_faces")


def test_the_axis_is_no_surface(zpost):
    model = box((2, 3), (2, 3), "CAX4").add_map(sig=diagonal(0, 100))
    model.nsets = {"ENDS": [1, 2, 3, 10, 11, 12], "MANTLE": [3, 6, 9, 12]}
    assert run(zpost, model,
               "**process surface").table()["surface"] == [approx(8 * np.pi + 12 * np.pi)]
    assert "no free face" in zpost.error(FLAWS + "*exclude_faces ENDS MANTLE")


def test_the_surface_follows_the_deformed_mesh(zpost):
    model = box()
    model.add_map(sig=diagonal(1), U=[0, 0, 0]).add_map(sig=diagonal(1), U=model.coordinates)
    assert run(zpost, model,
               "**volume deformed\n**process surface").table()["surface"] == approx([6, 24])


@pytest.mark.parametrize("counts, element", [((4, 2, 1), "C3D8"), ((4, 2), "CPS4")])
@pytest.mark.parametrize("m", [10, 30])
def test_effective_area_in_four_point_bending(zpost, counts, element, m):
    thickness = "**thickness 4\n" if element == "CPS4" else ""
    result = run(zpost, bent_bar(counts, element), f"**symmetry 2\n{thickness}"
                 + FLAWS.replace("m_surface 10", f"m_surface {m}") + "*exclude_faces MIDDLE")
    area = (4 + 3 / (m + 1)) * (40 + m * 20) / (m + 1)
    assert result.table()["risk"] == [approx(area / 2 * 0.5 ** m, rel=1e-6, abs=0)]
    assert result.scalars()["effective_area"] == approx(area, rel=1e-6)
    assert result.scalars()["sigma_max_surface"] == approx(100)


def top_face(model):
    """Leaves only the face z = 1 of a unit cube."""
    x, y, z = model.coordinates.T
    planes = [x == 0, x == 1, y == 0, y == 1, z == 0]
    model.nsets = {f"S{k}": list(model.node_ids[on]) for k, on in enumerate(planes)}
    return model


TOP = "*exclude_faces S0 S1 S2 S3 S4 "


@pytest.mark.parametrize("cracks", [Cracks(), Cracks("max_tensile"), Cracks("energy_release"),
                                    Cracks("shetty"), Cracks("shetty", "semicircular")], ids=str)
def test_criteria_on_a_face(zpost, cracks):
    rng, normals = np.random.default_rng(2), circle(400_000)
    options = f"{TOP} *criterion {cracks.criterion} *surface_crack {cracks.shape}"
    for m, across in ((5, -300), (50, -100), (17, 60)):
        tensor = np.array([100, across, 0, rng.uniform(-50, 50), 0, 0])
        model = top_face(uniform(tensor + [0, 0, 500, 0, 70, 90]))
        found = run(zpost, model, FLAWS.replace("m_surface 10", f"m_surface {m}") + options)
        expected = cracks.risk(cracks.stresses(tensor / 200, normals), normals, m) / 2
        assert found.table()["risk"] == [approx(expected, rel=1e-4, abs=0)]


@pytest.mark.parametrize("cracks, tolerance", [(Cracks(), 1e-4), (Cracks("shetty"), 3e-3)])
def test_crack_growth_on_a_face_whose_axes_turn(zpost, cracks, tolerance):
    tensors = np.array([[100, -40, 0, 0, 0, 0], [-90, 36, 0, 0, 0, 0], [20, 30, 0, 70, 0, 0]])
    model = top_face(box())
    for tensor in tensors:
        model.add_map(sig=tensor)
    table = run(zpost, model, f"{FLAWS} {TOP} *criterion {cracks.criterion} *durations 50").table()
    normals = circle(100_000)
    stresses = np.array([cracks.stresses(tensor / 200, normals) for tensor in tensors])
    for count in (2, 3):
        needed = needed_strengths(stresses[:count], [50] * count, 20, 1e5 / 200 ** 2)
        assert table["risk"][count - 1] == approx(
            cracks.risk(stresses[:count].max(0), normals, 10) / 2, rel=tolerance)
        assert table["life_risk"][count - 1] == approx(cracks.risk(needed, normals, 10) / 2,
                                                       rel=tolerance)


def test_volume_and_surface_risks_apart_and_together(zpost):
    text = FLAWS.replace("surface\n", "volume surface\n").replace(
        "A0 2", "V0 1 m 6 sigma_u 400 A0 2 N_surface 12 B_surface 1e4") + "*service_time 100"
    table = run(zpost, uniform(diagonal(100, 100, 100)), text).table()
    volume, surface = 13 * 0.25 ** 6, 3 * 0.5 ** 10 / (circle(100)[:, 0] ** 20).mean()
    assert [table[name][0] for name in ("risk_volume", "risk_surface", "risk")] == approx(
        [volume, surface, volume + surface])
    assert table["life_risk"] == [approx(volume * 11 ** (6 / 18) + surface * 101)]
    values = zpost.values("job.fil", "sig_risk", "sig_risk_surface", "sig_veq", options=text)
    assert [values[name][0] for name in ("sig_risk", "sig_risk_surface", "sig_veq")] == approx(
        [volume + surface, surface, 100 * 13 ** (1 / 6)])


def test_surface_coefficients_that_are_not_used_give_a_warning(zpost):
    text = FLAWS.replace(" *flaws surface", "").replace("A0", "V0 1 m 6 sigma_u 400 A0")
    assert run(zpost, uniform(diagonal(100)), text).warned("their risk is left out")
    assert not zpost.run(text + "*flaws volume").json["warnings"]


def test_the_temperature_is_extrapolated_too(zpost):
    model = top_face(box())
    model.add_map(sig=diagonal(100), temperature=1000 * box_points(model)[:, 2])
    zpost.write("hot.mat", "**process ceramic_batdorf\n A0 1 m_surface 10\n"
                " sigma_u_surface temperature\n 400 0\n 200 1000\n")
    result = run(zpost, model,
                 "**material_file hot.mat\n**process ceramic_batdorf *flaws surface " + TOP)
    assert result.table()["risk"] == [approx(0.5 ** 10)] and not result.json["warnings"]


def test_a_reversed_load_on_a_face(zpost):
    result = run(zpost, top_face(scaled_maps(diagonal(-100, 0, 70), 1)),
                 FLAWS + TOP + "*coefmin 1 *coefmax -1")
    assert result.table()["risk"][::99] == approx([0, 0.5 ** 10 / 2])


def test_surface_flaws_on_shells_are_refused(zpost):
    write_fil(zpost.folder / "job.fil",
              box((1, 1), (1, 1), "S4", layers=2).add_map(sig=diagonal(1)))
    assert "surface flaws do not work on shells" in zpost.error("**thickness 1\n" + FLAWS)
