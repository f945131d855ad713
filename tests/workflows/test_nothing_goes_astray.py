"""Any sequence of ordinary work, set against a model that reckons one day at a time.

The model shares no code with the product. It knows the town's rates and the manual's rules.
"""

import re
import shutil
from collections import Counter
from datetime import date, timedelta
from fractions import Fraction
from itertools import count, groupby
from math import floor

from hypothesis import settings as hypothesis_settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from overstrength.store.database import open_database
from overstrength.views import statements
from overstrength.views.audit import verify
from overstrength.workflows import adjustments, results, settings
from overstrength.workflows.imports import withdraw_import
from tests.town import Town
from tests.utility import ADMINISTRATOR, OFFICER, TECHNICIAN, on, result_id

DAYS = [date(2025, 1, 1) + timedelta(days=n) for n in range(181)]
MONTHS = {month: [day for day in DAYS if day.month == month] for month in range(1, 7)}
PERIODS = {f"2025-0{month}": days for month, days in MONTHS.items()}
PERIODS |= {"2025-Q1": DAYS[:90], "2025-Q2": DAYS[90:]}
RATES = {"town": Fraction(1, 2), "dear": Fraction(1)}
CODES, SITES = ("A", "B", "C"), ("MH-1", "MH-2")


def cents(amount):
    return Fraction(floor(amount * 100 + Fraction(1, 2)), 100)


class Model:
    def __init__(self):
        self.entered = {code: {} for code in CODES}  # First day: (tariff, site), or None to close.
        self.volumes = {}  # (code, month): m³
        self.samples = {}  # Name: (site, day, BOD)
        self.fees = []  # (code, day, dollars)
        self.issued = {code: [] for code in CODES}

    def terms(self, code, day):
        started = [first for first in self.entered[code] if first <= day]
        return self.entered[code][max(started)] if started else None

    def holds(self, code, site, day):
        return (self.terms(code, day) or (None, None))[1] == site

    def volume(self, code, day):
        """A month's volume falls on its open days or, with none, on all of them."""
        days = [d for d in MONTHS[day.month] if self.terms(code, d)] or MONTHS[day.month]
        return Fraction(self.volumes[code, day.month], len(days)) if day in days else 0

    def cost(self, code, period):
        surcharge = service = 0
        for terms, run in groupby(PERIODS[period], lambda day: self.terms(code, day)):
            if terms is None:
                continue
            (tariff, site), days = terms, list(run)
            values = [
                bod
                for at, taken, bod in self.samples.values()
                if at == site and taken.month <= days[-1].month and self.holds(code, site, taken)
            ]
            excess = max(Fraction(sum(values), len(values)) - 300, 0) if values else 0
            surcharge += RATES[tariff] * excess * sum(self.volume(code, d) for d in days) / 1000
            service += sum(Fraction(30, len(MONTHS[day.month])) for day in days)
        fees = sum(fee for payer, day, fee in self.fees if payer == code and day in PERIODS[period])
        return cents(surcharge) + cents(service) + fees

    def billed_days(self, code):
        return {day for period in self.issued[code] for day in PERIODS[period]}

    def to_come(self, code, day):
        """An open day that the ordinary run of billing has yet to reach."""
        if not self.terms(code, day) or day <= max(self.billed_days(code), default=date.min):
            return False
        if self.terms(code, date.max):
            return True
        last_open = max(d for d in DAYS if self.terms(code, d))
        return all(d < last_open for other in CODES for d in self.billed_days(other))


def days_of(item):
    return [day for day in DAYS if day in item.days]


def machine(new_town):
    codes, sites, days = map(st.sampled_from, (CODES, SITES, DAYS))
    tariffs, strengths = st.sampled_from(list(RATES)), st.integers(100, 3000)

    class Utility(RuleBasedStateMachine):
        def __init__(self):
            super().__init__()
            self.town, self.model, self.imports = new_town(), Model(), {}

        def teardown(self):
            self.town.db.close()

        @initialize(firsts=st.tuples(days, days), bod=strengths)
        def start(self, firsts, bod):
            for code, site, first in zip(CODES, (*SITES, "MH-1"), (DAYS[0], *firsts), strict=True):
                self.open_or_move(code, site, "town", first)
                for month in MONTHS:
                    self.read_a_meter(code, month, 500 + 100 * month)
            self.import_a_sample("MH-1", DAYS[5], bod)

        @rule(code=codes, site=sites, tariff=tariffs, day=days)
        def open_or_move(self, code, site, tariff, day):
            self.town.terms(code, site, f"{day:%m-%d}", tariff)
            self.model.entered[code][day] = (tariff, site)

        @rule(code=codes, day=days)
        def close(self, code, day):
            if self.model.terms(code, day):
                self.town.close(code, f"{day:%m-%d}")
                entered = self.model.entered[code]
                self.model.entered[code] = {d: entered[d] for d in entered if d < day} | {day: None}

        @rule(code=codes, month=st.sampled_from(list(MONTHS)), volume=st.integers(0, 5000))
        def read_a_meter(self, code, month, volume):
            self.town.volume(code, f"2025-0{month}", volume, supersede=True)
            self.model.volumes[code, month] = volume

        @rule(site=sites, day=days, bod=strengths)
        def import_a_sample(self, site, day, bod):
            record = self.town.sample(site, f"{day:%m-%d}", bod).import_id
            self.imports[name := f"S{self.town.files}"] = record
            self.model.samples[name] = (site, day, bod)

        @precondition(lambda self: self.imports)
        @rule(data=st.data(), more=st.integers(1, 500))
        def correct(self, data, more):
            name = data.draw(st.sampled_from(list(self.imports)))
            (site, day, bod), db = self.model.samples[name], self.town.db
            results.correct_result(db, TECHNICIAN, result_id(db, name), str(bod + more), "", "Typo")
            self.model.samples[name] = (site, day, bod + more)

        @precondition(lambda self: self.imports)
        @rule(data=st.data())
        def withdraw(self, data):
            name = data.draw(st.sampled_from(list(self.imports)))
            withdraw_import(self.town.db, TECHNICIAN, self.imports.pop(name), "Not ours")
            del self.model.samples[name]

        @rule(code=codes, day=days, dollars=st.integers(1, 900))
        def add_a_fee(self, code, day, dollars):
            if self.model.terms(code, day):
                self.town.fee(code, f"{day:%m-%d}", dollars)
                self.model.fees.append((code, day, dollars))

        @rule(periods=st.lists(st.sampled_from(list(PERIODS)), min_size=1, max_size=2))
        def bill(self, periods):
            model = self.model
            for period in periods:
                days = PERIODS[period]
                issued = {e.code: e.number for e in self.town.issue(period) if e.status == "issued"}
                owing = {code for code in CODES if any(model.terms(code, day) for day in days)}
                owing |= {code for code, day, _ in model.fees if day in days}
                assert issued.keys() == {c for c in owing if model.billed_days(c).isdisjoint(days)}
                for code, number in issued.items():
                    model.issued[code].append(period)
                    self.check_statement(code, number)

        @rule()
        def adjust(self):
            for each in adjustments.issue_adjustments(self.town.db, OFFICER, "Corrected"):
                self.check_statement(each.code, each.number)
            assert not any(map(self.town.due, CODES))

        def check_statement(self, code, number):
            found = statements.statement(self.town.db, OFFICER, number)
            named = {(result.sample.site, result.sample.date) for result in found.results}
            named |= {(m.site, s.date) for m in found.bill.means for s in (*m.used, *m.left_out)}
            assert all(self.model.holds(code, site, day) for site, day in named)

        @invariant()
        def what_is_billed_and_due_is_what_the_billed_periods_cost(self):
            for code in CODES:
                cost = sum(self.model.cost(code, period) for period in self.model.issued[code])
                assert Fraction(self.town.billed(code) + self.town.due(code)) == cost

        @invariant()
        def everything_else_is_listed_or_still_to_come(self):
            model, items = self.model, self.town.loose_ends()
            for code in CODES:
                own = [item for item in items if item.holder and item.holder.code == code]
                unbilled = sorted(set(DAYS) - model.billed_days(code))
                passed = [day for day in unbilled if not model.to_come(code, day)]

                listed = [d for i in own if i.kind == "unbilled_days" for d in days_of(i)]
                assert listed == [day for day in passed if model.terms(code, day)]

                listed = Counter(i.days.start for i in own if i.kind == "unbilled_charge")
                assert listed == Counter(d for c, d, _ in model.fees if c == code and d in passed)

                unusable = {*passed, *(day for day in DAYS if not model.terms(code, day))}
                listed = [figure(i) for i in own if i.kind == "unbilled_volume"]
                expected = sum(model.volume(code, day) for day in unusable)
                assert abs(sum(listed) - expected) <= Fraction(
                    len(listed), 2000
                )  # Shown to a litre.

            unheld = [
                site
                for site, day, _ in model.samples.values()
                if not any(model.holds(code, site, day) for code in CODES)
            ]
            listed = {item.site: figure(item) for item in items if item.kind == "unused_results"}
            assert listed == Counter(unheld)

        @invariant()
        def the_records_verify(self):
            assert verify(self.town.db, OFFICER).faults == ()

    return Utility


def figure(item):
    """The cubic metres, or the number of results, that a loose end's message opens with."""
    return Fraction(re.match(r"[\d,.]+", item.message)[0].replace(",", ""))


def test_billed_plus_due_plus_listed_is_everything(tmp_path):
    blank = open_database(tmp_path / "blank.db", create=True)
    settings.change_settings(blank, ADMINISTRATOR, whole_bill=True)
    blank.close()
    numbers = count()

    def new_town():
        copy = shutil.copy(tmp_path / "blank.db", tmp_path / f"{next(numbers)}.db")
        return Town(on(open_database(copy), "2025-07-10"))

    quick = hypothesis_settings(max_examples=12, stateful_step_count=25)
    run_state_machine_as_test(machine(new_town), settings=quick)
