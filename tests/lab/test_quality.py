from datetime import date, datetime
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

import lab

TODAY = date(2025, 6, 1)
SAMPLE = lab.Sample("MH-1", "A", date(2025, 5, 1))


def result(typed, sample=SAMPLE):
    key, value = typed.split()
    return lab.enter(sample, key, value, lab.entry_units(key)[0])


def flags(*results, history=None):
    found = lab.quality_flags(results, today=TODAY, history=history or {})
    return [f"{flag.code} {flag.result.analyte} {flag.result.shown}" for flag in found]


@pytest.mark.parametrize(
    ("bottle", "expected"),
    [
        (["bod 900", "cod 800"], ["part_above_whole bod 900"]),
        (["tkn 40", "ammonia 45"], ["part_above_whole ammonia 45"]),
        (["zinc <0.1", "zinc_dissolved 0.2"], ["part_above_whole zinc_dissolved 0.2"]),
        (["bod 800", "cod 800"], []),
        (["bod <900", "cod 800"], []),
        (["bod 900", "cod >800"], []),
        (["bod ND", "cod 800"], []),
        (["tss 400", "tss 600"], ["duplicates_differ tss 600"]),
        (["tss 400", "tss 450"], []),
        (["tss 4", "tss <50"], []),
    ],
)
def test_results_of_one_bottle(bottle, expected):
    assert flags(*map(result, bottle)) == expected


def test_different_bottles_are_not_compared():
    assert flags(result("bod 900"), result("cod 800", SAMPLE._replace(id="B"))) == []


@pytest.mark.parametrize(
    ("typed", "end", "analysed", "late"),
    [
        ("bod 800", datetime(2025, 5, 1, 8), datetime(2025, 5, 3, 8), False),
        ("bod 800", datetime(2025, 5, 1, 8), datetime(2025, 5, 3, 9), True),
        ("bod 800", None, datetime(2025, 5, 3, 23), False),
        ("bod 800", None, datetime(2025, 5, 4), True),
        ("ph 7", None, datetime(2025, 5, 1), False),
        ("ph 7", None, datetime(2025, 5, 2), True),
        ("mercury 1", None, datetime(2025, 6, 1), True),
        ("zinc_dissolved 1", None, datetime(2025, 6, 1), False),
        ("zinc_dissolved 1", None, datetime(2025, 12, 1), True),
    ],
)
def test_holding_times(typed, end, analysed, late):
    tested = result(typed, SAMPLE._replace(end=end))._replace(analysed=analysed)
    assert flags(tested) == [f"holding_time {typed}"] * late


def test_a_unit_slip_stands_out_from_the_sites_history():
    history = {("MH-1", "zinc"): [Decimal("0.1"), Decimal("0.2"), Decimal("0.3")]}
    (flag,) = lab.quality_flags([result("zinc 200")], today=TODAY, history=history)
    assert flag.message == (
        "Zinc of 200 mg/L is 1,000 times above this site's usual 0.2; are mg/L and µg/L mixed up?"
    )
    assert flags(result("zinc 1"), history=history) == []
    assert flags(result("zinc 200")) == []


def test_the_batch_stands_in_for_a_short_history():
    batch = [result(f"bod {v}", SAMPLE._replace(id=v)) for v in ("700", "800", "0.9", "850")]
    assert flags(*batch) == ["unusual_value bod 0.9"]


def test_a_date_in_the_future():
    assert flags(result("bod 8", SAMPLE._replace(date=date(2025, 6, 2)))) == ["future_date bod 8"]
    assert flags(result("bod 8", SAMPLE._replace(date=TODAY))) == []


def test_aliquots_follow_the_flow():
    assert lab.aliquots([10, 30, 20, 0], 1000) == [167, 500, 333, 0]
    assert lab.aliquots([10, 30, 20], 1000, step=5) == [165, 500, 335]
    with pytest.raises(lab.InputError, match="above zero"):
        lab.aliquots([0, 0], 1000)


@given(st.lists(st.integers(1, 10_000), min_size=1, max_size=48), st.integers(1, 20_000))
def test_aliquots_fill_the_bottle_and_each_is_within_a_step_of_its_share(flows, bottle):
    poured = lab.aliquots(flows, bottle)
    assert sum(poured) == bottle
    assert all(
        abs(ml * sum(flows) - bottle * flow) < sum(flows)
        for ml, flow in zip(poured, flows, strict=True)
    )
