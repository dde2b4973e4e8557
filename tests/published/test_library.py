"""The whole CMI Library, by name, against its user guide."""

import csv
import datetime as dt
import io
import re

import numpy as np
import pytest
from calibrate_psplines import calibrated

import xlmort
from xlmort.sources.published import reconstructions
from xlmort.validation import cmi_guide
from xlmort.validation.reconciliation import illustrative_values

from refit_library import read_data, refit_library
from support import refused

JULY_2007 = dt.date(2007, 7, 1)


def test_every_name_of_appendix_a_in_both_spellings(shared):
    listing = xlmort.library_list()[:123]
    with (shared / "reference/cmi-guide/appendix_a.csv").open(encoding="utf-8") as stream:
        for row, ours in zip(csv.DictReader(stream), listing.itertuples(), strict=True):
            timing = {"01/07": "1 July", "01/01": "1 January"}[row["natural_timing"]]
            assert ours[3:7] == (int(row["volume"]), int(row["sheet"]), int(row["base_year"]), timing)
            for name in (row["name"], row["appendix_d_name"]):
                if ours.Status == "needs import":
                    with refused("#N/A", "xlmort import"):
                        xlmort.library_rf(name, 65, 2020)
                else:
                    assert xlmort.mort_info(name, "Name").removesuffix(" (reconstructed)") == ours.Name
    assert listing.Status.value_counts().to_dict() == {"reconstructed": 118, "needs import": 4, "exact": 1}


@pytest.mark.parametrize(
    ("written", "read"),
    [
        ("psac_male_ons_ew_2010_5_0.5% minimum", "PSAC_Male_ONS_EW_2010_5_0.5% minimum"),
        (
            "50% CMI_2011_ML (1.25%), 60%_50% ONS_2010_Male_S_HLE",
            "50% CMI_2011_ML [1.25%]_Midpoint60%_50% ONS_2010_Male_S_High life expectancy",
        ),
        (
            "50% CMI_2010_FL [1.125%], 50% LC_Female_ONS_EW_2010_Central",
            "50% CMI_2010_FL [1.125%]_Midpoint50%_50% LC_Female_ONS_EW_2010_Central",
        ),
    ],
)
def test_names_with_numbers_take_adjustments(written, read):
    assert xlmort.library_projection(written) == xlmort.library_projection(read) == f"{read} (reconstructed)"


@pytest.mark.parametrize("sex", "MF")
def test_the_gap_between_cmi_2011s_long_term_rates(sex):
    low, high = (list(illustrative_values(f"CMI_2011_{sex}L [{rate}.00%]_Midpoint50%")) for rate in (1, 2))
    assert len(low) == 12
    for one, two in zip(low, high, strict=True):
        assert abs(two.difference - one.difference) < (0.005 if one.is_annuity else 0.02)


def test_section_10s_q118_follows_from_its_inputs():
    factor = 0.000137 / 0.620322  # at 119, and so at 89, from the guide's base scenario
    projection = xlmort.library_projection(
        [[age, year, rf] for age in (89, 119) for year, rf in ((2007, 1), (2130, factor))]
    )
    basis = xlmort.mort_basis("PCMA00", projection, JULY_2007, options="oldest_ages=scenario 3")
    assert xlmort.mort_qx(basis, [118, 119, 120], 2130).round(6).tolist() == [0.581989, 0.620322, 1]


def test_the_oldest_ages_by_hand():
    def rates(options, ages):
        return xlmort.mort_qx(xlmort.mort_basis("PCMA00", "1% p.a.", JULY_2007, options=options), ages, 2017)

    assert rates("oldest_ages=scenario 1", [119, 120, 150]) == pytest.approx(
        np.array([0.620322, 1, 1]) * 0.99**10
    )
    assert rates("oldest_ages=scenario 1; limiting_age=150", [149, 150]) == pytest.approx([0.99**10, 1])
    assert rates("oldest_ages=scenario 2", [120, 121, 127, 140]) == pytest.approx(
        np.array([0.65, 0.7, 1, 1]) * 0.99**10
    )
    assert rates("limiting_age=121", [120, 121]) == pytest.approx([(0.620322 + 1) / 2 * 0.99**10, 1])
    assert xlmort.mort_ex("PCMA00 limit 100", 99) == pytest.approx(1.5 - xlmort.mort_qx("PCMA00", 99))


OPEN_ENDED = "PCMA00 at 2007-07-01 scenario 1 + 6% p.a."


def survivors_with_no_limiting_age(age, year):
    table = dict(enumerate(xlmort.mort_qx("PCMA00", np.arange(50, 120)), 50))
    alive = [1.0]
    while age < 200 and (age < 150 or year < 2130):
        alive.append(alive[-1] * (1 - table.get(age, 1) * 0.94 ** (year - 2007)))
        age += 1
        year += 1
    return np.array(alive)


@pytest.mark.parametrize(("age", "year"), [(65, 2007), (50, 2007), (100, 2020), (65, 2045), (60, 2140)])
def test_scenario_1_follows_a_life_to_2130_or_to_150_and_never_past_200(age, year):
    alive = survivors_with_no_limiting_age(age, year)
    assert xlmort.mort_ex(OPEN_ENDED, age, year) == pytest.approx(alive.sum() - 0.5, rel=1e-12)
    # Many lives at once, and a scheme's cash flows, each reach the rates by a route of their own.
    many = xlmort.annuity_due(OPEN_ENDED, age, np.linspace(0, 0.01, 20), year)
    assert many[0] == pytest.approx(alive.sum(), rel=1e-12)
    member = [["sex", "age", "status", "pension"], ["M", age, "pensioner", 1]]
    flows = xlmort.pension_cashflows(
        member, OPEN_ENDED, OPEN_ENDED, 0, year, "frequency=1; spouse_fraction=0"
    )
    assert flows["Pensions"].sum() == pytest.approx(alive.sum(), rel=1e-9)
    assert xlmort.assurance_value(OPEN_ENDED, age + 0.3, 0, year) == pytest.approx(1)


def test_young_lives_between_birthdays_with_no_limiting_age():
    basis = "ELT15M at 2007-07-01 scenario 2 + 6% p.a."
    ages = np.concatenate([np.linspace(5.05, 5.95, 10), np.linspace(90.05, 90.95, 10)])
    assert xlmort.mort_ex(basis, ages, 2010) == pytest.approx([xlmort.mort_ex(basis, x, 2010) for x in ages])


def test_a_multiplier_on_a_blend_leaves_the_end_in_2130_alone():
    assert xlmort.mort_qx(f"90% Blend(50% ({OPEN_ENDED}), 50% ({OPEN_ENDED}))", 150, 2130) == 1


@pytest.mark.parametrize(("written", "addition"), [("+0.5%", 0.005), (" - 0.25%", -0.0025), ("+0%", 0)])
def test_a_constant_addition_starts_after_the_models_base_year(written, addition):
    ages, years = np.array([[20], [65], [119]]), np.array([2000, 2008, 2009, 2100])
    plain, added = (
        xlmort.library_improvement(f"CMI_2011_FL [1.5%]{each}", ages, years) for each in ("", written)
    )
    assert added == pytest.approx(plain + addition * (years > 2008))


@pytest.mark.parametrize(
    ("written", "read"),
    [
        ("CMI_2011_M [1%] + 0.5%", "{}+0.5%"),
        ("CMI_2011_ML [1%]+0.5% with a 1% underpin", "{}+0.5%_1% minimum"),
        ("50% CMI_2011_ML [1%]-0.5% + 50% 92 Series", "50% {}-0.5%_50% 92 Series"),
        ("CMI_2011_ML [1%]+0.5% until 2020 then 1% p.a.", "({}+0.5% until 2020 then 1% p.a.)"),
        ("CMI_2011_ML [1%] + 0.5% minimum", "{}_0.5% minimum"),
        ("95% CMI_2011_ML [1%] + 5% 92 Series", "95% {}_5% 92 Series"),
        ("95% CMI_2011_ML [1%] + 5% 1.5% p.a.", "95% {}_5% (1.5% p.a.)"),
    ],
)
def test_an_addition_is_told_from_a_weight_and_a_minimum(written, read):
    handle = read.format("CMI_2011_ML [1.00%]_Midpoint50%") + " (reconstructed)"
    assert xlmort.library_projection(written) == xlmort.library_projection(handle) == handle
    assert xlmort.mort_basis(f"S1PMA + {written}") == f"S1PMA + {handle}"


def test_an_addition_must_be_small():
    with refused("#NUM!", "within 10%"):
        xlmort.library_projection("CMI_2011_ML [1%]+50%")


@pytest.mark.parametrize("model", ["LC", "APC", "CBD"])
def test_a_fit_takes_the_librarys_rule_above_its_top_age(model):
    usual, fit = (
        xlmort.mort_fit(model, "Simulated males", options=each) for each in ("", "improvement=library")
    )
    at_the_top = xlmort.mort_qx(usual, 89, [1970, 2010, 2030])
    assert xlmort.library_rf(fit, [89, 90, 119], 2030, 1970) == pytest.approx(
        [at_the_top[2] / at_the_top[0]] * 3
    )
    own = xlmort.mort_qx(fit, [[89], [105], [119]], [2010, 2030])
    assert own[:, 1] / own[:, 0] == pytest.approx([at_the_top[2] / at_the_top[1]] * 3)
    assert xlmort.mort_qx([fit, f"SULT at 2000-01-01 + {fit}"], 120, 2030).tolist() == [1, 1]
    # The option of a valuation gives the same, with scenarios too.
    given, overridden = (
        xlmort.annuity_due(f"S1PMA + {each}", 85, 0.04, 2010, options=f"scenarios=10; {more}")
        for each, more in ((fit, ""), (usual, "improvement=library"))
    )
    assert given == pytest.approx(overridden)


def fitted_as_described(name, data, more=""):
    model, ages, years, options = re.findall('"(.*?)"', xlmort.mort_info(name, f"{name}: fit"))
    return xlmort.mort_fit(model, data, ages, years, options + more)


@pytest.mark.filterwarnings("ignore:.*differ from past ones")
@pytest.mark.parametrize(
    "name", ["PSAC_Male_ONS_EW_2005_50", "PSAP_Female_ONS_EW_2007_50", "LC_Female_ONS_EW_2010_Central"]
)
def test_appendices_b_and_c_can_be_followed_from_the_onss_data(shared, name):
    sex = name.split("_")[1].lower()
    files = [shared / f"data/ons/EW_{sex}_{part}_1961-2014.csv" for part in ("deaths", "pop")]
    fit = fitted_as_described(name, xlmort.mort_data(*files))
    ages, years = np.array([[30], [65], [89], [90], [119]]), [2000, 2030, 2130]
    assert xlmort.library_rf(fit, ages, years, 1992) == pytest.approx(
        xlmort.library_rf(name, ages, years), rel=1e-5
    )


@pytest.mark.parametrize("name", ["LC_Male_Ass_2005_Central", "PSAC_Male_Ass_2005_50"])
def test_they_can_be_followed_from_the_cmis_data(shared, name):
    files = [shared / f"data/cmi/CMI_{part}.csv" for part in ("Deaths", "Exposures")]
    data = xlmort.mort_data(*files, "exposure=initial; age=nearest")
    # The Library takes the mean of the forces at two ages, and a fit takes their geometric mean.
    labelled = xlmort.mort_qx(fitted_as_described(name, data, "; age=label"), [[30], [31]], [1992, 2060])
    start, end = 1 - np.sqrt((1 - labelled).prod(axis=0))
    assert end / start == pytest.approx(xlmort.library_rf(name, 30, 2060), rel=1e-5)
    own, built_in = (
        xlmort.annuity_due(f"PCMA00 at 2012-07-01 + {each}", [60, 80], 0.05)
        for each in (fitted_as_described(name, data), name)
    )
    assert own == pytest.approx(built_in, abs=0.001)


def test_the_lambdas_that_ship_come_from_appendix_d(shared):
    name = "PSAP_Male_ONS_EW_2006_50"
    design = reconstructions.published_design(name)
    [row] = [row for row in cmi_guide.appendix_d() if row.projection == name]
    fresh = calibrated(design, read_data(shared / "data")[design.data], row)
    assert fresh == pytest.approx(reconstructions.calibrated_lambdas()[design.key], rel=0.05)
    assert "not evidence" in xlmort.mort_info(name, f"{name}: calibration")


def test_natural_timing_moves_the_guides_example_as_printed():
    library, natural = (
        xlmort.mort_qx(
            xlmort.mort_basis("S1PMA", "CMI_2011_ML [1%]", options=f"timing={each}"), 65, dt.date(2011, 7, 1)
        )
        for each in ("library", "natural")
    )
    factors = xlmort.library_rf("CMI_2011_ML [1%]", 65, [2002, 2003, 2011, 2012])
    start, end = (
        factors[0] * (factors[1] / factors[0]) ** (243 / 365),
        factors[2] * (factors[3] / factors[2]) ** (181 / 365),
    )
    assert natural == pytest.approx(0.011239 * end / start)
    assert natural < library


def test_a_low_percentile_is_light_mortality():
    values = xlmort.annuity_due(
        [f"PCMA00 at 2012-07-01 + PSAC_Male_ONS_EW_2010_{each}" for each in (2.5, 50, 97.5)], 65, 0.05
    )
    assert values[[0, 2]] == pytest.approx([14.002, 12.975], abs=0.25)
    assert values[0] > values[1] > values[2]


def test_the_parameters_that_ship_come_from_the_data(shared):
    with (
        np.load(io.BytesIO(refit_library(shared / "data"))) as fresh,
        np.load(reconstructions.PARAMETER_FILE) as shipped,
    ):
        assert sorted(fresh) == sorted(shipped)
        for key in fresh:
            assert np.allclose(
                fresh[key], shipped[key], rtol=1e-3, atol=2 if key.endswith("errors") else 1e-4
            ), key


def test_mp_2018_is_the_soas_own_workbook(shared):
    ages, years = np.arange(121)[:, None], np.arange(1951, 2060)
    own = xlmort.library_projection(
        shared / "data/soa/mp-2018-rates.xlsx", "kind=improvements; sheet=Female; extend=both"
    )
    assert xlmort.library_improvement("MP-2018 female", ages, years) == pytest.approx(
        xlmort.library_improvement(own, ages, years)
    )
    assert xlmort.library_rf("Scale AA male", 65, 1996) == pytest.approx(0.986**2)


def test_ons_projected_rates(shared):
    path = shared / "data/ons/ukppp20qx.xlsx"
    projection = xlmort.library_projection(path, "kind=rates; per=100000; sheet=males period qx")
    assert 0.5 < xlmort.library_rf(projection, 65, 2050, 2021) < 0.8
    with refused("#VALUE!", "year of birth"):
        xlmort.library_projection(path, "kind=rates; per=100000; sheet=males cohort qx")


@pytest.mark.parametrize("joined_by", [" ", " with "])
@pytest.mark.parametrize("addition", ["+0.5%", " + 0.5%", "+0.5%_1% minimum", "+0.5% with a 1% underpin"])
def test_an_addition_needs_no_plus_sign_after_the_table(joined_by, addition):
    expected = xlmort.mort_basis(f"S1PMA + CMI_2011_ML [1%]{addition}")
    assert "+0.5%" in expected
    assert xlmort.mort_basis(f"S1PMA{joined_by}CMI_2011 [1%]{addition}") == expected


@pytest.mark.parametrize("second", ["1.5% p.a.", "50% Medium Cohort"])
def test_a_second_projection_is_not_taken_for_an_addition(second):
    with pytest.raises(xlmort.XlmortError, match="two projections"):
        xlmort.mort_basis(f"S1PMA CMI_2011 [1%] + {second}")


@pytest.mark.parametrize("projection", ["1.5% p.a. times (120% in 2020)", "Lockwood CMI given (kappa3 -2)"])
def test_an_adjustment_after_the_projection_is_sent_to_its_place(projection):
    with pytest.raises(xlmort.XlmortError, match="adjusts a basis, not a projection"):
        xlmort.mort_basis("S1PMA", projection)
