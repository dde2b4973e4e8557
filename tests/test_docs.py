import re

import pytest

from xlmort.cli.regenerate import TEXT_FILES

from support import CHECKOUT, cell, to_digits_shown

PAGES = {
    path: path.read_text(encoding="utf-8")
    for path in (CHECKOUT / "README.md", *sorted(CHECKOUT.glob("docs/*.md")))
}
FORMULAS = [
    found for text in PAGES.values() for found in re.findall(r"(?m)^\| `(=.*)` \| `([-\d.]+)` \|", text)
]


@pytest.mark.parametrize(("formula", "shown"), FORMULAS)
def test_each_formula_gives_what_the_page_shows(formula, shown):
    assert cell(formula) == to_digits_shown(float(shown))


def test_the_python_examples_run():
    examples = [
        code for text in PAGES.values() for code in re.findall(r"```python\n(.*?)```", text, re.DOTALL)
    ]
    assert examples and len(FORMULAS) > 10
    for code in examples:
        exec(code, {})


def test_links_lead_somewhere():
    for path, text in PAGES.items():
        for target, _, anchor in (link.partition("#") for link in re.findall(r"\]\(([^)]+)\)", text)):
            page = (path.parent / (target or path.name)).resolve()
            assert page.is_file(), (path, target)
            headings = re.findall(r"(?m)^#+ (.*)", PAGES.get(page, ""))
            assert not anchor or anchor in [each.lower().replace(" ", "-") for each in headings], (
                path,
                anchor,
            )


@pytest.mark.parametrize("name", TEXT_FILES)
def test_generated_files_are_in_step(name):
    shipped = (CHECKOUT / name).read_text(encoding="utf-8")
    assert shipped.splitlines() == TEXT_FILES[name]().splitlines(), "run python -m xlmort.cli.regenerate"
