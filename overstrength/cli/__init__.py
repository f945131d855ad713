"""The `overstrength` command.

Commands import the rules and the database when they run, so that `--help` answers at once.
Speed: that saves 1.9 s on `--help`.
"""

import atexit
import gc
import io
import os
import sys
from typing import Annotated

import typer

from overstrength.cli import (
    account_duties,
    accounts,
    actions,
    adjustments,
    analytes,
    attachments,
    audit,
    backups,
    bench,
    bills,
    checking,
    checkups,
    duties,
    exceedances,
    exports,
    files,
    holding_times,
    imports,
    loose_ends,
    mail,
    noncompliance,
    notices,
    permits,
    plan,
    planned_samples,
    postings,
    pricing,
    results,
    reviews,
    rules,
    samples,
    sampling,
    self_monitoring,
    serving,
    settings,
    statements,
    upgrading,
    users,
    yearly,
)
from overstrength.cli.group import Commands
from overstrength.cli.options import OPEN, DbOption
from overstrength.cli.output import say, warn

app = typer.Typer(
    cls=Commands,
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for command in (
    files.read,
    checking.check,
    pricing.quote,
    bench.bench,
    files.template,
    analytes.analytes,
    upgrading.init,
    duties.due,
    sampling.sampling,
    noncompliance.standing,
    bills.bill,
    bills.hold_out,
    bills.put_back,
    adjustments.adjust,
    statements.statement,
    statements.statements,
    postings.post,
    loose_ends.reconcile,
    exports.export,
    yearly.yearly_report,
    yearly.public_list,
    settings.settings,
    holding_times.holding_times,
    audit.verify,
    backups.backup,
    backups.restore,
    serving.serve,
    serving.demo,
):
    app.command()(command)
app.add_typer(duties.frequency, name="frequency")
app.add_typer(plan.app, name="plan")
app.add_typer(planned_samples.app, name="custody")
app.add_typer(imports.app, name="import")
app.add_typer(results.app, name="result")
app.add_typer(samples.app, name="sample")
app.add_typer(attachments.app, name="attachment")
app.add_typer(exceedances.app, name="exceedance")
app.add_typer(notices.app, name="notice")
app.add_typer(actions.app, name="action")
app.add_typer(accounts.app, name="account")
app.add_typer(permits.app, name="permit")
app.add_typer(account_duties.app, name="duty")
app.add_typer(self_monitoring.app, name="report")
app.add_typer(checkups.inspections, name="inspection")
app.add_typer(checkups.maintenance, name="maintenance")
app.add_typer(noncompliance.app, name="noncompliance")
app.add_typer(reviews.app, name="review")
app.add_typer(postings.app, name="posting")
app.add_typer(loose_ends.waiver, name="waiver")
app.add_typer(rules.app, name="tariff")
app.add_typer(users.app, name="user")
app.add_typer(mail.app, name="mail")


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        say(f"overstrength {version('overstrength')}")
        raise typer.Exit


@app.callback()
def _before_any_command(
    db: DbOption = None,
    _version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Wastewater lab results, discharge limits and overstrength surcharges."""
    if db:  # So that --db may stand before the command as well as after it.
        os.environ["OVERSTRENGTH_DB"] = db


def main() -> None:
    """Run a command. Bad input ends with its problems on standard error, and exit status 2."""
    # Importing the libraries makes no garbage, only objects for the collector to search.
    gc.set_threshold(100_000)  # Speed: saves 90 ms on a command that opens the database.
    atexit.register(gc.freeze)  # Speed: saves 0.4 s of searching them as that command exits.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    try:
        with OPEN:
            app()
    except (OSError, UnicodeEncodeError) as error:
        warn(f"cannot go on: {error}")
        sys.exit(2)
    except ValueError as error:
        from lab import InputError

        if not isinstance(error, InputError):
            raise
        for problem in error.problems:
            warn(str(problem))
        sys.exit(2)
