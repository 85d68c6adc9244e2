"""The binomial quantile, stable at any number of fixtures."""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

MOST_FIXTURES = 1e7
# Exact ties occur: one fixture with t/T = 0.05 fails with a probability of exactly 5 %.
TIE = 1e-9


@lru_cache(maxsize=65536)
def _quantile(n: float, p: float, failure: float) -> float:
    if not (0 <= n <= MOST_FIXTURES and 0 <= p <= 1 and 0 < failure <= 1):
        return math.nan
    if n == 0 or p in (0, 1):
        return n * p
    reach = 12 * math.sqrt(n * p * (1 - p)) + 40
    low, high = max(0, int(n * p - reach)), min(int(n), int(n * p + reach))
    k = np.arange(low, high)
    # Neighbours' ratios, summed as logarithms, avoid the factorials.
    logs = np.concatenate([[0.0], np.cumsum(np.log((n - k) / (k + 1) * p / (1 - p)))])
    weights = np.exp(logs - logs.max())
    at_least = np.cumsum(weights[::-1])[::-1] / weights.sum()
    return low + float(np.count_nonzero(at_least[1:] > failure * (1 + TIE)))


def binomial_quantile(n: ArrayLike, p: ArrayLike, failure: ArrayLike) -> NDArray[np.float64]:
    """The least m with P(X > m) <= failure, for X ~ Binomial(n, p).

    >>> float(binomial_quantile(14, 300 / 3600, 0.05))
    3.0
    """
    return np.asarray(np.vectorize(_quantile, otypes=[float])(n, p, failure))
