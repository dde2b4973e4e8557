"""xlmort check"""

from xlmort.cli.output import print_table, working
from xlmort.validation.printed import CALIBRATION
from xlmort.validation.reconciliation import Figure, figures, scoreboard


def run_check(every: bool) -> bool:
    with working("Recomputing the published figures"):
        found = figures()
    groups: dict[str, list[Figure]] = {}
    for figure in [figure for figure in found if not figure.projection]:
        groups.setdefault(figure.group, []).append(figure)
    rows = []
    for group, members in groups.items():
        worst = max(members, key=lambda figure: abs(figure.difference) / figure.tolerance)
        calibration = sum(figure.role == CALIBRATION for figure in members)
        misses = sum(not figure.agrees for figure in members)
        rows.append((group, *map(str, (len(members), calibration, misses)), *_comparison(worst)))
    comparison = ("Printed", "xlmort", "Difference", "Tolerance", "Result")
    print("For each group, the figure that is worst against its tolerance (--all lists every one):\n")
    print_table(("Group", "Figures", "Calibration", "Misses", *comparison), rows)
    print("\nAppendix D of the CMI guide. Errors are on an annuity / on an expectation of life:\n")
    print_table(*scoreboard(found), left=2)
    if listed := [figure for figure in found if every or not figure.agrees]:
        print()
        print_table(
            ("Group", "Figure", "Role", *comparison),
            [(f.group, f.label, f.role, *_comparison(f)) for f in listed],
            left=3,
        )
    agreeing = sum(figure.agrees for figure in found)
    print(f"\n{agreeing} of {len(found)} published figures are within tolerance.")
    calibration = sum(figure.role == CALIBRATION for figure in found)
    print(f"Of the {len(found)}, {len(found) - calibration} are tests and {calibration} are calibration.")
    print("Calibration figures shaped or chose a reconstruction, so matching them is not evidence.")
    return all(figure.agrees or figure.is_known_miss for figure in found)


def _comparison(figure: Figure) -> tuple[str, ...]:
    verdict = "ok" if figure.agrees else "MISS (known)" if figure.is_known_miss else "MISS"
    return (
        f"{figure.printed:g}",
        f"{figure.calculated:.6f}",
        f"{figure.difference:+.2g}",
        f"{figure.tolerance:.2g}",
        verdict,
    )
