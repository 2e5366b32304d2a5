"""***data_output vtu, as VTK and meshio read it."""
import resource
import subprocess
from xml.etree import ElementTree

import meshio
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

from support.fil import write_fil
from support.model import Elements, Model, box, box_points, principal
from support.runner import BAR, BUILD

VTU = "***data_output vtu\n***global_post_processing\n"
WEIBULL = "**process weibull *model_coef V0 1 m 5 sigma_u 300\n"
TENSION = [100, 0, 0, 0, 0, 0]


class Grid:
    def __init__(self, path):
        reader = vtkXMLUnstructuredGridReader()
        reader.SetFileName(str(path))
        reader.Update()
        self.vtk = reader.GetOutput()
        self.cells, self.points, self.fields = (
            {data.GetArrayName(k): vtk_to_numpy(data.GetArray(k))
             for k in range(data.GetNumberOfArrays())}
            for data in (self.vtk.GetCellData(), self.vtk.GetPointData(), self.vtk.GetFieldData()))

    def sizes(self, name):
        measure = vtkCellSizeFilter()
        measure.SetInputData(self.vtk)
        measure.Update()
        return vtk_to_numpy(measure.GetOutput().GetCellData().GetArray(name))


def listed(folder, name="job.pvd"):
    return [(float(entry.get("timestep")), folder / entry.get("file"))
            for entry in ElementTree.parse(folder / name).iter("DataSet")]


def run(zpost, model, deck, *arguments, **options):
    write_fil(zpost.folder / "job.fil", model, **options)
    done = zpost.run(VTU + deck, *arguments)
    return done, [Grid(path) for _, path in listed(zpost.folder)]


def random_model(counts=(3, 2, 2), maps=2):
    rng = np.random.default_rng(5)
    model = box(counts)
    for k in range(maps):
        model.add_map(0.5 * (k + 1), sig=rng.normal(50, 100, (model.value_count, 6)),
                      U=rng.normal(0, 1e-3, (len(model.node_ids), 3)))
    return model


# ABAQUS's corners, and the pairs of them between which its mid-side nodes lie.
TRIANGLE = [(0, 0, 0), (1, 0, 0), (0, 1, 0)], "01 12 20"
SQUARE = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)], "01 12 23 30"
TETRAHEDRON = TRIANGLE[0] + [(0, 0, 1)], "01 12 20 03 13 23"
WEDGE = TRIANGLE[0] + [(x, y, 1) for x, y, _ in TRIANGLE[0]], "01 12 20 34 45 53 03 14 25"
BRICK = SQUARE[0] + [(x, y, 1) for x, y, _ in SQUARE[0]], "01 12 23 30 45 56 67 74 04 15 26 37"


@pytest.mark.parametrize("name, shape, nodes, points, cell_type, size", [
    ("CPS3", TRIANGLE, 3, 1, 5, 1 / 2), ("CPE6", TRIANGLE, 6, 3, 22, 1 / 2),
    ("CAX4", SQUARE, 4, 4, 9, 1), ("CPS8R", SQUARE, 8, 4, 23, 1),
    ("C3D4", TETRAHEDRON, 4, 1, 10, 1 / 6), ("C3D10", TETRAHEDRON, 10, 4, 24, 1 / 6),
    ("C3D6", WEDGE, 6, 2, 13, 1 / 2), ("C3D15", WEDGE, 15, 9, 26, 1 / 2),
    ("C3D8", BRICK, 8, 8, 12, 1), ("C3D20R", BRICK, 20, 8, 25, 1)])
def test_vtk_finds_each_type_its_size_and_its_edges(zpost, name, shape, nodes, points, cell_type,
                                                    size):
    corners = np.array(shape[0], float)
    middles = [(corners[int(a)] + corners[int(b)]) / 2 for a, b in shape[1].split()]
    coordinates = np.vstack([corners, middles])[:nodes] @ [[2, 0.5, 0], [0, 3, 0], [0.3, 0, 4]]
    ids = np.random.default_rng(1).permutation(100)[:nodes] + 1
    model = Model(ids, coordinates, [Elements(name, np.array([77]), ids[None], points)])
    _, (grid,) = run(zpost, model.add_map(sig=TENSION), WEIBULL)
    solid = name.startswith("C3D")
    assert grid.vtk.GetCellType(0) == cell_type and list(grid.cells["element_id"]) == [77]
    assert_allclose(grid.sizes("Volume" if solid else "Area"), size * (24 if solid else 6), 1e-6)
    positions = vtk_to_numpy(grid.vtk.GetPoints().GetData())
    assert_allclose(positions[np.argsort(grid.points["node_id"])], coordinates[np.argsort(ids)])
    cell = grid.vtk.GetCell(0)
    for k in range(cell.GetNumberOfEdges() if nodes > len(corners) else 0):
        start, end, middle = positions[[cell.GetEdge(k).GetPointId(n) for n in range(3)]]
        assert_allclose(middle, (start + end) / 2)


def test_values_are_those_of_numpy_at_each_map(zpost):
    # In rings, the points of an element have different volumes.
    rng = np.random.default_rng(2)
    model = box((4, 3), (2.0, 1.0), "CAX4")
    for _ in range(3):
        model.add_map(sig=rng.normal(50, 100, (48, 6)) * [1, 1, 1, 1, 0, 0],
                      U=rng.normal(size=(20, 3)) * [1, 1, 0])
    _, grids = run(zpost, model, "**symmetry 2\n**process trace *var sig\n" + WEIBULL)
    radius = box_points(model)[:, 0].reshape(12, 4)
    envelope = np.zeros(48)
    assert [time for time, _ in listed(zpost.folder)] == [1, 2, 3]
    for number, (grid, state) in enumerate(zip(grids, model.maps), 1):
        envelope = np.maximum(envelope, principal(state.points["sig"])[:, 0])
        fields = {"sigtrace": state.points["sig"][:, :3].sum(axis=1),
                  "sig_wb": (envelope / 300) ** 5}
        for name, values in fields.items():
            values = values.reshape(12, 4)
            assert_allclose(grid.cells[name + "_max"], values.max(axis=1), 1e-9)
            assert_allclose(grid.cells[name + "_mean"], np.average(values, 1, radius), 1e-9)
        risks = (fields["sig_wb"].reshape(12, 4) * radius).sum(axis=1)
        assert_allclose(grid.cells["sig_wb_share"], risks / risks.sum(), 1e-9)
        assert len(grid.cells) == 6, "the variables of weibull's helpers are private"
        assert_array_equal(grid.points["U"], state.nodes["U"])
        assert grid.fields == {"map": [number], "time": [state.time]}


@pytest.mark.parametrize("counts", [(1, 1, 1), (2, 1, 1), (3, 1, 1), (2, 2, 1),
                                    (3, 2, 2), (4, 3, 2)])
def test_meshio_reads_what_vtk_reads(zpost, counts):
    _, grids = run(zpost, random_model(counts, 1), "**process eigen2 *var sig\n" + WEIBULL)
    mesh = meshio.read(zpost.folder / "job_0001.vtu")
    assert_array_equal(mesh.cells_dict["hexahedron"], box(counts).elements[0].nodes - 1)
    assert_array_equal(mesh.points, box(counts).coordinates)
    for name, values in grids[0].cells.items():
        assert_array_equal(mesh.cell_data[name][0], values)
    for name, values in grids[0].points.items():
        assert_array_equal(mesh.point_data[name], values)


def test_shells_have_the_maximum_and_the_mean_through_their_thickness(zpost):
    model = box((2, 1), element="S4R", layers=2)
    model.add_map(sig=np.outer([-100, 300, 50, 10], [1, 0, 0, 0, 0, 0]))
    _, (grid,) = run(zpost, model, "**process trace *var sig\n")
    assert_allclose(grid.cells["sigtrace_max"], [300, 50])
    assert_allclose(grid.cells["sigtrace_mean"], [100, 30])


def test_what_has_no_value_is_nan_and_not_zero(zpost):
    model = random_model(maps=3)
    model.elsets["SOME"], model.nsets["FEW"] = [2, 5], [3, 4]
    del model.maps[0].nodes["U"]
    _, grids = run(zpost, model, "**process mises *var sig\n**elset SOME\n**output_number 2\n"
                   + WEIBULL + "***local_post_processing\n**file node\n**nset FEW\n"
                   "**process function *output twice *expression 2*U2;\n")
    assert np.isnan(grids[0].points["U"]).all() and np.isfinite(grids[1].points["U"]).all()
    for name in ("sig_wb_max", "sig_wb_mean", "sig_wb_share"):
        assert list(np.flatnonzero(np.isfinite(grids[1].cells[name]))) == [1, 4]
        assert np.isnan(grids[0].cells[name]).all() and np.isnan(grids[2].cells[name]).all()
    twice = np.full(len(model.node_ids), np.nan)
    twice[2:4] = 2 * model.maps[1].nodes["U"][2:4, 1]
    assert_array_equal(grids[1].points["twice"], twice)


def test_elements_without_a_shape_are_left_out_and_the_values_follow(zpost):
    model = box((3, 1, 1)).add_map(sig=np.outer(np.repeat([1, 2, 3], 8), TENSION))
    model.elements[0].ids = np.array([2, 3, 4])
    model.elements.insert(0, Elements("SPRINGA", np.array([1]), np.array([[1, 2]]), 0))
    _, (grid,) = run(zpost, model, "**process trace *var sig\n")
    assert list(grid.cells["element_id"]) == [2, 3, 4]
    assert_allclose(grid.cells["sigtrace_max"], [100, 200, 300])


def test_points_without_a_mesh_are_vertices(zpost):
    zpost.write("points.csv", "volume,sig11,sig22,sig33,sig12,sig23,sig31,x\n"
                "1,90,0,0,0,0,0,5\n3,90,0,0,0,0,0,7\n")
    zpost.run(f'***plugin "{BUILD}/tests/plugins/point_table.so"\n'
              f'**open points.csv\n{VTU}{WEIBULL}')
    grid = Grid(zpost.folder / "job_0001.vtu")
    assert grid.vtk.GetCellType(1) == 1 and grid.vtk.GetCell(1).GetPoints().GetPoint(0) == (7, 0, 0)
    assert_allclose(grid.cells["sig_wb_share"], [0.25, 0.75])


def test_a_name_that_is_made_twice_gets_the_labels(zpost):
    deck = WEIBULL + "**process weibull *label soft *model_coef V0 1 m 2 sigma_u 200\n" \
        "***local_post_processing **file node **process function *output U *expression 7;\n"
    _, (grid,) = run(zpost, box().add_map(sig=TENSION, U=[1, 2, 3]), deck)
    assert_allclose(grid.cells["weibull.sig_wb_max"], 3.0 ** -5)
    assert_allclose(grid.cells["soft.sig_wb_max"], 0.25)
    assert list(grid.points["U"][0]) == [1, 2, 3] and grid.points["function.U"][0] == 7


def test_maps_of_one_time_are_stepped_by_number(zpost):
    model = random_model(maps=4)
    model.maps[2].time = model.maps[1].time
    done, grids = run(zpost, model, "**output_number 2-4\n" + WEIBULL)
    assert [step for step, _ in listed(zpost.folder)] == [2, 3, 4]
    assert [grid.fields["time"][0] for grid in grids] == [1, 1, 2]
    assert done.warned("job.pvd", "numbers of the maps")


def test_the_last_pass_writes_the_variables_of_all_passes(zpost):
    zpost.write("strengths.txt", "310 350 365 400 420 455\n")
    deck = WEIBULL + "**process weibull_fit *label fit *sample strengths.txt *model_coef V0 1\n" \
        "**process weibull *label fitted *coefficients_from fit\n"
    done, (grid,) = run(zpost, box().add_map(sig=TENSION), deck)
    fit = done.scalars(1)
    assert_allclose(grid.cells["weibull.sig_wb_max"], 3.0 ** -5)
    assert_allclose(grid.cells["fitted.sig_wb_max"], (100 / fit["sigma_u"]) ** fit["m"])
    assert done.table(process=0)["map"] == [1]


def test_a_deck_without_fields_is_told_so(zpost):
    zpost.write("strengths.txt", "310 350 365 400 420 455\n")
    done = zpost.run(VTU + "**process weibull_fit *sample strengths.txt *model_coef V0 1\n")
    assert done.warned("vtu writes nothing") and not list(zpost.folder.glob("*.pvd"))


def test_names_stay_text(zpost):
    name = "a&b <é> 'c'"
    write_fil(zpost.folder / "job.fil", box().add_map(sig=TENSION))
    zpost.write(name + ".inp", f'**open job.fil\n{VTU}{WEIBULL} *label "{name}"\n{WEIBULL}')
    assert zpost.call(name + ".inp").status == 0
    ((_, path),) = listed(zpost.folder, name + ".pvd")
    assert name + ".sig_wb_max" in Grid(path).cells
    assert name + ".sig_wb_max" in meshio.read(path).cell_data


def test_threads_change_no_byte_and_the_output_no_digit(zpost):
    deck = f'**open "{BAR}"\n**output_number 3 20\n**process mises *var sig\n{WEIBULL}'
    plain = zpost.run(deck)
    files = []
    for threads in (1, 3):
        assert zpost.run(VTU + deck, "-j", threads).json == plain.json
        files.append((zpost.folder / "job_0020.vtu").read_bytes())
    assert files[0] == files[1]


def outputs(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()
            if path.suffix not in (".fil", ".inp")}


def test_a_bad_displacement_fails_the_job_and_leaves_the_earlier_files(zpost):
    model = random_model()
    run(zpost, model, WEIBULL, "--report")
    before = outputs(zpost.folder)
    model.maps[0].points["sig"] = 2 * model.maps[0].points["sig"]
    model.maps[1].nodes["U"] = np.where(model.node_ids[:, None] == 7, np.inf, np.zeros(3))
    write_fil(zpost.folder / "job.fil", model)
    assert "U1 is not finite (inf) at node 7, map 2" in zpost.error(VTU + WEIBULL, "--report")
    assert outputs(zpost.folder) == before


def test_a_full_disk_leaves_the_earlier_files(zpost):
    run(zpost, random_model((6, 6, 6)), WEIBULL)
    before = outputs(zpost.folder)
    done = subprocess.run([BUILD / "bin" / "zpost", "job.inp"], cwd=zpost.folder, text=True,
                          preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (9000,) * 2),
                          capture_output=True, check=False)
    assert done.returncode == 1 and "job_0001.vtu: cannot be written" in done.stderr
    assert outputs(zpost.folder) == before


@pytest.mark.parametrize("name", ["job.pvd", "job_0002.vtu", "job.html"])
def test_an_input_is_not_written_over(zpost, name):
    write_fil(zpost.folder / name, random_model())
    assert "written over" in zpost.error(f"**open {name}\n{VTU}{WEIBULL}", "--report", "--check")
