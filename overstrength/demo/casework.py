"""What happens in the demo besides the monthly routine: exceedances, corrections and reviews."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from functools import partial

from lab.common.periods import Period
from overstrength.access import Role
from overstrength.demo.cast import (
    ADMINISTRATOR,
    CUSTOMERS_ACCOUNT,
    DEMO_USERS,
    OFFICER,
    TECHNICIAN,
    sample_file,
)
from overstrength.documents.notice import letter_pdf
from overstrength.store.database import Database
from overstrength.views import exports
from overstrength.views.notices import draft_notice, notice_terms
from overstrength.views.reviews import review_file
from overstrength.views.users import acting_as
from overstrength.views.workload import today
from overstrength.workflows import (
    added_charges,
    adjustments,
    exceedances,
    notices,
    permits,
    review_requests,
    reviews,
)
from overstrength.workflows.results import correct_result
from overstrength.workflows.review_requests import Evidence

Event = tuple[date, Callable[[Database], object]]

_TIME_TO_RESAMPLE = timedelta(days=30)


def _ids(export: exports.Export, **wanted: str) -> list[int]:
    records = (dict(zip(export.header, row, strict=True)) for row in export.rows)
    return [int(str(record["id"])) for record in records if wanted.items() <= record.items()]


def _exceedances(db: Database, site: str, state: str) -> list[int]:
    return _ids(exports.export_findings(db, OFFICER), site=site, state=state, status="exceeds")


def serve_notice_at(db: Database, site: str) -> None:
    """One notice for all that is open there."""
    terms = replace(
        notice_terms(db, OFFICER, _exceedances(db, site, "open")),
        resample_by=today(db) + _TIME_TO_RESAMPLE,
    )
    notices.serve_notice(db, OFFICER, terms, draft_notice(db, OFFICER, terms), letter_pdf)


def _resolve(db: Database, site: str, note: str) -> None:
    for number in _exceedances(db, site, "notified"):
        exceedances.move_exceedance(db, OFFICER, number, "resolved", note)


def _case(site: str, notified: date, resolved: date, note: str) -> list[Event]:
    return [
        (notified, partial(serve_notice_at, site=site)),
        (resolved, partial(_resolve, site=site, note=note)),
    ]


def _grant_nickel_permit(db: Database) -> None:
    term = (date(2025, 12, 1), date(2027, 5, 31))
    figures = {"max": "0.8 mg/L"}
    permits.grant_permit(db, OFFICER, "PLATING", "nickel", figures, *term, "Demo permit 25-014")


def _fine_the_grill(db: Database) -> None:
    why = "This follows our warning of January 20."
    exceedances.levy_penalty(db, OFFICER, _exceedances(db, "GRILL", "notified")[0], text=why)


def _correct_unit_slip(db: Database) -> None:
    results = exports.export_results(db, TECHNICIAN, history=True)
    (slip,) = _ids(results, analyte="zinc", typed_unit="mg/L")
    reason = "The lab confirms that the certificate should read µg/L, not mg/L."
    correct_result(db, TECHNICIAN, slip, "412", "µg/L", reason)


def _credit_the_laundry(db: Database) -> None:
    reason = "The lab revised the suspended solids in your May sample from 1,280 to 280 mg/L."
    adjustments.issue_adjustments(db, OFFICER, reason, ["1005"])


def _pass_on_lab_costs(db: Database) -> None:
    added_charges.add_lab_costs(db, OFFICER, "2001", date(2026, 10, 26), Decimal("186.50"))


def _bills(db: Database, account: str, period: str) -> list[str]:
    issued = exports.export_bills(db, OFFICER, exports.Selection(account, Period.parse(period)))
    return [fields["number"] for fields, _ in issued]


def _evidence(results: str) -> Evidence:
    quality = sample_file("reviews", "accuracy-and-precision.csv")
    return Evidence([sample_file("reviews", results)], [quality])


def _meat_packer_asks(db: Database) -> None:
    """The request comes on paper, so the officer enters it."""
    grounds = (
        "The sampler's intake was lying in sediment when your February sample was collected at "
        "the north manhole. Our own samples from that month are in line with the rest of the year."
    )
    bills, evidence = _bills(db, "1001", "2026-02"), _evidence("meat-packer-results.csv")
    review_requests.request_review(db, OFFICER, bills, grounds, evidence=evidence)


def _decide_for_the_meat_packer(db: Database, review: int) -> None:
    choices = {
        "W2602-01": (False, "The field log confirms that the intake was lying in sediment."),
        "Customer M-1": (True, "A composite from the monitoring point, with sound quality data."),
        "Customer M-2": (True, "A composite from the monitoring point, with sound quality data."),
        "Customer M-3": (False, "A grab sample cannot be part of the mean."),
    }
    samples = {each.sample.id: each.id for each in review_file(db, OFFICER, review).samples}
    for sample, (counts, reason) in choices.items():
        reviews.choose_sample(db, OFFICER, review, samples[sample], counts=counts, reason=reason)
    decision = (
        "Our February sample did not represent your discharge, so it is set aside. Your two "
        "composites are admitted, and the surcharge for February is recalculated."
    )
    reviews.recalculate(db, OFFICER, review, decision)


def _dairy_asks(db: Database) -> None:
    customer = acting_as(db, ADMINISTRATOR, DEMO_USERS[Role.CUSTOMER])
    grounds = (
        "Your September sample was collected on the one day that a silo valve failed, and is three "
        "times our usual strength. Please add our four composites from that month to the mean."
    )
    bills = _bills(db, CUSTOMERS_ACCOUNT, "2026-09..2026-10")
    evidence = _evidence("dairy-results.csv")
    review_requests.request_review(db, customer, bills, grounds, ["overstrength"], evidence)


def _start_review(db: Database, review: int) -> None:
    reviews.start_review(db, OFFICER, review)


CASEWORK: list[Event] = [
    *_case("BREWERY", date(2025, 10, 3), date(2025, 11, 5), "October's sample complies."),
    *_case("PLATING", date(2025, 10, 21), date(2025, 12, 1), "A permit covers the upgrade."),
    (date(2025, 12, 1), _grant_nickel_permit),
    *_case("GRILL", date(2025, 12, 23), date(2026, 1, 20), "The interceptor was pumped out."),
    *_case("FRYER", date(2026, 1, 5), date(2026, 2, 4), "The interceptor was pumped out."),
    *_case("GRILL", date(2026, 2, 24), date(2026, 4, 14), "A larger interceptor is in place."),
    (date(2026, 2, 25), _fine_the_grill),
    (date(2026, 3, 12), _meat_packer_asks),
    (date(2026, 3, 16), partial(_start_review, review=1)),
    (date(2026, 3, 26), partial(_decide_for_the_meat_packer, review=1)),
    *_case("TRUCK-WASH", date(2026, 4, 7), date(2026, 5, 5), "The grit sump was cleaned."),
    (date(2026, 4, 20), _correct_unit_slip),
    *_case("BREWERY", date(2026, 5, 5), date(2026, 6, 3), "Spent yeast is now hauled away."),
    (date(2026, 6, 17), _credit_the_laundry),
    (date(2026, 10, 27), partial(serve_notice_at, site="PLATING")),
    (date(2026, 11, 3), _pass_on_lab_costs),
    (date(2026, 11, 4), partial(serve_notice_at, site="BREWERY")),
    (date(2026, 11, 24), _dairy_asks),
    (date(2026, 11, 27), partial(_start_review, review=2)),
]
