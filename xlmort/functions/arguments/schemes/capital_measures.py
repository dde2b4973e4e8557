"""A scheme's measures of capital, as its options ask for them. Each is calculated only if it is wanted."""

from dataclasses import dataclass
from functools import cached_property

from xlmort.core.arrays import FloatArray, IntArray
from xlmort.core.capital.ica import Ica
from xlmort.core.capital.revaluing.revaluation import Revaluation
from xlmort.core.capital.revaluing.trends import Trends
from xlmort.core.capital.risk_margin import Regime, in_proportion, margin_by_duration
from xlmort.core.capital.scheme_capital import SchemeCapital
from xlmort.core.errors import wrong_kind
from xlmort.core.models.model_mortality import ModelMortality
from xlmort.core.mortality.mortality import Mortality
from xlmort.core.valuation.finance.interest import Interest
from xlmort.functions.arguments.lives import seed_in, with_model_options
from xlmort.functions.arguments.schemes.membership import Membership
from xlmort.functions.arguments.simulations import (
    check_one_kind,
    driver_of,
    trends_from_now,
    value_at_risk_of,
)
from xlmort.functions.runtime.options import Settings


@dataclass(frozen=True, eq=False)
class CapitalMeasures:
    """Each measure has a part for every group."""

    membership: Membership
    groups: IntArray
    risk_free: Interest
    options: Settings

    def best_estimate(self) -> FloatArray:
        return self._checked.best_estimate

    def stress(self) -> FloatArray:
        return self._checked.stress

    def ica(self) -> FloatArray:
        trends = self._trends(self.options["parameter_risk"])
        ica = Ica(self._book, trends, self.options["scenarios"], seed_in(self.options))
        return ica.allocated_capital(self.options["confidence"])

    def var(self) -> FloatArray:
        trends = self.trends
        return value_at_risk_of(
            self._book, trends, self.options["confidence"], self.options
        ).allocated_capital

    def mis_estimation(self) -> FloatArray:
        self.membership.whole()
        options = self.options
        return self.membership.mis_estimation().allocated_capital(
            lambda: self._book, self.groups, options["confidence"], options["scenarios"], seed_in(options)
        )

    def risk_margin(self, regime: Regime) -> FloatArray:
        if self.options["run_off"] != "duration":
            return regime.margin(self.capital_by_year, self.risk_free)
        if regime.taper != 1:
            raise wrong_kind(
                "run_off=duration has no taper, so it is for regime=eu alone: use another run_off"
            )
        capital = self._at_risk_free
        return margin_by_duration(capital.stress, capital.modified_duration, regime, self.risk_free)

    @property
    def best_estimates_by_year(self) -> FloatArray:
        return self._at_risk_free.best_estimates_by_year

    @property
    def capital_by_year(self) -> FloatArray:
        """Year x group."""
        if self.options["run_off"] == "proportional":
            return in_proportion(self._at_risk_free.stress, self.best_estimates_by_year)
        return self._at_risk_free.capital_by_year

    @property
    def has_a_model(self) -> bool:
        """Whether one is meant for any of the lives, or anything is asked of one."""
        is_asked = any(self.options[name] for name in ("model", "parameter_risk", "stand_in"))
        return is_asked or any(basis.innovations for basis in self.membership.assumptions.every_basis)

    @cached_property
    def trends(self) -> Trends:
        return self._trends(None)

    def _trends(self, parameter_risk: str | None) -> Trends:
        paid = [lives for section in self._capital.scheme.sections for lives in section.members.people_paid]
        trends = trends_from_now((lives, self._model_for(lives.mortality, parameter_risk)) for lives in paid)
        check_one_kind(trends.models, "give the option model, to serve for both sexes")
        return trends

    def _model_for(self, basis: Mortality, parameter_risk: str | None) -> ModelMortality:
        source = self.options["model"] or basis
        if source.innovations is None:
            raise wrong_kind(
                "the ICA and the value-at-risk need a model with scenarios for every basis, and one at least "
                "has none: give the option model as a MORT_FIT handle, or use one in each basis"
            )
        model = driver_of(source)
        if parameter_risk in (None, "none"):
            return model
        old_ages = model.old_ages
        return driver_of(
            with_model_options(
                model, old_ages.extrapolation, old_ages.improvement, parameter_risk, self.options["resamples"]
            )
        )

    @cached_property
    def _capital(self) -> SchemeCapital:
        return SchemeCapital(self.membership.as_read(), self.groups, self.options["revalue"])

    @cached_property
    def _checked(self) -> SchemeCapital:
        self.membership.whole()
        return self._capital

    @cached_property
    def _book(self) -> Revaluation:
        if not self._capital.book.has_a_value.all():
            self.membership.whole()
        return self._capital.book

    @cached_property
    def _at_risk_free(self) -> SchemeCapital:
        """The margin is that of a buyer who earns no more than the risk-free rate."""
        if self.options["risk_free"] is None and not self.options["margin"]:
            return self._checked
        return self._checked.at(self.risk_free)
