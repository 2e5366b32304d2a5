"""Programs in C and Fortran that use the installed libzpost_pia, and the Marc example."""
import re
import shutil

import numpy as np
import pytest
from pytest import approx

from support.ceramics import bent_bar
from support.fil import write_fil
from support.model import principal
from support.plugins import build, call, install
from support.runner import ROOT

pytestmark = pytest.mark.toolchain
needs_fortran = pytest.mark.skipif(not shutil.which("gfortran"), reason="needs gfortran")

SOURCES = ROOT / "tests" / "c_interface"
STRICT = "-std=f2008 -pedantic -Wall -Wextra -Werror -fcheck=all -ffpe-trap=invalid,zero,overflow"


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    return install(tmp_path_factory.mktemp("install") / "moved")


def test_the_library_exports_its_header_and_nothing_else(prefix):
    header = (prefix / "include" / "zpost_pia.h").read_text()
    declared = set(re.findall(r"^\w.* (zpost_pia_\w+)\(", header, re.M))
    symbols = call("nm", "-D", "--defined-only", "lib/libzpost_pia.so.1", cwd=prefix)
    module = (prefix / "include" / "zpost_pia.f90").read_text()
    assert declared == {line.split()[-1] for line in symbols.splitlines()}
    assert declared == set(re.findall(r"name='(zpost_pia_\w+)'", module))
    statuses = [re.findall(r"(zpost_pia_\w+) = (-?\d)", text.lower()) for text in (header, module)]
    assert len(statuses[0]) >= 6 and statuses[0] == statuses[1]
    call("cc", "-std=c89", "-pedantic-errors", "-fsyntax-only", "include/zpost_pia.h", cwd=prefix)


def test_threads_and_order_change_no_digit(prefix, zpost):
    build(SOURCES, zpost.folder / "build", f"-DCMAKE_PREFIX_PATH={prefix}",
          "-DCMAKE_C_FLAGS=-std=c99 -pedantic -Wall -Wextra -Werror")
    zpost.write("m.mat", "**process ceramic_pia\n V0 1 m 7.5 sigma_u 400 nu 0.2 mu 0.5\n")
    lines = call("build/threads", "m.mat", "risk_barnett", "life_risk_barnett", "volume",
                 "life_probability_strain", cwd=zpost.folder).splitlines()
    assert lines == lines[:1] * 3
    stage, e, k = np.ogrid[:2, :3000, :6]
    stresses = principal((e * (37 + 6 * k) + 53 * stage * k) % 101 - 50.0)
    risks, volumes = ((np.maximum(stresses, 0) / 400) ** 7.5).sum(-1), 2 - np.arange(3000) % 2
    assert list(map(float, lines[0].split()[:3])) == approx(
        [risks.max(0) @ volumes, (100 * risks ** 2).sum(0) ** 0.5 @ volumes, 4500], rel=1e-11)


def test_the_first_program_of_the_manual(prefix, zpost):
    page = (ROOT / "docs" / "c-interface.md").read_text()
    zpost.write("first.c", re.search(r"```c file=first.c\n(.*?)```", page, re.S)[1])
    command = re.search(r"^cc .*", page, re.M)[0]
    printed = call("sh", "-c", f"{command} && ./a.out", cwd=zpost.folder,
                   env={"PREFIX": str(prefix)})
    assert float(printed) == approx(-np.expm1(-2.5 * (500 / 1122.8303) ** 7.65), abs=1e-6)


@needs_fortran
@pytest.mark.parametrize("flags", ["", "-O2 -fdefault-integer-8"])
def test_the_fortran_module(prefix, zpost, flags):
    zpost.write("hot.yaml", "name: hot\nprocesses:\n  ceramic_pia:\n    {V0: 1, m: 10, n: 30,\n"
                "     sigma_u: {temperature: [0, 1000], value: [250, 150]}}\n")
    call("gfortran", *f"{STRICT} {flags}".split(), prefix / "include" / "zpost_pia.f90",
         SOURCES / "module.f90", f"-L{prefix}/lib", f"-Wl,-rpath,{prefix}/lib", "-lzpost_pia",
         cwd=zpost.folder)
    assert float(call("./a.out", cwd=zpost.folder)) == approx(
        4.5 * 0.4 ** 10 + 1.5 * (2 / 3) ** 10 + 5 * 0.5 ** 10, rel=1e-12)


@needs_fortran
def test_the_marc_example(prefix, zpost):
    example = prefix / "share" / "zpost" / "examples" / "marc_subroutine"
    printed = []
    # Marc fixes the arguments of its user subroutines, and those need few of them.
    for name, flags in ("plain", ""), ("parallel", "-O2 -fopenmp -fdefault-integer-8"):
        build(example, zpost.folder / name, f"-DCMAKE_PREFIX_PATH={prefix}",
              f"-DCMAKE_Fortran_FLAGS={STRICT} -Wno-unused-dummy-argument {flags}")
        printed.append(call(zpost.folder / name / "stand_in", cwd=example,
                            env={"OMP_NUM_THREADS": "3"}))
    assert printed[0] == printed[1]
    found = {}
    for line in printed[0].splitlines():
        _, _, _, name, value = line.split()
        found.setdefault(name, []).append(float(value))

    peaks, durations = np.array([0, 200, 240, 180]), np.array([0, 1e3, 10, 1e5])
    model = bent_bar((40, 40, 1))
    unit = model.maps.pop().points["sig"] / 100
    for peak in peaks:
        model.add_map(sig=peak * unit)
    write_fil(zpost.folder / "job.fil", model)
    table = zpost.run(f'**material_file "{example}/ceramic.yaml"\n**symmetry 2\n'
                      "**process ceramic_pia *durations 0 1e3 10 1e5").table()
    assert found.pop("volume") == approx([480] * 4) and len(found) == 5
    for name, values in found.items():
        assert values == approx(table[name], rel=1e-10, abs=0), name

    volume = 4 * 3 * (40 + 10 * 20) / (2 * 11 ** 2)
    life = volume * np.cumsum((peaks / 520) ** 40 * durations) ** 0.25
    assert found["probability_barnett"][-1] == approx(-np.expm1(-volume * (240 / 520) ** 10), 1e-4)
    assert found["life_probability_barnett"] == approx(-np.expm1(-life), rel=1e-4)
