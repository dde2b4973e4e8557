"""The exported LAMBDA functions, calculated by pyOpenVBA's formula engine. This is not Excel."""

import pytest
from pyopenvba.apps.excel import ExcelApplication

import xlmort

from support import command


def exported(folder, *arguments):
    done = command("export", *arguments, "-o", folder / "basis.xlsx")
    assert done.returncode == 0, done.stderr
    app = ExcelApplication.open(folder / "basis.xlsx", with_vba=False)

    def value(formula):
        app.sheet(1).set_value("H1", formula)
        return app.sheet(1).value("H1")

    return value


@pytest.mark.parametrize("basis", ["95% S1PMA + Medium Cohort_1% minimum", "PCMA00", "Lockwood CMI"])
def test_the_functions_match_python(folder, basis):
    value = exported(folder, basis, "--name", "men", "--years", "2025-2030")
    for age, year in ((50, 2030), (65, 2025), (119, 2027), (120, 2030)):
        expected = {
            f"=MEN_QX({age},{year})": xlmort.mort_qx(basis, age, year),
            f"=MEN_EX({age},{year})": xlmort.mort_ex(basis, age, year),
            f"=MEN_ANNUITY_DUE({age},4%,{year})": xlmort.annuity_due(basis, age, 0.04, year),
            f"=MEN_ANNUITY_DUE({age},4%,{year},1,Z9,12)": xlmort.annuity_due(
                basis, age, 0.04, year, 1, None, 12
            ),
            f"=MEN_ANNUITY_DUE({age},0%,{year},,10,4,3%)": xlmort.annuity_due(
                basis, age, 0, year, 0, 10, 4, 0.03
            ),
        }
        assert {formula: value(formula) for formula in expected} == pytest.approx(expected, abs=1e-9, rel=0)


def test_bad_arguments_are_errors(folder):
    value = exported(folder, "PCMA00 + 1% p.a.", "--years", "2025-2030")
    for arguments in (
        "49,4%,2025",
        "65.5,4%,2025",
        "65,4%,2031",
        "65,5,2025",
        "Z9,4%,2025",
        "65,Z9,2025",
        "65,4%,2025,0.5",
        '65,4%,2025,"x"',
    ):
        assert value(f"=IFERROR(BASIS_ANNUITY_DUE({arguments}),-1)") == -1, arguments


@pytest.mark.parametrize(
    ("arguments", "words"), [(["RMD00"], "stops at age 75"), (["PCMA00", "--name", "=A1"], "letters")]
)
def test_what_cannot_be_exported(folder, arguments, words):
    assert words in command("export", *arguments, "-o", folder / "basis.xlsx").stderr
    assert list(folder.iterdir()) == []
