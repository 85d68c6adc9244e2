"""The IAPMO Water Demand Calculator, as a flow method."""

from collections.abc import Callable
from pathlib import Path

from pipenorm import hookimpl
from pipenorm_iapmo_wdc.convolution import busy_quantile


@hookimpl
def pipenorm_norms() -> list[Path]:
    return [Path(__file__).with_name("norm.toml")]


@hookimpl
def pipenorm_functions() -> dict[str, Callable[..., object]]:
    return {"busy_quantile": busy_quantile}
