"""Time and flow columns, as they are pasted into the composite helper."""

from datetime import date, datetime
from fractions import Fraction

import pytest

from lab import InputError
from lab.flow_logs import flow_unit, offered_flow_units, read_flow_log

DAY = date(2025, 5, 2)
OVERNIGHT = (datetime(2025, 5, 1, 18), datetime(2025, 5, 2, 2), datetime(2025, 5, 2, 10))


@pytest.mark.parametrize(
    "text",
    [
        "Time\tFlow (m3/h)\n18:00\t10\n02:00\t2.5\n10:00\t20\n",
        "Invented meter\n\ntime,flow m3/h\r\n18:00,10\r\n2:00,2.5\r\n10:00,20",
        "Heure;Débit (m3/h)\n18h;10\n02h00;2,5\n10h;20",
        "6:00 PM 10 m3/h\n2:00 AM 2.5 m3/h\n10:00 AM 20 m3/h",
        "Time  Flow (m3/h)\n1800  10\n0200  2.5\n1000  20",
        "Time,Flow (m3/h)\n18:00,1.0E+01\n02:00,2.5E+00\n10:00,2.0E+01",
        "Flow (m3/h),Time\n10,18:00\n2.5,02:00\n20,10:00",
        "Grab\tTime\tLevel\tFlow, m3/h\n1\t18:00\t7\t10\n2\t02:00\t3\t2.5\n3\t10:00\t9\t20",
        "2025-05-01T18:00,10,m3/h\n2025-05-02T02:00,2.5,m3/h\n2025-05-02T10:00,20,m3/h",
        "Date,Time,Q (m3/h)\n05/01/2025,18:00,10\n05/02/2025,02:00,2.5\n05/02/2025,10:00,20",
        "01/05/2025 18:00 10 m3/h\n02/05/2025 02:00 2.5 m3/h\n02/05/2025 10:00 20 m3/h",
    ],
)
def test_the_same_log_however_it_is_pasted(text):
    log = read_flow_log(text, DAY)
    assert (log.times, log.unit) == (OVERNIGHT, "m3/h")
    assert log.days_volume(log.unit) == 260  # (10 + 2.5 + 20) × 8 h


def test_flows_alone_need_no_times():
    log = read_flow_log("1,200\n\n800.5", DAY)
    assert (list(map(str, log.flows)), log.times) == (["1200", "800.5"], ())
    assert log.days_volume("L") == Fraction("2.0005")
    with pytest.raises(InputError, match="only with the times"):
        log.days_volume("L/s")


def test_a_reading_that_closes_the_day_adds_nothing_to_it():
    log = read_flow_log("08:00 1\n20:00 3\n08:00 100", DAY)
    assert log.days_volume("L/s") == Fraction("172.8")  # (1 + 3) L/s × 43,200 s


def test_a_longer_period_gives_its_average_day():
    log = read_flow_log("08:00 1\n20:00 1\n08:00 3\n20:00 3", DAY)
    assert log.days_volume("m3/h") == 48  # 96 m³ in two days


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("10:00 1\n09:00 2", "Line 2: 09:00 should come after"),
        ("10:00 1\n10:00 2", "Line 2: 10:00 should come after"),
        ("10:00,1\n11:00,", 'Line 2: "11:00 " has no flow'),
        ("10:00,1,200", "Line 1: .* several figures"),
        ("10:00 1\n5", "Line 2: .* not a time"),
        ("10:00,1\nTotal,1", 'Line 2: "Total" is not a time'),
        ("10:00 -1", "Line 1: a flow cannot be below zero"),
        ("10:00 1 L/s\n11:00 2 m3/h", "several units"),
        ("10\nabc", "Line 2"),
        ("abc", "no flow reading"),
    ],
)
def test_what_cannot_be_read_is_refused_by_its_line(text, cause):
    with pytest.raises(InputError, match=cause):
        read_flow_log(text, DAY)


def test_every_offered_unit_is_known_and_a_bare_gallon_is_not():
    assert all(flow_unit(each)[0] > 0 for each in offered_flow_units())
    assert flow_unit("US gpm") == (Fraction("0.003785411784"), 60)
    with pytest.raises(InputError):
        flow_unit("gpm")
