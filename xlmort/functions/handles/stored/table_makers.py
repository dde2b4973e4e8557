"""Makes a user's own tables, projections and yield curves from their recipes."""

import datetime as dt
from dataclasses import replace

from xlmort.core.errors import listed
from xlmort.core.mortality.projection import Projection
from xlmort.core.mortality.table import OpenGroup, Table
from xlmort.core.valuation.finance.curve_conversions import SEGMENT, SPOT, spot_rates
from xlmort.core.valuation.finance.interest import YieldCurve
from xlmort.functions.handles.stored.recipe import Recipe
from xlmort.sources.described import USERS_OWN, Described, Facts
from xlmort.sources.readers.curve_headings import KINDS as CURVE_KINDS
from xlmort.sources.readers.projection_grid import ProjectionInput, build_projection
from xlmort.sources.readers.table_grid import TableInput, build_table
from xlmort.sources.readers.table_kinds import KINDS
from xlmort.sources.warning import warn


def make_own_table(recipe: Recipe) -> Described[Table]:
    settings = recipe.settings
    given = TableInput(
        settings["first_age"],
        recipe.arrays["values"],
        settings["kind"],
        settings["per"],
        settings.get("select"),
        recipe.arrays.get("spans"),
        OpenGroup(settings["open_age"], settings.get("open_rate")) if "open_age" in settings else None,
    )
    base_date = dt.date.fromisoformat(settings["base_date"]) if "base_date" in settings else None
    table = build_table(given, base_date, settings.get("close"))
    if "close" in settings and table.closing is None:
        warn("close has no effect, as the table ends in a q of 1: leave it out")
    scale = "" if settings["per"] == 1 else f" per {settings['per']:,g}"
    layout = f", in rows by {settings['select']} age" if "select" in settings else ""
    facts = (
        ("Table", recipe.handle),
        ("Table source", f"A range or file, read as {KINDS[given.kind]}{scale}{layout}"),
        *recipe.reading,
    )
    return Described(table, recipe.handle, USERS_OWN, facts)


def make_projection(recipe: Recipe) -> Described[Projection]:
    settings = recipe.settings
    given = ProjectionInput(
        settings["first_age"],
        settings["first_year"],
        recipe.arrays["values"],
        settings["ends_open"],
        settings["kind"],
        settings["per"],
        is_central="central" in settings,
        runs_on="runs_on" in settings,
        by_age_alone="by_age_alone" in settings,
    )
    projection = build_projection(given, settings["extend"])
    month = {"1 January": 1, "1 July": 7}.get(settings.get("natural_timing", ""))
    projection = replace(projection, limiting_age=settings.get("limiting_age"), natural_month=month)
    source = (
        f"A range or file, read as {settings['kind']} per {settings['per']:,g}; extended to: "
        f"{settings['extend']}"
    )
    return Described(projection, recipe.handle, USERS_OWN, ((recipe.handle, source), *recipe.reading))


def make_curve(recipe: Recipe) -> Described[YieldCurve]:
    settings = recipe.settings
    terms = recipe.arrays["terms"]
    quotes = recipe.arrays["rates"] / settings["per"]
    kind = settings.get("rates", SPOT)
    compounding = settings["compounding"]
    margin = settings.get("margin", 0.0)
    if kind == SEGMENT:
        curve = YieldCurve.of_segments(terms, quotes + margin, compounding)
        shape: Facts = (
            (
                "Segments",
                listed(f"{rate:.4%} from {start:g} years" for start, rate in zip(terms, quotes, strict=True)),
            ),
            ("Between terms", "Each payment takes its own segment's rate for the whole of its term"),
        )
    else:
        spots = spot_rates(kind, terms, quotes, compounding) + margin
        curve = YieldCurve.of(terms, spots, compounding, settings["extend"] == "forward")
        shape = (
            ("Terms", f"{len(terms)}, from {terms[0]:g} to {terms[-1]:g} years"),
            ("Between terms", "The forward rate is constant"),
            ("After the last term", f"The last {settings['extend']} rate holds"),
        )
    given_as = () if kind == SPOT else (("Given as", CURVE_KINDS[kind].capitalize()),)
    extent, *rules = shape
    facts = (extent, *given_as, ("Compounding", compounding), ("Margin", margin), *rules, *recipe.reading)
    return Described(curve, recipe.handle, USERS_OWN, facts)
