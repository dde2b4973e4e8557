import re
import shlex
from functools import cache

import openpyxl
import pytest

from xlmort import XlmortError
from xlmort.sources.formats.spreadsheets import as_cell
from xlmort.templates.catalogue import template_file

from regenerate import TEXT_FILES
from support import CHECKOUT, cell, cells, command, simulated_experience, to_digits_shown
from support.saving import aligned, saved, text, xlsx

PAGES = {
    path: path.read_text(encoding="utf-8")
    for path in (*sorted(CHECKOUT.glob("*.md")), *sorted(CHECKOUT.glob("docs/**/*.md")))
}
FORMULAS = [
    found for page in PAGES.values() for found in re.findall(r"(?m)^\| `(=.*)` \| `([-\d.]+)` \|", page)
]


@pytest.mark.parametrize(("formula", "shown"), FORMULAS)
def test_each_formula_gives_what_the_page_shows(formula, shown):
    assert cell(formula) == to_digits_shown(float(shown))


@cache
def simulated_records():
    sheet = openpyxl.load_workbook(template_file("experience-study"), read_only=True)["Records"]
    return text([list(map(as_cell, row)) for row in sheet.iter_rows(min_row=7, values_only=True)])


@pytest.fixture
def files_named_in_the_docs(folder, restart, monkeypatch):
    """Small stand-ins, laid out as their publishers' are."""
    monkeypatch.chdir(folder)
    grids = simulated_experience(ages=range(20, 101), years=range(1961, 2023))
    for name, grid in zip(("Deaths", "Exposures"), grids, strict=True):
        long = [
            [year, row[0], value]
            for row in grid[1:]
            for year, value in zip(grid[0][1:], row[1:], strict=True)
        ]
        saved(folder / f"{name}_1x1.txt", aligned([["Year", "Age", "Male"], *long]))
        for path in (f"{name}.csv", "male_deaths.csv" if name == "Deaths" else "male_population.csv"):
            saved(folder / path, text(grid))
    members = [
        ["sex", "dob", "pension", "status", "nra"],
        ["M", "1940-05-06", 9000, "pensioner", None],
        ["F", "1970-01-02", 4000, "deferred", 65],
    ]
    saved(folder / "members.csv", text(members))
    in_tranches = [
        ["id", "sex", "dob", "status", "date of leaving", "retirement date", "pre97", "post97"],
        ["A1", "M", "1950-05-06", "pensioner", None, "2015-06-01", 6000, 3000],
        ["A2", "F", "1970-01-02", "deferred", "2008-06-30", None, 1000, 3000],
    ]
    saved(folder / "scheme.csv", text(in_tranches))
    saved(folder / "records.csv", simulated_records())
    xlsx(folder / "eiopa.xlsx", RFR_spot_no_VA=[[None, "Euro", "Norway"], [1, 0.02, 0.03], [2, 0.025, 0.035]])
    xlsx(
        folder / "gilts.xlsx",
        **{"4. spot curve": [["UK nominal spot curve"], ["years:", 1, 2], ["2025-10-01", 3.8, 3.9]]},
    )
    xlsx(
        folder / "ukppp20qx.xlsx",
        **{"males period qx": [["qx per 100,000"], ["age", 2020, 2021], [60, 700, 690], [61, 760, 750]]},
    )
    saved(folder / "S3PMA.csv", text([[age, min(0.01 * 1.1 ** (age - 65), 1)] for age in range(60, 121)]))
    xlsx(folder / "model-output.xlsx", Males=[["age", 2013, 2014], [60, 0.01, 0.01], [61, 0.01, 0.01]])


def stacked(cell_range):
    rows = range(int(cell_range[1]), int(cell_range[2]) + 1)
    return f"VSTACK({', '.join(f'B{row}' for row in rows)})"


def other_formulas(page):
    """Each block of cells such as "B1  =...", with earlier cells written into later ones; then the rest.

    Each comes with the figure that the page quotes for it, as in "B1 gives `0.25`", or with None.
    """
    earlier = {"A1": "1/0"}
    for name, block, inline, quoted_cell, figure in re.findall(
        r"(?m)^    (?:(B\d)  )?=(.*)$|`=([A-Z][A-Z_]+\([^`]*)`(?! \| `| gives)|(B\d)\sgives\s`([-\d.]+)`",
        page,
    ):
        if figure:
            yield earlier[quoted_cell], figure
            continue
        formula = re.sub(r"\bB(\d):B(\d)\b", stacked, block or inline)
        formula = re.sub(r"(?<![\w\"])[AB]\d\b", lambda cell: f"({earlier[cell[0]]})", formula)
        earlier[name] = formula
        yield formula, None


@pytest.mark.parametrize(
    "path",
    [path for path in PAGES if any(other_formulas(PAGES[path]))],
    ids=lambda path: path.relative_to(CHECKOUT).as_posix(),
)
def test_every_other_formula_calculates(files_named_in_the_docs, path):
    for line in re.findall(r"(?m)^    xlmort (import \S+\.\w+ --.*)", PAGES[path]):
        assert command(*shlex.split(line)).returncode == 0
    for formula, figure in other_formulas(PAGES[path]):
        rows = cells(f"={formula}")
        assert not [each for row in rows for each in row if isinstance(each, XlmortError)], formula
        if figure:
            assert f"{rows[0][0]:.{len(figure.partition('.')[2])}f}" == figure, formula


def test_the_python_examples_run():
    examples = [
        code for page in PAGES.values() for code in re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    ]
    assert examples and len(FORMULAS) > 10
    for code in examples:
        exec(code, {})


def test_the_workflow_runs_the_readmes_test_commands():
    workflow = (CHECKOUT / ".github/workflows/tests.yml").read_text(encoding="utf-8")
    commands = re.findall(r"(?m)^py.* -m pytest$", PAGES[CHECKOUT / "README.md"])
    assert len(commands) == 2
    assert re.findall(r"(?m)^ +run: (.*)", workflow) == commands


def test_the_quick_tests_are_all_there():
    for line in (CHECKOUT / "tests/quick.txt").read_text(encoding="utf-8").splitlines():
        path, _, test = line.partition("::")
        assert (CHECKOUT / path).exists(), line
        assert not test or f"def {test}(" in (CHECKOUT / path).read_text(encoding="utf-8"), line


def test_links_lead_somewhere():
    for path, written in PAGES.items():
        for target, _, anchor in (link.partition("#") for link in re.findall(r"\]\(([^) ]+)", written)):
            page = (path.parent / (target or path.name)).resolve()
            assert page.is_file(), (path, target)
            headings = re.findall(r"(?m)^#+ (.*)", PAGES.get(page, ""))
            anchors = [re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings]
            assert not anchor or anchor in anchors, (path, anchor)


@pytest.mark.parametrize("name", TEXT_FILES)
def test_generated_files_are_in_step(name):
    shipped = (CHECKOUT / name).read_text(encoding="utf-8")
    assert shipped.splitlines() == TEXT_FILES[name]().splitlines(), "run python tools/regenerate.py"
