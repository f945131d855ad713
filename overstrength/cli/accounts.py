"""`account ...`: what an officer adds to one account."""

from typing import Annotated

import typer

from overstrength.cli.options import (
    AsOption,
    DayOption,
    DbOption,
    PeriodOption,
    ReasonOption,
    day,
    opened,
    pairs,
)
from overstrength.cli.output import say

app = typer.Typer(
    help="Add fees, loads and permits; hold means; open or close an account.", no_args_is_help=True
)

Code = Annotated[str, typer.Argument(metavar="ACCOUNT")]


@app.command()
def fee(
    code: Code,
    what: Annotated[
        str, typer.Argument(metavar="KEY|TITLE", help="A fee of the tariff, or your own words.")
    ],
    amount: Annotated[str, typer.Option(help="For a fee in your own words.")] = "",
    quantity: Annotated[str, typer.Option(help="For a fee of the tariff: hours, years, ...")] = "1",
    cost: Annotated[str, typer.Option(help="For a fee that the tariff charges at cost.")] = "",
    on: DayOption = None,
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Add a fee to the bill for the period that holds its date."""
    from lab.common.numbers import figure
    from overstrength.workflows.added_charges import add_fee, add_listed_fee

    if amount and cost:
        raise typer.BadParameter("give --amount or --cost, not both")
    database, actor = opened(db, user)
    if amount:
        _added(add_fee(database, actor, code, day(on), what, figure(amount)))
    else:
        at_cost = figure(cost) if cost else None
        _added(add_listed_fee(database, actor, code, day(on), what, figure(quantity), at_cost))


@app.command("lab-costs")
def lab_costs(
    code: Code, amount: str, on: DayOption = None, db: DbOption = None, user: AsOption = None
) -> None:
    """Record lab costs, which are passed on while the account is surcharged."""
    from lab.common.numbers import figure
    from overstrength.workflows.added_charges import add_lab_costs

    _added(add_lab_costs(*opened(db, user), code, day(on), figure(amount)))


@app.command()
def load(
    code: Code,
    axles: Annotated[int, typer.Option(help="All of the truck's axles.")],
    solids: Annotated[str, typer.Option(help="Settleable solids in mL/L.")] = "",
    on: DayOption = None,
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Record a hauled load."""
    from lab.common.numbers import figure
    from overstrength.workflows.added_charges import add_hauled_load

    _added(
        add_hauled_load(*opened(db, user), code, day(on), axles, figure(solids) if solids else None)
    )


def _added(number: int) -> None:
    say(f"Recorded as added charge {number}")


@app.command()
def cancel(
    charge: Annotated[int, typer.Argument(metavar="ID", help="See `export charges`.")],
    reason: ReasonOption,
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Take back a fee, penalty, cost or load."""
    from overstrength.workflows.added_charges import cancel_charge

    cancel_charge(*opened(db, user), charge, reason)
    say(f"Cancelled added charge {charge}")


@app.command()
def hold(
    code: Code,
    period: PeriodOption,
    release: Annotated[
        bool, typer.Option("--release", help="End the hold after the period.")
    ] = False,
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Keep the means of a period while new results stay in their range."""
    from lab.common.periods import Period
    from overstrength.workflows.holds import hold_means, release_hold

    if release:
        release_hold(*opened(db, user), code, Period.parse(period))
        say(f"The means of {code} are no longer held after {period}")
    else:
        hold_means(*opened(db, user), code, Period.parse(period))
        say(f"The means of {code} are held after {period}")


@app.command()
def permit(
    site: str,
    analyte: str,
    figures: Annotated[
        list[str],
        typer.Argument(
            metavar="BOUND=FIGURE...",
            help='Any figure of a limit file, such as "max=5 mg/L" or "daily_load=2 kg/d".',
        ),
    ],
    period: PeriodOption,
    reference: Annotated[str, typer.Option(help="The permit's number.")],
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Override a limit at one site for a period.

    Under a tariff with a rate for restricted wastewater, the period is billed at that rate.
    """
    from lab.common.periods import Period
    from overstrength.views.permits import permit_holders
    from overstrength.workflows.permits import grant_permit

    days, bounds = Period.parse(period), pairs("the figures", figures)
    database, actor = opened(db, user)
    number = grant_permit(
        database, actor, site, analyte.lower(), bounds, days.start, days.end, reference
    )
    say(f"Recorded as permit {number}. Any rate for restricted wastewater applies while it runs.")
    say(permit_holders(database, actor, number))


@app.command()
def close(code: Code, on: DayOption = None, db: DbOption = None, user: AsOption = None) -> None:
    """Stop billing an account from a day."""
    from overstrength.workflows.accounts import close_account

    close_account(*opened(db, user), code, day(on))
    say(f"Account {code} is closed from {day(on)}")


@app.command("open")
def open_(
    code: Code,
    on: Annotated[str, typer.Option("--date", help="Such as 2025-06-11.")],
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Correct an account's first day. Nothing before it is billed, or counts as the account's."""
    from overstrength.workflows.accounts import set_first_day

    set_first_day(*opened(db, user), code, day(on))
    say(f"The first day of account {code} is {day(on)}. `adjust` lists the bills affected.")
