"""One exceedance: the notice, the follow-up and the penalty."""

from collections.abc import Iterable, Iterator

import streamlit as st

from dashboard.common.review import show_notes
from dashboard.ui import findings, words
from dashboard.ui.blocks import (
    Tile,
    actions,
    facts,
    notice,
    paragraph,
    section,
    tiles,
    title,
    warnings,
)
from dashboard.ui.forms import day_input, form, optional_number
from dashboard.ui.markup import download
from dashboard.ui.tables import text_table
from lab import InputError, analyte_name
from limits import Status
from overstrength.access import Actor
from overstrength.finding_words import days_words, verdict
from overstrength.ledger.exceedances.follow_up import STANDING, ExceedanceFile
from overstrength.store.cents import from_cents
from overstrength.store.database import Database
from overstrength.views.exceedances import exceedance_file
from overstrength.views.results import ResultLine, doubts_behind
from overstrength.views.scope import Holder
from overstrength.workflows import exceedances

_MOVES = {
    "notified": "Mark notified",
    "resolved": "Resolve",
    "dismissed": "Dismiss",
    "open": "Open again",
}


def show(db: Database, actor: Actor, exceedance_id: int) -> None:
    file = exceedance_file(db, actor, exceedance_id)
    record, finding = file.record, file.finding
    title(
        f"{finding.name} at {finding.site}",
        days_words(finding, words.day),
        words.state(record.state),
        back=("Exceedances", "exceedances"),
    )
    exceeds = finding.status is Status.EXCEEDS
    standing = findings.how_far(finding) if exceeds else verdict(finding)
    authority = ", ".join(filter(None, (finding.applies_to, finding.section)))
    tiles(
        Tile("Result", findings.result(finding), standing),
        Tile("Limit", findings.limit(finding), authority),
        Tile("Repeats", file.repeats, "of this analyte here, in the 12 months before"),
    )
    if finding.note:
        notice("info", finding.note)
    warnings(_doubts(doubts_behind(db, actor, exceedance_id)))
    facts(
        {
            "Account": words.account_links(Holder(a.code, a.name) for a in file.accounts),
            "Sample": finding.sample,
            "Limits": file.limit_set_title,
            "Resample by": words.day(record.resample_due),
        }
    )
    if record.state in STANDING:
        actions(download("Notice of exceedance (PDF)", f"notice/{record.id}"))
    if file.working.rows:
        section("The results behind it")
        text_table(file.working)
    show_notes(file.notes, "So far")
    _follow_up(db, actor, file)
    if exceeds and record.state in STANDING and file.accounts:
        _penalty(db, actor, file)


def _doubts(lines: Iterable[ResultLine]) -> Iterator[str]:
    """What an officer should know of the results, before a notice or a penalty."""
    for line in lines:
        result = line.result
        what = f"{analyte_name(result.analyte)} of sample {result.sample.id}"
        yield from (f"{what}: {doubt}" for doubt in line.doubts)


def _follow_up(db: Database, actor: Actor, file: ExceedanceFile) -> None:
    record, moves = file.record, {_MOVES[state]: state for state in file.may_become}
    section("Follow up")
    with form(f"follow up {record.id}") as this:
        left, right = st.columns([3, 1])
        note = left.text_input("Note")
        with right:
            due = day_input("Resample by", record.resample_due)
        if (pressed := this.pressed(*moves, "Add the note")) in moves:
            exceedances.move_exceedance(db, actor, record.id, moves[pressed], note, due)
            this.done(f"The exceedance is now {moves[pressed]}.")
        elif pressed:
            exceedances.note_exceedance(db, actor, record.id, note, due)
            this.done("The note is added.")


def _penalty(db: Database, actor: Actor, file: ExceedanceFile) -> None:
    section("Penalty", _what_is_specified(file))
    for levied in file.levied:
        amount = words.money(from_cents(levied.cents), file.currency)
        paragraph(f"{amount} was levied on {words.day(levied.day)}.")
    fined = {levied.account_id for levied in file.levied}
    if payers := {each.code: each.name for each in file.accounts if each.id not in fined}:
        _levy(db, actor, file, payers)


def _what_is_specified(file: ExceedanceFile) -> str:
    step, penalty = file.specified, file.penalty
    if not (step and penalty):
        return "The limit set specifies no penalty."
    specified = step.action if step.amount is None else words.money(step.amount, file.currency)
    return (
        f"For occurrence {file.occurrence} in {file.record.day.year}, {penalty.section} "
        f"specifies: {specified}. {penalty.note}"
    )


def _levy(db: Database, actor: Actor, file: ExceedanceFile, payers: dict[str, str]) -> None:
    step = file.specified
    with form(f"penalty {file.record.id}") as this:
        left, right = st.columns([3, 1])
        payer = left.selectbox("Account", list(payers), format_func=payers.__getitem__)
        typed = right.text_input("Amount", str(step.amount or "") if step else "")
        sure = st.checkbox("Put this penalty on the account’s bill for this month")
        if this.pressed("Levy the penalty"):
            if not sure:
                raise InputError("tick the box to confirm the penalty")
            amount_given = optional_number(typed, "Amount")
            exceedances.levy_penalty(db, actor, file.record.id, payer, amount_given)
            this.done("The penalty is levied. It can be cancelled under the account’s charges.")
