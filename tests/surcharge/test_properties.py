from decimal import Decimal
from fractions import Fraction
from math import floor

from hypothesis import given
from hypothesis import strategies as st

import lab
from surcharge import load_tariff, quote
from tests.build import weekly

EPCOR, AQUATERA = load_tariff("epcor-15816"), load_tariff("aquatera-3246-d1")
TERMS = {  # Schedule 1 Part IV: dollars a kilogram, and the two thresholds.
    "bod": ("0.3461", 300, 3000),
    "cod": ("0.3461", 600, 6000),
    "oil_grease": ("0.3027", 100, 400),
    "tp": ("2.88", 10, 75),
    "tss": ("0.3142", 300, 3000),
    "tkn": ("0.7351", 50, 200),
}

strength = st.decimals(0, 9000, places=2)
series = st.lists(strength, min_size=4, max_size=7)
strengths = st.fixed_dictionaries(dict.fromkeys(TERMS, series))
volumes = st.decimals(0, 200_000, places=3).map(Fraction)
tariffs = st.sampled_from([EPCOR, AQUATERA])


def charge(tariff, values, volume):
    return quote(tariff, "2025-06", weekly("2025-05-01", **values), volume).total


@given(tariffs, strengths, volumes, volumes)
def test_the_charge_never_falls_as_volume_rises(tariff, values, volume, more):
    assert charge(tariff, values, volume) <= charge(tariff, values, volume + more)


@given(tariffs, strengths, volumes, strength)
def test_the_charge_never_falls_as_tss_rises(tariff, values, volume, more):
    stronger = values | {"tss": [values["tss"][0] + more, *values["tss"][1:]]}
    assert charge(tariff, values, volume) <= charge(tariff, stronger, volume)


@given(strengths, volumes)
def test_the_charge_equals_the_bylaws_sum_in_fractions(values, volume):
    mean = {key: sum(map(Fraction, found)) / len(found) for key, found in values.items()}
    cents = 0
    for level in (0, 1):
        dollars = 0
        for key, (rate, *thresholds) in TERMS.items():
            threshold = max(thresholds[level], 2 * mean["bod"] if key == "cod" else 0)
            dollars += volume * Fraction(rate) * max(0, mean[key] - threshold) / 1000
        cents += floor(dollars * 100 + Fraction(1, 2))
    assert charge(EPCOR, values, volume) * 100 == cents


UNITS = {"mg/L": 0, "g/m3": 0, "PPM": 0, "ug/L": 3, "g/L": -3}


@given(tariffs, strengths, volumes, st.randoms())
def test_units_and_row_order_never_change_the_charge(tariff, values, volume, random):
    rows = []
    for result in weekly("2025-05-01", **values):
        unit = random.choice(list(UNITS))
        value = Decimal(result.value).scaleb(UNITS[unit])
        name = lab.analyte_name(result.analyte)
        rows.append(f"A,{result.sample.id},{result.sample.date},composite,{name},{value:f},{unit}")
    random.shuffle(rows)
    text = "\n".join(["site,sample,date,kind,analyte,value,unit", *rows])
    results = lab.read(lab.Upload("results.csv", text.encode())).results
    litres = f"{int(volume * 1000)} L"
    assert quote(tariff, "2025-06", results, litres).total == charge(tariff, values, volume)
