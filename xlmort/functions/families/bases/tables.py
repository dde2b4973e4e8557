"""Tables and bases"""

from dataclasses import replace
from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray

from xlmort.core.arrays import FloatArray
from xlmort.core.errors import XlmortError, listed, quoted, unknown, wrong_kind
from xlmort.core.mortality.dates import FIRST_YEAR, LAST_YEAR
from xlmort.core.mortality.mortality import MAX_RATING
from xlmort.core.mortality.multiplier_by_age import MultiplierByAge
from xlmort.core.mortality.table_endings import SCENARIOS
from xlmort.core.names import as_percent
from xlmort.functions.arguments.bases import (
    BASE_DATE,
    BASE_DATE_HELP,
    LIMITING_AGE,
    basis_handle,
    read_base_date,
)
from xlmort.functions.arguments.common import (
    CLOSE,
    DECIMAL,
    NAME,
    PROJECTION_HELP,
    SEX,
    SHEET,
    WHERE,
    YEAR,
    as_a_rate,
    basis_text,
    projection_text,
)
from xlmort.functions.arguments.ranges import Source, holds_a_table, read_source, table_recipe
from xlmort.functions.handles.stored.embedded import handle_of, with_bare_keys
from xlmort.functions.handles.text.basis_text import (
    MAX_MULTIPLIER,
    parse_basis,
    parse_multiplier_by_age,
    product,
    total,
)
from xlmort.functions.handles.text.yearly_text import parse_innovations, parse_multiplier_by_year
from xlmort.functions.runtime.cells import MAX_TEXT, Caller, Labelled, Value
from xlmort.functions.runtime.kinds import Each, Numbers, WholeArgument, one_at_a_time, text
from xlmort.functions.runtime.options import Option, Settings, accepting, choice, number, whole_number
from xlmort.functions.runtime.registry import SINGLE, worksheet_function
from xlmort.sources.published.names import table_search
from xlmort.sources.published.published_tables import open_table
from xlmort.sources.readers.table_grid import BANDS
from xlmort.sources.readers.table_kinds import KINDS

_TABLE_OPTIONS = accepting(
    SHEET,
    WHERE,
    Option("column", "The column to read, by its heading or position, where there are several."),
    whole_number("first_age", "The first rate's age, where there is no column of ages.", 0, 150),
    number("per", "1000 for rates per 1,000. Default: as the source says, or else 1.", 1, 1e9),
    CLOSE,
    BASE_DATE,
    choice(
        "select",
        "Reads a select table, a column for each duration and then the ultimate, with rows by attained or "
        "issue age.",
        ("attained", "issue"),
    ),
    choice(
        "kind",
        "Whether the column holds q, l, m or p. Default: as its heading says, or else q.",
        tuple(KINDS),
    ),
    NAME,
    SEX,
    YEAR,
    choice("bands", "For ages such as 55-59: whether each q is for one year, or for the whole band.", BANDS),
    DECIMAL,
)
_FOR_A_NAME = ("column", "close", "base_date")
_MULTIPLIER = Numbers(
    "The share of the table's rates to use, such as 95%. Default: 100%.",
    lambda share: (share > 0) & (share <= MAX_MULTIPLIER),
    as_a_rate(f"give a share above 0% and up to {MAX_MULTIPLIER:.0%}"),
)
_AGE_RATING = Numbers(
    "Years added to the age when reading the table: -2 treats lives as two years younger. Default: 0.",
    lambda years: abs(years) <= MAX_RATING,
    f"give years from -{MAX_RATING} to {MAX_RATING}",
)
_EXTRA = Numbers(
    "A flat addition to every q, made last: 0.002 is 2 per 1,000.",
    lambda extra: 0 <= extra < 1,
    "give an addition to q from 0 to below 1, such as 0.002 for 2 per 1,000",
)


def _read_multiplier_by_age(name: str, value: Value, caller: Caller) -> MultiplierByAge:
    return parse_multiplier_by_age(name, text(name, value, caller))


@worksheet_function(
    "=MORT_QX(MORT_TABLE({60,0.1;61,0.2;62,0.3;63,1}),61)", 0.2, returns="handle", mode=SINGLE
)
def mort_table(
    source: Annotated[
        Source,
        WholeArgument(
            'A name such as "PCMA00" or "SOA 1705", a range of ages and rates, or a file\'s path.',
            read_source,
            hint="_Source",
        ),
    ],
    options: Annotated[Settings, _TABLE_OPTIONS],
) -> str:
    """A handle for a published table, or for your own from a range or a file.

    Life ends at the first q of 1. A table that stops at 100 or later is closed at the next age; one that
    stops earlier refuses any value that needs later ages, unless the option close extends it. An open
    last group such as 90+ follows the table's own e or m.
    """
    if source.name is None:
        return handle_of(table_recipe(source.grid(options), options, source.facts))
    if unused := [name for name, value in options.items() if value is not None and name not in _FOR_A_NAME]:
        raise wrong_kind(
            f"option {listed(unused)} applies only to a range or a file: leave it out for a name"
        )
    named = parse_basis(with_bare_keys(source.name))
    if options["column"]:
        named = replace(named, table=open_table(named.table, options["column"]).name)
    return basis_handle(replace(named, close=options["close"] or named.close), options["base_date"])


@worksheet_function(
    '=ANNUITY_DUE(MORT_BASIS("PCMA00","92 Series",DATE(2012,7,1)),65,5%)',
    12.269,
    returns="handle",
    within=5e-4,
)
def mort_basis(
    table: Annotated[
        str,
        Each(
            "A table's name, a handle, a fitted model, or two columns of ages and rates.",
            basis_text,
            holds_a_table,
            hint="_Basis",
        ),
    ],
    projection: Annotated[
        str | None, Each(f"{PROJECTION_HELP} Default: none.", projection_text, default=None)
    ],
    base_date: Annotated[float | None, Each(BASE_DATE_HELP, read_base_date, default=None, hint="_Dates")],
    multiplier: Annotated[FloatArray, replace(_MULTIPLIER, default=1.0)],
    age_rating: Annotated[float, one_at_a_time(_AGE_RATING, 0.0)],
    options: Annotated[
        Settings,
        accepting(
            CLOSE,
            choice(
                "oldest_ages",
                "Section 10 of the CMI guide. 1: improvements carry on past the table's end, to 2130. 2: the "
                "same, from a gentler end. 3: they taper to none at 119.",
                SCENARIOS,
            ),
            LIMITING_AGE,
            choice(
                "timing",
                "library (the default) applies factors on the base date's anniversaries, natural on the "
                "projection's own date.",
                ("library", "natural"),
            ),
            Option(
                "multiplier_by_age",
                "Ages with multipliers, as in 60:0.8, 90:1. It runs in straight lines between them, and is "
                "level outside.",
                _read_multiplier_by_age,
            ),
            Option("extra", _EXTRA.help, _EXTRA.convert),
            Option(
                "multiplier_by_year",
                "A one-off shock, such as a pandemic: calendar years with multipliers, as in 2020:120%, "
                "2021-2022:110%.",
                lambda name, value, caller: parse_multiplier_by_year(name, text(name, value, caller)),
            ),
            Option(
                "innovations",
                "Fixes a model's innovations, in standard deviations, as in kappa1:-2, kappa2:1 in 2030. The "
                "default year is the first projected.",
                lambda name, value, caller: parse_innovations(name, text(name, value, caller)),
            ),
        ),
    ],
) -> NDArray[Any]:
    """A handle for a table with a projection, a multiplier and an age rating.

    q(x,t) = multiplier x q(x + age_rating) x RF(x,t) / RF(x,B), where B is the base date's year. The result
    is capped at 1, and the table's closing 1 is left alone. Improvements follow the life's true age. A
    fractional rating takes q in a straight line between whole ages.
    """
    given = parse_basis(with_bare_keys(table))
    if projection and given.projection:
        raise wrong_kind(
            f"table {quoted(table)} already has a projection: give the table alone, or blend the two"
        )
    adjusted = replace(
        given.with_lists(options),
        extra=total(given.extra, options["extra"] or 0.0),
        projection=with_bare_keys(projection) if projection else given.projection,
        age_rating=total(given.age_rating, age_rating),
        close=options["close"] or given.close,
        scenario=int(options["oldest_ages"][-1]) if options["oldest_ages"] else given.scenario,
        limiting_age=options["limiting_age"] or given.limiting_age,
        natural_timing=options["timing"] == "natural" if options["timing"] else given.natural_timing,
    )
    shares, codes = np.unique(multiplier, return_inverse=True)
    plain = basis_handle(adjusted, base_date) if len(shares) > 1 and given.multiplier == 1 else "#"

    def handle(share: float) -> str | XlmortError:
        # A multiplier for each life must not build a basis for each.
        if share != 1 and "#" not in plain and len(named := f"{as_percent(share)} {plain}") <= MAX_TEXT:
            return named
        try:
            return basis_handle(replace(adjusted, multiplier=product(given.multiplier, share)), base_date)
        except XlmortError as error:
            return error

    return np.array(list(map(handle, shares.tolist())), dtype=object)[codes]


_SEARCH_OPTIONS = accepting(
    Option("country", "Such as UK, US, Canada or France."),
    choice("kind", "Whose mortality it is. Annuitants include pensioners.", table_search.KINDS),
    choice("sex", "The table's sex, where its name or description shows it.", ("male", "female", "unisex")),
    whole_number("year", "The year of its base date, or one in its name or title.", FIRST_YEAR, LAST_YEAR),
)


@worksheet_function('=INDEX(MORT_TABLES("PCMA00"),2,2)', 2338, returns="table", mode=SINGLE)
def mort_tables(
    search: Annotated[
        str | None,
        Each(
            'Words to look for, such as "RP-2014", or "*" for all. Default: the UK tables with usual names.',
            text,
            default=None,
        ),
    ],
    options: Annotated[Settings, _SEARCH_OPTIONS],
) -> Labelled:
    """Lists the published tables: the name to type, the SOA identity, the title and the base date.

    With any option, every table is searched, and each one's country, kind and sex are listed too.
    """
    has_options = any(value is not None for value in options.values())
    if search is None and not has_options:
        found = table_search.usual_uk_tables()
    else:
        found = table_search.matching((search or "").replace("*", " ").split(), **options)
    if not found:
        raise unknown(f"no table matches {quoted(search or '*')}: try fewer words or options")
    headings = ("Name", "SOA identity", "Title", "Base date", "Country", "Kind", "Sex")
    rows = [
        (each.name, each.identity, each.title, str(each.base_date or ""), each.country, each.kind, each.sex)
        for each in found
    ]
    width = len(headings) if has_options else headings.index("Country")
    return Labelled(headings[:width], [row[:width] for row in rows])
