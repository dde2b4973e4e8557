"""The kinds of argument, and how each is read from cells. A parameter names its kind in `Annotated`."""

import datetime as dt
import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlmort.core.arrays import FloatArray
from xlmort.core.errors import XlmortError, out_of_range, quoted, wrong_kind
from xlmort.core.mortality.dates import FIRST_YEAR, LAST_YEAR
from xlmort.core.valuation.finance.interest import Interest
from xlmort.core.valuation.multiplied import Multiplied
from xlmort.functions.runtime.cells import Caller, Value, as_rows
from xlmort.sources.formats.cell_dates import days_in
from xlmort.sources.formats.cell_text import plain_number

REQUIRED: Any = object()

_FIRST_DAY = dt.date(FIRST_YEAR, 1, 1).toordinal()
_LAST_DAY = dt.date(LAST_YEAR, 12, 31).toordinal()
_DECIMAL_COMMA = re.compile(r"^(?![-+]?[1-9]\d{0,2},\d{3}$)([-+]?\d+),(\d)")
BARE_DATE_FIX = "if you typed a date without quotation marks, put them round it, or use DATE"
_DATE_FIX = "give a date, such as DATE(2012,7,1), or a whole year from 1800 to 2300"


@dataclass(frozen=True)
class Kind:
    help: str
    default: Any = field(default=REQUIRED, kw_only=True)
    # What the Python API accepts, as a name in the package's type stub.
    hint: str = field(default="Any", kw_only=True)

    def read(self, name: str, value: Value, caller: Caller) -> Any:
        """One cell, or for a `WholeArgument` kind the whole argument."""
        if isinstance(value, XlmortError):
            raise passed_on(name, value)
        if value is not None:
            return self.convert(name, value, caller)
        if self.default is REQUIRED:
            raise wrong_kind(
                f"{name} is blank: give {self.help[0].lower()}{self.help[1:].split('. ')[0].rstrip('.')}"
            )
        return self.default

    def convert(self, name: str, value: Value, caller: Caller) -> Any:
        raise NotImplementedError

    def combine(self, numbers: FloatArray, found: Any) -> Any:
        """What the function receives for a range: from its numbers, and what their cells have in common."""
        return numbers


def passed_on(name: str, error: XlmortError) -> XlmortError:
    if error.reason:
        return error
    return XlmortError(error.code, f"{name} holds {error.code}, from another formula: correct that one first")


@dataclass(frozen=True)
class Numbers(Kind):
    """Broadcasts, and reaches the function as an array. `valid` takes a float or an array."""

    valid: Callable[[Any], Any]
    fix: str | Callable[[float], str]
    hint: str = field(default="_Numbers", kw_only=True)
    # Whether a blank cell in a range takes the default, as an argument left out does.
    defaults_in_a_range: bool = field(default=True, kw_only=True)
    # Words that stand for numbers.
    words: Mapping[str, float] = field(default_factory=dict, kw_only=True, compare=False)

    def convert(self, name: str, value: Value, caller: Caller) -> float:
        if isinstance(value, str):
            value = self.words.get(value.strip().lower(), value)
        # "margin="&A1 has a decimal comma in many countries. 1,250 could be either, and stays refused.
        number = (
            plain_number(_DECIMAL_COMMA.sub(r"\1.\2", value.strip())) if isinstance(value, str) else value
        )
        if type(number) is not float:
            raise wrong_kind(f"{name} is {quoted(value)}, which is not a number: type it like 65, 0.05 or 5%")
        if not (math.isfinite(number) and self.valid(number)):
            fix = f": {self.fix}" if isinstance(self.fix, str) else self.fix(number)
            raise out_of_range(f"{name} is {number:.10g}{fix}")
        return number

    def read_list(self, name: str, value: Value, caller: Caller) -> list[float]:
        """Every cell of a range that does not broadcast."""
        return [self.read(name, cell, caller) for row in as_rows(value) for cell in row]

    def convert_plain(self, numbers: FloatArray, caller: Caller) -> FloatArray:
        """The usual cases at once. NaN leaves a cell to `read`."""
        with np.errstate(invalid="ignore"):
            return np.where(np.isfinite(numbers) & self.valid(numbers), numbers, np.nan)

    def alone(self, value: Any) -> Any:
        """What the function receives for one value that `read` gave."""
        return np.array([value])


@dataclass(frozen=True)
class RatesOrCurves(Numbers):
    """Any cell may hold a curve's handle. The function is called once for each, and once for the rates."""

    find: Callable[[str, str], Any] = field(kw_only=True)

    def convert(self, name: str, value: Value, caller: Caller) -> Any:
        if isinstance(value, str) and "#" in value:
            return self.find(name, value)
        return super().convert(name, value, caller)

    def combine(self, numbers: FloatArray, found: Any) -> Interest:
        return Interest(numbers, found)

    def alone(self, value: Any) -> Any:
        is_number = isinstance(value, float)
        return self.combine(np.array([value if is_number else 0.0]), None if is_number else value)

    def read_one(self, name: str, value: Value, caller: Caller) -> Any:
        return self.alone(self.convert(name, value, caller))


@dataclass(frozen=True)
class Dates(Numbers):
    """Reaches the function as moments: see `core.mortality.dates`."""

    valid: Callable[[Any], Any] = np.isfinite
    fix: str = _DATE_FIX
    hint: str = field(default="_Dates", kw_only=True)
    years_allowed: bool = True

    def convert(self, name: str, value: Value, caller: Caller) -> float:
        if isinstance(value, str):
            value = _date_in(value) or plain_number(value) or value
        if isinstance(value, dt.date):
            moment = float(value.toordinal()) if FIRST_YEAR <= value.year <= LAST_YEAR else math.nan
        elif type(value) is float:
            moment = _moment(value, caller.serial_origin, self.years_allowed)
        else:
            raise wrong_kind(
                f"{name} is {quoted(value)}, which is not clearly a date: use a date cell, or DATE(2012,7,1)"
            )
        if math.isnan(moment):
            if type(value) is float and _may_be_a_bare_date(value):
                raise out_of_range(f"{name} is {value:.10g}: {self.fix}; {BARE_DATE_FIX}")
            raise out_of_range(f"{name} is {f'{value:.10g}' if type(value) is float else value}: {self.fix}")
        return moment

    def convert_plain(self, numbers: FloatArray, caller: Caller) -> FloatArray:
        return _moments(numbers, caller.serial_origin, self.years_allowed)


def _may_be_a_bare_date(number: float) -> bool:
    """Whether it is what 2027-12-31, 31-12-2027, 31/12/2027 or 2027/12/31 gives as a sum."""
    if not math.isfinite(number):
        return False
    if number.is_integer():
        return FIRST_YEAR <= abs(number) <= LAST_YEAR
    months, days = np.ogrid[1:13, 1:32]
    with np.errstate(over="ignore"):
        years = np.array([days / months / number, months / days / number, number * months * days])
    years = years[(years >= FIRST_YEAR) & (years <= LAST_YEAR)]
    return bool((abs(years - years.round()) < 1e-9).any())


def _moments(numbers: FloatArray, serial_origin: int, years_allowed: bool) -> FloatArray:
    days = np.floor(numbers) + serial_origin
    is_year = (
        (numbers >= FIRST_YEAR) & (numbers <= LAST_YEAR) & (numbers == np.floor(numbers)) & years_allowed
    )
    is_day = (numbers >= LAST_YEAR + 1) & (days >= _FIRST_DAY) & (days <= _LAST_DAY)
    return np.where(is_year, numbers, np.where(is_day, days, np.nan))


@lru_cache(maxsize=1024)
def _moment(number: float, serial_origin: int, years_allowed: bool) -> float:
    return float(_moments(np.array(number), serial_origin, years_allowed))


def _date_in(text: str) -> dt.date | None:
    """Only forms that cannot be read two ways."""
    [day] = days_in([text.strip()]).values()
    return dt.date.fromordinal(int(day)) if isinstance(day, float) else None


@dataclass(frozen=True)
class Each(Kind):
    """Broadcasts, and the function is called once for each distinct value."""

    reader: Callable[[str, Value, Caller], Any]
    # Whether an argument is one value that fills a range, as a table of ages and rates does.
    is_one_value: Callable[[Any], bool] = lambda value: False
    hint: str = field(default="_Texts", kw_only=True)
    # Takes the multipliers off a long range of bases, so that the function is called once for what is left.
    split: Callable[[NDArray[Any]], tuple[NDArray[Any], FloatArray | None]] | None = field(
        default=None, kw_only=True
    )

    def convert(self, name: str, value: Value, caller: Caller) -> Any:
        return self.reader(name, value, caller)

    def combine(self, numbers: FloatArray, found: Any) -> Any:
        return Multiplied(found, numbers) if (numbers != 1).any() else found


@dataclass(frozen=True)
class WholeArgument(Kind):
    """Does not broadcast: `reader` gets the argument as it came."""

    reader: Callable[[str, Any, Caller], Any]

    def convert(self, name: str, value: Value, caller: Caller) -> Any:
        return self.reader(name, value, caller)


@dataclass(frozen=True)
class Uninspected(Each):
    """Reaches the function even when it is blank or an error."""

    reader: Callable[[str, Value, Caller], Any] = lambda name, value, caller: value

    def read(self, name: str, value: Value, caller: Caller) -> Any:
        return value


def one_at_a_time(numbers: Numbers, default: Any = REQUIRED) -> Each:
    """The same checks, for a function that takes a single number."""
    return Each(numbers.help, numbers.convert, default=default, hint=numbers.hint)


def text(name: str, value: Value, caller: Caller) -> str:
    if isinstance(value, str):
        return value.strip()
    if type(value) is float:
        return f"{value:.15g}"
    raise wrong_kind(f"{name} is {quoted(value)}: give text")
