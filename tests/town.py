"""An invented town with round rates, for following things that start and end on any day.

BOD above 300 mg/L costs $0.50 a kilogram under "town", and $1.00 under "dear". So 1,000 m³ at
BOD 800 is $250 or $500. Under "whole_bill", each also charges $30 a month.
"""

from dataclasses import replace
from datetime import date
from decimal import Decimal

from lab.common.rule_files import RuleFile
from overstrength.views import exports
from overstrength.views.adjustments import find_adjustments_due
from overstrength.views.bills import draft_bill
from overstrength.views.loose_ends import all_loose_ends
from overstrength.workflows import accounts, added_charges, bills, rules, volumes
from surcharge import Period
from tests.utility import ADMINISTRATOR, OFFICER, add_results, records

TARIFF = """
name = "{name}"
title = "Invented {name} rates"
currency = "{currency}"
{heading}
[averaging]
samples = 1
span_days = 0

[[version]]
from = 2024-01-01

[version.charges.service]
kind = "fixed"
title = "Service"
section = "s.1"
rate = "30 $/month"

[version.charges.overstrength]
kind = "formula"
title = "Surcharge"
section = "s.2"
analytes.bod = {{ rate = "{rate} $/kg", above = "300 mg/L" }}
"""


def tariff_file(name="town", rate="0.50", currency="CAD", heading=""):
    text = TARIFF.format(name=name, rate=rate, currency=currency, heading=heading)
    return RuleFile(f"{name}.toml", text)


def day(text):
    """A day of 2025, such as "06-11"."""
    return date.fromisoformat(f"2025-{text}")


class Town:
    def __init__(self, db):
        self.told, self.files = [], 0
        self.db = replace(db, tell=self.told.append)
        rules.add_rules(db, ADMINISTRATOR, tariff_file())
        rules.add_rules(db, ADMINISTRATOR, tariff_file("dear", "1.00"))

    def terms(self, code, site="", starts="", tariff="town", **facts):
        sites, first = site.split(), day(starts) if starts else None
        details = accounts.AccountDetails(code, code, tariff, sites, facts, starts=first)
        return accounts.save_account(self.db, OFFICER, details).warnings

    def close(self, code, starts):
        """Gives what whoever closed it was told."""
        self.told.clear()
        accounts.close_account(self.db, OFFICER, code, day(starts))
        return self.told

    def volume(self, code, period, cubic_metres, basis="", site="", **options):
        entry = volumes.VolumeEntry(code, period, f"{cubic_metres} m3", basis, site)
        return volumes.record_volume(self.db, OFFICER, entry, **options).warnings

    def monthly(self, code, **months):
        """Volumes by the names of months: `april=1000`."""
        for month, cubic_metres in months.items():
            self.volume(code, f"{month} 2025", cubic_metres)

    def sample(self, site, taken, value, kind="composite", analyte="BOD"):
        self.files += 1
        row = f"{site},S{self.files},2025-{taken},{kind},{analyte},{value},mg/L"
        return add_results(self.db, row, f"{self.files}.csv")

    def fee(self, code, dated, amount):
        return added_charges.add_fee(
            self.db, OFFICER, code, day(dated), "Inspection", Decimal(amount)
        )

    def draft(self, code, period):
        return draft_bill(self.db, OFFICER, code, Period.parse(period))

    def cost(self, code, period):
        return self.draft(code, period).bill.total

    def issue(self, *periods):
        return [e for p in periods for e in bills.issue_bills(self.db, OFFICER, Period.parse(p))]

    def billed(self, code):
        lines = records(exports.export_billing(self.db, OFFICER, exports.Selection(code)))
        return sum(line["amount"] for line in lines)

    def due(self, code):
        return sum(line.amount for line in find_adjustments_due(self.db, OFFICER, code))

    def loose_ends(self, kind=""):
        return [item for item in all_loose_ends(self.db, OFFICER) if kind in ("", item.kind)]

    def loose(self):
        """Each loose end's kind and days."""
        return sorted((item.kind, str(item.days)) for item in self.loose_ends())
