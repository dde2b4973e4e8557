"""De Feo (2005), Alrefai (2018), and every model on real populations. The data has been revised since."""

import numpy as np
import pytest

import xlmort
from xlmort.core.models.catalogue import NAMES
from xlmort.validation import papers

from support import refused

LAST_YEARS = {"DEUTW": 2020, "GBRTENW": 2016, "GBR_NP": 2022, "ITA": 2022}


@pytest.fixture(scope="module")
def hmd(shared):
    folder = shared / "data/hmd"
    made = {}

    def read(country, sex):
        if (country, sex) not in made:
            made[country, sex] = xlmort.mort_data(
                folder / country / "Deaths_1x1.txt", folder / country / "Exposures_1x1.txt", f"sex={sex}"
            )
        return made[country, sex]

    return read


@pytest.mark.parametrize("sex", ["male", "female"])
@pytest.mark.parametrize("country", LAST_YEARS)
@pytest.mark.filterwarnings(
    "ignore:.*differ from past ones",
    "ignore:.*gamma has no linear trend",
    "ignore:.*counts improvement twice",
    "ignore:.*coefficient at its limit",
)
def test_every_model_gives_a_sensible_annuity(hmd, country, sex):
    data, years = hmd(country, sex), f"1961-{LAST_YEARS[country]}"
    whole_life = xlmort.mort_fit("LC", data, "0-100", years)
    unimproved = xlmort.annuity_due(whole_life, 65, 0.04, options="view=period")
    assert 12 < unimproved < xlmort.annuity_due(whole_life, 65, 0.04) < 16
    other = {"other": hmd(country, "male" if sex == "female" else "female")}
    for model in (*NAMES, "GM(0,2)", "GM(0,3) cohort", "GM(0,4)"):
        fit = xlmort.mort_fit(model, data, "55-89", years, other if model == "Product-ratio" else None)
        assert 0.8 < xlmort.annuity_due(fit, 65, 0.04) / unimproved < 1.25, model


@pytest.mark.filterwarnings("ignore:.*forecast falls to zero", "ignore:.*coefficient at its limit")
def test_a_forecast_that_heads_for_zero_is_refused(hmd):
    fit = xlmort.mort_fit("GM(1,3) cohort", hmd("GBR_NP", "male"), "60-89", "1990-2019")
    assert fit.endswith("(see warning)")
    for use in (lambda: xlmort.annuity_due(fit, 65, 0.04), lambda: xlmort.mort_basis("PCMA00", fit)):
        with refused("#NUM!", "falls to zero"):
            use()


def test_rates_are_not_taken_for_deaths(shared):
    folder = shared / "data/hmd/GBR_NP"
    with refused("#VALUE!", "look like rates"):
        xlmort.mort_data(folder / "Mx_1x1.txt", folder / "Exposures_1x1.txt", "sex=male")


@pytest.mark.parametrize("age", papers.DE_FEO_EXPECTATIONS)
@pytest.mark.filterwarnings("ignore:.*differ from past ones", "ignore:.*counts improvement twice")
def test_de_feos_tables_a_2(hmd, age):
    italy = hmd("ITA", "total")
    years = range(1979, 2000)

    def found(bases):
        return xlmort.mort_ex(bases, age, list(years), "view=period; kind=curtate")

    def fit(model, last_year):
        return xlmort.mort_fit(model, italy, "0-109", f"1947-{last_year}")

    printed = papers.DE_FEO_EXPECTATIONS[age]
    assert found(italy) == pytest.approx(printed.actual, abs=0.15)
    assert found([fit("De Feo", year - 1) for year in years]) == pytest.approx(printed.year_ahead, abs=0.45)
    assert found(fit("De Feo", 1978)) == pytest.approx(printed.first_method, abs=0.45)
    assert found(fit("De Feo adjusted", 1978)) == pytest.approx(printed.adjusted_method, abs=0.4)


def test_de_feos_table_a_1(hmd):
    loadings = xlmort.mort_params(
        xlmort.mort_fit("De Feo", hmd("ITA", "total"), "0-109", "1947-1999"), "age"
    ).beta1
    assert loadings[[0, 10, 35, 49, 63, 89]].tolist() == pytest.approx(
        [0.026152, 0.019121, 0.009684, 0.008327, 0.006168, 0.007105], rel=0.04
    )


def test_alrefais_lee_carter(hmd):
    fit = xlmort.mort_fit("LC SVD", hmd("GBR_NP", "male"), "0-100+", "1922-2016")
    age, kappa = xlmort.mort_params(fit, "age"), xlmort.mort_params(fit).kappa1
    drift = xlmort.mort_params(fit, "time series").iloc[0, 2]
    fan = (
        xlmort.mort_fan(fit, 65, "2017-2036", [0.1, 0.9], "parameter_risk=drift")
        .iloc[[0, -1], 2:]
        .to_numpy(float)
    )
    half_widths = np.diff(np.log(-np.log1p(-fan))).ravel() / 2 / age.beta1[65]
    found = [*age.alpha[[0, 65]], *age.beta1[[0, 65]], *kappa.iloc[[0, -1]], drift, *half_widths]
    assert found == pytest.approx(
        [-3.9081, -3.5311, 0.020512, 0.006770, 75.74, -121.99, -2.1035, 6.750, 33.04], rel=0.015
    )


def test_alrefais_forecast_of_k(hmd):
    fit = xlmort.mort_fit("LC SVD", hmd("GBR_NP", "male"), "0-100+", "1922-2016")
    options = "horizon=20; level=80%; parameter_risk=drift; from_year=2016"
    assert xlmort.mort_series(fit, options=options).iloc[-1, 1:4].tolist() == pytest.approx(
        papers.ALREFAI_FORECASTS[2036], abs=0.015 * 42.07
    )


def test_alrefais_life_table(hmd):
    table = xlmort.mort_life_table(hmd("GBR_NP", "male"), None, 2015, 1, "view=period; columns=full")
    for age, printed in papers.ALREFAI_LIFE_TABLE.items():
        assert [table.lx[age], table.Lx[age]] == pytest.approx(printed[:2], abs=0.003)
        assert table.Tx[age] == pytest.approx(printed[2], abs=0.1)
    assert [table.ex[0], table.ex[65]] == pytest.approx([79.04, 18.41], abs=0.1)


@pytest.mark.parametrize("country", ["DEUTW", "GBRTENW", "GBR_NP"])
@pytest.mark.filterwarnings("ignore:.*forecast falls to zero")
def test_the_option_that_a_refused_forecast_names_mends_it(hmd, country):
    def annuity(options):
        fit = xlmort.mort_fit(
            "GM(1,3)", hmd(country, "male"), "55-89", f"1961-{LAST_YEARS[country]}", options
        )
        return xlmort.annuity_due(fit, 65, 0.04)

    with refused("#NUM!", "kappa0_mean=0"):
        annuity(None)
    assert 13 < annuity("kappa0_mean=0") < 15


@pytest.mark.parametrize("order", ["3,4", "4,4"])
@pytest.mark.filterwarnings(
    "ignore:.*forecast falls to zero", "ignore:.*differ from past ones", "ignore:.*coefficient at its limit"
)
def test_lockwoods_highest_orders_fit_his_population_data(shared, order):
    data = xlmort.mort_data(
        *(shared / f"data/ons/EW_male_{part}_1961-2014.csv" for part in ("deaths", "pop"))
    )
    lower, higher = (
        xlmort.mort_stat(xlmort.mort_fit(f"GM({each})", data, "30-89", "1962-2005"), "loglik")
        for each in ("2,4", order)
    )
    assert higher > lower


@pytest.mark.parametrize(
    ("model", "ages", "warns"),
    [
        ("M8", "60-100", True),
        ("M7", "0-89", True),
        ("P-spline AC", "55-89", True),
        ("LC", "0-100", False),
        ("M7", "55-89", False),
    ],
)
@pytest.mark.filterwarnings("ignore:.*differ from past ones", "ignore:.*coefficient at its limit")
def test_a_wild_forecast_warns(hmd, model, ages, warns):
    assert xlmort.mort_fit(model, hmd("GBR_NP", "male"), ages, "1961-2019").endswith("(see warning)") == warns
