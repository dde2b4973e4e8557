"""The quantities that head the columns of life tables, projections, and deaths and exposures."""

from functools import lru_cache

from xlmort.sources.formats.cell_text import Cell, band_in
from xlmort.sources.grids.heading_meaning import Meaning, Vocabulary, read_heading
from xlmort.sources.grids.marks import Mark
from xlmort.sources.grids.phrases import LONGEST_HEADING, Phrases, split_at_remark

# Each name reads well in a message, after "the column holds".
FORCE = "a force of mortality"
IMPROVEMENT = "improvements"
TREND = "an exponential trend"
FACTOR = "reduction factors"
SURVIVAL = "p"
DEATH_PROBABILITY = "q"
CENTRAL_RATE = "m"
SURVIVORS = "l"
EXPECTATION = "expectations of life"
YEARS_LIVED = "years lived, L(x)"
TABLE_DEATHS = "the life table's deaths, d(x)"
DEATH_RATE = "death rates"  # which could be q or m
DEATH_COUNT = "deaths"
EXPOSURE = "exposures"
PRESENT_AGE = "ages"
ISSUE_AGE = "ages at issue"
CALENDAR_YEAR = "years"
DURATION = "durations"

AGE_WORDS = (
    r"x|(attained|exact|current|present|member|single)?ages?"
    r"(x|(in)?years|yrs|last|nearest|exact|gr(ou)?ps?|band|interval|class|attained|atdeath|revolu|atteint)?"
    r"(birthday)?x?|(groupe|classe|tranche)dages?|(vollendetes|erreichtes)?alter(s(gruppe|jahre?)|injahren|x)?"
    r"|(grupode)?edad(es)?x?|(classedi)?etax?|leeftijdx?|idadex?|alder|wiek|vek"
)
YEAR_WORDS = (
    r"t|(calendar)?(years?|yr)t?|time|(time|ref(erence)?|calendar)?period|refdate|(kalender)?(jahr|jaar)|annees?|ann?o"
    r"|ar|rok|period[eo]|zeitraum"
)
_ISSUE = r"(issue|entry|select(ion)?|inception|commencement|purchase|start|joining)"
ISSUE_AGE_WORDS = (
    rf"{_ISSUE}age|age(at|on|of)?{_ISSUE}|(eintritts|beginn)alter|age(ala|de|al|d)?(souscription|entree)"
    r"|edad(de|ala)?(entrada|emision|contratacion)|eta(di|all)?ingresso|(aanvangs|instap)leeftijd"
)
DURATION_WORDS = r"(select|policy|curtate)?dur(ation)?|policyyear"
DEATHS_WORDS = (
    r"deaths?|d|claims?|died|actual|(tod|sterbe)(es)?falle|gestorbene|tote|deces|defunciones|muertes"
    r"|fallecidos|decessi|morti|sterfgevallen|overledenen|obitos"
)
EXPECTED_WORDS = r"expected(numberof)?(deaths?|claims?)?|decesattendus|erwartete(tote|todesfalle)"
EXPOSURE_WORDS = (
    r"e[xs]pos(ures?|ed|ition|icion|izione)?|expuestos|esposti|e|ec|etr"
    rf"|{Mark.POPULATION.value}|personyears|lifeyears|inforce|bestand"
)
# Words that say nothing new about deaths or exposures.
COUNT_WORDS = (
    r"no|n|num|number|nb|nombre|anzahl|numero|aantal|counts?|observed|obs|registered|lives|life|persons?|risk"
    r"|central|mid(year)?|average|mean|estimates?|values?|allcauses?|risque|riesgo|rischio|last|birthday|x"
    r"|initiale?|nearest"
)

# Of several in one heading the first counts, so that "standard error of qx" is not q.
_QUANTITIES = {
    "a measure of uncertainty": r"(standard|std|marginof)(error|err|deviation|dev)|variance|confidence"
    r"|(lower|upper)(9\d)?(bound|limit|c[il])|9\dc[il]|[lu]c[il]|(?-i:se|sd)|ecarttype|standardfehler",
    "a comparison of rates": r"ratio|difference|diff|ae|actual(to|over)?expected",
    "logarithms": r"log|ln|logit",
    "odds": r"odds",
    FACTOR: r"(reduction|cumulative(improvement)?)factors?|rf",
    TREND: r"trend(s|funktion|faktor(en)?)?|f(?-i:[xy])|lambda[xy]?|\u03bb[xy]?",
    IMPROVEMENT: r"(mortality)?improvements?|projectionscales?|mp20\d\d|ameliorations?|\w*verbesserung"
    r"|mejoras?|miglioramento|\w*verbetering",
    FORCE: r"forces?|(mu|\u03bc)[xy]?|hazards?|\w*intensit(y|ies|e|at|a|eit|et)"
    r"|intensidad|fuerza|forza|forca|(taux|tanto|tasso|tasa)i(n)?stantaneo?a?|instantaneous",
    "cumulative figures": r"cumulat(ive|ed|iv[ao])|cumulee?s?|[ck]umulierte?|acumulad[ao]s?|cumulatie(f|ve)",
    DEATH_PROBABILITY: r"n?q([xy]t?)?|(death|mortality)prob(abilit(y|ies))?|probdeath"
    r"|(prob(abilit(y|ies))?|chance|risk)of(death|dying)|initial(mortality)?rates?|quotients?"
    r"|probabilitededeces|probabilitadimorte|sterftekans(en)?|sterbewahrscheinlichkeit(en)?"
    r"|probabilidade?de(muerte|morte|fallecimiento)|riesgodemuerte",
    SURVIVAL: r"n?p[xy]|survivalprob(abilit(y|ies))?|(prob(abilit(y|ies))?|chance)ofsurviv(al|ing)|probsurv"
    r"|uberlebenswahrscheinlichkeit(en)?|probabilitedesurvie|probabilidaddesupervivencia"
    r"|probabilitadisopravvivenza|overlevingskans(en)?",
    CENTRAL_RATE: r"n?mxt?|central(death|mortality)?rates?|agespecific(death|mortality)rates?|asdr"
    r"|deathrates(period|cohort)\dx\d+|sterbeziffern?|tauxcentral|tasacentral|tassocentrale",
    EXPECTATION: r"e[xy]|(life)?expectanc(y|ies)|expectations?|lifexp|esperancedevie|speranzadivita"
    r"|levensverwachting|lebenserwartung|esperan[zc]adevida",
    "total years lived, T(x)": r"t[xy]|totpylived",
    YEARS_LIVED: r"n?(?-i:L[xy])|(person|life)?yearslived|pylived|stationarypopulation",
    SURVIVORS: r"l[xy]?|number(oflives|surviving|(still|left)?alive|living)|survivors|survivants"
    r"|sopravviventi|levenden|uberlebende|supervivientes|sobreviventes",
    TABLE_DEATHS: r"n?d[xy]t?|numberdying",
    "annuity or commutation values": r"n?ax|(?-i:[NSCR]x)|annuity(values?|factors?)",
    # The later phrases are here so that their words are not taken for improvements or expectations.
    DEATH_RATE: r"mort(ality|alite|alidad|alita)?|deathrates?|ratesof(death|mortality)|sterblichkeit|sterfte"
    r"|(with(out)?|no|mit|ohne|including|excluding|after|before)(future|mortality)?(improvements?|trend)"
    r"|exsmokers?",
    "expected deaths": EXPECTED_WORDS,
    DEATH_COUNT: DEATHS_WORDS,
    EXPOSURE: rf"{EXPOSURE_WORDS}|ext",
    ISSUE_AGE: ISSUE_AGE_WORDS,
    DURATION: DURATION_WORDS,
    PRESENT_AGE: AGE_WORDS,
    CALENDAR_YEAR: YEAR_WORDS,
}
MORTALITY = Vocabulary(
    _QUANTITIES,
    harmless=rf"{COUNT_WORDS}|rates?|taux|tasas?|tass[oi]|prob(ability)?|within|((with)?in|over)thenext",
)
# What labels a row as a total.
SUMMARY = Phrases(
    {
        "total": r"(grand|sub)?totals?|sum|(ageatdeath)?all(ages)?|mean|average"
        r"|insgesamt|gesamt|summe|totale|totaal|ensemble"
    }
)
_LABELS = Phrases({each: _QUANTITIES[each] for each in (ISSUE_AGE, DURATION, PRESENT_AGE, CALENDAR_YEAR)})


def meaning_of(heading: Cell) -> Meaning:
    return read_heading(heading, MORTALITY)


def heads(cell: Cell, *quantities: str) -> bool:
    """Whether a cell heads a column of labels, as "Age (years)" does. A footnote's number may follow it."""
    if (
        not isinstance(cell, str)
        or "+" in cell
        or _labels_named_in(cell).isdisjoint(quantities)
        or band_in(cell)
    ):
        return False
    return any(
        meaning.quantity in quantities
        and not (meaning.years or meaning.time_count or meaning.per)
        and all(word.isdecimal() for word in meaning.leftover)
        for meaning in map(meaning_of, (cell, split_at_remark(cell)[0]))
    )


@lru_cache(maxsize=4096)
def _labels_named_in(text: str) -> set[str]:
    """A quick first test, as every cell near the top of a sheet is asked whether it is a heading."""
    return _LABELS.found_in(text[:LONGEST_HEADING])


def heads_ages(cell: Cell) -> bool:
    return heads(cell, PRESENT_AGE, ISSUE_AGE)


def heads_years(cell: Cell) -> bool:
    return heads(cell, CALENDAR_YEAR)
