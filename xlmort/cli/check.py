"""xlmort check"""

from xlmort.cli.output import print_table, working
from xlmort.functions.reconciliation import Figure, figures
from xlmort.sources.printed import CALIBRATION


def run_check(every: bool) -> bool:
    with working("Recomputing the published figures"):
        found = figures()
    groups: dict[str, list[Figure]] = {}
    for figure in found:
        groups.setdefault(figure.group, []).append(figure)
    rows = []
    for group, members in groups.items():
        worst = max(members, key=lambda figure: abs(figure.difference) / figure.tolerance)
        calibration = sum(figure.role == CALIBRATION for figure in members)
        rows.append((group, str(len(members)), str(calibration), *_comparison(worst)))
    comparison = ("Printed", "xlmort", "Difference", "Tolerance", "Result")
    print("For each group, the figure that comes closest to its tolerance:\n")
    print_table(("Group", "Figures", "Calibration", *comparison), rows)
    if listed := [figure for figure in found if every or not figure.agrees]:
        print()
        print_table(
            ("Group", "Figure", "Role", *comparison),
            [(f.group, f.label, f.role, *_comparison(f)) for f in listed],
            left=3,
        )
    agreeing = sum(figure.agrees for figure in found)
    print(f"\n{agreeing} of {len(found)} published figures are within tolerance.")
    print("Calibration figures shaped a reconstruction or its inputs, so matching them is not evidence.")
    print("The Short, Medium and Long Cohort projections, and all made from them, are reconstructed.")
    return agreeing == len(found)


def _comparison(figure: Figure) -> tuple[str, ...]:
    verdict = "ok" if figure.agrees else "MISS"
    return (
        f"{figure.printed:g}",
        f"{figure.calculated:.6f}",
        f"{figure.difference:+.2g}",
        f"{figure.tolerance:.2g}",
        verdict,
    )
