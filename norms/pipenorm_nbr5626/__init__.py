"""NBR 5626:1998: cold water."""

from pathlib import Path

from pipenorm import hookimpl


@hookimpl
def pipenorm_norms() -> list[Path]:
    return [Path(__file__).with_name("norm.toml")]
