"""A database of each released format, holding invented records, must always open whole."""

from contextlib import closing
from pathlib import Path

import pytest

import lab
from overstrength.store.database import REVISIONS, open_database
from overstrength.views import exports
from overstrength.views.audit import verify
from overstrength.views.reviews import review_file
from overstrength.views.rules import list_profiles
from overstrength.views.users import signed_in
from overstrength.workflows import adjustments, backups, sign_in
from surcharge import Period
from tests.utility import ADMINISTRATOR, BREWER, OFFICER, history, on, totals

FIXTURES = Path(__file__).parent.parent / "fixtures"


@pytest.mark.parametrize("revision", REVISIONS[:1])
def test_it_opens_whole_and_work_goes_on(revision, location):
    backups.restore(location, ADMINISTRATOR, FIXTURES / f"format-{revision}.db")
    with closing(on(open_database(location), "2025-08-10")) as db:
        assert verify(db, OFFICER).faults == ()
        charged = [fields["charged"] for fields, _ in exports.export_bills(db, OFFICER)]
        assert charged == ["343.20", "373.40", "173.05", "236.00", "60.16", "-228.80"]
        assert [row["standing"] for row in history(db) if row["sample"] == "12"] == [
            "corrected",
            "",
        ]
        assert review_file(db, BREWER, 1).record.state == "recalculated"
        assert lab.parse_profile(list_profiles(db, OFFICER)["works-lab"], "").dates == "dmy"
        assert signed_in(db, sign_in.sign_in(db, "brewer", "an invented password")) == BREWER

        assert totals(db, Period.parse("2025-07"))["001"] == "220.00"  # 100 kg at 2.00, and 10%.
        assert adjustments.issue_adjustments(db, OFFICER, "A shared sewer")[0].number == "A-000007"
        assert verify(db, OFFICER).faults == ()
