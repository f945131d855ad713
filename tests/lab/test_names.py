import pytest

import lab
from lab.vocabulary import data
from tests.lab.sheets import found, one, read, refusal

SPELLINGS = {
    "bod": ["BOD", "B.O.D.", "BOD5", "BOD₅", "DBO5", "5-day BOD at 20°C",
            "Biochemical Oxygen Demand (BOD5)", "00310"],
    "cbod": ["cBOD5", "Carbonaceous BOD", "BOD 5 day ATU", "DBO5 carbonée"],
    "bod_dissolved": ["Soluble BOD", "BOD, filtered"],
    "cod": ["Chemical oxygen demand", "COD as O2", "Demande chimique en oxygène (DCO)"],
    "tss": ["Total suspended solids", "Solids, suspended", "MES", "Residue, non-filterable"],
    "tds": ["Total dissolved solids"],
    "vss": ["Volatile suspended solids"],
    "oil_grease": ["O&G", "Oil & Grease (HEM)", "Huiles et graisses totales"],
    "oil_grease_mineral": ["Oil and grease, mineral", "SGT-HEM"],
    "tkn": ["Total Kjeldahl Nitrogen as N", "Nitrogen, Kjeldahl, total", "NTK"],
    "tn": ["Nitrogen, total"],
    "tp": ["Phosphorus (total)", "TP", "Phosphore total"],
    "tp_dissolved": ["Total dissolved phosphorus"],
    "orthophosphate": ["Reactive phosphorus as P"],
    "ammonia": ["NH3-N", "NH4-N", "Ammonium as N", "Ammonia, dissolved", "Azote ammoniacal"],
    "phenols": ["Total phenol", "Phenolic compounds"],
    "phenol": ["Phenol"],
    "zinc": ["Zn", "Zinc (Zn)-Total", "Zinc, total recoverable", "Zinc as Zn"],
    "zinc_dissolved": ["Zinc (dissolved)", "Zn_diss", "ZN-D", "Zinc dissous"],
    "arsenic": ["Arsenic (As)", "As", "Arsenic as As"],
    "sodium": ["NA"],
    "chromium_hexavalent": ["Chromium (VI)"],
    "tetrachloroethane_1_1_2_2": ["Tetrachloroethane (1,1,2,2-)"],
}  # fmt: skip
LOOK_ALIKES = [
    "Nitrogenous BOD", "BOD 20 day", "BOD7", "Sediment oxygen demand",
    "Fixed suspended solids", "Nitrogen",
    "Total phosphate", "Ammonia, un-ionized", "Ammonium", "Air temperature",
    "Temperature on receipt",
    "Ferrous iron", "Copper, extractable", "BOD/COD", "1,1,2,3-Tetrachloropropane", "o,p-Xylene",
    "3-Chloro-4-methylphenol", "Benzo(b,k)fluoranthene", "Toluene-d8", "2,4,5-T", "Dichloroethane",
]  # fmt: skip


@pytest.mark.parametrize(("key", "name"), [(k, n) for k, names in SPELLINGS.items() for n in names])
def test_spellings(key, name):
    assert found(one(name, "8")) == [f"{key} 8"]


@pytest.mark.parametrize("name", LOOK_ALIKES)
def test_look_alikes_keep_their_own_names(name):
    assert found(one(name, "8")) == [f"{name} 8"]


def test_every_spelling_in_the_catalogue_finds_its_own_analyte():
    wanted = [(key, name) for key, analyte in lab.ANALYTES.items() for name in (key, analyte.name)]
    for key, told in data("analytes").items():
        wanted += [(key, name) for name in (*told.get("names", ()), *told.get("codes", ()))]
    sample = lab.Sample("MH-1", "A", None)
    got = [
        (lab.enter(sample, name, "7", lab.ANALYTES[key].dimension).analyte, name)
        for key, name in wanted
    ]
    assert got == wanted


def test_an_unknown_name_is_kept_with_its_unit_and_near_matches():
    reading = read(one("Amonia", "8", "ug/L"))
    assert (reading.results[0].value, reading.results[0].unit) == (8, "ug/L")
    assert reading.unknown == (lab.UnknownName("Amonia", 1, ("ammonia",)),)


@pytest.mark.parametrize(
    ("name", "fraction", "analyte"),
    [
        ("Zinc", "T", "zinc"),
        ("Zinc", "F", "zinc_dissolved"),
        ("Total phosphorus", "Dissolved", "tp_dissolved"),
        ("Sulfate", "F", "sulphate"),
        ("TSS", "Suspended", "tss"),
        ("Zinc", "Suspended", "Zinc (suspended)"),
        ("benzene", "Dissolved", "benzene (dissolved)"),
    ],
)
def test_a_fraction_column(name, fraction, analyte):
    assert found(one(name, "8", fraction=fraction)) == [f"{analyte} 8"]


def test_a_method_tells_a_metal_is_dissolved_but_not_a_bod():
    assert found(one("Zinc", "8", method="Dissolved metals by ICP")) == ["zinc_dissolved 8"]
    assert found(one("BOD", "8", method="Dissolved oxygen probe")) == ["bod 8"]


@pytest.mark.parametrize(
    ("name", "unit", "result"),
    [
        ("Ammonia as NH4", "mg/L", "ammonia 77.64843"),
        ("Ammonia", "mg/l NH4", "ammonia 77.64843"),
        ("Ammonium", "mg N/L", "ammonia 100"),
        ("TKN", "as N mg/L", "tkn 100"),
        ("Total phosphorus", "mg/L as PO4", "tp 32.61417"),
        ("Alkalinity pH 4.5", "mg/l CaCO3**", "alkalinity 100"),
    ],
)
def test_a_stated_basis_is_converted(name, unit, result):
    assert found(one(name, "100", unit)) == [result]


def test_a_basis_that_cannot_be_converted_is_refused():
    assert "counted as CaCO3 cannot be converted" in refusal(one("TKN", unit="mg/L as CaCO3"))
    assert "both as N and as NH4" in refusal(one("Ammonia as N", unit="mg/L as NH4"))
