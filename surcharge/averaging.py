"""From results to means. The defaults are the four-sample rule."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal, localcontext
from fractions import Fraction
from functools import cached_property
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from lab import InputError, Kind, Result, Sample, analyte_name
from lab.numbers import EXACT, as_decimal, plain
from lab.periods import Period, add_months
from lab.rulefields import AnalyteKey
from lab.rulefiles import Rule
from surcharge.account import Sewer
from surcharge.workings import LeftOut, Mean, Used

_SHARE_OF_DETECTION_LIMIT = {"zero": Decimal(0), "half": Decimal("0.5"), "limit": Decimal(1)}


class Averaging(Rule):
    """Which samples make a mean, and how many it takes to establish one."""

    section: str = ""
    samples: Annotated[int, Field(ge=1, le=1000)] = 4
    span_days: Annotated[int, Field(ge=0, le=3650)] = 7
    """The first and last samples must be more than this many days apart. Zero asks nothing."""
    window_months: Annotated[int, Field(ge=0, le=120)] = 12
    """Samples count for this many months up to the period's end. Zero is the period itself."""
    latest: Annotated[int, Field(ge=1)] | None = None
    flow_weighted: bool = False
    grabs_count_for: tuple[AnalyteKey, ...] = ()
    longest_composite_hours: Annotated[int, Field(ge=1, le=8784)] = 24
    non_detects: Literal["zero", "half", "limit"] = "half"
    hold_section: str = ""
    """The section that lets a mean be held. Without one, no mean is held."""

    @model_validator(mode="after")
    def _can_be_met(self) -> Self:
        if self.latest and self.latest < self.samples:
            raise InputError(f"latest ({self.latest}) is fewer than samples ({self.samples})")
        return self

    def window(self, period: Period) -> Period:
        return Period.months_to(period.end, self.window_months) if self.window_months else period

    def too_long(self, sample: Sample) -> bool:
        longest = timedelta(hours=self.longest_composite_hours)
        return bool(sample.start and sample.end and sample.end - sample.start > longest)

    @cached_property
    def words(self) -> str:
        """The rule in a sentence."""
        kind = "flow-weighted mean" if self.flow_weighted else "mean"
        which = f"the latest {self.latest}" if self.latest else "all"
        window = f"the {self.window_months} months to the end of " if self.window_months else ""
        span = f", more than {self.span_days} days apart" if self.span_days else ""
        section = f" ({self.section})" if self.section else ""
        return (
            f"Strength is the {kind} of {which} composite samples in {window}the billing period. "
            f"It takes at least {self.samples}{span}{section}."
        )


def site_means(
    rule: Averaging,
    sewer: Sewer,
    analytes: Iterable[str],
    period: Period,
    held_since: date | None = None,
) -> dict[str, Mean]:
    """A sewer's mean for each analyte, with the samples used and those left out."""
    results: dict[str, list[Result]] = {analyte: [] for analyte in analytes}
    for result in sewer.results:
        if result.analyte in results:
            results[result.analyte].append(result)

    def means_in(window: Period, rule: Averaging = rule) -> dict[str, Mean]:
        with localcontext(EXACT):
            return {key: _mean(rule, sewer, key, found, window) for key, found in results.items()}

    current = means_in(rule.window(period))
    if held_since is None or held_since >= period.end:
        return current
    held = means_in(rule.window(Period.month_of(held_since)))
    since = Period(held_since + timedelta(days=1), period.end)
    newer = means_in(since, rule.model_copy(update={"latest": None}))
    return _hold(current, held, newer, f"held since {held_since} ({rule.hold_section})")


def _mean(
    rule: Averaging, sewer: Sewer, analyte: str, results: Sequence[Result], window: Period
) -> Mean:
    left_out: list[LeftOut] = []
    by_sample: dict[tuple[date, str, Kind], list[Result]] = defaultdict(list)
    for result in results:
        sample = result.sample
        if reason := result.withheld or _objection(rule, sample, analyte, window, sewer.admitted):
            left_out.append(LeftOut(sample.id, sample.date, result.shown, reason))
        else:
            by_sample[sample.date, sample.id, sample.kind].append(result)
    samples = [by_sample[key] for key in sorted(by_sample)]
    if rule.latest:
        reason = f"not among the latest {rule.latest}"
        older, samples = samples[: -rule.latest], samples[-rule.latest :]
        left_out += (LeftOut(r.sample.id, r.sample.date, r.shown, reason) for s in older for r in s)
    left_out.sort(key=lambda item: (item.date, item.sample, item.reported))

    share = _SHARE_OF_DETECTION_LIMIT[rule.non_detects]
    values = [_sample_value(repeats, share) for repeats in samples]
    used = tuple(map(_used, samples, values))
    missing = _lacking(rule, analyte, [item.date for item in used])
    return Mean(
        sewer.site,
        analyte,
        None if missing else _average(rule, samples, values),
        used,
        tuple(left_out),
        missing,
        lower_bound=any(">" in item.reported for item in used),
    )


def _objection(
    rule: Averaging, sample: Sample, analyte: str, window: Period, admitted: Collection[str]
) -> str:
    """Why a sample cannot count, or nothing when it can."""
    if not window.start <= sample.date <= window.end:
        return f"outside the window of {window.start} to {window.end}"
    if sample.by_customer and sample.id not in admitted:
        return "the customer's own sample, not admitted by a review"
    if sample.kind is not Kind.COMPOSITE:
        if sample.kind == Kind.UNKNOWN:
            return "not known to be a composite"
        if sample.kind == Kind.GRAB and analyte not in rule.grabs_count_for:
            return "a grab sample"
    if sample.start and rule.too_long(sample):
        return f"collected over more than {rule.longest_composite_hours} hours"
    if rule.flow_weighted and not sample.flow:
        return "has no flow to weight it by"
    return ""


def _counted(result: Result, share: Decimal) -> Decimal:
    if result.value is None:
        return Decimal(0)
    return result.value * share if result.qualifier == "<" else result.value


def _sample_value(repeats: Sequence[Result], share: Decimal) -> Decimal | Fraction:
    """Repeat analyses of one sample are averaged, and count as one."""
    if len(repeats) == 1:
        return _counted(repeats[0], share)
    return Fraction(sum(_counted(result, share) for result in repeats)) / len(repeats)


def _used(repeats: Sequence[Result], value: Decimal | Fraction) -> Used:
    sample = repeats[0].sample
    if isinstance(value, Decimal):
        return Used(sample.id, sample.date, repeats[0].shown, value)
    reported = ", ".join(sorted(result.shown for result in repeats))
    return Used(sample.id, sample.date, reported, as_decimal(value))


def _average(
    rule: Averaging, samples: Sequence[Sequence[Result]], values: Sequence[Decimal | Fraction]
) -> Fraction:
    if rule.flow_weighted:
        flows = [Fraction(repeats[0].sample.flow or 0) for repeats in samples]
        loads = (flow * Fraction(value) for flow, value in zip(flows, values, strict=True))
        return sum(loads, Fraction(0)) / sum(flows)
    # Decimals add many times faster than fractions, and nearly every value is one.
    total = Fraction(sum(value for value in values if isinstance(value, Decimal)))
    return sum((v for v in values if not isinstance(v, Decimal)), total) / len(values)


def _lacking(rule: Averaging, analyte: str, dates: Sequence[date]) -> str:
    noun = "samples" if analyte in rule.grabs_count_for else "composites"
    if len(dates) < rule.samples:
        return f"{len(dates)} of {rule.samples} {noun}"
    span = (dates[-1] - dates[0]).days
    if rule.span_days and span <= rule.span_days:
        return f"{len(dates)} {noun} span {span} days, and more than {rule.span_days} are needed"
    return ""


def _hold(
    current: dict[str, Mean], held: dict[str, Mean], newer: dict[str, Mean], hold: str
) -> dict[str, Mean]:
    """Keep the held means while every newer sample stays in the range of those that set them."""
    kept = {}
    for analyte, mean in held.items():
        if mean.value is None:
            continue
        low, high = min(u.counted for u in mean.used), max(u.counted for u in mean.used)
        span = f"{plain(low)} to {plain(high)} mg/L"
        for new in newer[analyte].used:
            if not low <= new.counted <= high or ">" in new.reported:
                ended = (
                    f"No longer {hold}: {analyte_name(analyte)} was {new.reported} on {new.date}, "
                    f"outside the range of {span}."
                )
                return {key: replace(mean, note=ended) for key, mean in current.items()}
        reason = f"inside the held range of {span}"
        inside = (LeftOut(u.sample, u.date, u.reported, reason) for u in newer[analyte].used)
        barred = (item for item in current[analyte].left_out if "window" not in item.reason)
        kept[analyte] = replace(
            mean, left_out=(*barred, *inside), origin="held", note=f"The mean is {hold}."
        )
    return current | kept


@dataclass(frozen=True)
class SamplingNeed:
    """What a site still needs for an established mean, or when the one it has will lapse."""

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
    needs = []
    so_far = Period(today.replace(day=1), today)
    for analyte, mean in site_means(rule, sewer, analytes, so_far).items():
        dates = [item.date for item in mean.used]
        next_after = lapses_on = None
        if not mean.missing:
            last = next(d for i, d in enumerate(dates) if _lacking(rule, analyte, dates[i + 1 :]))
            next_month = Period.month_of(add_months(today, 1)).start
            lapses_on = add_months(last, rule.window_months) if rule.window_months else next_month
        elif dates and rule.span_days and (dates[-1] - dates[0]).days <= rule.span_days:
            next_after = dates[0] + timedelta(days=rule.span_days)
        needs.append(SamplingNeed(sewer.site, analyte, mean.missing, next_after, lapses_on))
    return needs
