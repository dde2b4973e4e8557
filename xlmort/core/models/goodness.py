"""Goodness of fit under Poisson deaths."""

import math

import numpy as np

from xlmort.core.arrays import FloatArray


def poisson_statistics(
    deaths: FloatArray, exposures: FloatArray, force: FloatArray, parameters: int
) -> dict[str, float]:
    """Statistics over the cells fitted. Residual variance and R2 are as in Lockwood's 2.6 and 2.7."""
    from scipy.special import gammaln, xlogy

    expected, cells = exposures * force, len(deaths)
    loglik = float((xlogy(deaths, expected) - expected - gammaln(deaths + 1)).sum())
    residuals = (deaths - expected) / np.sqrt(np.where(expected > 0, expected, 1.0))
    flat = exposures * deaths.sum() / exposures.sum()
    unexplained_by_flat = float(((deaths - flat) ** 2 / flat).sum())
    spread = float(((residuals - residuals.mean()) ** 2).sum())
    return {
        "loglik": loglik,
        "deviance": float(2 * (xlogy(deaths, deaths) - xlogy(deaths, expected) - deaths + expected).sum()),
        "parameters": parameters,
        "aic": 2 * parameters - 2 * loglik,
        "bic": parameters * math.log(cells) - 2 * loglik,
        "residual variance": spread / (cells - parameters) if cells > parameters else math.nan,
        "r2": 1 - float((residuals**2).sum()) / unexplained_by_flat if unexplained_by_flat else math.nan,
        "observations": cells,
    }
