"""beremin against GKSS/WMG/97/3 and code_aster's tests; see docs/validation/steels.md."""
import numpy as np
import pytest
from pytest import approx

from support.fil import write_fil
from support.model import box
from support.runner import BAR

# From an independent calculation in numpy: map, force, necking, weibull, beremin, then beremin
# without an envelope for the averages none, all, plastic and plastic_over_element.
BAR_VALUES = np.array([
    [4, 13237.81, 0.001915, 961.0323, 0, 0, 0, 0, 0],
    [5, 16504.55, 0.002561, 1125.3558, 1104.2970, 1104.2970, 1111.5599, 1114.1003, 1086.2908],
    [6, 19605.24, 0.003954, 1235.8189, 1212.0264, 1212.0264, 1215.7163, 1219.8026, 1194.5744],
    [8, 24697.82, 0.011695, 1472.5942, 1461.3970, 1461.3816, 1461.5496, 1462.0295, 1458.8293],
    [10, 25886.00, 0.035112, 1660.9853, 1660.9846, 1660.9562, 1660.1180, 1660.1217, 1660.1156],
    [14, 26395.35, 0.087136, 1831.5160, 1831.5160, 1831.5141, 1830.9061, 1830.9063, 1830.9060],
    [20, 27231.75, 0.161491, 1914.7412, 1914.7412, 1914.7412, 1914.1822, 1914.1822, 1914.1822]])


def test_notched_bar(zpost):
    beremin = "**process beremin *model_coef V0 1 m 22"
    run = zpost.run(f'**open "{BAR}" **load force BEL 2\n'
                    "**process weibull *model_coef V0 1 m 22 sigma_u 1800\n"
                    f"**load displacement 2 1 -2 {beremin}\n"
                    + "".join(f"{beremin} *envelope none *average {average}\n"
                              for average in ("none", "all", "plastic", "plastic_over_element")))

    def column(process, name):
        return np.array(run.table(process=process)[name])[BAR_VALUES[:, 0].astype(int) - 1]

    assert column(0, "load") == approx(BAR_VALUES[:, 1], rel=1e-6)
    assert column(1, "load") == approx(BAR_VALUES[:, 2], abs=5e-7)
    for k in range(6):
        assert column(k, "sigma_w") == approx(BAR_VALUES[:, 3 + k], rel=1e-6)
    assert run.scalars()["volume"] == approx(1665.229615, rel=1e-9)


@pytest.mark.parametrize("average, sigma_w", [
    ("none", 952.825), ("all", 573.990), ("plastic_over_element", 253.699), ("plastic", 1014.798)])
def test_one_element_of_section_3_3_6(zpost, average, sigma_w):
    stress = np.outer([185.5, 973.4, 379.1, 664.3], np.eye(6)[0])
    model = box((1, 1), (0.05, 0.05), "CPE4").add_map(sig=stress, epcum=[0, 0.01, 0, 0])
    write_fil(zpost.folder / "job.fil", model)
    deck = f"**process beremin *model_coef V0 0.001 m 22 *average {average}\n"
    run = zpost.run(f"{deck}{deck} *min_plastic_points 2")
    assert run.table(process=0)["sigma_w"] == approx([sigma_w], abs=5e-4)
    assert run.table()["sigma_w"] == approx([sigma_w if average == "none" else 0], abs=5e-4)


@pytest.mark.parametrize("option, cold, hot", [
    ("", 0.014809636446, 0.99999938317),
    ("*strain_correction eto", 0.0042096053489, 0.87185240589)])
def test_warm_prestress_of_ssnv148a(zpost, option, cold, hot):
    model = box(size=(2946629.92812, 1, 1))
    for stress, temperature, stretch, plastic in [
            (843.9926108, -50, 20.35, 0.09), (840, -50, 20.35, 0.09), (840, -150, 20.35, 0.09),
            (1043.2389163, -150, 30.525, 0.14)]:
        e = stretch / 203
        model.add_map(sig=[0, stress, 0, 0, 0, 0], eto=[0, e + e * e / 2, 0, 0, 0, 0],
                      epcum=plastic, temperature=temperature)
    write_fil(zpost.folder / "job.fil", model)
    run = zpost.run(f"**symmetry 2 **process beremin *plastic_zone active {option}\n"
                    "*model_coef m 24 V0 1.25e-4 sigma_u temperature 2600 -150 2800 -50")
    assert run.table()["probability"] == approx([cold, cold, cold, hot], rel=1e-8)


@pytest.mark.parametrize("options, sigma_w", [
    ("*average none", [1407.53404, 2496.61331, 3333.27615, 3753.58246, 4047.46289]),
    ("*average tensor", [1406.28037, 2488.72080, 3325.55621, 3744.29558, 4035.87975]),
    ("*average tensor *strain_correction eto",
     [1404.03531, 2482.37793, 3313.52881, 3723.13758, 4003.81872])])
def test_ssna108a(zpost, samples, options, sigma_w):
    run = zpost.run(f'**open "{samples}/code_aster/ssna108a.fil" **symmetry 0.15915494309\n'
                    "**process beremin *model_coef m 8 V0 1e-3\n"
                    f"*plastic_zone strain 1e-6 {options}")
    assert run.table()["sigma_w"] == approx(sigma_w, rel=2e-5)
