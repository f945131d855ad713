"""`bill`, `hold-out` and `put-back`: drafting and issuing a period's bills."""

from collections import Counter
from collections.abc import Sequence
from datetime import date
from typing import TYPE_CHECKING, Annotated

import typer

from overstrength.cli.options import (
    AccountsOption,
    AsOption,
    DbOption,
    IssueOption,
    PeriodOption,
    ReasonOption,
    opened,
)
from overstrength.cli.output import (
    Format,
    FormatOption,
    say,
    show_table,
    warn,
    warn_of_some,
    working,
)
from overstrength.spreadsheets import Cell

if TYPE_CHECKING:
    from lab.common.periods import Period
    from overstrength.access import Actor
    from overstrength.ledger.bills.drafts import RunEntry
    from overstrength.store.database import Database

_MOST_TABLE_ROWS = 100

_AccountArgument = Annotated[str, typer.Argument(metavar="ACCOUNT")]


def bill(
    period: PeriodOption,
    issue: IssueOption = False,
    acknowledge_expired: Annotated[
        bool, typer.Option("--acknowledge-expired", help="Issue at rates that have expired.")
    ] = False,
    accounts: AccountsOption = None,
    by_read_cycle: Annotated[
        bool,
        typer.Option(
            "--by-read-cycle", help="Bill each account's readings that end in the period."
        ),
    ] = False,
    db: DbOption = None,
    user: AsOption = None,
    form: FormatOption = Format.TABLE,
) -> None:
    """Draft a period's bills and list what needs attention. With --account, show the workings."""
    from lab.common.periods import Period
    from overstrength.views.loose_ends import find_loose_ends
    from overstrength.workflows.bills import draft_bills, issue_bills

    with working("Pricing") as progress:
        database, actor = opened(db, user)
        whole, run = Period.parse(period), []
        runs = {whole: accounts or []}
        if by_read_cycle:
            runs = _read_cycles(database, actor, whole, accounts, is_issuing=issue)
        for days, only in runs.items():
            if issue:
                run += issue_bills(
                    database, actor, days, only, progress, acknowledge_expired=acknowledge_expired
                )
            else:
                run += draft_bills(database, actor, days, only, progress)
    _warn_of_held(run, is_issuing=issue)
    if (loose := find_loose_ends(database, actor, size=1)).total:
        warn(f"Loose ends: {loose.counted}. `overstrength reconcile` lists them.")
    if form is Format.TABLE and not accounts:
        _show_run(run)
    else:
        _show_workings(form, run)


def _read_cycles(
    db: "Database", actor: "Actor", period: "Period", codes: list[str] | None, *, is_issuing: bool
) -> dict["Period", list[str]]:
    """The accounts of each cycle. All must have ended, or else only some would be issued."""
    from lab import InputError
    from overstrength.views.read_cycles import accounts_by_cycle

    cycles, unread = accounts_by_cycle(db, actor, period, codes)
    if not cycles:
        raise InputError(f"no reading ends in {period.words}, so there is no read cycle to bill")
    if is_issuing and (unended := [days.words for days in cycles if days.end >= date.today()]):
        raise InputError(f"{unended[0]} has not ended, so it can only be drafted")
    warn_of_some(f"Account {code} is left out: it has no reading to bill." for code in unread)
    warn_of_some(f"Read cycle {days.words}: {_some(own)}." for days, own in cycles.items())
    return cycles


def _some(codes: Sequence[str]) -> str:
    return f"account {codes[0]}" if len(codes) == 1 else f"{len(codes):,} accounts"


def hold_out(
    account: _AccountArgument,
    period: PeriodOption,
    reason: ReasonOption,
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Keep one account out of a period's billing run, until it is put back."""
    from lab.common.periods import Period
    from overstrength.workflows import bills

    bills.hold_out(*opened(db, user), account, days := Period.parse(period), reason)
    say(f"Account {account} is held out of {days.words}.")


def put_back(
    account: _AccountArgument, period: PeriodOption, db: DbOption = None, user: AsOption = None
) -> None:
    """Let an account that was held out be billed."""
    from lab.common.periods import Period
    from overstrength.workflows import bills

    bills.put_back(*opened(db, user), account, days := Period.parse(period))
    say(f"Account {account} is back in the run for {days.words}.")


def _warn_of_held(run: Sequence["RunEntry"], *, is_issuing: bool) -> None:
    """It is an error if nothing at all could be issued."""
    from lab import InputError
    from overstrength.ledger.bills.attention import Concern

    held = [entry for entry in run if entry.status == "held"]
    warnings = [f"Account {entry.code} is held back. {_attention(entry)}" for entry in held]
    if any(entry.bill and entry.bill.expired for entry in held):
        warnings.append("To issue at expired rates all the same, add --acknowledge-expired.")
    if any(entry.has(Concern.READ_CYCLE) for entry in held):
        warnings.append("To bill each account for its own read cycle, add --by-read-cycle.")
    if any(entry.has(Concern.HELD_OUT) for entry in held):
        warnings.append("To bill an account that is held out, use `overstrength put-back` first.")
    if is_issuing and held and len(held) == len(run):
        raise InputError(*warnings)
    warn_of_some(warnings)


def _show_workings(form: Format, run: Sequence["RunEntry"]) -> None:
    from overstrength.cli.workings import show_bills

    attention = [
        {"account": entry.code, "status": entry.status, "concern": item.concern, "text": item.text}
        for entry in run
        for item in entry.attention
    ]
    bills = [
        ({"account": e.code, "name": e.name, "status": e.status, "number": e.number}, e.bill)
        for e in run
        if e.bill
    ]
    show_bills(form, bills, attention=attention)


def _attention(entry: "RunEntry") -> str:
    return " ".join(item.text for item in entry.attention)


def _show_run(run: Sequence["RunEntry"]) -> None:
    is_cut_short = len(run) > _MOST_TABLE_ROWS
    shown = sorted(run, key=_most_in_need_first)[:_MOST_TABLE_ROWS] if is_cut_short else run
    header = ("Account", "Name", "Total", "Status", "Number", "Needs attention")
    show_table(header, map(_row, shown), right=["Total"])
    counts = Counter(entry.status for entry in run)
    summary = ", ".join(f"{count:,} {status}" for status, count in counts.items())
    say(f"\n{summary or 'No accounts'}")
    if is_cut_short:
        say(f"The {_MOST_TABLE_ROWS} most in need of attention are shown; --format csv gives all.")
    expired = {entry.bill.tariff for entry in run if entry.bill and entry.bill.expired}
    advice = "These bills are calculated at its last rates; load the current ones before billing."
    warn_of_some([f"The rates of {name} have expired. {advice}" for name in sorted(expired)])


def _most_in_need_first(entry: "RunEntry") -> tuple[bool, bool]:
    return entry.status != "held", not entry.attention


def _row(entry: "RunEntry") -> tuple[Cell, ...]:
    from overstrength.explain import total_text

    total = total_text(entry.bill) if entry.bill else ""
    return entry.code, entry.name, total, entry.status, entry.number, _attention(entry)
