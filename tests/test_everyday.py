"""The everyday processes against numpy."""
import csv

import numpy as np
import pytest

from support.fil import write_fil
from support.model import box, box_points, matrices, principal, rotated


@pytest.fixture
def model(zpost):
    rng = np.random.default_rng(2)
    model = box((3, 2, 2), (3.0, 1.0, 2.0))
    for time in (0.5, 1.5, 4.0):
        model.add_map(time, sig=rng.normal(0, 100, (model.value_count, 6)),
                      U=rng.normal(0, 0.01, model.coordinates.shape))
    model.nsets["TIP"] = [4, 8]
    write_fil(zpost.folder / "job.fil", model)
    return model


def stresses(model):
    return np.array([state.points["sig"] for state in model.maps])


def test_invariants_and_envelopes(zpost, model):
    roots = principal(stresses(model))
    mises = np.sqrt(((roots - np.roll(roots, 1, axis=-1)) ** 2).sum(axis=-1) / 2)
    expected = {"sigp1": roots[..., 0], "sigp2": roots[..., 1], "sigp3": roots[..., 2],
                "sigmises": mises, "sigtresca": np.ptp(roots, axis=-1),
                "sigtrace": roots.sum(axis=-1), "sigtriax": roots.mean(axis=-1) / mises,
                "sigp3fmax": np.maximum.accumulate(roots[..., 2]),
                "sigmisesfmin": np.minimum.accumulate(mises)}
    chain = "".join(
        f"**process {name} *var sig\n" for name in "eigen2 mises tresca trace triax".split())
    chain += "**process fmax *list_var sigp3 sig11 **process fmin *list_var sigmises"
    found = zpost.values("job.fil", *expected, options=chain)
    for name, values in expected.items():
        np.testing.assert_allclose(found[name], values.ravel(), atol=1e-10, err_msg=name)


def test_triaxiality_is_zero_where_von_mises_is(zpost):
    hydrostatic = rotated(np.array([7.0, 7, 7, 0, 0, 0]), np.random.default_rng(1))
    write_fil(zpost.folder / "job.fil", box().add_map(sig=np.zeros(6)).add_map(sig=hydrostatic))
    assert set(zpost.values("job.fil", "sigtriax", options="**process triax")["sigtriax"]) == {0}


def test_cylindrical(zpost, model):
    axial = np.array([1.0, 2, 2]) / 3
    offsets = box_points(model) - [0.5, -1, 0]
    radial = offsets - np.outer(offsets @ axial, axial)
    radial /= np.linalg.norm(radial, axis=1, keepdims=True)
    axes = np.stack([radial, np.cross(axial, radial), np.broadcast_to(axial, radial.shape)], axis=1)
    expected = axes @ matrices(stresses(model)) @ axes.transpose(0, 2, 1)
    names = [f"cyl_sig{suffix}" for suffix in (11, 22, 33, 12, 23, 31)]
    found = zpost.values("job.fil", *names,
                         options="**process cylindrical *axis (1 2 2) *origin ( 0.5 -1. 0 )")
    np.testing.assert_allclose(matrices(np.array([found[name] for name in names]).T),
                               expected.reshape(-1, 3, 3), atol=1e-10)


def test_function_and_integrals(zpost, model):
    run = zpost.run("""**symmetry 4
        **process function *output y *expression 2*X1 *time  % a comment; with a semicolon
                                                 + (sig11 > 0 ? sqrt(sig11) : -X2^2) * pi;
        **process volume_integrate *list_var y dV
        **process average *list_var y
        **process volume""")
    x, s11 = box_points(model), stresses(model)[..., 0]
    y = 2 * x[:, 0] * np.array([[0.5], [1.5], [4]]) \
        + np.where(s11 > 0, np.sqrt(abs(s11)), -x[:, 1] ** 2) * np.pi
    assert run.table(process=1)["y"] == pytest.approx(24 * y.mean(axis=1), 1e-13)
    assert run.table(process=1)["dV"] == pytest.approx([24 * 6 / 96] * 3)
    assert run.table(process=2)["y"] == pytest.approx(y.mean(axis=1), 1e-13)
    assert run.table()["volume"] == pytest.approx([24] * 3)
    assert run.json["processes"][0]["tables"] == {}


def test_local_processes_at_nodes(zpost, model):
    found = zpost.values("job.fil", "xfmax", options="""**file node **nset tip
        **process function *output x *expression X1 + U1; **process fmax *list_var x""")
    moved = np.array([(model.coordinates + state.nodes["U"])[[3, 7], 0] for state in model.maps])
    assert found["node"] == [4, 8] * 3
    assert found["xfmax"] == pytest.approx(np.maximum.accumulate(moved).ravel())


@pytest.mark.parametrize("expression, message", [
    ("sig11 +;", "cannot read the expression"),
    ("sig11 = 2;", "single '='"),
    ("1,5*sig11;", "comma"),
    ("sig11", "expected a ';'"),
    ("sigg11;", "Did you mean 'sig11'?"),
    ("(" * 101 + "1" + ")" * 101 + ";", "nested beyond the limit"),
    ("1+" * 3000 + "1;", "beyond the limit"),
    ("1/(time - 1.5);", "y is not finite (inf) at element 1, point 1, map 2"),
    ("U1;", "is at the nodes"),
], ids=range(9))
def test_bad_expressions(zpost, model, expression, message):
    assert message in zpost.error(f"**process function *output y *expression {expression}")


def test_csv_headings_stay_text(zpost, model):
    zpost.run('**process function *output "=cmd|""a,b""" *expression 1/3;\n'
              '**process format *list_var "=cmd|""a,b""" *file out/y.csv *precision 3')
    rows = list(csv.reader((zpost.folder / "out" / "y.csv").open()))
    assert rows[:2] == [["map", "time", "element", "point", "'=cmd|\"a,b\""],
                        ["1", "0.5", "1", "1", "0.333"]]
