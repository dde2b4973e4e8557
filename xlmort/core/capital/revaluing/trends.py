"""The models whose trends a book's bases follow, and the outcomes that their scenarios give."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np

from xlmort.core.arrays import FloatArray
from xlmort.core.capital.revaluing.book import Outcome
from xlmort.core.capital.revaluing.revaluation import Revaluation
from xlmort.core.models.model_mortality import ModelMortality
from xlmort.core.mortality.mortality import MAX_AGE, MAX_RATING, Mortality
from xlmort.core.mortality.scenarios.scenario_scaled import Postponed, ScenarioScaledBasis
from xlmort.core.mortality.scenarios.shocks import CHUNK, Innovations, Shocks
from xlmort.core.runs import in_parallel
from xlmort.core.valuation.batches import check_work, innovations_of
from xlmort.core.valuation.statuses import SurvivalCurve
from xlmort.core.valuation.survival import Lives

# For each model, its shocks in the same scenarios.
Draws = Mapping[ModelMortality, Shocks]


@dataclass(frozen=True, eq=False)
class Trends:
    """Every model has the same normal variates, so the sexes' trends move together."""

    of_bases: Mapping[Mortality, ModelMortality]
    last_year: int  # in which any life is valued
    # Whether the models' first year of risk starts at the valuation, however long ago their data ended.
    starts_now: bool = True

    @cached_property
    def models(self) -> list[ModelMortality]:
        return list(dict.fromkeys(self.of_bases.values()))

    @property
    def innovations(self) -> Innovations:
        """The first model's. The others' series have the same names."""
        return innovations_of(self.models[0])

    def draws(self, first: int, scenarios: int, seed: int) -> Draws:
        """The chunk that starts with scenario `first`, of so many in all."""
        year = max(self.last_year, *(model.base_date.year for model in self.models))
        # A life rated down belongs, in the model, to a later cohort.
        return {
            model: innovations_of(model).chunk(
                first, scenarios, seed, year + MAX_AGE + 2, year + 2 + MAX_RATING
            )
            for model in self.models
        }

    def under(self, draws: Draws) -> Outcome:
        return self.outcome(lambda model: model.under(draws[model]))

    def outcome(self, turns_out: Callable[[ModelMortality], Mortality]) -> Outcome:
        """If each model turned out as that says."""
        turns_out = cache(turns_out)

        def survival(lives: Lives) -> SurvivalCurve:
            basis = lives.mortality
            model = self.of_bases[basis]
            if not self.starts_now:
                return replace(lives, mortality=basis.following(turns_out(model))).survival
            shift = model.base_date.year - float(lives.times[0])
            if not (isinstance(basis.driver, ModelMortality) and basis.driver.model is model.model):
                moved: Mortality = ScenarioScaledBasis(basis, model, turns_out(model), shift)
            elif shift:
                moved = basis.following(Postponed(model, model, turns_out(model), shift))
            else:
                moved = basis.following(turns_out(model))
            return replace(lives, mortality=moved, expected=basis).survival

        return survival

    def run_off(self, book: Revaluation, scenarios: int, seed: int) -> FloatArray:
        """Scenario x group: the cost of running off in each."""
        book.check_work(scenarios)
        check_work(book.book.group_count, scenarios)

        def changes(first: int) -> FloatArray:
            return book.checked(book.changes(self.under(self.draws(first, scenarios, seed))))

        return book.central + np.vstack(in_parallel(changes, range(0, scenarios, CHUNK), "Running off"))
