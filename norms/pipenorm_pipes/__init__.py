"""The pipe catalogues that the norms share."""

from pathlib import Path

from pipenorm import hookimpl


@hookimpl
def pipenorm_catalogues() -> list[Path]:
    return sorted(Path(__file__).with_name("catalogues").glob("*.toml"))
