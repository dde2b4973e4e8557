"""Bases typed as reports write them."""

import datetime as dt
import warnings
from decimal import ROUND_HALF_UP, Decimal

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import xlmort
from xlmort.cli.imports import run_import
from xlmort.core.library.interim_cohort import calibrated_shape
from xlmort.functions.handles.text.basis_text import BasisText, parse_basis
from xlmort.functions.handles.text.report_words import in_own_words
from xlmort.sources.formats.xtbml import read_heading, read_parts
from xlmort.sources.published.cmi_tables import USUAL_NAMES
from xlmort.sources.published.names import table_families
from xlmort.sources.published.names.uk_codes import sexes_in
from xlmort.sources.published.published_tables import catalogue, open_file, open_table

from support import refused

EARLY_YEARS = "the cohort projections' years to 2000"
past_the_doubt = pytest.mark.filterwarnings(f"ignore:{EARLY_YEARS}")
MEMBERS = [member for family in table_families.FAMILIES for member in table_families.members_of(family)]
AGES = np.arange(60, 100)


def read(text, *more):
    return xlmort.mort_basis(text, *more).removesuffix(" (reconstructed)").removesuffix(" (imported)")


@past_the_doubt
@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("PMA92 (C=2020)", "PMA92C20"),
        ("pfa92 projected to calendar year 2020", "PFA92C20"),
        ("PMA80C90", "PMA80C1990"),
        ("PMA92 (B=1945)", "PMA92B1945"),
        ("PMA92, year of use 2007", "PMA92U2007"),
        ("PMA92 YOB", "PMA92 + 92 Series"),
        ("PNMA00 mc", "PNMA00 + Medium Cohort"),
        ("PNMA00 90% mc", "PNMA00 + 90% Medium Cohort"),
        ("PCMA00 + 50% MC 50% LC", "PCMA00 + 50% Medium Cohort_50% Long Cohort"),
        ("PMA92lc(U=2008)", "PMA92 (U=2008, Long Cohort)"),
        ("PMA92 + LC (U=2008)", "PMA92 (U=2008, Long Cohort)"),
        ("PMA92U2008 + LC", "PMA92 (U=2008, Long Cohort)"),
        ("PMA92B1965MC-1", "PMA92 (B=1965, Medium Cohort) rated -1"),
        (
            "PA92 males, year of birth, with medium cohort and a 1% underpin",
            "PMA92 + Medium Cohort_1% minimum",
        ),
        ("S1PMA-1", "S1PMA rated -1"),
        ("S1PMA x 105%", "105% S1PMA"),
        ("95% S1PMA*105% -1 + 1% p.a.", "99.75% S1PMA rated -1 + 1% p.a."),
        ("PNMA00 \u00d7 97.5% mc", "97.5% PNMA00 + Medium Cohort"),
        ("PNMA00 times 90% 75% mc", "90% PNMA00 + 75% Medium Cohort"),
        ("PCMA00 mc min 1%", "PCMA00 + Medium Cohort_1% minimum"),
        ("English Life Table No. 15 (Females)", "ELT15F"),
        ("S1PMA+1.5", "S1PMA rated +1.5"),
        ("95% S1PMA +2 + 1% p.a.", "95% S1PMA rated +2 + 1% p.a."),
        ("PA(90)M-2", "PA(90)M rated -2"),
        ("PA90 females minus 2 years", "PA(90)F rated -2"),
        ("A67/70-2", "A1967-70 rated -2"),
        ("ELT15 female", "ELT15F"),
        ("S1PxA light male", "S1PMA_L"),
        ("S1PFA + CMI_2011 [1.25%]", "S1PFA + CMI_2011_FL [1.25%]_Midpoint50%"),
        ("S1PFA + CMI 2010 M 1%", "S1PFA + CMI_2010_ML [1.00%]_Midpoint50%"),
        ("WA00 with CMI 2009 with a long-term rate of 2% p.a.", "WA00 + CMI_2009_FL [2.00%]_Midpoint50%"),
        (
            "female RP2014 annuitant, blue collar + MP-2014",
            "RP-2014 Blue Collar Healthy Annuitant Female + MP-2014 female",
        ),
        ("RP-2014 Employee Male adjusted to 2006 with Scale MP-2018", "RP-2006 Employee Male + MP-2018 male"),
        (
            "Pri-2012 Male Retiree with a 1-year setback + MP-2020",
            "Pri-2012 Retiree Male rated -1 + MP-2020 male",
        ),
        ("Pub-2010 Safety headcount-weighted above median retiree male", "PubS.H-2010(A) Retiree Male"),
        ("PubT-2010 disabled female", "PubNS-2010 Disabled Retiree Female"),
        ("PubG-2010 survivor male", "Pub-2010 Contingent Survivor Male"),
        (
            "RP-2000 combined male projected to 2010 by Scale AA",
            "RP-2000 Combined Healthy Male (C=2010, Scale AA male)",
        ),
        ("1983 GAM females", "GAM-83 Female"),
        ("2015 VBT female smoker RR100 ALB", "2015 VBT Smoker RR100 Female ALB"),
        (
            "CPM2014Priv female, generational with CPM Improvement Scale B",
            "CPM2014 Private Female + CPM-B female",
        ),
        ("TGF 05 génération 1960", "TGF05 (B=1960)"),
        ("SOA 3533 at 2012-01-01 + G2", "SOA 3533 [Pri-2012 Female Retiree] at 2012-01-01 + Scale G2 female"),
    ],
)
def test_each_form_and_its_handle(typed, meant):
    assert read(typed) == read(meant) == meant
    assert xlmort.mort_info(typed, "Name").startswith(meant)


@pytest.mark.parametrize(
    ("typed", "code", "words"),
    [
        ("PA(90)-2", "#VALUE!", ["sex", "PA(90)M", "PA(90)F"]),
        ("Pri-2012 Retiree + MP-2020", "#VALUE!", ["sex"]),
        ("RP-2014 male + MP-2014", "#VALUE!", ["population", "Employee"]),
        ("Pub-2010 retiree male", "#VALUE!", ["General", "Teachers"]),
        ("2015 VBT male ANB", "#VALUE!", ["Nonsmoker"]),
        ("417(e)", "#VALUE!", ["year"]),
        ("417(e) 2009 at 2009-01-01 + Scale AA", "#VALUE!", ["sex"]),
        ("S1PMA + CMI_2011", "#VALUE!", ["long-term rate"]),
        ("PMA92 female", "#N/A", ["not a table for females"]),
        ("PNMA00 mc x 75%", "#VALUE!", ["table or of its projection"]),
        ("S1PMA x 90% x 90%", "#VALUE!", ["two multipliers"]),
        ("RP-2014 Total Blue Collar Employee Male", "#N/A", ["no built-in"]),
        ("RP-2014 Employee Male Pilots", "#N/A", ["pilots"]),
        ("PMA92C20 + MC", "#VALUE!", ["already projected"]),
        ("TGH05 + 1% p.a.", "#VALUE!", ["already projected"]),
        ("2012 IAR male + G2", "#VALUE!", ["already projected"]),
        ("PNMA00 mc + 1% p.a.", "#VALUE!", ["two projections"]),
        ("PMA92C20 B1945", "#VALUE!", ["two years"]),
        ("PNMA00 (C=2020)", "#VALUE!", ["no projection of its own"]),
        ("PMA92 (C=1985)", "#NUM!", ["1992"]),
        ("TGH05 (B=2010)", "#NUM!", ["1900 to 2005"]),
        ("AM92 select", "#VALUE!", ["since_selection"]),
        ("S1PMA + 1.5", "#N/A", ["1.5% p.a."]),
        ("S1PMA+0.015", "#N/A", ["1.5% p.a."]),
        pytest.param("S1PMA" + "-1" * 900, "#NUM!", ["rating"], id="900 ratings"),
        ("MP-2020", "#VALUE!", ["is a projection"]),
        ("CMI_2011 [1%]+0.5% p.a.", "#VALUE!", ['"PCMA00 + CMI_2011 [1%]+0.5% p.a."']),
        *(
            (name, "#N/A", ["subscribers", "xlmort import"])
            for name in ("S2PMA", "S4PFA-1", "PMA08", "PFA16")
        ),
        *((name, "#N/A", ["xlmort import"]) for name in ("ELT17 male", "DAV 2004 R", "417(e) 2024")),
        ("S1PMA + CMI_2023 [1.5%]", "#N/A", ["subscribers", "xlmort import"]),
        ("PubG-2010 Retiree Male + MP-2021", "#N/A", ['--name "MP-2021 male"']),
    ],
)
def test_what_is_missing_is_asked_for(typed, code, words):
    with refused(code, *words):
        xlmort.mort_basis(typed)


@pytest.mark.parametrize(
    "typed",
    ["PMA92C1", "PCMA01", "PXMA92", "S1PQA", "ELT11M", "1981 CSO - Male, ANB", "PCMA00 + Scale CC male"],
)
def test_a_different_table_is_never_offered_as_a_spelling(typed):
    assert "did you mean" not in xlmort.mort_why(_error_of(typed))


@pytest.mark.parametrize(
    ("typed", "meant"), [("PCMAOO", "PCMA00"), ("PCMA00 + Meduim Cohort", "Medium Cohort")]
)
def test_a_slip_is_put_right(typed, meant):
    assert f'did you mean "{meant}"' in _error_of(typed).reason


def _error_of(text):
    with pytest.raises(xlmort.XlmortError) as caught:
        xlmort.mort_basis(text)
    return caught.value


@pytest.mark.parametrize(("typed", "word"), [("2017 CSO male", "ALB"), ("2012 IAM female", "Basic")])
def test_an_assumed_version_is_warned_of(typed, word):
    with pytest.warns(xlmort.XlmortWarning, match=word):
        handle = xlmort.mort_basis(typed)
    xlmort.mort_qx(handle, 65)


@given(st.sampled_from(MEMBERS), st.randoms(use_true_random=False))
def test_words_come_in_any_order(member, random):
    words = [member.family.name, *sorted(member.words)]
    random.shuffle(words)
    assert table_families.find_member(" ".join(words)) == member


def test_each_name_has_its_own_table_and_sex():
    assert all(table_families.find_member(member.name) == member for member in MEMBERS)
    for member in MEMBERS:
        if sex := member.words & {"Male", "Female"}:
            assert sexes_in(member.name) == sex == sexes_in(read_heading(member.identity).description), (
                member.name
            )


def test_every_earlier_name_and_title_keeps_its_table():
    for name in [*(usual.name for usual in USUAL_NAMES), *(heading.name for heading in catalogue())]:
        if parse_basis(name) == BasisText(name):
            assert in_own_words(BasisText(name)) == BasisText(name)
    dated = [heading for heading in catalogue() if heading.identity in (*range(985, 993), 1555, 2581, 3534)]
    for heading in dated:
        assert np.array_equal(open_table(heading.name).value.grid, open_file(heading.name).value.grid, True)


def test_the_early_years_calibration_leaves_the_00_series_alone():
    """A life between birthdays at the base date uses the improvement into 2000."""
    improvement = xlmort.library_improvement("Medium Cohort", np.arange(78, 100), 2000)
    assert improvement == pytest.approx(calibrated_shape(2020)[78:100, 2000 - 1993])


def test_a_title_still_takes_a_year_alone_as_1_july():
    assert read("Pri-2012 Male Retiree", "MP-2020 male", 2012).endswith("at 2012-07-01 + MP-2020 male")
    assert read("Pri-2012 Retiree Male", "MP-2020", 2012) == "Pri-2012 Retiree Male + MP-2020 male"


@pytest.mark.parametrize("sex", "MF")
def test_the_92_formula_gives_the_published_tables_of_2010(sex):
    ages = np.arange(20, 121)
    assert list(xlmort.mort_qx(f"P{sex}A92 (C=2010)", ages)) == list(xlmort.mort_qx(f"P{sex}A92C10", ages))


def test_calendar_birth_and_use_against_a_plain_calculation():
    base = xlmort.mort_qx("S1PMA", AGES)
    day = dt.date(2031, 3, 5)
    assert xlmort.mort_qx("S1PMA with 2% p.a. C2020", AGES, day) == pytest.approx(base * 0.98**18)
    assert xlmort.mort_qx("S1PMA with 2% p.a. B1950", AGES, day) == pytest.approx(base * 0.98 ** (AGES - 52))
    survival = np.prod(1 - base[:10] * 0.98 ** np.arange(5, 15))
    assert xlmort.mort_px("S1PMA with 2% p.a. U2007", 60, 10) == pytest.approx(survival)
    assert xlmort.mort_px("S1PMA with 2% p.a. U2007", 60.4, 10, day) == xlmort.mort_px(
        "S1PMA + 2% p.a.", 60.4, 10, day
    )
    assert list(xlmort.mort_qx("PMA92C20-2", AGES)) == list(xlmort.mort_qx("PMA92C20", AGES - 2))


def test_select_rates_are_projected_unless_the_table_is_called_ultimate():
    selected = "since_selection=0"
    factor = xlmort.library_rf("92 Series", 60, 2020)
    select = xlmort.mort_qx("AM92", 60, options=selected)
    assert xlmort.mort_qx("AM92C20", 60, options=selected) == round(select * factor, 6)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        assert xlmort.mort_qx("AM92 ultimate", 60, options=selected) == xlmort.mort_qx("AM92", 60) > select


def test_2012_iar_is_rounded_once_in_decimal():
    period, scale = (read_parts(identity)[0].values for identity in (2586, 2584))
    for year in 2013, 2014, 2050:
        exact = [
            Decimal(str(period[age, 0])) * (1 - Decimal(str(scale.get((age, 0), 0)))) ** (year - 2012)
            for age in range(121)
        ]
        expected = [float(rate.quantize(Decimal("1e-6"), ROUND_HALF_UP)) for rate in exact]
        assert list(xlmort.mort_qx("2012 IAR female", np.arange(121), dt.date(year, 9, 9))) == expected


def test_a_french_life_keeps_its_generation_through_the_calendar_year():
    survivors = read_parts(1578)[0].values
    expected = survivors[85, 1960] / survivors[65, 1960]
    for day in dt.date(2025, 1, 1), dt.date(2025, 12, 30):
        assert xlmort.mort_px("TGH05", 65, 20, day) == pytest.approx(expected)


@pytest.mark.parametrize(
    "basis", ["PMA92 + MC", "PMA92sc(C=2010)", "AM80 at 1995-01-01 + 50% LC_50% 1% p.a."]
)
def test_a_basis_that_leans_on_the_early_cohort_years_warns(basis):
    with pytest.warns(xlmort.XlmortWarning, match=EARLY_YEARS):
        xlmort.mort_ex(basis, 65, 2010)


@pytest.mark.parametrize(
    "basis",
    [
        "PCMA00 + MC",
        "PMA92C20",
        "PMA92 at 2005-01-01 + MC",
        "PMA92 + MC_9% minimum",
        "PMA92 + 92 Series until 2000 then MC",
    ],
)
def test_one_that_does_not_is_silent(basis):
    assert xlmort.mort_info(basis, "Warning") == "None"


@pytest.fixture
def imported(restart, folder):
    def add(name, rate, options="base_date=2013-01-01"):
        if "improvements" in options:
            rows = ["Age,2013,2014", *(f"{age},{rate},{rate}" for age in range(20, 121))]
        else:
            rows = ["Age,qx", *(f"{age},{rate * 1.06 ** (age - 20):.6f}" for age in range(20, 121))]
        path = folder / "rates.csv"
        path.write_text("\n".join(rows), encoding="utf-8")
        run_import([path], name, options, False)

    return add


SCALE = "kind=improvements; extend=both"


def test_imports_work_in_every_form(imported):
    for name in "S3PMA", "S3PFA_L", "ELT17M", "DAV 2004 R female", "IRS 417(e) 2024":
        imported(name, 0.001)
    imported("CMI_2023_M [1.25%]", 0.02, SCALE)
    imported("Scale MP-2021 Female", 0.01, SCALE)
    assert read("S3PMA-1 + CMI 2023 1.25%") == "S3PMA rated -1 + CMI_2023_M [1.25%]"
    assert read("S3PA light females with MP-2021") == "S3PFA_L + Scale MP-2021 Female"
    assert read("Pri-2012 Retiree Female + MP-2021") == "Pri-2012 Retiree Female + Scale MP-2021 Female"
    assert [read("ELT17 males"), read("female DAV2004R"), read("417(e) 2024")] == [
        "ELT17M",
        "DAV 2004 R female",
        "IRS 417(e) 2024",
    ]
    projected = xlmort.mort_qx("S3PMA with CMI_2023 [1.25%] (C=2023)", AGES)
    assert projected == pytest.approx(xlmort.mort_qx("S3PMA", AGES) * 0.98**10)
    with refused("#VALUE!", "sex"):
        read("DAV 2004 R")
    with refused("#N/A", "CMI_2023_M [1.5%]", "xlmort import"):
        read("S3PMA + CMI_2023 [1.5%]")


def test_an_import_keeps_a_name_that_is_now_a_short_form(imported):
    for name in "PMA92C20", "S1PMA-1", "RP-2014 Employee Male":
        imported(name, 0.001)
        assert xlmort.mort_qx(name, 20) == 0.001
    for name in "MC", "CMI_2011_M [1.5%]", "Scale G2 male":
        imported(name, 0.03, SCALE)
        assert xlmort.mort_qx(f"S1PMA at 2013-01-01 + {name}", 65, 2014) == pytest.approx(
            0.97 * xlmort.mort_qx("S1PMA", 65)
        )


def test_searching_by_country_kind_sex_and_year():
    found = xlmort.mort_tables(options="country=uk; kind=population; sex=female; year=1991")
    assert "ELT15F" in list(found["Name"]) and "ELT15M" not in list(found["Name"])
    assert set(found["Country"]) == {"United Kingdom"}
    canadian = xlmort.mort_tables("CPM", "country=Canada; sex=male; year=2014")
    assert list(canadian["Name"]) == ["CPM2014 Male", "CPM2014 Public Male", "CPM2014 Private Male"]
    assert list(xlmort.mort_tables("PCMA00").columns) == ["Name", "SOA identity", "Title", "Base date"]
    with refused("#N/A", '"France"'):
        xlmort.mort_tables(options="country=Frannce")


def test_names_on_each_side_of_a_switch_share_a_scale_of_their_sex():
    basis = "Pri-2012 Employee Male until age 62 then Pri-2012 Retiree Male + MP-2020"
    scale = read_parts(3610)[0].values
    for age, identity in (61, 3532), (62, 3534):
        improvement = np.prod([1 - scale[age, year] for year in range(2013, 2026)])
        expected = read_parts(identity)[0].values[age, 0] * improvement
        assert xlmort.mort_qx(basis, age, 2025) == pytest.approx(expected)
        assert xlmort.mort_qx(xlmort.mort_basis(basis), age, 2025) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("first", "then"),
    [
        ("AM92 ultimate-1", "PMA92C20+2"),
        ("2012 IAR male", "94 GAR male"),
        ("TGF05", "(PNFA00 mc)"),
        ("SULT-1.5", "PFA92B1960"),
    ],
)
def test_each_side_of_a_switch_keeps_its_own_meaning(first, then):
    day = dt.date(2025, 7, 1)
    for basis in (text := f"{first} until age 65 then {then}"), xlmort.mort_basis(text):
        assert xlmort.mort_qx(basis, 64, day) == pytest.approx(xlmort.mort_qx(first, 64, day))
        assert xlmort.mort_qx(basis, 65, day) == pytest.approx(xlmort.mort_qx(then, 65, day))


def test_each_sex_in_a_blend_has_its_own_scale():
    parts = [f"PubG-2010 Retiree {sex} + MP-2020" for sex in ("Male", "Female")]
    expected = np.mean([xlmort.mort_qx(part, AGES, 2030) for part in parts], axis=0)
    assert xlmort.mort_qx(xlmort.mort_blend(parts, [0.5, 0.5]), AGES, 2030) == pytest.approx(expected)


def test_short_forms_on_each_side_of_a_change_of_projection():
    assert read("S1PFA + MC until 2010 then CMI 2011 1.5%") == (
        "S1PFA + (Medium Cohort until 2010 then CMI_2011_FL [1.50%]_Midpoint50%)"
    )
    fixed = xlmort.mort_basis("S1PFA with MC until 2010 then 1% p.a. (C=2020)")
    assert xlmort.mort_qx(fixed, AGES) == pytest.approx(xlmort.mort_qx("S1PFA + MC", AGES, 2010) * 0.99**10)


def test_a_summary_ends_in_one_full_stop():
    assert xlmort.mort_info("S1PMA + 1% p.a.", "Summary").endswith("by 1% p.a.")
