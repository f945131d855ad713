"""`permit ...`: issuing one, and what becomes of it."""

from typing import Annotated

import typer

from overstrength.cli.account_duties import LastDayOption, OneAccountOption, VoidOption, last_day
from overstrength.cli.accounts import Code
from overstrength.cli.actions import FilesOption
from overstrength.cli.options import (
    AsOption,
    DbOption,
    PeriodOption,
    ReasonOption,
    day,
    opened,
    pairs,
    upload,
)
from overstrength.cli.output import Format, FormatOption, say, show_record, show_rows

app = typer.Typer(help="Issue, amend, renew or end permits.", no_args_is_help=True)

_PermitId = Annotated[int, typer.Argument(metavar="ID", help="See `permit list`.")]
_ClassOption = Annotated[str | None, typer.Option("--class", help="Such as Significant user.")]
_NumberOption = Annotated[str, typer.Option(help="By default, the number that it has.")]
_TermOption = Annotated[str, typer.Option("--period", help="Such as 2025-07-01..2030-06-30.")]


@app.command()
def issue(
    code: Code,
    number: str,
    period: PeriodOption,
    permit_class: _ClassOption = None,
    bylaw_duties: Annotated[
        bool, typer.Option("--bylaw-duties", help="Add the duties that the limit set asks for.")
    ] = False,
    files: FilesOption = None,
    form: FormatOption = Format.TABLE,
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Issue a permit. `permit limit` and `duty set --permit` then give its terms."""
    from lab.common.periods import Period
    from overstrength.workflows.permit_records import PermitDetails, issue_permit

    term, uploads = Period.parse(period), [*map(upload, files or ())]
    details = PermitDetails(number, term.start, term.end, permit_class or "")
    issued = issue_permit(
        *opened(db, user), code, details, uploads, with_bylaws_duties=bylaw_duties
    )
    show_record(form, {"id": issued})


@app.command()
def amend(
    permit_id: _PermitId,
    reason: ReasonOption,
    number: _NumberOption = "",
    period: _TermOption = "",
    permit_class: _ClassOption = None,
    files: FilesOption = None,
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Change its number, class or dates, or add files. Its limits and duties follow its dates."""
    from lab.common.periods import Period
    from overstrength.views.permit_records import permit_file
    from overstrength.workflows.permit_records import PermitDetails, amend_permit

    database, actor = opened(db, user)
    was = permit_file(database, actor, permit_id).record
    term = Period.parse(period) if period else Period(was.starts, was.ends)
    permit_class = was.permit_class if permit_class is None else permit_class
    details = PermitDetails(number or was.number, term.start, term.end, permit_class)
    amend_permit(database, actor, permit_id, details, reason, [*map(upload, files or ())])
    say(f"Amended permit {details.number}")


@app.command()
def renew(
    permit_id: _PermitId,
    number: _NumberOption = "",
    period: _TermOption = "",
    files: FilesOption = None,
    form: FormatOption = Format.TABLE,
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Carry its limits and duties on to a new permit, by default for as many months again."""
    from lab.common.periods import Period
    from overstrength.ledger.permits.records import following_term
    from overstrength.views.permit_records import permit_file
    from overstrength.workflows.permit_records import PermitDetails, renew_permit

    database, actor = opened(db, user)
    was = permit_file(database, actor, permit_id).record
    term = Period.parse(period) if period else following_term(was)
    details = PermitDetails(number or was.number, term.start, term.end, was.permit_class)
    renewal = renew_permit(database, actor, permit_id, details, [*map(upload, files or ())])
    show_record(form, {"id": renewal, "from": term.start, "to": term.end})


@app.command()
def end(
    permit_id: _PermitId,
    reason: ReasonOption,
    on: LastDayOption = None,
    void: VoidOption = False,
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """End it early, or let one that has expired lapse."""
    from overstrength.workflows.permit_records import end_permit

    end_permit(*opened(db, user), permit_id, reason, last_day(on, void))
    say(f"The permit is {'revoked' if void else 'ended'}, and so are its limits and duties")


@app.command()
def limit(
    permit_id: _PermitId,
    site: str,
    analyte: str,
    figures: Annotated[
        list[str], typer.Argument(metavar="BOUND=FIGURE...", help='Such as "max=5 mg/L".')
    ],
    starts: Annotated[str, typer.Option("--from", help="By default, the permit's first day.")] = "",
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Set its limit on an analyte, in place of any that it had."""
    from overstrength.views.permits import permit_holders
    from overstrength.workflows.permits import set_permit_limit

    bounds, first = pairs("the figures", figures), day(starts) if starts else None
    database, actor = opened(db, user)
    number = set_permit_limit(database, actor, permit_id, site, analyte.lower(), bounds, first)
    say(f"Recorded as limit {number}. Any rate for restricted wastewater applies while it runs.")
    say(permit_holders(database, actor, number))


@app.command("end-limit")
def end_limit(
    limit_id: Annotated[int, typer.Argument(metavar="ID", help="See `permit limits`.")],
    reason: ReasonOption,
    on: LastDayOption = None,
    void: VoidOption = False,
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """End one limit. The permit goes on."""
    from overstrength.workflows.permits import end_permit_limit

    end_permit_limit(*opened(db, user), limit_id, reason, last_day(on, void))
    say(f"Ended limit {limit_id}")


@app.command()
def limits(
    code: Code,
    form: FormatOption = Format.TABLE,
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """List the limits that permits set at an account's sites, newest first."""
    from lab.display_units import METRIC
    from overstrength.limit_tables import limit_text
    from overstrength.views.permits import permits_of

    rows = [
        (n, each.section, each.site, each.analyte, limit_text(each, METRIC), each.start, each.end)
        for n, each, revoked in permits_of(*opened(db, user), code)
        if not revoked
    ]
    show_rows(form, "limits", ("id", "permit", "site", "analyte", "limit", "from", "to"), rows)


@app.command("list")
def list_(
    account: OneAccountOption = "",
    to_renew: Annotated[
        bool, typer.Option("--to-renew", help="Only those that have expired, or soon will.")
    ] = False,
    form: FormatOption = Format.TABLE,
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """List permits, the latest to end first."""
    from overstrength.ledger.permits.records import TO_RENEW
    from overstrength.views.permit_records import list_permits

    rows = [
        (row.id, holder.code, row.number, row.permit_class, row.starts, row.ends, state)
        for row, holder, state, _ in list_permits(*opened(db, user), account)
        if state in TO_RENEW or not to_renew
    ]
    show_rows(form, "permits", ("id", "account", "number", "class", "from", "to", "state"), rows)
