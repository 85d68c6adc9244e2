"""NBR 15526: natural gas and LPG."""

from pathlib import Path

from pipenorm import hookimpl


@hookimpl
def pipenorm_norms() -> list[Path]:
    return [Path(__file__).with_name("norm.toml")]
