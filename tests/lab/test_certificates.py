"""The shapes in which labs lay out certificates. Every one here is invented."""

from itertools import cycle

import pytest

import lab
from lab.reading.layouts.headings import ROLES, Headings
from lab.vocabulary import data
from tests.lab.pdfs import pdf, plain
from tests.lab.sheets import skipped

pytestmark = pytest.mark.usefixtures("quick_pdfs")


def read(*pages, options=None, **typesetting):
    return lab.read(pdf(*pages, **typesetting), options=options or lab.ReadOptions())


def by_sample(reading):
    """Each sample as `site id date`, with its results."""
    samples = {}
    for result in reading.results:
        sample = result.sample
        name = f"{sample.site} {sample.id} {sample.date}"
        samples.setdefault(name, []).append(f"{result.analyte} {result.shown}")
    return {name: ", ".join(results) for name, results in samples.items()}


def refusal(*pages, **arguments):
    with pytest.raises(lab.InputError) as error:
        read(*pages, **arguments)
    return str(error.value)


SHAPES = {}

SHAPES["several samples on a page, with methods between the rows"] = (
    """
    *ANALYTICAL RESULTS
     Project:  Sewer survey
    *Sample: MH-1          Lab ID: 60123001    Collected: 06/17/25 08:00  Received: 06/18/25 14:00  Matrix: Water
                                                   Report
    ~Parameters                Results    Units    Limit    DF    Analyzed          CAS No.      Qual
    *200.7 Metals, Dissolved    Analytical Method: EPA 200.7 Preparation Method: EPA 200.7
                                Invented Analytical Services - Springfield
     Zinc                         45.2    ug/L      5.0     1     06/24/25 12:00    7440-66-6
    *5210B BOD, 5 day           Analytical Method: SM 5210B
     BOD, 5 day                  1,250    mg/L      2.0     1     06/23/25 12:00                 B1
    *Surrogates
     Toluene-d8 (S)                 98    %        80-120   1     06/23/25 12:00    2037-26-5

    *Sample: MH-2          Lab ID: 60123002    Collected: 06/18/25 09:00  Received: 06/18/25 14:00  Matrix: Water
                                                   Report
    ~Parameters                Results    Units    Limit    DF    Analyzed          CAS No.      Qual
    *200.7 Metals, Total        Analytical Method: EPA 200.7
     Zinc                           ND    ug/L      5.0     1     06/24/25 12:00    7440-66-6

     Date: 06/30/2025 10:00 AM          REPORT OF LABORATORY ANALYSIS             Page 5 of 12
    """,
    """
    *QUALITY CONTROL DATA
     METHOD BLANK: 2901              Matrix: Water
     Parameter       Units      Result     Limit
     Zinc            ug/L       ND         5.0
    """,
    {
        "MH-1 60123001 2025-06-17": "zinc_dissolved 0.0452, bod 1250",
        "MH-2 60123002 2025-06-18": "zinc <0.005",
    },
)

SHAPES["a table for each method, amid a letter, a summary and paperwork"] = (
    """
     Dear customer,
     Your 2 samples came at 4.1 C. The BOD blank fell by 0.3 mg/L, which is more than 0.2.
     Pat Doe, Quality Assurance Manager
    """,
    """
    *Detection Summary
    *Client Sample ID: MH-1                          Lab Sample ID: 500-123-1
    *Analyte        Result  Qualifier    RL   Unit    Method    Prep Type
     Copper         0.031                0.002  mg/L  200.8     Dissolved
    """,
    """
    *Client Sample Results
     Client: Town of Example                         Job ID: 500-123
    *Client Sample ID: MH-1                          Lab Sample ID: 500-123-1
    *Date Collected: 06/17/25 08:00                  Matrix: Water
    *Method: 200.8 - Metals (ICP/MS) - Dissolved
    *Analyte                   Result  Qualifier      RL     MDL  Unit   D  Analyzed        Dil Fac
     Copper                     0.031               0.002  0.001  mg/L      06/24/25 10:00        1
     Lead                          ND               0.003  0.001  mg/L      06/24/25 10:00        1
    *Surrogate              %Recovery  Qualifier  Limits                    Analyzed        Dil Fac
     Phenol-d5                     44             20 - 110                  06/24/25 10:00        1
    *General Chemistry
    *Analyte                   Result  Qualifier      RL     MDL  Unit   D  Analyzed        Dil Fac
     Total Suspended Solids (SM   410                 5.0    1.9  mg/L      06/20/25 10:00        1
    ~2540D)
     Phosphorus, Total           0.04  J              0.1   0.02  mg/L      06/20/25 10:00        1
    """,
    """
    *QC Sample Results
    *Lab Sample ID: 500-123-1 DU                     Client Sample ID: MH-1
    *Analyte       Result  Qualifier    RL   Unit
     Copper         0.033             0.002  mg/L
    """,
    """
    *Analyte       Result  Qualifier    RL   Unit
     Lead           0.5               0.002  mg/L
    """,
    """
    *Definitions/Glossary
     RL      Reporting Limit
     ND      Not detected
    """,
    """
    *Chain of Custody Record
     pH        7.2       Temperature     4.1
    """,
    {
        "MH-1 500-123-1 2025-06-17": "copper_dissolved 0.031, lead_dissolved <0.003, tss 410, tp 0.04"
    },
)

SHAPES["the group's name heads the analytes, and units stand under the headings"] = (
    """
     Client Sample ID:   MH-1
     Sample Matrix:      Aqueous                 Collected By:      JS
     Lab Sample ID:      25F01-01                Collection Date:   06/17/2025  8:00

    *Metals Dissolved by ICP      Result      RL     Units    Note    Analyst
     Method: EPA 200.7
     Nickel                        <0.01    0.01     mg/L             AB

    *Wet Chemistry by Method 410.4
                 Result    Qualifier    RDL     Dilution    Batch
    ~Analyte     mg/l                   mg/l
     COD         1900                   20.0    5           WG123
    """,
    {"MH-1 25F01-01 2025-06-17": "nickel_dissolved <0.01, cod 1900"},
)

SHAPES["samples named between the rows of one table"] = (
    """
    *TEST RESULTS
    *Analyte                   Result    Guideline     RL  Units    Analyzed      Qualifier
    *MH-1 (25F0123-01) | Matrix: Wastewater | Sampled: 2025-06-17 08:00
    *Dissolved Metals
     Zinc                       0.120    MAC = 2    0.004  mg/L     2025-06-20
    *MH-2 (25F0123-02) | Matrix: Wastewater | Sampled: 2025-06-18 08:00
     Zinc                    < 0.0040    MAC = 2    0.004  mg/L     2025-06-20
    """,
    """
    *TEST RESULTS
    *Analyte                   Result    Guideline     RL  Units    Analyzed      Qualifier
    *MH-2 (25F0123-02) | Matrix: Wastewater | Sampled: 2025-06-18 08:00, Continued
     pH                          7.41    6-9         0.10  pH units  2025-06-20   HT2
    """,
    {
        "MH-1 25F0123-01 2025-06-17": "zinc_dissolved 0.120",
        "MH-2 25F0123-02 2025-06-18": "zinc <0.0040, ph 7.41",
    },
)

SHAPES["samples across, with empty columns and raised flags"] = (
    """
    *Analytical Results
     Sub-Matrix: Wastewater                     Client sample ID    MH-1           Brewery        ----
    ~(Matrix: Water)                                                               outfall
                                     Client sampling date / time    17-Jun-2025    18-Jun-2025    ----
    ~                                                               08:00          09:00
    *Analyte                      CAS Number   Method   LOR   Unit  VA25A01-001    VA25A01-002    --------
    ~                                                               Result         Result         ----
    *Physical Tests
     solids, total suspended [TSS]   ----      E160     3.0   mg/L  410^1          <7.5 ^DLM      ----
    *Dissolved Metals
     zinc, dissolved              7440-66-6    E421     0.001  mg/L  ----          0.0671         ----
    """,
    {
        "MH-1 VA25A01-001 2025-06-17": "tss 410",
        "Brewery outfall VA25A01-002 2025-06-18": "tss <7.5, zinc_dissolved 0.0671",
    },
)

SHAPES["samples across, with limits and batches between them"] = (
    """
    *RESULTS OF ANALYSES OF WATER
    *Lab ID                           ABC123                         ABC124        ABC124
                                      2025/06/17                     2025/06/18    2025/06/18
    'Sampling Date
    '                                 08:00                          09:00         09:00
    *COC Number                       771                            771           771
    *                 UNITS  Criteria   MH-1       RDL   QC Batch    MH-2          MH-2        RDL   QC Batch
    ~                                                                              Lab-Dup
    *Inorganics
     Total BOD        mg/L   300        812 (1)    2     9100123     ND            ND          20    9100124
     Total Phosphorus  mg/L  10         ND         0.1   9100125     4.4                       0.5   9100125
     RDL = Reportable Detection Limit
     (1) Elevated because of the matrix.
    """,
    {
        "MH-1 ABC123 2025-06-17": "bod 812, tp <0.1",
        "MH-2 ABC124 2025-06-18": "bod <20, tp 4.4",
    },
)

SHAPES["samples across, with their numbers as headings and names wrapped upwards"] = (
    """
     CLIENT NAME: TOWN OF EXAMPLE                    ATTENTION TO: Pat Doe
     SAMPLING SITE:                                  SAMPLED BY:
    *Sewer Use - Inorganics
     DATE RECEIVED: 2025-06-19                                   DATE REPORTED: 2025-06-30

                                                            Dairy
    ~                    SAMPLE DESCRIPTION:   MH-1         outfall
                                SAMPLE TYPE:   Water        Water
                               DATE SAMPLED:   2025-06-17   2025-06-18
    ~                                          08:00        09:00
     Parameter         Unit    G / S    RDL    6812345      6812346
     BOD_5             mg/L    300      2      812[>A]      44[<A]
     Oil and Grease    mg/L    150      0.5                 <0.5
    ~(mineral)
    """,
    {
        "MH-1 6812345 2025-06-17": "bod 812",
        "Dairy outfall 6812346 2025-06-18": "bod 44, oil_grease_mineral <0.5",
    },
)

SHAPES["samples across, over columns with no headings"] = (
    """
                                       Client I.D.       MH-1         MH-2
                                       Sample I.D.       B25-101-1    B25-101-2
                                       Date Collected    17-Jun-25    17-Jun-25
                                       Reference
    ~Parameter           Units   R.L.  Method
     BOD(5 day)          mg/L    3     SM 5210B          812          < 3
     Phosphorus-Total    mg/L    0.01  E3199A                         4.40
    """,
    {"MH-1 B25-101-1 2025-06-17": "bod 812", "MH-2 B25-101-2 2025-06-17": "bod <3, tp 4.40"},
)

SHAPES["samples across, with the limit and the unit in one column"] = (
    """
                        Client ID:    MH-1               MH-2               -
                      Sample Date:    17-Jun-25 09:00    18-Jun-25 09:00    -
                        Sample ID:    2525001-01         2525001-02         -
                       MDL/Units      Wastewater         Wastewater         -
    *General Inorganics
     BOD               2 mg/L         812 [1]            ND                 -
     pH                0.1 pH Units   7.4                8.1                -
    """,
    {
        "MH-1 2525001-01 2025-06-17": "bod 812, ph 7.4",
        "MH-2 2525001-02 2025-06-18": "bod <2, ph 8.1",
    },
)

SHAPES["samples across, with the fraction beside the name"] = (
    """
                            Reference Number    1801-1          1801-2
                                 Sample Date    Jun 17, 2025    Jun 18, 2025
                          Sample Description    MH-1            MH-2
                                                                            Nominal Detection
    ~Analyte                        Units       Results         Results     Limit
     Zinc          Dissolved        mg/L        0.05            0.06        0.001
     Zinc          Total            mg/L        0.15            0.16        0.001
    """,
    {
        "MH-1 1801-1 2025-06-17": "zinc_dissolved 0.05, zinc 0.15",
        "MH-2 1801-2 2025-06-18": "zinc_dissolved 0.06, zinc 0.16",
    },
)

SHAPES["in French"] = (
    """
    *CERTIFICAT D'ANALYSE
     Identification de l'échantillon : Regard 4          N° de laboratoire : 250617-3
     Prélevé le : 17 juin 2025                           Matrice : Eau usée
    *Paramètre                     Résultat    Unité    LDR     Norme
     DCO                           1 250       mg/L     10      800
     Matières en                   41,5        mg/L     3       500
    ~suspension
     Phosphore total               < 0,05      mg/L     0,05    20
    """,
    """
    *Contrôle de qualité
    *Paramètre       Résultat    Unité
     DCO             < 10        mg/L
    """,
    {"Regard 4 250617-3 2025-06-17": "cod 1250, tss 41.5, tp <0.05"},
)

SHAPES["a table that runs over pages, with its head and without"] = (
    """
     Invented Laboratories                           Page 1 of 3
     Sample Name: MH-1          Lab Code: K25-001        Date Collected: 2025-06-17
    *Analyte Name     Result    Units    MRL
    *Total Metals
     Copper           31        ug/L     1
    *Dissolved Metals
     Copper           11        ug/L     1
    """,
    """
     Invented Laboratories                           Page 2 of 3
    *Analyte Name     Result    Units    MRL
     Lead             2         ug/L     1
    """,
    """
     Invented Laboratories                           Page 3 of 3
     Zinc             67        ug/L     1
    """,
    {
        "MH-1 K25-001 2025-06-17": (
            "copper 0.031, copper_dissolved 0.011, lead_dissolved 0.002, zinc_dissolved 0.067"
        )
    },
)

SHAPES["a block for each test, with a row for each sample"] = (
    """
     Date Collected: 2025-06-17
     Analysis Method: SM 2540 D                 Units: mg/L
    *Total Suspended Solids

    *Sample Name     Lab Code     Result    MRL    Dil.    Q
     MH-1            K25-001      410       5.0    1
     MH-2            K25-002      ND U      5.0    1
     Method Blank    K25-MB1      ND U      5.0    1
    """,
    {"MH-1 K25-001 2025-06-17": "tss 410", "MH-2 K25-002 2025-06-17": "tss <5.0"},
)

SHAPES["a row for each sample, and a column for each analyte"] = (
    """
    *Site      Date          BOD       TSS       Zinc
    ~                        (mg/L)    (mg/L)    (ug/L)
     MH-1      2025-06-17    812       410       67
     MH-2      2025-06-18    <2                  12
    """,
    {
        "MH-1 2025-06-17 2025-06-17": "bod 812, tss 410, zinc 0.067",
        "MH-2 2025-06-18 2025-06-18": "bod <2, zinc 0.012",
    },
)

SHAPES["names wrapped round their row, and figures clear of their headings"] = (
    """
     Sample ID      MH-1
     Date sampled   2025-06-17
    *Test                        Result                Units     Limit
     Carbonaceous Biochemical
    '                                        640^1     mg/L      300
    'Oxygen Demand
     Zinc,                               <    5        g/m^3     2
     dissolved
     Copper^2                                0.4       mg/L      2
    """,
    {"MH-1 MH-1 2025-06-17": "cbod 640, zinc_dissolved <5, copper 0.4"},
)

SHAPES["the sample's name and number as titles"] = (
    """
                               MH-1
                        2506123-01 (Water)
     Sampled: 06/17/25 08:00
    *Analyte      Result    Reporting Limit    Units
     Ammonia as N    31     0.1                mg/L
    *MH-2 (2506123-02) Water Sampled: 06/18/25 08:00 Received: 06/19/25 10:00
     Ammonia as N    12     0.1                mg/L
    """,
    {"MH-1 2506123-01 2025-06-17": "ammonia 31", "MH-2 2506123-02 2025-06-18": "ammonia 12"},
)

SHAPES["each sample's number and name on a line of their own"] = (
    """
    *ANALYTICAL REPORT
     Sample Details/Parameters        Result   Qualifier*   D.L.    Units    Extracted   Analyzed    Batch
     L2461234-1     MH-1
     Sampled By:    CLIENT on 17-JUN-25 @ 08:00
     Matrix:        WATER
    *Physical Tests
       Total Suspended Solids         410      DLHC         6.0     mg/L     19-JUN-25   20-JUN-25   R512345
    *Dissolved Metals
       Zinc (Zn)-Dissolved            0.05                  0.001   mg/L     19-JUN-25   20-JUN-25   R512346
     L2461234-2     MH-2
     Sampled By:    CLIENT on 17-JUN-25 @ 09:00
     Matrix:        WATER
       Total Suspended Solids         41                    6.0     mg/L     19-JUN-25   20-JUN-25   R512345
    """,
    {
        "MH-1 L2461234-1 2025-06-17": "tss 410, zinc_dissolved 0.05",
        "MH-2 L2461234-2 2025-06-17": "tss 41",
    },
)

SHAPES["samples across, with the groups in a column"] = (
    """
                                       Sample ID     L246-1       L246-2
    ~                                Description     Water        Water
    ~                               Sampled Date     17-JUN-25    17-JUN-25
    ~                               Sampled Time     08:00        09:00
    ~                                  Client ID     MH-1         MH-2

    *Grouping            Analyte
    *WATER
     Physical Tests      pH (pH)                     7.5          7.9
                         Total Suspended Solids (mg/L)  410       <3.0
     Dissolved Metals    Zinc (Zn) (mg/L)            0.05         0.06
                         Lead (Pb) (mg/L)            0.01
    """,
    {
        "MH-1 L246-1 2025-06-17": "ph 7.5, tss 410, zinc_dissolved 0.05, lead_dissolved 0.01",
        "MH-2 L246-2 2025-06-17": "ph 7.9, tss <3.0, zinc_dissolved 0.06",
    },
)

SHAPES["labels above their details"] = (
    """
    *Sample Information
    *Client Sample ID:   MH-1                                                      Acme Sample ID:   25F0123-01
     Acme Project (SDG) No.     Client Project ID     Matrix         Collection Date/Time        Date Received
     25F0123                    Survey                Waste Water    June 17, 2025 8:00 am       06/18/2025

    *Zinc by EPA 200.7                        Log-in Notes:              Sample Notes:
     Sample Prepared by Method: EPA 200.7
                                                        Reported to                                Date/Time
    ~CAS No.     Parameter     Result   Flag   Units    LOQ           Dilution   Reference Method  Analyzed
     7440-66-6   Zinc          0.05            mg/L     0.02          1          EPA 200.7         06/20/2025 10:00
    ~                                                                 Certifications:   CTDOH,NELAC
    """,
    {"MH-1 25F0123-01 2025-06-17": "zinc 0.05"},
)

SHAPES["groups after a method's code, and a key at the foot"] = (
    """
     CLIENT:  Town                        Client Sample ID: MH-1
     Project: Survey                      Collection Date: 6/17/2025 8:00:00 AM
     Lab ID:  2506123-001    Matrix: AQUEOUS    Received Date: 6/18/2025 8:00:00 AM
    *Analyses               Result    RL   Qual  Units   DF   Date Analyzed           Batch
    *EPA METHOD 200.7: DISSOLVED METALS                       Analyst: bcv
       Zinc                  0.05    0.01        mg/L    1    6/20/2025 1:00:00 PM    A123
    *EPA METHOD 200.7: METALS                                 Analyst: bcv
       Zinc                  0.15    0.01        mg/L    1    6/20/2025 1:00:00 PM    A123

     See the last pages for our checks.
     Qualifiers:   *   Over the maximum level.                       B   Found in the Method Blank
                   ND  Not Detected at the Reporting Limit           RL  Reporting Limit
    """,
    {"MH-1 2506123-001 2025-06-17": "zinc_dissolved 0.05, zinc 0.15"},
)

SHAPES["two tables side by side"] = (
    """
     Sample ID: MH-1      Date Sampled: 2025-06-17
    *Parameter    Result    Units       Parameter    Result    Units
     BOD          812       mg/L        Zinc         67        ug/L
     TSS          410       mg/L
    """,
    {"MH-1 MH-1 2025-06-17": "bod 812, tss 410, zinc 0.067"},
)

SHAPES["units beside each group's title"] = (
    """
     Sample Description:   MH-1 Composite Wastewater         Acme Sample #:  WW 1234567
     Submittal Date/Time:  06/18/2025 10:00
     Collection Date/Time: 06/17/2025 08:00
     CAT                                                  Method            Dilution
    ~No.     Analysis Name          CAS Number   Result   Detection Limit   Factor
    *Metals Dissolved     EPA 200.7              mg/l     mg/l
     07072   Zinc                   7440-66-6    0.05     0.003             1
    *Wet Chemistry        SM 5210                ug/l     ug/l
     00235   Ammonia Nitrogen       n.a.         N.D.     50                1
    """,
    {"MH-1 Composite Wastewater WW 1234567 2025-06-17": "zinc_dissolved 0.05, ammonia <0.05"},
)

SHAPES["no table at all"] = (
    """
    *Valley Lab
     Sample Location: MH-1        Date Collected: 6/17/2025     Time Collected: 8:00 AM
     Sample Type: 24 hr composite
     BOD5           812 mg/L       SM 5210B
     TSS            410 mg/L       SM 2540D
    """,
    {"MH-1 2025-06-17 08:00 2025-06-17": "bod 812, tss 410"},
)

SHAPES["dates only in a list of samples"] = (
    """
    *Sample Summary
    *Lab Sample ID     Client Sample ID     Matrix     Collected          Received
     500-1-1           MH-9                 Water      2025-06-11         06/18/25 10:00
     500-1-2           MH-8                 Water      2025-06-12         06/18/25 10:00
    """,
    """
     Lab Sample ID: 500-1-2
    *Parameter    Result    Units
     BOD          812       mg/L
    """,
    {"MH-8 500-1-2 2025-06-12": "bod 812"},
)

SHAPES["a power of ten"] = (
    """
     Sample ID: MH-1      Date Sampled: 2025-06-17
    *Parameter                 Result       Units     RL
     Metals Digestion          Completed
     Zinc                      1.2 x 10^3   ug/L      5
     Lead                      2.1E-02      mg/L      0.005
    """,
    {"MH-1 MH-1 2025-06-17": "zinc 1.2, lead 0.021"},
)

# Each shape is set to the left, and in turn centred or to the right.
SETTINGS = [*zip(SHAPES, cycle(["left"])), *zip(SHAPES, cycle(["centre", "right"]))]


@pytest.mark.parametrize(("shape", "align"), SETTINGS)
def test_a_shape_is_read_however_its_cells_are_aligned(shape, align):
    *pages, expected = SHAPES[shape]
    assert by_sample(read(*pages, align=align)) == expected


@pytest.mark.parametrize("turned", ["text", "page"])
def test_a_page_on_its_side_is_read(turned):
    assert by_sample(read(plain(), turned=turned)) == {"MH-1 L77-1 2025-06-17": "bod 812, tss 410"}


def test_a_place_is_a_page_and_a_line():
    reading = read("A letter", plain())
    assert [result.place for result in reading.results] == [
        "lab.pdf, page 2, line 5",
        "lab.pdf, page 2, line 6",
    ]
    assert 'lab.pdf, page 1, line 5: "8l2" is not a number' in refusal(plain(bod="8l2"))


def test_every_figure_is_counted_and_quality_control_is_listed_by_page():
    control = """
        *Method Blank Summary
        *Analyte      Result    Units    RL
         BOD          <2        mg/L     2
    """
    reading = read(plain() + "\n         Cooler      4.1", control, control)
    assert "lab.pdf, pages 2 to 3: skipped 4: lab quality control" in map(str, reading.skipped)
    assert str(reading.figures) == "9 figures: 2 results, 2 details, 4 quality control, 1 skipped"


def test_a_sample_never_takes_the_date_of_the_one_before():
    undated = plain("MH-2", "L77-2").replace("Date Collected", "Taken around")
    assert "page 2, line 5 (also 6): there is no date of sampling" in refusal(plain(), undated)


def test_what_is_said_under_a_table_is_not_said_of_the_next():
    more = """
         Batch Information
         Analytical Method: SM 5210B      Analytical Date/Time: 2025-06-18 10:00
        *Analyte                   Result    Units    RL
         Zinc                      0.1       mg/L     0.01
    """
    zinc = read(plain() + more).results[-1]
    assert (zinc.analyte, zinc.method, zinc.analysed) == ("zinc", "", None)


def test_results_outside_any_table_refuse_the_file_unless_bad_rows_are_skipped():
    loose = "We also found these:\nZinc      0.4     mg/L"
    cause = 'lab.pdf, page 3, line 2: "Zinc 0.4 mg/L" looks like a result'
    assert cause in refusal(plain(), "A letter", loose)
    reading = read(plain(), "A letter", loose, options=lab.ReadOptions(skip_bad_rows=True))
    assert len(reading.results) == 2
    assert any(reason.startswith('bad row: "Zinc 0.4') for reason in skipped(reading))


def test_a_heading_that_is_not_known_is_asked_about_and_a_profile_settles_it():
    page = plain().replace("Result ", "Found  ")
    assert 'page 1, line 5: it is not clear whether the column "Found" holds' in refusal(page)
    options = lab.ReadOptions(profile=lab.Profile(columns={"Found": "value"}))
    assert [result.shown for result in read(page, options=options).results] == ["812", "410"]


def test_two_figures_in_one_cell_never_become_one_number():
    assert 'both "1" and "250" stand where one result should' in refusal(plain(bod="1  250"))


def test_a_word_that_could_belong_to_either_name_is_not_guessed():
    page = plain() + "     Copper                    0.1       mg/L     1\n"
    page += "         Dissolved\n         Zinc                      0.2       mg/L     1"
    assert '"Dissolved" may be part of this name, or of the next' in refusal(page)


def test_samples_across_never_take_the_columns_of_others():
    first = SHAPES["samples across, over columns with no headings"][0]
    second = first.replace("MH-", "MH-1").replace("~Parameter           Units   R.L.  Method", "")
    assert "page 2, line 5" in refusal(first, second)


def test_a_pdf_with_no_results_is_refused_with_its_pages():
    assert refusal("A letter", "More").startswith("lab.pdf, pages 1 to 2: no table of results")


def test_a_draft_is_warned_of():
    assert "lab.pdf, page 1: is marked as not final" in read(plain() + "\n   DRAFT").warnings


def test_a_blank_under_a_title_that_is_not_known_is_not_the_samples():
    check = """
        *Reagent water check
        *Analyte                   Result    Units    RL
         BOD                       <2        mg/L     2
    """
    assert 'page 2, line 3: "BOD" is on page 1, line 5 too' in refusal(plain(), check)
    reading = read(plain(), check.replace("Reagent water check", "Batch B123 - Blank"))
    assert skipped(reading) == {"lab quality control": 2}


def test_one_location_over_two_samples_is_warned_of_and_the_advice_parts_them():
    pages = ["         Location: Springfield" + plain(name, name) for name in ("MH-1", "MH-2")]
    assert 'were both read as the site "Springfield"' in read(*pages).warnings[0]
    options = lab.ReadOptions(profile=lab.Profile(columns={"Location": "ignore"}))
    assert {r.sample.site for r in read(*pages, options=options).results} == {"MH-1", "MH-2"}


def test_a_labs_comment_is_shown():
    warnings = read(plain() + "     Comments: grab taken instead").warnings
    assert 'lab.pdf, page 1: has the comment "grab taken instead"' in warnings


def test_every_role_reaches_the_grid_under_a_heading_that_has_it():
    headings, written = Headings(lab.Profile()), data("certificates")["headings"]
    assert {role: headings.role(text) for role, text in written.items()} == {
        role: role for role in ROLES if role != "ignore"
    }


METALS = """
    *Analyte                   Result    Units    RL
     Zinc                      0.1       mg/L     0.01
"""


def test_a_groups_title_passes_to_the_next_page_only_from_under_results():
    def zinc(*pages):
        return read(*pages).results[-1].analyte

    assert zinc(plain() + "    *Dissolved Metals", METALS) == "zinc_dissolved"
    assert zinc(plain() + "     Dissolved metals were not asked for", METALS) == "zinc"
    assert read("Dissolved Metals", plain().replace("BOD ", "Zinc")).results[0].analyte == "zinc"


def test_limits_under_a_samples_details_are_not_its_results():
    limits = """
         Sample ID:                  MH-1
         Date sampled:               2025-06-17
        *Parameter      Units        Bylaw Limit
         BOD            mg/L         300
    """
    reading = read(plain(), limits)
    assert by_sample(reading) == {"MH-1 L77-1 2025-06-17": "bod 812, tss 410"}
    assert skipped(reading) == {'figures in the column "Bylaw Limit"': 1}


def test_a_column_of_analysts_stays_with_the_results():
    page = """
         Sample ID:                  MH-1
         Date sampled:               2025-06-17
        *Analyte                   Result    Units    RL       Analyst
         Zinc                      0.1       mg/L     0.01     AB
    """
    (zinc,) = read(page).results
    assert (zinc.shown, zinc.analyst) == ("0.1", "AB")
