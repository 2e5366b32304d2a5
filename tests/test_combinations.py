"""Options and processes together in one deck, against sums in numpy."""
import numpy as np
import pytest

from support.fil import write_fil
from support.model import Elements, box, box_points, matrices, principal

M, SCALE = 8, 400
COEFFICIENTS = f"*model_coef V0 1 m {M} sigma_u {SCALE}"
WEIBULL, BEREMIN, PIA, BATDORF = (f"**process {name} {COEFFICIENTS} " for name in (
    "weibull", "beremin", "ceramic_pia", "ceramic_batdorf"))
LEFT, RIGHT = slice(0, 8), slice(8, 24)
XX = np.eye(6)[0]


def risk(stress, volume=1 / 8):
    return np.sum((np.maximum(stress, 0) / SCALE) ** M * volume)


def last(run, process=-1, column="risk"):
    return run.table(process=process)[column][-1]


@pytest.fixture
def model(zpost):
    """Three unit cubes with random stresses. Map k stretches them by k/10 along x."""
    cubes = box((3, 1, 1), (3, 1, 1))
    cubes.coordinates += 1
    cubes.elsets = {"LEFT": [1], "RIGHT": [2, 3]}
    rng = np.random.default_rng(5)
    for k in (1, 2, 3):
        cubes.add_map(sig=rng.uniform(-100, 200, (24, 6)), epcum=0.01 * k,
                      U=cubes.coordinates * (k / 10, 0, 0))
    write_fil(zpost.folder / "job.fil", cubes)
    return cubes


@pytest.fixture
def stress(model):
    return np.array([state.points["sig"] for state in model.maps])


@pytest.mark.parametrize("process, column", [
    (WEIBULL, "risk"), (BEREMIN, "risk"), (PIA, "risk_barnett")])
def test_each_process_keeps_its_own_region_maps_symmetry_and_volume(zpost, stress, process, column):
    run = zpost.run(f"**elset LEFT **output_number 1-2 **symmetry 4 {process}\n"
                    f"**elset RIGHT **output_number 2-3 **symmetry 2 **volume deformed {process}\n"
                    f"**elset ALL_ELEMENT **at 1 3 **symmetry 1 **volume initial {process}")
    values = principal(stress)[..., :3 if process == PIA else 1]
    equivalent = np.sum(np.maximum(values, 0) ** M, axis=-1) ** (1 / M)
    assert [last(run, k, column) for k in range(3)] == pytest.approx(
        [4 * risk(equivalent[:2, LEFT].max(0)), 2 * 1.3 * risk(equivalent[1:, RIGHT].max(0)),
         risk(equivalent[::2].max(0))], rel=1e-10)


@pytest.mark.parametrize("process, message", [
    (BATDORF + "A0 1 m_surface 8 sigma_u_surface 400 *flaws volume surface", "axes of the mesh"),
    (BEREMIN + "*strain_correction sig", "in the same axes"),
    ("**process cylindrical", "in cylindrical axes already")])
def test_cylindrical_components_are_not_taken_for_global_ones(zpost, model, process, message):
    assert message in zpost.error(f"**process cylindrical {process} *var cyl_sig")


def test_a_tensor_from_cylindrical_has_the_same_risk(zpost, model, stress):
    run = zpost.run(f"**process cylindrical {WEIBULL} *var cyl_sig\n"
                    f"**elset RIGHT **output_number 2 {PIA} *var cyl_sig\n"
                    "**process volume_integrate *list_var cyl_sig22")
    assert last(run, 1) == pytest.approx(risk(principal(stress)[..., 0].max(0)), rel=1e-10)
    assert last(run, 2, "risk_barnett") == pytest.approx(
        risk(principal(stress[1, RIGHT])), rel=1e-10)
    x, y, _ = box_points(model)[RIGHT].T
    hoop = np.stack([-y, x, 0 * x], axis=1) / np.hypot(x, y)[:, None]
    assert last(run, 3, "cyl_sig22") == pytest.approx(
        np.einsum("pi,pij,pj", hoop, matrices(stress[1, RIGHT]), hoop) / 8, rel=1e-10)


def test_a_component_from_function_reaches_only_later_processes(zpost, stress):
    run = zpost.run(f"{WEIBULL}\n**process eigen2\n"
                    "**process function *output sig11 *expression sig11 + 50*time;\n"
                    f"{WEIBULL}\n{BEREMIN}\n**output_number 3 {PIA}")
    raised = principal(stress + 50 * np.arange(1, 4)[:, None, None] * XX)
    assert [last(run, 0), last(run, 3), last(run, 4), last(run, 5, "risk_barnett")] == \
        pytest.approx([risk(principal(stress)[..., 0].max(0)), *[risk(raised[..., 0].max(0))] * 2,
                       risk(raised[2])], rel=1e-10)


@pytest.mark.parametrize("process, column, count", [(WEIBULL, "risk", 1), (PIA, "risk_barnett", 3)])
def test_a_ramp_keeps_the_deformed_volume_of_its_map(zpost, stress, process, column, count):
    run = zpost.run(f"**output_number 2 **volume deformed {process} *coefmin 0.5 *coefmax 2")
    expected = 1.2 * risk(principal(stress[1])[:, :count]) * np.linspace(0.5, 2, 100) ** M
    assert run.table()[column] == pytest.approx(expected, rel=1e-10)


def test_a_section_takes_nothing_from_another(zpost, stress):
    deck = "".join(f"****post_processing {options} {WEIBULL} ****return\n" for options in (
        "**symmetry 4 **elset LEFT **output_number 1 **volume deformed", ""))
    first = principal(stress)[..., 0]
    assert last(zpost.run(deck)) == pytest.approx(4.4 * risk(first[0, LEFT]), rel=1e-10)
    assert last(zpost.run(deck, "-N", 2)) == pytest.approx(risk(first.max(0)), rel=1e-10)


def test_shells_with_solids(zpost):
    """A unit cube in tension, and on one of its faces a shell in pure bending."""
    mixed = box()
    mixed.elements.append(Elements("S4", np.array([2]), np.array([[1, 2, 4, 3]]), 4, 2))
    mixed.add_map(sig=np.outer([200] * 8 + [-400, 400] * 4, XX))
    write_fil(zpost.folder / "job.fil", mixed)
    run = zpost.run(f"**thickness 0.2 **symmetry 3 {WEIBULL} {PIA} {BATDORF}"
                    f"{BEREMIN} *plastic_zone none **process volume")
    expected = 3 * (0.5 ** M + 0.2 / (2 * (M + 1)))
    assert [last(run, 0), last(run, 1, "risk_barnett"), last(run, 2), last(run, 3)] == \
        pytest.approx([expected] * 4, rel=1e-4)
    assert last(run, 4, "volume") == pytest.approx(3.6)


def test_a_chain_before_and_after_a_fit(zpost, stress):
    strengths = np.array([350.0, 380, 410, 430])
    zpost.write("bars.txt", "\n".join(map(str, strengths)))
    run = zpost.run(
        "**process function *output sig11 *expression 2*sig11;\n"
        "**process weibull_fit *sample bars.txt *specimen tension 5\n"
        f"*fix m *model_coef V0 1 m {M}\n"
        "**symmetry 2 **process weibull *coefficients_from weibull_fit\n"
        "**process function *output twice *expression 2*sig_wb;\n"
        f"{WEIBULL}\n**elset LEFT **process volume_integrate *list_var twice sig_wb\n"
        "**process format *list_var twice *file twice.csv")
    first = principal(stress * (1 + XX))[..., 0].max(0)
    ratio = SCALE ** M / (5 * np.mean(strengths ** M))
    assert [last(run, 2), last(run, 5, "twice"), last(run, 5, "sig_wb")] == pytest.approx(
        [2 * ratio * risk(first), 4 * ratio * risk(first[LEFT]), 2 * risk(first[LEFT])], rel=1e-10)
    rows = np.loadtxt(zpost.folder / "twice.csv", delimiter=",", skiprows=1)
    assert len(rows) == 24 and rows[-8:, -1] == pytest.approx(
        2 * ratio * (np.maximum(first[LEFT], 0) / SCALE) ** M, rel=1e-10)


def test_a_fit_without_its_specimen_is_not_passed_on_silently(zpost, model):
    zpost.write("bars.txt", "350\n380\n410\n430")
    run = zpost.run("**process weibull_fit *sample bars.txt *model_coef V0 1\n"
                    "**process ceramic_pia *coefficients_from weibull_fit")
    assert run.warned("without *specimen")
