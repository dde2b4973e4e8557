Attribute VB_Name = "XlmortFunctions"
' Generated from the registry by python -m xlmort.cli.regenerate. Do not edit.
Option Explicit

Public Function ANNUITY_CONTINUOUS(basis As Variant, age As Variant, interest As Variant, Optional date_ As Variant, Optional deferred As Variant, Optional term As Variant, Optional escalation As Variant, Optional guarantee As Variant, Optional options As Variant) As Variant
    ANNUITY_CONTINUOUS = XlmortCall("ANNUITY_CONTINUOUS", Array(basis, age, interest, date_, deferred, term, escalation, guarantee, options))
End Function

Public Function ANNUITY_DISTRIBUTION(model As Variant, age As Variant, interest As Variant, Optional date_ As Variant, Optional deferred As Variant, Optional percentiles As Variant, Optional compare As Variant, Optional options As Variant) As Variant
    If InFunctionWizard() Then ANNUITY_DISTRIBUTION = CVErr(xlErrNA): Exit Function
    ANNUITY_DISTRIBUTION = XlmortCall("ANNUITY_DISTRIBUTION", Array(model, age, interest, date_, deferred, percentiles, compare, options))
End Function

Public Function ANNUITY_DUE(basis As Variant, age As Variant, interest As Variant, Optional date_ As Variant, Optional deferred As Variant, Optional term As Variant, Optional frequency As Variant, Optional escalation As Variant, Optional guarantee As Variant, Optional options As Variant) As Variant
    ANNUITY_DUE = XlmortCall("ANNUITY_DUE", Array(basis, age, interest, date_, deferred, term, frequency, escalation, guarantee, options))
End Function

Public Function ANNUITY_IMMEDIATE(basis As Variant, age As Variant, interest As Variant, Optional date_ As Variant, Optional deferred As Variant, Optional term As Variant, Optional frequency As Variant, Optional escalation As Variant, Optional guarantee As Variant, Optional options As Variant) As Variant
    ANNUITY_IMMEDIATE = XlmortCall("ANNUITY_IMMEDIATE", Array(basis, age, interest, date_, deferred, term, frequency, escalation, guarantee, options))
End Function

Public Function ANNUITY_JOINT(basis As Variant, age As Variant, basis2 As Variant, age2 As Variant, interest As Variant, Optional date_ As Variant, Optional status As Variant, Optional deferred As Variant, Optional term As Variant, Optional frequency As Variant, Optional escalation As Variant, Optional options As Variant) As Variant
    ANNUITY_JOINT = XlmortCall("ANNUITY_JOINT", Array(basis, age, basis2, age2, interest, date_, status, deferred, term, frequency, escalation, options))
End Function

Public Function ASSURANCE_JOINT(basis As Variant, age As Variant, basis2 As Variant, age2 As Variant, interest As Variant, Optional date_ As Variant, Optional status As Variant, Optional deferred As Variant, Optional term As Variant, Optional frequency As Variant, Optional kind As Variant, Optional options As Variant) As Variant
    ASSURANCE_JOINT = XlmortCall("ASSURANCE_JOINT", Array(basis, age, basis2, age2, interest, date_, status, deferred, term, frequency, kind, options))
End Function

Public Function ASSURANCE_PREMIUM(basis As Variant, age As Variant, interest As Variant, Optional date_ As Variant, Optional term As Variant, Optional premium_term As Variant, Optional frequency As Variant, Optional kind As Variant, Optional sum_assured As Variant, Optional options As Variant) As Variant
    ASSURANCE_PREMIUM = XlmortCall("ASSURANCE_PREMIUM", Array(basis, age, interest, date_, term, premium_term, frequency, kind, sum_assured, options))
End Function

Public Function ASSURANCE_RESERVE(basis As Variant, age As Variant, interest As Variant, duration As Variant, Optional date_ As Variant, Optional term As Variant, Optional premium_term As Variant, Optional frequency As Variant, Optional kind As Variant, Optional sum_assured As Variant, Optional premium As Variant, Optional options As Variant) As Variant
    ASSURANCE_RESERVE = XlmortCall("ASSURANCE_RESERVE", Array(basis, age, interest, duration, date_, term, premium_term, frequency, kind, sum_assured, premium, options))
End Function

Public Function ASSURANCE_VALUE(basis As Variant, age As Variant, interest As Variant, Optional date_ As Variant, Optional deferred As Variant, Optional term As Variant, Optional frequency As Variant, Optional kind As Variant, Optional options As Variant) As Variant
    ASSURANCE_VALUE = XlmortCall("ASSURANCE_VALUE", Array(basis, age, interest, date_, deferred, term, frequency, kind, options))
End Function

Public Function ICA_CAPITAL(model As Variant, age As Variant, interest As Variant, Optional amount As Variant, Optional pension_age As Variant, Optional confidence As Variant, Optional options As Variant) As Variant
    ICA_CAPITAL = XlmortCall("ICA_CAPITAL", Array(model, age, interest, amount, pension_age, confidence, options))
End Function

Public Function ICA_PORTFOLIO(model As Variant, age As Variant, interest As Variant, Optional amount As Variant, Optional pension_age As Variant, Optional confidence As Variant, Optional options As Variant) As Variant
    ICA_PORTFOLIO = XlmortCall("ICA_PORTFOLIO", Array(model, age, interest, amount, pension_age, confidence, options))
End Function

Public Function ICA_RUN_OFF(model As Variant, age As Variant, interest As Variant, Optional amount As Variant, Optional pension_age As Variant, Optional confidence As Variant, Optional percentiles As Variant, Optional options As Variant) As Variant
    If InFunctionWizard() Then ICA_RUN_OFF = CVErr(xlErrNA): Exit Function
    ICA_RUN_OFF = XlmortCall("ICA_RUN_OFF", Array(model, age, interest, amount, pension_age, confidence, percentiles, options))
End Function

Public Function ICA_SENSITIVITIES(model As Variant, age As Variant, interest As Variant, Optional amount As Variant, Optional pension_age As Variant, Optional options As Variant) As Variant
    ICA_SENSITIVITIES = XlmortCall("ICA_SENSITIVITIES", Array(model, age, interest, amount, pension_age, options))
End Function

Public Function LIBRARY_CONVERGE(initial As Variant, long_term As Variant, Optional base_year As Variant, Optional options As Variant) As Variant
    If InFunctionWizard() Then LIBRARY_CONVERGE = CVErr(xlErrNA): Exit Function
    LIBRARY_CONVERGE = XlmortCall("LIBRARY_CONVERGE", Array(initial, long_term, base_year, options))
End Function

Public Function LIBRARY_IMPROVEMENT(projection As Variant, age As Variant, year_ As Variant) As Variant
    LIBRARY_IMPROVEMENT = XlmortCall("LIBRARY_IMPROVEMENT", Array(projection, age, year_))
End Function

Public Function LIBRARY_LIST(Optional search As Variant) As Variant
    LIBRARY_LIST = XlmortCall("LIBRARY_LIST", Array(search))
End Function

Public Function LIBRARY_PROJECTION(source As Variant, Optional options As Variant) As Variant
    LIBRARY_PROJECTION = XlmortCall("LIBRARY_PROJECTION", Array(source, options))
End Function

Public Function LIBRARY_RF(projection As Variant, age As Variant, year_ As Variant, Optional from_year As Variant) As Variant
    LIBRARY_RF = XlmortCall("LIBRARY_RF", Array(projection, age, year_, from_year))
End Function

Public Function LLMA_INDEX(data As Variant, country As Variant, Optional measure As Variant, Optional age As Variant, Optional year_ As Variant, Optional options As Variant) As Variant
    LLMA_INDEX = XlmortCall("LLMA_INDEX", Array(data, country, measure, age, year_, options))
End Function

Public Function LONGEVITY_QFORWARD(notional As Variant, fixed_rate As Variant, realised_rate As Variant) As Variant
    LONGEVITY_QFORWARD = XlmortCall("LONGEVITY_QFORWARD", Array(notional, fixed_rate, realised_rate))
End Function

Public Function LONGEVITY_QFORWARD_HEDGE(members As Variant, male_basis As Variant, female_basis As Variant, interest As Variant, age As Variant, year_ As Variant, Optional date_ As Variant, Optional options As Variant) As Variant
    If InFunctionWizard() Then LONGEVITY_QFORWARD_HEDGE = CVErr(xlErrNA): Exit Function
    LONGEVITY_QFORWARD_HEDGE = XlmortCall("LONGEVITY_QFORWARD_HEDGE", Array(members, male_basis, female_basis, interest, age, year_, date_, options))
End Function

Public Function LONGEVITY_QFORWARD_RATE(model As Variant, age As Variant, year_ As Variant, Optional options As Variant) As Variant
    LONGEVITY_QFORWARD_RATE = XlmortCall("LONGEVITY_QFORWARD_RATE", Array(model, age, year_, options))
End Function

Public Function LONGEVITY_STRESS(basis As Variant, age As Variant, interest As Variant, Optional amount As Variant, Optional pension_age As Variant, Optional fall As Variant, Optional trend As Variant, Optional date_ As Variant, Optional options As Variant) As Variant
    LONGEVITY_STRESS = XlmortCall("LONGEVITY_STRESS", Array(basis, age, interest, amount, pension_age, fall, trend, date_, options))
End Function

Public Function LONGEVITY_SWAP(members As Variant, male_basis As Variant, female_basis As Variant, interest As Variant, Optional date_ As Variant, Optional options As Variant) As Variant
    LONGEVITY_SWAP = XlmortCall("LONGEVITY_SWAP", Array(members, male_basis, female_basis, interest, date_, options))
End Function

Public Function LONGEVITY_VAR(model As Variant, age As Variant, interest As Variant, Optional amount As Variant, Optional pension_age As Variant, Optional confidence As Variant, Optional options As Variant) As Variant
    If InFunctionWizard() Then LONGEVITY_VAR = CVErr(xlErrNA): Exit Function
    LONGEVITY_VAR = XlmortCall("LONGEVITY_VAR", Array(model, age, interest, amount, pension_age, confidence, options))
End Function

Public Function MORT_AE(basis As Variant, data As Variant, Optional options As Variant) As Variant
    MORT_AE = XlmortCall("MORT_AE", Array(basis, data, options))
End Function

Public Function MORT_AGE(date_of_birth As Variant, date_ As Variant, Optional options As Variant) As Variant
    MORT_AGE = XlmortCall("MORT_AGE", Array(date_of_birth, date_, options))
End Function

Public Function MORT_BACKTEST(model As Variant, cut_off As Variant, Optional options As Variant) As Variant
    If InFunctionWizard() Then MORT_BACKTEST = CVErr(xlErrNA): Exit Function
    MORT_BACKTEST = XlmortCall("MORT_BACKTEST", Array(model, cut_off, options))
End Function

Public Function MORT_BASIS(table As Variant, Optional projection As Variant, Optional base_date As Variant, Optional multiplier As Variant, Optional age_rating As Variant, Optional options As Variant) As Variant
    MORT_BASIS = XlmortCall("MORT_BASIS", Array(table, projection, base_date, multiplier, age_rating, options))
End Function

Public Function MORT_COMMUTATION(basis As Variant, interest As Variant, Optional from_age As Variant, Optional date_ As Variant, Optional radix As Variant, Optional options As Variant) As Variant
    MORT_COMMUTATION = XlmortCall("MORT_COMMUTATION", Array(basis, interest, from_age, date_, radix, options))
End Function

Public Function MORT_COMPARE(models As Variant) As Variant
    MORT_COMPARE = XlmortCall("MORT_COMPARE", Array(models))
End Function

Public Function MORT_DATA(deaths As Variant, Optional exposures As Variant, Optional options As Variant) As Variant
    MORT_DATA = XlmortCall("MORT_DATA", Array(deaths, exposures, options))
End Function

Public Function MORT_EX(basis As Variant, age As Variant, Optional date_ As Variant, Optional options As Variant) As Variant
    MORT_EX = XlmortCall("MORT_EX", Array(basis, age, date_, options))
End Function

Public Function MORT_FAN(model As Variant, age As Variant, Optional years As Variant, Optional percentiles As Variant, Optional options As Variant) As Variant
    If InFunctionWizard() Then MORT_FAN = CVErr(xlErrNA): Exit Function
    MORT_FAN = XlmortCall("MORT_FAN", Array(model, age, years, percentiles, options))
End Function

Public Function MORT_FIT(model As Variant, data As Variant, Optional ages As Variant, Optional years As Variant, Optional options As Variant) As Variant
    If InFunctionWizard() Then MORT_FIT = CVErr(xlErrNA): Exit Function
    MORT_FIT = XlmortCall("MORT_FIT", Array(model, data, ages, years, options))
End Function

Public Function MORT_HELP(Optional function_ As Variant) As Variant
    MORT_HELP = XlmortCall("MORT_HELP", Array(function_))
End Function

Public Function MORT_INFO(handle As Variant, Optional item As Variant) As Variant
    MORT_INFO = XlmortCall("MORT_INFO", Array(handle, item))
End Function

Public Function MORT_LIFE_TABLE(basis As Variant, Optional from_age As Variant, Optional date_ As Variant, Optional radix As Variant, Optional options As Variant) As Variant
    MORT_LIFE_TABLE = XlmortCall("MORT_LIFE_TABLE", Array(basis, from_age, date_, radix, options))
End Function

Public Function MORT_MU(basis As Variant, age As Variant, Optional date_ As Variant, Optional options As Variant) As Variant
    MORT_MU = XlmortCall("MORT_MU", Array(basis, age, date_, options))
End Function

Public Function MORT_MX(basis As Variant, age As Variant, Optional date_ As Variant, Optional options As Variant) As Variant
    MORT_MX = XlmortCall("MORT_MX", Array(basis, age, date_, options))
End Function

Public Function MORT_PARAMS(model As Variant, Optional name_ As Variant) As Variant
    MORT_PARAMS = XlmortCall("MORT_PARAMS", Array(model, name_))
End Function

Public Function MORT_PX(basis As Variant, age As Variant, term As Variant, Optional date_ As Variant, Optional options As Variant) As Variant
    MORT_PX = XlmortCall("MORT_PX", Array(basis, age, term, date_, options))
End Function

Public Function MORT_QX(basis As Variant, age As Variant, Optional date_ As Variant, Optional options As Variant) As Variant
    MORT_QX = XlmortCall("MORT_QX", Array(basis, age, date_, options))
End Function

Public Function MORT_RESIDUALS(model As Variant, Optional kind As Variant, Optional options As Variant) As Variant
    MORT_RESIDUALS = XlmortCall("MORT_RESIDUALS", Array(model, kind, options))
End Function

Public Function MORT_SCENARIOS(model As Variant, Optional ages As Variant, Optional years As Variant, Optional options As Variant) As Variant
    If InFunctionWizard() Then MORT_SCENARIOS = CVErr(xlErrNA): Exit Function
    MORT_SCENARIOS = XlmortCall("MORT_SCENARIOS", Array(model, ages, years, options))
End Function

Public Function MORT_STAT(model As Variant, Optional name_ As Variant) As Variant
    MORT_STAT = XlmortCall("MORT_STAT", Array(model, name_))
End Function

Public Function MORT_TABLE(source As Variant, Optional options As Variant) As Variant
    MORT_TABLE = XlmortCall("MORT_TABLE", Array(source, options))
End Function

Public Function MORT_TABLES(Optional search As Variant) As Variant
    MORT_TABLES = XlmortCall("MORT_TABLES", Array(search))
End Function

Public Function MORT_VERSION() As Variant
    MORT_VERSION = XlmortCall("MORT_VERSION", Array())
End Function

Public Function MORT_WHY(cell As Variant) As Variant
    MORT_WHY = XlmortCall("MORT_WHY", Array(cell))
End Function

Public Function PENSION_BUY_IN(members As Variant, male_basis As Variant, female_basis As Variant, interest As Variant, Optional date_ As Variant, Optional options As Variant) As Variant
    PENSION_BUY_IN = XlmortCall("PENSION_BUY_IN", Array(members, male_basis, female_basis, interest, date_, options))
End Function

Public Function PENSION_CASHFLOWS(members As Variant, male_basis As Variant, female_basis As Variant, interest As Variant, Optional date_ As Variant, Optional options As Variant) As Variant
    PENSION_CASHFLOWS = XlmortCall("PENSION_CASHFLOWS", Array(members, male_basis, female_basis, interest, date_, options))
End Function

Public Function PENSION_RISK(members As Variant, male_basis As Variant, female_basis As Variant, interest As Variant, Optional date_ As Variant, Optional options As Variant) As Variant
    If InFunctionWizard() Then PENSION_RISK = CVErr(xlErrNA): Exit Function
    PENSION_RISK = XlmortCall("PENSION_RISK", Array(members, male_basis, female_basis, interest, date_, options))
End Function

Public Function PENSION_VALUE(members As Variant, male_basis As Variant, female_basis As Variant, interest As Variant, Optional date_ As Variant, Optional options As Variant) As Variant
    PENSION_VALUE = XlmortCall("PENSION_VALUE", Array(members, male_basis, female_basis, interest, date_, options))
End Function

Public Function YIELD_CURVE(source As Variant, Optional options As Variant) As Variant
    YIELD_CURVE = XlmortCall("YIELD_CURVE", Array(source, options))
End Function
