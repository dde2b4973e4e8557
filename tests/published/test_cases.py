"""Small cases that other libraries have got wrong, and lifecontingencies' values on the SOA's table."""

import csv

import pytest

import xlmort

UNIFORM = [["age", "lx"], *([age, 100 - 10 * age] for age in range(11))]
BY_ATTAINED = [[60, 0.05, None, 0.1], [61, None, 0.15, 0.2], [62, None, None, 0.3], [63, None, None, 1]]
BY_ISSUE = [[58, None, None, 0.1], [59, None, None, 0.2], [60, 0.05, 0.15, 0.3], [61, None, None, 1]]


def exactly(value):
    return pytest.approx(value, abs=1e-9, rel=0)


@pytest.fixture(scope="module")
def ilt(shared):
    return xlmort.mort_table(shared / "reference/r-packages/soa_ilt.csv")


def peer_value(ilt, row):
    kind, age, term = row["kind"], float(row["x"]), float(row["n"]) if row["n"] else None
    options = {
        "fractional": {"linear": "udd", "constant force": "constant", "hyperbolic": "balducci", "": None}[
            row["fractional"]
        ]
    }
    terms = {"interest": row["interest"], "deferred": row["defer"], "term": term, "frequency": row["freq"]}
    if row["y"]:
        contract, status = kind.split("_")
        options |= {"timing": "arrears"} if row["timing"] == "immediate" else {}
        return getattr(xlmort, f"{contract}_joint")(
            ilt, age, ilt, row["y"], status=status, **terms, options=options
        )
    if kind.endswith("annuity"):
        function = xlmort.annuity_due if row["timing"] == "due" else xlmort.annuity_immediate
        return function(
            ilt, age, **terms, options=options | {"kind": "level" if kind == "annuity" else "increasing"}
        )
    if kind == "tpx":
        return xlmort.mort_px(ilt, age, term, options=options)
    if kind.startswith("e_"):
        return xlmort.mort_ex(ilt, age, options=options | {"kind": kind[2:]})
    return xlmort.assurance_value(
        ilt, age, **terms, kind=kind.removesuffix("assurance") or "death", options=options
    )


def test_lifecontingencies(shared, ilt):
    with (shared / "reference/r-packages/lifecontingencies_values.csv").open(encoding="utf-8") as stream:
        rows = list(csv.DictReader(stream))
    assert len(rows) == 424
    for row in rows:
        assert peer_value(ilt, row) == exactly(float(row["independent"])), row


def test_deferred_monthly_annuities(ilt):
    assert xlmort.annuity_due(ilt, 40, 0.06, deferred=[0, 25, 50], frequency=12) == exactly(
        [14.3526498645, 1.7777245365, 0.0196317022]
    )


def test_exact_against_woolhouse(ilt):
    values = [
        xlmort.annuity_immediate(ilt, 60, 0.06, frequency=12, options=each)
        for each in (None, "method=woolhouse")
    ]
    assert values == exactly([10.5970306184, 10.6036848905])


def test_the_last_year_of_a_table():
    assert xlmort.annuity_due(UNIFORM, [7, 6.2], 0.05, frequency=2) == exactly([1.6813782657, 2.0463385327])
    assert xlmort.annuity_due(UNIFORM, 7, 0, options="kind=increasing") == exactly(3.3333333333)
    assert xlmort.assurance_value(UNIFORM, 7, 0, kind="increasing") == exactly(2)
    assert xlmort.assurance_value(UNIFORM, [7, 6.2, 7, 6.2], [0, 0, 0.05, 0.05], frequency=2) == exactly(
        [1, 1, 0.9189578129, 0.9013667813]
    )


@pytest.mark.parametrize(
    ("fractional", "expected"), [("udd", 0.8235294118), ("constant", 0.8366600265), ("balducci", 0.85)]
)
def test_from_a_fractional_age(fractional, expected):
    assert xlmort.mort_px([[60, 0.3], [61, 1]], 60.5, 0.5, options={"fractional": fractional}) == exactly(
        expected
    )


@pytest.mark.parametrize(("rows", "layout"), [(BY_ATTAINED, "attained"), (BY_ISSUE, "issue")])
def test_select_rates(rows, layout):
    table = xlmort.mort_table(rows, {"select": layout})
    lives = [(60, "since_selection=0"), (61, "since_selection=1"), (60, None)]
    values = [xlmort.annuity_due(table, age, 0.05, options=options) for age, options in lives]
    assert values == exactly([3.1254724112, 2.3492063492, 2.9455782313])


def test_select_layout_of_am92():
    values = [xlmort.annuity_due("AM92", 40, 0.04, options=each) for each in ("since_selection=0", None)]
    assert values == pytest.approx([20.0092, 20.0054], abs=5e-5)


def test_blanks_after_the_last_rate():
    table = xlmort.mort_table([[118, 0.89922], [119, 0.94922], [120, 1], [121, None], [122, None]])
    assert xlmort.mort_info(table, "Last age") == 120
    assert xlmort.annuity_due(table, 118, 0.05) == exactly(1.1006227741)


def test_ratings():
    lighter = xlmort.mort_basis([[0, 0.1], [1, 0.2], [2, 0.3], [3, 1]], multiplier=0.75)
    assert xlmort.annuity_due(lighter, 0, 0.05, escalation=[0, 0.03]) == exactly([3.1204783501, 3.2391469596])
    heavier = xlmort.mort_basis([[0, 0.2], [1, 0.4], [2, 0.6], [3, 1]], multiplier=2)
    assert xlmort.annuity_due(heavier, 0, 0.05) == exactly(1.6802721088)


def test_initial_exposure_is_central_plus_half_the_deaths():
    data = xlmort.mort_data(
        [["age", "year", "deaths", "exposure"], [60, 2020, 10, 1005]], options="exposure=initial"
    )
    assert xlmort.mort_mx(data, 60, [2020, "2020-12-31"]).tolist() == [0.01, 0.01]
