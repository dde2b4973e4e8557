Attribute VB_Name = "XlmortFunctions"
' Generated from the registry by python tools/regenerate.py. Do not edit.
Option Explicit

Public Function ANNUITY_CONTINUOUS(basis As Variant, age As Variant, interest As Variant, Optional date_ As Variant, Optional deferred As Variant, Optional term As Variant, Optional escalation As Variant, Optional guarantee As Variant, Optional options As Variant) As Variant
Attribute ANNUITY_CONTINUOUS.VB_Description = "The value of 1 a year, paid continuously while the life survives. It has no frequency argument."
Attribute ANNUITY_CONTINUOUS.VB_ProcData.VB_Invoke_Func = " \n14"
    ANNUITY_CONTINUOUS = theCalls.ResultOf("ANNUITY_CONTINUOUS", Array(basis, age, interest, date_, deferred, term, escalation, guarantee, options))
End Function

Public Function ANNUITY_DISTRIBUTION(model As Variant, age As Variant, interest As Variant, Optional date_ As Variant, Optional deferred As Variant, Optional percentiles As Variant, Optional compare As Variant, Optional options As Variant, Optional amount As Variant) As Variant
Attribute ANNUITY_DISTRIBUTION.VB_Description = "The mean, standard deviation and percentiles of an annuity's value over a model's scenarios."
Attribute ANNUITY_DISTRIBUTION.VB_ProcData.VB_Invoke_Func = " \n14"
    If theWizard.IsOpen() Then ANNUITY_DISTRIBUTION = CVErr(xlErrNA): Exit Function
    ANNUITY_DISTRIBUTION = theCalls.ResultOf("ANNUITY_DISTRIBUTION", Array(model, age, interest, date_, deferred, percentiles, compare, options, amount))
End Function

Public Function ANNUITY_DUE(basis As Variant, age As Variant, interest As Variant, Optional date_ As Variant, Optional deferred As Variant, Optional term As Variant, Optional frequency As Variant, Optional escalation As Variant, Optional guarantee As Variant, Optional options As Variant) As Variant
Attribute ANNUITY_DUE.VB_Description = "The value of 1 a year, paid in advance while the life survives."
Attribute ANNUITY_DUE.VB_ProcData.VB_Invoke_Func = " \n14"
    ANNUITY_DUE = theCalls.ResultOf("ANNUITY_DUE", Array(basis, age, interest, date_, deferred, term, frequency, escalation, guarantee, options))
End Function

Public Function ANNUITY_IMMEDIATE(basis As Variant, age As Variant, interest As Variant, Optional date_ As Variant, Optional deferred As Variant, Optional term As Variant, Optional frequency As Variant, Optional escalation As Variant, Optional guarantee As Variant, Optional options As Variant) As Variant
Attribute ANNUITY_IMMEDIATE.VB_Description = "The value of 1 a year, paid in arrears while the life survives."
Attribute ANNUITY_IMMEDIATE.VB_ProcData.VB_Invoke_Func = " \n14"
    ANNUITY_IMMEDIATE = theCalls.ResultOf("ANNUITY_IMMEDIATE", Array(basis, age, interest, date_, deferred, term, frequency, escalation, guarantee, options))
End Function

Public Function ANNUITY_JOINT(basis As Variant, age As Variant, basis2 As Variant, age2 As Variant, interest As Variant, Optional date_ As Variant, Optional status As Variant, Optional deferred As Variant, Optional term As Variant, Optional frequency As Variant, Optional escalation As Variant, Optional options As Variant) As Variant
Attribute ANNUITY_JOINT.VB_Description = "The value of 1 a year on two independent lives, each on its own basis. It is paid in advance."
Attribute ANNUITY_JOINT.VB_ProcData.VB_Invoke_Func = " \n14"
    ANNUITY_JOINT = theCalls.ResultOf("ANNUITY_JOINT", Array(basis, age, basis2, age2, interest, date_, status, deferred, term, frequency, escalation, options))
End Function

Public Function ANNUITY_QUOTE(basis As Variant, age As Variant, interest As Variant, price As Variant, Optional date_ As Variant, Optional basis2 As Variant, Optional age2 As Variant, Optional options As Variant) As Variant
Attribute ANNUITY_QUOTE.VB_Description = "The yearly pension that a price buys, with a spouse, guarantee, escalation, protection and expenses."
Attribute ANNUITY_QUOTE.VB_ProcData.VB_Invoke_Func = " \n14"
    ANNUITY_QUOTE = theCalls.ResultOf("ANNUITY_QUOTE", Array(basis, age, interest, price, date_, basis2, age2, options))
End Function

Public Function ASSURANCE_JOINT(basis As Variant, age As Variant, basis2 As Variant, age2 As Variant, interest As Variant, Optional date_ As Variant, Optional status As Variant, Optional deferred As Variant, Optional term As Variant, Optional frequency As Variant, Optional kind As Variant, Optional options As Variant) As Variant
Attribute ASSURANCE_JOINT.VB_Description = "The value of 1 on the first or second death of two independent lives, each on its own basis."
Attribute ASSURANCE_JOINT.VB_ProcData.VB_Invoke_Func = " \n14"
    ASSURANCE_JOINT = theCalls.ResultOf("ASSURANCE_JOINT", Array(basis, age, basis2, age2, interest, date_, status, deferred, term, frequency, kind, options))
End Function

Public Function ASSURANCE_PREMIUM(basis As Variant, age As Variant, interest As Variant, Optional date_ As Variant, Optional term As Variant, Optional premium_term As Variant, Optional frequency As Variant, Optional kind As Variant, Optional sum_assured As Variant, Optional options As Variant) As Variant
Attribute ASSURANCE_PREMIUM.VB_Description = "The level premium a year, paid in advance, whose value equals that of the benefits and expenses."
Attribute ASSURANCE_PREMIUM.VB_ProcData.VB_Invoke_Func = " \n14"
    ASSURANCE_PREMIUM = theCalls.ResultOf("ASSURANCE_PREMIUM", Array(basis, age, interest, date_, term, premium_term, frequency, kind, sum_assured, options))
End Function

Public Function ASSURANCE_RESERVE(basis As Variant, age As Variant, interest As Variant, duration As Variant, Optional date_ As Variant, Optional term As Variant, Optional premium_term As Variant, Optional frequency As Variant, Optional kind As Variant, Optional sum_assured As Variant, Optional premium As Variant, Optional options As Variant) As Variant
Attribute ASSURANCE_RESERVE.VB_Description = "The prospective reserve for a policy still in force, just before any premium or maturity then due."
Attribute ASSURANCE_RESERVE.VB_ProcData.VB_Invoke_Func = " \n14"
    ASSURANCE_RESERVE = theCalls.ResultOf("ASSURANCE_RESERVE", Array(basis, age, interest, duration, date_, term, premium_term, frequency, kind, sum_assured, premium, options))
End Function

Public Function ASSURANCE_VALUE(basis As Variant, age As Variant, interest As Variant, Optional date_ As Variant, Optional deferred As Variant, Optional term As Variant, Optional frequency As Variant, Optional kind As Variant, Optional options As Variant) As Variant
Attribute ASSURANCE_VALUE.VB_Description = "The value of a sum of 1, paid at the end of the year of death."
Attribute ASSURANCE_VALUE.VB_ProcData.VB_Invoke_Func = " \n14"
    ASSURANCE_VALUE = theCalls.ResultOf("ASSURANCE_VALUE", Array(basis, age, interest, date_, deferred, term, frequency, kind, options))
End Function

Public Function ICA_CAPITAL(model As Variant, age As Variant, interest As Variant, Optional amount As Variant, Optional pension_age As Variant, Optional confidence As Variant, Optional options As Variant, Optional term As Variant, Optional age2 As Variant) As Variant
Attribute ICA_CAPITAL.VB_Description = "One-year capital for each life alone: by default, for a level pension paid yearly in advance."
Attribute ICA_CAPITAL.VB_ProcData.VB_Invoke_Func = " \n14"
    ICA_CAPITAL = theCalls.ResultOf("ICA_CAPITAL", Array(model, age, interest, amount, pension_age, confidence, options, term, age2))
End Function

Public Function ICA_PORTFOLIO(model As Variant, age As Variant, interest As Variant, Optional amount As Variant, Optional pension_age As Variant, Optional confidence As Variant, Optional options As Variant, Optional term As Variant, Optional age2 As Variant) As Variant
Attribute ICA_PORTFOLIO.VB_Description = "One diversified figure of one-year longevity capital, for all the ages and amounts together."
Attribute ICA_PORTFOLIO.VB_ProcData.VB_Invoke_Func = " \n14"
    ICA_PORTFOLIO = theCalls.ResultOf("ICA_PORTFOLIO", Array(model, age, interest, amount, pension_age, confidence, options, term, age2))
End Function

Public Function ICA_RUN_OFF(model As Variant, age As Variant, interest As Variant, Optional amount As Variant, Optional pension_age As Variant, Optional confidence As Variant, Optional percentiles As Variant, Optional options As Variant, Optional term As Variant, Optional age2 As Variant) As Variant
Attribute ICA_RUN_OFF.VB_Description = "A fund's fan as it pays the pensions: its mean, percentiles and chance of ruin, a row for each year."
Attribute ICA_RUN_OFF.VB_ProcData.VB_Invoke_Func = " \n14"
    If theWizard.IsOpen() Then ICA_RUN_OFF = CVErr(xlErrNA): Exit Function
    ICA_RUN_OFF = theCalls.ResultOf("ICA_RUN_OFF", Array(model, age, interest, amount, pension_age, confidence, percentiles, options, term, age2))
End Function

Public Function ICA_SENSITIVITIES(model As Variant, age As Variant, interest As Variant, Optional amount As Variant, Optional pension_age As Variant, Optional options As Variant, Optional term As Variant, Optional age2 As Variant) As Variant
Attribute ICA_SENSITIVITIES.VB_Description = "How next year's expected liability moves with each of the model's innovations: a row for each age."
Attribute ICA_SENSITIVITIES.VB_ProcData.VB_Invoke_Func = " \n14"
    ICA_SENSITIVITIES = theCalls.ResultOf("ICA_SENSITIVITIES", Array(model, age, interest, amount, pension_age, options, term, age2))
End Function

Public Function LIBRARY_CONVERGE(initial As Variant, long_term As Variant, Optional base_year As Variant, Optional options As Variant) As Variant
Attribute LIBRARY_CONVERGE.VB_Description = "A handle for a projection that converges from initial rates of improvement to a long-term rate."
Attribute LIBRARY_CONVERGE.VB_ProcData.VB_Invoke_Func = " \n14"
    If theWizard.IsOpen() Then LIBRARY_CONVERGE = CVErr(xlErrNA): Exit Function
    LIBRARY_CONVERGE = theCalls.ResultOf("LIBRARY_CONVERGE", Array(initial, long_term, base_year, options))
End Function

Public Function LIBRARY_IMPROVEMENT(projection As Variant, age As Variant, year_ As Variant) As Variant
Attribute LIBRARY_IMPROVEMENT.VB_Description = "The rate of improvement into the year: 1 - RF(age, year) / RF(age, year - 1)."
Attribute LIBRARY_IMPROVEMENT.VB_ProcData.VB_Invoke_Func = " \n14"
    LIBRARY_IMPROVEMENT = theCalls.ResultOf("LIBRARY_IMPROVEMENT", Array(projection, age, year_))
End Function

Public Function LIBRARY_LIST(Optional search As Variant) As Variant
Attribute LIBRARY_LIST.VB_Description = "Lists the Library's projections, then your imports and the SOA's scales, each with its status."
Attribute LIBRARY_LIST.VB_ProcData.VB_Invoke_Func = " \n14"
    LIBRARY_LIST = theCalls.ResultOf("LIBRARY_LIST", Array(search))
End Function

Public Function LIBRARY_PROJECTION(source As Variant, Optional options As Variant) As Variant
Attribute LIBRARY_PROJECTION.VB_Description = "A handle for your own projection, such as one of the CMI's sheets."
Attribute LIBRARY_PROJECTION.VB_ProcData.VB_Invoke_Func = " \n14"
    LIBRARY_PROJECTION = theCalls.ResultOf("LIBRARY_PROJECTION", Array(source, options))
End Function

Public Function LIBRARY_RF(projection As Variant, age As Variant, year_ As Variant, Optional from_year As Variant) As Variant
Attribute LIBRARY_RF.VB_Description = "The cumulative reduction factor RF(age, year), divided by RF(age, from_year) if that is given."
Attribute LIBRARY_RF.VB_ProcData.VB_Invoke_Func = " \n14"
    LIBRARY_RF = theCalls.ResultOf("LIBRARY_RF", Array(projection, age, year_, from_year))
End Function

Public Function LLMA_INDEX(data As Variant, country As Variant, Optional measure As Variant, Optional age As Variant, Optional year_ As Variant, Optional options As Variant) As Variant
Attribute LLMA_INDEX.VB_Description = "The LLMA's longevity index, calculated from your data by its published method."
Attribute LLMA_INDEX.VB_ProcData.VB_Invoke_Func = " \n14"
    LLMA_INDEX = theCalls.ResultOf("LLMA_INDEX", Array(data, country, measure, age, year_, options))
End Function

Public Function LONGEVITY_HEDGE_EFFECTIVENESS(members As Variant, male_basis As Variant, female_basis As Variant, interest As Variant, age As Variant, year_ As Variant, Optional notional As Variant, Optional date_ As Variant, Optional options As Variant) As Variant
Attribute LONGEVITY_HEDGE_EFFECTIVENESS.VB_Description = "Each part of a scheme's longevity risk before and after a hedge of q-forwards, and the share removed."
Attribute LONGEVITY_HEDGE_EFFECTIVENESS.VB_ProcData.VB_Invoke_Func = " \n14"
    If theWizard.IsOpen() Then LONGEVITY_HEDGE_EFFECTIVENESS = CVErr(xlErrNA): Exit Function
    LONGEVITY_HEDGE_EFFECTIVENESS = theCalls.ResultOf("LONGEVITY_HEDGE_EFFECTIVENESS", Array(members, male_basis, female_basis, interest, age, year_, notional, date_, options))
End Function

Public Function LONGEVITY_QFORWARD(notional As Variant, fixed_rate As Variant, realised_rate As Variant) As Variant
Attribute LONGEVITY_QFORWARD.VB_Description = "A q-forward's settlement to the receiver of the fixed rate: notional x 100 x (fixed - realised)."
Attribute LONGEVITY_QFORWARD.VB_ProcData.VB_Invoke_Func = " \n14"
    LONGEVITY_QFORWARD = theCalls.ResultOf("LONGEVITY_QFORWARD", Array(notional, fixed_rate, realised_rate))
End Function

Public Function LONGEVITY_QFORWARD_HEDGE(members As Variant, male_basis As Variant, female_basis As Variant, interest As Variant, age As Variant, year_ As Variant, Optional date_ As Variant, Optional options As Variant) As Variant
Attribute LONGEVITY_QFORWARD_HEDGE.VB_Description = "The q-forward notionals that best hedge a scheme's trend risk, with a row for each contract."
Attribute LONGEVITY_QFORWARD_HEDGE.VB_ProcData.VB_Invoke_Func = " \n14"
    If theWizard.IsOpen() Then LONGEVITY_QFORWARD_HEDGE = CVErr(xlErrNA): Exit Function
    LONGEVITY_QFORWARD_HEDGE = theCalls.ResultOf("LONGEVITY_QFORWARD_HEDGE", Array(members, male_basis, female_basis, interest, age, year_, date_, options))
End Function

Public Function LONGEVITY_QFORWARD_RATE(model As Variant, age As Variant, year_ As Variant, Optional options As Variant) As Variant
Attribute LONGEVITY_QFORWARD_RATE.VB_Description = "The fair fixed rate of a q-forward: the mean of that year's q over a model's scenarios."
Attribute LONGEVITY_QFORWARD_RATE.VB_ProcData.VB_Invoke_Func = " \n14"
    LONGEVITY_QFORWARD_RATE = theCalls.ResultOf("LONGEVITY_QFORWARD_RATE", Array(model, age, year_, options))
End Function

Public Function LONGEVITY_STRESS(basis As Variant, age As Variant, interest As Variant, Optional amount As Variant, Optional pension_age As Variant, Optional fall As Variant, Optional trend As Variant, Optional date_ As Variant, Optional options As Variant, Optional term As Variant, Optional age2 As Variant) As Variant
Attribute LONGEVITY_STRESS.VB_Description = "The rise in a benefit's value when mortality changes: by default, the Solvency II standard formula's."
Attribute LONGEVITY_STRESS.VB_ProcData.VB_Invoke_Func = " \n14"
    LONGEVITY_STRESS = theCalls.ResultOf("LONGEVITY_STRESS", Array(basis, age, interest, amount, pension_age, fall, trend, date_, options, term, age2))
End Function

Public Function LONGEVITY_SWAP(members As Variant, male_basis As Variant, female_basis As Variant, interest As Variant, Optional date_ As Variant, Optional options As Variant) As Variant
Attribute LONGEVITY_SWAP.VB_Description = "A scheme's longevity swap: its legs, fee, fair value and collateral, or its effect on funding."
Attribute LONGEVITY_SWAP.VB_ProcData.VB_Invoke_Func = " \n14"
    LONGEVITY_SWAP = theCalls.ResultOf("LONGEVITY_SWAP", Array(members, male_basis, female_basis, interest, date_, options))
End Function

Public Function LONGEVITY_SWAP_IN_FORCE(struck As Variant, today As Variant, Optional paid As Variant, Optional options As Variant) As Variant
Attribute LONGEVITY_SWAP_IN_FORCE.VB_Description = "A longevity swap that was struck earlier: its fair value today, why that moved, and what it has paid."
Attribute LONGEVITY_SWAP_IN_FORCE.VB_ProcData.VB_Invoke_Func = " \n14"
    LONGEVITY_SWAP_IN_FORCE = theCalls.ResultOf("LONGEVITY_SWAP_IN_FORCE", Array(struck, today, paid, options))
End Function

Public Function LONGEVITY_VAR(model As Variant, age As Variant, interest As Variant, Optional amount As Variant, Optional pension_age As Variant, Optional confidence As Variant, Optional options As Variant, Optional term As Variant, Optional age2 As Variant) As Variant
Attribute LONGEVITY_VAR.VB_Description = "One-year value-at-risk with recalibration, and its standard error, for all the lives together."
Attribute LONGEVITY_VAR.VB_ProcData.VB_Invoke_Func = " \n14"
    If theWizard.IsOpen() Then LONGEVITY_VAR = CVErr(xlErrNA): Exit Function
    LONGEVITY_VAR = theCalls.ResultOf("LONGEVITY_VAR", Array(model, age, interest, amount, pension_age, confidence, options, term, age2))
End Function

Public Function MORT_AE(basis As Variant, data As Variant, Optional options As Variant) As Variant
Attribute MORT_AE.VB_Description = "Actual against expected deaths, in total and by age band or any factors: by lives, then by amounts."
Attribute MORT_AE.VB_ProcData.VB_Invoke_Func = " \n14"
    MORT_AE = theCalls.ResultOf("MORT_AE", Array(basis, data, options))
End Function

Public Function MORT_AGE(date_of_birth As Variant, date_ As Variant, Optional options As Variant) As Variant
Attribute MORT_AGE.VB_Description = "The exact age on a date."
Attribute MORT_AGE.VB_ProcData.VB_Invoke_Func = " \n14"
    MORT_AGE = theCalls.ResultOf("MORT_AGE", Array(date_of_birth, date_, options))
End Function

Public Function MORT_BACKTEST(model As Variant, cut_off As Variant, Optional options As Variant) As Variant
Attribute MORT_BACKTEST.VB_Description = "Fits the model again up to a cut-off year, and scores its forecast against each later year."
Attribute MORT_BACKTEST.VB_ProcData.VB_Invoke_Func = " \n14"
    If theWizard.IsOpen() Then MORT_BACKTEST = CVErr(xlErrNA): Exit Function
    MORT_BACKTEST = theCalls.ResultOf("MORT_BACKTEST", Array(model, cut_off, options))
End Function

Public Function MORT_BASIS(table As Variant, Optional projection As Variant, Optional base_date As Variant, Optional multiplier As Variant, Optional age_rating As Variant, Optional options As Variant) As Variant
Attribute MORT_BASIS.VB_Description = "A handle for a table with a projection, a multiplier and an age rating."
Attribute MORT_BASIS.VB_ProcData.VB_Invoke_Func = " \n14"
    MORT_BASIS = theCalls.ResultOf("MORT_BASIS", Array(table, projection, base_date, multiplier, age_rating, options))
End Function

Public Function MORT_BLEND(bases As Variant, weights As Variant, Optional options As Variant) As Variant
Attribute MORT_BLEND.VB_Description = "A handle for a weighted blend of bases, such as a unisex table."
Attribute MORT_BLEND.VB_ProcData.VB_Invoke_Func = " \n14"
    MORT_BLEND = theCalls.ResultOf("MORT_BLEND", Array(bases, weights, options))
End Function

Public Function MORT_COMMUTATION(basis As Variant, interest As Variant, Optional from_age As Variant, Optional date_ As Variant, Optional radix As Variant, Optional options As Variant) As Variant
Attribute MORT_COMMUTATION.VB_Description = "Commutation columns with headings: age, Dx, Nx, Sx, Cx, Mx and Rx."
Attribute MORT_COMMUTATION.VB_ProcData.VB_Invoke_Func = " \n14"
    MORT_COMMUTATION = theCalls.ResultOf("MORT_COMMUTATION", Array(basis, interest, from_age, date_, radix, options))
End Function

Public Function MORT_COMPARE(models As Variant) As Variant
Attribute MORT_COMPARE.VB_Description = "Sets fitted models side by side, and ranks them by BIC."
Attribute MORT_COMPARE.VB_ProcData.VB_Invoke_Func = " \n14"
    MORT_COMPARE = theCalls.ResultOf("MORT_COMPARE", Array(models))
End Function

Public Function MORT_DATA(deaths As Variant, Optional exposures As Variant, Optional options As Variant) As Variant
Attribute MORT_DATA.VB_Description = "A handle for deaths and exposures by age, or band of ages, and year."
Attribute MORT_DATA.VB_ProcData.VB_Invoke_Func = " \n14"
    MORT_DATA = theCalls.ResultOf("MORT_DATA", Array(deaths, exposures, options))
End Function

Public Function MORT_EX(basis As Variant, age As Variant, Optional date_ As Variant, Optional options As Variant) As Variant
Attribute MORT_EX.VB_Description = "The complete expectation of life, which at a whole age is the curtate expectation plus 0.5."
Attribute MORT_EX.VB_ProcData.VB_Invoke_Func = " \n14"
    MORT_EX = theCalls.ResultOf("MORT_EX", Array(basis, age, date_, options))
End Function

Public Function MORT_EXPOSURE(records As Variant, start As Variant, end_ As Variant, Optional by As Variant, Optional options As Variant) As Variant
Attribute MORT_EXPOSURE.VB_Description = "Years of exposure and deaths from members' records, counted by day: by lives, and by any amounts."
Attribute MORT_EXPOSURE.VB_ProcData.VB_Invoke_Func = " \n14"
    MORT_EXPOSURE = theCalls.ResultOf("MORT_EXPOSURE", Array(records, start, end_, by, options))
End Function

Public Function MORT_FACTORS(basis As Variant, records As Variant, start As Variant, end_ As Variant, factors As Variant, Optional options As Variant) As Variant
Attribute MORT_FACTORS.VB_Description = "Multipliers of a basis for each level of several factors, estimated together by a Poisson GLM."
Attribute MORT_FACTORS.VB_ProcData.VB_Invoke_Func = " \n14"
    MORT_FACTORS = theCalls.ResultOf("MORT_FACTORS", Array(basis, records, start, end_, factors, options))
End Function

Public Function MORT_FAN(model As Variant, age As Variant, Optional years As Variant, Optional percentiles As Variant, Optional options As Variant) As Variant
Attribute MORT_FAN.VB_Description = "A fan chart's figures: the central forecast and percentiles at one age or for one cohort, by year."
Attribute MORT_FAN.VB_ProcData.VB_Invoke_Func = " \n14"
    If theWizard.IsOpen() Then MORT_FAN = CVErr(xlErrNA): Exit Function
    MORT_FAN = theCalls.ResultOf("MORT_FAN", Array(model, age, years, percentiles, options))
End Function

Public Function MORT_FIT(model As Variant, data As Variant, Optional ages As Variant, Optional years As Variant, Optional options As Variant) As Variant
Attribute MORT_FIT.VB_Description = "Fits a model, and gives a handle that works as a basis, as a projection and in ICA_CAPITAL."
Attribute MORT_FIT.VB_ProcData.VB_Invoke_Func = " \n14"
    If theWizard.IsOpen() Then MORT_FIT = CVErr(xlErrNA): Exit Function
    MORT_FIT = theCalls.ResultOf("MORT_FIT", Array(model, data, ages, years, options))
End Function

Public Function MORT_GRADUATE(method As Variant, data As Variant, Optional ages As Variant, Optional options As Variant) As Variant
Attribute MORT_GRADUATE.VB_Description = "Smooths crude rates by age into a dated table, and gives a handle that can be projected and priced on."
Attribute MORT_GRADUATE.VB_ProcData.VB_Invoke_Func = " \n14"
    If theWizard.IsOpen() Then MORT_GRADUATE = CVErr(xlErrNA): Exit Function
    MORT_GRADUATE = theCalls.ResultOf("MORT_GRADUATE", Array(method, data, ages, options))
End Function

Public Function MORT_HELP(Optional function_ As Variant) As Variant
Attribute MORT_HELP.VB_Description = "Lists the functions, finds those on a topic, or explains one: its arguments, options and an example."
Attribute MORT_HELP.VB_ProcData.VB_Invoke_Func = " \n14"
    MORT_HELP = theCalls.ResultOf("MORT_HELP", Array(function_))
End Function

Public Function MORT_INFO(handle As Variant, Optional item As Variant) As Variant
Attribute MORT_INFO.VB_Description = "The source, range, status and assumptions of any handle or name, and how its input was read."
Attribute MORT_INFO.VB_ProcData.VB_Invoke_Func = " \n14"
    MORT_INFO = theCalls.ResultOf("MORT_INFO", Array(handle, item))
End Function

Public Function MORT_LAW(law As Variant, parameters As Variant, Optional options As Variant) As Variant
Attribute MORT_LAW.VB_Description = "A handle for a law of mortality. Part years follow the law itself."
Attribute MORT_LAW.VB_ProcData.VB_Invoke_Func = " \n14"
    MORT_LAW = theCalls.ResultOf("MORT_LAW", Array(law, parameters, options))
End Function

Public Function MORT_LIFE_TABLE(basis As Variant, Optional from_age As Variant, Optional date_ As Variant, Optional radix As Variant, Optional options As Variant) As Variant
Attribute MORT_LIFE_TABLE.VB_Description = "A life table with headings: age, qx, px, lx, dx and the complete expectation ex."
Attribute MORT_LIFE_TABLE.VB_ProcData.VB_Invoke_Func = " \n14"
    MORT_LIFE_TABLE = theCalls.ResultOf("MORT_LIFE_TABLE", Array(basis, from_age, date_, radix, options))
End Function

Public Function MORT_MU(basis As Variant, age As Variant, Optional date_ As Variant, Optional options As Variant) As Variant
Attribute MORT_MU.VB_Description = "The force of mortality at an exact age."
Attribute MORT_MU.VB_ProcData.VB_Invoke_Func = " \n14"
    MORT_MU = theCalls.ResultOf("MORT_MU", Array(basis, age, date_, options))
End Function

Public Function MORT_MX(basis As Variant, age As Variant, Optional date_ As Variant, Optional options As Variant) As Variant
Attribute MORT_MX.VB_Description = "The central death rate over the next year; for a MORT_DATA handle, the crude rate in that year."
Attribute MORT_MX.VB_ProcData.VB_Invoke_Func = " \n14"
    MORT_MX = theCalls.ResultOf("MORT_MX", Array(basis, age, date_, options))
End Function

Public Function MORT_PARAMS(model As Variant, Optional name_ As Variant) As Variant
Attribute MORT_PARAMS.VB_Description = "A table of a fitted model's parameters, with headings."
Attribute MORT_PARAMS.VB_ProcData.VB_Invoke_Func = " \n14"
    MORT_PARAMS = theCalls.ResultOf("MORT_PARAMS", Array(model, name_))
End Function

Public Function MORT_PX(basis As Variant, age As Variant, term As Variant, Optional date_ As Variant, Optional options As Variant) As Variant
Attribute MORT_PX.VB_Description = "The probability that a life of this age on this date survives the term."
Attribute MORT_PX.VB_ProcData.VB_Invoke_Func = " \n14"
    MORT_PX = theCalls.ResultOf("MORT_PX", Array(basis, age, term, date_, options))
End Function

Public Function MORT_QX(basis As Variant, age As Variant, Optional date_ As Variant, Optional options As Variant) As Variant
Attribute MORT_QX.VB_Description = "The probability that a life of this age on this date dies within a year."
Attribute MORT_QX.VB_ProcData.VB_Invoke_Func = " \n14"
    MORT_QX = theCalls.ResultOf("MORT_QX", Array(basis, age, date_, options))
End Function

Public Function MORT_RESIDUALS(model As Variant, Optional kind As Variant, Optional options As Variant) As Variant
Attribute MORT_RESIDUALS.VB_Description = "A model's residuals by age and year, or the autocorrelations of its Pearson residuals."
Attribute MORT_RESIDUALS.VB_ProcData.VB_Invoke_Func = " \n14"
    MORT_RESIDUALS = theCalls.ResultOf("MORT_RESIDUALS", Array(model, kind, options))
End Function

Public Function MORT_SCENARIOS(model As Variant, Optional ages As Variant, Optional years As Variant, Optional options As Variant) As Variant
Attribute MORT_SCENARIOS.VB_Description = "A model's simulated rates, for a calculation of your own: a row for each scenario and age, by year."
Attribute MORT_SCENARIOS.VB_ProcData.VB_Invoke_Func = " \n14"
    If theWizard.IsOpen() Then MORT_SCENARIOS = CVErr(xlErrNA): Exit Function
    MORT_SCENARIOS = theCalls.ResultOf("MORT_SCENARIOS", Array(model, ages, years, options))
End Function

Public Function MORT_SERIES(model As Variant, Optional series As Variant, Optional options As Variant) As Variant
Attribute MORT_SERIES.VB_Description = "One of a model's time series: its forecast with an interval, its residuals, or a choice of process."
Attribute MORT_SERIES.VB_ProcData.VB_Invoke_Func = " \n14"
    If theWizard.IsOpen() Then MORT_SERIES = CVErr(xlErrNA): Exit Function
    MORT_SERIES = theCalls.ResultOf("MORT_SERIES", Array(model, series, options))
End Function

Public Function MORT_STAT(model As Variant, Optional name_ As Variant) As Variant
Attribute MORT_STAT.VB_Description = "A fitted model's goodness of fit: one statistic, or all of them with their names."
Attribute MORT_STAT.VB_ProcData.VB_Invoke_Func = " \n14"
    MORT_STAT = theCalls.ResultOf("MORT_STAT", Array(model, name_))
End Function

Public Function MORT_SURVIVAL(records As Variant, start As Variant, end_ As Variant, Optional options As Variant) As Variant
Attribute MORT_SURVIVAL.VB_Description = "The Kaplan-Meier probability of surviving to each age, with each life at risk only once it has entered."
Attribute MORT_SURVIVAL.VB_ProcData.VB_Invoke_Func = " \n14"
    MORT_SURVIVAL = theCalls.ResultOf("MORT_SURVIVAL", Array(records, start, end_, options))
End Function

Public Function MORT_TABLE(source As Variant, Optional options As Variant) As Variant
Attribute MORT_TABLE.VB_Description = "A handle for a published table, or for your own from a range or a file."
Attribute MORT_TABLE.VB_ProcData.VB_Invoke_Func = " \n14"
    MORT_TABLE = theCalls.ResultOf("MORT_TABLE", Array(source, options))
End Function

Public Function MORT_TABLES(Optional search As Variant, Optional options As Variant) As Variant
Attribute MORT_TABLES.VB_Description = "Lists the published tables: the name to type, the SOA identity, the title and the base date."
Attribute MORT_TABLES.VB_ProcData.VB_Invoke_Func = " \n14"
    MORT_TABLES = theCalls.ResultOf("MORT_TABLES", Array(search, options))
End Function

Public Function MORT_TESTS(basis As Variant, data As Variant, Optional options As Variant) As Variant
Attribute MORT_TESTS.VB_Description = "The six standard tests of a graduation, or of any basis, against deaths by age, each with a verdict."
Attribute MORT_TESTS.VB_ProcData.VB_Invoke_Func = " \n14"
    MORT_TESTS = theCalls.ResultOf("MORT_TESTS", Array(basis, data, options))
End Function

Public Function MORT_VERSION() As Variant
Attribute MORT_VERSION.VB_Description = "The version of xlmort that is calculating."
Attribute MORT_VERSION.VB_ProcData.VB_Invoke_Func = " \n14"
    MORT_VERSION = theCalls.ResultOf("MORT_VERSION", Array())
End Function

Public Function MORT_WHY(cell As Variant) As Variant
Attribute MORT_WHY.VB_Description = "The reason for an error, with what to do about it. Empty text if there is no error."
Attribute MORT_WHY.VB_ProcData.VB_Invoke_Func = " \n14"
    MORT_WHY = theCalls.ResultOf("MORT_WHY", Array(cell))
End Function

Public Function PENSION_BENEFITS(tranches As Variant, Optional options As Variant) As Variant
Attribute PENSION_BENEFITS.VB_Description = "A handle for a scheme's tranches of pension, for the option benefits of the pension functions."
Attribute PENSION_BENEFITS.VB_ProcData.VB_Invoke_Func = " \n14"
    PENSION_BENEFITS = theCalls.ResultOf("PENSION_BENEFITS", Array(tranches, options))
End Function

Public Function PENSION_BUY_IN(members As Variant, male_basis As Variant, female_basis As Variant, interest As Variant, Optional date_ As Variant, Optional options As Variant) As Variant
Attribute PENSION_BUY_IN.VB_Description = "The premium to insure all or part of a scheme and its yield against gilts, or its effect on funding."
Attribute PENSION_BUY_IN.VB_ProcData.VB_Invoke_Func = " \n14"
    PENSION_BUY_IN = theCalls.ResultOf("PENSION_BUY_IN", Array(members, male_basis, female_basis, interest, date_, options))
End Function

Public Function PENSION_CAPITAL(members As Variant, male_basis As Variant, female_basis As Variant, interest As Variant, Optional date_ As Variant, Optional options As Variant) As Variant
Attribute PENSION_CAPITAL.VB_Description = "A book's best estimate, standard-formula stress, ICA, one-year value-at-risk and risk margin."
Attribute PENSION_CAPITAL.VB_ProcData.VB_Invoke_Func = " \n14"
    If theWizard.IsOpen() Then PENSION_CAPITAL = CVErr(xlErrNA): Exit Function
    PENSION_CAPITAL = theCalls.ResultOf("PENSION_CAPITAL", Array(members, male_basis, female_basis, interest, date_, options))
End Function

Public Function PENSION_CASHFLOWS(members As Variant, male_basis As Variant, female_basis As Variant, interest As Variant, Optional date_ As Variant, Optional options As Variant) As Variant
Attribute PENSION_CASHFLOWS.VB_Description = "A scheme's expected payments, with a row for each year or month: by kind, in total, and discounted."
Attribute PENSION_CASHFLOWS.VB_ProcData.VB_Invoke_Func = " \n14"
    PENSION_CASHFLOWS = theCalls.ResultOf("PENSION_CASHFLOWS", Array(members, male_basis, female_basis, interest, date_, options))
End Function

Public Function PENSION_CHANGE(opening As Variant, closing As Variant, Optional options As Variant) As Variant
Attribute PENSION_CHANGE.VB_Description = "Explains the change in a scheme's value between two valuations, step by step."
Attribute PENSION_CHANGE.VB_ProcData.VB_Invoke_Func = " \n14"
    PENSION_CHANGE = theCalls.ResultOf("PENSION_CHANGE", Array(opening, closing, options))
End Function

Public Function PENSION_CHECK(members As Variant, Optional date_ As Variant, Optional options As Variant) As Variant
Attribute PENSION_CHECK.VB_Description = "Lists every member whose data is wrong or doubtful, with the reason."
Attribute PENSION_CHECK.VB_ProcData.VB_Invoke_Func = " \n14"
    PENSION_CHECK = theCalls.ResultOf("PENSION_CHECK", Array(members, date_, options))
End Function

Public Function PENSION_DECREMENTS(table As Variant, Optional options As Variant) As Variant
Attribute PENSION_DECREMENTS.VB_Description = "A handle for active members' rates of leaving and their salary scale, for the option decrements."
Attribute PENSION_DECREMENTS.VB_ProcData.VB_Invoke_Func = " \n14"
    PENSION_DECREMENTS = theCalls.ResultOf("PENSION_DECREMENTS", Array(table, options))
End Function

Public Function PENSION_FACTORS(kind As Variant, basis As Variant, ages As Variant, interest As Variant, Optional date_ As Variant, Optional options As Variant) As Variant
Attribute PENSION_FACTORS.VB_Description = "Factors for early or late retirement, commutation or a transfer that cost the scheme nothing."
Attribute PENSION_FACTORS.VB_ProcData.VB_Invoke_Func = " \n14"
    PENSION_FACTORS = theCalls.ResultOf("PENSION_FACTORS", Array(kind, basis, ages, interest, date_, options))
End Function

Public Function PENSION_INCREASE(rule As Variant, inflation As Variant, Optional volatility As Variant, Optional year_ As Variant, Optional options As Variant) As Variant
Attribute PENSION_INCREASE.VB_Description = "The expected increase in a year, with any cap and floor priced by Black's formula."
Attribute PENSION_INCREASE.VB_ProcData.VB_Invoke_Func = " \n14"
    PENSION_INCREASE = theCalls.ResultOf("PENSION_INCREASE", Array(rule, inflation, volatility, year_, options))
End Function

Public Function PENSION_MODEL_RISK(members As Variant, male_basis As Variant, female_basis As Variant, interest As Variant, models As Variant, Optional date_ As Variant, Optional weights As Variant, Optional female_models As Variant, Optional options As Variant) As Variant
Attribute PENSION_MODEL_RISK.VB_Description = "A book's value and trend risk on several models side by side, and on a weighted mixture of them."
Attribute PENSION_MODEL_RISK.VB_ProcData.VB_Invoke_Func = " \n14"
    If theWizard.IsOpen() Then PENSION_MODEL_RISK = CVErr(xlErrNA): Exit Function
    PENSION_MODEL_RISK = theCalls.ResultOf("PENSION_MODEL_RISK", Array(members, male_basis, female_basis, interest, models, date_, weights, female_models, options))
End Function

Public Function PENSION_RISK(members As Variant, male_basis As Variant, female_basis As Variant, interest As Variant, Optional date_ As Variant, Optional options As Variant) As Variant
Attribute PENSION_RISK.VB_Description = "Splits the standard deviation of a scheme's run-off cost into trend, idiosyncratic and basis risk."
Attribute PENSION_RISK.VB_ProcData.VB_Invoke_Func = " \n14"
    If theWizard.IsOpen() Then PENSION_RISK = CVErr(xlErrNA): Exit Function
    PENSION_RISK = theCalls.ResultOf("PENSION_RISK", Array(members, male_basis, female_basis, interest, date_, options))
End Function

Public Function PENSION_SENSITIVITIES(members As Variant, male_basis As Variant, female_basis As Variant, interest As Variant, Optional date_ As Variant, Optional options As Variant) As Variant
Attribute PENSION_SENSITIVITIES.VB_Description = "A scheme's value, and its change under each standard move of interest, inflation, pay and mortality."
Attribute PENSION_SENSITIVITIES.VB_ProcData.VB_Invoke_Func = " \n14"
    If theWizard.IsOpen() Then PENSION_SENSITIVITIES = CVErr(xlErrNA): Exit Function
    PENSION_SENSITIVITIES = theCalls.ResultOf("PENSION_SENSITIVITIES", Array(members, male_basis, female_basis, interest, date_, options))
End Function

Public Function PENSION_SERVICE_TABLE(decrements As Variant, Optional basis As Variant, Optional date_ As Variant, Optional radix As Variant) As Variant
Attribute PENSION_SERVICE_TABLE.VB_Description = "A service table: the number in service at each age, and those who leave by each cause."
Attribute PENSION_SERVICE_TABLE.VB_ProcData.VB_Invoke_Func = " \n14"
    PENSION_SERVICE_TABLE = theCalls.ResultOf("PENSION_SERVICE_TABLE", Array(decrements, basis, date_, radix))
End Function

Public Function PENSION_VALUATION(members As Variant, male_basis As Variant, female_basis As Variant, interest As Variant, Optional date_ As Variant, Optional options As Variant) As Variant
Attribute PENSION_VALUATION.VB_Description = "A handle for a whole valuation, with its members and assumptions, to compare with another."
Attribute PENSION_VALUATION.VB_ProcData.VB_Invoke_Func = " \n14"
    PENSION_VALUATION = theCalls.ResultOf("PENSION_VALUATION", Array(members, male_basis, female_basis, interest, date_, options))
End Function

Public Function PENSION_VALUE(members As Variant, male_basis As Variant, female_basis As Variant, interest As Variant, Optional date_ As Variant, Optional options As Variant) As Variant
Attribute PENSION_VALUE.VB_Description = "The value of a scheme's benefits: one figure, or a table by member or by group with durations."
Attribute PENSION_VALUE.VB_ProcData.VB_Invoke_Func = " \n14"
    PENSION_VALUE = theCalls.ResultOf("PENSION_VALUE", Array(members, male_basis, female_basis, interest, date_, options))
End Function

Public Function YIELD_CURVE(source As Variant, Optional options As Variant) As Variant
Attribute YIELD_CURVE.VB_Description = "A handle for a yield curve, to give wherever an interest rate is asked for."
Attribute YIELD_CURVE.VB_ProcData.VB_Invoke_Func = " \n14"
    YIELD_CURVE = theCalls.ResultOf("YIELD_CURVE", Array(source, options))
End Function
