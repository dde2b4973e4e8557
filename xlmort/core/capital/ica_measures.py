"""The figures that an ICA reports, at one confidence level."""

import math
from dataclasses import dataclass
from functools import cached_property

from xlmort.core.arrays import FloatArray
from xlmort.core.capital.ica import Ica
from xlmort.core.capital.sampling import Estimate, above_the_mean, share_below

# Capital is sometimes taken to be this percentile of the whole run-off, less its mean.
_RULE_OF_THUMB = 0.95


@dataclass(frozen=True, eq=False)
class IcaMeasures:
    """Each has a value for every group of the book, and is calculated only if it is asked for."""

    ica: Ica
    confidence: float
    inner_scenarios: int | None = None  # for a nested run, in place of the linear method

    @cached_property
    def capital(self) -> FloatArray:
        return self._nested.value if self.inner_scenarios else self.ica.capital(self.confidence)

    @property
    def error(self) -> FloatArray:
        """The sampling error of a nested run's capital."""
        return self._nested.error

    @property
    def liability(self) -> FloatArray:
        return self.ica.run_off.mean(axis=0)

    @property
    def percentile(self) -> FloatArray:
        """The share of run-offs that the liability and the capital would together pay for."""
        return share_below(self.ica.run_off, self.fund)

    @property
    def rule_of_thumb(self) -> FloatArray:
        return above_the_mean(self.ica.run_off, _RULE_OF_THUMB)

    @property
    def fund(self) -> FloatArray:
        return self.liability + self.capital

    @cached_property
    def _nested(self) -> Estimate:
        assert self.inner_scenarios is not None
        return self.ica.nested_capital(self.confidence, self.inner_scenarios)


def diversification_benefit(undiversified: float, together: float) -> float:
    """Where one series moves every life the same way there is none, but for the derivatives' rounding."""
    return 0.0 if math.isclose(undiversified, together, rel_tol=1e-7) else undiversified - together
