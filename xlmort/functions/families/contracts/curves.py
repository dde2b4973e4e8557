"""Yield curves"""

from dataclasses import replace
from typing import Annotated

from xlmort.core.errors import wrong_kind
from xlmort.core.names import as_percent, squeeze
from xlmort.core.valuation.finance.curve_conversions import SEGMENT, SPOT
from xlmort.core.valuation.finance.interest import COMPOUNDINGS
from xlmort.functions.arguments.common import DATE_ORDER, DECIMAL, NAME, SHEET, WHERE, YEAR, small_rate
from xlmort.functions.arguments.ranges import Source, read_source
from xlmort.functions.handles.resolve import find_curve
from xlmort.functions.handles.stored.embedded import handle_of
from xlmort.functions.handles.stored.makers import CURVE
from xlmort.functions.handles.stored.recipe import KEY, Recipe, recipe_for
from xlmort.functions.handles.stored.store import store
from xlmort.functions.runtime.cells import Caller, Value
from xlmort.functions.runtime.kinds import Dates, WholeArgument
from xlmort.functions.runtime.options import Option, Settings, accepting, choice, choices_in, number
from xlmort.functions.runtime.registry import SINGLE, worksheet_function
from xlmort.sources.described import warning_facts
from xlmort.sources.readers.curve_grid import CurveChoices, read_curve
from xlmort.sources.readers.curve_headings import KINDS
from xlmort.sources.warning import collecting

_DATE = Dates(
    "Which day's curve to read, where there are several.",
    fix="give a date such as 2025-10-31",
    years_allowed=False,
)
_RATES = choice(
    "rates",
    "What the figures are: spot rates, par yields, forward rates, discount factors or US segment rates. "
    "Default: spot.",
    tuple(KINDS),
)


def _read_kind(name: str, value: Value, caller: Caller) -> str:
    """The full name will do as well, such as "discount factors"."""
    by_full_name = {squeeze(words).removesuffix("s"): kind for kind, words in KINDS.items()}
    return by_full_name.get(squeeze(str(value)).removesuffix("s")) or str(_RATES.reader(name, value, caller))


@worksheet_function(
    "=ANNUITY_IMMEDIATE({60,0;61,0;62,1},60,YIELD_CURVE({1,0.05;2,0.1}))",
    1.778827,
    within=5e-7,
    returns="handle",
    mode=SINGLE,
)
def yield_curve(
    source: Annotated[
        Source,
        WholeArgument(
            "Terms in years beside rates, in a range or a file such as EIOPA's, the Bank of England's or the "
            "US Treasury's. Or three US segment rates, or a curve's handle to add a margin to.",
            read_source,
            hint="_Source",
        ),
    ],
    options: Annotated[
        Settings,
        accepting(
            SHEET,
            WHERE,
            Option("column", "The curve to read, by its heading or position, where there are several."),
            Option("date", _DATE.help, _DATE.convert),
            choice(
                "compounding",
                "Of the rates, and of any coupons. Default: as the source says, or else annual.",
                tuple(COMPOUNDINGS),
            ),
            number("per", "100 for figures in per cent. Default: as the source says, or else 1.", 1, 1e4),
            Option("margin", "Added to every spot rate, such as 0.5%.", small_rate("A margin.").convert),
            choice(
                "extend", "Which rate holds after the last term. Default: spot.", ("spot", "forward"), "spot"
            ),
            NAME,
            DECIMAL,
            DATE_ORDER,
            replace(_RATES, reader=_read_kind),
            YEAR,
        ),
    ],
) -> str:
    """A handle for a yield curve, to give wherever an interest rate is asked for.

    Terms run from the date of each valuation. The forward rate is constant between neighbouring terms. On US
    segment rates, each payment takes its own segment's rate for the whole of its term.
    """
    if source.name and (key := KEY.search(source.name)):
        find_curve("source", source.name)
        return handle_of(_with_margin(store().recipe_of(key[1].lower()), options))
    with collecting() as warned:
        given = read_curve(
            source.grid(options), choices_in(options, CurveChoices, serial_origin=source.serial_origin)
        )
    settings = {
        "per": given.per,
        "compounding": given.compounding,
        "rates": None if given.kind == SPOT else given.kind,
        "extend": options["extend"],
        "margin": options["margin"] or None,
    }
    margin = f"plus {as_percent(options['margin'])}" if options["margin"] else ""
    extent = f"{given.terms[0]:.3g}-{given.terms[-1]:.3g} years"
    if given.kind == SEGMENT:
        extent = " ".join(f"{rate / given.per:.2%}" for rate in given.rates)
    name = options["name"] or (
        "Curve" if given.kind == SPOT or given.title else KINDS[given.kind].capitalize()
    )
    label = f"{name} {given.title} {extent} {margin}"
    reading = given.reading + source.facts + warning_facts(warned)
    return handle_of(recipe_for(CURVE, label, settings, reading, terms=given.terms, rates=given.rates))


def _with_margin(curve: Recipe, options: Settings) -> Recipe:
    """The same curve, with this margin on top of any that it has."""
    for name, value in options.items():
        if name != "margin" and value is not None and (name, value) != ("extend", "spot"):
            raise wrong_kind(f"option {name} cannot change a curve's handle: give it where the curve is made")
    if not options["margin"]:
        return curve
    settings = curve.settings | {"margin": curve.settings.get("margin", 0) + options["margin"]}
    label = f"{curve.label} plus {as_percent(options['margin'])}"
    return recipe_for(CURVE, label, settings, curve.reading, **curve.arrays)
