"""A simple call starts quickly only while it loads no more than it needs."""

import subprocess
import sys

import pytest

EVAL_AND_LIST_MODULES = """
import atexit, sys
atexit.register(lambda: print(*sys.modules))
from xlmort.cli.start import main
main()
"""
LIBRARIES = "pandas scipy statsmodels openpyxl xlsxwriter python_calamine xlwings typer numpy.random numpy.ma"
OWN_MODULES = (
    "core.capital core.hedges core.pensions core.experience.records core.experience.graduation "
    "core.models.catalogue sources.readers sources.grids.heading_meaning sources.formats.spreadsheets "
    "sources.storage.model_state functions.families.risk functions.families.fitting "
    "functions.families.experience templates validation hosts.excel hosts.libreoffice"
)


@pytest.mark.parametrize(
    ("formula", "gives"),
    [('=MORT_QX("PCMA00",65)', 0.010874), ('=ROUND(ANNUITY_DUE("PCMA00",65,5%),3)', 11.944)],
)
def test_a_call_on_a_published_table_loads_no_reader_no_fitting_and_no_large_library(formula, gives):
    command = [sys.executable, "-c", EVAL_AND_LIST_MODULES, "eval", formula]
    result, *loaded = subprocess.check_output(command, text=True).split()
    unwanted = [*LIBRARIES.split(), *(f"xlmort.{name}" for name in OWN_MODULES.split())]
    assert (float(result), "xlmort.functions.arguments.common" in loaded) == (gives, True)
    assert [name for name in unwanted if name in loaded] == [], "import these where they are used"
