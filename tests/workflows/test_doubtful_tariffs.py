"""A tariff that an earlier release stored, and that today's checks would refuse."""

import pytest

from lab import InputError
from lab.common.rule_files import RuleFile
from overstrength.access import Role
from overstrength.ledger.bills.attention import Concern
from overstrength.store.tables import StoredRules
from overstrength.views.adjustments import adjustments_due
from overstrength.views.audit import verify
from overstrength.workflows import bills, rules
from tests.utility import ADMINISTRATOR, JUNE, OFFICER

IN_EUROS = """
name = "aquatera-3246-d1"
extends = "aquatera-3246-d1"

[[version]]
from = 2025-06-01
rates = { "overstrength.bod.1" = "2.00 €/kg" }
"""


def store_unchecked(db):
    with db.work(ADMINISTRATOR, Role.ADMINISTRATOR) as work:
        work.add(StoredRules(kind="tariff", name="aquatera-3246-d1", text=IN_EUROS))
        work.audit("stored a tariff file", "aquatera-3246-d1")


def test_it_cannot_be_added_today(db):
    with pytest.raises(InputError, match=r'tiers.bod\[1\].rate: "€" is not'):
        rules.add_rules(db, ADMINISTRATOR, RuleFile("ours.toml", IN_EUROS))


def test_its_bills_warn_and_verify_and_a_corrected_file_takes_over(db):
    store_unchecked(db)
    (entry,) = bills.issue_bills(db, OFFICER, JUNE, ["001"])
    assert '"€" is not' in entry.bill.warnings[0]
    assert Concern.DOUBTFUL_TARIFF in [item.concern for item in entry.attention]
    rules.add_rules(db, ADMINISTRATOR, RuleFile("ours.toml", IN_EUROS.replace("2.00 €", "3.00 $")))
    (due,) = adjustments_due(db, OFFICER)
    assert due.comparison.change == 330  # 300 kg × 1.00, and the 10% fee on that.
    assert verify(db, OFFICER).faults == ()
