"""Planned samples and their times, as the pages show and ask for them."""

from collections.abc import Iterable
from datetime import date, datetime, timedelta

import streamlit as st

from dashboard.ui import words
from dashboard.ui.drafts import DraftForm
from dashboard.ui.forms import day_input
from dashboard.ui.markup import Html, badge, joined, stacked, tag
from lab import analyte_name
from overstrength.ledger.planned_samples.records import TrackedSample
from overstrength.views.planned_samples import RUNNING_OUT, AwaitedTest, SampleLine

_MINUTE, _HOUR, _DAY = timedelta(minutes=1), timedelta(hours=1), timedelta(days=1)
_TONES = {"collected": "info", "at the lab": "info", "reported": "good"}


def when(moment: datetime | None) -> str:
    return f"{words.day(moment)}, {moment:%H:%M}" if moment else ""


def names_of(tests: Iterable[str]) -> str:
    return ", ".join(map(analyte_name, tests))


def businesses(line: SampleLine) -> str:
    return ", ".join(holder.name for holder in line.holders)


def option_label(line: SampleLine) -> str:
    return " · ".join(filter(None, (line.planned.number, line.planned.site, businesses(line))))


def state_badge(planned: TrackedSample) -> Html:
    if planned.closed_because and planned.state != "reported":
        return badge("Closed")
    return badge(words.sentence_case(planned.state), _TONES.get(planned.state, "plain"))


def awaited_tests(line: SampleLine) -> Html:
    return joined(
        *(tag("div", analyte_name(test.analyte), " ", _time_left(test)) for test in line.awaited)
    )


def _time_left(test: AwaitedTest) -> Html | None:
    if test.stage != "awaited":
        return badge(words.sentence_case(test.stage), "info")
    if test.left is None:
        return None
    if test.left < timedelta():
        return badge(f"Had to begin {_length(-test.left)} ago", "bad")
    if test.left < RUNNING_OUT:
        return badge(f"Only {_length(test.left)} left", "warn")
    return badge(f"{_length(test.left)} left")


def _length(length: timedelta) -> str:
    """Rounded down, so that nobody counts on time that they do not have."""
    if length >= 3 * _DAY:
        return words.counted(length // _DAY, "day")
    if length >= 2 * _HOUR:
        return words.counted(length // _HOUR, "hour")
    return words.counted(length // _MINUTE, "minute")


def site_cell(line: SampleLine) -> Html:
    return stacked(line.planned.site, businesses(line))


def moment_input(
    this: DraftForm, label: str, start: date | datetime, now: datetime | None = None
) -> datetime | None:
    """A day and a time, side by side even on a phone. Given `now`, no time today means that."""
    day, at = (start.date(), start.time()) if isinstance(start, datetime) else (start, None)
    with st.container(horizontal=True, wrap=False):
        chosen_day = day_input(f"{label} on", key=this.kept(f"{label} on {start}", day))
        chosen_time = st.time_input(
            f"{label} at (blank is now)" if now else f"{label} at",
            None,
            key=this.kept(f"{label} at {start}", at),
            step=_MINUTE,
        )
    if chosen_day and chosen_time is not None:
        return datetime.combine(chosen_day, chosen_time)
    return now if now and chosen_day == now.date() else None
