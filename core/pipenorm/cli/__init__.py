"""The `pipenorm` command."""

import gc
import io
import sys
from typing import Annotated

import typer

import pipenorm
from pipenorm.cli import norms, projects

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)
app.command()(projects.size)
app.command()(projects.check)
app.command()(projects.compare)
app.command()(projects.explain)
app.command()(projects.convert)
app.command()(norms.init)
app.command()(norms.norms)
app.command()(norms.capacity)
app.command()(norms.schema)
_kit = typer.Typer(help="Write and test a norm.", no_args_is_help=True, rich_markup_mode=None)
_kit.command()(norms.new)
_kit.command("test")(norms.check_norm)
app.add_typer(_kit, name="norm")


def _version(wanted: bool) -> None:
    if wanted:
        print(f"pipenorm {pipenorm.__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Size and check gas, water and steam pipe networks.

    Exit 0: every limit holds. 1: a limit fails. 2: bad input.
    """


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A redirected project or CSV must be UTF-8 on Windows too.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")
    # A large network is millions of objects with no cycles, which the collector would rescan.
    gc.set_threshold(200_000, 50, 100)
    app(prog_name="pipenorm")
