"""Runs a valuation over many lives and scenarios, each distinct life once and in bounded memory."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from xlmort.core.arrays import Column, FloatArray, IntArray, arrays_in, distinct_rows, is_constant
from xlmort.core.errors import out_of_range, wrong_kind
from xlmort.core.mortality.mortality import MAX_AGE, MAX_RATING, Mortality
from xlmort.core.mortality.scenarios.shocks import CHUNK, Innovations, Shocks
from xlmort.core.runs import Result, in_rounds, stop_if_cancelled
from xlmort.core.valuation.multiplied import NODES, interpolated
from xlmort.core.valuation.statuses import Couples, People
from xlmort.core.valuation.survival import Lives

# Called with some lives, and each column of inputs for those lives. Gives a value, or a row, for each.
Valuation = Callable[..., FloatArray]

# Different lives times scenarios: some minutes of work.
MAX_SIMULATED = 20_000_000

_NUMBERS_IN_A_BATCH = 150_000
_CHUNKS_AT_ONCE = 24
_YEARS_IN_A_LIFE = 100
# With fewer lives than this in each group, it is quicker to value each multiplier than to interpolate.
_LIVES_WORTH_INTERPOLATING = 4 * NODES


def batches(count: int, cost: int = 1) -> Iterator[slice]:
    """`cost` is the numbers needed for each year of a life."""
    size = max(_NUMBERS_IN_A_BATCH // (cost * _YEARS_IN_A_LIFE), 1)
    for start in range(0, count, size):
        stop_if_cancelled()
        yield slice(start, start + size)


def over_lives(valuation: Valuation, people: People, columns: Sequence[Column], cost: int = 1) -> FloatArray:
    """The valuation for every life or couple, or NaN where the first life is off the table."""
    if isinstance(people, Couples):

        def of_couples(first: Lives, second: Lives, *inputs: Column) -> FloatArray:
            return valuation(Couples(first, second), *inputs)

        return over_lives(of_couples, people.first, [people.second, *columns], cost)
    lives = people
    if len(lives.ages) == 1:
        values = valuation(lives, *columns)
        if not lives.mortality.first_age <= lives.ages.item() < lives.mortality.last_age + 1:
            return np.full(values.shape, np.nan)
        return values

    def at(rows: IntArray, multipliers: FloatArray | None = None) -> FloatArray:
        chosen = lives[rows] if multipliers is None else replace(lives[rows], multipliers=multipliers)
        values = np.concatenate(
            [
                valuation(chosen[some], *(column[rows[some]] for column in columns))
                for some in batches(len(rows), cost)
            ]
        )
        values[chosen.are_off_the_table] = np.nan
        return values

    # Lives that differ only in their multiplier form a group.
    first, codes = distinct_rows(arrays_in(replace(lives, multipliers=None), *columns))
    if lives.multipliers is None or is_constant(lives.multipliers):
        return at(first)[codes]
    if len(codes) < _LIVES_WORTH_INTERPOLATING * len(first):
        first, codes = distinct_rows([codes, lives.multipliers])
        return at(first)[codes]
    values, is_sound = interpolated(lambda groups, nodes: at(first[groups], nodes), codes, lives.multipliers)
    if len(rest := np.flatnonzero(~is_sound)):
        first, codes = distinct_rows([codes[rest], lives.multipliers[rest]])
        values[rest] = at(rest[first])[codes]
    return values


def innovations_of(mortality: Mortality) -> Innovations:
    if mortality.innovations is None:
        raise wrong_kind(
            "this basis has no scenarios, as tables, Library or adjusted projections, mixtures of two "
            "models, P-splines and static fits have none: use one model fitted to ten years or more, such "
            'as "Lockwood CMI"'
        )
    return mortality.innovations


def scenarios_for(lives: Lives, scenarios: int, seed: int) -> Iterator[Shocks]:
    """Chunks of shocks that last as long as the lives do."""
    innovations = innovations_of(lives.mortality)
    different, _ = distinct_rows(arrays_in(lives))
    check_work(len(different), scenarios)
    if driver := lives.mortality.driver:
        driver.prepare(scenarios, seed)
    last_year = int(lives.times.max())
    # A life rated down belongs, in the model, to a later cohort.
    return innovations.draw(scenarios, seed, last_year + MAX_AGE + 2, last_year + 2 + MAX_RATING)


def over_scenarios(
    work: Callable[[Shocks], Result], lives: Lives, scenarios: int, seed: int
) -> Iterator[Result]:
    """The work's result for each chunk of scenarios in turn, as a long run."""
    chunks = scenarios_for(lives, scenarios, seed)
    return in_rounds(work, chunks, "Valuing scenarios", math.ceil(scenarios / CHUNK), _CHUNKS_AT_ONCE)


def check_work(lives: int, scenarios: int) -> None:
    if lives * scenarios > MAX_SIMULATED:
        raise out_of_range(
            f"{lives:,} different lives in {scenarios:,} scenarios is over the limit of {MAX_SIMULATED:,} "
            "valuations: use fewer scenarios, or fewer lives at once"
        )


def mean_over_scenarios(
    valuation: Valuation, lives: Lives, columns: Sequence[Column], scenarios: int, seed: int, cost: int = 1
) -> FloatArray:
    def total(some: Lives, *inputs: Column) -> FloatArray:
        return valuation(some, *inputs).sum(axis=0)

    def of_chunk(shocks: Shocks) -> FloatArray:
        return over_lives(total, lives.under(shocks), columns, cost * CHUNK)

    return sum(over_scenarios(of_chunk, lives, scenarios, seed), np.zeros(len(lives.ages))) / scenarios
