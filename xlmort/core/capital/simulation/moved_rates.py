"""The rates of a scheme's simulation: each basis's q, moved in proportion to its model's."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from xlmort.core.arrays import FloatArray, distinct_rows, split_years
from xlmort.core.capital.revaluing.book import Outcome
from xlmort.core.capital.revaluing.nodes import Spacing
from xlmort.core.mortality.mortality import MAX_AGE, Mortality, scaled
from xlmort.core.mortality.scenarios.scenario_scaled import departures
from xlmort.core.mortality.scenarios.shocks import Shocks
from xlmort.core.valuation.statuses import SurvivalCurve
from xlmort.core.valuation.survival import Lives

_A_MOMENT = 1e-7


class MovedRates:
    """A year of age follows the model's calendar year that starts nearest to its birthday."""

    def __init__(self, models: Mapping[Mortality, Mortality], shocks: Mapping[Mortality, Shocks]) -> None:
        self._models = models
        self._outcomes = {model: model.under(own) for model, own in shocks.items()}
        self._known: dict[tuple[Mortality, int, float], FloatArray] = {}

    def outcome(self, levels: FloatArray | None = None) -> Outcome:
        """`levels` gives each scenario a further factor on every q."""

        def survival(lives: Lives) -> SurvivalCurve:
            rates = np.nan_to_num(lives.rates(), nan=1.0)
            factors = self._factors(lives, rates.shape[-1])
            if levels is not None:
                factors *= levels[:, None, None]
            tables = lives.tables_of(scaled(rates, factors, lives.mortality.extra))
            return lambda terms: np.nan_to_num(tables.survival(lives.since_birthday, terms), copy=False)

        return survival

    def _factors(self, lives: Lives, years_of_age: int) -> FloatArray:
        """On q: scenario x life x year of age."""
        model = self._models[lives.mortality]
        ages, since_birthday = split_years(lives.ages)
        years = np.round(lives.times - since_birthday)
        first, cohorts = distinct_rows([ages, years])
        by_cohort = []
        for row in first.tolist():
            key = lives.mortality, int(ages[row]), float(years[row])
            if key not in self._known:
                path = replace(lives[[row]], ages=ages[[row]].astype(float), times=years[[row]]).path()
                self._known[key] = departures(model, self._outcomes[model], path.ages, path.times)[:, 0]
            # Past the end of the table, no factor matters.
            by_cohort.append(self._known[key].take(np.arange(years_of_age), axis=1, mode="clip"))
        return np.stack(by_cohort, axis=1).take(cohorts, axis=1)


def _age_edges(lives: Lives) -> FloatArray:
    """Factors change smoothly with age, but for a step where the nearest calendar year changes."""
    birthdays = np.arange(MAX_AGE + 2.0)[:, None]
    step = (float(lives.times[0]) + 0.5) % 1
    return (birthdays + np.array([0, step - _A_MOMENT, step, step + _A_MOMENT])).ravel()


SPACING = Spacing(_age_edges, degree=1, degree_in_yearly_steps=1)
