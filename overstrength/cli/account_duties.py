"""`duty ...`: the reports, inspections, sampling and maintenance that an account is set."""

from collections import Counter
from datetime import date
from typing import Annotated

import typer

from overstrength.cli.accounts import Code
from overstrength.cli.options import AsOption, DbOption, ReasonOption, day, opened
from overstrength.cli.output import Format, FormatOption, say, show_record, show_rows

app = typer.Typer(help="Set an account's reports, inspections and the like.", no_args_is_help=True)

OneAccountOption = Annotated[str, typer.Option(help="Only this account.")]
PremisesOption = Annotated[str, typer.Option(help="By default, the whole premises.")]
LastDayOption = Annotated[
    str | None, typer.Option("--date", help="Its last day; today by default.")
]
VoidOption = Annotated[bool, typer.Option("--void", help="Treat it as if it had never been.")]


def last_day(on: str | None, void: bool) -> date | None:
    if on and void:
        raise typer.BadParameter("give --date or --void, not both")
    return None if void else day(on)


@app.command("set")
def set_(
    code: Code,
    kind: Annotated[str, typer.Argument(help="report, inspection, sampling or maintenance.")],
    frequency: Annotated[
        str, typer.Argument(help='Such as "every 6 months". By default, the limit set\'s.')
    ] = "",
    by: Annotated[str, typer.Option(help="The day, for what is owed only once.")] = "",
    starts: Annotated[str, typer.Option("--from", help="The day that periods count from.")] = "",
    site: PremisesOption = "",
    analyte: Annotated[str, typer.Option(help="For sampling. By default, any.")] = "",
    by_customer: Annotated[
        bool, typer.Option("--by-customer", help="The customer takes the samples.")
    ] = False,
    days_after: Annotated[
        int, typer.Option(help="How long after its period a report is due.")
    ] = 30,
    permit: Annotated[int | None, typer.Option(metavar="ID", help="See `permit list`.")] = None,
    form: FormatOption = Format.TABLE,
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Set a duty, from today or its permit's first day."""
    from overstrength.workflows.account_duties import DutyTerms, set_account_duty

    terms = DutyTerms(
        kind=kind,
        frequency=frequency,
        deadline=day(by) if by else None,
        starts=day(starts) if starts else None,
        site=site,
        analyte=analyte,
        days_after=days_after,
        customer_samples=by_customer,
    )
    show_record(form, {"id": set_account_duty(*opened(db, user), code, terms, permit)})


@app.command()
def end(
    duty_id: Annotated[int, typer.Argument(metavar="ID", help="See `duty list`.")],
    reason: ReasonOption,
    on: LastDayOption = None,
    void: VoidOption = False,
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """End a duty. What fell due by its last day is still owed."""
    from overstrength.workflows.account_duties import end_account_duty

    end_account_duty(*opened(db, user), duty_id, reason, last_day(on, void))
    say(f"{'Withdrew' if void else 'Ended'} duty {duty_id}")


@app.command()
def excuse(
    duty_id: Annotated[int, typer.Argument(metavar="ID", help="See `duty list`.")],
    due: Annotated[str, typer.Option(help="The day on which it was due.")],
    reason: ReasonOption,
    undo: Annotated[bool, typer.Option("--undo", help="Make it owed again.")] = False,
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Excuse one period that is late or missed. The duty goes on."""
    from overstrength.workflows.account_duties import excuse_duty

    excuse_duty(*opened(db, user), duty_id, day(due), reason, undo=undo)
    say(f"What was due on {day(due)} is {'owed again' if undo else 'excused'}")


@app.command("list")
def list_(
    code: Code, form: FormatOption = Format.TABLE, db: DbOption = None, user: AsOption = None
) -> None:
    """List an account's duties, and how often each has been met."""
    from overstrength.ledger.account_duties import duty_words
    from overstrength.views.account_duties import duties_of_account

    rows = []
    for duty, site, ends, so_far in duties_of_account(*opened(db, user), code):
        states = Counter(state for _, state in so_far)
        met, unmet = states["met"] + states["met late"], states["overdue"] + states["missed"]
        days = (duty.starts, None if ends == date.max else ends)
        rows.append((duty.id, duty_words(duty), duty.owed_by, site, *days, met, unmet))
    show_rows(form, "duties", ("id", "duty", "owed_by", "site", "from", "to", "met", "unmet"), rows)
