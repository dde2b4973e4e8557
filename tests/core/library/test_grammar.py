import contextlib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import xlmort
from xlmort.core.library import grammar
from xlmort.core.library.interim_cohort import calibrated_shape
from xlmort.core.library.series_92 import library_projection
from xlmort.sources.published.library_names import spellings_in

from support import refused

SPELLINGS = spellings_in("")

AGES, YEARS = np.arange(20, 125)[:, None], np.arange(1993, 2131)

rates = st.integers(-300, 500).map(lambda n: n / 10_000)
nodes = st.recursive(
    st.sampled_from(sorted(set(SPELLINGS.values()))).map(grammar.Named) | rates.map(grammar.Level),
    lambda inner: (
        st.builds(grammar.Minimum, inner, rates)
        | inner.map(lambda node: grammar.Blend(((1.2, node),)))
        | st.tuples(inner, inner).map(lambda pair: grammar.Blend(((0.25, pair[0]), (0.75, pair[1]))))
    ),
    max_leaves=5,
)


def improvements(name):
    return xlmort.library_improvement(name, AGES, YEARS)


@given(nodes)
def test_every_projection_reads_back_from_its_name(node):
    assert grammar.parse(grammar.describe(node), SPELLINGS) == node


@given(
    st.lists(
        st.sampled_from(
            [
                "Medium Cohort",
                "92",
                "Series",
                "1",
                ".",
                "5%",
                "%",
                "p.a.",
                "minimum",
                "(",
                ")",
                "_",
                " ",
                "+",
                "-",
                "Average(",
                "MC",
                "\u0130",
            ]
        ),
        max_size=9,
    )
)
def test_jumbled_names_give_only_our_own_errors(words):
    with contextlib.suppress(xlmort.XlmortError):
        assert xlmort.library_rf("".join(words), 65, 2020) > 0


@pytest.mark.parametrize(
    ("typed", "usual"),
    [
        ("Original \u201c92\u201d Series", "92 Series"),
        ("90%_medium_cohort", "90% Medium Cohort (reconstructed)"),
        ("Average(MC_LC)_1.5% minimum", "(50% Medium Cohort_50% Long Cohort)_1.5% minimum (reconstructed)"),
        ("120% Long Cohort 2.5% minimum", "(120% Long Cohort)_2.5% minimum (reconstructed)"),
        ("90% 92 Series_1% minimum", "(90% 92 Series)_1% minimum"),
        ("1.50% p.a. improvement", "1.5% p.a."),
        ("Medium Cohort with 1% p.a. underpin", "Medium Cohort_1% minimum (reconstructed)"),
        ("50% 1% p.a. + 50% 92 Series", "50% (1% p.a.)_50% 92 Series"),
    ],
)
def test_spellings(typed, usual):
    assert xlmort.library_projection(typed) == usual


def test_adjustments_act_on_improvement_rates_and_the_minimum_comes_last():
    expected = np.maximum((improvements("Medium Cohort") + improvements("Long Cohort")) / 2, 0.0175)
    expected[AGES[:, 0] >= 120] = 0
    name = "(50% Medium Cohort_50% Long Cohort)_1.75% minimum"
    assert improvements(name) == pytest.approx(expected, abs=1e-12)
    assert xlmort.library_rf(name, AGES, YEARS) == pytest.approx(np.cumprod(1 - expected, axis=1))
    assert improvements("120% 92 Series") == pytest.approx(1.2 * improvements("92 Series"), abs=1e-12)


def test_adjustments_work_on_handles_and_models():
    own = xlmort.library_projection([[65, 2000, 0.8], [65, 2001, 0.76], [65, 2002, 0.76], [65, 2004, 0.7]])
    assert xlmort.library_rf(f"(50% {own}_50% 1% p.a.)_2% minimum", 65, 2002, 2000) == pytest.approx(
        0.97 * 0.98
    )
    assert xlmort.library_rf(own, 65, 2004, 2000) == pytest.approx(0.875)
    with refused("#NUM!", "lacks a factor"):
        xlmort.library_rf(f"90% {own}", 65, 2004, 2000)
    with refused("#NUM!", "from_year"):
        xlmort.library_rf(f"90% {own}", 65, 2001)
    fall = 1 - xlmort.mort_qx("Lockwood CMI", 70, 2021) / xlmort.mort_qx("Lockwood CMI", 70, 2020)
    assert xlmort.library_improvement("50% Lockwood CMI", 70, 2021) == pytest.approx(fall / 2)


@pytest.mark.parametrize(
    ("name", "code", "words"),
    [
        ("Meduim Cohort", "#N/A", '"Medium Cohort"'),
        ("60% Medium Cohort_60% Long Cohort", "#VALUE!", "100%"),
        ("Medium Cohort Long Cohort", "#VALUE!", "100%"),
        ("CMI_2011_M [1%]+0.5% p.a.", "#VALUE!", 'leave out "p.a.", as in "CMI_2011 [1%]+0.5%"'),
        ("Medium Cohort_1 5% minimum", "#VALUE!", "gap"),
        ("Medium Cohort_1,5% minimum", "#N/A", "unknown"),
        ("150% p.a.", "#NUM!", "1.5% p.a."),
        ("(" * 50 + "92 Series" + ")" * 50, "#VALUE!", "nests"),
        ("CMI_2019_M [1.00%]", "#N/A", "xlmort import"),
    ],
)
def test_bad_names(name, code, words):
    with refused(code, words):
        xlmort.library_rf(name, 65, 2020)


def test_the_cohort_formula_gives_the_separately_computed_values():
    medium, long = (library_projection(calibrated_shape(year)).factors for year in (2020, 2040))
    assert [medium[65, 8], medium[80, 28], long[90, 48]] == pytest.approx(
        [0.690330, 0.416416, 0.394433], abs=5e-7
    )


@pytest.mark.parametrize(
    ("name", "end"), [("Short Cohort", 2010), ("Medium Cohort", 2020), ("Long Cohort", 2040)]
)
def test_the_corrections_are_early_and_keep_the_floor(name, end):
    change = improvements(name) - calibrated_shape(end)[20:125, : len(YEARS)]
    assert abs(change[: 68 - 20]).max() < 0.002
    assert abs(change[:, YEARS > 2000]).max() < 0.002
    assert abs(change[:, YEARS > 2002]).max() < 1e-12
    assert (improvements(name) >= improvements("92 Series") - 1e-12).all()


def test_the_92_series_turns_pfa92_into_the_published_2010_table():
    ages = np.arange(20, 120)
    assert xlmort.mort_qx("PFA92 + 92 Series", ages, 2010) == pytest.approx(
        xlmort.mort_qx("PFA92C10", ages), abs=1e-6
    )
