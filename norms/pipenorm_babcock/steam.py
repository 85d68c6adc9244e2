"""Dry saturated steam by IAPWS-IF97. Pressures are absolute, in kPa."""

from functools import cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

LOWEST, HIGHEST = 0.7, 21_000.0
_POINTS = 20_000


@cache
def _saturation() -> tuple[NDArray[np.float64], ...]:
    """Tabulated once, since sizing asks for millions of values; it is true to about 1e-7."""
    import seuif97

    pressures = np.geomspace(LOWEST, HIGHEST, _POINTS)
    megapascals = (pressures / 1000).tolist()
    volumes = np.array([seuif97.px2v(p, 1.0) for p in megapascals])
    temperatures = np.array([seuif97.px2t(p, 1.0) for p in megapascals])
    return np.log(pressures), np.log(volumes), temperatures


def steam_volume(pressure: ArrayLike) -> NDArray[np.float64]:
    """Specific volume, in m3/kg.

    >>> round(float(steam_volume(1000)), 4)
    0.1943
    """
    pressures, volumes, _ = _saturation()
    return np.asarray(np.exp(np.interp(np.log(pressure), pressures, volumes, np.nan, np.nan)))


def steam_temperature(pressure: ArrayLike) -> NDArray[np.float64]:
    """Saturation temperature, in °C.

    >>> round(float(steam_temperature(1000)), 2)
    179.89
    """
    pressures, _, temperatures = _saturation()
    return np.asarray(np.interp(np.log(pressure), pressures, temperatures, np.nan, np.nan))
