from datetime import date

import pytest

from lab import InputError
from limits.duties import DatedRecord, Deadline, Frequency, Timetable, next_due, occasions


def done(day, on=None):
    return DatedRecord(date.fromisoformat(day), date.fromisoformat(on or day))


def states(timetable, records, today):
    today = date.fromisoformat(today)
    return [(str(n.due_on), n.state(today)) for n in occasions(timetable, records, today)]


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("Monthly", (1, 1, "month")),
        ("twice a year", (2, 1, "year")),
        ("2/week", (2, 1, "week")),
        ("every 6 months", (1, 6, "month")),
        ("4 times every 2 quarters", (4, 2, "quarter")),
    ],
)
def test_a_frequency_is_read_and_written_back(text, meant):
    assert Frequency.parse(text) == Frequency(*meant) == Frequency.parse(str(Frequency(*meant)))


@pytest.mark.parametrize("text", ["", "biweekly", "0 times a month", "every 0 days", "1.5 a week"])
def test_an_unclear_frequency_is_refused(text):
    with pytest.raises(InputError, match="is not a frequency"):
        Frequency.parse(text)


def test_months_from_the_31st_leave_no_gap_and_do_not_drift():
    monthly = Timetable(date(2025, 1, 31), Frequency.parse("monthly"))
    ends = [due_on for due_on, _ in states(monthly, [], "2025-04-01")]
    assert ends == ["2025-02-27", "2025-03-30", "2025-04-29"]


def test_a_missed_sample_stays_due_until_the_next_one_is_taken():
    twice = Timetable(date(2025, 1, 1), Frequency.parse("twice a month"))
    assert next_due(twice, [done("2025-01-05")]).due_on == date(2025, 1, 31)
    records = [done("2025-01-05"), done("2025-03-02")]
    assert (next_due(twice, records).due_on, next_due(twice, records).wanted) == (
        date(2025, 3, 31),
        1,
    )
    assert [state for _, state in states(twice, records, "2025-03-31")] == [
        "missed",
        "missed",
        "due",
    ]


def test_a_report_can_be_late_and_a_later_one_does_not_excuse_it():
    reports = Timetable(date(2024, 1, 1), Frequency.parse("every 6 months"), days_after=30)
    records = [done("2024-06-30", on="2024-07-31"), done("2025-06-30", on="2025-07-30")]
    assert states(reports, records, "2025-08-01") == [
        ("2024-07-30", "met late"),
        ("2025-01-30", "overdue"),
        ("2025-07-30", "met"),
        ("2026-01-30", "due"),
    ]
    assert next_due(reports, records).days_late(date(2025, 3, 17)) == 46  # 1 + 28 + 17


def test_a_deadline_is_met_only_by_what_follows_its_start_and_is_excused_by_an_early_end():
    by_june = Timetable(date(2025, 5, 1), Deadline(date(2025, 6, 1)))
    assert states(by_june, [done("2025-04-30")], "2025-06-02") == [("2025-06-01", "overdue")]
    ended = Timetable(by_june.starts, by_june.when, ends=date(2025, 5, 20))
    assert states(ended, [], "2025-06-02") == []
