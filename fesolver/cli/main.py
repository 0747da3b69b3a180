"""The `fesolver` command. Each subcommand imports what it needs only when it runs."""

from typing import Annotated

import typer

from fesolver.cli.analyses import check, render, run, safir, study
from fesolver.cli.common import prepare_streams
from fesolver.cli.hand_methods import compare, floor, nomogram, simplified
from fesolver.cli.reference import example, profiles, schema
from fesolver.numerics.start_up import import_numpy_lightly, spare_the_collector
from fesolver.version import __version__

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
for command in (run, check, simplified, compare, nomogram, floor, study, safir, render, example, profiles, schema):
    app.command()(command)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"fesolver {__version__}")
        raise typer.Exit


@app.callback()
def main(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Steel structures in fire, from a case file to the time of collapse.

    Exit status: 0 a verdict was reached (collapse is one), 2 bad input, 3 the solver gave up.
    """
    spare_the_collector()
    import_numpy_lightly()
    prepare_streams()
