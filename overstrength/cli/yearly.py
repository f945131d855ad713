"""`yearly-report` and `public-list`."""

from pathlib import Path
from typing import Annotated

import typer

from overstrength.cli.options import AsOption, DbOption, ForceOption, PeriodOption, opened, save

_FileOption = Annotated[Path, typer.Option("--output", "-o", help="A new .pdf or .xlsx file.")]


def yearly_report(
    period: PeriodOption,
    output: _FileOption,
    force: ForceOption = False,
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Write the report for council or the regulator."""
    save(_file(period, output, db, user, is_public=False), output, force=force)


def public_list(
    period: PeriodOption,
    output: _FileOption,
    force: ForceOption = False,
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Write the list of those in significant non-compliance, for publishing."""
    save(_file(period, output, db, user, is_public=True), output, force=force)


def _file(period: str, output: Path, db: str | None, user: str | None, *, is_public: bool) -> bytes:
    from lab.common.periods import Period
    from overstrength.documents.yearly import report_file
    from overstrength.views import yearly
    from overstrength.views.settings import get_settings

    database, actor = opened(db, user)
    view = yearly.public_list if is_public else yearly.yearly_report
    report = view(database, actor, Period.parse(period))
    form = output.suffix.lower().removeprefix(".")
    return report_file(report, get_settings(database, actor), form)
