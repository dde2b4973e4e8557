"""xlmort demo"""

from pathlib import Path

from xlmort.cli.output import cell_text, print_report, print_table, working
from xlmort.functions.cells import Caller
from xlmort.hosts.headless.addresses import Box
from xlmort.hosts.headless.engine import evaluate_formula
from xlmort.hosts.headless.package import Package
from xlmort.hosts.headless.recalc import recalculate, save_workbook
from xlmort.hosts.headless.tokens import split_sheet
from xlmort.templates.catalogue import template_file

# A formula, its published value, the tolerance, and the source.
HEADLINES = (
    ('=MORT_QX("PNML00 + Medium Cohort",65,DATE(2000,12,31))', "0.012595", 5e-7, "CMI guide, section 2 *"),
    ('=LIBRARY_RF("Medium Cohort",65,2001)', "0.664489", 5e-7, "CMI guide, section 2 *"),
    ('=ANNUITY_DUE("PCMA00",65,5%)', "11.944", 0.0006, "CMI guide, Appendix D"),
    (
        '=ANNUITY_DUE(MORT_BASIS("PCMA00","92 Series",DATE(2012,7,1)),65,5%)',
        "12.269",
        0.0006,
        "CMI guide, Appendix D",
    ),
    ('=ICA_CAPITAL("Lockwood CMI",65,4.5%)', "0.218", 0.02 * 0.218, "Lockwood, Table 5.18"),
)


def run_demo(folder: Path) -> bool:
    source = template_file("cmi-worked-examples")
    with working(f"Recalculating {source.name}"):
        outcome = recalculate(source.read_bytes(), source.name)
        results = [evaluate_formula(formula, Caller())[0][0] for formula, *_ in HEADLINES]
    target = _free_name(folder / source.name, outcome.content)
    folder.mkdir(parents=True, exist_ok=True)
    save_workbook(target, outcome.content)
    sheet, cell = split_sheet(Package(outcome.content, source.name).names[None, "CHECKTOTAL"])
    box = Box.parse(cell)
    assert sheet is not None and box is not None
    verdict, checks, passed = (outcome.values[sheet][box.row, box.column + step] for step in range(3))
    print(f"Recalculated {target}")
    print(
        f"{outcome.formulas:,} formulas; {cell_text(passed)} of its {cell_text(checks)} checks against the printed figures pass.\n"
    )

    rows, all_agree = [], True
    for (formula, published, tolerance, where), result in zip(HEADLINES, results, strict=True):
        agrees = isinstance(result, float) and abs(result - float(published)) <= tolerance
        decimals = len(published.partition(".")[2])
        shown = f"{result:.{decimals}f}" if isinstance(result, float) else cell_text(result)
        rows.append((formula, where, shown, published, "ok" if agrees else "MISS"))
        all_agree &= agrees
    print_table(("Formula", "Source", "xlmort", "Published", ""), rows, left=2)
    print("\n* Medium Cohort is reconstructed, and made to pass through the guide's quoted factors.")
    print(
        "Next: open the workbook, run `xlmort check` for every published figure, or `xlmort new` for templates."
    )
    if outcome.errors:
        print()
        print_report(outcome)
    return all_agree and verdict == "OK" and not outcome.errors


def _free_name(path: Path, content: bytes) -> Path:
    """A copy that the user has changed is never replaced."""
    target, number = path, 1
    while target.exists() and target.read_bytes() != content:
        number += 1
        target = path.with_stem(f"{path.stem}-{number}")
    return target
