"""sigw1 against GKSS/WMG/97/3."""
import re
import shutil

import numpy as np
import pytest
from pytest import approx

from support.fil import write_fil
from support.model import box
from support.runner import BAR

# Section 5.1, increments 5 to 20.
REPORT = [1087.826073, 1186.034568, 1313.461094, 1453.549041, 1575.964491, 1658.390926, 1720.814898,
          1766.820852, 1800.969337, 1826.562090, 1847.292099, 1864.297337, 1878.682704, 1891.477281,
          1902.969705, 1913.615728]
HEAD = "*FILFILE=job\n*WEIBULL\n#M=10\n"
ALL = "*SONSTIGE\n#STEP=ALLE\n"


def call(zpost, deck, *words):
    zpost.write("weibull.inw", deck)
    return zpost.call(*words, program="sigw1")


def rows(run):
    assert run.status == 0, run.err
    return np.array(re.findall(r"^([-\d.]+), ([\d.]+)$", run.out, re.M), float)


def value(run, name):
    return float(re.search(rf"^{name} = ([\d.]+)$", run.out, re.M)[1])


@pytest.fixture
def steps(zpost):
    """A unit cube at 100, 200, 300 and 400, in two steps of two increments."""
    model = box()
    for stress in (100, 200, 300, 400):
        model.add_map(sig=[stress, 0, 0, 0, 0, 0], epcum=1, U=model.coordinates * [1, 0, 0])
    for k, increment in enumerate(model.maps):
        increment.step, increment.increment = 1 + k // 2, 1 + k % 2
    write_fil(zpost.folder / "job.fil", model, stress="SP")
    return zpost


def test_section_5_1(zpost):
    run = zpost.call(f"i={BAR.parent}/stresses.inw", program="sigw1")
    assert run.out.startswith("Exponent m = 22.000000\nLastschritt, sig_w\n1, 0.000000\n")
    maps, sigma_w = rows(run).T
    assert list(maps) == list(range(1, 21)) and not sigma_w[:4].any()
    assert sigma_w[4:] == approx(REPORT, rel=0.012) and sigma_w[8:] == approx(REPORT[4:], rel=0.003)
    assert sigma_w[[4, 19]] == approx([1086.2908, 1914.1822], rel=1e-6)
    assert not list(zpost.folder.iterdir())


@pytest.mark.parametrize("name, loads, computed, published", [
    ("forces", [25596, 25620, 25726, 26314, 26510], [17.08286, 1788.606], [16.94, 1792.6]),
    ("neckings", [0.049, 0.063, 0.083, 0.086], [48.69917, 1778.219], [46.61, 1772.4])])
def test_sections_5_2_and_5_3(zpost, name, loads, computed, published):
    shutil.copy(BAR, zpost.folder)
    deck = (BAR.parent / f"{name}.inw").read_text().replace("=bar", "=ESIS-RR-B")
    run = call(zpost, "*****\n" + deck.replace("VOL0", "VOLO") + "** ende ****", "f=bar")
    assert list(rows(run)[:, 0]) == loads and "\nZustand, sig_w\n" in run.out
    m, sigma_u = value(run, "Exponent m"), value(run, "sigma_u")
    assert [m, sigma_u] == approx(computed, rel=1e-6)
    assert m == approx(published[0], rel=0.05) and sigma_u == approx(published[1], rel=0.004)
    printed = zpost.call("f=bar.fil", "--print-deck", "i=weibull.inw", program="sigw1").out
    assert zpost.run(printed).scalars(0)["m"] == approx(m, abs=1e-6)


@pytest.mark.parametrize("keywords, sigma_w", [
    ("", 253.699), ("*MITTELWERT\n#MITTEL=0\n#ANZGP=2", 952.825), ("*mit\n#m=1", 573.990),
    ("*Mittelwert=3", 1014.798), ("*MIT\n#A=2", 0), ("*MIT\n#ANZGP=-1", 0), ("*MIT\n#A=-2", 0),
    (" * DICKE = 2.0e0\n*SYMMETRIE=4", 253.699 * 8 ** (1 / 22))])
def test_section_3_3_6(zpost, keywords, sigma_w):
    stress = np.outer([185.5, 973.4, 379.1, 664.3], np.eye(6)[0])
    model = box((1, 1), (0.05, 0.05), "CPE4").add_map(sig=stress, epcum=[0, 0.01, 0, 0])
    write_fil(zpost.folder / "job.fil", model, stress="SP")
    run = call(zpost, f"{keywords}\n*son\n#s=a\n*wei\n # v = 1D-3\n#m=22\n*fil=job")
    assert rows(run)[0, 1] == approx(sigma_w, abs=1e-3)


def test_half_of_the_points_and_updated_coordinates(zpost):
    model = box().add_map(sig=[100, 0, 0, 0, 0, 0], epcum=np.arange(8) < 4,
                          COORD=box().coordinates * [2, 1, 1])
    write_fil(zpost.folder / "job.fil", model)
    for keywords, sigma_w in [("*MIT\n#A=-2\n*KOO=o", 50), ("*MIT\n#A=-1", 0),
                              ("*KOORDINATEN=Update", 50 * 2 ** 0.1)]:
        assert rows(call(zpost, HEAD + ALL + keywords))[0, 1] == approx(sigma_w)


@pytest.mark.parametrize("in_files", [False, True])
@pytest.mark.parametrize("table, wanted, expected", [
    ("#NURZAHL\n1 2\n** a comment\n3\n4", "#LAST\n3.5,1.5\n 2", [[3.5, 350], [1.5, 150], [2, 200]]),
    (", 1, -10\n2, 1 , -30\n,2,-50", "#l\n-20 -40", [[-20, 200], [-40, 350]]),
    ("#n\n1 2 3 4", "#STEP\n, 2\n2, 2\n, 1", [[2, 200], [4, 400], [3, 300]])])
def test_lists(steps, table, wanted, expected, in_files):
    steps.write("load table.txt", table)
    steps.write("wanted.txt", wanted)
    lists = ("*ZUO=load table.txt\n*SON=wanted.txt" if in_files
             else f"*ZUORDNUNG\n{table}\n*SONSTIGE\n{wanted}")
    assert rows(call(steps, HEAD + lists)) == approx(np.array(expected))


def test_a_fit_from_a_file_then_all_steps(steps):
    steps.write("tests.txt", "** loads\n3.5, 2\n\n2.5\n")
    run = call(steps, HEAD + "*ZUO\n#NUR\n1 2 3 4\n*ANP=tests.txt\n#M_MAXIT=1\n#NEWTON_MAXIT=5\n"
               "#LIST:\n1 4\n#EPSM=1e-10\n#FASTNULL=0.01\n*SYM=2\n" + ALL)
    m, x = value(run, "Exponent m"), np.array([350, 200, 250])
    assert 1 / m + np.log(x).mean() == approx(x ** m @ np.log(x) / (x ** m).sum(), rel=1e-7)
    assert rows(run)[:, 1] == approx(np.r_[x, 100, 200, 300, 400] * 2 ** (1 / m))
    assert "weibull.inw:11:1: this list is ignored" in run.err


def test_the_results_own_load_comes_before_the_table(zpost):
    deck = "*FILFILE\n#k, r=2, n=bel, f=1e-3\n*ZUO\n#N\n1 2\n*WEI\n#M=22\n*SON\n#L\n25.886"
    run = call(zpost, deck, f"f={BAR}")
    assert rows(run)[0, 1] == approx(1660.1156, rel=1e-5)


@pytest.mark.parametrize("encoding, newline", [("utf-16", "\r\n"), ("cp1252", "\r"),
                                               ("utf-8-sig", "\n")])
def test_encodings(steps, encoding, newline):
    deck = "** Einschnürung\n" + HEAD.replace("=", "\xa0=\t") + ALL
    (steps.folder / "Prüfung 1.inw").write_bytes(deck.replace("\n", newline).encode(encoding))
    assert list(rows(steps.call("i=Prüfung 1.inw", program="sigw1"))[:, 1]) == [100, 200, 300, 400]


TABLE = "*ZUO\n#N\n1 2 3 4\n"


@pytest.mark.parametrize("deck, words", [
    (HEAD + ALL + "*BEREICH", [":6:2", "never implemented"]),
    (HEAD + ALL + "*DI CKE=2", [":6:2", "without blanks"]),
    (HEAD + ALL + "*DIKCE=2", ["unknown keyword", "DICKE"]),
    (HEAD + ALL + "*DICKE", ["needs a value"]),
    (HEAD + ALL + "*DICKE=2,5", [":6:8", "decimal point"]),
    (HEAD + ALL + "*DICKE=2\n3", [":7:1", "next keyword"]),
    (HEAD + ALL + "*SYM=0", ["above 0"]),
    (HEAD + ALL + "*KOO=NEU", ["ORIGINAL", "UPDATE"]),
    (HEAD + ALL + "*MIT\n#M=4", ["from 0 to 3"]),
    (HEAD + ALL + "*MIT=1\n#M=2", ["not both"]),
    (HEAD + ALL + "*MIT\n#A=0", ["-1 for all"]),
    (HEAD + ALL + "*MIT\n#A=9", ["only 8 points"]),
    (HEAD + ALL + "*WEI", ["twice, first on line 2"]),
    (HEAD + ALL + "1, 2", ["no list after"]),
    (HEAD + "#M=3\n" + ALL, ["M is given twice"]),
    (HEAD + "22\n" + ALL, [":4:1", "a * or a #"]),
    (HEAD, ["asks for nothing"]),
    ("Title\n" + HEAD, [":1:1", "** before a comment"]),
    ("*FIL=job\n" + ALL, ["no *WEIBULL"]),
    ("*FIL=job\n*WEI\n#V=1\n" + ALL, ["needs M="]),
    ("*FIL=job\n*WEI=22\n" + ALL, ["#M= on the next line"]),
    ("*WEI\n#M=10\n" + ALL, ["names no results", "f="]),
    (HEAD.replace("job", "gone") + ALL, [":1:10", "no file gone.fil"]),
    (HEAD + "*SON", ["#STEP=ALLE, #STEP and #LAST"]),
    (HEAD + "*SON\n#STEP=1", ["expected ALLE"]),
    (HEAD + "*SON\n#STEP", ["no increments"]),
    (HEAD + "*SON\n#STEP\n2", ["with the comma"]),
    (HEAD + "*SON\n#STEP\n,1\n,3", [":7:1", "step 1, increment 3"]),
    (HEAD + "*SON=gone.txt", ["no file gone.txt"]),
    (HEAD + "*SON\n#LAST\n1", ["#KRAFT", "*ZUORDNUNG"]),
    (HEAD + TABLE + "*SON\n#LAST\n2, 7", ["weibull.inw:9:4", "7 is outside"]),
    (HEAD + TABLE + "*ANP\n#LIST:", ["no numbers"]),
    (HEAD + TABLE + "*ANP\n#LIST:\n2 2", ["weibull.inw:9:1", "two distinct"]),
    (HEAD + TABLE + "*ANP\n#LIST:\n1,2 2,3 3,4", ["ambiguous"]),
    (HEAD + TABLE + "*ANP\n#LIST:\n1,2, 2,3, 3,4", ["ambiguous"]),
    (HEAD + ALL + "*ZUO\n1 2 3 4", ["#NURZAHL"]),
    (HEAD + ALL + "*ZUO\n#N\n1 2 3", ["weibull.inw:6:2", "3 loads", "4 maps"]),
    (HEAD + ALL + "*ZUO\n,1,5\n,1,6", ["weibull.inw:8:1", "twice"]),
    ("*FIL=job\n#KRAFT,NODESET=TOP,RI=2\n*WEI\n#M=9\n" + ALL, ["weibull.inw:2:16", "no node set"]),
    ("*FIL=job\n#V,K=99,R=1\n*WEI\n#M=9\n" + ALL, ["weibull.inw:2:6", "no node 99"]),
    ("*FIL=job\n#V,K=1", ["needs RICHTUNG="]),
    ("*FIL=job\n#V,K=1,R=4", ["from 1 to 3"]),
    ("*FIL=job\n#V,K=1,R=1,F=0", ["other than 0"]),
    ("*FIL=job\n#V,K=1,R=1\n#K,N=A,R=1", ["only one"])])
def test_errors(steps, deck, words):
    run = call(steps, deck)
    assert run.status == 1 and not run.out and all(word in run.err for word in words), run.err


@pytest.mark.parametrize("words, status, message", [
    ([], 1, "no weibull.inw"), (["i=a.inw"], 1, "no file a.inw"), (["a.inw"], 2, "i=DECK"),
    (["f=a", "f=b"], 2, "twice"), (["i="], 2, "i=DECK")])
def test_command_line(zpost, words, status, message):
    run = zpost.call(*words, program="sigw1")
    assert run.status == status and message in run.err
