"""Files that ABAQUS wrote, against the summaries beside them."""
import json

import numpy as np
import pytest
from numpy.testing import assert_allclose

WEIBULL = "**process weibull *model_coef V0 1 m 10 sigma_u 1000"
WITH_STRESS = ["pybaqus_hex_C3D8", "pybaqus_quad_CPE4", "pybaqus_quad_CPS4", "pybaqus_quad_CPS4R",
               "pybaqus_tri_CPS3", "pyformex_CPS4_2steps"]
WITHOUT = {"hydra_bend_mpc": "nodal averages are not integrated",
           "hydra_ct_meshonly": "no complete increment", "pybaqus_axisym_CAX4": "no stress tensor",
           "pyformex_explicit_B21": "10 of type B21", "tenbar_T2D2": "10 of type T2D2"}


def sample(samples, name):
    path = samples / "abaqus" / f"{name}.fil"
    return path, json.loads(path.with_suffix(".json").read_text())


def columns(zpost, path, names, options=""):
    values = zpost.values(path, *names, options=options)
    return np.array([values[name] for name in names]).T


def test_no_sample_is_left_out(samples):
    assert {path.stem for path in samples.glob("abaqus/*.fil")} == {*WITH_STRESS, *WITHOUT}


@pytest.mark.parametrize("name", [*WITH_STRESS, *WITHOUT])
def test_mesh_sets_and_maps(zpost, samples, name):
    path, expected = sample(samples, name)
    info = zpost.info(path)
    assert (info["nodes"], info["elements"]) == (expected["nodes"], expected["elements_by_type"])
    assert (info["elsets"], info["nsets"]) == (expected["element_sets"], expected["node_sets"])
    assert info["maps"] == [
        dict(step=entry["step"], increment=entry["inc"], time=pytest.approx(entry["total_time"]))
        for entry in expected["increments"]]
    assert expected["release"] in zpost.call("info", path).out
    if info["maps"]:
        sums = columns(zpost, path, ["X1", "X2", "X3"], "**file node **output_number 1").sum(axis=0)
        assert_allclose(sums, [*expected["coordinate_sums"], 0][:3])


@pytest.mark.parametrize("name", WITH_STRESS)
def test_largest_stress(zpost, samples, name):
    path, expected = sample(samples, name)
    for number, entry in enumerate(expected["increments"], 1):
        options = f"**output_number {number}\n"
        found = zpost.run(f'**open "{path}"\n{options}{WEIBULL}').table()
        assert found["sigma_max"] == pytest.approx([entry["max_s1"]["value"]], rel=1e-12)
        assert found["element"] == [entry["max_s1"]["element"]]
        assert len(columns(zpost, path, ["sig11"], options)) == entry["integration_points"]


@pytest.mark.parametrize("name", WITHOUT)
def test_files_without_point_stresses_say_why(zpost, samples, name):
    error = zpost.error(f'**open "{sample(samples, name)[0]}"\n{WEIBULL}')
    assert WITHOUT[name] in error and "*EL FILE" in error


@pytest.mark.parametrize("name", WITH_STRESS[:5])
def test_points_lie_where_abaqus_says(zpost, samples, name):
    path = sample(samples, name)[0]
    found = columns(zpost, path, ["X1", "X2", "X3", "coord1", "coord2", "coord3"])
    assert_allclose(found[:, :3], found[:, 3:], atol=1e-12)


def test_shear_components_follow_from_the_displacements(zpost, samples):
    """This fixes their order, and the factor between engineering and tensor strains."""
    path = sample(samples, "pybaqus_hex_C3D8")[0]
    nodes = columns(zpost, path, ["X1", "X2", "X3", "U1", "U2", "U3"], "**file node")
    points = columns(zpost, path, ["X1", "X2", "X3", "eto12", "eto23", "eto31", "sig12", "sig23",
                                   "sig31"])

    def trilinear(positions):
        x, y, z = positions.T
        return np.transpose([x ** 0, x, y, z, x * y, y * z, z * x, x * y * z])

    fit = np.linalg.solve(trilinear(nodes[:, :3]), nodes[:, 3:])
    gradient = np.array([(trilinear(points[:, :3] + step) - trilinear(points[:, :3])) @ fit
                         for step in np.eye(3)])
    shear = np.transpose([gradient[i, :, j] + gradient[j, :, i]
                          for i, j in ((0, 1), (1, 2), (2, 0))])
    assert_allclose(points[:, 3:6], shear / 2, atol=1e-12)
    modulus = np.sum(points[:, 6:] * shear) / np.sum(shear ** 2)
    assert_allclose(points[:, 6:], modulus * shear, atol=1e-8)
