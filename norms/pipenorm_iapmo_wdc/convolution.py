"""The exact distribution of the total flow of fixtures that run at random."""

import math
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

NEGLIGIBLE = 1e-15
MOST_FIXTURES, MOST_STATES = 1e6, 2e7


@lru_cache(maxsize=4096)
def _quantile(types: tuple[tuple[float, float, float], ...], level: float) -> float:
    flows = np.zeros(1)
    chances: NDArray[Any] = np.ones(1)
    for n, p, q in types:
        if not (0 <= n <= MOST_FIXTURES and 0 <= p < 1 and 0 <= q < math.inf):
            return math.nan
        if n == 0 or p == 0:
            continue
        k = np.arange(int(n))
        steps = np.log((n - k) / (k + 1) * p / (1 - p))
        own = np.exp(n * math.log1p(-p) + np.concatenate([[0.0], np.cumsum(steps)]))
        running = np.flatnonzero(own > NEGLIGIBLE)
        if len(flows) * len(running) > MOST_STATES:
            return math.nan
        totals = np.round(flows[:, None] + running * q, 6).ravel()
        flows, same = np.unique(totals, return_inverse=True)
        chances = np.bincount(same, (chances[:, None] * own[running]).ravel())
        flows, chances = flows[chances > NEGLIGIBLE], chances[chances > NEGLIGIBLE]
    flows, below = flows[flows > 0], np.cumsum(chances[flows > 0])
    return float(flows[below.searchsorted(level * below[-1] * (1 - 1e-12))]) if len(flows) else 0.0


def busy_quantile(n: ArrayLike, p: ArrayLike, q: ArrayLike, level: float) -> NDArray[np.float64]:
    """For each segment, the `level` quantile of the total flow, given that some fixture runs.

    `n`, `p` and `q` are types by segments: the count, the chance of use and the flow.

    >>> busy_quantile([[2]], [[0.5]], [[3.0]], 0.99).tolist()
    [6.0]
    """
    columns = np.stack(np.broadcast_arrays(*map(np.atleast_2d, (n, p, q)))).T.astype(float)
    return np.array(
        [_quantile(tuple(map(tuple, types)), float(level)) for types in columns.tolist()]
    )
