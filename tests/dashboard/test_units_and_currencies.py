"""An American utility and a Japanese one see their own units and money, wherever they look."""

import json
import re
from datetime import date
from decimal import Decimal

import pytest

from lab import InputError
from lab.common.rule_files import RuleFile
from overstrength.documents import decision_pdf, statement_pdf
from overstrength.explain import totals_text
from overstrength.views import exports
from overstrength.views.audit import verify
from overstrength.workflows import (
    accounts,
    added_charges,
    bills,
    review_requests,
    reviews,
    rules,
    settings,
    volumes,
)
from overstrength.workflows.accounts import AccountDetails
from overstrength.workflows.results import correct_result
from overstrength.workflows.volumes import VolumeEntry
from surcharge import Period
from tests.dashboard.pages import every_page, field, problems, render, text
from tests.documents.pdf import words
from tests.utility import (
    ADMINISTRATOR,
    BREWER,
    JUNE,
    OFFICER,
    TECHNICIAN,
    add_results,
    records,
    result_id,
)

TARIFF = """
name = "{currency}"
title = "Invented rates"
currency = "{currency}"
units = {{ volume = "{volume}", mass = "{mass}", temperature = "{temperature}" }}
averaging = {{ samples = 1, span_days = 0 }}

[[version]]
from = 2025-01-01
fees.permit = {{ title = "Permit", amount = 250, section = "s.4" }}

[version.charges.overstrength]
kind = "formula"
title = "Surcharge"
section = "s.1"
analytes.bod = {{ rate = "7 $/{mass}", above = "250 mg/L" }}

[version.charges.use]
kind = "consumption"
title = "Usage"
section = "s.2"
blocks = [
    {{ up_to = "5000 {volume}", rate = "41 $/1000 {volume}" }},
    {{ above = "5000 {volume}", rate = "37 $/1000 {volume}" }},
]

[version.charges.fee]
kind = "percentage"
title = "Franchise fee"
section = "s.3"
share = "3%"
of = ["overstrength", "use"]
"""
AMERICAN = {"currency": "USD", "volume": "US gal", "mass": "lb", "temperature": "°F"}
JAPANESE = {"currency": "JPY", "volume": "m3", "mass": "kg", "temperature": "°C"}


def open_account(db, code, place):
    """An account with volumes for April to June, and a fee in May."""
    rules.add_rules(db, ADMINISTRATOR, RuleFile("ours.toml", TARIFF.format(**place)))
    details = AccountDetails(
        code, f"Works {code}", place["currency"], [f"MH-{code}"], {}, "", date(2025, 4, 1)
    )
    accounts.save_account(db, OFFICER, details)
    for month in ("2025-04", "2025-05", "2025-06"):
        volumes.record_volume(db, OFFICER, VolumeEntry(code, month, f"11601 {place['volume']}"))
    add_results(db, f"MH-{code},S{code},2025-04-02,composite,BOD,614,mg/L\n", name=f"{code}.csv")
    added_charges.add_listed_fee(db, OFFICER, code, date(2025, 5, 9), "permit")


def run_utility(db, place):
    """May is passed over, June is reviewed and adjusted, and April's adjustment is still due."""
    settings.change_settings(db, ADMINISTRATOR, whole_bill=True)
    open_account(db, "001", place)
    for period in (Period.parse("2025-04"), JUNE):
        bills.issue_bills(db, OFFICER, period)
    correct_result(db, TECHNICIAN, result_id(db, "S001"), "514", "mg/L", "Misread")
    review = review_requests.request_review(db, BREWER, ["B-000002"], "Too high")
    reviews.start_review(db, OFFICER, review)
    reviews.recalculate(db, OFFICER, review, "The result was misread")


def everything_said(db):
    """The words of each page, with its charts and the hints in its fields, and of each document."""
    for actor in (OFFICER, ADMINISTRATOR, BREWER):
        for address, app in every_page(db, actor):
            assert problems(app) == [], address
            charts = [json.loads(chart.proto.spec) for chart in app.get("plotly_chart")]
            hints = [field.placeholder for field in app.text_input]
            yield (
                address,
                f"{text(app)} {hints} {[(c['data'], c['layout'].get('yaxis')) for c in charts]}",
            )
    for number in ("B-000001", "A-000003"):
        yield number, words(statement_pdf(db, BREWER, number))
    yield "decision", words(decision_pdf(db, BREWER, 1))


def found(pattern, said):
    """Each match with what leads up to it.

    The bundled limit sets keep their own units, and a blank form belongs to no tariff yet.
    """
    theirs = ("Limit+sets", "limits=aquatera", "tab=Write+a")
    ours = {place: text for place, text in said.items() if not any(map(place.count, theirs))}
    matches = {place: re.findall(rf".{{0,40}}(?:{pattern})", text) for place, text in ours.items()}
    return {place: texts for place, texts in matches.items() if texts}


def test_an_american_utility_never_sees_a_metric_unit(empty):
    run_utility(empty, AMERICAN)
    said = dict(everything_said(empty))
    assert "11,601 US gal of metered water for May 2025 is on no bill" in said["/loose-ends"]
    assert "(614 − 250) mg/L × 11,601 US gal" in said["B-000001"]
    assert found(r"m³|\bm3\b|\bkg\b|°C", said) == {}


def test_a_japanese_utility_never_sees_a_cent_or_a_dollar(empty):
    run_utility(empty, JAPANESE)
    said = dict(everything_said(empty))
    # 4,222.764 kg × 7 = 29,559; 5 × 41 + 6.601 × 37 = 449; and 3% of both is 900.
    assert "¥30,908" in said["B-000001"]
    assert found(r"\d\.00\b|\$\d", said) == {}
    assert [str(row["amount"]) for row in records(exports.export_charges(empty, OFFICER))] == [
        "250"
    ]
    posted = [str(row["amount"]) for row in records(exports.export_billing(empty, OFFICER))]
    assert posted[:3] == ["29559", "449", "900"]
    assert exports.export_bills(empty, OFFICER)[0][0]["charged"] == "30908"
    assert verify(empty, OFFICER).faults == ()


def test_a_volume_is_entered_and_queried_in_the_accounts_unit(empty):
    open_account(empty, "001", AMERICAN)
    page = render(empty, OFFICER, "/accounts?account=001&tab=Volumes")
    assert field(page, "Unit").value == "US gal"
    saved = volumes.record_volume(empty, OFFICER, VolumeEntry("001", "2025-07", "11601 m3"))
    assert "its usual 11,987.7 US gal" in saved.warnings[0]  # 11,601 × 31/30


def test_no_fraction_of_a_yen_can_be_added(empty):
    open_account(empty, "001", JAPANESE)
    with pytest.raises(InputError, match="has no decimals"):
        added_charges.add_fee(empty, OFFICER, "001", JUNE.start, "Call-out", Decimal("500.50"))


def test_two_currencies_are_never_added(empty):
    open_account(empty, "001", AMERICAN)
    open_account(empty, "002", JAPANESE)
    bills.draft_bills(empty, OFFICER, JUNE)
    # 11,601 US gal at 364 mg/L is 35.2407 lb, so $246.68, and the fee is $7.40.
    assert "¥30,446 + $254.08" in text(render(empty, OFFICER, "/billing?period=2025-06"))
    dollars = [("CAD", Decimal(1)), ("USD", Decimal(2)), ("CAD", Decimal(3))]
    assert totals_text(dollars) == "$4.00 CAD + $2.00 USD"
