"""The deck's grammar, its block options, and what is said about a wrong one."""
import numpy as np
import pytest

from support.fil import write_fil
from support.model import Elements, box

MEAN = "**process average *list_var sig11\n"
WEIBULL = "**process weibull *model_coef V0 1 m 2 sigma_u 100\n"


def plate():
    """Four unit squares in a row. In map k, sig11 is 10 k and the plate is stretched by 10 k %."""
    model = box((4, 1), (4.0, 1.0), "CPS4")
    for k in range(1, 6):
        model.add_map(k / 4, sig=[10 * k, 0, 0, 0, 0, 0], U=model.coordinates * [k / 10, 0, 0],
                      RU=[k, 2 * k, 0], ivol=0.5 * k)
    model.elsets = {"LEFT": [1, 2], "MIDDLE": [2, 3], "A_RATHER_LONG_NAME": [4]}
    model.nsets = {"END": [5, 10], "BOTTOM": [1, 2, 3, 4, 5]}
    return model


@pytest.fixture(autouse=True)
def results(zpost):
    write_fil(zpost.folder / "job.fil", plate())


@pytest.mark.parametrize("options, volume", [
    ("", 4), ("**symmetry 2 **thickness 0.25", 2), ("**elset left", 2), ("**elset LEFT MIDDLE", 3),
    ("**elset a_rather_long_name", 1), ("**elset LEFT **elset ALL_ELEMENT", 4), ("**deformed", 6),
    ("**volume deformed **thickness 2", 12), ("**volume file **symmetry 2", 80),
    ("**volume file **volume initial", 4), ("**file node **nset END", 4)])
def test_volume_options(zpost, options, volume):
    assert zpost.run(options + " **process volume").table()["volume"][-1] == pytest.approx(volume)


@pytest.mark.parametrize("options, maps", [
    ("**output_number 1-2 4", [1, 2, 4]), ("**output_number 4-999", [4, 5]),
    ("**output_number last, 2", [2, 5]), ("**at 0.5 1.0000001", [2, 4]),
    ("**at 0.6:last", [3, 4, 5]), ("**at 0.5 **output_number 3", [3])])
def test_map_selection(zpost, options, maps):
    table = zpost.run(f"{options} {MEAN}").table()
    assert table["map"] == maps and table["sig11"] == pytest.approx([10 * k for k in maps])


@pytest.mark.parametrize("option, loads", [
    ("time", [0.25, 0.5, 0.75, 1, 1.25]), ("displacement 5 1 -2.", [-0.8, -1.6, -2.4, -3.2, -4]),
    ("displacement BOTTOM 1", [0.2, 0.4, 0.6, 0.8, 1]), ("force end 2 0.5", [2, 4, 6, 8, 10]),
    ("file list.txt", [1, 2, 3, 4, 5.5]), ("file rows.csv", [None, 20, None, 40.5, None]),
    ("file turned.csv", [None, 20, None, 40.5, None])])
def test_loads(zpost, option, loads):
    zpost.write("list.txt", "1 2 3\n4 5.5\n")
    zpost.write("turned.csv", "force (kN),Increment,Step\n20,2,1\n40.5,4,1\n")
    zpost.write("rows.csv", "step,increment,force (kN)\n1,2,20\n1,4,40.5\n")
    assert zpost.run(f"**load {option} {MEAN}").table()["load"] == pytest.approx(loads)


def test_options_hold_across_blocks_and_labels_are_distinct(zpost):
    run = zpost.run("""****post_processing ***local_post_processing **elset LEFT **symmetry 3
        ***global_post_processing **process volume **elset ALL_ELEMENT **process volume
        ***global_post_processing **process volume *label last **thickness 2 ****return""")
    assert [entry["label"] for entry in run.json["processes"]] == ["volume", "volume_2", "last"]
    assert [run.table(process=k)["volume"][0] for k in range(3)] == pytest.approx([6, 12, 12])
    assert run.warned("**thickness has no effect")


def test_sections_includes_and_quotes(zpost):
    (zpost.folder / "job.fil").rename(zpost.folder / 'résultat #1 "b".fil')
    zpost.write("parts/source.inp", '**OPEN "../résultat #1 ""b"".fil" @include more.inp')
    zpost.write("parts/more.inp", "**Symmetry 2D0 # twice")
    deck = """****calcul ***mesh " unbalanced ** *** @include nothing % ****return
        ***shell ls ****return
        ***behavior linear_elastic **elasticity young 2.1e5 ***return
        ****post_processing **process no_such_process ****return
        ****Post_Processing
         @include parts/source.inp
         **Process Weibull *MODE Eigenstress
        ****return
        ***post_processing_data **process weibull V0 8 m 2 sigma_u 100 ***return"""
    assert zpost.run(deck, "-N", 2).table()["sigma_w"][-1] == pytest.approx(50)
    assert "the deck has 2" in zpost.error(deck, "-N", 3)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_a_deck_as_people_save_it(zpost, encoding, line_end):
    text = "% Prüfung\n\n**symmetry\u00a02.\n\t**process volume\t*label Körper\n**bad"
    (zpost.folder / "job.inp").write_bytes(text.replace("\n", line_end).encode(encoding))
    assert "job.inp:5:1: unknown keyword **bad" in zpost.call("job.inp").err
    (zpost.folder / "job.inp").write_bytes(text[:-5].replace("\n", line_end).encode(encoding))
    out = zpost.call("job.inp").out
    assert "Körper (volume)" in out and "8 = 4 (initial mesh) x symmetry 2" in out


@pytest.mark.parametrize("deck, message", [
    ("**process weibul", "job.inp:1:1: unknown process 'weibul'. Did you mean 'weibull'?"),
    ("**symetry 2", "unknown keyword **symetry. Did you mean '**symmetry'?"),
    ("\n  **symmetry two", "job.inp:2:14: symmetry: expected a number, found 'two'"),
    ("**symmetry 1,5", "The comma is ambiguous"),
    ("**symmetry 0", "expected a number above 0"),
    ("**symmetry 2 4", "expected the next keyword, found '4'"),
    ("**open my job.fil", "Quote a name that holds blanks"),
    (WEIBULL + "*model_coef sigma_0=2", "Put a blank between a name and its value"),
    ("**elset END " + MEAN, "no element set 'END', only a node set"),
    ("**symmetry", "expected a number, found nothing"),
    ("**volume final", "unknown choice 'final'"),
    (WEIBULL + "*mod independent", "job.inp:2:1: weibull has no option *mod. Did you mean 'mode'?"),
    (WEIBULL + "*symmetry 2", "Write **symmetry above"),
    (WEIBULL + "*sigma_0 2", "It is a coefficient"),
    (WEIBULL + "*model_coef sigma0 2", "Did you mean 'sigma_0'?"),
    (WEIBULL + "*model_coef m 3", "m is given twice"),
    (WEIBULL + "*var sig *var sig", "given twice"),
    (WEIBULL + "**symmetry 2 *var sig", "*var belongs to no process"),
    (WEIBULL + "*var eto", "has no tensor eto"),
    (WEIBULL + "*coefficients_from fit", "no earlier fit has the label 'fit'"),
    (MEAN + "*label a " + MEAN + "*label A", "an earlier process has the label"),
    ("**process weibull", "needs the coefficients V0, m, sigma_u. No material is given"),
    ("**process fmax", "needs the option *list_var"),
    ("**process fmax *list_var sig", "sig is a tensor"),
    ("**process average *list_var sigp1fmax", "no earlier process makes it"),
    ("**process average *list_var epcum", "*EL FILE"),
    ("**elset LEFTT " + MEAN, "job.inp:1:9: elset: the results have no element set 'LEFTT'. Did"),
    ("**output_number 6 " + MEAN, "there is no map 6: the results have maps 1 to 5"),
    ("**output_number 0-2 " + MEAN, "there is no map 0"),
    ("**output_number 3-2 " + MEAN, "backwards"),
    ("**at 0.6 " + MEAN, "the nearest is at 0.5"),
    ("**load force 99 1 " + MEAN, "has no node 99"),
    ("**load force END 4 " + MEAN, "unknown choice '4'. Known: 1, 2, 3"),
    ("**load file job.inp " + MEAN, "holds no plain numbers"),
    ("**open other.fil " + MEAN, "there is no file other.fil"),
    ("**open job.inp " + MEAN, "not those of a known results format"),
    ("***data_source odb " + MEAN, "unknown format 'odb'"),
    ('**open "job.fil\n' + MEAN, "closing quote"),
    ("***shell rm -rf x\n" + MEAN, "***shell is refused"),
    ("***units MPa furlong " + MEAN, "no unit of length"),
    ("@include job.inp", "includes itself"),
    ("@include\n" + MEAN, "expected a file name"),
    ("****process volume", "has no ****return"),
    ("****calcul ****return", "no **process to run outside the skipped ****calcul"),
    (MEAN + "****post_processing ****return", "outside the ****post_processing section"),
    ("*HEADING\nA bar\n*NODE\n1, 0, 0", "input deck of a solver"),
    ("** a comment for ABAQUS", "input deck of a solver"),
    ("", "no **process"),
], ids=lambda value: value[:30])
def test_errors(zpost, deck, message):
    assert message in zpost.error(deck)
    assert message in zpost.error(deck, "--check")


@pytest.mark.usefixtures("capped")
def test_limits(zpost):
    assert "limit of 200000 words" in zpost.error("**elset" + " a" * 200_001)
    assert "limit of 16 MiB" in zpost.error(" " * (17 << 20))
    assert "limit of 1000 processes" in zpost.error("**process volume " * 1001)
    for k in range(20):
        zpost.write(f"{k}.inp", f"@include {k + 1}.inp\n" * 2)
    zpost.write("20.inp", "")
    assert "limit for @include" in zpost.error("@include 0.inp")
    assert "limit for @include" in zpost.error("@include 8.inp")


@pytest.mark.unsanitized
@pytest.mark.usefixtures("capped")
def test_limits_of_other_texts(zpost):
    write_fil(zpost.folder / "job.fil", plate())
    for text, limit in ("1 " * 4_000_001, "4000000"), ("1\n" * 4_000_001, "4000000"), \
            ("#" * (65 << 20), "64 MiB"):
        zpost.write("loads.txt", text)
        assert f"limit of {limit}" in zpost.error("**load file loads.txt " + WEIBULL)
    assert "limit of 4000 characters" in \
        zpost.error("**process function *output y *expression 1" + "+1" * 2000 + ";")
    zpost.write("weibull.inw", "**\n" * (1 << 19))
    assert "limit of 1 MiB" in zpost.call(program="sigw1").err


def test_a_map_without_the_inputs_is_skipped(zpost):
    model = plate()
    del model.maps[1].points["sig"], model.maps[2].nodes["RU"]
    write_fil(zpost.folder / "job.fil", model)
    run = zpost.run("**load force END 1 " + WEIBULL + "**process volume")
    assert run.table(process=0)["map"] == [1, 3, 4, 5] and run.table()["map"] == [1, 2, 3, 4, 5]
    assert run.table(process=0)["load"] == [2, None, 8, 10]
    assert run.warned("weibull: skipped map 2", "sig11") and run.warned("maps 3", "no load")
    assert "none of the selected maps (2)" in zpost.error("**output_number 2 " + WEIBULL)
    assert "no selected map" in zpost.error("**output_number 3 **load force END 1 " + WEIBULL)


def test_output_for_part_of_the_mesh(zpost):
    write_fil(zpost.folder / "job.fil", plate(), elements=[1, 2])
    run = zpost.run(WEIBULL)
    assert run.scalars()["volume"] == pytest.approx(2) and run.warned("2 of the 4 elements")
    assert zpost.run("**elset LEFT " + WEIBULL).json["warnings"] == []
    assert "element 3 of MIDDLE has no values" in zpost.error("**elset MIDDLE " + WEIBULL)
    assert "none of the selected maps" in zpost.error("**elset A_RATHER_LONG_NAME " + WEIBULL)


def test_a_variable_made_for_part_of_the_mesh(zpost):
    made = "**elset LEFT **process mises "
    assert "element 3 of MIDDLE has no values of sigmises" in \
        zpost.error(made + "**elset MIDDLE **process average *list_var sigmises")
    run = zpost.run(made + "**elset ALL_ELEMENT **process average *list_var sigmises")
    assert run.table()["sigmises"][0] == pytest.approx(10) and run.warned("part of the mesh")


@pytest.mark.parametrize("name, known", [("T2D2", True), ("U1", False)])
def test_other_elements_are_never_dropped_silently(zpost, name, known):
    model = plate()
    model.elements.append(Elements(name, np.array([8, 9]), np.array([[1, 2], [2, 3]]), 0))
    write_fil(zpost.folder / "job.fil", model)
    if known:
        assert zpost.run(WEIBULL).warned("left out", "2 of type T2D2")
    else:
        assert "2 of type U1" in zpost.error(WEIBULL)
    assert zpost.run("**elset LEFT " + WEIBULL).json["warnings"] == []


@pytest.mark.parametrize("value", [np.nan, np.inf])
def test_a_value_that_is_not_finite_is_named(zpost, value):
    model = plate()
    model.maps[3].points["sig"] = model.maps[3].points["sig"].copy()
    model.maps[3].points["sig"][9, 1] = value
    write_fil(zpost.folder / "job.fil", model)
    error = zpost.error(WEIBULL)
    assert "sig22 is not finite" in error and "element 3, point 2, map 4" in error
    assert "thickness 1 (assumed" in " ".join(zpost.run("**elset LEFT " + WEIBULL).out.split())


@pytest.mark.parametrize("line, advice", [("**packet_size 100", "Remove it"),
                                          ("***suppress_p_on_post_files", "Remove it"),
                                          ("**ipset A", "**elset")])
def test_keywords_that_only_zset_has_are_named_as_such(zpost, line, advice):
    message = zpost.error(f"{line}\n{MEAN}")
    assert f"Z-set's {line.split()[0]}" in message and advice in message
