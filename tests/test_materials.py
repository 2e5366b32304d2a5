"""Material files in a job: the search, both forms, extends, units, tables and the record."""
import numpy as np
import pytest
from pytest import approx

from support.fil import write_fil
from support.model import box, principal
from support.plugins import TEST_PLUGINS
from support.runner import ROOT

PROBE = ("--plugin", TEST_PLUGINS / "probe.so")
FROZEN = ROOT / "tests" / "data" / "materials_format_1"
PSI = 6894.757293168361  # NIST SP 811 gives 6.894757e3 Pa


def scale(value):
    return f"processes: {{probe: {{sigma_u: {value}}}}}\n"


def probe(zpost, material, units="", options="", env=None):
    deck = f'**material_file "{material}"\n**process probe {options}\n'
    return zpost.run(deck + (f"***units {units}" if units else ""), *PROBE, env=env)


def values(run):
    return run.json["processes"][-1]["parameters"]


def record(run):
    return run.json["processes"][-1]["materials"][0]


def refusal(zpost, text, name="steel.yaml"):
    zpost.write(name, text)
    return zpost.error(f"**material_file {name}\n**process probe", *PROBE)


def test_search_goes_from_the_deck_through_the_path_to_the_library(zpost):
    env = {"ZPOST_MATERIAL_PATH": f"absent::{zpost.folder}/first:second"}
    files = [zpost.write("F82Hmod.yml", scale(1)),
             zpost.write("first/f82hmod.mat", "**process probe sigma_u 2."),
             zpost.write("second/F82Hmod.yaml", scale(3))]
    for expected, file in enumerate(files, 1):
        assert values(probe(zpost, "F82Hmod", env=env))["sigma_u"] == expected
        file.unlink()
    assert "share/zpost/materials/F82Hmod.yaml has no section for it" in zpost.error(
        "**material_file F82Hmod\n**process probe", *PROBE)


def test_paths_are_relative_to_the_file_that_names_them(zpost):
    zpost.write("my jobs/aciér/child.yaml", "extends: ..\\base.yaml")
    zpost.write("my jobs/base.yaml", scale(5))
    zpost.write("base.yaml", scale(6))
    zpost.write("my jobs/a.inp", "**material_file aciér/child\n**process probe")
    run = zpost.call("my jobs/a.inp", *PROBE)
    assert "sigma_u = 5 (base.yaml)" in run.out, run.err


def test_wrong_and_ambiguous_names(zpost):
    message = zpost.error("**material_file 22NiMoCr73\n**process probe", *PROBE)
    assert "job.inp:1:17" in message and "Did you mean '22NiMoCr37'?" in message
    zpost.write("steel.yaml", scale(1))
    zpost.write("steel.mat", "**process probe sigma_u 2.")
    for name in ("steel", "STEEL"):
        assert "may be steel.mat or steel.yaml" in zpost.error(
            f"**material_file {name}\n**process probe", *PROBE)
    assert values(probe(zpost, "Steel.MAT"))["sigma_u"] == 2


@pytest.mark.parametrize("name", ["base.mat", "full.yaml"])
def test_frozen_files_of_format_1(zpost, name):
    found = record(probe(zpost, FROZEN / name))
    assert found["values"] == {"V0": 0.001, "m": 22, "B": 320, "t0": 2,
                               "sigma_u": {"temperature": [-150, -50], "value": [2600, 2800]}}
    assert found["units"] == {"stress": "MPa", "length": "mm", "time": "h", "temperature": "C"}
    assert [found[key] for key in ("name", "source", "conditions", "note")] == [
        'Frozen "base", 100 %', "First line, unquoted\nSecond line, with ä", "-150 to -50 C",
        "No design value."]


def test_frozen_files_without_a_format(zpost):
    assert values(probe(zpost, FROZEN / "bare.mat")) == {"sigma_u": 2600, "m": 22, "t0": 1}
    found = values(probe(zpost, FROZEN / "child.yaml"))
    assert found["sigma_u"]["value"] == [2.5, 2.7] and found["B"] == approx(320e-6, rel=1e-14)


@pytest.mark.parametrize("name", ["base.mat", "full.yaml"])
@pytest.mark.parametrize("encoding, old, new", [
    ("utf-8-sig", "\n", "\r\n"), ("utf-16", "\n", "\r\n"), ("utf-16-be", "\n", "\r"),
    ("cp1252", " ", "\u00a0"), ("utf-8", "\n    ", "\n\t"), ("utf-8", "-150", "\u2212150")])
def test_encodings_change_nothing(zpost, name, encoding, old, new):
    zpost.write("more.inc", (FROZEN / "more.inc").read_text("utf-8"))
    text = (FROZEN / name).read_text("utf-8")
    if new == "\n\t":
        text = text.replace("\n    ", "\n\t\t").replace("\n  ", "\n\t")
    (zpost.folder / name).write_bytes(text.replace(old, new).encode(encoding))
    found, expected = record(probe(zpost, name)), record(probe(zpost, FROZEN / name))
    assert {**found, "file": ""} == {**expected, "file": ""}


@pytest.mark.parametrize("units, stress, length, time, temperatures", [
    ("Pa m s K", 1e6, 1e-3, 3600, [123.15, 223.15]),
    ("ksi in min F", 1e3 / PSI, 1 / 25.4, 60, [-238, -58]),
    ("psi ft d R", 1e6 / PSI, 1 / 304.8, 1 / 24, [221.67, 401.67]),
    ("kPa cm ms C", 1e3, 0.1, 3.6e6, [-150, -50]),
    ("GPa µm", 1e-3, 1e3, 1, [-150, -50])])
def test_conversion_follows_each_dimension(zpost, units, stress, length, time, temperatures):
    zpost.write("a.yaml", f"extends: {FROZEN}/full.yaml\nprocesses: {{probe: {{flaws: 7}}}}")
    run = probe(zpost, "a", units)
    found = values(run)
    assert found.pop("sigma_u") == {"temperature": approx(temperatures, rel=1e-13),
                                    "value": approx([2600 * stress, 2800 * stress], rel=1e-13)}
    assert found == approx({"V0": 0.001 * length ** 3, "m": 22, "B": 320 * stress ** 2 * time,
                            "flaws": 7 / length ** 2, "t0": 2 * time}, rel=1e-13, abs=0)
    assert "converted from MPa mm" in record(run)["units_note"]


def test_a_default_is_in_the_files_units(zpost):
    zpost.write("a.yaml", "units: {stress: MPa, length: mm, time: h}\n" + scale(1))
    assert values(probe(zpost, "a", "MPa mm s"))["t0"] == 3600
    assert values(probe(zpost, "a"))["t0"] == 1


def test_an_inherited_section_keeps_the_units_of_its_defaults(zpost):
    zpost.write("hours.yaml", "units: {stress: MPa, length: mm, time: h}\n" + scale(1))
    child = "extends: hours\nunits: {time: s}\n"
    zpost.write("seconds.yaml", child)
    for form in "zset", "yaml":
        zpost.write(f"as_{form}.mat", zpost.call("materials", "seconds", "--as", form, *PROBE).out)
    for name in "seconds", "as_zset", "as_yaml":
        assert values(probe(zpost, name, "MPa mm s"))["t0"] == 3600
    assert values(probe(zpost, "seconds", "MPa mm min"))["t0"] == approx(60)
    mixed = child + "processes: {probe: {m: 5}}"
    assert "in h and in s, so the default of t0" in refusal(zpost, mixed)
    assert zpost.call("materials", "steel.yaml", "--as", "zset", *PROBE).status == 1
    zpost.write("stated.yaml", child + "processes: {probe: {m: 5, t0: 7}}")
    assert values(probe(zpost, "stated", "MPa mm s"))["t0"] == 7


def test_materials_that_assume_different_units_are_pointed_out(zpost):
    zpost.write("a.yaml", "units: {stress: MPa, length: mm}\n" + scale(5))
    zpost.write("b.yaml", "units: {stress: GPa}\n" + scale(5))
    zpost.write("c.yaml", "units: {stress: MPa, time: s}\n" + scale(5))
    deck = "**material_file a **process probe **material_file {} **process probe\n"
    assert zpost.run(deck.format("b"), *PROBE).warned("in GPa", "MPa mm", "***units")
    assert not zpost.run(deck.format("c"), *PROBE).json["warnings"]
    run = zpost.run(deck.format("b") + "***units MPa mm", *PROBE)
    assert values(run)["sigma_u"] == 5000 and not run.json["warnings"]


def test_the_decks_own_data_is_never_ignored_silently(zpost):
    zpost.write("a.yaml", scale(5))
    own = "**process probe\n**process probe sigma_u 7.\n"
    run = zpost.run(own, *PROBE)
    assert values(run)["sigma_u"] == 7 and not run.json["warnings"]
    run = zpost.run("**material_file a\n" + own, *PROBE)
    assert values(run)["sigma_u"] == 5 and run.warned("own data for probe", "a.yaml")
    run = zpost.run(own + "**process beremin V0 1. m 22.", *PROBE)
    assert run.warned("job.inp:3:1: beremin does not run", "*model_coef")
    run = zpost.run(own + "***post_processing_data **process weibul m 22.", *PROBE)
    assert run.warned("Did you mean 'weibull'")


def test_the_results_units_are_not_taken_for_those_of_the_decks_own_data(zpost):
    deck = ("***post_processing_data **units GPa mm **process probe sigma_u 7.\n"
            "{} ***units MPa mm\n***global_post_processing **process probe")
    assert values(zpost.run(deck.format("***return"), *PROBE))["sigma_u"] == 7000
    assert "put ***return before it" in zpost.error(deck.format(""), *PROBE)


def test_the_output_says_which_units_it_assumes(zpost):
    zpost.write("with.yaml", "units: {stress: MPa, length: mm}\n" + scale(5))
    zpost.write("without.yaml", scale(5))
    stated, unstated = probe(zpost, "with"), probe(zpost, "without", "Pa m")
    assert values(stated)["sigma_u"] == values(unstated)["sigma_u"] == 5
    assert "the results are assumed to be in MPa" in stated.out
    assert "taken to be in those of the results" in unstated.out


def test_one_job_gives_one_probability_in_mpa_and_mm_and_in_pa_and_m(zpost):
    stress = np.random.default_rng(5).normal(size=(64, 6)) * 400
    zpost.write("steel.yaml", "units: {stress: MPa, length: mm}\nprocesses:\n"
                "  weibull: {V0: 0.125, m: 11.5, sigma_u: 2100, sigma_0: 150}")
    excess = np.maximum(principal(stress)[:, 0] - 150, 0)
    expected = -np.expm1(-np.sum((excess / 2100) ** 11.5) * (60 / 64) / 0.125)
    assert 1e-3 < expected < 0.9
    for units, pascals, metres in [("MPa mm", 1e6, 1e-3), ("Pa m", 1, 1),
                                   ("ksi in", 1e3 * PSI, 0.0254)]:
        size = np.array([3e-3, 4e-3, 5e-3]) / metres
        model = box((2, 2, 2), size).add_map(sig=stress * 1e6 / pascals)
        write_fil(zpost.folder / "job.fil", model)
        run = zpost.run(f"***units {units}\n**material_file steel\n**process weibull")
        assert run.table()["probability"] == approx([expected], rel=1e-11)


def test_tables_are_linear_and_hold_their_ends_with_a_warning(zpost):
    zpost.write("a.yaml", "units: {temperature: C}\n"
                + scale("{temperature: [0, -150, -50], value: [2000, 2600, 2800]}"))
    run = probe(zpost, "a", options="*at -150 -125 -50 -12.5 0")
    assert run.table()["sigma_u"] == [2600, 2650, 2800, 2200, 2000] and not run.json["warnings"]
    run = probe(zpost, "a", "MPa mm s K", "*at 123.15 148.15 273.15")
    assert run.table()["sigma_u"] == approx([2600, 2650, 2000]) and not run.json["warnings"]
    for temperature, held in [(-151, 2600), (0.01, 2000)]:
        run = probe(zpost, "a", options=f"*at {temperature}")
        assert run.table()["sigma_u"] == [held]
        assert run.warned("table of sigma_u (-150 to 0)", "end value was held")


def test_extends_overrides_by_coefficient_and_keeps_each_files_units(zpost):
    zpost.write("old.mat", "**source Smith\n**process probe V0 2. m 10. sigma_u 900. flaws 3.")
    zpost.write("mm.yaml", "extends: old\nname: Parent\nunits: {stress: MPa, length: mm}\n"
                "processes: {probe: {m: 11}}")
    zpost.write("m.yaml", "extends: mm\nsource: Jones\nunits: {length: m}\n"
                "processes: {Probe: {v0: 5e-9, modulus: 12, B: 4}}")
    run = probe(zpost, "m", "Pa mm")
    assert values(run) == approx({"V0": 5, "m": 12, "sigma_u": 9e8, "B": 4e12, "flaws": 3, "t0": 1})
    assert record(run)["source"] == "Jones\nFrom mm.yaml: From old.mat: Smith"
    assert record(run)["name"] is None
    assert run.json["inputs"][1:] == [str(PROBE[1]), "m.yaml", "mm.yaml", "old.mat"]


@pytest.mark.usefixtures("capped")
def test_extends_refuses_cycles_and_long_chains(zpost):
    zpost.write("other.yaml", "extends: ./steel.yaml")
    message = refusal(zpost, "extends: other")
    assert "other.yaml:1:10: extends: ./steel.yaml extends itself" in message
    assert "extends itself" in refusal(zpost, "extends: steel")
    zpost.write("0.yaml", scale(7))
    for level in range(1, 17):
        zpost.write(f"{level}.yaml", f"extends: '{level - 1}'")
    assert values(probe(zpost, "16"))["sigma_u"] == 7
    assert "limit of 16 levels" in refusal(zpost, "extends: '16'")


def test_the_record_names_the_origin_of_each_value(zpost):
    zpost.write("base.mat", "**process weibull V0 2. m 10.")
    zpost.write("a.yaml", "extends: base\nname: A\nsource: S\nconditions: cold\nnote: careful\n"
                "units: {stress: GPa, length: mm}\nprocesses: {weibull: {sigma_u: 2}}")
    run = probe(zpost, "a", "MPa mm", "*model_coef m 12.")
    assert record(run) == {
        "part": None, "file": "a.yaml", "section": "weibull", "name": "A", "source": "S",
        "conditions": "cold", "note": "careful", "units_note": record(run)["units_note"],
        "file_units": {"stress": "GPa", "length": "mm"}, "units": {"stress": "MPa", "length": "mm"},
        "values": {"V0": 2, "m": 12, "sigma_u": 2000, "t0": 1},
        "origins": {"V0": "base.mat", "m": "*model_coef", "sigma_u": "a.yaml", "t0": "default"}}
    for words in ("from GPa to MPa", "weibull, as the file has none for probe", "cold", "careful"):
        assert words in run.out


@pytest.mark.parametrize("text", [
    "processes: {probe: {sigma_u: 4}, creep: {law: norton, n: [1, 2]}, weibull: {typo: 1}}",
    "***behavior gen_evp **elasticity young 2.e5 ***return\n***post_processing_data\n"
    "**process probe sigma_u 4.\n**process creep law norton *option\n**process weibull typo 1."])
def test_sections_that_no_process_uses_are_ignored(zpost, text):
    zpost.write("a.mat", text)
    run = probe(zpost, "a")
    assert values(run)["sigma_u"] == 4 and not run.json["warnings"]


def test_a_misspelt_section_is_pointed_out(zpost):
    zpost.write("base.yaml", scale(4))
    zpost.write("a.yaml", "extends: base\nprocesses: {prob: {sigma_u: 5}}")
    assert probe(zpost, "a").warned("a.yaml", "section prob is ignored", "Did you mean 'probe'?")


@pytest.mark.parametrize("text, message", [
    ("", "steel.yaml: is empty"),
    ("just words", "1:1: expected lines of 'key: value' for a material"),
    ("a: b\nformat: 2", "2:9: format: the file is of format 2, but this release reads up to 1"),
    ("format: 0", "expected 1 or more, found 0"),
    ("proceses: {}", "1:1: unknown key 'proceses'. Did you mean 'processes'?"),
    ("name: a\nName: b", "2:1: Name is given twice"),
    ("source: Smith: 1999", "1:14: not valid YAML"),
    ("processes:\n  probe:\n\tm: 1\n    V0: 1", "a tab counts as 8 blanks"),
    ("name: [a, b]", "1:1: name: expected a single value, found several"),
    ("extends: nowhere", "1:10: extends: found no material 'nowhere' beside this file"),
    ("units: MPa mm", "1:1: expected lines of 'key: value' for units"),
    ("units: {stress: mpa}", "1:17: stress: 'mpa' is no unit of stress. Did you mean 'MPa'?"),
    ("units: {length: MPa}", "'MPa' is no unit of length"),
    (scale(1) + "---\n" + scale(2), "3:1: a second YAML document"),
    (" " + scale(1) + "units: {stress: GPa}", "2:1: a second YAML document"),
    (scale(1) + "...\nunits: {stress: GPa}", "3:1: a second YAML document"),
    ("{name: a},", "a second YAML document"),
    ("processes: {probe: {}, PROBE: {}}", "1:24: a second section for PROBE"),
    ("processes:\n  probe:\n    sigma_v: 1", "3:5: probe has no coefficient 'sigma_v'. "
                                             "Did you mean 'sigma_u'?"),
    ("processes:\n  probe:\n    m: 1", "job.inp:2:1: probe needs the coefficient sigma_u. "
                                       "Add to the section probe of steel.yaml"),
    ("processes: {proof: {m: 1}}", "steel.yaml has no section for it"),
    ("processes:\n  probe:\n    m:\n    V0: 1", "3:5: m: expected a single value, found nothing"),
    ("processes:\n  probe:\n    sigma_u: 2,600", "3:14: sigma_u: expected a number, found '2,600'"),
    (scale("1, sigma_u: 2"), "sigma_u is given twice"),
    (scale("1, m: 2, modulus: 3"), "m is given twice"),
    (scale("2600 MPa"), "expected a number, found '2600 MPa'"),
    (scale(".inf"), "expected a number"),
    (scale("1e999"), "expected a number"),
    (scale(-5), "1:21: sigma_u of probe is -5, but it must be above 0"),
    (scale("1, m: {temperature: [1], value: [2]}"), "takes a single number for m, not a table"),
    (scale("{temperature: [1, 2], value: [3]}"), "has 2 temperatures but 1 values"),
    (scale("{temperature: [1, 1], value: [3, 4]}"), "with none repeated"),
    (scale("{temperature: [], value: []}"), "at least one row"),
    (scale("{temperature: 1, value: 2}"), "expected a list like [1, 2]"),
    (scale("{temperature: [1], values: [2]}"), "Did you mean 'value'?"),
    ("units: {temperature: K}\n" + scale("{temperature: [-150], value: [2]}"),
     "begins at -150 K, below absolute zero"),
    ("**format 2", "1:10: format: the file is of format 2"),
    ("**proces probe", "1:1: **proces does not belong in material data. Did you mean '**process'?"),
    ("**units MPa mm **units Pa m", "given twice"),
    ("**process probe\n sigma_u 1. 2.", "2:13: process: expected a coefficient's name, found 2."),
    ("**process probe\n *sigma_u 1.", "2:2: expected a coefficient's name, found *sigma_u"),
    ("**process probe\n sigma_u 1.\n sigma_u 2.", "3:2: sigma_u is given twice, first on line 2"),
    ("**process probe sigma_u temperature 2600. -150. 2800.", "expected a number, found nothing"),
    ("**process probe sigma_u temperature -150. 2600.", "a row gives the value first")])
def test_mistakes_are_named(zpost, text, message):
    assert message in refusal(zpost, text)


def test_yaml_markers_and_comments_are_no_second_document(zpost):
    zpost.write("a.yaml", "%YAML 1.2\n# author: me\n---\n" + scale(3) + "...\n# end: here\n---\n")
    assert values(probe(zpost, "a"))["sigma_u"] == 3


def test_a_missing_material_is_named(zpost):
    assert "No material is given" in zpost.error("**process probe", *PROBE)


ROW = "[" + ",".join(map(str, range(1000))) + "]"
LIMITS = {
    "nesting": ("name: " + "[" * 5000 + "]" * 5000, "nested beyond the limit of 32 levels"),
    "merges": ("processes: &a {<<: *a}", "merges beyond the limit of 32 levels"),
    "aliases": (f"processes: {{a: {{t: &t {{temperature: &r {ROW}, value: *r}}, "
                + ", ".join(f"c{k}: *t" for k in range(60)) + "}}", "limit of 100000 values"),
    "items": ("[" * 100_001, "limit of 100000 lines and values"),
    "size": ("#" * (1 << 20) + "\n", "limit of 1 MiB"),
    "sections": ("".join(f"**process p{k}\n" for k in range(201)), "limit of 200 sections"),
    "values": ("**process probe " + " ".join(f"c{k} 1." for k in range(1001)),
               "limit of 1000 coefficients")}


@pytest.mark.parametrize("limit", LIMITS)
@pytest.mark.usefixtures("capped")
def test_limits(zpost, limit):
    text, message = LIMITS[limit]
    assert message in refusal(zpost, text)


@pytest.mark.usefixtures("capped")
def test_aliases_that_double_are_never_expanded(zpost):
    levels = "".join(f"    c{k + 1}: &c{k + 1} [*c{k}, *c{k}]\n" for k in range(200))
    zpost.write("a.yaml", "processes:\n  probe: {sigma_u: 2}\n  other:\n    c0: &c0 1\n" + levels)
    assert values(probe(zpost, "a"))["sigma_u"] == 2
