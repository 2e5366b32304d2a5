"""Files that Marc wrote, against an independent reader's summaries and against mechanics."""
import json

import numpy as np
import pytest

from support.model import matrices, principal

WEIBULL = "**process weibull *model_coef V0 1 m 10 sigma_u 900"
SIG = ["sig11", "sig22", "sig33", "sig12", "sig23", "sig31"]


@pytest.mark.parametrize("name", ["cantilever_linear.t16", "cantilever_plastic.t16",
                                  "elastomer.t16", "fedes_beam.t19"])
def test_agrees_with_summary(zpost, samples, name):
    path = samples / "marc" / name
    summary = json.loads(path.with_suffix(".json").read_text())
    info = zpost.info(path)
    assert (info["format"], info["warnings"]) == ("marc", [])
    assert (info["nodes"], info["elements"]) == (summary["nodes"], summary["elements_by_type"])
    assert info["nsets"] == {entry["name"]: entry["count"] for entry in summary["sets"]}
    increments = summary["increments"]
    assert [m["increment"] for m in info["maps"]] == [i["number"] for i in increments]
    assert [m["time"] for m in info["maps"]] == pytest.approx([i["time"] for i in increments])
    names = ["U1", "U2", "U3"][:summary["coordinates_per_node"]]
    values = zpost.values(path, *names, options="**file node")
    lengths = np.linalg.norm([values[n] for n in names], axis=0).reshape(len(increments), -1)
    for length, increment in zip(lengths, increments):
        largest = increment["max_displacement"]
        assert length.max() == pytest.approx(largest["value"], rel=1e-6)
        assert length[values["node"].index(largest["node"])] == pytest.approx(length.max())


def test_beam_stress(zpost, samples):
    path = samples / "marc" / "fedes_beam.t19"
    largest = json.loads(path.with_suffix(".json").read_text())["increments"][0][
        "max_principal_stress"]
    table = zpost.run(f'**open "{path}"\n{WEIBULL}').table()
    assert table["sigma_max"] == pytest.approx([largest["value"]], rel=1e-6)
    assert (table["element"], table["point"]) == ([largest["element"]], [largest["point"]])
    values = zpost.values(path, *SIG, "code17")
    s = principal(np.transpose([values[name] for name in SIG]))
    mises = np.sqrt(((s - np.roll(s, 1, axis=1)) ** 2).sum(axis=1) / 2)
    assert mises == pytest.approx(values["code17"], rel=1e-5)


def test_beam_stress_balances_its_nodal_forces(zpost, samples):
    """The stresses, integrated at the places that the reader gives them, make Marc's forces. That
    proves the order of points and of components."""
    path = samples / "marc" / "fedes_beam.t19"
    vectors = [name + k for name in ("X", "U", "RU") for k in "123"]
    at_nodes = zpost.values(path, *vectors, options="**file node")
    x, u, force = np.reshape([at_nodes[name] for name in vectors], (3, 3, 12)).transpose(0, 2, 1)
    force[np.isin(at_nodes["node"], [10, 12]), 1] -= 1000
    at_points = zpost.values(path, "X1", "X2", "X3", *SIG)
    half = np.array([2.5, 2.5, 5])
    for row in np.transpose([at_points[name] for name in ["X1", "X2", "X3", *SIG]]):
        centre = half + [0, 0, 10 * (row[2] > 10)]
        own = np.abs(x[:, 2] - centre[2]) < 6
        signs = (x[own] - centre) / half
        factors = (1 + signs * (row[:3] - centre) / half) / 2
        slopes = factors.prod(axis=1, keepdims=True) / factors * signs / 2
        jacobian = (x + u)[own].T @ slopes
        force[own] -= slopes @ np.linalg.inv(jacobian) @ matrices(row[3:]) * np.linalg.det(jacobian)
    assert np.abs(force).max() < 0.05  # Of 4069, in a file with six digits.


def test_beam_deformed_volume_is_marcs(zpost, samples):
    run = zpost.run(f'**open "{samples / "marc" / "fedes_beam.t19"}"\n**volume deformed\n'
                    + WEIBULL)
    assert run.scalars()["volume"] == pytest.approx(500.030, abs=5e-4)


def test_cantilever_thickness_and_plastic_strain(zpost, samples):
    path = samples / "marc" / "cantilever_plastic.t16"
    values = zpost.values(path, "ep11", "ep22", "ep33", "ep12", "dV", options="**output_number 24")
    assert sum(values["dV"]) == pytest.approx(200, rel=1e-6)
    first = [values[name][0] for name in ("ep11", "ep22", "ep33", "ep12")]
    assert first[2] == pytest.approx(-first[0] - first[1]) and first[2] > 0.02
    message = zpost.error(f'**open "{path}"\n{WEIBULL}')
    assert "post code 341" in message and "311" in message and "431, 432" in message
