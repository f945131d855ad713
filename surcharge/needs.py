"""What a site still needs for an established mean, or when the one that it has will lapse."""

from collections.abc import Collection, Iterable
from datetime import date, timedelta
from operator import attrgetter
from typing import NamedTuple

from lab import Kind
from lab.common.periods import Period, add_months
from surcharge.account import Sewer
from surcharge.averaging import Averaging


class SamplingNeed(NamedTuple):
    site: str
    analyte: str
    missing: str
    next_after: date | None
    """One of the missing samples must be collected after this day."""
    lapses_on: date | None


def sampling_needs(
    rule: Averaging, sewer: Sewer, analytes: Iterable[str], today: date
) -> list[SamplingNeed]:
    """The state of each analyte's mean today, if no more samples were taken."""
    window = rule.window(Period(today.replace(day=1), today))
    # Newest first, and only as far back as it takes: the oldest one needed sets the lapse.
    samples: dict[str, dict[tuple[str, Kind, date], date]] = {key: {} for key in analytes}
    short = set(samples)
    for result in sorted(sewer.results, key=attrgetter("sample.date"), reverse=True):
        sample, analyte = result.sample, result.analyte
        if not short or sample.date < window.start:
            break
        if analyte not in short or result.withheld:
            continue
        if not rule.objection(sample, analyte, window, sewer.admitted):
            found = samples[analyte]
            found[sample.id, sample.kind, sample.date] = sample.date
            if _is_enough(rule, analyte, found.values()):
                short.remove(analyte)
    return [
        _need(rule, sewer.site, analyte, sorted(found.values()), today)
        for analyte, found in samples.items()
    ]


def _is_enough(rule: Averaging, analyte: str, dates: Collection[date]) -> bool:
    """Whether these samples make a mean, or are all that the rule would look at."""
    if len(dates) < rule.samples:
        return False
    return len(dates) == rule.latest or not rule.lacking(analyte, sorted(dates))


def _need(rule: Averaging, site: str, analyte: str, dates: list[date], today: date) -> SamplingNeed:
    missing = rule.lacking(analyte, dates)
    next_after = lapses_on = None
    if missing:
        span = timedelta(days=rule.span_days)
        if span and dates and dates[-1] - dates[0] <= span:
            next_after = dates[0] + span
        elif dates and len(set(dates)) < rule.separate_days:
            next_after = dates[-1]
    elif rule.window_months:
        lapses_on = add_months(dates[0], rule.window_months)
    else:
        lapses_on = add_months(today.replace(day=1), 1)
    return SamplingNeed(site, analyte, missing, next_after=next_after, lapses_on=lapses_on)
