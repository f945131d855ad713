"""The dairy's self-monitoring: a report that is accepted, one returned, and one that waits."""

from datetime import date
from functools import partial

from lab import Upload
from lab.common.periods import Period
from overstrength.access import Role
from overstrength.demo.casework import Event
from overstrength.demo.cast import ADMINISTRATOR, CUSTOMERS_ACCOUNT, DEMO_USERS, OFFICER
from overstrength.ledger.account_duties import DutyTerms
from overstrength.ledger.self_monitoring.drafts import CERTIFICATION, Certification, ReportDraft
from overstrength.store.database import Database
from overstrength.views.permit_records import list_permits
from overstrength.views.self_monitoring import find_reports
from overstrength.views.users import acting_as
from overstrength.workflows.account_duties import set_account_duty
from overstrength.workflows.self_monitoring import accept_report, return_report, submit_report

_FIRST_DAY = date(2026, 9, 1)
_SIGNED = Certification("Demo signatory", "Plant manager", CERTIFICATION)

_SAMPLES = {
    "2026-09": ["DD-71,2026-09-01,1840,610,7.1", "DD-72,2026-09-15,1710,560,6.9"],
    "2026-10": ["DD-73,2026-10-20,179,640,7.3"],
    "2026-11": ["DD-74,2026-11-10,1930,655,7.0", "DD-75,2026-11-24,1775,590,7.2"],
}


def _ask_for_reports(db: Database) -> None:
    permit, *_ = list_permits(db, OFFICER, CUSTOMERS_ACCOUNT)
    monthly = DutyTerms("report", "monthly", starts=_FIRST_DAY)
    set_account_duty(db, OFFICER, CUSTOMERS_ACCOUNT, monthly, permit.record.id)


def _submit(db: Database, period: str) -> None:
    rows = [
        "Invented results: this laboratory does not exist",
        "Site,Kind,Sample,Date,BOD (mg/L),TSS (mg/L),pH",
        *(f"DAIRY,composite,{sample}" for sample in _SAMPLES[period]),
    ]
    file = Upload(f"dairy-{period}.csv", "\n".join(rows).encode())
    customer = acting_as(db, ADMINISTRATOR, DEMO_USERS[Role.CUSTOMER])
    draft = ReportDraft(CUSTOMERS_ACCOUNT, Period.parse(period), lab_files=[file])
    submit_report(db, customer, draft, _SIGNED)


def _waiting(db: Database) -> int:
    return find_reports(db, OFFICER, account=CUSTOMERS_ACCOUNT, state="submitted").rows[0].id


def _accept(db: Database) -> None:
    accept_report(db, OFFICER, _waiting(db))


def _return(db: Database) -> None:
    reason = "BOD of 179 mg/L is a tenth of your usual figure. Please check it with your lab."
    return_report(db, OFFICER, _waiting(db), reason)


EVENTS: tuple[Event, ...] = (
    (_FIRST_DAY, _ask_for_reports),
    (date(2026, 10, 9), partial(_submit, period="2026-09")),
    (date(2026, 10, 13), _accept),
    (date(2026, 11, 10), partial(_submit, period="2026-10")),
    (date(2026, 11, 12), _return),
    (date(2026, 12, 1), partial(_submit, period="2026-11")),
)
