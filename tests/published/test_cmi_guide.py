import csv
import datetime as dt

import numpy as np
import pytest

import xlmort
from xlmort.validation import cmi_guide, reconciliation


@pytest.fixture(scope="module")
def illustrations():
    return list(reconciliation.illustrative_values())


def read(shared, name):
    with (shared / "reference/cmi-guide" / name).open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


def test_section_2(shared):
    factors, rates = (
        read(shared, "section2_reduction_factors.csv"),
        read(shared, "section2_examples.csv")[:10],
    )
    for row in rates:
        quoted = [
            [each["age"], each["year"], each["rf_pct"]]
            for each in factors
            if each["projection"] == row["projection"]
        ]
        basis = xlmort.mort_basis(row["table"], xlmort.library_projection(quoted))
        assert f"{xlmort.mort_qx(basis, row['age'], row['date']):.6f}" == row["q"]
    ours = [
        (rate.age, rate.date, rate.rate) for example in cmi_guide.WORKED_EXAMPLES for rate in example.rates
    ]
    assert ours == [(int(row["age"]), dt.date.fromisoformat(row["date"]), float(row["q"])) for row in rates]


def test_section_2_from_the_figures_that_ship():
    figures = list(reconciliation.worked_examples())
    assert len(figures) == 18
    assert [figure for figure in figures if not figure.agrees] == []


def test_section_5(shared):
    ours = {
        (table.key, age, when): fall
        for table in cmi_guide.section_5()
        for age, falls, total in zip(cmi_guide.SECTION_5_AGES, table.falls, table.totals, strict=True)
        for when, fall in zip((*table.years, "total"), (*falls, total), strict=True)
    }
    source = {}
    for row in read(shared, "ons_summary.csv"):
        key = f"ONS_{row['base_year']}_{'Male' if row['sex'] == 'M' else 'Female'}_{row['region']}"
        when = "total" if row["period"].startswith("total") else int(row["to_year"])
        source[key, int(row["age"]), when] = float(row["pct_reduction_in_m"]) / 100
    assert ours == pytest.approx(source)
    figures = list(reconciliation.ons_tables())
    assert len(figures) == 560 and all(each.agrees and each.role == "calibration" for each in figures)


def test_sections_6_and_10_are_as_printed(shared):
    def shipped(table, rows, key):
        return {
            (key(row), measure.name): value
            for row in rows
            for measure, value in zip(table.measures, row.values, strict=True)
        }

    def source(name, key):
        rows = [row for row in read(shared, name) if not row["measure"].startswith("q")]
        return {(row[key], row["measure"]): float(row["value"]) for row in rows}

    six, ten = cmi_guide.SECTION_6, cmi_guide.SECTION_10
    assert shipped(six, six.variants, lambda row: row.projection) == source(
        "section6_percentiles.csv", "projection"
    )
    assert shipped(ten, (ten.base, *ten.variants), lambda row: row.label) == source(
        "section10_old_ages.csv", "scenario"
    )
    [median] = [row for row in cmi_guide.appendix_d() if row.projection == six.base.projection]
    assert six.base.values == median.values[:6]


def test_the_misses_in_sections_2_6_and_10_are_just_those_that_are_known():
    six = list(reconciliation.sensitivities(cmi_guide.SECTION_6))
    ten = list(reconciliation.sensitivities(cmi_guide.SECTION_10))
    rates = list(reconciliation.quoted_rates("", cmi_guide.TIMING_RATES + cmi_guide.OLDEST_RATES))
    assert (len(six), len(ten), len(rates)) == (12 + 12, 48 + 36, 5)
    assert [figure for figure in six + ten + rates if figure.agrees == figure.is_known_miss] == []
    # A known miss must not grow unnoticed.
    assert max(abs(figure.difference / figure.printed) for figure in six) < 0.135
    assert [figure.difference for figure in rates] == pytest.approx([0] * 5, abs=0.0007)
    assert [figure.difference for figure in rates[:2]] == pytest.approx([0, 0], abs=0.00012)


def test_appendix_as_misprints(shared):
    assert {
        row["name"]: int(row["base_year_printed"])
        for row in read(shared, "appendix_a.csv")
        if row["base_year_printed"] != row["base_year"]
    } == cmi_guide.MISPRINTED_BASE_YEARS


@pytest.mark.parametrize(("table", "printed"), [("PCMA00", 3.944), ("PCFA00", 4.466)])
def test_the_annuity_deferred_from_45_in_one_formula(table, printed):
    extended = f"{table} extended"
    assert xlmort.annuity_due(extended, 45, 0.05, deferred=20) == pytest.approx(printed, abs=0.0005)
    assert xlmort.mort_basis(f"{extended} + 92 Series") == f"{extended} + 92 Series (reconstructed)"
    assert "not the CMI's" in xlmort.mort_info(extended, "Table note")
    ages = np.arange(50, 121)
    ours, published = (xlmort.mort_qx(f"{each} + 92 Series", ages, 2020) for each in (extended, table))
    assert ours.tolist() == published.tolist()


def test_appendix_d(illustrations):
    assert len(illustrations) == (119 + 9 + 12) * 12 - 64  # the cohort and level rows are there for each sex
    assert [figure for figure in illustrations if figure.agrees == figure.is_known_miss] == []
    assert len({figure.projection for figure in illustrations if not figure.agrees}) == 2


def test_the_figures_that_ship_are_appendix_d(shared):
    source = {
        (row["sex"], row["projection"], row["measure"]): float(row["value"])
        for row in read(shared, "appendix_d.csv")
    }
    for row in cmi_guide.appendix_d():
        assert list(row.values) == [
            source[row.sex, row.projection, measure.name] for measure in cmi_guide.MEASURES
        ]


def test_the_errors_listed_are_those_measured(illustrations):
    measured = reconciliation.largest_errors(illustrations)
    for row in xlmort.library_list()[:123].dropna().itertuples():
        assert np.array(row[7:]) - measured[row.Name] == pytest.approx([5e-5, 5e-5], abs=5.1e-5)
