from datetime import date
from decimal import Decimal

import pytest

from lab import InputError
from lab.common.rule_files import RuleFile
from overstrength.views import exports
from overstrength.views.exceedances import exceedance_file
from overstrength.workflows import (
    accounts,
    added_charges,
    exceedances,
    permits,
    results,
    rules,
    volumes,
)
from surcharge import Period
from tests.utility import (
    ADMINISTRATOR,
    OFFICER,
    TECHNICIAN,
    add_results,
    file,
    records,
    result_id,
    totals,
)


def findings(db):
    return [(row["sample"], row["state"]) for row in records(exports.export_findings(db, OFFICER))]


def test_an_exceedance_goes_from_open_to_notified_to_resolved(db):
    exceedances.move_exceedance(db, OFFICER, 1, "notified", resample_due=date(2025, 8, 1))
    with pytest.raises(InputError, match="a note"):
        exceedances.move_exceedance(db, OFFICER, 1, "resolved")
    exceedances.move_exceedance(db, OFFICER, 1, "resolved", "Resample complied")
    with pytest.raises(InputError, match="is resolved, so it cannot become notified"):
        exceedances.move_exceedance(db, OFFICER, 1, "notified")
    file = exceedance_file(db, OFFICER, 1)
    assert (file.record.resample_due, len(file.notes)) == (date(2025, 8, 1), 2)


def test_a_correction_clears_an_exceedance_and_another_opens_it_again(db):
    results.correct_result(db, TECHNICIAN, result_id(db, "21"), "250", "", "Decimal slip")
    assert ("21", "open") not in findings(db)
    results.correct_result(db, TECHNICIAN, result_id(db, "21"), "2100", "", "No, this")
    assert findings(db)[0] == ("21", "open")
    assert str(exceedance_file(db, OFFICER, 1).finding).startswith("BOD 2100 mg/L is above")


def test_later_imports_leave_a_dismissed_exceedance_dismissed(db):
    exceedances.move_exceedance(db, OFFICER, 1, "dismissed", "Sampler fault")
    add_results(db, "MH-2,25,2025-06-02,grab,pH,7,pH")
    assert findings(db)[0] == ("21", "dismissed")
    assert exceedance_file(db, OFFICER, 4).repeats == 2


def test_a_permit_clears_what_it_allows_until_it_is_revoked(db):
    permit = permits.grant_permit(
        db, OFFICER, "MH-2", "bod", {"max": "3 g/L"}, date(2025, 5, 1), date(2025, 5, 10), "P-1"
    )
    assert findings(db) == [("23", "open"), ("24", "open")]
    permits.revoke_permit(db, OFFICER, permit, "Granted in error")
    assert len(findings(db)) == 4


def test_a_stricter_limit_file_rechecks_stored_results(db):
    stricter = """
        name = "aquatera-3246"
        extends = "aquatera-3246"
        resample_days = 30
        [[version]]
        from = 2025-05-08
        limits.bod.max = "800 mg/L"
    """
    rules.add_rules(db, ADMINISTRATOR, RuleFile("stricter.toml", stricter))
    assert findings(db)[4:] == [("12", "open"), ("14", "open")]
    assert exceedance_file(db, OFFICER, 5).record.resample_due == date(2025, 8, 9)


def test_only_an_officer_levies_the_specified_penalty_and_only_once(db):
    july = Period.parse("2025-07")
    volumes.record_volume(db, OFFICER, volumes.VolumeEntry("002", "2025-07", "100 m3"))
    assert totals(db, july)["002"] == "323.40"
    charge = exceedances.levy_penalty(db, OFFICER, 1)
    assert totals(db, july)["002"] == "7823.40"
    with pytest.raises(InputError, match="already"):
        exceedances.levy_penalty(db, OFFICER, 1)
    added_charges.cancel_charge(db, OFFICER, charge, "Waived")
    assert totals(db, july)["002"] == "323.40"


def test_penalties_step_up_by_day_of_occurrence_in_the_year(empty):
    accounts.import_accounts(empty, OFFICER, file("account,tariff,site\nL1,sun-peaks-6,Lodge"))
    rows = [
        "2024-12-30,grab,BOD",
        "2025-01-05,grab,BOD",
        "2025-01-05,grab,TSS",
        "2025-02-05,grab,BOD",
        "2025-03-05,grab,BOD",
    ]
    add_results(empty, "".join(f"Lodge,,{row},900,mg/L\n" for row in rows))
    files = [exceedance_file(empty, OFFICER, n) for n in range(1, 6)]
    assert [file.specified.amount for file in files] == [500, 500, 500, 1000, None]
    with pytest.raises(InputError, match="give the amount"):
        exceedances.levy_penalty(empty, OFFICER, 5)
    assert exceedances.levy_penalty(empty, OFFICER, 5, amount=Decimal(80))


def test_a_neighbours_other_sewer_does_not_raise_the_penalty_on_a_shared_one(empty):
    rows = "account,tariff,site\nL1,sun-peaks-6,Shared\nL2,sun-peaks-6,Shared\nL2,,Own"
    accounts.import_accounts(empty, OFFICER, file(rows))
    add_results(empty, "Own,,2025-01-05,grab,BOD,900,mg/L")
    add_results(empty, "Shared,,2025-02-05,grab,BOD,900,mg/L")
    assert exceedance_file(empty, OFFICER, 2).specified.amount == 500


def test_a_penalty_falls_with_its_exceedance(db):
    exceedances.levy_penalty(db, OFFICER, 1)
    exceedances.levy_penalty(db, OFFICER, 2)
    results.void_result(db, TECHNICIAN, result_id(db, "21"), "Another site's bottle")
    assert len(exports.export_charges(db, OFFICER).rows) == 1
    exceedances.move_exceedance(db, OFFICER, 2, "dismissed", "Sampler fault")
    assert exports.export_charges(db, OFFICER).rows == []
