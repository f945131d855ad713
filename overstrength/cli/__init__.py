"""The `overstrength` command.

Commands import the rules and the database when they run, so that `--help` answers at once.
"""

import io
import sys

import typer

from overstrength.cli import files, pricing, tariffs
from overstrength.cli.output import warn

app = typer.Typer(
    help="Wastewater lab results, discharge limits and overstrength surcharges.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for command in (files.read, pricing.check, pricing.quote, files.template):
    app.command()(command)
app.add_typer(tariffs.app, name="tariff")


def main() -> None:
    """Run a command. Bad input ends with its problems on standard error, and exit status 2."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    try:
        app()
    except ValueError as error:
        from lab import InputError

        if not isinstance(error, InputError):
            raise
        for problem in error.problems:
            warn(str(problem))
        sys.exit(2)
