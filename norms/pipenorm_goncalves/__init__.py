"""The binomial method of Gonçalves, as in NBR 8160 annex B."""

from collections.abc import Callable
from pathlib import Path

from pipenorm import hookimpl
from pipenorm_goncalves.binomial import binomial_quantile


@hookimpl
def pipenorm_norms() -> list[Path]:
    return [Path(__file__).with_name("norm.toml")]


@hookimpl
def pipenorm_functions() -> dict[str, Callable[..., object]]:
    return {"binomial_quantile": binomial_quantile}
