Attribute VB_Name = "XlmortRegistry"
' Generated from the registry by python tools/regenerate.py. Do not edit.
Option Explicit

Public Function FunctionNames() As Variant
    Dim listed As String
    listed = listed & " ANNUITY_CONTINUOUS ANNUITY_DISTRIBUTION ANNUITY_DUE ANNUITY_IMMEDIATE ANNUITY_JOINT"
    listed = listed & " ANNUITY_QUOTE ASSURANCE_JOINT ASSURANCE_PREMIUM ASSURANCE_RESERVE ASSURANCE_VALUE"
    listed = listed & " ICA_CAPITAL ICA_PORTFOLIO ICA_RUN_OFF ICA_SENSITIVITIES LIBRARY_CONVERGE"
    listed = listed & " LIBRARY_IMPROVEMENT LIBRARY_LIST LIBRARY_PROJECTION LIBRARY_RF LLMA_INDEX"
    listed = listed & " LONGEVITY_HEDGE_EFFECTIVENESS LONGEVITY_QFORWARD LONGEVITY_QFORWARD_HEDGE LONGEVITY_QFORWARD_RATE LONGEVITY_STRESS"
    listed = listed & " LONGEVITY_SWAP LONGEVITY_SWAP_IN_FORCE LONGEVITY_VAR MORT_AE MORT_AGE"
    listed = listed & " MORT_BACKTEST MORT_BASIS MORT_BLEND MORT_COMMUTATION MORT_COMPARE"
    listed = listed & " MORT_DATA MORT_EX MORT_EXPOSURE MORT_FACTORS MORT_FAN"
    listed = listed & " MORT_FIT MORT_GRADUATE MORT_HELP MORT_INFO MORT_LAW"
    listed = listed & " MORT_LIFE_TABLE MORT_MU MORT_MX MORT_PARAMS MORT_PX"
    listed = listed & " MORT_QX MORT_RESIDUALS MORT_SCENARIOS MORT_SERIES MORT_STAT"
    listed = listed & " MORT_SURVIVAL MORT_TABLE MORT_TABLES MORT_TESTS MORT_VERSION"
    listed = listed & " MORT_WHY PENSION_BENEFITS PENSION_BUY_IN PENSION_CAPITAL PENSION_CASHFLOWS"
    listed = listed & " PENSION_CHANGE PENSION_CHECK PENSION_DECREMENTS PENSION_FACTORS PENSION_INCREASE"
    listed = listed & " PENSION_MODEL_RISK PENSION_RISK PENSION_SENSITIVITIES PENSION_SERVICE_TABLE PENSION_VALUATION"
    listed = listed & " PENSION_VALUE YIELD_CURVE"
    FunctionNames = Split(Mid$(listed, 2), " ")
End Function

Public Function HandleMakers() As Variant
    Dim listed As String
    listed = listed & " ICA_PORTFOLIO LIBRARY_CONVERGE LIBRARY_PROJECTION LLMA_INDEX LONGEVITY_VAR"
    listed = listed & " MORT_BASIS MORT_BLEND MORT_DATA MORT_FACTORS MORT_FIT"
    listed = listed & " MORT_GRADUATE MORT_INFO MORT_LAW MORT_STAT MORT_TABLE"
    listed = listed & " PENSION_BENEFITS PENSION_CAPITAL PENSION_DECREMENTS PENSION_VALUATION PENSION_VALUE"
    listed = listed & " YIELD_CURVE"
    HandleMakers = Split(Mid$(listed, 2), " ")
End Function

Public Function FilePatterns() As Variant
    Dim listed As String
    listed = listed & " *.csv *.tsv *.tab *.txt *.dat"
    listed = listed & " *.prn *.xls *.xlsx *.xlsm *.xlsb"
    listed = listed & " *.ods *.xml *.xtbml *\* ./*"
    listed = listed & " ../* ?:/*"
    FilePatterns = Split(Mid$(listed, 2), " ")
End Function

Public Function BuiltFrom() As String
    BuiltFrom = "xlmort 0.2.0"
End Function

Public Sub RegisterHelp()
    Describe_ANNUITY_CONTINUOUS
    Describe_ANNUITY_DISTRIBUTION
    Describe_ANNUITY_DUE
    Describe_ANNUITY_IMMEDIATE
    Describe_ANNUITY_JOINT
    Describe_ANNUITY_QUOTE
    Describe_ASSURANCE_JOINT
    Describe_ASSURANCE_PREMIUM
    Describe_ASSURANCE_RESERVE
    Describe_ASSURANCE_VALUE
    Describe_ICA_CAPITAL
    Describe_ICA_PORTFOLIO
    Describe_ICA_RUN_OFF
    Describe_ICA_SENSITIVITIES
    Describe_LIBRARY_CONVERGE
    Describe_LIBRARY_IMPROVEMENT
    Describe_LIBRARY_LIST
    Describe_LIBRARY_PROJECTION
    Describe_LIBRARY_RF
    Describe_LLMA_INDEX
    Describe_LONGEVITY_HEDGE_EFFECTIVENESS
    Describe_LONGEVITY_QFORWARD
    Describe_LONGEVITY_QFORWARD_HEDGE
    Describe_LONGEVITY_QFORWARD_RATE
    Describe_LONGEVITY_STRESS
    Describe_LONGEVITY_SWAP
    Describe_LONGEVITY_SWAP_IN_FORCE
    Describe_LONGEVITY_VAR
    Describe_MORT_AE
    Describe_MORT_AGE
    Describe_MORT_BACKTEST
    Describe_MORT_BASIS
    Describe_MORT_BLEND
    Describe_MORT_COMMUTATION
    Describe_MORT_COMPARE
    Describe_MORT_DATA
    Describe_MORT_EX
    Describe_MORT_EXPOSURE
    Describe_MORT_FACTORS
    Describe_MORT_FAN
    Describe_MORT_FIT
    Describe_MORT_GRADUATE
    Describe_MORT_HELP
    Describe_MORT_INFO
    Describe_MORT_LAW
    Describe_MORT_LIFE_TABLE
    Describe_MORT_MU
    Describe_MORT_MX
    Describe_MORT_PARAMS
    Describe_MORT_PX
    Describe_MORT_QX
    Describe_MORT_RESIDUALS
    Describe_MORT_SCENARIOS
    Describe_MORT_SERIES
    Describe_MORT_STAT
    Describe_MORT_SURVIVAL
    Describe_MORT_TABLE
    Describe_MORT_TABLES
    Describe_MORT_TESTS
    Describe_MORT_VERSION
    Describe_MORT_WHY
    Describe_PENSION_BENEFITS
    Describe_PENSION_BUY_IN
    Describe_PENSION_CAPITAL
    Describe_PENSION_CASHFLOWS
    Describe_PENSION_CHANGE
    Describe_PENSION_CHECK
    Describe_PENSION_DECREMENTS
    Describe_PENSION_FACTORS
    Describe_PENSION_INCREASE
    Describe_PENSION_MODEL_RISK
    Describe_PENSION_RISK
    Describe_PENSION_SENSITIVITIES
    Describe_PENSION_SERVICE_TABLE
    Describe_PENSION_VALUATION
    Describe_PENSION_VALUE
    Describe_YIELD_CURVE
End Sub

Private Sub Describe_ANNUITY_CONTINUOUS()
    Dim helps(0 To 8) As Variant
    helps(0) = "A table's name, a handle, a fitted model, two columns of ages and rates, or text such as ""PCMA00 + Medium Cohort""."
    helps(1) = "The exact age in years, such as 65 or 65.25."
    helps(2) = "The annual effective rate of interest, such as 5%, or a YIELD_CURVE handle."
    helps(3) = "A date, or a year (its anniversary of the base date). Default: the basis's base date."
    helps(4) = "Years before it starts. Default: 0."
    helps(5) = "The most years it runs for, from the end of deferment. Default: for life."
    helps(6) = "The increase on each anniversary of the end of deferment: a rate, or a rule such as CPI, RPI(0%,5%), RPI+0.5% or 75% CPI. Default: 0."
    helps(7) = "Years of payments that are certain, once the life survives deferment. Default: 0."
    helps(8) = "Text such as ""name=value; name=value"", or a two-column range. Names: method, view, round, fractional, since_selection, scenarios, seed, parameter_risk, resamples, extrapolation, improvement, kind, show, rpi, cpi, volatility, increase_date, first_increase."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!ANNUITY_CONTINUOUS", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="The value of 1 a year, paid continuously while the life survives. It has no frequency argument."
End Sub

Private Sub Describe_ANNUITY_DISTRIBUTION()
    Dim helps(0 To 8) As Variant
    helps(0) = "A handle from MORT_FIT, a built-in model such as ""Lockwood CMI"", or a table with such a model as its projection."
    helps(1) = "The exact age in years, such as 65 or 65.25."
    helps(2) = "The annual effective rate of interest, such as 5%, or a YIELD_CURVE handle."
    helps(3) = "A date, or a year (its anniversary of the base date). Default: the basis's base date."
    helps(4) = "Years before it starts. Default: 0."
    helps(5) = "A range of levels. Default: 0.5%, 5%, 25%, 50%, 75%, 95% and 99.5%."
    helps(6) = "Bases to place in the distribution; or projections, such as ""Medium Cohort"", to put on the same base rates. Default: none."
    helps(7) = "Text such as ""name=value; name=value"", or a two-column range. See MORT_HELP for the names."
    helps(8) = "Each life's amount a year, for the distribution of their total. Default: 1 a year on each age alone."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!ANNUITY_DISTRIBUTION", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="The mean, standard deviation and percentiles of an annuity's value over a model's scenarios."
End Sub

Private Sub Describe_ANNUITY_DUE()
    Dim helps(0 To 9) As Variant
    helps(0) = "A table's name, a handle, a fitted model, two columns of ages and rates, or text such as ""PCMA00 + Medium Cohort""."
    helps(1) = "The exact age in years, such as 65 or 65.25."
    helps(2) = "The annual effective rate of interest, such as 5%, or a YIELD_CURVE handle."
    helps(3) = "A date, or a year (its anniversary of the base date). Default: the basis's base date."
    helps(4) = "Years before it starts. Default: 0."
    helps(5) = "The most years it runs for, from the end of deferment. Default: for life."
    helps(6) = "Payments a year, such as 12 for monthly. Default: 1."
    helps(7) = "The increase on each anniversary of the end of deferment: a rate, or a rule such as CPI, RPI(0%,5%), RPI+0.5% or 75% CPI. Default: 0."
    helps(8) = "Years of payments that are certain, once the life survives deferment. Default: 0."
    helps(9) = "Text such as ""name=value; name=value"", or a two-column range. Names: method, view, round, fractional, since_selection, scenarios, seed, parameter_risk, resamples, extrapolation, improvement, kind, show, rpi, cpi, volatility, increase_date, first_increase."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!ANNUITY_DUE", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="The value of 1 a year, paid in advance while the life survives."
End Sub

Private Sub Describe_ANNUITY_IMMEDIATE()
    Dim helps(0 To 9) As Variant
    helps(0) = "A table's name, a handle, a fitted model, two columns of ages and rates, or text such as ""PCMA00 + Medium Cohort""."
    helps(1) = "The exact age in years, such as 65 or 65.25."
    helps(2) = "The annual effective rate of interest, such as 5%, or a YIELD_CURVE handle."
    helps(3) = "A date, or a year (its anniversary of the base date). Default: the basis's base date."
    helps(4) = "Years before it starts. Default: 0."
    helps(5) = "The most years it runs for, from the end of deferment. Default: for life."
    helps(6) = "Payments a year, such as 12 for monthly. Default: 1."
    helps(7) = "The increase on each anniversary of the end of deferment: a rate, or a rule such as CPI, RPI(0%,5%), RPI+0.5% or 75% CPI. Default: 0."
    helps(8) = "Years of payments that are certain, once the life survives deferment. Default: 0."
    helps(9) = "Text such as ""name=value; name=value"", or a two-column range. Names: method, view, round, fractional, since_selection, scenarios, seed, parameter_risk, resamples, extrapolation, improvement, kind, show, rpi, cpi, volatility, increase_date, first_increase."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!ANNUITY_IMMEDIATE", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="The value of 1 a year, paid in arrears while the life survives."
End Sub

Private Sub Describe_ANNUITY_JOINT()
    Dim helps(0 To 11) As Variant
    helps(0) = "A table's name, a handle, a fitted model, two columns of ages and rates, or text such as ""PCMA00 + Medium Cohort""."
    helps(1) = "The exact age in years, such as 65 or 65.25."
    helps(2) = "The second life's basis."
    helps(3) = "The second life's exact age."
    helps(4) = "The annual effective rate of interest, such as 5%, or a YIELD_CURVE handle."
    helps(5) = "A date, or a year (its anniversary of the base date). Default: the basis's base date."
    helps(6) = "joint (the default) while both live, last while either does, or reversionary to life 2 after life 1."
    helps(7) = "Years before it starts. Default: 0."
    helps(8) = "The most years it runs for, from the end of deferment. Default: for life."
    helps(9) = "Payments a year, such as 12 for monthly. Default: 1."
    helps(10) = "The increase on each anniversary of the end of deferment: a rate, or a rule such as CPI, RPI(0%,5%), RPI+0.5% or 75% CPI. Default: 0."
    helps(11) = "Text such as ""name=value; name=value"", or a two-column range. Names: timing, view, round, fractional, since_selection, show, rpi, cpi, volatility, increase_date, first_increase."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!ANNUITY_JOINT", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="The value of 1 a year on two independent lives, each on its own basis. It is paid in advance."
End Sub

Private Sub Describe_ANNUITY_QUOTE()
    Dim helps(0 To 7) As Variant
    helps(0) = "A table's name, a handle, a fitted model, two columns of ages and rates, or text such as ""PCMA00 + Medium Cohort""."
    helps(1) = "The exact age in years, such as 65 or 65.25."
    helps(2) = "The annual effective rate of interest, such as 5%, or a YIELD_CURVE handle."
    helps(3) = "The purchase price."
    helps(4) = "A date, or a year (its anniversary of the base date). Default: the basis's base date."
    helps(5) = "The spouse's basis. Default: no spouse."
    helps(6) = "The spouse's exact age. Default: no spouse."
    helps(7) = "Text such as ""name=value; name=value"", or a two-column range. See MORT_HELP for the names."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!ANNUITY_QUOTE", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="The yearly pension that a price buys, with a spouse, guarantee, escalation, protection and expenses."
End Sub

Private Sub Describe_ASSURANCE_JOINT()
    Dim helps(0 To 11) As Variant
    helps(0) = "A table's name, a handle, a fitted model, two columns of ages and rates, or text such as ""PCMA00 + Medium Cohort""."
    helps(1) = "The exact age in years, such as 65 or 65.25."
    helps(2) = "The second life's basis."
    helps(3) = "The second life's exact age."
    helps(4) = "The annual effective rate of interest, such as 5%, or a YIELD_CURVE handle."
    helps(5) = "A date, or a year (its anniversary of the base date). Default: the basis's base date."
    helps(6) = "joint (the default) pays on the first death, and last on the second."
    helps(7) = "Years before it starts. Default: 0."
    helps(8) = "The most years it runs for, from the end of deferment. Default: for life."
    helps(9) = "A claim is paid at the end of the year of death, or with 12 at the end of the month. Default: 1."
    helps(10) = "death (the default; also term or whole life), endowment, pure endowment, increasing (1, 2, 3... by year) or decreasing (n, n-1... 1)."
    helps(11) = "Text such as ""name=value; name=value"", or a two-column range. Names: timing, view, round, fractional, since_selection, show."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!ASSURANCE_JOINT", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="The value of 1 on the first or second death of two independent lives, each on its own basis."
End Sub

Private Sub Describe_ASSURANCE_PREMIUM()
    Dim helps(0 To 9) As Variant
    helps(0) = "A table's name, a handle, a fitted model, two columns of ages and rates, or text such as ""PCMA00 + Medium Cohort""."
    helps(1) = "The exact age in years, such as 65 or 65.25."
    helps(2) = "The annual effective rate of interest, such as 5%, or a YIELD_CURVE handle."
    helps(3) = "A date, or a year (its anniversary of the base date). Default: the basis's base date."
    helps(4) = "The policy's term in years. Default: for life."
    helps(5) = "The years of premiums, or 0 for a single premium. Default: the term."
    helps(6) = "Premiums a year, such as 12 for monthly. Default: 1."
    helps(7) = "death (the default; also term or whole life), endowment, pure endowment, increasing (1, 2, 3... by year) or decreasing (n, n-1... 1)."
    helps(8) = "The sum assured. Default: 1."
    helps(9) = "Text such as ""name=value; name=value"", or a two-column range. Names: initial_expense, renewal_expense, premium_expense, claim_expense, claim_frequency, timing, fractional, view, round, since_selection, extrapolation, improvement, show."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!ASSURANCE_PREMIUM", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="The level premium a year, paid in advance, whose value equals that of the benefits and expenses."
End Sub

Private Sub Describe_ASSURANCE_RESERVE()
    Dim helps(0 To 11) As Variant
    helps(0) = "A table's name, a handle, a fitted model, two columns of ages and rates, or text such as ""PCMA00 + Medium Cohort""."
    helps(1) = "The exact age at issue."
    helps(2) = "The annual effective rate of interest, such as 5%, or a YIELD_CURVE handle."
    helps(3) = "The years since issue."
    helps(4) = "The date or year of issue. Default: the basis's base date."
    helps(5) = "The policy's term in years. Default: for life."
    helps(6) = "The years of premiums, or 0 for a single premium. Default: the term."
    helps(7) = "Premiums a year, such as 12 for monthly. Default: 1."
    helps(8) = "death (the default; also term or whole life), endowment, pure endowment, increasing (1, 2, 3... by year) or decreasing (n, n-1... 1)."
    helps(9) = "The sum assured. Default: 1."
    helps(10) = "The premium a year. Default: that of ASSURANCE_PREMIUM."
    helps(11) = "Text such as ""name=value; name=value"", or a two-column range. Names: initial_expense, renewal_expense, premium_expense, claim_expense, claim_frequency, timing, fractional, view, round, since_selection, extrapolation, improvement, curve_from, show."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!ASSURANCE_RESERVE", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="The prospective reserve for a policy still in force, just before any premium or maturity then due."
End Sub

Private Sub Describe_ASSURANCE_VALUE()
    Dim helps(0 To 8) As Variant
    helps(0) = "A table's name, a handle, a fitted model, two columns of ages and rates, or text such as ""PCMA00 + Medium Cohort""."
    helps(1) = "The exact age in years, such as 65 or 65.25."
    helps(2) = "The annual effective rate of interest, such as 5%, or a YIELD_CURVE handle."
    helps(3) = "A date, or a year (its anniversary of the base date). Default: the basis's base date."
    helps(4) = "Years before it starts. Default: 0."
    helps(5) = "The most years it runs for, from the end of deferment. Default: for life."
    helps(6) = "A claim is paid at the end of the year of death, or with 12 at the end of the month. Default: 1."
    helps(7) = "death (the default; also term or whole life), endowment, pure endowment, increasing (1, 2, 3... by year) or decreasing (n, n-1... 1)."
    helps(8) = "Text such as ""name=value; name=value"", or a two-column range. Names: timing, view, round, fractional, since_selection, scenarios, seed, parameter_risk, resamples, extrapolation, improvement, show."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!ASSURANCE_VALUE", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="The value of a sum of 1, paid at the end of the year of death."
End Sub

Private Sub Describe_ICA_CAPITAL()
    Dim helps(0 To 8) As Variant
    helps(0) = "A handle from MORT_FIT, a built-in model such as ""Lockwood CMI"", or a table with such a model as its projection."
    helps(1) = "The exact age: by default, in the year after the model's data ends."
    helps(2) = "The annual effective rate of interest, such as 5%, or a YIELD_CURVE handle."
    helps(3) = "The pension a year, or the sum assured. Default: 1."
    helps(4) = "The age from which the pension is paid; older lives are paid now. Default: 65."
    helps(5) = "The confidence level. Default: 99.5%."
    helps(6) = "Text such as ""name=value; name=value"", or a two-column range. See MORT_HELP for the names."
    helps(7) = "Each life's own term in years. Default: the option term, or else for life."
    helps(8) = "Each second life's exact age. Default: by the option age_gap."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!ICA_CAPITAL", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="One-year capital for each life alone: by default, for a level pension paid yearly in advance."
End Sub

Private Sub Describe_ICA_PORTFOLIO()
    Dim helps(0 To 8) As Variant
    helps(0) = "A handle from MORT_FIT, a built-in model such as ""Lockwood CMI"", or a table with such a model as its projection."
    helps(1) = "The exact age: by default, in the year after the model's data ends."
    helps(2) = "The annual effective rate of interest, such as 5%, or a YIELD_CURVE handle."
    helps(3) = "The pension a year, or the sum assured. Default: 1."
    helps(4) = "The age from which the pension is paid; older lives are paid now. Default: 65."
    helps(5) = "The confidence level. Default: 99.5%."
    helps(6) = "Text such as ""name=value; name=value"", or a two-column range. See MORT_HELP for the names."
    helps(7) = "Each life's own term in years. Default: the option term, or else for life."
    helps(8) = "Each second life's exact age. Default: by the option age_gap."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!ICA_PORTFOLIO", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="One diversified figure of one-year longevity capital, for all the ages and amounts together."
End Sub

Private Sub Describe_ICA_RUN_OFF()
    Dim helps(0 To 9) As Variant
    helps(0) = "A handle from MORT_FIT, a built-in model such as ""Lockwood CMI"", or a table with such a model as its projection."
    helps(1) = "The exact age: by default, in the year after the model's data ends."
    helps(2) = "The annual effective rate of interest, such as 5%, or a YIELD_CURVE handle."
    helps(3) = "The pension a year, or the sum assured. Default: 1."
    helps(4) = "The age from which the pension is paid; older lives are paid now. Default: 65."
    helps(5) = "The confidence level. Default: 99.5%."
    helps(6) = "A range of levels. Default: 5%, 25%, 50%, 75% and 95%."
    helps(7) = "Text such as ""name=value; name=value"", or a two-column range. See MORT_HELP for the names."
    helps(8) = "Each life's own term in years. Default: the option term, or else for life."
    helps(9) = "Each second life's exact age. Default: by the option age_gap."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!ICA_RUN_OFF", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="A fund's fan as it pays the pensions: its mean, percentiles and chance of ruin, a row for each year."
End Sub

Private Sub Describe_ICA_SENSITIVITIES()
    Dim helps(0 To 7) As Variant
    helps(0) = "A handle from MORT_FIT, a built-in model such as ""Lockwood CMI"", or a table with such a model as its projection."
    helps(1) = "The exact age: by default, in the year after the model's data ends."
    helps(2) = "The annual effective rate of interest, such as 5%, or a YIELD_CURVE handle."
    helps(3) = "The pension a year, or the sum assured. Default: 1."
    helps(4) = "The age from which the pension is paid; older lives are paid now. Default: 65."
    helps(5) = "Text such as ""name=value; name=value"", or a two-column range. See MORT_HELP for the names."
    helps(6) = "Each life's own term in years. Default: the option term, or else for life."
    helps(7) = "Each second life's exact age. Default: by the option age_gap."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!ICA_SENSITIVITIES", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="How next year's expected liability moves with each of the model's innovations: a row for each age."
End Sub

Private Sub Describe_LIBRARY_CONVERGE()
    Dim helps(0 To 3) As Variant
    helps(0) = "A fitted model, or columns of age, age-period rate and, if wanted, cohort rate."
    helps(1) = "The long-term rate of improvement, such as 1.5%."
    helps(2) = "The year that the initial rates lead into. Default: a model's last year."
    helps(3) = "Text such as ""name=value; name=value"", or a two-column range. Names: taper, periods, midpoint, initial_addition, cohort_long_term, cohort_periods, cohort_midpoint, cohort_initial_addition, constant_addition, name."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!LIBRARY_CONVERGE", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="A handle for a projection that converges from initial rates of improvement to a long-term rate."
End Sub

Private Sub Describe_LIBRARY_IMPROVEMENT()
    Dim helps(0 To 2) As Variant
    helps(0) = "A name such as ""Medium Cohort_1% minimum"" or ""1.5% p.a."", a handle, or a fitted model."
    helps(1) = "A whole age."
    helps(2) = "The calendar year."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!LIBRARY_IMPROVEMENT", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="The rate of improvement into the year: 1 - RF(age, year) / RF(age, year - 1)."
End Sub

Private Sub Describe_LIBRARY_LIST()
    Dim helps(0 To 0) As Variant
    helps(0) = "Text that the names must contain. Default: list them all."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!LIBRARY_LIST", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="Lists the Library's projections, then your imports and the SOA's scales, each with its status."
End Sub

Private Sub Describe_LIBRARY_PROJECTION()
    Dim helps(0 To 1) As Variant
    helps(0) = "A grid by age and year, columns of age, year and value, or a scale by age alone, in a range or a file; or a name."
    helps(1) = "Text such as ""name=value; name=value"", or a two-column range. Names: kind, per, extend, sheet, where, column, name, limiting_age, natural_timing, sex, decimal, year."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!LIBRARY_PROJECTION", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="A handle for your own projection, such as one of the CMI's sheets."
End Sub

Private Sub Describe_LIBRARY_RF()
    Dim helps(0 To 3) As Variant
    helps(0) = "A name such as ""Medium Cohort_1% minimum"" or ""1.5% p.a."", a handle, or a fitted model."
    helps(1) = "A whole age."
    helps(2) = "The calendar year."
    helps(3) = "The year whose factor is divided out. Default: the projection's base year."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!LIBRARY_RF", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="The cumulative reduction factor RF(age, year), divided by RF(age, from_year) if that is given."
End Sub

Private Sub Describe_LLMA_INDEX()
    Dim helps(0 To 5) As Variant
    helps(0) = "A MORT_DATA handle of deaths and populations."
    helps(1) = "England & Wales, Germany, Netherlands or USA; or Own, with the options ages and q119."
    helps(2) = "Graduated qx (the default), crude mx, the complete period ex, or basis for a handle to one year's table."
    helps(3) = "A whole age. Default: all, in a table."
    helps(4) = "A calendar year. Default: all, in a table; for a basis, the last."
    helps(5) = "Text such as ""name=value; name=value"", or a two-column range. Names: population, rounding, ages, q119, smoothing, knots, leap_years."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!LLMA_INDEX", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="The LLMA's longevity index, calculated from your data by its published method."
End Sub

Private Sub Describe_LONGEVITY_HEDGE_EFFECTIVENESS()
    Dim helps(0 To 8) As Variant
    helps(0) = "A range or file with a row for each member, and headings: sex, age or date of birth, pension, and if wanted status, retirement age and more."
    helps(1) = "The basis for men. A table's name, a handle, a fitted model, two columns of ages and rates, or text such as ""PCMA00 + Medium Cohort""."
    helps(2) = "The basis for women, which may be the same."
    helps(3) = "The annual effective rate of interest, such as 5%, or a YIELD_CURVE handle."
    helps(4) = "The whole age whose q is the reference rate. A range gives several contracts."
    helps(5) = "The calendar year of the reference rate. A range gives several contracts."
    helps(6) = "The notional held in each contract. Default: those of LONGEVITY_QFORWARD_HEDGE."
    helps(7) = "A date, or a year (its anniversary of the base date). Default: the basis's base date."
    helps(8) = "Text such as ""name=value; name=value"", or a two-column range. See MORT_HELP for the names."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!LONGEVITY_HEDGE_EFFECTIVENESS", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="Each part of a scheme's longevity risk before and after a hedge of q-forwards, and the share removed."
End Sub

Private Sub Describe_LONGEVITY_QFORWARD()
    Dim helps(0 To 2) As Variant
    helps(0) = "The notional amount."
    helps(1) = "The fixed rate of mortality, such as 1.2%."
    helps(2) = "The rate of mortality that came about."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!LONGEVITY_QFORWARD", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="A q-forward's settlement to the receiver of the fixed rate: notional x 100 x (fixed - realised)."
End Sub

Private Sub Describe_LONGEVITY_QFORWARD_HEDGE()
    Dim helps(0 To 7) As Variant
    helps(0) = "A range or file with a row for each member, and headings: sex, age or date of birth, pension, and if wanted status, retirement age and more."
    helps(1) = "The basis for men. A table's name, a handle, a fitted model, two columns of ages and rates, or text such as ""PCMA00 + Medium Cohort""."
    helps(2) = "The basis for women, which may be the same."
    helps(3) = "The annual effective rate of interest, such as 5%, or a YIELD_CURVE handle."
    helps(4) = "The whole age whose q is the reference rate. A range gives several contracts."
    helps(5) = "The calendar year of the reference rate. A range gives several contracts."
    helps(6) = "A date, or a year (its anniversary of the base date). Default: the basis's base date."
    helps(7) = "Text such as ""name=value; name=value"", or a two-column range. See MORT_HELP for the names."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!LONGEVITY_QFORWARD_HEDGE", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="The q-forward notionals that best hedge a scheme's trend risk, with a row for each contract."
End Sub

Private Sub Describe_LONGEVITY_QFORWARD_RATE()
    Dim helps(0 To 3) As Variant
    helps(0) = "A handle from MORT_FIT, a built-in model such as ""Lockwood CMI"", or a table with such a model as its projection."
    helps(1) = "The whole age whose q is the reference rate."
    helps(2) = "The calendar year of the reference rate."
    helps(3) = "Text such as ""name=value; name=value"", or a two-column range. Names: risk_premium, scenarios, seed, parameter_risk, resamples."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!LONGEVITY_QFORWARD_RATE", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="The fair fixed rate of a q-forward: the mean of that year's q over a model's scenarios."
End Sub

Private Sub Describe_LONGEVITY_STRESS()
    Dim helps(0 To 10) As Variant
    helps(0) = "A table's name, a handle, a fitted model, two columns of ages and rates, or text such as ""PCMA00 + Medium Cohort""."
    helps(1) = "The exact age in years, such as 65 or 65.25."
    helps(2) = "The annual effective rate of interest, such as 5%, or a YIELD_CURVE handle."
    helps(3) = "The pension a year, or the sum assured. Default: 1."
    helps(4) = "The age from which the pension is paid; older lives are paid now. Default: 65."
    helps(5) = "The permanent fall in every q. Default: Solvency II's 20%, or for an assurance its rise of 15%; or none if trend is given."
    helps(6) = "Extra improvement a year, compounding from nothing at the date, such as 0.5%. Default: none."
    helps(7) = "A date, or a year (its anniversary of the base date). Default: the basis's base date."
    helps(8) = "Text such as ""name=value; name=value"", or a two-column range. See MORT_HELP for the names."
    helps(9) = "Each life's own term in years. Default: the option term, or else for life."
    helps(10) = "Each second life's exact age. Default: by the option age_gap."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!LONGEVITY_STRESS", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="The rise in a benefit's value when mortality changes: by default, the Solvency II standard formula's."
End Sub

Private Sub Describe_LONGEVITY_SWAP()
    Dim helps(0 To 5) As Variant
    helps(0) = "A range or file with a row for each member, and headings: sex, age or date of birth, pension, and if wanted status, retirement age and more."
    helps(1) = "The basis for men. A table's name, a handle, a fitted model, two columns of ages and rates, or text such as ""PCMA00 + Medium Cohort""."
    helps(2) = "The basis for women, which may be the same."
    helps(3) = "The annual effective rate of interest, such as 5%, or a YIELD_CURVE handle."
    helps(4) = "A date, or a year (its anniversary of the base date). Default: the basis's base date."
    helps(5) = "Text such as ""name=value; name=value"", or a two-column range. See MORT_HELP for the names."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!LONGEVITY_SWAP", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="A scheme's longevity swap: its legs, fee, fair value and collateral, or its effect on funding."
End Sub

Private Sub Describe_LONGEVITY_SWAP_IN_FORCE()
    Dim helps(0 To 3) As Variant
    helps(0) = "The members and basis on which it was struck: a handle from PENSION_VALUATION."
    helps(1) = "The survivors on today's basis, likewise. They are matched by id."
    helps(2) = "The benefits really paid since to those covered, before any share: a total, or a range with each year's. Default: not known."
    helps(3) = "Text such as ""name=value; name=value"", or a two-column range. Names: show, fee, fixed_leg, new_dependants, market_interest, cover, share."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!LONGEVITY_SWAP_IN_FORCE", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="A longevity swap that was struck earlier: its fair value today, why that moved, and what it has paid."
End Sub

Private Sub Describe_LONGEVITY_VAR()
    Dim helps(0 To 8) As Variant
    helps(0) = "A handle from MORT_FIT, a built-in model, or a table with one as its projection."
    helps(1) = "The exact age: by default, in the year after the model's data ends."
    helps(2) = "The annual effective rate of interest, such as 5%, or a YIELD_CURVE handle."
    helps(3) = "The pension a year, or the sum assured. Default: 1."
    helps(4) = "The age from which the pension is paid; older lives are paid now. Default: 65."
    helps(5) = "The confidence level. Default: 99.5%."
    helps(6) = "Text such as ""name=value; name=value"", or a two-column range. See MORT_HELP for the names."
    helps(7) = "Each life's own term in years. Default: the option term, or else for life."
    helps(8) = "Each second life's exact age. Default: by the option age_gap."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!LONGEVITY_VAR", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="One-year value-at-risk with recalibration, and its standard error, for all the lives together."
End Sub

Private Sub Describe_MORT_AE()
    Dim helps(0 To 2) As Variant
    helps(0) = "A table's name, a handle, a fitted model, two columns of ages and rates, or text such as ""PCMA00 + Medium Cohort""."
    helps(1) = "Records as for MORT_EXPOSURE, with the options start and end; a MORT_DATA handle; or a table headed age, deaths and exposure, and if wanted year, sex and amount (the pension of each life in the row)."
    helps(2) = "Text such as ""name=value; name=value"", or a two-column range. See MORT_HELP for the names."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!MORT_AE", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="Actual against expected deaths, in total and by age band or any factors: by lives, then by amounts."
End Sub

Private Sub Describe_MORT_AGE()
    Dim helps(0 To 2) As Variant
    helps(0) = "The date of birth."
    helps(1) = "The date on which the age is wanted."
    helps(2) = "Text such as ""name=value; name=value"", or a two-column range. Names: age."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!MORT_AGE", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="The exact age on a date."
End Sub

Private Sub Describe_MORT_BACKTEST()
    Dim helps(0 To 2) As Variant
    helps(0) = "A handle from MORT_FIT, or a built-in model such as ""Lockwood CMI""."
    helps(1) = "The last year that the model may see."
    helps(2) = "Text such as ""name=value; name=value"", or a two-column range. Names: level, parameter_risk."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!MORT_BACKTEST", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="Fits the model again up to a cut-off year, and scores its forecast against each later year."
End Sub

Private Sub Describe_MORT_BASIS()
    Dim helps(0 To 5) As Variant
    helps(0) = "A table's name, a handle, a fitted model, or two columns of ages and rates."
    helps(1) = "A name such as ""Medium Cohort_1% minimum"" or ""1.5% p.a."", a handle, or a fitted model. Default: none."
    helps(2) = "The date to which the table's rates apply. Default: the table's own. It is not the valuation date: moving it on by n years drops n years of improvement, as MORT_INFO shows."
    helps(3) = "The share of the table's rates to use, such as 95%. Default: 100%."
    helps(4) = "Years added to the age when reading the table: -2 treats lives as two years younger. Default: 0."
    helps(5) = "Text such as ""name=value; name=value"", or a two-column range. Names: close, oldest_ages, limiting_age, timing, multiplier_by_age, extra, multiplier_by_year, innovations."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!MORT_BASIS", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="A handle for a table with a projection, a multiplier and an age rating."
End Sub

Private Sub Describe_MORT_BLEND()
    Dim helps(0 To 2) As Variant
    helps(0) = "A row or column of names, handles or basis text."
    helps(1) = "The share of each basis. They add up to 100%."
    helps(2) = "Text such as ""name=value; name=value"", or a two-column range. Names: pivot."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!MORT_BLEND", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="A handle for a weighted blend of bases, such as a unisex table."
End Sub

Private Sub Describe_MORT_COMMUTATION()
    Dim helps(0 To 5) As Variant
    helps(0) = "A table's name, a handle, a fitted model, two columns of ages and rates, or text such as ""PCMA00 + Medium Cohort""."
    helps(1) = "The annual effective rate of interest, such as 5%, or a YIELD_CURVE handle."
    helps(2) = "The whole age of the first row, reached on the date. Default: the basis's first age."
    helps(3) = "A date, or a year (its anniversary of the base date). Default: the basis's base date."
    helps(4) = "The lives at the first age. Default: 100,000."
    helps(5) = "Text such as ""name=value; name=value"", or a two-column range. Names: view, round, since_selection, extrapolation, improvement."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!MORT_COMMUTATION", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="Commutation columns with headings: age, Dx, Nx, Sx, Cx, Mx and Rx."
End Sub

Private Sub Describe_MORT_COMPARE()
    Dim helps(0 To 0) As Variant
    helps(0) = "A range of MORT_FIT handles, on the same data, ages and years."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!MORT_COMPARE", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="Sets fitted models side by side, and ranks them by BIC."
End Sub

Private Sub Describe_MORT_DATA()
    Dim helps(0 To 2) As Variant
    helps(0) = "Deaths by age and year, in a range or a file; or one table of age, year, deaths and exposure."
    helps(1) = "Exposures by age and year. Default: they are in the same table as the deaths."
    helps(2) = "Text such as ""name=value; name=value"", or a two-column range. Names: sex, exposure, age, sheet, where, name, exposure_sheet, exposure_where, column, exposure_column, decimal, year."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!MORT_DATA", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="A handle for deaths and exposures by age, or band of ages, and year."
End Sub

Private Sub Describe_MORT_EX()
    Dim helps(0 To 3) As Variant
    helps(0) = "A table's name, a handle, a fitted model, two columns of ages and rates, or text such as ""PCMA00 + Medium Cohort""."
    helps(1) = "The exact age in years, such as 65 or 65.25."
    helps(2) = "A date, or a year (its anniversary of the base date). Default: the basis's base date."
    helps(3) = "Text such as ""name=value; name=value"", or a two-column range. Names: kind, view, round, fractional, since_selection, scenarios, seed, parameter_risk, resamples, extrapolation, improvement, show."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!MORT_EX", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="The complete expectation of life, which at a whole age is the curtate expectation plus 0.5."
End Sub

Private Sub Describe_MORT_EXPOSURE()
    Dim helps(0 To 4) As Variant
    helps(0) = "A range or file headed date of birth, entry date, and either exit date and status or date of death. If wanted also id, sex, amount, issue date and any factors."
    helps(1) = "The study's first day, or a year for its 1 January."
    helps(2) = "The study's last day, which is inside it, or a year for its 31 December."
    helps(3) = "Any of age, year, duration, sex, amount and the records' own columns, such as ""age, year""; or ""total"". Default: age."
    helps(4) = "Text such as ""name=value; name=value"", or a two-column range. Names: exposure, age, rate_year, ages, band, amount_bands, show, dead, dates, sex, sheet, where, decimal."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!MORT_EXPOSURE", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="Years of exposure and deaths from members' records, counted by day: by lives, and by any amounts."
End Sub

Private Sub Describe_MORT_FACTORS()
    Dim helps(0 To 5) As Variant
    helps(0) = "A table's name, a handle, a fitted model, two columns of ages and rates, or text such as ""PCMA00 + Medium Cohort""."
    helps(1) = "A range or file headed date of birth, entry date, and either exit date and status or date of death. If wanted also id, sex, amount, issue date and any factors."
    helps(2) = "The study's first day, or a year for its 1 January."
    helps(3) = "The study's last day, which is inside it, or a year for its 31 December."
    helps(4) = "Any of sex, amount, age, year, duration and the records' own columns, such as ""sex, region""."
    helps(5) = "Text such as ""name=value; name=value"", or a two-column range. Names: show, reference, weights, amount_bands, band, ages, confidence, exposure, female_basis, select, name, dead, dates, sex, sheet, where, decimal."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!MORT_FACTORS", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="Multipliers of a basis for each level of several factors, estimated together by a Poisson GLM."
End Sub

Private Sub Describe_MORT_FAN()
    Dim helps(0 To 4) As Variant
    helps(0) = "A handle from MORT_FIT, or a built-in model such as ""Lockwood CMI""."
    helps(1) = "The age on 1 January of each year; for a cohort, of the first."
    helps(2) = "The years, such as ""2025-2060"". Default: the 40 after the data."
    helps(3) = "A range of levels. Default: 5%, 25%, 50%, 75% and 95%."
    helps(4) = "Text such as ""name=value; name=value"", or a two-column range. Names: measure, follow, interest, scenarios, seed, parameter_risk, resamples, view, extrapolation, improvement."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!MORT_FAN", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="A fan chart's figures: the central forecast and percentiles at one age or for one cohort, by year."
End Sub

Private Sub Describe_MORT_FIT()
    Dim helps(0 To 4) As Variant
    helps(0) = "LC, CBD, APC, APCI, RH, M6, M7, M8, Plat, Plat full, LC SVD, De Feo, De Feo adjusted, Product-ratio, P-spline AP, P-spline AC, GM(r,s), GM(r,s) cohort or GM(r,s) static."
    helps(1) = "A handle from MORT_DATA, or the sample ""Simulated males"" or ""Simulated females""."
    helps(2) = "The ages to fit, such as ""55-89"", or ""0-100+"" to pool the oldest. Default: all but an open group."
    helps(3) = "The years to fit, such as ""1961-2019"". Default: all."
    helps(4) = "Text such as ""name=value; name=value"", or a two-column range. See MORT_HELP for the names."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!MORT_FIT", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="Fits a model, and gives a handle that works as a basis, as a projection and in ICA_CAPITAL."
End Sub

Private Sub Describe_MORT_GRADUATE()
    Dim helps(0 To 3) As Variant
    helps(0) = "Whittaker; Gompertz, Makeham, Weibull, Perks, Beard, Kannisto or Heligman-Pollard; GM(r,s); or standard, for a function of a standard table."
    helps(1) = "Records as for MORT_EXPOSURE, with the options start and end; a MORT_DATA handle; or a table headed age, deaths and exposure, and if wanted year, sex and amount (the pension of each life in the row)."
    helps(2) = "The ages to fit, such as ""60-95"". Default: all."
    helps(3) = "Text such as ""name=value; name=value"", or a two-column range. Names: smoothing, order, standard, form, oldest, base_date, weights, show, confidence, name, start, end, years, exposure, age, dead, dates, sex, sheet, where, decimal."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!MORT_GRADUATE", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="Smooths crude rates by age into a dated table, and gives a handle that can be projected and priced on."
End Sub

Private Sub Describe_MORT_HELP()
    Dim helps(0 To 0) As Variant
    helps(0) = "A function's name, such as ""ANNUITY_DUE"", or a topic, such as ""guarantee"". Default: list them all."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!MORT_HELP", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="Lists the functions, finds those on a topic, or explains one: its arguments, options and an example."
End Sub

Private Sub Describe_MORT_INFO()
    Dim helps(0 To 1) As Variant
    helps(0) = "Any handle; the name of a table, basis, projection or model; or a range or file of rates or members."
    helps(1) = "One item, such as ""Status"" or ""Summary"". Default: all, with their names."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!MORT_INFO", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="The source, range, status and assumptions of any handle or name, and how its input was read."
End Sub

Private Sub Describe_MORT_LAW()
    Dim helps(0 To 2) As Variant
    helps(0) = "Gompertz, Makeham, Weibull, Perks, Beard, Kannisto or Heligman-Pollard."
    helps(1) = "A row or column of the parameters in order, such as Makeham's A, B and c; or their letters with their values."
    helps(2) = "Text such as ""name=value; name=value"", or a two-column range. Names: base_date, limiting_age."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!MORT_LAW", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="A handle for a law of mortality. Part years follow the law itself."
End Sub

Private Sub Describe_MORT_LIFE_TABLE()
    Dim helps(0 To 4) As Variant
    helps(0) = "A table's name, a handle, a fitted model, two columns of ages and rates, or text such as ""PCMA00 + Medium Cohort""."
    helps(1) = "The whole age of the first row, reached on the date. Default: the basis's first age."
    helps(2) = "A date, or a year (its anniversary of the base date). Default: the basis's base date."
    helps(3) = "The lives at the first age. Default: 100,000."
    helps(4) = "Text such as ""name=value; name=value"", or a two-column range. Names: view, round, since_selection, extrapolation, improvement, columns."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!MORT_LIFE_TABLE", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="A life table with headings: age, qx, px, lx, dx and the complete expectation ex."
End Sub

Private Sub Describe_MORT_MU()
    Dim helps(0 To 3) As Variant
    helps(0) = "A table's name, a handle, a fitted model, two columns of ages and rates, or text such as ""PCMA00 + Medium Cohort""."
    helps(1) = "The exact age in years, such as 65 or 65.25."
    helps(2) = "A date, or a year (its anniversary of the base date). Default: the basis's base date."
    helps(3) = "Text such as ""name=value; name=value"", or a two-column range. Names: method, view, round, fractional, since_selection, scenarios, seed, parameter_risk, resamples, extrapolation, improvement."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!MORT_MU", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="The force of mortality at an exact age."
End Sub

Private Sub Describe_MORT_MX()
    Dim helps(0 To 3) As Variant
    helps(0) = "A table's name, a handle, a fitted model, two columns of ages and rates, or text such as ""PCMA00 + Medium Cohort"". Or a MORT_DATA handle."
    helps(1) = "The exact age in years, such as 65 or 65.25."
    helps(2) = "A date, or a year (its anniversary of the base date). Default: the basis's base date."
    helps(3) = "Text such as ""name=value; name=value"", or a two-column range. Names: view, round, fractional, since_selection, scenarios, seed, parameter_risk, resamples, extrapolation, improvement."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!MORT_MX", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="The central death rate over the next year; for a MORT_DATA handle, the crude rate in that year."
End Sub

Private Sub Describe_MORT_PARAMS()
    Dim helps(0 To 1) As Variant
    helps(0) = "A handle from MORT_FIT, or a built-in model such as ""Lockwood CMI""."
    helps(1) = "kappa (the default), age, gamma, time series or correlations. For GM also centring; for a P-spline, log rates or standard errors."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!MORT_PARAMS", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="A table of a fitted model's parameters, with headings."
End Sub

Private Sub Describe_MORT_PX()
    Dim helps(0 To 4) As Variant
    helps(0) = "A table's name, a handle, a fitted model, two columns of ages and rates, or text such as ""PCMA00 + Medium Cohort""."
    helps(1) = "The exact age in years, such as 65 or 65.25."
    helps(2) = "The years to survive, which need not be whole."
    helps(3) = "A date, or a year (its anniversary of the base date). Default: the basis's base date."
    helps(4) = "Text such as ""name=value; name=value"", or a two-column range. Names: view, round, fractional, since_selection, scenarios, seed, parameter_risk, resamples, extrapolation, improvement."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!MORT_PX", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="The probability that a life of this age on this date survives the term."
End Sub

Private Sub Describe_MORT_QX()
    Dim helps(0 To 3) As Variant
    helps(0) = "A table's name, a handle, a fitted model, two columns of ages and rates, or text such as ""PCMA00 + Medium Cohort""."
    helps(1) = "The exact age in years, such as 65 or 65.25."
    helps(2) = "A date, or a year (its anniversary of the base date). Default: the basis's base date."
    helps(3) = "Text such as ""name=value; name=value"", or a two-column range. Names: view, round, fractional, since_selection, scenarios, seed, parameter_risk, resamples, extrapolation, improvement."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!MORT_QX", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="The probability that a life of this age on this date dies within a year."
End Sub

Private Sub Describe_MORT_RESIDUALS()
    Dim helps(0 To 2) As Variant
    helps(0) = "A handle from MORT_FIT, or a built-in model such as ""Lockwood CMI""."
    helps(1) = "deviance (the default), pearson or autocorrelations."
    helps(2) = "Text such as ""name=value; name=value"", or a two-column range. Names: lags."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!MORT_RESIDUALS", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="A model's residuals by age and year, or the autocorrelations of its Pearson residuals."
End Sub

Private Sub Describe_MORT_SCENARIOS()
    Dim helps(0 To 3) As Variant
    helps(0) = "A handle from MORT_FIT, or a built-in model such as ""Lockwood CMI""."
    helps(1) = "The ages, such as ""65-95"". Default: those fitted."
    helps(2) = "The years, such as ""2025-2060"". Default: the 40 after the data."
    helps(3) = "Text such as ""name=value; name=value"", or a two-column range. Names: measure, scenarios, seed, parameter_risk, resamples, extrapolation, improvement."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!MORT_SCENARIOS", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="A model's simulated rates, for a calculation of your own: a row for each scenario and age, by year."
End Sub

Private Sub Describe_MORT_SERIES()
    Dim helps(0 To 2) As Variant
    helps(0) = "A handle from MORT_FIT, a built-in model such as ""Lockwood CMI"", or two columns of years and values."
    helps(1) = "The series, such as kappa1 or gamma. Default: the first."
    helps(2) = "Text such as ""name=value; name=value"", or a two-column range. Names: show, horizon, level, parameter_risk, from_year, lags, differences, arima."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!MORT_SERIES", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="One of a model's time series: its forecast with an interval, its residuals, or a choice of process."
End Sub

Private Sub Describe_MORT_STAT()
    Dim helps(0 To 1) As Variant
    helps(0) = "A handle from MORT_FIT, or a built-in model such as ""Lockwood CMI""."
    helps(1) = "loglik, deviance, parameters, aic, bic, residual variance, r2, observations or converged. Default: all."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!MORT_STAT", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="A fitted model's goodness of fit: one statistic, or all of them with their names."
End Sub

Private Sub Describe_MORT_SURVIVAL()
    Dim helps(0 To 3) As Variant
    helps(0) = "A range or file headed date of birth, entry date, and either exit date and status or date of death. If wanted also id, sex, amount, issue date and any factors."
    helps(1) = "The study's first day, or a year for its 1 January."
    helps(2) = "The study's last day, which is inside it, or a year for its 31 December."
    helps(3) = "Text such as ""name=value; name=value"", or a two-column range. Names: from_age, by, show, confidence, amount_bands, dead, dates, sex, sheet, where, decimal."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!MORT_SURVIVAL", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="The Kaplan-Meier probability of surviving to each age, with each life at risk only once it has entered."
End Sub

Private Sub Describe_MORT_TABLE()
    Dim helps(0 To 1) As Variant
    helps(0) = "A name such as ""PCMA00"" or ""SOA 1705"", a range of ages and rates, or a file's path."
    helps(1) = "Text such as ""name=value; name=value"", or a two-column range. Names: sheet, where, column, first_age, per, close, base_date, select, kind, name, sex, year, bands, decimal."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!MORT_TABLE", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="A handle for a published table, or for your own from a range or a file."
End Sub

Private Sub Describe_MORT_TABLES()
    Dim helps(0 To 1) As Variant
    helps(0) = "Words to look for, such as ""RP-2014"", or ""*"" for all. Default: the UK tables with usual names."
    helps(1) = "Text such as ""name=value; name=value"", or a two-column range. Names: country, kind, sex, year."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!MORT_TABLES", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="Lists the published tables: the name to type, the SOA identity, the title and the base date."
End Sub

Private Sub Describe_MORT_TESTS()
    Dim helps(0 To 2) As Variant
    helps(0) = "A table's name, a handle, a fitted model, two columns of ages and rates, or text such as ""PCMA00 + Medium Cohort""."
    helps(1) = "Records as for MORT_EXPOSURE, with the options start and end; a MORT_DATA handle; or a table headed age, deaths and exposure, and if wanted year, sex and amount (the pension of each life in the row)."
    helps(2) = "Text such as ""name=value; name=value"", or a two-column range. Names: ages, parameters, cumulative, significance, pool, weights, show, start, end, years, exposure, age, female_basis, select, dead, dates, sex, sheet, where, decimal."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!MORT_TESTS", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="The six standard tests of a graduation, or of any basis, against deaths by age, each with a verdict."
End Sub

Private Sub Describe_MORT_VERSION()
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!MORT_VERSION", Category:="xlmort", _
        Description:="The version of xlmort that is calculating."
End Sub

Private Sub Describe_MORT_WHY()
    Dim helps(0 To 0) As Variant
    helps(0) = "A cell that shows an error, or a formula that gives one."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!MORT_WHY", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="The reason for an error, with what to do about it. Empty text if there is no error."
End Sub

Private Sub Describe_PENSION_BENEFITS()
    Dim helps(0 To 1) As Variant
    helps(0) = "A range or file with a row for each tranche, headed tranche and any of: increases, revaluation, retirement age, spouse fraction, guarantee, and more."
    helps(1) = "Text such as ""name=value; name=value"", or a two-column range. Names: fixed_rates, name, sheet, where, decimal."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!PENSION_BENEFITS", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="A handle for a scheme's tranches of pension, for the option benefits of the pension functions."
End Sub

Private Sub Describe_PENSION_BUY_IN()
    Dim helps(0 To 5) As Variant
    helps(0) = "A range or file with a row for each member, and headings: sex, age or date of birth, pension, and if wanted status, retirement age and more."
    helps(1) = "The basis for men. A table's name, a handle, a fitted model, two columns of ages and rates, or text such as ""PCMA00 + Medium Cohort""."
    helps(2) = "The basis for women, which may be the same."
    helps(3) = "The annual effective rate of interest, such as 5%, or a YIELD_CURVE handle."
    helps(4) = "A date, or a year (its anniversary of the base date). Default: the basis's base date."
    helps(5) = "Text such as ""name=value; name=value"", or a two-column range. See MORT_HELP for the names."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!PENSION_BUY_IN", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="The premium to insure all or part of a scheme and its yield against gilts, or its effect on funding."
End Sub

Private Sub Describe_PENSION_CAPITAL()
    Dim helps(0 To 5) As Variant
    helps(0) = "A range or file with a row for each member, and headings: sex, age or date of birth, pension, and if wanted status, retirement age and more."
    helps(1) = "The basis for men. A table's name, a handle, a fitted model, two columns of ages and rates, or text such as ""PCMA00 + Medium Cohort""."
    helps(2) = "The basis for women, which may be the same."
    helps(3) = "The annual effective rate of interest, such as 5%, or a YIELD_CURVE handle."
    helps(4) = "A date, or a year (its anniversary of the base date). Default: the basis's base date."
    helps(5) = "Text such as ""name=value; name=value"", or a two-column range. See MORT_HELP for the names."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!PENSION_CAPITAL", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="A book's best estimate, standard-formula stress, ICA, one-year value-at-risk and risk margin."
End Sub

Private Sub Describe_PENSION_CASHFLOWS()
    Dim helps(0 To 5) As Variant
    helps(0) = "A range or file with a row for each member, and headings: sex, age or date of birth, pension, and if wanted status, retirement age and more."
    helps(1) = "The basis for men. A table's name, a handle, a fitted model, two columns of ages and rates, or text such as ""PCMA00 + Medium Cohort""."
    helps(2) = "The basis for women, which may be the same."
    helps(3) = "The annual effective rate of interest, such as 5%, or a YIELD_CURVE handle."
    helps(4) = "A date, or a year (its anniversary of the base date). Default: the basis's base date."
    helps(5) = "Text such as ""name=value; name=value"", or a two-column range. See MORT_HELP for the names."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!PENSION_CASHFLOWS", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="A scheme's expected payments, with a row for each year or month: by kind, in total, and discounted."
End Sub

Private Sub Describe_PENSION_CHANGE()
    Dim helps(0 To 2) As Variant
    helps(0) = "The earlier valuation: a handle from PENSION_VALUATION."
    helps(1) = "The later one. Members are matched by their id."
    helps(2) = "Text such as ""name=value; name=value"", or a two-column range. Names: benefits_paid."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!PENSION_CHANGE", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="Explains the change in a scheme's value between two valuations, step by step."
End Sub

Private Sub Describe_PENSION_CHECK()
    Dim helps(0 To 2) As Variant
    helps(0) = "A range or file with a row for each member, and headings: sex, age or date of birth, pension, and if wanted status, retirement age and more."
    helps(1) = "A date, or a year (its anniversary of the base date). Default: the basis's base date."
    helps(2) = "Text such as ""name=value; name=value"", or a two-column range. Names: retirement_age, benefits, sheet, where, dates, decimal."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!PENSION_CHECK", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="Lists every member whose data is wrong or doubtful, with the reason."
End Sub

Private Sub Describe_PENSION_DECREMENTS()
    Dim helps(0 To 1) As Variant
    helps(0) = "A range or file with a row for each age, headed age and any of: withdrawal, ill health, retirement, death, retirement on birthday and salary scale."
    helps(1) = "Text such as ""name=value; name=value"", or a two-column range. Names: rates, name, sheet, where, decimal."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!PENSION_DECREMENTS", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="A handle for active members' rates of leaving and their salary scale, for the option decrements."
End Sub

Private Sub Describe_PENSION_FACTORS()
    Dim helps(0 To 5) As Variant
    helps(0) = "early, late, commutation or transfer."
    helps(1) = "A table's name, a handle, a fitted model, two columns of ages and rates, or text such as ""PCMA00 + Medium Cohort""."
    helps(2) = "The exact ages at which the option is taken."
    helps(3) = "The annual effective rate of interest, such as 5%, or a YIELD_CURVE handle."
    helps(4) = "A date, or a year (its anniversary of the base date). Default: the basis's base date."
    helps(5) = "Text such as ""name=value; name=value"", or a two-column range. See MORT_HELP for the names."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!PENSION_FACTORS", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="Factors for early or late retirement, commutation or a transfer that cost the scheme nothing."
End Sub

Private Sub Describe_PENSION_INCREASE()
    Dim helps(0 To 4) As Variant
    helps(0) = "The increase: a rate, or a rule such as CPI, RPI(0%,5%), RPI+0.5% or 75% CPI."
    helps(1) = "What the rule's index stands for: a rate, or a YIELD_CURVE of spot inflation."
    helps(2) = "The standard deviation of each year's inflation, such as 1.5%. Default: none."
    helps(3) = "Which year's increase: 1 for the first. Default: 1."
    helps(4) = "Text such as ""name=value; name=value"", or a two-column range. Names: limits."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!PENSION_INCREASE", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="The expected increase in a year, with any cap and floor priced by Black's formula."
End Sub

Private Sub Describe_PENSION_MODEL_RISK()
    Dim helps(0 To 8) As Variant
    helps(0) = "A range or file with a row for each member, and headings: sex, age or date of birth, pension, and if wanted status, retirement age and more."
    helps(1) = "The basis for men. A table's name, a handle, a fitted model, two columns of ages and rates, or text such as ""PCMA00 + Medium Cohort""."
    helps(2) = "The basis for women, which may be the same."
    helps(3) = "The annual effective rate of interest, such as 5%, or a YIELD_CURVE handle."
    helps(4) = "A range of handles from MORT_FIT, or built-in models."
    helps(5) = "A date, or a year (its anniversary of the base date). Default: the basis's base date."
    helps(6) = "The models' weights, in any unit. Default: equal."
    helps(7) = "For women, one to go with each model. Default: the same models."
    helps(8) = "Text such as ""name=value; name=value"", or a two-column range. See MORT_HELP for the names."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!PENSION_MODEL_RISK", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="A book's value and trend risk on several models side by side, and on a weighted mixture of them."
End Sub

Private Sub Describe_PENSION_RISK()
    Dim helps(0 To 5) As Variant
    helps(0) = "A range or file with a row for each member, and headings: sex, age or date of birth, pension, and if wanted status, retirement age and more."
    helps(1) = "The basis for men. A table's name, a handle, a fitted model, two columns of ages and rates, or text such as ""PCMA00 + Medium Cohort""."
    helps(2) = "The basis for women, which may be the same."
    helps(3) = "The annual effective rate of interest, such as 5%, or a YIELD_CURVE handle."
    helps(4) = "A date, or a year (its anniversary of the base date). Default: the basis's base date."
    helps(5) = "Text such as ""name=value; name=value"", or a two-column range. See MORT_HELP for the names."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!PENSION_RISK", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="Splits the standard deviation of a scheme's run-off cost into trend, idiosyncratic and basis risk."
End Sub

Private Sub Describe_PENSION_SENSITIVITIES()
    Dim helps(0 To 5) As Variant
    helps(0) = "A range or file with a row for each member, and headings: sex, age or date of birth, pension, and if wanted status, retirement age and more."
    helps(1) = "The basis for men. A table's name, a handle, a fitted model, two columns of ages and rates, or text such as ""PCMA00 + Medium Cohort""."
    helps(2) = "The basis for women, which may be the same."
    helps(3) = "The annual effective rate of interest, such as 5%, or a YIELD_CURVE handle."
    helps(4) = "A date, or a year (its anniversary of the base date). Default: the basis's base date."
    helps(5) = "Text such as ""name=value; name=value"", or a two-column range. See MORT_HELP for the names."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!PENSION_SENSITIVITIES", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="A scheme's value, and its change under each standard move of interest, inflation, pay and mortality."
End Sub

Private Sub Describe_PENSION_SERVICE_TABLE()
    Dim helps(0 To 3) As Variant
    helps(0) = "A handle from PENSION_DECREMENTS."
    helps(1) = "The basis for deaths, if the decrements have none. Default: their own rates."
    helps(2) = "A date, or a year (its anniversary of the base date). Default: the basis's base date."
    helps(3) = "The lives at the first age. Default: 1,000,000."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!PENSION_SERVICE_TABLE", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="A service table: the number in service at each age, and those who leave by each cause."
End Sub

Private Sub Describe_PENSION_VALUATION()
    Dim helps(0 To 5) As Variant
    helps(0) = "A range or file with a row for each member, and headings: sex, age or date of birth, pension, and if wanted status, retirement age and more."
    helps(1) = "The basis for men. A table's name, a handle, a fitted model, two columns of ages and rates, or text such as ""PCMA00 + Medium Cohort""."
    helps(2) = "The basis for women, which may be the same."
    helps(3) = "The annual effective rate of interest, such as 5%, or a YIELD_CURVE handle."
    helps(4) = "A date, or a year (its anniversary of the base date). Default: the basis's base date."
    helps(5) = "Text such as ""name=value; name=value"", or a two-column range. See MORT_HELP for the names."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!PENSION_VALUATION", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="A handle for a whole valuation, with its members and assumptions, to compare with another."
End Sub

Private Sub Describe_PENSION_VALUE()
    Dim helps(0 To 5) As Variant
    helps(0) = "A range or file with a row for each member, and headings: sex, age or date of birth, pension, and if wanted status, retirement age and more."
    helps(1) = "The basis for men. A table's name, a handle, a fitted model, two columns of ages and rates, or text such as ""PCMA00 + Medium Cohort""."
    helps(2) = "The basis for women, which may be the same."
    helps(3) = "The annual effective rate of interest, such as 5%, or a YIELD_CURVE handle."
    helps(4) = "A date, or a year (its anniversary of the base date). Default: the basis's base date."
    helps(5) = "Text such as ""name=value; name=value"", or a two-column range. See MORT_HELP for the names."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!PENSION_VALUE", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="The value of a scheme's benefits: one figure, or a table by member or by group with durations."
End Sub

Private Sub Describe_YIELD_CURVE()
    Dim helps(0 To 1) As Variant
    helps(0) = "Terms in years beside rates, in a range or a file such as EIOPA's, the Bank of England's or the US Treasury's. Or three US segment rates, or a curve's handle to add a margin to."
    helps(1) = "Text such as ""name=value; name=value"", or a two-column range. Names: sheet, where, column, date, compounding, per, margin, extend, name, decimal, dates, rates, year."
    Application.MacroOptions Macro:="'" & Application.ThisWorkbook.Name & "'!YIELD_CURVE", Category:="xlmort", ArgumentDescriptions:=helps, _
        Description:="A handle for a yield curve, to give wherever an interest rate is asked for."
End Sub
