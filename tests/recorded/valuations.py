"""Calls of the valuation, capital and hedging functions, with features drawn in combination."""

from recorded.drawing import call, quoted

TABLES = ("PCMA00", "S1PFA", "AM92", "90% S1PMA rated -2", "@SHORT")
PROJECTED = (
    "S1PMA+1.5% p.a.",
    "95% PCFA00 rated 1+Medium Cohort_1% minimum",
    "PCMA00 at 2004-03-15+Long Cohort",
    "S1PFA+@CONVERGING",
    "AM92+92 Series",
)
SELECT = ("AM92", "AF92+1% p.a.", "110% AMC00", "TMN00 rated 2+Short Cohort", "@OWN")
FITTED = ("@FIT_LC", "@FIT_CBD", "@FIT_APC", "@FIT_M7")
MODELS = (*FITTED, "Lockwood CMI", "Lockwood EW male", "S1PMA+@FIT_LC")

VIEW = "view=cohort|view=period"
FRACTIONAL = "fractional=udd|fractional=constant|fractional=balducci"
ADVANCE = "timing=advance|timing=arrears"
CLAIM = "timing=end|timing=immediate|timing=immediate"
OLDEST = ("extrapolation=log-linear|extrapolation=lifemetrics", "improvement=high|improvement=low")
RISKS = ("parameter_risk=none", "parameter_risk=drift", "parameter_risk=bootstrap;resamples=2")
KINDS = ("death", "endowment", "pure endowment", "increasing", "decreasing")
EXPENSES = ("initial_expense=3", "renewal_expense=0.4", "premium_expense=3%", "claim_expense=1%")
ASSUMPTIONS = (
    "margin=0.5%|margin=-0.25%",
    "revaluation=2%|revaluation=@PRICES|revaluation=CPI",
    "increases=3%|increases=@PRICES|increases=RPI",
    "retirement_age=62",
    "commutation=25%;commutation_factor=16",
    "transfers=10%|transfers=30%;transfer_value=85%",
    "frequency=12|frequency=4",
    ADVANCE,
    VIEW,
)
READINGS = (
    ("@BORN", "dates=day first;decimal=point"),
    ('"@BOOK"', "sheet=BORN;dates=month first;decimal=comma"),
)
COVER = ("cover=all|cover=pensioners|cover=males|cover=females|cover=deferreds", "share=60%")


class Life:
    """A basis, with an age, a date and options that suit it."""

    def __init__(self, draw, turn, scenarios=True, fractional=True, models=True):
        self.draw = draw
        self.spread = draw.one(0, 0, 0.7)
        self.options = draw.options(VIEW, "round=5", chance=0.15)
        self.options += draw.options(FRACTIONAL, chance=0.5 * fractional)
        kind = ("table", "projected", "select", "model", "projected", "select")[turn % 6]
        if kind == "model" and models:
            name = draw.one(*MODELS)
            self.options += draw.options(*OLDEST, chance=0.5)
            if scenarios and turn % 12 == 3:
                name = draw.one("@FIT_LC", "@FIT_CBD", "S1PMA+@FIT_LC")
                self.options += ["scenarios=10", draw.maybe("seed=7"), RISKS[turn // 12 % 3]]
        elif kind == "select":
            name = draw.one(*SELECT)
            self.options.append(f"since_selection={draw.one(0, 0, 0.3, 1, 1.5)}")
        else:
            name = draw.one(*(TABLES if kind == "table" else PROJECTED))
        self.basis = quoted(name)
        self.ages = (62, 65) if name in ("@SHORT", "@OWN") else (56, 86)
        self.age = self.varied(lambda: draw.between(*self.ages))
        self.date = draw.maybe(2012, 2027, '"2016-02-29"', '"2021-11-05"', chance=0.7)

    def varied(self, draw_one):
        return self.draw.column(draw_one, self.spread)

    def years(self, low, high, chance=0.4):
        if not self.draw.chance(chance):
            return ""
        return self.varied(lambda: self.draw.between(low, high))

    def frequency(self):
        return self.draw.maybe(2, 4, 12, 12, "{1;12;4}", chance=0.55)


def interest(draw):
    return draw.one("4%", "2.5%", "0", "-0.5%", '"@CURVE"', '"@CURVE"', '"@STEEP"', '"@STEEP"')


def rates(draw, turn):
    for name, own in (
        ("MORT_QX", ""),
        ("MORT_MX", ""),
        ("MORT_MU", "method=instant|method=smooth"),
        ("MORT_EX", "kind=complete|kind=curtate"),
    ):
        life = Life(draw, turn)
        yield call(
            name, life.basis, life.age, life.date, options=life.options + draw.options(own, chance=0.6)
        )
    life = Life(draw, turn)
    yield call("MORT_PX", life.basis, life.age, life.years(0, 20, 1), life.date, options=life.options)


def columns(draw, turn):
    life = Life(draw, turn, scenarios=False, fractional=False)
    start = draw.one(62, 63)
    # A table has a row for each whole age, and so takes whole years since selection.
    life.options = [each.partition(".")[0] for each in life.options]
    radix = draw.maybe(1000)
    yield call("MORT_LIFE_TABLE", life.basis, start, life.date, radix, options=life.options)
    yield call("MORT_COMMUTATION", life.basis, interest(draw), start, life.date, radix, options=life.options)


def annuities(draw, turn):
    for name in ("ANNUITY_DUE", "ANNUITY_IMMEDIATE", "ANNUITY_CONTINUOUS"):
        life = Life(draw, turn)
        method = draw.maybe("method=exact", "method=woolhouse", chance=0.25)
        term = life.years(6, 25)
        guarantee = life.years(0, 6)
        if method == "method=woolhouse":
            term = draw.maybe(10, 20)
            guarantee = draw.maybe(5)
        kind = draw.maybe("kind=level", "kind=increasing", chance=0.2)
        escalation = "" if kind == "kind=increasing" else draw.maybe("3%", "-1%")
        frequency = [] if name == "ANNUITY_CONTINUOUS" else [life.frequency()]
        rate = draw.one(interest(draw), interest(draw), interest(draw), "{0.01,0.06}")
        terms = [life.date, life.years(0, 9), term, *frequency, escalation, guarantee]
        yield call(name, life.basis, life.age, rate, *terms, options=[*life.options, method, kind])


def _cover(draw, life):
    """A kind of assurance, and a term that suits it."""
    kind = draw.one("", *KINDS)
    if kind == "decreasing":
        return quoted(kind), draw.one(6, 15)
    return quoted(kind), life.years(6, 25, 1 if "endowment" in kind else 0.5)


def assurances(draw, turn):
    life = Life(draw, turn)
    kind, term = _cover(draw, life)
    timing = draw.maybe(*CLAIM.split("|"), chance=0.6)
    frequency = "" if "immediate" in timing else life.frequency()
    terms = [life.date, life.years(0, 9), term, frequency, kind]
    yield call(
        "ASSURANCE_VALUE", life.basis, life.age, interest(draw), *terms, options=[*life.options, timing]
    )


def policies(draw, turn):
    life = Life(draw, turn, scenarios=False)
    kind, term = _cover(draw, life)
    options = life.options + draw.options(*EXPENSES) + draw.options(f"{CLAIM}|claim_frequency=12", chance=0.6)
    start = [life.basis, life.age, interest(draw)]
    terms = [life.date, term, draw.maybe(0, 3, 5.5), life.frequency(), kind, draw.maybe(100, chance=0.7)]
    yield call("ASSURANCE_PREMIUM", *start, *terms, options=options)
    options += draw.options("curve_from=issue|curve_from=valuation", chance=0.6 * ("@" in start[2]))
    yield call("ASSURANCE_RESERVE", *start, life.years(0.5, 6, 1), *terms, draw.maybe(2.5), options=options)


def couples(draw, turn):
    life = Life(draw, turn, models=False)
    is_select = any("since" in each for each in life.options)
    second = quoted(draw.one(*(SELECT[:4] if is_select else TABLES[:4] + PROJECTED + FITTED)))
    lives = [life.basis, life.age, second, life.years(57, 85, 1), interest(draw), life.date or 2015]
    status = quoted(draw.one("", "joint", "last", "reversionary", "reversionary"))
    terms = [life.years(0, 9), life.years(3, 25), life.frequency(), draw.maybe("3%")]
    yield call("ANNUITY_JOINT", *lives, status, *terms, options=life.options + draw.options(ADVANCE))
    kind, term = _cover(draw, life)
    timing = draw.maybe(*CLAIM.split("|"), chance=0.6)
    terms = [life.years(0, 9), term, "" if "immediate" in timing else life.frequency(), kind]
    status = quoted(draw.one("", "joint", "last"))
    yield call("ASSURANCE_JOINT", *lives, status, *terms, options=[*life.options, timing])


def _scheme(draw, turn):
    """The members, bases and interest; and the options."""
    members = draw.one("@STAFF", "@STAFF", "@COUPLES", "@INDEXED")
    options = ["rpi=" + draw.one("3%", "@PRICES"), "cpi=" + draw.one("2%", "@PRICES")]
    options += draw.options(*ASSUMPTIONS, chance=0.5)
    options.append(("", *FRACTIONAL.split("|"))[turn % 4])
    if members == "@COUPLES" or draw.chance(0.7):
        options += ["proportion_married=80%", "spouse_fraction=50%"]
        options += draw.options("age_gap=1.5", "spouse_from=death|spouse_from=retirement", chance=0.5)
    if turn < len(READINGS):
        members, reading = READINGS[turn]
        options.append(reading)
    men = draw.one("S1PMA", "S1PMA+1.5% p.a.", "90% PCMA00+Medium Cohort", "S1PMA+@FIT_LC")
    women = draw.one("S1PFA", "S1PFA+1% p.a.", "PCFA00+@CONVERGING")
    return [members, quoted(men), quoted(women), interest(draw)], options


def _day(draw):
    return draw.one('"2006-01-01"', '"2008-08-20"')


def schemes(draw, turn):
    scheme, options = _scheme(draw, turn)
    by = draw.maybe(
        "total", "status", "sex", "member", "group" if scheme[0] == "@STAFF" else "sex", chance=0.6
    )
    yield call("PENSION_VALUE", *scheme, _day(draw), options=[*options, by and f"by={by}"])


def cash_flows(draw, turn):
    scheme, options = _scheme(draw, turn)
    options += draw.options(*COVER) if turn >= len(READINGS) else []
    yield call("PENSION_CASHFLOWS", *scheme, _day(draw), options=options)


def hedges(draw, turn):
    scheme, options = _scheme(draw, turn)
    options += draw.options(*COVER, "fee=4%", "change=-10%|change=5%", "new_male_basis=85% S1PMA")
    options += draw.options("new_female_basis=S1PFA+2% p.a.")
    show = draw.one("", "show=value", "show=legs", "show=funding;assets=300")
    market = "" if show == "show=legs" else draw.maybe("market_interest=3%", "market_interest=@STEEP")
    yield call("LONGEVITY_SWAP", *scheme, _day(draw), options=[*options, show, market])

    scheme, options = _scheme(draw, turn)
    options += draw.options(*COVER, "gilts=3%|gilts=@CURVE")
    pricing = draw.options(
        "pricing_interest=4.3%|pricing_interest=@STEEP",
        "pricing_male_basis=85% S1PMA",
        "pricing_female_basis=S1PFA+2% p.a.",
        "loading=3%",
    )
    show = draw.one("", "show=premium", "show=funding;assets=300", "show=funding;assets=500;expenses=4")
    yield call("PENSION_BUY_IN", *scheme, _day(draw), options=[*options, *(pricing or ["premium=200"]), show])


def scheme_risks(draw, turn):
    scheme, options = _scheme(draw, turn)
    options += ["model=" + draw.one(*MODELS[:6]), "scenarios=50", *draw.options("seed=3", "basis_risk=8%")]
    by = ("total", "status", "sex", "group" if scheme[0] == "@STAFF" else "sex")[turn % 4]
    yield call(
        "PENSION_RISK", *scheme, _day(draw), options=[*options, f"by={by}", draw.maybe("confidence=90%")]
    )
    contracts = draw.one(("75", "2015"), ("{70;85}", "2016"), ("{68;80}", "{2010;2020}"))
    options += draw.options("sex=male|sex=female", chance=0.6)
    yield call("LONGEVITY_QFORWARD_HEDGE", *scheme, *contracts, _day(draw), options=options)


def index_hedges(draw, turn):
    scheme, options = _scheme(draw, turn)
    model = draw.one(*MODELS[:6])
    options += [f"model={model}", "scenarios=50", *draw.options("correlation=80%", "confidence=90%")]
    options += draw.options(f"sex=male|sex=female|index_model={model}", "seed=3", "basis_risk=8%")
    contracts = draw.one(("75", "2015", ""), ("{70;85}", "2016", "{30;5}"))
    if contracts[2] == "" and not any(each.startswith("confidence") for each in options):
        yield call("LONGEVITY_QFORWARD_HEDGE", *scheme, *contracts[:2], _day(draw), options=options)
    yield call("LONGEVITY_HEDGE_EFFECTIVENESS", *scheme, *contracts, _day(draw), options=options)


def capital(draw, turn):
    model = quoted(draw.one(*MODELS))
    ages = draw.one("65", "72.5", "{58;70.25;85}", "{60;75;90}")
    book = [model, ages, interest(draw), draw.maybe(10, "{1;3;2}"), draw.maybe(60, 67.5)]
    level = draw.maybe("90%")
    shared = ["scenarios=50", *draw.options("seed=3", *OLDEST, chance=0.5)]
    measures = ("liability", "capital", "error", "percentile", "rule of thumb")
    for name, offered in (("ICA_CAPITAL", ()), ("ICA_PORTFOLIO", ("undiversified", "benefit", "all"))):
        measure = (measures + offered)[turn % len(measures + offered)]
        method = "method=nested;inner=4" if measure == "error" else draw.maybe("method=linear")
        yield call(
            name,
            *book,
            "90%" if measure == "error" else level,
            options=[*shared, f"measure={measure}", method],
        )
    fund = draw.maybe("fund=100")
    yield call("ICA_RUN_OFF", *book, level, draw.maybe("{0.1,0.9}"), options=[*shared, fund])
    measure = draw.one("measure=coefficients", "measure=correlations")
    yield call("ICA_SENSITIVITIES", *book, options=[*shared, measure])
    measure = ("capital", "error", "percentile", "mean", "liability", "all")[turn % 6]
    refitted = quoted(draw.one("@FIT_LC", "@FIT_CBD", "S1PMA+@FIT_LC"))
    options = ["scenarios=20", *shared[1:], f"measure={measure}"]
    yield call("LONGEVITY_VAR", refitted, *book[1:], "90%", options=options)


def other_benefits(draw, turn):
    benefit = draw.one(
        "frequency=12;timing=arrears;escalation=3%;guarantee=5",
        "spouse_fraction=50%;age_gap=3;basis2=S1PFA;guarantee=5;overlap=yes",
        "status=last;age_gap=-2;term=20",
        "benefit=assurance;term=15",
        "benefit=endowment;term=10;status=joint;age_gap=3",
    )
    book = [quoted(draw.one("@FIT_LC", "S1PMA+@FIT_CBD")), "{58;70.25;85}", interest(draw), "{1;3;2}", ""]
    yield call("LONGEVITY_STRESS", *book, "", "", 2020, options=[benefit])
    options = [benefit, "scenarios=20", *draw.options("date=2027", "revalue=lives|revalue=cohorts")]
    yield call("LONGEVITY_VAR", *book, "90%", options=options)
    yield call("ICA_PORTFOLIO", *book, "", options=[*options, draw.maybe("parameter_risk=drift")])


def scheme_capital(draw, turn):
    scheme, options = _scheme(draw, turn)
    options += ["scenarios=20", "confidence=90%", *draw.options("seed=3", "revalue=lives|revalue=cohorts")]
    own = draw.options("by=status|by=sex", "regime=uk|regime=eu 2027", "risk_free=3%", "run_off=proportional")
    yield call("PENSION_CAPITAL", *scheme, _day(draw), options=[*options, *own, "model=@FIT_LC"])
    yield call("PENSION_MODEL_RISK", *scheme, '"Lockwood CMI"', _day(draw), "", "", options=options)


def stresses(draw, turn):
    basis = draw.one(*TABLES[:4], *PROJECTED, *MODELS)
    options = draw.options(FRACTIONAL, *(OLDEST if basis in MODELS else ()), chance=0.5)
    ages = draw.column(lambda: draw.between(56, 90), 0.4)
    terms = [draw.maybe(100), draw.maybe(60, 67.5), draw.maybe("10%"), draw.maybe("0.5%"), draw.maybe(2020)]
    yield call("LONGEVITY_STRESS", quoted(basis), ages, interest(draw), *terms, options=options)


def distributions(draw, turn):
    risk = RISKS[turn % 3]
    model = quoted(draw.one(*FITTED[:2]) if turn % 3 else draw.one(*MODELS))
    drawn = ["scenarios=20", draw.maybe("seed=5"), risk]
    oldest = draw.options(*OLDEST, chance=0.6)
    own = draw.options(
        ADVANCE, FRACTIONAL, "term=15", "frequency=12", "escalation=2%", "guarantee=5", chance=0.5
    )
    terms = [2010, draw.maybe(2.5), draw.maybe("{0.1,0.9}"), draw.maybe('"PCMA00"', '"Medium Cohort"')]
    ages = draw.one(65, "{60.5;80}")
    yield call("ANNUITY_DISTRIBUTION", model, ages, interest(draw), *terms, options=drawn + oldest + own)
    premium = draw.maybe("risk_premium=0.5")
    yield call("LONGEVITY_QFORWARD_RATE", model, draw.one(75, "{60;85}"), 2016, options=[*drawn, premium])
    measure = draw.one("measure=qx", "measure=ex", "measure=annuity;interest=" + draw.one("4%", "@CURVE"))
    options = [*drawn, *oldest, measure, *draw.options(VIEW, chance=0.6)]
    yield call("MORT_FAN", model, 70, '"2008-2011"', draw.maybe("{0.1,0.9}"), options=options)
    options = [*drawn, *oldest, draw.one("measure=qx", "measure=mx")]
    model = model.replace("S1PMA+", "")
    yield call("MORT_SCENARIOS", model, '"88-92"', '"2008-2011"', options=options)


# Each family, and how many turns it has.
FAMILIES = {
    rates: 60,
    columns: 36,
    annuities: 200,
    assurances: 220,
    policies: 150,
    couples: 140,
    schemes: 140,
    cash_flows: 40,
    hedges: 36,
    scheme_risks: 24,
    other_benefits: 10,
    scheme_capital: 6,
    index_hedges: 16,
    capital: 16,
    stresses: 60,
    distributions: 18,
}
