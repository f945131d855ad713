import pytest

from lab import InputError
from lab.common.periods import Period


@pytest.mark.parametrize(
    ("text", "start", "end"),
    [
        ("2024-02", "2024-02-01", "2024-02-29"),
        ("February 2024", "2024-02-01", "2024-02-29"),
        ("Nov 10, 2026", "2026-11-10", "2026-11-10"),
        ("2025-Q4", "2025-10-01", "2025-12-31"),
        ("2025", "2025-01-01", "2025-12-31"),
        ("2025-05-15..2025-06-14", "2025-05-15", "2025-06-14"),
        ("2025-05 to 2025-06", "2025-05-01", "2025-06-30"),
    ],
)
def test_a_period_is_read_and_can_be_written_back(text, start, end):
    period = Period.parse(text)
    assert (str(period.start), str(period.end)) == (start, end)
    assert Period.parse(str(period)) == Period.parse(period.words) == period


@pytest.mark.parametrize("text", ["", "June", "2025-13", "2025-02-30", "2025-06..2025-05", "0001"])
def test_what_is_no_period_is_refused(text):
    with pytest.raises(InputError, match="period"):
        Period.parse(text)
