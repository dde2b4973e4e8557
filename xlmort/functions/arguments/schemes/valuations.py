"""Handles for whole valuations. They hold members, so they are kept in memory and never on disk."""

import hashlib
from collections import OrderedDict

import numpy as np

from xlmort.core.errors import listed, out_of_range, quoted, unknown, wrong_kind
from xlmort.core.mortality.dates import LAST_YEAR, day_of
from xlmort.core.names import squeeze
from xlmort.core.pensions.change import Valuation, years_between
from xlmort.functions.arguments.schemes.membership import Membership
from xlmort.functions.runtime.cells import Caller, Value
from xlmort.functions.runtime.kinds import text
from xlmort.sources.formats.cell_text import shown

_MOST_VALUATIONS = 100
_MOST_ROWS = 3_000_000

_valuations: OrderedDict[str, Membership] = OrderedDict()


def remember(membership: Membership) -> str:
    """Any change that could matter moves a value, a duration, a label or a setting, and so the handle."""
    table = membership.table
    settings = [value for value in membership.options.values() if isinstance(value, str | float | tuple)]
    digest = hashlib.sha256(repr((settings, membership.records.coded("id")[0])).encode())
    for array in (*membership.values, table.ages, table.pensions, table.is_deferred, table.is_dependant):
        digest.update(np.ascontiguousarray(array).tobytes())
    if "group" in membership.records.columns:
        groups, codes = membership.records.coded("group")
        digest.update(repr(groups).encode() + codes.astype(np.int64).tobytes())
    moment = float(membership.assumptions.date[0])
    date = day_of(moment, None).isoformat() if moment > LAST_YEAR else f"{moment:g}"
    size = "1 row" if len(table.ages) == 1 else f"{len(table.ages):,} rows"
    handle = f"Valuation at {date} of {size} ({digest.hexdigest()[:12]})"
    _valuations[handle] = membership
    _valuations.move_to_end(handle)
    while len(_valuations) > 2 and (
        len(_valuations) > _MOST_VALUATIONS
        or sum(len(each.records) for each in _valuations.values()) > _MOST_ROWS
    ):
        _valuations.popitem(last=False)
    return handle


def read_valuation(name: str, value: Value, caller: Caller) -> Membership:
    handle = text(name, value, caller)
    if handle not in _valuations:
        raise unknown(
            f"{name} is {quoted(handle)}, which is not a valuation in memory: give a PENSION_VALUATION cell, "
            "and recalculate it (Ctrl+Alt+F9)"
        )
    _valuations.move_to_end(handle)
    return _valuations[handle]


def check_comparable(opening: Membership, closing: Membership, names: tuple[str, str], longest: int) -> None:
    """`names` are those of the two arguments."""
    old = opening.assumptions
    new = closing.assumptions
    if (old.date[0] > LAST_YEAR) != (new.date[0] > LAST_YEAR):
        raise wrong_kind("one valuation has a date and the other a year: give both as dates")
    if not 0 < years_between(old, new) <= longest:
        earlier, later = names
        raise out_of_range(f"{later} must be after {earlier}, by up to {longest} years: check their dates")
    if (tranches := [each.name for each in old.tranches]) != [each.name for each in new.tranches]:
        raise wrong_kind(
            f"the valuations have different tranches: give both {listed(tranches, 6)}, in that order"
        )


def matched(opening: Membership, closing: Membership) -> tuple[Valuation, Valuation]:
    """With their lives numbered alike, by id."""
    numbers: dict[str, int] = {}

    def numbered(membership: Membership) -> Valuation:
        ids, codes = membership.records.coded("id")
        if None in ids:
            raise wrong_kind(
                "members are matched by id: give both valuations a column headed id, with no blanks"
            )
        if len(np.unique(membership.lives)) > len(ids):
            raise wrong_kind("two different lives share an id: give each their own, as PENSION_CHECK shows")
        lives = np.array([numbers.setdefault(squeeze(shown(each)), len(numbers)) for each in ids])
        return Valuation(membership.table, membership.assumptions, lives[codes])

    return numbered(opening), numbered(closing)
