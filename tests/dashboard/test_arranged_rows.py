"""What a request shows of the sampling that was arranged for it."""

from datetime import date
from types import SimpleNamespace

from dashboard.common.arranged import _row
from dashboard.ui import words
from lab.common.periods import Period
from limits.duties import Occasion


def test_routine_samples_after_the_one_promised_are_not_counted():
    days = [date(2026, month, 10) for month in (4, 5, 6)]
    records = tuple(SimpleNamespace(day=day, done=day) for day in days)
    occasion = Occasion(Period(days[0], days[-1]), date(2026, 4, 19), 1, records, date.max)
    row = _row([SimpleNamespace(site="MH-1", analyte="bod", occasions=(occasion,))], days[-1])
    assert (row["Samples"], row["Taken on"]) == ("1 of 1", words.day(days[0]))
