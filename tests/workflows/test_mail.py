"""Who is emailed about what, and who is not."""

import pytest

from overstrength.workflows import bills
from tests.mailroom import DASHBOARD, mailroom
from tests.utility import JUNE, OFFICER


@pytest.fixture
def mail(db):
    with mailroom(db) as room:
        room.customer("brewer", "001")
        room.customer("dairy", "002")
        yield room


def test_each_customer_gets_a_link_to_their_own_statement_and_no_figures(db, mail):
    bills.issue_bills(db, OFFICER, JUNE)
    brewers, dairys = mail.deliver()
    assert (brewers.to, brewers.link) == ("brewer@example.org", "/statement?number=B-000001")
    assert (dairys.to, dairys.link) == ("dairy@example.org", "/statement?number=B-000002")
    assert brewers.subject == "Statement B-000001 is ready: Invented Brewery"
    assert DASHBOARD in brewers.body
    assert "343" not in brewers.body  # 312.00 + 31.20
    assert "Dairy" not in brewers.body
    assert mail.deliver() == []
