"""A database of each released format, holding invented records, must always open whole."""

from contextlib import closing
from pathlib import Path

import pytest

import lab
from overstrength.ledger.postings.files import batch_text
from overstrength.store.database import REVISIONS, open_database
from overstrength.views import exports
from overstrength.views.attachments import import_attachments
from overstrength.views.audit import verify
from overstrength.views.bench import sheet_file
from overstrength.views.duties import find_due
from overstrength.views.exceedances import find_exceedances
from overstrength.views.imports import find_imports
from overstrength.views.loose_ends import all_loose_ends, all_waivers
from overstrength.views.notices import served_pdf
from overstrength.views.own_results import find_own_results
from overstrength.views.permits import permits_of
from overstrength.views.planned_samples import find_awaited
from overstrength.views.postings import posted_batch
from overstrength.views.reviews import review_file
from overstrength.views.rules import list_profiles
from overstrength.views.users import signed_in
from overstrength.workflows import adjustments, backups, bills, postings, sign_in
from surcharge import Period
from tests.documents.pdf import missing
from tests.utility import ADMINISTRATOR, BREWER, OFFICER, history, on, totals

FIXTURES = Path(__file__).parent.parent / "fixtures"


@pytest.mark.parametrize("revision", REVISIONS)
def test_it_opens_whole_and_work_goes_on(revision, location):
    backups.restore(location, ADMINISTRATOR, FIXTURES / f"format-{revision}.db")
    with closing(on(open_database(location), "2025-08-10")) as db:
        assert verify(db, OFFICER).faults == ()
        charged = [fields["charged"] for fields, _ in exports.export_bills(db, OFFICER)]
        assert charged[:6] == ["343.20", "373.40", "173.05", "236.00", "60.16", "-228.80"]
        assert [row["standing"] for row in history(db) if row["sample"] == "12"] == [
            "corrected",
            "",
        ]
        assert review_file(db, BREWER, 1).record.state == "recalculated"
        assert lab.parse_profile(list_profiles(db, OFFICER)["works-lab"], "").dates == "dmy"
        assert signed_in(db, sign_in.sign_in(db, "brewer", "an invented password")) == BREWER

        assert totals(db, Period.parse("2025-07"))["001"] == "220.00"  # 100 kg at 2.00, and 10%.
        issued = adjustments.issue_adjustments(db, OFFICER, "A shared sewer")
        assert issued[0].number == f"A-{len(charged) + 1:06}"
        assert verify(db, OFFICER).faults == ()


def test_format_0002_keeps_its_stretches_merges_corrections_and_waivers(location):
    backups.restore(location, ADMINISTRATOR, FIXTURES / "format-0002.db")
    with closing(on(open_database(location), "2025-08-10")) as db:
        # It changed its meter and closed in June: 300 kg × 1.04 and 10%, and 4 days × 115.00.
        assert totals(db)["006"] == "803.20"
        cannery = [row for row in history(db) if row["site"] == "MH-6"]
        assert {row["kind"] for row in cannery} == {"composite"}
        assert [row["standing"] for row in cannery].count("duplicate") == 1
        assert [each.reason for each in all_waivers(db, OFFICER)] == ["Taken before it opened"]
        (loose_end,) = all_loose_ends(db, OFFICER)
        assert "sample 70 of 2025-07-20" in loose_end.message


def test_format_0003_keeps_its_sums_loads_own_analytes_and_their_permits(location):
    backups.restore(location, ADMINISTRATOR, FIXTURES / "format-0003.db")
    with closing(on(open_database(location), "2025-08-10")) as db:
        lines = find_exceedances(db, OFFICER, account="007").rows
        assert [str(line.finding) for line in lines] == [
            "BOD 834 lb/d is above the daily load limit of 500 lb/d (s.1)",
            "Radium-226 3 Bq/L is above the limit of 2 Bq/L (P-7)",
            "Total metals 3 mg/L is at or above the composite limit of 3 mg/L (P-7)",
            "Lead 2 mg/L may be above the monthly average limit of 1 mg/L (s.2)",
        ]
        permitted = [each.permit.title for each in permits_of(db, OFFICER, "007")]
        assert permitted == ["Radium-226", "Total metals"]


def test_format_0004_keeps_its_batches_meters_lists_remarks_and_attachments(location):
    backups.restore(location, ADMINISTRATOR, FIXTURES / "format-0004.db")
    with closing(on(open_database(location), "2025-08-10")) as db:
        batch = batch_text(posted_batch(db, OFFICER, 2))
        assert batch.startswith("account,period_end,AMT\n003,06/30/2025,173.05\n")
        assert postings.post_batch(db, OFFICER).is_empty
        (entry,) = bills.draft_bills(db, OFFICER, Period.parse("2025-07"), ["008"])
        assert (entry.status, entry.attention[0].concern) == ("held", "held out")
        # 10,000 − 9,950 + 70, less 20 for irrigation. A list that said 90 was withdrawn.
        assert entry.bill.volume == 100
        assert history(db)[-1]["remarks"] == "Sampler ran short"
        newest = find_imports(db, OFFICER).rows[0]
        assert [each.name for each in import_attachments(db, OFFICER, newest.id)] == ["note.txt"]


def test_format_0005_keeps_its_duties_samples_bench_sheets_notices_and_reports(location):
    backups.restore(location, ADMINISTRATOR, FIXTURES / "format-0005.db")
    with closing(on(open_database(location), "2025-08-10")) as db:
        # July's report is in. August's is due 30 days after that month.
        due = [(line.kind, str(line.due_on)) for line in find_due(db, BREWER).rows]
        assert due == [("order", "2025-09-01"), ("report", "2025-09-30")]
        assert missing(served_pdf(db, BREWER, 1).data, "N-000001", "August 9, 2025") == []
        newest = find_own_results(db, BREWER, "001").rows[0].result
        assert (newest.shown, newest.sample.self_reported) == ("640", True)
        (waiting,) = find_awaited(db, OFFICER).rows
        assert (waiting.planned.state, waiting.planned.missing) == ("at the lab", ("cod",))
        (solids,) = sheet_file(db, OFFICER, 1).analyses
        assert (solids.state, solids.reported.shown) == ("reported", "250")  # 10 mg in 40 mL.
