"""Enforcement in the demo: answers, later steps, and a notice for the customer to answer."""

from datetime import date, timedelta
from decimal import Decimal
from functools import partial

from lab import Upload
from overstrength.demo.casework import Event, serve_notice_at
from overstrength.demo.cast import OFFICER, TECHNICIAN, TODAY
from overstrength.store.database import Database
from overstrength.store.tables import ActionKind
from overstrength.views.actions import find_actions
from overstrength.views.exceedances import find_exceedances
from overstrength.views.notices import find_notices, notice_defaults
from overstrength.workflows import actions, exceedances, imports, notices, permits

_DAIRY, _GRILL, _PLATING = "1002", "3002", "2002"
_SAMPLED = TODAY - timedelta(days=3)


def _name_the_signatory(db: Database) -> None:
    usual = notice_defaults(db, OFFICER)
    signatory = "Manager, Source Control Office"
    notices.set_notice_defaults(db, OFFICER, usual.wording, signatory, usual.reply_days)


def _latest_notice(db: Database, account: str) -> int:
    return find_notices(db, OFFICER, account=account).rows[0].id


def _answer(db: Database, account: str, text: str) -> None:
    letter = Upload("letter (invented).txt", f"An invented letter.\n\n{text}\n".encode())
    notices.answer_notice(db, OFFICER, _latest_notice(db, account), text, [letter])


def _step(
    db: Database,
    account: str,
    kind: ActionKind,
    text: str = "",
    note: str = "",
    deadline: date | None = None,
) -> None:
    notice_id = _latest_notice(db, account)
    entry = actions.ActionEntry(account, kind, text, note, deadline=deadline, notice_id=notice_id)
    actions.record_action(db, OFFICER, entry)


def _grill_complies(db: Database) -> None:
    (order,) = (line for line in find_actions(db, OFFICER, _GRILL).rows if line.kind == "order")
    actions.record_compliance(db, OFFICER, order.id, note="Seen in place and connected.")


def _dairy_runs_hot(db: Database) -> None:
    """Its tariff names no limits, so the limit is its own."""
    term = (date(2026, 11, 1), max(TODAY, date(2030, 6, 30)))
    figures = {"max": "60 °C"}
    permits.grant_permit(db, OFFICER, "DAIRY", "temperature", figures, *term, "Demo 25-002")
    rows = (
        "site,sample,date,kind,analyte,value,unit,comments\n"
        f"DAIRY,Field 31,{_SAMPLED},grab,Temperature,68,°C,Taken during the evening wash-down\n"
    )
    imports.import_results(db, TECHNICIAN, [Upload("field-readings.csv", rows.encode())])


def _dairy_is_fined_and_ordered(db: Database) -> None:
    """The penalty goes on a bill that is not drafted yet."""
    (hot,) = find_exceedances(db, OFFICER, account=_DAIRY, analyte="temperature").rows
    why = "Hot wastewater damages the sewer's lining."
    exceedances.levy_penalty(db, OFFICER, hot.id, amount=Decimal(250), text=why)
    order = "Let wash-down water cool before it drains, and send us a week of readings."
    _step(db, _DAIRY, "order", order, deadline=TODAY + timedelta(days=30))


_WARNING = "A second exceedance within a year will bring the penalty that the tariff specifies."
_INTERCEPTOR = "The interceptor is too small for the ski season. We are asking for quotations."
_EXCHANGER = "The ion exchanger's resin is spent, and new resin is on order."

EVENTS: tuple[Event, ...] = (
    (date(2025, 6, 3), _name_the_signatory),
    (date(2026, 1, 20), partial(_step, account=_GRILL, kind="warning", text=_WARNING)),
    (date(2026, 3, 3), partial(_answer, account=_GRILL, text=_INTERCEPTOR)),
    (
        date(2026, 3, 9),
        partial(_step, account=_GRILL, kind="meeting", note="Met on site. No date was offered."),
    ),
    (
        date(2026, 3, 10),
        partial(
            _step,
            account=_GRILL,
            kind="order",
            text="Install a grease interceptor that is sized for the kitchen's busiest week.",
            deadline=date(2026, 4, 15),
        ),
    ),
    (date(2026, 4, 10), _grill_complies),
    (date(2026, 11, 3), partial(_answer, account=_PLATING, text=_EXCHANGER)),
    (
        date(2026, 11, 17),
        partial(
            _step,
            account=_PLATING,
            kind="order",
            text="Replace the resin, and send us the supplier's report.",
            note="They have missed two delivery dates.",
            deadline=TODAY + timedelta(days=21),
        ),
    ),
    (_SAMPLED, _dairy_runs_hot),
    (TODAY - timedelta(days=1), partial(serve_notice_at, site="DAIRY")),
    (TODAY, _dairy_is_fined_and_ordered),
)
