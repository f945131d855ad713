"""One exceedance: the notice, the follow-up and the penalty."""

from collections.abc import Iterable, Iterator
from functools import partial
from typing import Literal

import streamlit as st

from dashboard.common.notices import notice_row, state
from dashboard.common.review import show_notes
from dashboard.officer import actions as case
from dashboard.ui import findings, words
from dashboard.ui.attachments import attachments_input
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
from dashboard.ui.markup import download, joined, link, link_button, tag
from dashboard.ui.tables import listing, text_table
from lab import InputError, analyte_name
from limits import Finding
from overstrength.access import Actor
from overstrength.finding_words import days_words, verdict
from overstrength.ledger.exceedances.follow_up import STANDING, ExceedanceFile
from overstrength.store.cents import from_cents
from overstrength.store.database import Database
from overstrength.views.exceedances import FollowUp, exceedance_file, exceedance_follow_up
from overstrength.views.notices import find_notices
from overstrength.views.results import ResultLine, doubts_behind
from overstrength.views.scope import Holder
from overstrength.workflows import exceedances

_MOVES = {
    "notified": "Mark notified",
    "resolved": "Resolve",
    "dismissed": "Dismiss",
    "open": "Open again",
}
_RESAMPLE_OUTCOMES: dict[bool | None, tuple[Literal["good", "warn", "info"], str]] = {
    True: ("good", "The resample passed."),
    False: ("warn", "The resample failed."),
    None: ("info", "The resample does not settle it."),
}


def show(db: Database, actor: Actor, exceedance_id: int) -> None:
    file = exceedance_file(db, actor, exceedance_id)
    record, finding = file.record, file.finding
    title(
        f"{finding.name} at {finding.site}",
        days_words(finding, words.day),
        source(finding),
        words.state(record.state),
        back=("Exceedances", "exceedances"),
    )
    exceeds, since = file.exceeds, exceedance_follow_up(db, actor, exceedance_id)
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
    holders = [Holder(account.code, account.name) for account in file.accounts]
    late = state("overdue") if since.resample_state == "overdue" else None
    facts(
        {
            "Account": words.account_links(holders),
            "Sample": finding.sample,
            "Limits": file.limit_set_title,
            "Resample by": record.resample_due
            and joined(words.day(record.resample_due), " ", late),
        }
    )
    if file.working.rows:
        section("The results behind it")
        text_table(file.working)
    _resample(since)
    _notices(db, actor, file, since)
    case.show(db, actor, holders, exceedance_id=record.id)
    show_notes(file.notes, "So far")
    _follow_up(db, actor, file)
    if exceeds and record.state in STANDING and file.accounts:
        _penalty(db, actor, file)


def source(finding: Finding) -> str:
    return "Self-reported" if finding.results[0].sample.self_reported else ""


def _doubts(lines: Iterable[ResultLine]) -> Iterator[str]:
    """What an officer should know of the results, before a notice or a penalty."""
    for line in lines:
        result = line.result
        what = f"{analyte_name(result.analyte)} of sample {result.sample.id}"
        yield from (f"{what}: {doubt}" for doubt in line.doubts)


def _resample(since: FollowUp) -> None:
    if (resample := since.resample) is None:
        return
    values = ", ".join(
        findings.named(analyte_name(result.analyte), words.measured(result, since.units))
        for result in resample.results
    )
    tone, outcome = _RESAMPLE_OUTCOMES[resample.passed]
    taken = f"Sample {resample.sample.id} of {words.day(resample.sample.date)}"
    if resample.late:
        taken += ", taken late"
    its_own = None
    if resample.exceedance_id:
        its_own = link("See its own exceedance", "exceedances", exceedance=resample.exceedance_id)
    notice(tone, tag("strong", outcome), f" {taken}: {values}. ", its_own)


def _notices(db: Database, actor: Actor, file: ExceedanceFile, since: FollowUp) -> None:
    record = file.record
    section("Notices")
    served = listing(
        partial(find_notices, db, actor, exceedance_id=record.id),
        partial(notice_row, path="exceedances", named=len(file.accounts) > 1),
        "None has been served through this system.",
    )
    standing = [line for line in served if line.state != "withdrawn"]
    if record.state not in STANDING:
        warnings(
            f"This is {record.state}, and notice {line.letter.number} covers it. Open the notice "
            "to withdraw it."
            for line in standing
        )
        return
    serve = (
        link_button(
            f"Serve a notice on {each.name}", "exceedances", serve=record.id, account=each.code
        )
        for each in since.unserved
    )
    actions(*serve, None if standing else download("Draft notice (PDF)", f"notice/{record.id}"))


def _follow_up(db: Database, actor: Actor, file: ExceedanceFile) -> None:
    record, moves = file.record, {_MOVES[state]: state for state in file.may_become}
    section("Follow up", "The customer sees none of this. Marking it notified serves no notice.")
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
        text = st.text_input("Why, for the customer to read")
        note = st.text_input(case.INTERNAL_NOTE, key=this.key("note"))
        uploads = attachments_input("Files, which the customer sees", this.key("files"))
        sure = st.checkbox("Put this penalty on the account’s bill for this month")
        if this.pressed("Levy the penalty"):
            if not sure:
                raise InputError("tick the box to confirm the penalty")
            amount_given = optional_number(typed, "Amount")
            exceedances.levy_penalty(
                db,
                actor,
                file.record.id,
                payer,
                amount_given,
                text=text,
                note=note,
                uploads=uploads,
            )
            this.done("The penalty is levied. It can be cancelled under the account’s charges.")
