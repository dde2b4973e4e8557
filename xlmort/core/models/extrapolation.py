"""The force of mortality above the data's top age, as in Lockwood's section 5.4 or the CMI Library."""

import math
from dataclasses import dataclass

import numpy as np

from xlmort.core.arrays import FloatArray, IntArray
from xlmort.core.mortality.conversions import force_from_q, q_from_force
from xlmort.core.mortality.mortality import LIMITING_AGE, MAX_AGE

EXTRAPOLATIONS = ("log-linear", "lifemetrics")
IMPROVEMENTS = ("high", "low", "library")

# From a younger top age, most of an annuity would rest on the extrapolation and not on the data.
YOUNGEST_TOP_AGE = 75

_LIFEMETRICS_AGE = 119
_LIFEMETRICS_FORCE = -math.log(1 - 0.6)
_NO_IMPROVEMENT_AGE = 120
# A q that is scaled up to 1 would have no force.
_HIGHEST_RATE = 1 - 1e-9


@dataclass(frozen=True)
class Extrapolation:
    extrapolation: str = "log-linear"
    improvement: str = "high"

    @property
    def follows_library(self) -> bool:
        """Appendices B and C of the CMI guide: q improves as it does at the top age, and is 1 at 120."""
        return self.improvement == "library"

    @property
    def last_age(self) -> int:
        if self.extrapolation == "lifemetrics":
            # LifeMetrics has everyone left die just before 120.
            return _LIFEMETRICS_AGE
        return LIMITING_AGE if self.follows_library else MAX_AGE

    def extend(
        self, ages: IntArray, top_age: int, force: float, slope: float, change: FloatArray
    ) -> FloatArray:
        """The force at `ages` above the top age.

        `force` and `slope` are those at the top age in the data's last year. `change` is the top age's
        force in the year wanted, over `force`.
        """
        above = np.maximum(ages - top_age, 0)
        if self.extrapolation == "lifemetrics":
            # The cubic that leaves the top age smoothly and arrives level at 119.
            span = max(_LIFEMETRICS_AGE - top_age, 1)
            u = np.minimum(above / span, 1)
            curve = (
                force + (_LIFEMETRICS_FORCE - force) * u**2 * (3 - 2 * u) + slope * span * u * (1 - u) ** 2
            )
        else:
            curve = force * np.exp(np.minimum(slope / force * above, 50))
        if self.improvement == "high":
            return curve * change
        if self.follows_library:
            change_in_q = q_from_force(force * change) / -math.expm1(-force)
            return force_from_q(np.minimum(q_from_force(curve) * change_in_q, _HIGHEST_RATE))
        lost = np.minimum(above / max(_NO_IMPROVEMENT_AGE - top_age, 1), 1)
        return curve * ((1 - lost) * change + lost)
