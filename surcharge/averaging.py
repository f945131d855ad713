"""From results to means. The defaults are the four-sample rule."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal, localcontext
from fractions import Fraction
from itertools import chain
from operator import attrgetter
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from lab import InputError, Kind, Result, Sample, analyte_name
from lab.analytes import dimension_of
from lab.common.numbers import EXACT, as_decimal, plain
from lab.common.periods import Period
from lab.common.rule_fields import AnalyteKey
from lab.common.rule_files import Rule
from surcharge.account import Sewer
from surcharge.months import slices
from surcharge.workings import LeftOut, Mean, Used

NOT_ADMITTED = "the customer's own sample, not admitted by a review"
SELF_REPORTS_DO_NOT_COUNT = "self-reported, and the tariff does not bill on self-monitoring"

_SHARE_OF_DETECTION_LIMIT = {"zero": Decimal(0), "half": Decimal("0.5"), "limit": Decimal(1)}


class Averaging(Rule):
    """Which samples make a mean, and how many it takes to establish one."""

    section: str = ""
    samples: Annotated[int, Field(ge=1, le=1000)] = 4
    span_days: Annotated[int, Field(ge=0, le=3650)] = 7
    """The first and last samples must be more than this many days apart. Zero asks nothing."""
    separate_days: Annotated[int, Field(ge=1, le=1000)] = 1
    """The samples must be from at least this many different days."""
    window_months: Annotated[int, Field(ge=0, le=120)] = 12
    """Samples count for this many months up to the period's end. Zero is the period itself."""
    latest: Annotated[int, Field(ge=1)] | None = None
    flow_weighted: bool = False
    grabs_count_for: tuple[AnalyteKey, ...] = ()
    longest_composite_hours: Annotated[int, Field(ge=1, le=8784)] = 24
    non_detects: Literal["zero", "half", "limit"] = "half"
    self_monitoring: bool = False
    """Whether the results in a customer's accepted self-monitoring reports count."""
    hold_section: str = ""
    """The section that lets a mean be held. Without one, no mean is held."""

    @model_validator(mode="after")
    def _can_be_met(self) -> Self:
        for name, least in (("samples", self.samples), ("separate_days", self.separate_days)):
            if self.latest and self.latest < least:
                raise InputError(f"latest ({self.latest}) is fewer than {name} ({least})")
        return self

    def window(self, period: Period) -> Period:
        return Period.months_to(period.end, self.window_months) if self.window_months else period

    def up_to(self, days: Period, period: Period) -> Period:
        """The period whose means price some of a bill's days.

        April's days in a quarter are priced on April's means, as they would be on their own.
        """
        if days.end == period.end or not self.window_months:
            return period
        *_, last = slices(days, period)
        return Period(period.start, min(last.billing_month.end, period.end))

    def objection(
        self, sample: Sample, analyte: str, window: Period, admitted: Collection[str]
    ) -> str:
        """Why a sample cannot count, or nothing when it can."""
        if not window.start <= sample.date <= window.end:
            return f"outside the window of {window.start} to {window.end}"
        if sample.by_customer and (reason := self._against_customers(sample, admitted)):
            return reason
        if sample.kind is not Kind.COMPOSITE:
            if sample.kind == Kind.UNKNOWN:
                return "not known to be a composite"
            if sample.kind == Kind.GRAB and analyte not in self.grabs_count_for:
                return "a grab sample"
        if sample.start and self.too_long(sample):
            return f"collected over more than {self.longest_composite_hours} hours"
        if self.flow_weighted and not sample.flow:
            return "has no flow to weight it by"
        return ""

    def _against_customers(self, sample: Sample, admitted: Collection[str]) -> str:
        if sample.self_reported:
            return "" if self.self_monitoring else SELF_REPORTS_DO_NOT_COUNT
        return "" if sample.id in admitted else NOT_ADMITTED

    def lacking(self, analyte: str, dates: Sequence[date]) -> str:
        """What samples on these dates, in order, lack for a mean. Nothing if they make one."""
        noun = "samples" if analyte in self.grabs_count_for else "composites"
        if len(dates) < self.samples:
            return f"{len(dates)} of {self.samples} {noun}"
        if (days := len(set(dates))) < self.separate_days:
            return f"{noun} on {days} of {self.separate_days} separate days"
        span = (dates[-1] - dates[0]).days
        if self.span_days and span <= self.span_days:
            return (
                f"{len(dates)} {noun} span {span} days, and more than {self.span_days} are needed"
            )
        return ""

    def too_long(self, sample: Sample) -> bool:
        longest = timedelta(hours=self.longest_composite_hours)
        return bool(sample.start and sample.end and sample.end - sample.start > longest)

    @property
    def words(self) -> str:
        """The rule in a sentence."""
        kind = "flow-weighted mean" if self.flow_weighted else "mean"
        which = f"the latest {self.latest}" if self.latest else "all"
        window = f"the {self.window_months} months to the end of " if self.window_months else ""
        span = f", more than {self.span_days} days apart" if self.span_days else ""
        days = f", on at least {self.separate_days} separate days" if self.separate_days > 1 else ""
        section = f" ({self.section})" if self.section else ""
        rule = (
            f"Strength is the {kind} of {which} composite samples in {window}the billing period. "
            f"It takes at least {max(self.samples, self.separate_days)}{days}{span}{section}."
        )
        if self.self_monitoring:
            rule += " Samples in the customer's accepted self-monitoring reports count too."
        if not self.grabs_count_for:
            return rule
        names = ", ".join(map(analyte_name, self.grabs_count_for))
        return f"{rule} Grab samples count too for: {names}."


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

    window = rule.window(period)
    with localcontext(EXACT):
        current = {key: _mean(rule, sewer, key, found, window) for key, found in results.items()}
        if held_since is None or held_since >= period.end:
            return current
        return _with_hold(rule, sewer, results, current, period, held_since)


def _selected(
    rule: Averaging, sewer: Sewer, analyte: str, results: Sequence[Result], window: Period
) -> tuple[list[list[Result]], list[tuple[Result, str]]]:
    """The results of each sample that counts, oldest first, and the others with their reasons."""
    # Speed: with the whole numbers in `_average`, this saves a tenth of the time of a bill.
    objection, admitted = rule.objection, sewer.admitted
    others = []
    by_sample: dict[tuple[date, str, Kind, bool], list[Result]] = {}
    for result in results:
        sample = result.sample
        if reason := result.withheld or objection(sample, analyte, window, admitted):
            others.append((result, reason))
        else:
            bottle = sample.date, sample.id, sample.kind, sample.by_customer == "self-reported"
            by_sample.setdefault(bottle, []).append(result)
    samples = [by_sample[key] for key in sorted(by_sample)]
    if rule.latest:
        older, samples = samples[: -rule.latest], samples[-rule.latest :]
        reason = f"not among the latest {rule.latest}"
        others += [(result, reason) for result in chain.from_iterable(older)]
    return samples, others


def _left_out(others: Iterable[tuple[Result, str]]) -> tuple[LeftOut, ...]:
    items = [LeftOut(r.sample.id, r.sample.date, r.shown, reason) for r, reason in others]
    return tuple(sorted(items, key=attrgetter("date", "sample", "reported")))


def _mean(
    rule: Averaging, sewer: Sewer, analyte: str, results: Sequence[Result], window: Period
) -> Mean:
    samples, others = _selected(rule, sewer, analyte, results, window)
    share = _SHARE_OF_DETECTION_LIMIT[rule.non_detects]
    used = [_used(repeats, share) for repeats in samples]
    missing = rule.lacking(analyte, [item.date for item in used])
    return Mean(
        site=sewer.site,
        analyte=analyte,
        value=None if missing else _average(rule, samples, used, share),
        used=tuple(used),
        left_out=_left_out(others),
        missing=missing,
        lower_bound=_any_above_range(chain.from_iterable(samples)),
    )


def _any_above_range(results: Iterable[Result]) -> bool:
    return ">" in map(attrgetter("qualifier"), results)


def _counted(result: Result, share: Decimal) -> Decimal:
    if result.value is None:
        return Decimal(0)
    return result.value * share if result.qualifier == "<" else result.value


def _sample_value(repeats: Sequence[Result], share: Decimal) -> Fraction:
    """Repeat analyses of one sample are averaged, and count as one."""
    return Fraction(sum(_counted(result, share) for result in repeats)) / len(repeats)


def _used(repeats: Sequence[Result], share: Decimal) -> Used:
    first = repeats[0]
    if len(repeats) == 1:
        reported, counted = first.shown, _counted(first, share)
    else:
        reported = ", ".join(sorted(result.shown for result in repeats))
        counted = as_decimal(_sample_value(repeats, share))
    qualified = len(repeats) > 1 or bool(first.qualifier)
    return Used(first.sample.id, first.sample.date, reported, counted, qualified)


def _average(
    rule: Averaging, samples: Sequence[Sequence[Result]], used: Sequence[Used], share: Decimal
) -> Fraction:
    has_repeats = sum(map(len, samples)) > len(samples)
    if not (rule.flow_weighted or has_repeats):
        # Speed: with nothing to weight or divide first, decimals add exactly.
        # 1,000 bills of 200 results are priced in 1.4 s instead of 2.6 s.
        top, bottom = sum([item.counted for item in used], Decimal(0)).as_integer_ratio()
        return Fraction(top, bottom * len(used))
    load = total_weight = Fraction(0)
    for repeats in samples:
        weight = Fraction(repeats[0].sample.flow or 0) if rule.flow_weighted else Fraction(1)
        load += weight * _sample_value(repeats, share)
        total_weight += weight
    return load / total_weight


def _with_hold(
    rule: Averaging,
    sewer: Sewer,
    results: Mapping[str, Sequence[Result]],
    current: dict[str, Mean],
    period: Period,
    held_since: date,
) -> dict[str, Mean]:
    """Keep the held means while every newer sample stays in the range of those that set them."""
    hold = f"held since {held_since} ({rule.hold_section})"
    held_window = rule.window(Period.month_of(held_since))
    since = Period(held_since + timedelta(days=1), period.end)
    every_sample = rule.model_copy(update={"latest": None})
    share = _SHARE_OF_DETECTION_LIMIT[rule.non_detects]
    kept = {}
    for analyte, found in results.items():
        held = _mean(rule, sewer, analyte, found, held_window)
        if held.value is None:
            continue
        counted = [used.counted for used in held.used]
        low, high = min(counted), max(counted)
        span = f"{plain(low)} to {plain(high)} {dimension_of(analyte)}"

        newer, _ = _selected(every_sample, sewer, analyte, found, since)
        inside = []
        for repeats in newer:
            new = _used(repeats, share)
            if not low <= new.counted <= high or _any_above_range(repeats):
                ended = (
                    f"No longer {hold}: {analyte_name(analyte)} was {new.reported} on {new.date}, "
                    f"outside the range of {span}."
                )
                return {key: replace(mean, note=ended) for key, mean in current.items()}
            reason = f"inside the held range of {span}"
            inside.append(LeftOut(new.sample, new.date, new.reported, reason))

        # A result is in the held mean, inside its range, or left out as it is without a hold.
        older, _ = _selected(rule, sewer, analyte, found, held_window)
        listed = set(chain(*older, *newer))
        _, others = _selected(rule, sewer, analyte, found, rule.window(period))
        barred = _left_out((result, why) for result, why in others if result not in listed)
        kept[analyte] = replace(
            held, left_out=(*barred, *inside), origin="held", note=f"The mean is {hold}."
        )
    return current | kept
