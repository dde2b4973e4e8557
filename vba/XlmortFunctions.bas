Attribute VB_Name = "XlmortFunctions"
' Generated from the registry by python -m xlmort.cli.regenerate. Do not edit.
Option Explicit

Public Function ANNUITY_CONTINUOUS(basis As Variant, age As Variant, interest As Variant, Optional date_ As Variant, Optional deferred As Variant, Optional term As Variant, Optional escalation As Variant, Optional guarantee As Variant, Optional options As Variant) As Variant
    ANNUITY_CONTINUOUS = XlmortCall("ANNUITY_CONTINUOUS", Array(basis, age, interest, date_, deferred, term, escalation, guarantee, options))
End Function

Public Function ANNUITY_DUE(basis As Variant, age As Variant, interest As Variant, Optional date_ As Variant, Optional deferred As Variant, Optional term As Variant, Optional frequency As Variant, Optional escalation As Variant, Optional guarantee As Variant, Optional options As Variant) As Variant
    ANNUITY_DUE = XlmortCall("ANNUITY_DUE", Array(basis, age, interest, date_, deferred, term, frequency, escalation, guarantee, options))
End Function

Public Function ANNUITY_IMMEDIATE(basis As Variant, age As Variant, interest As Variant, Optional date_ As Variant, Optional deferred As Variant, Optional term As Variant, Optional frequency As Variant, Optional escalation As Variant, Optional guarantee As Variant, Optional options As Variant) As Variant
    ANNUITY_IMMEDIATE = XlmortCall("ANNUITY_IMMEDIATE", Array(basis, age, interest, date_, deferred, term, frequency, escalation, guarantee, options))
End Function

Public Function ICA_CAPITAL(model As Variant, age As Variant, interest As Variant, Optional amount As Variant, Optional pension_age As Variant, Optional confidence As Variant, Optional options As Variant) As Variant
    ICA_CAPITAL = XlmortCall("ICA_CAPITAL", Array(model, age, interest, amount, pension_age, confidence, options))
End Function

Public Function ICA_PORTFOLIO(model As Variant, age As Variant, interest As Variant, Optional amount As Variant, Optional pension_age As Variant, Optional confidence As Variant, Optional options As Variant) As Variant
    ICA_PORTFOLIO = XlmortCall("ICA_PORTFOLIO", Array(model, age, interest, amount, pension_age, confidence, options))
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
