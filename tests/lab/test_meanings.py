"""Words and marks that change what a figure means. Every file here is invented."""

import pickle
from datetime import date, datetime, timedelta

import pytest

import lab
from lab.holding_times import usual_holding_times
from lab.vocabulary import data
from tests.lab.sheets import found, one, placed, read, refusal, skipped, xlsx


def two(heading, usual, other):
    """An ordinary BOD of 800, and one of 900 with another word in the last column."""
    return one(**{heading: usual}) + f"MH-1,2025-05-02,BOD,900,mg/L,{other}\n"


@pytest.mark.parametrize(
    ("heading", "usual", "other"),
    [
        ("Status", "Verified", "Retracted"),
        ("Status", "Not rejected", "Superseded by 1234"),
        ("Sample Status", "Final", "Do not use"),
        ("Statut", "Validé", "Annulée"),
        ("Statut", "Approuvé", "Non valide"),
        ("Validity", "Valid", "Not valid"),
        ("Valid", "Y", "N"),
        ("Rejected", "no", "yes"),
        ("Verdict", "Accepted", "Rejected"),
        ("Comments", "Sample withdrawn from the sump", "Result withdrawn by the lab"),
        ("Comments", "Rejected run repeated", "Rejected, bottle broken"),
        ("Data Quality", "Good", "Bad"),
        ("Comments", "Pump replaced", "Bottle leaked: do not use"),
    ],
)
def test_a_withdrawn_row_is_skipped(heading, usual, other):
    reading = read(two(heading, usual, other))
    assert [result.shown for result in reading.results] == ["800"]
    assert skipped(reading) == {"rejected or not reportable": 1}


@pytest.mark.parametrize(
    "code", ["CVC", "MS_D", "FieldBLDup_Grab", "Sample-Negative Control", "AB"]
)
def test_quality_control_goes_by_its_codes(code):
    assert found(two("Sample Type", "N", code)) == ["bod 800"]


@pytest.mark.parametrize("name", ["DI", "Stock Solution", "Std 100 mg/L", "GGA 1", "LABREFQC"])
def test_quality_control_goes_by_its_names_unless_they_are_vouched_for(name):
    file = one() + f"{name},2025-05-01,BOD,900,mg/L\nStandard Foods,2025-05-01,BOD,700,mg/L"
    assert found(file) == ["bod 800", "bod 700"]
    assert len(found(file, profile=f'keep = ["{name}"]')) == 3


@pytest.mark.parametrize(("heading", "usual"), [("Status", "Final"), ("Sample Type", "Routine")])
def test_an_unknown_word_is_asked_about(heading, usual):
    file = two(heading, usual, "ZQ")
    assert f'row 3: the {heading.lower()} "ZQ" is not known' in refusal(file)
    assert found(file, profile='keep = ["zq"]') == ["bod 800", "bod 900"]
    assert found(file, profile='skip = ["zq"]') == found(file, skip_bad_rows=True) == ["bod 800"]


@pytest.mark.parametrize(
    ("heading", "usual", "other"),
    [
        ("Status", "Approved (final)", "Non-compliant"),
        ("Status", "Final", "Not yet validated"),
        ("Sample Type", "Final effluent", "Sample-Integrated Time Series"),
        ("Sample Type", "ZQ", "ZQ"),
        ("Type", "Brewery", "Dairy"),
        ("Notes", "Grab", "rain all day"),
    ],
)
def test_a_harmless_word_stops_nothing(heading, usual, other):
    assert found(two(heading, usual, other)) == ["bod 800", "bod 900"]


def test_notes_that_name_a_blank_still_skip_it_and_raise_no_question():
    assert found(two("Notes", "rain all day", "Field blank")) == ["bod 800"]


PRESENT = "Present Below Quantification Limit"


@pytest.mark.parametrize(
    ("value", "others", "shown"),
    [
        ("1.5", {"flag": PRESENT, "RL": "2"}, "1.5"),
        ("2", {"flag": PRESENT, "RL": "2"}, "<2"),
        ("", {"flag": PRESENT, "RL": "2"}, "<2"),
        ("1.5", {"flag": "J, Below Reporting Limit", "RL": "2"}, "1.5"),
        ("1.5", {"flag": "Below Reporting Limit"}, "<1.5"),
        ("<1.5", {"flag": PRESENT}, "<1.5"),
        ("1.5", {"flag": "UJ"}, "<1.5"),
        ("2", {"status": "Not detected"}, "<2"),
        ("< R.L.", {"Rpt Limit": "2"}, "<2"),
        ("NODI B", {}, "ND"),
        ("AQL", {"Quantitation Limit": "1500"}, ">1500"),
        ("AQL", {"MDL": "2", "UQL": "1500"}, ">1500"),
        ("ND", {"RL": "1500", "Detection Limit Type": "Upper Quantitation Limit"}, "ND"),
    ],
)
def test_estimates_and_limits(value, others, shown):
    assert found(one(value=value, **others)) == [f"bod {shown}"]


def test_a_detection_limit_does_not_stand_for_a_result_above_the_range():
    assert "not the upper one" in refusal(one(value="AQL", MDL="2"))


def test_a_french_n_d_is_a_non_detect_only_with_a_limit_or_an_answer():
    file = "Site;Date;Température (°C);DBO5 (mg/l)\nA;2025-05-06;n.d.;n.d.\nA;2025-05-07;14;900"
    assert found(file) == ["temperature 14", "bod 900"]
    assert '"n.d." may mean' in read(file).skipped[1].reason
    assert found(file, profile='values = {"n.d." = "ND"}')[0] == "bod ND"
    assert found(one("DBO5", "n.d.", LDR="2")) == ["bod <2"]
    assert found(one("BOD", "n.d.")) == ["bod ND"]


@pytest.mark.parametrize(
    ("value", "others", "remarks"),
    [
        ("800 H", {}, 'flagged "H" (past its holding time)'),
        ("800", {"flag": "JB"}, 'flagged "JB" (also found in the blank)'),
        ("800*", {}, 'flagged "*"'),
        ("800", {"flag": "M1"}, 'flagged "M1" (not a known flag)'),
        ("800", {"Remarks": "grab taken", "Status": "Draft"}, "grab taken; status Draft"),
    ],
)
def test_flags_and_comments_are_kept_and_pointed_out(value, others, remarks):
    reading = read(one(value=value, **others))
    assert [(result.shown, result.remarks) for result in reading.results] == [("800", remarks)]
    assert reading.warnings[0].startswith(f"lab.csv: remark on BOD (row 2): {remarks}")


def test_remarks_stay_beside_the_tuple():
    (result,) = read(one(Notes="warm")).results
    assert len(result) == 14 and result == result.with_remarks("")
    assert result._replace(row=9).remarks == pickle.loads(pickle.dumps(result)).remarks == "warm"
    assert lab.read(lab.to_frame([result])).results[0].remarks == "warm"


@pytest.mark.parametrize(
    "file",
    [
        "Site,Date,BOD (mg/L),BOD comment,TSS (mg/L),Status\n"
        "A,2025-05-01,800,warm,,Final\nA,2025-05-02,900,,90,Void",
        "Site,Date,BOD (mg/L),Comments,Status\nA,2025-05-01,800,warm,\nA,2025-05-02,900,,Void",
        "Site,,A,A\nDate,,2025-05-01,2025-05-02\nStatus,,Final,Void\nComments,,warm,\n"
        "BOD,mg/L,800,900",
        "Site,,A,A\nDate,,2025-05-01,2025-05-02\nBOD,mg/L,800,900\nStatus,,Final,Void\n"
        "Comments,,warm,",
        (
            "SampleCode,Analyte,Result,Unit\nS1,BOD,800,mg/L\nS2,BOD,900,mg/L",
            "SampleCode,Site,Date,Status,Comments\nS1,A,2025-05-01,,warm\nS2,A,2025-05-02,Void,",
        ),
    ],
)
def test_statuses_and_remarks_count_in_every_layout(file):
    reading = read(file) if isinstance(file, str) else read(*file)
    assert [(result.shown, result.remarks) for result in reading.results] == [("800", "warm")]


@pytest.mark.parametrize(
    ("name", "others", "expected"),
    [
        ("Oil and Grease", {"Method": "EPA 1664B SGT-HEM"}, "oil_grease_mineral 60"),
        ("Oil and Grease", {"Method": "1664B HEM and SGT-HEM"}, "oil_grease 60"),
        ("Total Phosphorus (PO4-P)", {}, "tp 60"),
        ("Total Phosphorus (PO4)", {}, "tp 19.5685"),  # 60 × 30.974 ÷ 94.971
        ("Total Phosphorus as PO4", {}, "tp 19.5685"),
        ("Total Phosphorus (PO4)", {"unit": "mg/L as P"}, "tp 60"),
        ("PO4-P", {}, "orthophosphate 60"),
    ],
)
def test_what_was_measured(name, others, expected):
    assert [each.rstrip("0") for each in found(one(name, "60", **others))] == [expected.rstrip("0")]


def test_units_as_keyboards_and_databases_write_them():
    assert found(one("Temperature", "21", "˚C")) == ["temperature 21"]
    assert found("Site,Date,INF_BOD-5_mg_per_l\nA,2025-05-01,610") == ["bod 610"]


def test_nitrate_with_no_basis_is_warned_of_and_a_profile_settles_it():
    assert '"Nitrate" = "mg/L as NO3"' in read(one("Nitrate", "62.004")).warnings[0]
    reading = read(one("Nitrate", "62.004"), profile='units = {Nitrate = "mg/L as NO3"}')
    assert (reading.results[0].shown, reading.warnings) == ("14.007", ())
    for name in ("Nitrate-N", "NO3N", "Nitrate as N", "nitrate"):
        assert read(one(name, "7")).warnings == ()


def log(*days):
    return xlsx(Lab=[["Site", "Date", "BOD (mg/L)"], *(["A", day, 500] for day in days)])


def test_half_swapped_dates_are_asked_about():
    file = log(date(2025, 2, 10), date(2025, 10, 10), "17-10-2025", date(2025, 1, 11))

    def days(answer):
        return [each[7:12] for each in placed(file, profile=f"swapped_dates = {answer}")]

    assert "10 February 2025 may mean 2 October" in refusal(file, skip_bad_rows=True)
    assert days("true") == ["10-02", "10-10", "10-17", "11-01"]
    assert days("false") == ["02-10", "10-10", "10-17", "01-11"]


def test_sound_dates_are_never_swapped_and_a_stray_among_them_is_warned_of():
    sound = log(date(2025, 10, 2), date(2025, 10, 7), "17-10-2025")
    assert placed(sound, profile="swapped_dates = true")[0] == "A 2025-10-02 bod 500"
    (warning,) = read(log(date(2025, 9, 25), date(2025, 2, 10), "17-10-2025")).warnings
    assert "may mean 2 October" in warning


@pytest.mark.parametrize("digits", [100, 5_000])
@pytest.mark.parametrize("sign", ["", "<"])
def test_an_absurd_figure_is_refused_in_few_words(sign, digits):
    message = refusal(one(value=sign + "9" * digits))
    assert "row 2" in message and len(message) < 200


def test_spellings_of_a_site_are_one_across_files_unless_a_profile_parts_them():
    files = [one().replace("MH-1", name) for name in ("MH-1", "mh-1", "MH-1.", "\uff2d\uff28-1")]
    reading = read(*files)
    assert {result.sample.site for result in reading.results} == {"MH-1"}
    assert len(reading.warnings) == 2
    assert placed(*files, profile='sites = {"MH-1." = "MH-1."}')[2].startswith("MH-1. ")


def test_every_analyte_has_a_holding_time_but_for_a_known_few():
    told = data("holding_times")
    named = [*told["none"], *(key for keys in told["analytes"].values() for key in keys)]
    assert len(named) == len(set(named)) and set(named) <= lab.ANALYTES.keys()
    without = data("analytes").keys() - usual_holding_times().keys() - set(told["none"])
    assert without == {"thiocyanate", "sulphur", "flash_point", "asbestos"}


def test_a_caller_can_give_its_own_holding_times():
    (result,) = read(one("Benzene", "1")).results
    late = [result._replace(analysed=datetime(2025, 5, 16))]  # 15 days, of 14.
    assert [flag.code for flag in lab.quality_flags(late, today=date.max)] == ["holding_time"]
    own = {"benzene": timedelta(days=15)}
    assert lab.quality_flags(late, today=date.max, holding_times=own) == []


@pytest.mark.parametrize("name", ["Phosphorus, Total and Ortho", "Phosphorus, total & ortho"])
@pytest.mark.parametrize(
    ("method", "key"),
    [("SM4500-PE - Total Phos", "tp"), ("Orthophosphate", "orthophosphate"), ("SM4500-PE", "")],
)
def test_total_and_ortho_phosphorus_is_what_its_test_says(name, method, key):
    assert read(one(name, "3", method=method)).results[0].analyte == (key or name)


@pytest.mark.parametrize("column", ["value", "unit", "date", "status", "kind", "flag", "basis"])
def test_a_very_long_cell_is_not_quoted_in_full(column):
    try:
        said = read(one(**{column: "zq " * 10_000})).warnings
    except lab.InputError as error:
        said = [problem.cause for problem in error.problems]
    assert "zq zq" in said[0]
    assert max(map(len, said)) < 1_000


def test_a_count_in_words_beside_a_blank_result_is_not_called_missing():
    sheet = one("E. coli", "", "CFU/100mL", TextResult="TNTC") + "MH-1,2025-05-01,BOD,5,mg/L,<5\n"
    reading = read(sheet)
    assert [result.shown for result in reading.results] == ["<5"]
    assert reading.skipped[0].reason != "no result"


def test_a_non_detect_under_headings_that_begin_with_lab():
    beside = {"Lab: Detection Condition": "not detected", "Lab: MRL": "2"}
    assert found(one(value="", **beside)) == ["bod <2"]
