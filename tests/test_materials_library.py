"""`zpost materials`, and the parameter sets that are shipped."""
import math
import random
import re

import pytest
from pytest import approx

from support.fil import write_fil
from support.model import box
from support.plugins import TEST_PLUGINS
from support.runner import BAR, ROOT

PROBE = ("--plugin", TEST_PLUGINS / "probe.so")
FROZEN = ROOT / "tests" / "data" / "materials_format_1"
SHIPPED = sorted(path.stem for path in (ROOT / "materials").iterdir())

# V0, m and sigma_u (at -100 C) of each shipped file as its source gives them, and its processes.
SOURCES = {
    "22NiMoCr37": (1, 16.937344, 1792.6, ["beremin"]),
    "F82Hmod": (1, 10.69561, 2106.668, ["beremin"]),
    "code_aster_steel": (1.25e-4, 24, 2700, ["beremin"]),
    "spinning_disk_ceramic": (1e9, 7.65, 74.79, ["ceramic_pia", "ceramic_batdorf"])}


def squeezed(text):
    return " ".join(text.split())


def convert(zpost, name, form, *flags):
    run = zpost.call("materials", name, "--as", form, *flags)
    assert run.status == 0, run.err
    return run.out


def used(zpost, name):
    run = zpost.run(f'**material_file "{name}"\n**process probe', *PROBE)
    found = run.json["processes"][0]["materials"][0]
    return {key: value for key, value in found.items() if key not in ("file", "origins")}


def test_the_list_shows_what_a_name_would_find(zpost):
    zpost.write("team/f82hmod.mat", "**name Ours\n**process weibull m 9.")
    zpost.write("team/broken.yaml", "nmae: x")
    zpost.write("team/notes.txt", "not a material")
    run = zpost.call("materials", env={"ZPOST_MATERIAL_PATH": "team"})
    assert run.status == 0 and "team/broken.yaml:1:1: unknown key" in run.err
    assert re.findall(r"^  (\S+)", run.out, re.M) == [
        "broken", "f82hmod", *(name for name in SHIPPED if name != "F82Hmod")]
    assert "broken cannot be read f82hmod Ours (weibull)" in squeezed(run.out)


def test_one_material_is_shown_with_units_and_origins(zpost):
    run = zpost.call("materials", FROZEN / "child.yaml", *PROBE)
    for words in ("source From base.mat: First line, unquoted", "units GPa mm h C",
                  "V0 0.001 mm^3 (from base.mat)", "B 0.00032 GPa^2 h (from more.inc)",
                  "sigma_u 2.5, 2.7 GPa at T = -150, -50 C"):
        assert words in squeezed(run.out)
    assert run.err == ""
    unloaded = squeezed(zpost.call("materials", FROZEN / "child.yaml").out)
    assert "probe (no such process is loaded)" in unloaded
    assert "B 320 (from more.inc, in MPa mm h C)" in unloaded


def test_showing_warns_of_what_a_job_would_refuse(zpost):
    zpost.write("a.yaml", "processes: {weibull: {sigma_v: 1}, probe: {m: -1}, other: {x: y}}")
    run = zpost.call("materials", "a", *PROBE)
    assert run.status == 0 and "not stated" in run.out and "cannot be read in full" in run.out
    for words in ("Did you mean 'sigma_", "must be above 0", "expected a number, found 'y'"):
        assert words in run.err


@pytest.mark.parametrize("arguments, status, message", [
    (["F82mod"], 1, "found no material 'F82mod' in this folder"),
    (["--as", "yaml"], 2, "expected one material"),
    (["F82Hmod", "--as", "xml"], 2, "--as takes zset or yaml, not 'xml'")])
def test_wrong_commands(zpost, arguments, status, message):
    run = zpost.call("materials", *arguments)
    assert run.status == status and message in run.err


@pytest.mark.parametrize("name", ["base.mat", "bare.mat", "full.yaml", "child.yaml"])
def test_a_job_reads_the_same_from_a_converted_file(zpost, name):
    expected = {**used(zpost, FROZEN / name), "units_note": ""}
    for form in ("zset", "yaml"):
        zpost.write("copy", convert(zpost, FROZEN / name, form, *PROBE))
        assert {**used(zpost, "copy"), "units_note": ""} == expected


@pytest.mark.parametrize("name", SHIPPED)
def test_shipped_files_survive_the_round_trip(zpost, name):
    zpost.write("copy.mat", convert(zpost, name, "zset"))
    assert convert(zpost, "copy.mat", "yaml") == convert(zpost, name, "yaml")


def test_every_digit_and_character_survives_the_round_trip(zpost):
    rng = random.Random(3)
    numbers = [rng.random() * 10.0 ** rng.randint(-300, 300) for _ in range(50)] + [1e22, 5e-324]
    table = {"temperature": list(range(len(numbers))), "value": numbers}
    zpost.write("a.yaml", r'''
name: "null"
source: "100 % # **process \"x\" @include <b> \\ é\n\n  indented:\ttab\n---\nlast"
units: {length: in, temperature: F}
processes:
  no such process: {N: 1, n: 2, temperature: -3}
  empty: {}
  probe: {sigma_u: ''' + repr(table) + "}")
    zpost.write("b.mat", convert(zpost, "a", "zset"))
    back = zpost.write("c.yaml", convert(zpost, "b", "yaml")).read_text("utf-8")
    assert used(zpost, "c") == used(zpost, "a") and used(zpost, "c")["values"]["sigma_u"] == table
    assert "no such process: N: 1 n: 2 temperature: -3 empty: {}" in squeezed(back)


def test_an_override_in_another_spelling_stays_one_value(zpost):
    zpost.write("a.yaml", f"extends: {FROZEN}/bare.mat\nprocesses: {{probe: {{modulus: 5}}}}")
    zpost.write("b.yaml", convert(zpost, "a", "yaml", *PROBE))
    assert used(zpost, "b")["values"]["m"] == 5


@pytest.mark.parametrize("text, message", [
    ("**process weibull m 2.\n**process creep law norton", "would lose part of the section creep"),
    ("***behavior elastic young 1. ***return **process weibull m 2.", "would lose ***behavior"),
    (f"extends: {FROZEN}/child.yaml", "V0 of probe is inherited in MPa mm h C"),
    ('name: "a\\0b"', "cannot hold one of its names or texts"),
    ("processes: {p: {a: {temperature: [1], value: [2]}, 3d: 4}}", "cannot hold")])
def test_conversion_refuses_to_lose_anything(zpost, text, message):
    run = zpost.call("materials", zpost.write("a.mat", text).name, "--as", "zset")
    assert run.status == 1 and run.out == ""
    assert "a.mat: cannot be converted" in run.err and message in run.err


@pytest.mark.parametrize("name", SHIPPED)
def test_shipped_files_answer_for_themselves(zpost, name):
    run = zpost.call("materials", name)
    assert run.err == "" and "no such process" not in run.out
    for line in ("name ", "source ", "conditions ", "note +No design value", "units +MPa mm",
                 r"  V0 +\S+ mm\^3"):
        assert re.search("^" + line, run.out, re.M), line
    assert re.findall(r"^(\w+)$", run.out, re.M) == SOURCES[name][3]


@pytest.mark.parametrize("name", SHIPPED)
def test_shipped_files_give_the_weibull_law_in_pa_m_and_k(zpost, name):
    v0, m, sigma_u, processes = SOURCES[name]
    stress = sigma_u * (0.1 * v0 / 8) ** (1 / m)
    write_fil(zpost.folder / "job.fil", box(size=[2e-3] * 3).add_map(
        sig=[stress * 1e6, 0, 0, 0, 0, 0], epcum=0.1, temperature=173.15))
    for process in processes:
        run = zpost.run(f"***units Pa m s K\n**material_file {name}\n**process {process}")
        column = "probability_barnett" if process == "ceramic_pia" else "probability"
        assert run.table()[column] == approx([-math.expm1(-0.1)], rel=1e-6)
        assert "No design value" in run.out


def test_22nimocr37_gives_the_reports_weibull_stresses_with_its_stated_options(zpost):
    """Section 5.2 of GKSS/WMG/97/3. Our mesh of the bar is not the report's, hence 0.5 %."""
    shown = squeezed(zpost.call("materials", "22NiMoCr37").out)
    options = re.search(r"Fitted with (.*?)\.", shown)
    run = zpost.run(f'**open "{BAR}"\n**material_file 22NiMoCr37\n**output_number 10 12 14\n'
                    f"**process beremin {options[1]}")
    assert run.table()["sigma_w"] == approx([1705, 1806, 1863], rel=5e-3)
    assert not run.warned("same options")


@pytest.mark.parametrize("name, options", [("22NiMoCr37", "*average plastic_over_element "
                                            "*envelope none"), ("F82Hmod", "*envelope all")])
def test_fitted_steels_warn_of_other_options(zpost, name, options):
    deck = f'**open "{BAR}"\n**material_file {name}\n**process beremin '
    assert zpost.run(deck).warned("same options")
    assert not zpost.run(deck + options).warned("same options")
