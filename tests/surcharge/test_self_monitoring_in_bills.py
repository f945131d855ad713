from dataclasses import replace
from datetime import date

import pytest

import lab
from lab import Kind, Sample
from surcharge import load_tariff, quote

UTILITYS = [
    lab.enter(Sample("MH-1", f"S{day}", date(2025, 6, day), Kind.COMPOSITE), "bod", "800", "mg/L")
    for day in (2, 9, 16, 23)
]
SPLIT = Sample("MH-1", "S23", date(2025, 6, 23), Kind.COMPOSITE, by_customer="self-reported")


def bill(name, reported, facts, *, counts):
    tariff = load_tariff(name)
    tariff = replace(
        tariff, averaging=tariff.averaging.model_copy(update={"self_monitoring": counts})
    )
    return quote(tariff, "2025-06", reported, "1000 m3", facts)


# (4 × 800 + 1,050) / 5 = 850. As a repeat analysis of the utility's S23 it would be 831.25.
@pytest.mark.parametrize(("counts", "mean"), [(False, 800), (True, 850)])
def test_a_self_reported_sample_is_in_the_mean_only_if_the_tariff_says_so(counts, mean):
    results = [*UTILITYS, lab.enter(SPLIT, "bod", "1050", "mg/L")]
    means = bill("aquatera-3246-d1", results, {}, counts=counts).means
    assert [each.value for each in means if each.analyte == "bod"] == [mean]


@pytest.mark.parametrize("counts", [False, True])
def test_so_is_it_in_a_premium_for_restricted_waste(counts):
    results = [lab.enter(SPLIT, "bod", "9000", "mg/L")]
    found = bill("sun-peaks-6", results, {"sfeu": "4"}, counts=counts)
    assert (found.total > 0) == counts


def test_a_frame_keeps_whose_a_sample_is():
    (result,) = lab.read(lab.to_frame([lab.enter(SPLIT, "bod", "5", "mg/L")])).results
    assert result.sample.self_reported
