"""`zpost new-plugin`: each kind is made, built and run against an installed and moved tree."""
import json
import re
import shutil

import numpy as np
import pytest
from pytest import approx

from support.fil import write_fil
from support.model import box, principal
from support.plugins import build, call, install
from support.runner import BAR, ROOT

STRESS = np.random.default_rng(8).normal(size=(4096, 6)) * 200
MISES = np.sqrt(((principal(STRESS) - np.roll(principal(STRESS), 1, axis=1)) ** 2).sum(axis=1) / 2)


class User:
    """Works in a folder with results of volume 6, as tensors and as principal values alone."""

    def __init__(self, folder):
        self.folder = folder
        self.prefix = install(folder / "mövéd tree")
        model = box((8, 8, 8), (1, 2, 3)).add_map(sig=STRESS)
        self.results = [write_fil(folder / "a.fil", model),
                        write_fil(folder / "b.fil", model, stress="SP")]

    def zpost(self, *arguments):
        return call(self.prefix / "bin" / "zpost", *arguments, cwd=self.folder)

    def run(self, deck, *arguments):
        self.zpost(deck, *arguments)
        job = json.loads((self.folder / deck).with_suffix(".json").read_text("utf-8"))
        return [process["tables"].get("main") for process in job["processes"]]


@pytest.mark.toolchain
def test_a_local_process_gets_all_that_a_bundled_one_has(tmp_path):
    user = User(tmp_path)
    user.zpost("new-plugin", "test")
    assert {path.name for path in (tmp_path / "test").iterdir()} == {
        "CMakeLists.txt", "test.cpp", "test.inp"}
    build(tmp_path / "test", tmp_path / "test" / "build")
    for results in user.results:
        table = user.run("test/test.inp", "--results", results)[1]
        assert table["sig_test"] == approx([MISES.mean() / 500], rel=1e-12)
    assert len(user.run("test/test.inp", "--results", BAR)[1]["map"]) == 20
    assert "the allowed stress (stress; above 0)" in user.zpost(
        "help", "test", "--plugin-dir", "test/build")

    (tmp_path / "steel.yaml").write_text("units: {stress: GPa}\nprocesses: {test: {limit: 0.25}}")
    (tmp_path / "a.inp").write_text(
        "***units MPa mm ***data_output vtu **material_file steel **process test\n"
        "**process fmax *list_var sig_test **process average *list_var sig_testfmax")
    table = user.run("a.inp", "--plugin", "test/build/test.so")[2]
    assert table["sig_testfmax"] == approx([MISES.mean() / 250], rel=1e-12)
    assert b'Name="sig_test' in next(tmp_path.rglob("*.vtu")).read_bytes()


@pytest.mark.toolchain
def test_a_global_process_is_built_elsewhere_against_the_tree_that_the_user_names(tmp_path):
    user = User(tmp_path)
    user.zpost("new-plugin", "Energy_2", "--kind", "global")
    other = shutil.copytree(user.prefix, tmp_path / "other", symlinks=True)
    build(tmp_path / "Energy_2", tmp_path / "out", f"-DCMAKE_PREFIX_PATH={other}")
    assert f"zpost_DIR:PATH={other}/" in (tmp_path / "out" / "CMakeCache.txt").read_text("utf-8")
    shutil.rmtree(other)
    ways = (["--plugin", "out/Energy_2.so"], ["--plugin-dir", "out"])
    for results, flags in zip(user.results, ways):
        table = user.run("Energy_2/Energy_2.inp", "--results", results, *flags)[0]
        assert table["energy"] == approx([np.mean(MISES ** 2) / (6 * 80000) * 6], rel=1e-12)


@pytest.mark.toolchain
def test_a_reader_reads_its_sample_and_leaves_other_formats_alone(tmp_path):
    user = User(tmp_path)
    user.zpost("new-plugin", "class", "--kind", "reader")
    build(tmp_path / "class", tmp_path / "class" / "build")
    _, volume, mean = user.run("class/class.inp")
    assert volume["volume"] == approx([2, 2]) and volume["time"] == [0.5, 1]
    assert mean["sigp1"] == approx([100, 100 + np.hypot(100, 50)], rel=1e-12)
    for results in user.results:
        mean = user.run("class/class.inp", "--results", results)[2]
        assert mean["sigp1"] == approx([principal(STRESS)[:, 0].mean()], rel=1e-12)


def test_the_smallest_local_process_has_at_most_25_lines_of_code(zpost):
    assert zpost.call("new-plugin", "small").status == 0
    lines = (zpost.folder / "small" / "small.cpp").read_text("utf-8").splitlines()
    code = [line for line in lines if not re.match(r"\s*(//|$)", line)]
    assert len(code) <= 25 and max(map(len, code)) <= 100
    assert all(word in "".join(code) for word in (".option(", ".summary(", '("small")'))


@pytest.mark.parametrize("kind", ["local", "global", "reader"])
def test_no_placeholder_is_left(zpost, kind):
    run = zpost.call("new-plugin", "mine", "--kind", kind)
    assert run.status == 0 and "cmake -S mine -B mine/build" in run.out
    files = list((zpost.folder / "mine").iterdir())
    assert len(files) == 1 + len(list((ROOT / "templates" / kind).iterdir()))
    assert not any(re.search("my_plugin|@ZPOST", f.name + f.read_text("utf-8")) for f in files)


@pytest.mark.parametrize("arguments, status, message", [
    *(([name], 2, "cannot name a plugin")
      for name in ("", "2nd", "_a", "my-plugin", "a b", "../a", "a/b", ".", "é", "a" * 65)),
    (["all"], 2, "CMake reserves 'all'"),
    ([], 2, "expected the plugin's name"),
    (["a", "--kind", "globl"], 2, "Did you mean 'global'?"),
    (["Weibull"], 1, "there is a process weibull already"),
    (["fil", "--kind", "reader"], 1, "there is a format fil already")])
def test_bad_names_are_refused_and_nothing_is_written(zpost, arguments, status, message):
    run = zpost.call("new-plugin", *arguments)
    assert run.status == status and message in run.err and not list(zpost.folder.iterdir())


def test_nothing_is_overwritten(zpost):
    kept = [zpost.write("folder/folder.cpp", "mine"), zpost.write("file", "mine")]
    (zpost.folder / "link").symlink_to("nowhere")
    before = set(zpost.folder.rglob("*"))
    for name in ("folder", "file", "link"):
        run = zpost.call("new-plugin", name)
        assert run.status == 1 and f"{name}: exists already" in run.err
    assert set(zpost.folder.rglob("*")) == before
    assert all(path.read_text() == "mine" for path in kept)
