"""The columns that a table of members can have, and the headings that stand for each."""

from xlmort.sources.grids.quantities import AGE_WORDS, ISSUE_AGE_WORDS
from xlmort.sources.grids.record_headings import Field, Form, Holds
from xlmort.sources.grids.sexes import SEX_WORDS

_BIRTH = (
    r"(dateofbirth|dob|birth(date|day)?|born|dateborn|geburts(datum|tag)|gebdatum|date(de)?naissance"
    r"|fecha(de)?nacimiento|data(di)?nascita|data(de)?nascimento|geboortedatum)"
)
_SPOUSE = r"(spouse|partner|depend[ae]nt|widow|survivor|contingent|conjoint|conyuge|coniuge|ehegatten?)s?"

FIELDS = {
    "unexpired guarantee": Field(
        Holds.YEARS, r"(unexpired|remaining)guarantee(period)?|guarantee(left|remaining)"
    ),
    "expected retirement age": Field(Holds.YEARS, r"(expected|assumed)ret(irement)?age"),
    "date of leaving": Field(Holds.DATES, r"dateofleaving(service)?|leavingdate|dateleft(service)?|dol"),
    "date joined": Field(Holds.DATES, alone=r"date(of)?join(ed|ing)(scheme)?|joiningdate|doj|djs"),
    "service": Field(Holds.YEARS, alone=r"(pensionable|past)?service"),
    "salary": Field(Holds.MONEY, alone=r"(pensionable|annual)?(salary|pay|earnings)"),
    "tranche": Field(alone="tranche"),
    "benefit that is not modelled": Field(
        words=r"(child(ren)?|orphan)s?(pension|allowance|benefit)|bridging(pension)?|(gmp)?equali[sz]ation",
        advice="that benefit is not modelled, so value it separately",
    ),
    "guarantee in months or to a date": Field(
        words=r"guaranteed?(months|until|end)|certainmonths|months(certain|guaranteed)",
        advice='give the years still to run under "unexpired guarantee"',
        instead_of="unexpired guarantee",
    ),
    "guarantee": Field(
        Holds.YEARS,
        r"guarantees?|guaranteed?(period|term|years)|certain(period|years)"
        r"|(period|years)(certain|guaranteed)|gtee|\w*garantie(zeit|dauer)?|garantia|garanzia",
        alone="guaranteed",
    ),
    "frequency": Field(
        words=r"freq(uency)?|zahlweise|periodicite", advice="give the option frequency instead"
    ),
    "date of death": Field(
        Holds.DATES, r"dateofdeath|dod|deathdate|datedied|date(de)?deces|(sterbe|todes)datum"
    ),
    "deceased": Field(words=r"died|deceased|dead", advice="remove the rows of any who have died"),
    "count": Field(
        alone=r"(number|no)of(members|lives)|lives|members|(head|member)?count",
        advice="give each member a row",
    ),
    "spouse date of birth": Field(Holds.DATES, rf"{_SPOUSE}{_BIRTH}|{_BIRTH}(of|du)?{_SPOUSE}"),
    "spouse age": Field(Holds.YEARS, rf"{_SPOUSE}age|age(of|du)?{_SPOUSE}"),
    "spouse sex": Field(words=rf"{_SPOUSE}(sex|gender)|sexe?(of|du)?{_SPOUSE}"),
    "spouse fraction": Field(
        Holds.SHARES, rf"{_SPOUSE}(pension)?(fraction|share|proportion|percentage)|reversion"
    ),
    "spouse pension": Field(Holds.MONEY, rf"{_SPOUSE}pension", in_per_cent="spouse fraction"),
    "married": Field(Holds.SHARES, rf"(proportion)?married|marital(status)?|has{_SPOUSE}"),
    "spouse": Field(Holds.SHARES, alone=_SPOUSE, in_per_cent="spouse fraction"),
    "retirement age": Field(
        Holds.YEARS,
        r"(normal)?(ret(irement)?|pension)age|ageatretirement|nra|npa|rentenalter|age(dela|de)?retraite"
        r"|edad(de)?jubilacion|pensioenleeftijd",
    ),
    "retirement date": Field(
        Holds.DATES,
        alone=r"(normal)?(retirement|pension(start)?)date|nrd|npd|dor|dateofretirement|dateretired",
    ),
    "revaluation": Field(Holds.SHARES, r"revaluation(rate)?"),
    "increases": Field(
        Holds.SHARES,
        r"(pension|annuity|benefit)?(increases?|esc(alation)?|indexation|cola|costofliving(adjustment)?|uplift)"
        r"(rate)?|(renten)?(dynamik|anpassung)|(taux(de)?)?revalorisation|indexatie|revalorizacion|rivalutazione",
    ),
    "capped increases": Field(words="lpi", advice='give the rate under "increases"', instead_of="increases"),
    "multiplier": Field(Holds.SHARES, r"(mortality)?(multiplier|scaling)(factor)?|mortalityfactor"),
    "loading": Field(words="loadings?", advice='give it as a "multiplier"', instead_of="multiplier"),
    "age rating": Field(Holds.YEARS, r"agerating|ageadjustment", alone="rating"),
    "issue age": Field(
        words=ISSUE_AGE_WORDS,
        advice='it is not the age today, so add a column headed "age" or "date of birth"',
        instead_of="age",
    ),
    "pension": Field(
        Holds.MONEY,
        r"(gross|total)?(annual|yearly|current|accrued|member|deferred)?pension(amount)?",
        alone=r"(gross|total)?(annual|yearly|current|accrued|member|deferred)?(annuity|benefit)(amount)?"
        r"|amount|(jahres)?rente|pensioen|pensione",
    ),
    "status": Field(
        words=r"(member(ship)?|benefit)?status(code)?|pensioner(or)?deferred",
        alone=r"(member(ship)?|benefit)?(type|category)(code)?|statut|estado|stato",
        telltale=r"(deferred|preserved)(s|pensioner|member)?",
    ),
    "in payment": Field(words=r"deferred|inpayment", advice='say so under "status"', instead_of="status"),
    "date of birth": Field(Holds.DATES, rf"(member)?{_BIRTH}"),
    "age": Field(Holds.YEARS, alone=AGE_WORDS),
    "sex": Field(alone=rf"(member)?({SEX_WORDS})"),
    "id": Field(alone=r"(member)?(id|ref(erence)?|number|no)|member"),
    "name": Field(alone=r"(member)?name|surname"),
    "group": Field(alone=r"group|section|gruppe|groupe|grupo|gruppo|groep"),
}
MEMBERS = Form(FIELDS, needed=(("sex",), ("age", "date of birth"), ("pension", "salary")), summed="pension")
