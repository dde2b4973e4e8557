"""Judging a fitted model"""

import math
from typing import Annotated, Any

from xlmort.core.errors import listed, out_of_range, quoted, unknown, wrong_kind
from xlmort.core.models.arima import RANDOM_WALK
from xlmort.core.models.diagnostics import DIRECTIONS, Backtest, autocorrelations, compared, ranks_by_bic
from xlmort.core.models.indices import SHORTEST_SERIES
from xlmort.core.models.model_mortality import ModelMortality
from xlmort.core.models.series import Series, series_of
from xlmort.core.mortality.dates import LAST_YEAR
from xlmort.core.names import squeeze
from xlmort.functions.arguments.common import ModelArgument, read_model
from xlmort.functions.arguments.fit_options import read_order
from xlmort.functions.handles.resolve import find_model
from xlmort.functions.runtime.cells import Caller, Labelled, Value, as_rows
from xlmort.functions.runtime.kinds import Each, Numbers, WholeArgument, one_at_a_time, text
from xlmort.functions.runtime.options import Option, Settings, accepting, choice, number, whole_number
from xlmort.functions.runtime.registry import SINGLE, worksheet_function
from xlmort.sources.warning import warn

_SAMPLE_FIT = 'MORT_FIT("CBD","Simulated males","60-89")'
_EARLIEST = 1500
_YEAR = Numbers(
    "A year.", lambda year: _EARLIEST <= year <= LAST_YEAR and year % 1 == 0, "give whole years first"
)
_VALUE = Numbers("A value.", lambda value: abs(value) < 1e18, "give a smaller number")


@worksheet_function('=MORT_STAT("Lockwood CMI","parameters")', 347, returns="any")
def mort_stat(
    model: ModelArgument,
    name: Annotated[
        str | None,
        Each(
            "loglik, deviance, parameters, aic, bic, residual variance, r2, observations or converged. "
            "Default: all.",
            text,
            default=None,
        ),
    ],
) -> Any:
    """A fitted model's goodness of fit: one statistic, or all of them with their names.

    AIC and BIC are the usual ones, for which lower is better. Lockwood's are -1/2 times these. To set models
    side by side, use MORT_COMPARE.
    """
    statistics = {label: float(value) for label, value in model.model.statistics.items()}
    # A fit that does not converge gives an error in place of a handle.
    statistics["converged"] = True
    if name is None:
        return Labelled(("Statistic", "Value"), list(statistics.items()))
    value = statistics[_one_of(name, list(statistics))]
    if math.isnan(value):
        raise out_of_range(f"{name} has no value, as the model fits every cell exactly: fit more ages")
    return value


@worksheet_function(
    '=INDEX(MORT_PARAMS("Lockwood CMI","time series"),3,3)', -0.02066, returns="table", mode=SINGLE
)
def mort_params(
    model: ModelArgument,
    name: Annotated[
        str | None,
        Each(
            "kappa (the default), age, gamma, time series or correlations. For GM also centring; for a "
            "P-spline, log rates or standard errors.",
            text,
            default=None,
        ),
    ],
) -> Labelled:
    """A table of a fitted model's parameters, with headings.

    A year or cohort that was left out of the fit is blank. In the time series, the autoregressive
    coefficients come before the moving-average ones.
    """
    tables = model.model.parameter_tables()
    table = tables[_one_of(name, list(tables)) if name else next(iter(tables))]
    return _with_blanks(table.headings, table.rows)


def _read_model_or_values(name: str, value: Value, caller: Caller) -> ModelMortality | dict[int, float]:
    rows = [[value]] if isinstance(value, str) else as_rows(value)
    if len(rows) == 1 and len(rows[0]) == 1:
        model: ModelMortality = Each("", read_model).read(name, rows[0][0], caller)
        return model
    if len(rows[0]) != 2:
        raise wrong_kind(f"{name} is not two columns wide: give a handle from MORT_FIT, or years and values")
    has_heading = isinstance(rows[0][0], str) and not rows[0][0].strip().isdigit()
    pairs = [
        (int(_YEAR.read(name, year, caller)), _VALUE.read(name, cell, caller))
        for year, cell in rows[has_heading:]
        if cell not in (None, "")
    ]
    if len(dict(pairs)) < max(len(pairs), SHORTEST_SERIES):
        raise out_of_range(f"{name} repeats a year, or has under {SHORTEST_SERIES}: give one value a year")
    return dict(pairs)


@worksheet_function(
    # Appendix C.3 of Lockwood (2009), with Table 4.2: sqrt(0.001697 (1 + 9 (1 - 0.4041)^2)).
    '=INDEX(MORT_SERIES("Lockwood CMI","kappa3"),11,5)',
    0.08438,
    within=5e-6,
    returns="table",
    mode=SINGLE,
    slow=True,
)
def mort_series(
    model: Annotated[
        ModelMortality | dict[int, float],
        WholeArgument(
            'A handle from MORT_FIT, a built-in model such as "Lockwood CMI", or two columns of years and '
            "values.",
            _read_model_or_values,
            hint="Any",
        ),
    ],
    series: Annotated[
        str | None, Each("The series, such as kappa1 or gamma. Default: the first.", text, default=None)
    ],
    options: Annotated[
        Settings,
        accepting(
            choice(
                "show",
                "The forecast with its interval; the values with their differences and residuals; the "
                "autocorrelations of those; or ARIMA orders, best first.",
                ("forecast", "residuals", "autocorrelations", "orders"),
                "forecast",
            ),
            whole_number("horizon", "The years to forecast. Default: 40.", 1, 300, 40).only_with(
                "show=forecast"
            ),
            number(
                "level",
                "The confidence with which the interval should hold. Default: 95%.",
                0.01,
                0.9999,
                0.95,
            ).only_with("show=forecast"),
            choice(
                "parameter_risk",
                "drift widens the interval for error in the estimated drift or mean.",
                ("none", "drift"),
                "none",
            ).only_with("show=forecast"),
            whole_number(
                "from_year", "Gives the forecast less the value in this year.", _EARLIEST, LAST_YEAR
            ).only_with("show=forecast"),
            whole_number("lags", "The lags to show and test. Default: 10.", 1, 100, 10).only_with(
                "show=autocorrelations", "show=orders"
            ),
            whole_number(
                "differences", "The d of the orders (p,d,q) compared. Default: the series' own.", 0, 2
            ).only_with("show=orders"),
            Option(
                "arima",
                "For a range: its process, such as (1,0,0). Default: a random walk with drift.",
                read_order,
            ),
        ),
    ],
) -> Labelled:
    """One of a model's time series: its forecast with an interval, its residuals, or a choice of process.

    An autocorrelation beyond the bound, or a small Ljung-Box p, points to another order. The orders are
    ranked by BIC, each with its mean or drift estimated. To use one, give it to MORT_FIT as the option arima
    or cohort_arima.
    """
    chosen = _series(model, series, options["arima"])
    if options["show"] == "residuals":
        return _with_blanks(*chosen.residual_table())
    if options["show"] == "autocorrelations":
        return _with_blanks(*chosen.autocorrelation_table(options["lags"]))
    if options["show"] == "orders":
        return _with_blanks(*chosen.order_table(options["differences"], options["lags"]))
    mean_risk = options["parameter_risk"] == "drift"
    if mean_risk and not chosen.process.mean_error:
        warn("option parameter_risk has no effect, as this series' mean was not estimated: leave it out")
    return _with_blanks(
        *chosen.forecast_table(options["horizon"], options["level"], mean_risk, options["from_year"])
    )


def _series(source: ModelMortality | dict[int, float], name: str | None, order: list[int] | None) -> Series:
    if isinstance(source, dict):
        if name:
            raise wrong_kind(f"series is {quoted(name)}, but a range holds only one: leave it out")
        p, d, q = order or RANDOM_WALK
        return Series.fitted_to(source, (p, d, q))
    if order:
        raise wrong_kind("option arima is for a range: to change a model's process, give it to MORT_FIT")
    found = series_of(source)
    return found[_one_of(name, list(found), "series") if name else next(iter(found))]


_RESIDUALS = choice("kind", "", ("deviance", "pearson", "autocorrelations"))


@worksheet_function(
    # The fit is level, at 100 deaths, so the residual is (80 - 100) / 10.
    '=INDEX(MORT_RESIDUALS(MORT_FIT("GM(0,2) static",MORT_DATA({"age","year","deaths","exposure";'
    '60,2020,110,1000;61,2020,80,1000;62,2020,110,1000})),"pearson"),3,2)',
    -2.0,
    within=1e-6,
    returns="table",
    mode=SINGLE,
)
def mort_residuals(
    model: ModelArgument,
    kind: Annotated[
        str,
        Each("deviance (the default), pearson or autocorrelations.", _RESIDUALS.reader, default="deviance"),
    ],
    options: Annotated[
        Settings, accepting(whole_number("lags", "The lags of autocorrelation to show.", 1, 100, 10))
    ],
) -> Labelled:
    """A model's residuals by age and year, or the autocorrelations of its Pearson residuals.

    A positive residual means more deaths than fitted. Cells that were left out are blank. Autocorrelation
    along cohorts points to a missing cohort term.
    """
    goodness = model.known_origin.goodness(model.model)
    if kind == "autocorrelations":
        found = autocorrelations(goodness.pearson(), options["lags"]).tolist()
        return _with_blanks(("Lag", *DIRECTIONS), [(lag, *row) for lag, row in enumerate(found, 1)])
    grid = goodness.pearson() if kind == "pearson" else goodness.deviance_residuals()
    rows = [(age, *row) for age, row in zip(goodness.data.age_labels, grid.tolist(), strict=True)]
    return _with_blanks(("Age", *goodness.data.years.tolist()), rows)


def _read_models(name: str, value: Value, caller: Caller) -> dict[str, ModelMortality]:
    each = Each("", text)
    handles = [
        each.read(name, cell, caller)
        for row in ([[value]] if isinstance(value, str) else as_rows(value))
        for cell in row
        if cell not in (None, "")
    ]
    if not handles:
        raise wrong_kind(f"{name} is blank: give a range of handles from MORT_FIT")
    return {find_model(handle).name: read_model(name, handle, caller) for handle in handles}


@worksheet_function(f"=INDEX(MORT_COMPARE({_SAMPLE_FIT}),2,3)", 80, returns="table", mode=SINGLE)
def mort_compare(
    models: Annotated[
        dict[str, ModelMortality],
        WholeArgument(
            "A range of MORT_FIT handles, on the same data, ages and years.", _read_models, hint="_Texts"
        ),
    ],
) -> Labelled:
    """Sets fitted models side by side, and ranks them by BIC.

    All are scored on the cells that every one of them fitted, and under the Poisson likelihood unless all
    are binomial. So the figures can differ from MORT_STAT's. A good fit does not make a good forecast: see
    MORT_BACKTEST.
    """
    results = compared(list(models.values()))
    keys = ("observations", "parameters", "loglik", "deviance", "aic", "bic")
    rows = [
        (name, *(statistics[key] for key in keys), rank)
        for name, statistics, rank in zip(models, results, ranks_by_bic(results), strict=True)
    ]
    return Labelled(
        ("Model", "Cells", "Parameters", "Log-likelihood", "Deviance", "AIC", "BIC", "Rank"), rows
    )


@worksheet_function(
    f"=INDEX(MORT_BACKTEST({_SAMPLE_FIT},1995),2,4)",
    0.988911,
    within=5e-7,
    returns="table",
    mode=SINGLE,
    slow=True,
)
def mort_backtest(
    model: ModelArgument,
    cut_off: Annotated[
        float,
        one_at_a_time(
            Numbers("The last year that the model may see.", lambda year: year % 1 == 0, "give a year")
        ),
    ],
    options: Annotated[
        Settings,
        accepting(
            number("level", "The probability that the prediction interval should hold.", 0.01, 0.9999, 0.9),
            choice(
                "parameter_risk",
                "drift widens the interval for error in the estimated drifts.",
                ("none", "drift"),
                "none",
            ),
        ),
    ],
) -> Labelled:
    """Fits the model again up to a cut-off year, and scores its forecast against each later year.

    A/E above 1 means heavier mortality than forecast. Errors are in the log of the rate, over cells with
    deaths. The interval is for the underlying rate, so in a small population chance alone takes crude rates
    outside it. The last row covers all the years that have weight.
    """
    test = Backtest.of(model, int(cut_off), options["parameter_risk"])
    by_year, overall = test.scores(options["level"])
    rows = [(year, *scores) for year, scores in by_year.items()]
    headings = (
        "Year",
        "Actual deaths",
        "Expected deaths",
        "A/E",
        "Mean log error",
        "RMS log error",
        "Deviance",
        "Share in interval",
    )
    return _with_blanks(headings, [*rows, ("All", *overall)])


def _with_blanks(headings: Any, rows: Any) -> Labelled:
    return Labelled(headings, [[None if _is_nan(cell) else cell for cell in row] for row in rows])


def _is_nan(cell: Value) -> bool:
    return isinstance(cell, float) and math.isnan(cell)


def _one_of(name: str, names: list[str], argument: str = "name") -> str:
    for each in names:
        if squeeze(name).rstrip("s") == squeeze(each).rstrip("s"):
            return each
    raise unknown(f"{argument} {quoted(name)} is not known for this model: use one of {listed(names)}")
