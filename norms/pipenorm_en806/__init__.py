"""EN 806-3:2006: drinking water."""

from collections.abc import Callable
from pathlib import Path

from pipenorm import hookimpl
from pipenorm_en806.friction import darcy_friction


@hookimpl
def pipenorm_norms() -> list[Path]:
    return [Path(__file__).with_name("norm.toml")]


@hookimpl
def pipenorm_functions() -> dict[str, Callable[..., object]]:
    return {"darcy_friction": darcy_friction}


@hookimpl
def pipenorm_catalogues() -> list[Path]:
    return sorted(Path(__file__).with_name("catalogues").glob("*.toml"))
