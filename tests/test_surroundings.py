"""The locale, odd paths, odd text and values that are not finite, through every command."""

import json
import os
import re
import shutil
import subprocess
import xml.etree.ElementTree as ElementTree
from functools import partial

import numpy as np
import pytest

from support.calculix import write_calculix
from support.fil import write_fil
from support.marc import write_marc
from support.model import box
from support.runner import BAR
from support.zset import write_zset

WEIBULL = "**process weibull *model_coef V0 1 m 8 sigma_u 400\n"
STRENGTHS = "412.5\n455\n389.25\n471.2\n436\n"
WRITERS = {"r.fil": write_fil, "r.t16": write_marc, "r.ut": write_zset}


def every_command(zpost, folder, env=None):
    """Runs them on files in `folder`, and returns all that they printed and wrote there."""
    zpost.write(f"{folder}/bars.txt", STRENGTHS)
    for name in ("bar.fil", "steel.yaml", "forces.inw"):
        shutil.copy(BAR.parent / name, zpost.folder / folder)
    zpost.write(f"{folder}/all.inp",
                "***data_output vtu **open bar.fil **material_file steel **output_number 9\n"
                "**process function *output y *expression 0.5*sig11 + max(1,2.5);\n"
                "**process format *list_var y *file y.csv **process weibull")
    printed = []
    for program, *arguments in [
            ("zpost", f"{folder}/all.inp", "--report", "-o", f"{folder}/out"),
            ("zpost", "info", f"{folder}/bar.fil"),
            ("zpost", "fit", f"{folder}/bars.txt", "--V0", "1.5",
             "--write-material", f"{folder}/out/fit.yaml"),
            ("zpost", "materials", f"{folder}/out/fit.yaml", "--as", "zset"),
            ("sigw1", f"i={folder}/forces.inw", f"f={folder}/bar")]:
        run = zpost.call(*arguments, program=program, env=env)
        assert run.status == 0, run.err
        printed.append(run.out)
    return printed, {path.name: path.read_bytes()
                     for path in (zpost.folder / folder / "out").iterdir()}


def test_a_locale_with_decimal_commas_changes_nothing(zpost):
    german = {"LOCPATH": str(zpost.folder), "LC_ALL": "de_DE.UTF-8"}
    subprocess.run(["localedef", "-i", "de_DE", "-f", "UTF-8", zpost.folder / "de_DE.UTF-8"],
                   check=True)
    assert subprocess.check_output(["locale", "decimal_point"], env=os.environ | german) == b",\n"
    plain, other = (every_command(zpost, "a", env) for env in ({"LC_ALL": "C"}, german))
    for _, files in (plain, other):  # The report has the dates of the files.
        files["all.html"] = re.sub(rb"\d{4}-\d\d-\d\d[ T\d:]*", b"", files["all.html"])
    assert other == plain


def test_blanks_and_accents_in_paths(zpost):
    odd = "é 100% #1"
    printed, files = every_command(zpost, odd)
    expected, plain_files = every_command(zpost, "a")
    assert printed[-1] == expected[-1] and files["y.csv"] == plain_files["y.csv"]
    assert json.loads(files["all.json"])["inputs"][0] == f"{odd}/all.inp"


@pytest.mark.parametrize("text", ["=1+1", "</td><b>&\"'\\ é", "a,b;c #d"])
def test_labels_and_names_stay_text_in_every_output(zpost, text):
    model = box().add_map(sig=(100, 0, 0, 0, 0, 0))
    model.elsets[text.replace("é", "e")] = [1]
    write_fil(zpost.folder / "job.fil", model)
    quoted, set_name = ('"' + word.replace('"', '""') + '"' for word in (text, *model.elsets))
    run = zpost.run(f"***data_output vtu **elset {set_name} {WEIBULL} *label {quoted}\n{WEIBULL}",
                    "--report")
    assert run.json["processes"][0]["label"] == text
    assert run.json["processes"][0]["settings"][0]["region"] == next(iter(model.elsets))
    assert np.loadtxt(zpost.folder / "job.post", encoding="utf-8").shape == (2, 8)
    assert "<b>" not in (zpost.folder / "job.html").read_text("utf-8")
    grid = (zpost.folder / "job_0001.vtu").read_bytes().split(b"<AppendedData")[0]
    names = [array.get("Name") for array in ElementTree.fromstring(grid + b"</VTKFile>").iter()]
    assert text + ".sig_wb_max" in names


@pytest.mark.parametrize("value", [np.nan, -np.inf])
@pytest.mark.parametrize("name", WRITERS)
@pytest.mark.parametrize("place", ["sig", "epcum", "U", "RU", "coordinates", "time"])
def test_a_value_that_is_not_finite_gives_no_number(zpost, name, place, value):
    model = box()
    model.nsets["ALL"] = model.node_ids
    values = {"sig": np.full((8, 6), 100.0), "epcum": np.full(8, 0.1), "U": np.zeros((8, 3)),
              "RU": np.ones((8, 3)), "time": np.ones(1), "coordinates": model.coordinates}
    values[place].flat[-1] = value
    del values["coordinates"]
    WRITERS[name](zpost.folder / name, model.add_map(values.pop("time")[0], **values))
    message = zpost.error(f"**open {name} **volume deformed **load force ALL 3\n"
                          + WEIBULL.replace("weibull", "beremin"))
    assert "finite" in message or f"found '{value}'" in message
    assert not (zpost.folder / "job.json").exists()


@pytest.mark.parametrize("word", ["NaN", "Infinity", "1.0E+999"])
@pytest.mark.parametrize("name, write", [
    ("r.fil", partial(write_fil, ascii=True)), ("r.t19", write_marc), ("r.dat", write_calculix)])
def test_a_word_that_is_not_finite_gives_no_number(zpost, name, write, word):
    path = write(zpost.folder / name, box().add_map(sig=(777, 0, 0, 0, 0, 0)))
    text, count = re.subn(r"(7\.77|0\.777)0+[DE]\+0\d", lambda found: word.rjust(len(found[0])),
                          path.read_text("utf-8"), count=1)
    path.write_text(text, "utf-8")
    assert count == 1 and word in zpost.error(f"**open {name} {WEIBULL}")
