"""All that a notice says. The preview, the PDF and the stored record are this one object.

Letters are stored as JSON, so a field that is added later needs a default.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from pydantic import TypeAdapter

from lab import InputError
from limits import Basis, Finding
from overstrength.explain import TextTable
from overstrength.finding_words import days_words, long_date, value_words
from overstrength.ledger.duties.resamples import resample_after, site_was_left
from overstrength.ledger.exceedances.follow_up import ExceedanceFile
from overstrength.ledger.exceedances.working import remarks_behind
from overstrength.ledger.notices.wording import FOR_INFORMATION, defaults_of, filled_in
from overstrength.ledger.settings import settings_of
from overstrength.store.cents import from_cents
from overstrength.store.tables import AccountRow
from overstrength.store.work import Snapshot
from surcharge import money


@dataclass(frozen=True)
class NoticeTerms:
    """What the officer chooses."""

    account: str
    exceedance_ids: tuple[int, ...]
    signatory: str
    wording: str
    reply_by: date | None
    resample_by: date | None = None
    """With none, each exceedance keeps the day that it has."""


@dataclass(frozen=True)
class NoticeItem:
    """One exceedance, in words."""

    exceedance_id: int
    analyte: str
    title: str
    caption: str
    value: str
    statement: str
    particulars: tuple[tuple[str, str], ...]
    working: TextTable


@dataclass(frozen=True)
class NoticeLetter:
    title: str
    day: date
    account: str
    business: str
    address: str
    wording: str
    items: tuple[NoticeItem, ...]
    reply_by: date | None
    signatory: str
    number: str = ""
    """Empty in a draft."""

    def to_json(self) -> str:
        return _LETTERS.dump_json(self).decode()

    @staticmethod
    def from_json(text: str) -> "NoticeLetter":
        return _LETTERS.validate_json(text)


_LETTERS = TypeAdapter(NoticeLetter)


def usual_terms(snapshot: Snapshot, code: str, files: Sequence[ExceedanceFile]) -> NoticeTerms:
    defaults, ids = defaults_of(snapshot), tuple(file.record.id for file in files)
    if not any(file.exceeds for file in files):
        return NoticeTerms(code, ids, defaults.signatory, FOR_INFORMATION, reply_by=None)
    reply_by = snapshot.today + timedelta(days=defaults.reply_days)
    return NoticeTerms(code, ids, defaults.signatory, defaults.wording, reply_by)


def compose(
    snapshot: Snapshot, account: AccountRow, files: Sequence[ExceedanceFile], terms: NoticeTerms
) -> NoticeLetter:
    """A draft. It names no other account on the sewer, and holds no officer's notes."""
    blanks = {
        "{business}": account.name,
        "{account}": account.code or "unknown",
        "{sites}": ", ".join(sorted({file.finding.site for file in files})),
        "{reply_by}": long_date(terms.reply_by) if terms.reply_by else "",
        "{utility}": settings_of(snapshot).utility or "the utility",
    }
    return NoticeLetter(
        title=_title(files),
        day=snapshot.today,
        account=account.code,
        business=account.name,
        address=account.contact,
        wording=filled_in(terms.wording, blanks),
        items=tuple(_item(snapshot, file, account, terms.resample_by) for file in files),
        reply_by=terms.reply_by,
        signatory=terms.signatory.strip(),
    )


def _title(files: Sequence[ExceedanceFile]) -> str:
    if any(file.exceeds for file in files):
        return "Notice of exceedance"
    if all(file.finding.provisional for file in files):
        return "Provisional result"
    return "Inconclusive result"


def _item(
    snapshot: Snapshot, file: ExceedanceFile, account: AccountRow, resample_by: date | None
) -> NoticeItem:
    finding, sample = file.finding, file.finding.results[0].sample
    rule = "None is allowed" if finding.prohibited else f"The limit is {_limit(finding)}"
    is_sample = finding.basis is Basis.SAMPLE
    kind = "" if sample.kind == "unknown" else f" ({sample.kind})"
    repeats = f"{file.repeats or 'None'} at this point for this analyte, in the 12 months before"
    particulars = {
        "Monitoring point": finding.site,
        "Sample": f"{sample.id}{kind}" if is_sample else finding.basis.capitalize(),
        "Collected" if is_sample else "For": days_words(finding, long_date),
        "Result": value_words(finding),
        "Limit": _limit(finding),
        "Set by": f"{file.limit_set_title}: {finding.section}",
        "Note": finding.note,
        "The lab's remarks": "\n".join(remarks_behind(snapshot, file.record)),
        "Earlier exceedances": repeats if file.exceeds else "",
        "Penalty": _penalty(file, account) if file.exceeds else "",
        "What happens next": _next_step(snapshot, file, resample_by or file.record.resample_due),
    }
    return NoticeItem(
        exceedance_id=file.record.id,
        analyte=finding.analyte,
        title=f"{finding.name} at {finding.site}",
        caption=f"{days_words(finding, long_date)}. {rule}.",
        value=value_words(finding),
        statement=_statement(file),
        particulars=tuple((label, text) for label, text in particulars.items() if text),
        working=file.working,
    )


def _limit(finding: Finding) -> str:
    """`at most 2 mg/L as a daily average`, or `below 4 mg/L in a grab sample`."""
    if finding.prohibited:
        return "none allowed"
    limit = f"{finding.side} {finding.with_unit(finding.figures[1])}"
    if finding.basis is not Basis.SAMPLE:
        return f"{limit} as a {finding.basis}"
    return f"{limit} in a {finding.applies_to} sample" if finding.applies_to else limit


def _statement(file: ExceedanceFile) -> str:
    statement = f"{file.finding}."
    if not file.exceeds:
        statement = (
            "The result does not show whether the discharge met the limit. It is given for your "
            "information, and is not a finding against you."
        )
    if len(file.accounts) > 1:
        statement += (
            " This monitoring point serves more than one account. "
            "The result does not show whose discharge it reflects."
        )
    return statement


def _penalty(file: ExceedanceFile, account: AccountRow) -> str:
    specified = "No penalty is specified for exceeding this limit."
    if file.penalty and (step := file.specified):
        amount = "" if step.amount is None else money(step.amount, file.currency)
        occurrence = ""
        if len(file.penalty.steps) > 1:
            occurrence = f" for occurrence {file.occurrence} in {file.finding.date.year}"
        specified = (
            f"{file.penalty.title} ({file.penalty.section}). The specified penalty{occurrence}: "
            f"{'; '.join(filter(None, (amount, step.action)))}. {file.penalty.note}"
        )
    levied = "No penalty has been levied on your account for this exceedance."
    for charge in file.levied:
        if charge.account_id == account.id:
            fine, day = money(from_cents(charge.cents), file.currency), long_date(charge.day)
            levied = f"A penalty of {fine} was levied on your account on {day}."
    return f"{specified.strip()}\n{levied}"


def _next_step(snapshot: Snapshot, file: ExceedanceFile, due: date | None) -> str:
    if file.record.state == "resolved":
        return "This matter is resolved."
    taken = resample_after(snapshot, file.record)
    if not taken and site_was_left(snapshot, file.record):
        return "No new sample is due, as you no longer discharge at this point."
    resample = "No date is set for a new sample yet."
    if due:
        resample = (
            f"A new sample {'was' if due < snapshot.today else 'is'} due by {long_date(due)}."
        )
    if taken:
        resample += f" The next sample was taken on {long_date(taken.sample.date)}."
    if file.finding.provisional:
        return f"Samples taken up to {long_date(file.finding.date)} will count too. {resample}"
    return resample if file.exceeds else f"A new sample can settle the question. {resample}"


def notice_number(notice_id: int) -> str:
    return f"N-{notice_id:06}"


def notice_id_of(number: str) -> int:
    """`N-000012`, or just `12`."""
    digits = number.strip().upper().removeprefix("N-")
    if not (digits.isdecimal() and len(digits) < 10):
        raise InputError(f'there is no notice "{number}"')
    return int(digits)
