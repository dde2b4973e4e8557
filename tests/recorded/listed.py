"""Calls that are written out: the makers of handles, models, descriptions and mistakes.

A handle is recorded through a figure that it gives. To record a new option, add a call here.
"""

MODELS = (
    "LC|CBD|APC|APCI|RH|M6|M7|M8|Plat|Plat full|LC SVD|De Feo|De Feo adjusted|GM(0,2)|GM(1,3)|GM(0,2) cohort"
)
_KNOTS = "age_knots=10;year_knots=10;lambda_age=10;lambda_year=100;horizon=60"
_GM_SERIES = ";".join(f"kappa{n}_alpha=0.5;kappa{n}_mean=0" for n in (0, 1, 2, 4, 5, 6, 7))
FITS = (
    *((model, "") for model in MODELS.split("|")),
    ("LC", "exclude=2003-2004;jump_off=fitted;link=logit;name=Mine"),
    ("LC", "weights=2004:0.5;jump_off=actual;arima=(1,1,0);extrapolation=lifemetrics;improvement=low"),
    ("CBD", "link=log;lookback=10;extrapolation=log-linear;improvement=high"),
    ("APC", "improvement=library"),
    ("APC", "clip=2;cohort_arima=(1,0,0)"),
    ("M8", "xc=100"),
    ("RH", "cohort_trend=none"),
    ("APCI", "s_alpha=6;s_beta=8;s_kappa=6.5;s_gamma=6"),
    ("Product-ratio", "other=Simulated females;components=2;decay=10%"),
    ("P-spline AP", f"{_KNOTS};overdispersion=yes;percentile=25%"),
    ("P-spline AC", _KNOTS),
    ("GM(1,2) cohort", "cohort_years=4;cohort_deaths=500;gamma_alpha=0.7"),
)
TABLES = (
    '"SOA 1705"',
    *(f'@OPEN,"close={method}"' for method in ("next", "constant", "gompertz")),
    '@RATES,"column=female;name=Mine;base_date=2010;decimal=point"',
    '"@BOOK","sheet=RATES;sex=male"',
    '@RATES,"sex=female;kind=q"',
    '{"age","male","female","total";60,0.3,0.1,0.2;61,0.5,0.3,0.4;62,1,1,1},"sex=total"',
    '{"12,5";"140";"1000"},"first_age=60;per=1000;decimal=comma"',
    '{60,1000;61,900;62,500;63,0},"kind=l"',
    '{60,0.1;61,0.3;62,0.8},"kind=m;close=next"',
    '{60,0.9;61,0.7;62,0},"kind=p"',
    '{"age",2000,2001;60,0.2,0.1;61,0.4,0.3;62,1,1},"year=2001"',
    *(f'{{"55-59",0.05;"60-64",0.1;"65-69",0.2}},"bands={each};close=next"' for each in ("yearly", "whole")),
)
BASES = (
    '"PCMA00","92 Series",DATE(2012,7,1),95%,-2',
    *(
        f'"SOA 3123 [Employee]","1% p.a.",2005,,,"close={method}"'
        for method in ("next", "constant", "gompertz")
    ),
    *(f'"PCMA00","Medium Cohort",,,,"oldest_ages=scenario {each};limiting_age=130"' for each in (1, 2, 3)),
    *(f'"S1PMA","Medium Cohort",,,,"timing={each}"' for each in ("library", "natural")),
    '"S1PMA","@FIT_CBD",,{0.8;1.3},{0;3}',
)
PROJECTIONS = (
    '@FACTORS,"kind=factors;extend=none;name=Mine;decimal=point;natural_timing=1 January"',
    '@FACTORS,"kind=rates;extend=ages;limiting_age=110;natural_timing=1 July"',
    '{"age",2001,2002;65,"1,5","2,5"},"kind=improvements;per=100;extend=both;decimal=comma"',
    '"@BOOK","sheet=LISTED;column=female;extend=years"',
    *(f'@LISTED,"sex={sex}"' for sex in ("male", "female")),
    '{"age","year","male","total";65,2000,1,1;65,2001,0.9,0.95;65,2002,0.8,0.9},"sex=total"',
    '{"age","2001-2003","2004-2008",2009;65,0.02,0.01,0;70,0.03,0.02,0},"kind=improvements;year=2001-2008"',
)
CONVERGING = (
    '"@FIT_APC",1.5%',
    '"@FIT_LC",1%,,"taper=85-105;periods=15;midpoint=60%;initial_addition=0.5%;name=Mine"',
    '{60,0.03,0.01;80,0.02,0},1%,2005,"cohort_long_term=0.2%;cohort_periods=20;cohort_midpoint=40%"',
    '{60,0.03,0.01;80,0.02,0},1%,2005,"cohort_initial_addition=0.3%;constant_addition=0.1%"',
)
CURVES = (
    *(
        f'@SPOTS,"column=bonds;compounding={each};margin=0.5%"'
        for each in ("annual", "semi-annual", "quarterly", "monthly", "continuous")
    ),
    '"@BOOK","sheet=SPOTS;column=gilts;extend=forward;name=Mine;decimal=point"',
    '{1,"3,5";10,"4,25"},"per=100;decimal=comma;extend=spot"',
    *(f'@DATED,"date=2020-02-01;dates={order} first"' for order in ("day", "month")),
    '{"term","2015-2019","2020-2024";1,0.01,0.03;10,0.02,0.04},"year=2020-2024"',
)
DATA = (
    '@DEATHS,@EXPOSED,"sex=male;exposure=central;age=last;name=Mine;decimal=point"',
    '@DEATHS,@EXPOSED,"sex=female;exposure=initial;age=nearest;decimal=comma"',
    '"@BOOK","@BOOK","sheet=DEATHS;exposure_sheet=EXPOSED;column=male;exposure_column=female"',
    '{"age","year","male","total";65,2003,6,9;66,2003,7,12},{"age","year","male","total";65,2003,300,700;'
    '66,2003,280,650},"sex=total"',
    '{"age","year","deaths","exposure";65,"2001-2003",9,700;65,"2002-2004",12,650},,"year=2002-2004"',
)
STUDIES = (
    '"S1PMA+1% p.a.",@STUDY,"sex=male;band=10;confidence=90%;exposure=central;age=last;decimal=point"',
    '"S1PFA","@BOOK","sheet=STUDY;sex=female;exposure=initial;age=nearest;decimal=comma"',
    '"S1PMA",@STUDY,"sex=total;ages=66-75;years=2010-2011;band=20"',
    '"@FIT_LC","@DATA"',
)
INDICES = (
    '"England & Wales","qx",{60;95;119},2000,"ages=50-89;population=mid-year;rounding=published"',
    '"Germany","ex",65,2000,"ages=50-89;population=year-end;rounding=none;leap_years=leave"',
    '"Netherlands","mx",65,2000,"ages=50-89;population=year-start;leap_years=adjust"',
    '"USA","qx",,2001,"ages=50-89"',
    '"Own","qx",{70;100},2002,"ages=55-85;q119=0.7;smoothing=0.5;knots=10"',
)
_SWAPPED = 'PENSION_VALUATION({{"id","sex","age","pension";{}}},"S1PMA","S1PFA",4%,{},"increases=CPI;cpi=2%")'
STRUCK = _SWAPPED.format('1,"M",70,10;2,"F",75,20', 2020)
IN_FORCE = _SWAPPED.format('1,"M",72,11', 2022)
SWAP_TERMS = (
    '50,"show=value;fee=4%;share=50%;market_interest=3%;fixed_leg=indexed;new_dependants=yes"',
    '{30;20},"show=legs;cover=males;fixed_leg=nominal;new_dependants=no"',
)
OTHERS = """
INDEX(LIBRARY_LIST("Short"),2,1)
INDEX(MORT_TABLES("PCMA00"),2,2)
INDEX(MORT_HELP("MORT_QX"),1,1)
INDEX(MORT_HELP("life expectancy"),2,1)
ISTEXT(MORT_VERSION())
LEN(MORT_WHY(ANNUITY_DUE("PCMA00",65,5)))>0
MORT_INFO("PCMA00 + Medium Cohort","Status")
LIBRARY_RF("Medium Cohort_1% minimum",{60;85;110},{2005,2030})
LIBRARY_RF("@FIT_CBD",{60;95},2030,2010)
LIBRARY_RF("CMI_2011_ML [1.5%]+0.25%",{60;95},{2005,2030})
LIBRARY_RF("ONS_2010_Male_S_HLE",{60;95},{2015,2060})
LIBRARY_RF("PSAP_Male_ONS_EW_2006_50",{60;95},{2005,2030})
ANNUITY_DUE("PCFA00 extended+1% p.a.",45,4%,,20)
MORT_EX("PCMA00 scenario 2+6% p.a.",{65;74.5},{2010,2060})
LIBRARY_IMPROVEMENT("Long Cohort",{60;85;110},{2005,2030})
LONGEVITY_QFORWARD(500,1.2%,{0.01;0.013})
MORT_COMPARE("@FIT_LC")
MORT_COMPARE({"@FIT_LC";"@FIT_CBD";"@FIT_M7"})
MORT_BACKTEST("@FIT_CBD",1998,"level=80%;parameter_risk=none")
MORT_BACKTEST("@FIT_LC",2000,"parameter_risk=drift")
MORT_RESIDUALS("@FIT_LC")
MORT_RESIDUALS("@FIT_CBD","pearson")
MORT_RESIDUALS("@FIT_LC","autocorrelations","lags=3")
MORT_PARAMS("@FIT_LC","age")
MORT_PARAMS("@FIT_M7")
MORT_PARAMS("@FIT_APC","gamma")
MORT_PARAMS("Lockwood CMI","time series")
MORT_PARAMS("Lockwood CMI","correlations")
MORT_STAT("@FIT_M7")
MORT_FAN("@FIT_LC",65)
MORT_FAN("@FIT_LC",65,,,"measure=survival;scenarios=50")
MORT_FAN("@FIT_LC",65,"2010-2020",,"measure=mx;follow=cohort")
MORT_FAN("@FIT_CBD",65,"2010-2020",,"follow=age")
MORT_SERIES("@FIT_LC",,"show=forecast;horizon=5;level=80%;parameter_risk=drift;from_year=2005")
MORT_SERIES("Lockwood CMI","log gamma","parameter_risk=none")
MORT_SERIES("Lockwood CMI","kappa3","show=residuals")
MORT_SERIES("Lockwood CMI","kappa4","show=autocorrelations;lags=5")
ROUND(VLOOKUP("(0,1,1)",MORT_SERIES("Lockwood CMI","kappa3","show=orders;differences=1"),4,FALSE),3)
MORT_SERIES(MORT_PARAMS("@FIT_LC"),,"arima=(0,1,0);horizon=3")
MORT_LIFE_TABLE("Simulated males closed gompertz",80,2000,,"view=period;columns=full")
MORT_LIFE_TABLE("PCMA00",100,,,"columns=usual")
ANNUITY_DUE(MORT_BASIS("S1PMA","1% p.a.",,,,"multiplier_by_year=2020:120%, 2021-2022:1.1"),{65;70.5},4%,2020)
ANNUITY_DUE(MORT_BASIS("Lockwood CMI",,,,,"innovations=kappa3:-2, kappa4:1 in 2010"),{65;70.5},4%)
MORT_STAT(MORT_FIT("RH","Simulated males","60-89",,"cohort_loading=free"),"deviance")
MORT_STAT(MORT_FIT("RH","Simulated males","60-89",,"cohort_loading=level"),"deviance")
MORT_QX(MORT_FIT("CBD",MORT_DATA(@DEATHS,@EXPOSED,"sex=male;age=nearest"),,,"age=exact"),65,2005,"view=period")
MORT_QX(MORT_FIT("CBD",MORT_DATA(@DEATHS,@EXPOSED,"sex=male;age=nearest"),,,"age=label"),65,2005,"view=period")
MORT_STAT(MORT_FIT("RH","Simulated males","55-89",,"cohort_trend=free"),"deviance")
MORT_MX(MORT_FIT("GM(1,2) static","@DATA"),{62;70})
ICA_PORTFOLIO("Lockwood CMI",{35;55;75},4.5%)
ANNUITY_DUE({"PCMA00";"S1PFA+1% p.a.";"@FIT_LC";"Nothing"},{65,70.5},"@CURVE",2020,,,12)
ANNUITY_DUE(MORT_BASIS("S1PMA","1% p.a.",,{0.7;1;1.6}),{60.5;70;80},{"@CURVE";0.03;"@STEEP"},{2010;2020;2030})
ANNUITY_DUE("PCMA00",{65;"";"old";20;119.5;125},4%)
ANNUITY_DUE("PCMA00",65,5)
ANNUITY_DUE("PCMA00",65,4%,,-1)
ANNUITY_DUE("PCMA00",65,4%,,,5,,,10)
ANNUITY_DUE("PCMA00",65,4%,,,,2.5)
ANNUITY_DUE("PCMA00",65,4%,,,1.5,,,,"method=woolhouse")
ANNUITY_DUE("PCMA00",65,4%,,,,,,,"veiw=period")
ANNUITY_DUE("PCMA00",65,4%,,,,,,,"scenarios=10")
ANNUITY_DUE("PCMA00+Medium Cohort",65,4%,1980)
ANNUITY_DUE(@OPEN,65,4%,,,{5;10;11;""})
ANNUITY_CONTINUOUS(@OPEN,65.5,4%,,,{5;9.5;11;""})
ANNUITY_JOINT("PCMA00+1% p.a.",65,"S1PFA+1% p.a.",62,4%)
ANNUITY_JOINT("AM92",{40;125;60},"PCFA00",{40;60;60},4%,,"last")
ASSURANCE_VALUE(@OPEN,65,4%,,,{5;10;11;""})
ASSURANCE_VALUE("AM92",40,4%,,,{10;""},,"endowment")
ASSURANCE_PREMIUM("AM92",40,4%,,10,{5;20})
ASSURANCE_RESERVE("AM92",40,4%,{0;10;11},,10,,,"endowment")
MORT_LIFE_TABLE(@OPEN)
MORT_COMMUTATION(@OPEN,4%)
MORT_EX(@OPEN,65)
MORT_QX("AM92",{17;50;90;95},,"since_selection=0")
PENSION_VALUE(@STAFF,"S1PMA","S1PFA",4%,,"commutation=25%")
PENSION_VALUE(@STAFF,@SHORT,"S1PFA",4%)
PENSION_VALUE(@STAFF,@SHORT,"S1PFA",4%,,"by=member")
PENSION_CASHFLOWS(@STAFF,@OPEN,@OPEN,4%)
PENSION_RISK(@STAFF,"S1PMA","S1PFA",4%)
LONGEVITY_SWAP(@STAFF,"S1PMA","S1PFA",4%,,"show=funding")
PENSION_BUY_IN(@STAFF,"S1PMA","S1PFA",4%,,"cover=Works")
ICA_CAPITAL("PCMA00",65,4%)
ICA_PORTFOLIO("Lockwood CMI",{65;20},4%,,,,"scenarios=50")
MORT_FIT("LC","Simulated males","10-20")
"""


def listed():
    for model, options in FITS:
        fit = f'MORT_FIT("{model}","Simulated males","60-89","1986-2005","{options}")'
        yield f"MORT_QX({fit},{{65;85;100}},{{2000,2025}})"
        yield f'MORT_STAT({fit},"deviance")'
        if "spline" not in model:
            yield f'ANNUITY_DUE({fit},65.5,4%,2010,,,,,,"scenarios=10")'
    series = f"{_GM_SERIES};kappa3_beta=-0.2;kappa3_drift=-0.02"
    fit = f'MORT_FIT("GM(4,4)","Simulated males",,"1996-2005","{series}")'
    yield f'INDEX(MORT_PARAMS({fit},"time series"),2,3)'
    yield from (f"MORT_EX(MORT_TABLE({each}),60.5)" for each in TABLES)
    for layout in ("attained", "issue"):
        yield f'MORT_PX(MORT_TABLE(@SELECTED,"select={layout}"),62,3,,"since_selection=0")'
    yield from (f"MORT_EX(MORT_BASIS({each}),{{65;74.5}},2030)" for each in BASES)
    yield from (f"LIBRARY_RF(LIBRARY_PROJECTION({each}),{{65;70}},{{2002,2005}})" for each in PROJECTIONS)
    yield from (f"LIBRARY_RF(LIBRARY_CONVERGE({each}),{{65;95}},{{2010,2040}})" for each in CONVERGING)
    yield from (f'ANNUITY_DUE("PCMA00",60,YIELD_CURVE({each}),,,,12)' for each in CURVES)
    yield from (f"MORT_MX(MORT_DATA({each}),65,2003)" for each in DATA)
    yield from (f"MORT_AE({each})" for each in STUDIES)
    yield from (f'LLMA_INDEX("Simulated males",{each})' for each in INDICES)
    for age in ("exact", "last", "nearest", "next"):
        yield f'MORT_AGE({{"1952-02-29";"1950-07-01"}},"2013-02-28","age={age}")'
    yield from (f"LONGEVITY_SWAP_IN_FORCE({STRUCK},{IN_FORCE},{each})" for each in SWAP_TERMS)
    yield from OTHERS.strip().splitlines()
