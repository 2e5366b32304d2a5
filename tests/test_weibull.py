"""weibull against the notched bar's reference values, closed forms and numpy."""
import copy

import numpy as np
import pytest

from support.fil import write_fil
from support.model import box, principal, rotated
from support.runner import BAR


def weibull(options="", coefficients="V0 2 m 10 sigma_u 400"):
    return f"**process weibull {options} *model_coef {coefficients}\n"


def random_model(maps=3, counts=(4, 3, 2), seed=3):
    rng = np.random.default_rng(seed)
    model = box(counts, (2.0, 1.5, 1.0))
    for _ in range(maps):
        model.add_map(sig=rng.normal(20, 80, (model.value_count, 6)))
    return model


def expected_risks(tensors, count, sigma_0=0.0):
    """For the default coefficients and a random_model(), whose points have equal volumes."""
    envelope = np.maximum.accumulate(principal(np.array(tensors)), axis=0)[..., :count]
    return 3.0 / 2 * ((np.maximum(envelope - sigma_0, 0) / 400) ** 10).sum(axis=2).mean(axis=1)


def test_the_notched_bar(zpost):
    run = zpost.run(f'**open "{BAR}" **load force BEL 2' + "\n"
                    + weibull("", "V0 1 m 22 sigma_u 1800")
                    + "**load displacement 2 1 -2. **process volume")
    # From an independent numpy implementation: force, necking, sigma_w.
    expected = {4: (13237.81, 0.001915, 961.0323), 5: (16504.55, 0.002561, 1125.3558),
                6: (19605.24, 0.003954, 1235.8189), 8: (24697.82, 0.011695, 1472.5942),
                10: (25886.00, 0.035112, 1660.9853), 14: (26395.35, 0.087136, 1831.5160),
                20: (27231.75, 0.161491, 1914.7412)}
    table = run.table(process=0)
    assert list(table) == "map time load sigma_w risk probability sigma_max element point".split()
    for number, (force, necking, sigma_w) in expected.items():
        assert table["load"][number - 1] == pytest.approx(force, 1e-6)
        assert run.table()["load"][number - 1] == pytest.approx(necking, abs=5e-7)
        assert table["sigma_w"][number - 1] == pytest.approx(sigma_w, 1e-6)
    assert run.scalars(0)["volume"] == pytest.approx(1665.229615, 1e-9)
    assert "1914.7412" in run.out and run.json["warnings"] == []


@pytest.mark.parametrize("mode, count",
                         [("eigenstress", 1), ("independent", 3), ("independant", 3)])
@pytest.mark.parametrize("sigma_0", [0, 30])
def test_envelope_against_numpy(zpost, mode, count, sigma_0):
    model = random_model()
    write_fil(zpost.folder / "job.fil", model)
    run = zpost.run(weibull(f"*mode {mode}", f"V0 2 m 10 sigma_u 400 sigma_0 {sigma_0}")
                    + "**process volume_integrate *list_var sig_wb")
    tensors = [state.points["sig"] for state in model.maps]
    risks = expected_risks(tensors, count, sigma_0)
    table = run.table(process=0)
    assert table["risk"] == pytest.approx(risks, 1e-11)
    assert table["probability"] == pytest.approx(-np.expm1(-risks), 1e-11)
    assert table["sigma_w"] == pytest.approx(400 * risks ** 0.1, 1e-12)
    assert run.table()["sig_wb"] == pytest.approx(2 * risks, 1e-11)
    largest = principal(np.array(tensors))[..., 0].max(axis=0)
    assert table["sigma_max"][-1] == pytest.approx(largest.max(), 1e-12)
    assert (table["element"][-1] - 1, table["point"][-1] - 1) == divmod(largest.argmax(), 8)


@pytest.mark.parametrize("first, last", [(0.5, 2.5), (1.0, -2.0), (-0.5, -1.5), (-1.0, 0.7)])
def test_a_ramp_scales_the_tensor_and_then_sorts(zpost, first, last):
    model = random_model(2)
    write_fil(zpost.folder / "job.fil", model)
    table = zpost.run("**output_number 2 **load time "
                      + weibull(f"*mode independent *coefmin {first} *coefmax {last}")).table()
    factors = np.linspace(first, last, 100)
    assert table["factor"] == pytest.approx(factors) and table["load"] == pytest.approx(2 * factors)
    assert table["time"] == pytest.approx(np.linspace(0, 1, 100))
    assert table["map"] == list(range(1, 101))
    history = [factor * model.maps[1].points["sig"] for factor in factors]
    assert table["risk"] == pytest.approx(expected_risks(history, 3), 1e-11)


def test_a_history_file(zpost):
    model = random_model(1)
    write_fil(zpost.folder / "job.fil", model)
    zpost.write("history.csv", "time (s);stress (MPa)\n0,01;100\n0,02;300,5\n0,03;-350\n")
    tensors = model.maps[0].points["sig"]
    values = np.array([100, 300.5, -350])
    to_stress = values / principal(tensors).max()
    for option, factors in [("", to_stress), ("*file_values factor", values)]:
        table = zpost.run(weibull(f"*file history.csv {option}")).table()
        assert table["time"] == [0.01, 0.02, 0.03]
        assert table["risk"] == pytest.approx(
            expected_risks([f * tensors for f in factors], 1), 1e-11)


def test_headings_tell_which_column_is_the_time(zpost):
    write_fil(zpost.folder / "job.fil", box().add_map(sig=[100, 0, 0, 0, 0, 0]))
    zpost.write("history.csv", "stress (MPa);Time [s]\n50;1\n200;2,5\n")
    table = zpost.run(weibull("*file history.csv")).table()
    assert table["time"] == [1, 2.5] and table["factor"] == pytest.approx([0.5, 2])


@pytest.mark.parametrize("deck, message", [
    (weibull("*coefmin 0 *coefmax 1"), "exactly one map, but 2 are selected"),
    ("**at 1 " + weibull("*coefmax 1"), "go together"),
    ("**at 1 " + weibull("*file up.txt *coefmin 0 *coefmax 1"), "not both"),
    ("**at 1 " + weibull("*file_values factor"), "needs *file"),
    ("**at 1 " + weibull("*file up.txt"), "no tension"),
    ("**at 1 " + weibull("*file down.txt"), "down.txt:2:1: the time falls"),
    (weibull("", "V0 1 m 0 sigma_u 1"), "m of weibull is 0, but it must be above 0"),
    (weibull("", "V0 1 m 5"), "needs the coefficient sigma_u"),
    ("**at 1 " + weibull("*coefmin -1 *coefmax -1", "V0 1 m 200 sigma_u 1e-6"),
     "risk is not finite at element 1, point 1, map 1"),
])
def test_refusals(zpost, deck, message):
    compression = [-100, -20, 0, 0, 0, 0]
    write_fil(zpost.folder / "job.fil", box().add_map(sig=compression).add_map(sig=compression))
    zpost.write("up.txt", "0 0\n1 100\n")
    zpost.write("down.txt", "1 0\n0 100\n")
    assert message in zpost.error(deck)


def test_extreme_magnitudes_keep_their_digits(zpost):
    write_fil(zpost.folder / "job.fil", box(size=(1e-3,) * 3).add_map(sig=[2e9, 0, 0, 0, 0, 0]))
    table = zpost.run(weibull("", f"V0 1e-9 m 200 sigma_u {2e9 * 10 ** (15 / 200)!r}")).table()
    assert table["sigma_w"] == pytest.approx([2e9], 1e-13)
    assert table["probability"] == pytest.approx([1e-15], rel=1e-11, abs=0)
    # The risk itself is below the range of a double here.
    assert zpost.run(weibull("", "V0 1e-9 m 200 sigma_u 1e12")).table()["sigma_w"] == \
        pytest.approx([2e9], 1e-13)


def test_rotation_numbering_units_and_threads_change_no_probability(zpost):
    model = random_model(counts=(12, 10, 9))
    rng = np.random.default_rng(11)

    def risks(variant, *flags, coefficients="V0 2 m 10 sigma_u 400"):
        write_fil(zpost.folder / "job.fil", variant)
        return zpost.run(weibull("*mode independent", coefficients), *flags).table()["risk"]

    plain = risks(model, "-j", 1)
    assert risks(model, "-j", 2) == plain and risks(model, "-j", 7) == plain

    turned, shuffled, in_metres = (copy.deepcopy(model) for _ in range(3))
    group = shuffled.elements[0]
    order = rng.permutation(len(group.ids))
    shuffled.node_ids = rng.permutation(len(model.node_ids)) * 1000 + 7
    group.nodes, group.ids = shuffled.node_ids[group.nodes[order] - 1], group.ids[order] * 13
    in_metres.coordinates = model.coordinates / 1000
    for k, state in enumerate(model.maps):
        stress = state.points["sig"]
        turned.maps[k].points["sig"] = rotated(stress, rng)
        shuffled.maps[k].points["sig"] = stress.reshape(-1, 8, 6)[order].reshape(-1, 6)
        in_metres.maps[k].points["sig"] = stress * 1e6
    assert risks(turned) == pytest.approx(plain, 1e-11)
    assert risks(shuffled) == pytest.approx(plain, 1e-11)
    assert risks(in_metres, coefficients="V0 2e-9 m 10 sigma_u 4e8") == pytest.approx(plain, 1e-11)


@pytest.mark.parametrize("hot, warns", [(1.3, False), (2.0, True)])
def test_a_coarse_mesh_is_pointed_out(zpost, hot, warns):
    model = box((10, 5, 1))
    stress = np.full(model.value_count, 100.0)
    stress[8 * 36:8 * 37] *= hot
    write_fil(zpost.folder / "job.fil", model.add_map(sig=np.outer(stress, [1, 0, 0, 0, 0, 0])))
    assert zpost.run(weibull()).warned("element 37 carries 95 %", "too coarse") == warns


def test_the_example_of_the_zset_manual(zpost):
    process = "**output_number 10\n**process weibull\n  *var sig\n  *mode independent\n" \
              "  *coefmin 0.5\n  *coefmax 2.5\n"
    material = "% material file\n**process weibull\n" \
               "  V0 10.\n  m 20.\n  sigma_u 1200.\n  sigma_0 0."
    model = box(size=(10.0, 1.0, 1.0))
    for k in range(12):
        model.add_map(sig=np.array([40, 40, -10, 0, 0, 0]) * (k + 1))
    write_fil(zpost.folder / "job.fil", model)
    zpost.write("ceramic.mat", material)
    for deck, flags in [("**material_file ceramic.mat\n" + process, ()), (process + material, ()),
                        (process, ("--material", "ceramic.mat"))]:
        assert zpost.run(deck, *flags).table()["risk"][-1] == pytest.approx(2 * (10 / 12) ** 20)
