"""What is due from a customer, with their results, reports, notices and permit."""

from functools import partial

from dashboard.common import reports
from dashboard.common.reporting import send_report
from dashboard.customer import notices, permits
from dashboard.customer.statements import own_account
from dashboard.ui import words
from dashboard.ui.blocks import actions, notice, numbered, parameter, tabs, title
from dashboard.ui.duties import due_by
from dashboard.ui.glossary import explain_analytes
from dashboard.ui.markup import Html, link, link_button, stacked
from dashboard.ui.tables import Cells, listing
from lab import analyte_name
from overstrength.access import Actor
from overstrength.store.database import Database
from overstrength.views.duties import DueLine, find_due
from overstrength.views.own_results import find_own_results
from overstrength.views.self_monitoring import find_reports, report_file, reports_to_correct
from overstrength.views.units import display_units

_SEND = "Send a report"


def show(db: Database, actor: Actor) -> None:
    if report_id := numbered("report"):
        _report(db, actor, report_id)
        return
    if notice_id := numbered("notice"):
        notices.one(db, actor, notice_id)
        return
    if action_id := numbered("action"):
        notices.warning_or_order(db, actor, action_id)
        return
    title("Compliance", "What is due from you, your results, and what you and we have sent.")
    code = own_account(db, actor)
    parts = {
        "Due": _due,
        "Results": _results,
        "Reports": _reports,
        _SEND: send_report,
        "Notices": notices.show,
        "Permit": permits.show,
        "Maintenance": permits.maintenance,
    }
    shown = {name: partial(part, db, actor, code) for name, part in parts.items()}
    tabs("compliance", shown, account=code if len(actor.account_ids) > 1 else "")


def _due(db: Database, actor: Actor, _code: str) -> None:
    """Under every one of their accounts, whichever is chosen, so that nothing is overlooked."""
    permits.warn_of_expiry(db, actor)
    for line in reports_to_correct(db, actor):
        correct = link("Correct it and send it again", "compliance", report=line.id)
        notice("warn", f"Report {line.id}, for {line.period.words}, was returned. ", correct, ".")
    lines = listing(
        partial(find_due, db, actor), partial(_due_row, actor), "Nothing is due from you."
    )
    explain_analytes(analyte for line in lines for analyte in line.analytes)


def _due_row(actor: Actor, line: DueLine) -> Cells:
    about = ", ".join(filter(None, [*map(analyte_name, line.analytes), line.site]))
    is_routine_report = line.kind == "report" and line.frequency
    period = f"For the period from {words.day(line.opens)}" if is_routine_report else ""
    return {
        "What": stacked(line.what, about, period),
        "Account": line.holders[0].name if len(actor.account_ids) > 1 else "",
        "Due": due_by(line),
        "Why": stacked(line.reason, words.sentence_case(line.frequency)),
        "To do": _where_done(line),
    }


def _where_done(line: DueLine) -> Html:
    def tab(text: str, name: str) -> Html:
        return link(text, "compliance", account=line.holders[0].code, tab=name)

    match line.kind:
        case "report":
            return tab("Send the report", _SEND)
        case "sampling":
            return stacked(tab("Report the results", _SEND), "They count once they are accepted")
        case "maintenance":
            return tab("Send the record", "Maintenance")
        case _ if line.cause == "notice":
            return link("Open the notice", "compliance", notice=line.cause_id)
        case "order":
            return link("Answer the order", "compliance", action=line.cause_id)
        case _:
            return tab("See your notices", "Notices")


def _results(db: Database, actor: Actor, code: str) -> None:
    lines = listing(
        partial(find_own_results, db, actor, code),
        partial(reports.judged_row, units=display_units(db, actor, account=code)),
        "There is no result yet. Those in your reports appear here once they are accepted.",
    )
    explain_analytes(line.result.analyte for line in lines)


def _reports(db: Database, actor: Actor, code: str) -> None:
    listing(
        partial(find_reports, db, actor, account=code),
        partial(reports.report_row, path="compliance", named=False),
        f"You have sent no self-monitoring report. Choose “{_SEND}” above to send one.",
    )


def _report(db: Database, actor: Actor, report_id: int) -> None:
    file = report_file(db, actor, report_id)
    is_returned = file.record.state == "returned"
    reports.show_heading(file, "compliance")
    if is_returned and parameter("correct") and not file.corrected_by:
        send_report(db, actor, file.holder.code, file)
        return
    if not is_returned:
        reports.show_resamplings(file.resamplings)
    elif not file.corrected_by:
        actions(link_button("Correct and send again", "compliance", report=report_id, correct=1))
    reports.show_report(file, "compliance")
