from datetime import date, datetime, timedelta

import pytest

import lab
from tests.lab.sheets import one, read, refusal


def hours(content, **options):
    samples = [result.sample for result in read(content, **options).results]
    return [s.start and s.end and (s.end - s.start) / timedelta(hours=1) for s in samples]


@pytest.mark.parametrize(
    ("kind", "expected"),
    [
        ("72-hour composite", 72), ("48 hr composite", 48), ("7-day composite", 168),
        ("Composite (48h)", 48), ("three day composite", 72), ("COMP48", 48), ("72 hr", 72),
        ("composé 48 heures", 48), ("24HC", 24), ("composite", None),
        ("24 hr composite, every 15 min", 24), ("composite every 2 days", None),
    ],
)  # fmt: skip
def test_a_duration_in_the_kind(kind, expected):
    sample = read(one(kind=kind)).results[0].sample
    assert (sample.kind, sample.date) == ("composite", date(2025, 5, 1))
    assert hours(one(kind=kind)) == [expected]


@pytest.mark.parametrize(
    ("heading", "cell", "expected"),
    [
        ("Duration", "48", 48), ("Duration", "3 days", 72), ("Duration (days)", "3", 72),
        ("Composite hours", "4", 4), ("Duration (min)", "1440", 24), ("Duration", "48:30", 48.5),
    ],
)  # fmt: skip
def test_a_column_of_durations(heading, cell, expected):
    assert hours(one(kind="composite", **{heading: cell})) == [expected]


def test_a_duration_that_could_be_hours_or_days_is_refused():
    assert "hours or days" in refusal(one(kind="composite", duration="3"))


def test_a_duration_in_a_heading_but_not_the_five_days_of_bod():
    sheet = """
        Date,BOD 5 day composite,TSS (72-hr composite),COD 7-day composite
        2025-05-01,800,300,1200
    """
    assert hours(sheet, site="A", unit="mg/L") == [None, 72, 168]


def test_the_files_own_times_come_first():
    timed = one(kind="72-hour composite", date="2025-05-04 08:00")
    assert read(timed).results[0].sample.start == datetime(2025, 5, 1, 8)
    assert hours(one(kind="72-hour composite", start="2025-04-29")) == [48]
    assert hours(one(kind="72-hour composite", start_time="8:00", end_time="7:00")) == [71]


def test_a_reckoned_end_is_not_used_for_holding_times():
    sheet = "site,start,kind,analyte,value,unit,date analysed\n"
    results = read(sheet + "A,2025-05-01,8 hr composite,BOD,8,mg/L,2025-05-03 15:00").results
    assert results[0].sample.date == date(2025, 5, 1)
    assert lab.quality_flags(results, today=date(2025, 6, 1)) == []


def test_a_weekly_composite_earns_a_warning():
    assert "give their duration" in read(one(kind="Weekly composite")).warnings[0]
