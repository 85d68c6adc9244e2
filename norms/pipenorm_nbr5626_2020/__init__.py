"""NBR 5626:2020: cold water, with the flow method left to the designer."""

from pathlib import Path

from pipenorm import hookimpl


@hookimpl
def pipenorm_norms() -> list[Path]:
    return [Path(__file__).with_name("norm.toml")]
