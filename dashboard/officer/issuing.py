"""The buttons that draft a billing run, and issue it."""

from collections.abc import Mapping, Sequence

import streamlit as st

from dashboard.ui import words
from dashboard.ui.forms import form, progress_bar
from lab import InputError
from lab.common.periods import Period
from overstrength.access import Actor
from overstrength.ledger.bills.drafts import RunEntry, RunStatus
from overstrength.progress import Progress
from overstrength.store.database import Database
from overstrength.views.bills import ToIssue, left_to_issue
from overstrength.views.read_cycles import accounts_by_cycle
from overstrength.workflows.bills import draft_bills, issue_bills

_FINAL = "I have looked this over. Once issued, a bill changes only by an adjustment"
_ACKNOWLEDGE = "I acknowledge that the rates have expired, and bill at the last ones"
BY_CYCLE = "Draft by read cycle"
_MOST_NAMED = 20

RunOutcome = tuple[str, list[str]]
"""The news, and any cautions."""


def draft_or_issue(
    db: Database,
    actor: Actor,
    period: Period,
    *,
    drafts: Sequence[str] = (),
    issue: str = "",
    expired: bool = False,
    only: Sequence[str] = (),
) -> None:
    """The buttons, by their labels. Only the amounts that were looked at can be issued."""
    with form(f"bill {period} {only}", border=False) as this:
        shown = this.shown(left_to_issue(db, actor, period) if issue else ToIssue({}, {}))
        is_sure = bool(issue) and st.checkbox(_FINAL)
        acknowledged = expired and st.checkbox(_ACKNOWLEDGE)
        if not (pressed := this.pressed(*filter(None, (issue, *drafts)))):
            return
        if pressed == issue and not is_sure:
            raise InputError("tick the box to confirm that you have looked the draft over")
        with progress_bar() as progress:
            if pressed == BY_CYCLE:
                this.done(*_draft_cycles(db, actor, period, progress))
            if pressed in drafts:
                drafted = draft_bills(db, actor, period, only, progress)
                if not drafted:
                    raise InputError(f"no account was open in {period.words}; add one first")
                this.done(f"Drafted {period.words} for {words.counted(len(drafted), 'account')}.")
            entries: list[RunEntry] = []
            for days, codes in _parts(shown, period, only).items():
                entries += issue_bills(
                    db,
                    actor,
                    days,
                    codes,
                    progress,
                    acknowledge_expired=acknowledged,
                    as_shown=shown.cents,
                )
            this.done(*_issued(entries))


def _draft_cycles(db: Database, actor: Actor, month: Period, progress: Progress) -> RunOutcome:
    cycles, unread = accounts_by_cycle(db, actor, month)
    drafted = sum(len(draft_bills(db, actor, *cycle, progress)) for cycle in cycles.items())
    news = f"Drafted the read cycles of {words.counted(drafted, 'account')}."
    named = ", ".join(unread[:_MOST_NAMED])
    more = f" and {len(unread) - _MOST_NAMED:,} more" if unread[_MOST_NAMED:] else ""
    left_out = f"Left out, with no reading that ends in {month.words}: {named}{more}."
    return news, [left_out] if unread else []


def _parts(shown: ToIssue, period: Period, only: Sequence[str]) -> Mapping[Period, Sequence[str]]:
    """The last to end comes first, so that one that has not ended stops them all."""
    if only or shown.accounts.keys() <= {period}:
        return {period: only}
    return dict(sorted(shown.accounts.items(), key=lambda part: part[0].end, reverse=True))


def _issued(entries: Sequence[RunEntry]) -> RunOutcome:
    issued = sum(entry.status is RunStatus.ISSUED for entry in entries)
    held = [
        f"{entry.name} was held back. {' '.join(item.text for item in entry.attention)}"
        for entry in entries
        if entry.status is RunStatus.HELD
    ]
    return f"Issued {words.counted(issued, 'bill')}.", held
