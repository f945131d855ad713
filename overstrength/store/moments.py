"""Moments are stored in UTC, and people go by the utility's own days."""

from datetime import UTC, date, datetime, time, timedelta

# The days that every system's clock can place in a time zone.
_EARLIEST = date(1971, 1, 1)
_LATEST = date(2999, 12, 31)


def start_of(day: date) -> datetime:
    """The day's first moment, as it would be stored."""
    return _midnight(_placeable(day))


def start_after(day: date) -> datetime:
    """The next day's first moment, as it would be stored."""
    return _midnight(_placeable(day) + timedelta(days=1))


def with_offset(stored: datetime) -> datetime:
    """A stored moment in the server's time zone, with the offset that applied then."""
    return stored.replace(tzinfo=UTC).astimezone()


def _placeable(day: date) -> date:
    return min(max(day, _EARLIEST), _LATEST)


def _midnight(day: date) -> datetime:
    """By way of a timestamp, which is right even where summer time skips midnight."""
    timestamp = datetime.combine(day, time.min).timestamp()
    return datetime.fromtimestamp(timestamp, UTC).replace(tzinfo=None)
