"""What could give a certificate's result a wrong figure, date or site. Every one is invented."""

import pytest

import lab
from tests.lab.pdfs import plain
from tests.lab.sheets import skipped
from tests.lab.test_certificates import by_sample, read, refusal

pytestmark = pytest.mark.usefixtures("quick_pdfs")

PLAIN = {"MH-1 L77-1 2025-06-17": "bod 812, tss 410"}
NAMED = """
     Client ID: MH-1        Lab ID: L77-1
"""
DATED = NAMED + "     Date Collected: 2025-06-17"
TABLE = """
    *Analyte    Result    Units
     BOD        812       mg/L
     TSS        410       mg/L
"""
TESTED_ON = """
    *Analyte    Result    Units    Date/Time
     BOD        812       mg/L     2025-06-19
     TSS        410       mg/L     2025-06-21
"""
BLANK = """
    *Batch QC
    *Analyte    Result    Units
     BOD        <2        mg/L
"""
MORE = "    *Analytical Results (continued)"
COD = TABLE.replace("BOD ", "COD ").replace("TSS ", "TKN ")

READ_AS_PLAIN = {
    "dates of tests": DATED + TESTED_ON,
    "a date beside the collector, and the lab's own label": """
    *Acme Testing Laboratories
     Sample Information                          Date          Time
     Matrix:   Water     Collected by:   JD      2025-06-17    8:00
     Client ID: MH-1     Acme ID: L77-1      SDG ID: G9"""
    + TESTED_ON,
    "dates of tests beside samples across": """
     Client ID              MH-1
     Lab ID                 L77-1
     Date sampled           2025-06-17
    *Parameter    Units                   Date
     BOD          mg/L      812           2025-06-19
     TSS          mg/L      410           2025-06-21
    """,
    "a town": DATED + "\n     Sample Location: SPRINGFIELD, MA" + TABLE,
    "no location": DATED + "\n     Sample Location: Not Specified" + TABLE,
    "a description after the name": """
     Sample ID: MH-1     Lab ID: L77-1     Collected: 2025-06-17
     Sample Description: Cloudy water"""
    + TABLE,
    "an underline": plain(bod="[=812=]"),
    "names round their figures": DATED
    + """
    *Analyte        Result    Units
     Biochemical
    ~Oxygen         812       mg/L
    ~Demand
     Total
    ~Suspended      410       mg/L
    ~Solids
    """,
    "one word over each heading": DATED
    + """
    *Analysis       Analysis    Analysis    Analysis
    ~Description    Results     Units       Technician
     BOD            812         mg/L        AB
     TSS            410         mg/L        AB
    """,
    "one heading": """
             Client ID:    MH-1
           Sample Date:    2025-06-17
             Sample ID:    L77-1
              MDL/Units
     BOD         2 mg/L    812
     TSS         2 mg/L    410
    """,
    "no headings": """
           Sample Name:    MH-1 17-Jun-2025
            Lab Number:    L77-1
     BOD           mg/L    812
     TSS           mg/L    410
    """,
    "analytes over labelled rows": """
                                   Parameter         BOD5    TSS
                                   Units             mg/L    mg/L
                                   R.L.              3       3
     Client I.D.    Sample I.D.    Date Collected
     MH-1           L77-1          2025-Jun-17       812     410
    """,
    "headings centred beside two lines": """
                                             BOD       TSS
    'Client ID    Lab ID    Date Sampled
    '                                        (mg/L)    (mg/L)
     MH-1         L77-1     2025-06-17       812       410
    """,
    "two results to a line": DATED + "\n     BOD    812 mg/L      TSS    410 mg/L",
}


@pytest.mark.parametrize("trap", READ_AS_PLAIN)
def test_it_is_read_as_a_plain_certificate_is(trap):
    assert by_sample(read(READ_AS_PLAIN[trap])) == PLAIN


def test_a_bare_date_after_the_results_dates_the_sample_only_if_a_profile_says_so():
    assert "may be the date of sampling or of the test" in refusal(NAMED + TESTED_ON)
    options = lab.ReadOptions(profile=lab.Profile(columns={"Date/Time": "date"}))
    assert [r.sample.date.day for r in read(NAMED + TESTED_ON, options=options).results] == [19, 21]


def test_a_bare_date_before_the_analytes_has_to_agree_with_the_label():
    log = """
    *Date          Analyte    Result    Units
     2025-06-19    BOD        812       mg/L
    """
    assert list(by_sample(read(NAMED + log))) == ["MH-1 L77-1 2025-06-19"]
    assert 'given as both "2025-06-17" and "2025-06-19"' in refusal(DATED + log)


def test_a_bare_date_in_a_sheet_never_silently_beats_the_label():
    def sheet(table):
        above = "Site: MH-1\nDate Collected: 06/17/25\n"
        return lab.read(lab.Upload("a.csv", (above + table).encode()))

    after = sheet("Analyte,Result,Units,Date/Time\nBOD,812,mg/L,06/19/25")
    assert after.results[0].sample.date.day == 17
    before = sheet("Date,Analyte,Result,Units\n06/19/25,BOD,812,mg/L")
    assert 'though "Date Collected" gives 06/17/25' in before.warnings[0]


def test_a_sample_that_is_named_again_ends_quality_control():
    reading = read(DATED + TABLE + BLANK, MORE + NAMED + COD)
    assert by_sample(reading) == {"MH-1 L77-1 2025-06-17": "bod 812, tss 410, cod 812, tkn 410"}
    assert skipped(reading) == {"lab quality control": 1}


def test_a_blank_that_runs_on_under_the_samples_name_is_not_its_result():
    runs_on = MORE + NAMED + TABLE.replace("410", "<3 ")
    assert '"TSS" is on page 1' in refusal("    *Chemistry" + DATED + TABLE + BLANK, runs_on)


def test_a_name_of_two_samples_recalls_neither():
    two = plain(), plain(number="L77-2", day="2025-06-18"), BLANK
    assert "there is no date" in refusal(*two, MORE + "\n     Client ID: MH-1" + COD)


def test_results_that_may_be_quality_control_are_warned_of():
    assert "page 2: has a title of results" in read(DATED + TABLE + BLANK, MORE + COD).warnings[0]


@pytest.mark.parametrize("turned", ["", "page"])
def test_a_figure_that_is_struck_out_is_refused(turned):
    cause = 'line 5: "812" has a line through it'
    assert cause in refusal(plain(bod="[-812-]"), turned=turned)


def test_a_detail_that_is_struck_out_is_warned_of():
    reading = read(NAMED + "     Date Collected:   [-2025-06-17-]" + TABLE)
    assert 'has "2025-06-17" struck out on line 2' in reading.warnings[0]


def test_a_location_with_no_number_is_warned_of_over_one_sample():
    reading = read(DATED + "\n     Location: Springfield" + TABLE)
    assert 'the site of "MH-1" was read as "Springfield"' in reading.warnings[0]


def test_a_labs_number_may_come_before_the_name_and_a_factor_is_no_limit():
    page = """
     Sample ID: A1234-01      Sample Date - Time: 06/17/2025 - 08:00
     Sample Description: MH-1
                                         RL
    ~Analyte    Result    RL    Units    Mult
     TSS        ND        5     mg/L     1
    """
    assert by_sample(read(page)) == {"MH-1 A1234-01 2025-06-17": "tss <5"}


def test_a_note_that_takes_a_result_back_is_quoted_and_a_key_to_flags_is_not():
    notes = "(1) The BOD result is withdrawn.\nR    Rejected\nResults are not corrected for blanks."
    quoted = [each for each in read(plain(), notes).warnings if "note" in each]
    assert quoted == [
        "lab.pdf, page 2: has a note on line 1 that was not acted on: "
        '"(1) The BOD result is withdrawn."'
    ]
