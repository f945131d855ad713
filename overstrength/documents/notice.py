"""The notice of an exceedance, or of a result that could not be judged."""

from datetime import date

from lab import InputError
from limits import Basis, Finding, Status
from overstrength.access import Actor
from overstrength.documents import layout, parts
from overstrength.documents.layout import Story, heading, text
from overstrength.documents.parts import long_date
from overstrength.finding_words import days_words, value_words
from overstrength.ledger.exceedances.follow_up import STANDING, ExceedanceFile
from overstrength.ledger.settings import Settings
from overstrength.store.cents import from_cents
from overstrength.store.database import Database
from overstrength.store.tables import AccountRow
from overstrength.views.exceedances import exceedance_file
from overstrength.views.settings import get_settings
from surcharge import money

_NO_ACCOUNT = AccountRow(code="", name="The occupier")


def notice_pdf(db: Database, actor: Actor, exceedance_id: int) -> bytes:
    """A copy for each account on the sewer. None names another, or holds an officer's notes."""
    file, settings = exceedance_file(db, actor, exceedance_id), get_settings(db, actor)
    if file.record.state not in STANDING:
        raise InputError(f"exceedance {exceedance_id} is {file.record.state}, so it has no notice")
    today = db.clock().astimezone().date()
    copies = (_copy(file, account, settings, today) for account in file.accounts or [_NO_ACCOUNT])
    return layout.render(f"{_title(file)}, number {exceedance_id}", settings.utility, *copies)


def _exceeds(file: ExceedanceFile) -> bool:
    return file.finding.status is Status.EXCEEDS


def _title(file: ExceedanceFile) -> str:
    if file.finding.provisional:
        return "Provisional result"
    return "Notice of exceedance" if _exceeds(file) else "Inconclusive result"


def _copy(file: ExceedanceFile, account: AccountRow, settings: Settings, today: date) -> Story:
    finding = file.finding
    references = {"Notice": str(file.record.id), "Account": account.code, "Date": long_date(today)}
    rule = "None is allowed" if finding.prohibited else f"The limit is {_limit(finding)}"
    yield from parts.letterhead(settings, _title(file))
    yield from parts.addressed(account.name, account.contact, references)
    yield layout.panel(
        f"{finding.name} at {finding.site}",
        f"{days_words(finding, long_date)}. {rule}.",
        value_words(finding),
    )
    yield from _what_was_found(file)
    yield from _working(file)
    if _exceeds(file):
        yield from _penalty(file, account)
    yield from heading("What happens next")
    yield text(_next_step(file))
    yield text(
        f"To reply, quote notice {file.record.id} and write to {parts.where_to_write(settings)}"
    )


def _limit(finding: Finding) -> str:
    """`at most 2 mg/L as a daily average`, or `below 4 mg/L in a grab sample`."""
    if finding.prohibited:
        return "none allowed"
    limit = f"{finding.side} {finding.with_unit(finding.figures[1])}"
    if finding.basis is not Basis.SAMPLE:
        return f"{limit} as a {finding.basis}"
    return f"{limit} in a {finding.applies_to} sample" if finding.applies_to else limit


def _what_was_found(file: ExceedanceFile) -> Story:
    finding, sample = file.finding, file.finding.results[0].sample
    yield from heading("What we found")
    if _exceeds(file):
        yield text(f"{finding}.")
    else:
        yield text(
            "The result does not show whether the discharge met the limit. This notice is for your "
            "information, and is not a finding against you."
        )
    if len(file.accounts) > 1:
        yield text(
            "This monitoring point serves more than one account, and each receives its own notice. "
            "The result does not show whose discharge it reflects."
        )
    is_sample = finding.basis is Basis.SAMPLE
    kind = "" if sample.kind == "unknown" else f" ({sample.kind})"
    repeats = f"{file.repeats or 'None'} at this point for this analyte, in the 12 months before"
    yield layout.particulars(
        [
            ("Monitoring point", finding.site),
            ("Sample", f"{sample.id}{kind}" if is_sample else finding.basis.capitalize()),
            ("Collected" if is_sample else "For", days_words(finding, long_date)),
            ("Result", value_words(finding)),
            ("Limit", _limit(finding)),
            ("Set by", f"{file.limit_set_title}: {finding.section}"),
            ("Note", finding.note),
            ("Earlier exceedances", repeats if _exceeds(file) else ""),
        ]
    )


def _working(file: ExceedanceFile) -> Story:
    if file.working.rows:
        columns = len(file.working.header)
        yield from heading("The results behind it")
        yield layout.table(file.working, [1] * columns, right=range(3, columns))


def _penalty(file: ExceedanceFile, account: AccountRow) -> Story:
    yield from heading("Penalty")
    if file.penalty and (step := file.specified):
        amount = "" if step.amount is None else money(step.amount, file.currency)
        occurrence = ""
        if len(file.penalty.steps) > 1:
            occurrence = f" for occurrence {file.occurrence} in {file.finding.date.year}"
        specified = "; ".join(filter(None, (amount, step.action)))
        yield text(
            f"{file.penalty.title} ({file.penalty.section}). The specified penalty{occurrence}: "
            f"{specified}. {file.penalty.note}"
        )
    else:
        yield text("No penalty is specified for exceeding this limit.")
    levied = [charge for charge in file.levied if charge.account_id == account.id]
    for charge in levied:
        fine, day = money(from_cents(charge.cents), file.currency), long_date(charge.day)
        yield text(f"A penalty of {fine} was levied on your account on {day}.", layout.STRONG)
    if not levied:
        yield text("No penalty has been levied on your account for this exceedance.", layout.STRONG)


def _next_step(file: ExceedanceFile) -> str:
    if file.record.state == "resolved":
        return "This matter is resolved, and nothing more is needed from you."
    if due := file.record.resample_due:
        resample = f"A new sample is due by {long_date(due)}."
    else:
        resample = "No date is set for a new sample yet."
    if file.finding.provisional:
        return f"Samples taken up to {long_date(file.finding.date)} will count too. {resample}"
    if not _exceeds(file):
        return f"A new sample can settle the question. {resample}"
    return f"Please find the cause, correct it, and tell us what you have done. {resample}"
