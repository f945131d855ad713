"""Permits, inspections, maintenance, and a plater in significant non-compliance."""

from datetime import date
from functools import partial

from lab import Upload
from lab.common.rule_files import RuleFile
from overstrength.demo.casework import Event
from overstrength.demo.cast import ADMINISTRATOR, CUSTOMERS_ACCOUNT, OFFICER, sample_file
from overstrength.store.database import Database
from overstrength.views.permit_records import list_permits
from overstrength.workflows import rules
from overstrength.workflows.account_duties import DutyTerms, set_account_duty
from overstrength.workflows.checkups import CheckupDetails, record_inspection, record_maintenance
from overstrength.workflows.noncompliance import make_finding
from overstrength.workflows.permit_records import PermitDetails, amend_permit, issue_permit

_BREWERY, _PLATER, _FRYER, _LODGE, _GRILL = "2001", "2002", "2003", "3001", "3002"
_SIGNIFICANT = "Significant user"


def _adopt_the_programme(db: Database) -> None:
    file = sample_file("limits", "demo-programme.toml")
    rules.add_rules(db, ADMINISTRATOR, RuleFile(file.name, file.data.decode()))
    for code in (_LODGE, _GRILL, CUSTOMERS_ACCOUNT):
        set_account_duty(db, OFFICER, code, DutyTerms("maintenance", "yearly"))
    set_account_duty(db, OFFICER, _FRYER, DutyTerms("maintenance", "every 6 months"))


def _permit(db: Database, code: str, number: str, ends: date) -> None:
    details = PermitDetails(number, date(2025, 7, 1), ends, _SIGNIFICANT)
    signed = Upload(f"{number}.txt", b"An invented permit, in place of the signed copy.\n")
    permit_id = issue_permit(db, OFFICER, code, details, [signed])
    set_account_duty(db, OFFICER, code, DutyTerms("inspection", "yearly"), permit_id)


def _complete_the_platers_permit(db: Database) -> None:
    """It has its limit on nickel already."""
    permit = list_permits(db, OFFICER, _PLATER)[0].record
    details = PermitDetails(permit.number, permit.starts, permit.ends, "Metal finisher")
    amend_permit(db, OFFICER, permit.id, details, "Classed after the site visit.")
    for terms in (DutyTerms("report"), DutyTerms("inspection")):
        set_account_duty(db, OFFICER, _PLATER, terms, permit.id)


def _inspection(day: date, code: str, outcome: str, notes: str) -> Event:
    details = CheckupDetails(day, "Source control officer", notes)
    return day, lambda db: record_inspection(db, OFFICER, code, details, outcome)


def _pump_out(day: date, code: str) -> Event:
    receipt = Upload("receipt.txt", b"An invented receipt, in place of the hauler's.\n")
    details = CheckupDetails(day, "Invented Haulage", "Pumped out and cleaned.", files=[receipt])
    return day, lambda db: record_maintenance(db, OFFICER, code, details)


def _find_against_the_plater(db: Database) -> None:
    reason = "Rinse water bypassed the pretreatment tank, and the utility was not told."
    make_finding(db, OFFICER, _PLATER, date(2026, 11, 12), reason)


EVENTS: tuple[Event, ...] = (
    (date(2025, 7, 1), _adopt_the_programme),
    (
        date(2025, 7, 1),
        partial(_permit, code=_BREWERY, number="Demo 25-003", ends=date(2027, 1, 31)),
    ),
    (
        date(2025, 7, 1),
        partial(_permit, code=CUSTOMERS_ACCOUNT, number="Demo 25-002", ends=date(2030, 6, 30)),
    ),
    (date(2025, 12, 2), _complete_the_platers_permit),
    _inspection(date(2025, 9, 18), CUSTOMERS_ACCOUNT, "satisfactory", "The flume is clean."),
    _inspection(date(2026, 3, 10), _BREWERY, "needs correction", "Spent yeast reaches the drain."),
    _inspection(
        date(2026, 9, 22), CUSTOMERS_ACCOUNT, "satisfactory", "The pH probe is calibrated."
    ),
    _inspection(date(2026, 11, 12), _PLATER, "violation found", "A hose bypasses pretreatment."),
    _pump_out(date(2025, 10, 6), CUSTOMERS_ACCOUNT),
    _pump_out(date(2025, 11, 14), _LODGE),
    _pump_out(date(2026, 1, 16), _GRILL),
    _pump_out(date(2026, 2, 2), _FRYER),
    (date(2026, 11, 13), _find_against_the_plater),
)
