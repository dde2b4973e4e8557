"""The two roles of a published figure, and the figures printed in Lockwood (2009).

Each carries the tolerance within which xlmort reproduces it, which was set with the errors in view.
"""

from dataclasses import dataclass

TEST = "test"
CALIBRATION = "calibration"


@dataclass(frozen=True)
class CapitalTables:
    """One data set's rows of Lockwood's Tables 5.18 to 5.20, at CAPITAL_AGES."""

    model: str
    means: tuple[float, ...]
    mean_tolerance: float
    capitals: tuple[float, ...]
    coefficients: tuple[tuple[float, ...], ...]
    undiversified: float
    diversified: float
    percentiles: tuple[float, ...]  # of the run-off, that the mean plus the capital reaches


CAPITAL_AGES = (35, 45, 55, 65, 75)
CAPITAL_INTEREST = 0.045
CAPITAL_TOLERANCE = 0.02  # relative; for a coefficient, relative to the largest at its age
PERCENTILE_TOLERANCE = 0.05

CAPITAL_TABLES = (
    CapitalTables(
        "Lockwood CMI", (4.209, 6.249, 9.224, 14.305, 10.458), 0.005, (0.047, 0.075, 0.125, 0.218, 0.336),
        ((-0.00127, -0.02316, -0.00689, 0.00097), (-0.00189, -0.03861, -0.01728, 0.00377),
         (-0.00285, -0.06245, -0.04386, 0.00924), (-0.00331, -0.08950, -0.10241, -0.00180),
         (-0.00219, -0.10451, -0.18576, -0.06768)),
        0.8016, 0.7526, (0.64, 0.67, 0.69, 0.73, 0.80),
    ),
    CapitalTables(
        "Lockwood EW male", (3.374, 5.055, 7.669, 12.591, 8.842), 0.02, (0.055, 0.084, 0.128, 0.184, 0.234),
        ((-0.00280, -0.02603, -0.00282, 0.00213), (-0.00381, -0.04098, -0.00768, 0.00589),
         (-0.00478, -0.06209, -0.02050, 0.01149), (-0.00422, -0.08154, -0.04728, 0.00479),
         (-0.00233, -0.08440, -0.07882, -0.03246)),
        0.6852, 0.6670, (0.69, 0.69, 0.73, 0.80, 0.85),
    ),
    CapitalTables(
        "Lockwood EW female", (3.566, 5.473, 8.379, 13.656, 9.805), 0.02, (0.057, 0.083, 0.126, 0.185, 0.246),
        ((-0.00490, -0.02883, -0.00427, 0.00136), (-0.00664, -0.04391, -0.01196, 0.00373),
         (-0.00849, -0.06567, -0.03047, 0.00632), (-0.00744, -0.08528, -0.06634, -0.00197),
         (-0.00433, -0.09226, -0.11122, -0.03176)),
        0.6975, 0.6746, (0.69, 0.69, 0.71, 0.76, 0.83),
    ),
)  # fmt: skip
