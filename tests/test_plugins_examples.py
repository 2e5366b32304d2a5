"""examples/plugins, built out of tree.

These sources are also the check that plugins keep compiling: if a change to a public header breaks
one, mend the header and not the example.
"""
import json
import shutil

import numpy as np
import pytest
from pytest import approx

from support.fil import write_fil
from support.model import box, box_points, rotated
from support.plugins import build, call, install

pytestmark = pytest.mark.toolchain
HEADINGS = "time,volume,sig11,sig22,sig33,sig12,sig23,sig31\n"


@pytest.fixture(scope="module")
def examples(tmp_path_factory):
    folder = tmp_path_factory.mktemp("examples")
    prefix = install(folder / "zpost")
    plugins = shutil.copytree(prefix / "share/zpost/examples", folder / "examples") / "plugins"
    build(plugins, plugins / "build", f"-DCMAKE_PREFIX_PATH={prefix}")
    return plugins


@pytest.fixture
def loaded(zpost, examples, monkeypatch):
    monkeypatch.setenv("ZPOST_PLUGIN_PATH", str(examples / "build"))
    return zpost


def run_own_deck(examples, name):
    call(examples.parents[1] / "zpost/bin/zpost", f"{name}/job.inp", cwd=examples)
    job = json.loads((examples / name / "job.json").read_text("utf-8"))
    return next(process["tables"]["main"] for process in job["processes"] if process["tables"])


def test_their_own_decks_run(examples):
    growth = run_own_deck(examples, "rice_tracey")["void_growth"]
    assert growth[:4] == approx([1] * 4) and (np.diff(growth[3:]) > 0).all()
    zone = run_own_deck(examples, "volume_above")["volume_above"]
    assert zone[:4] == [0] * 4 and 0 < zone[4] < zone[-1] < 2 * 1665.23
    risk = 2 * 0.75 ** 10 + 1.5 * 0.5 ** 10 + 0.5 * 0.6 ** 10
    assert run_own_deck(examples, "point_table")["risk"] == approx([risk / 2 ** 10, risk])


def test_rice_tracey_gives_the_values_of_code_asters_test_ssnv148a(loaded):
    model = box()
    first, last = 20.35 / 203 - 843.9926108 / 2e5, 30.525 / 203 - 1043.2389163 / 2e5
    for stress, strain in [(843.99, first), (794.7, first), (794.7, first), (1043.24, last)]:
        model.add_map(sig=[0, stress, 0, 0, 0, 0], epcum=strain)
    write_fil(loaded.folder / "job.fil", model)
    run = loaded.run("**process rice_tracey **process average *list_var void_growth")
    assert run.table()["void_growth"] == approx([1.0458, 1.0458, 1.0458, 1.0701], abs=5e-5)


def test_rice_tracey_follows_each_points_own_history(loaded):
    rng = np.random.default_rng(2)
    model = box((8, 8, 5))
    triaxiality = rng.uniform(-1, 3, (3, model.value_count))
    steps = rng.uniform(0, 0.02, triaxiality.shape) * rng.integers(0, 2, triaxiality.shape)
    for ratio, strain in zip(triaxiality, steps.cumsum(axis=0)):
        stress = 600 * (np.outer(ratio - 1 / 3, [1, 1, 1, 0, 0, 0]) + [1, 0, 0, 0, 0, 0])
        model.add_map(sig=rotated(stress, rng), epcum=strain)
    write_fil(loaded.folder / "job.fil", model)
    process = "**process rice_tracey *model_coef alpha 0.427"
    found = loaded.values("job.fil", "void_growth", options=process)["void_growth"]
    rate = 0.427 * np.sign(triaxiality) * np.exp(1.5 * abs(triaxiality))
    assert found == approx(np.exp((rate * steps).cumsum(axis=0)).ravel(), rel=1e-9)
    assert loaded.run("**output_number 1 3\n" + process).warned("skips maps")


def test_volume_above_cuts_a_linear_field_where_it_should(loaded):
    model = box((10, 8, 8), (5, 2, 3))
    height = box_points(model)[:, 0]
    for factor in (0, 1, 4):
        model.add_map(sig=np.outer(height * factor, [1, 0, 0, 0, 0, 0]))
    write_fil(loaded.folder / "job.fil", model)
    deck = "**symmetry 4 **process volume_above *var sig11 *threshold 4."
    run = loaded.run(deck, "-j", 1)
    assert run.table()["fraction"] == approx([0, 0.2, 0.8])
    assert run.table()["volume_above"] == approx([0, 24, 96])
    assert run.table() == loaded.run(deck, "-j", 3).table()


def test_point_table_reads_what_a_spreadsheet_saves(loaded):
    (loaded.folder / "job.csv").write_bytes(
        "Blade 7\r\nName;Y;SIG31;sig23;sig12;sig33;sig22;sig11 [MPa];Volume (mm³);epcum\r\n"
        "A;1,5;6;5;4;3;2;1;0,25;0,1\r\n\r\nB;2,5;12;11;10;9;8;7;0,75;0\r\n".encode("utf-16"))
    names = ["sig11", "sig22", "sig33", "sig12", "sig23", "sig31", "dV", "X2", "epcum"]
    found = loaded.values("job.csv", *names)
    assert [found[name] for name in names] == [
        *([k, k + 6] for k in range(1, 7)), [0.25, 0.75], [1.5, 2.5], [0.1, 0]]


@pytest.mark.parametrize("rows, message", [
    (["1,0"], "job.csv:2:3: expected a volume above 0"),
    (["1,1", "1,2", "2,2", "2,1"], "job.csv:4:3: expected a volume above 0, the same"),
    (["1,1", "1,1", "2,1"], "job.csv:4:1: expected rising times, each with the 2 rows"),
    (["1,1", "2,1", "1,1", "2,1"], "job.csv:4:1: expected rising times"),
    (["1,1", "1,n/a", "1,1"], "job.csv:3:3: expected a number, found 'n/a'")])
def test_point_table_refuses_rows_that_do_not_fit(loaded, rows, message):
    loaded.write("job.csv", HEADINGS + "".join(f"{row},1,0,0,0,0,0\n" for row in rows))
    assert message in loaded.error("**process volume")


def test_point_table_names_what_it_lacks(loaded):
    loaded.write("job.csv", HEADINGS.replace("sig31", "sig13") + "1,1,1,0,0,0,0,0\n")
    assert "no column is headed sig31" in loaded.error("**process volume")
    loaded.write("job.csv", HEADINGS + "1,1,1,0,0,0,0,0\n")
    assert "can have the columns epcum" in loaded.error("**process rice_tracey")
