"""International Fuel Gas Code: natural gas and propane."""

from pathlib import Path

from pipenorm import hookimpl


@hookimpl
def pipenorm_norms() -> list[Path]:
    return [Path(__file__).with_name("norm.toml")]
