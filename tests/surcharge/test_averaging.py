from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction

import pytest

from lab import Kind
from surcharge import Period, Sewer
from surcharge.averaging import Averaging, site_means
from surcharge.needs import sampling_needs
from tests.build import result, sample, weekly

FOUR = weekly("2012-05-01", bod=[700, 900, 750, 850])


def mean_of(results, period="2012-06", held_since=None, admitted=(), **settings):
    rule = Averaging(hold_section="s.2(d)", **settings)
    sewer = Sewer("MH-1", results, admitted=admitted)
    return site_means(rule, sewer, ["bod"], Period.parse(period), held_since)["bod"]


def on(*days, value=800):
    return [result(sample(day), "bod", value) for day in days]


@pytest.mark.parametrize(
    ("days", "missing"),
    [
        (["2012-05-01", "2012-05-09", "2012-05-20"], "3 of 4 composites"),
        (["2012-05-01", "2012-05-02", "2012-05-03", "2012-05-08"], "4 composites span 7 days"),
        (["2011-06-30", "2012-05-02", "2012-05-03", "2012-05-20"], "3 of 4 composites"),
        (["2012-05-01", "2012-05-02", "2012-05-20", "2012-07-01"], "3 of 4 composites"),
    ],
)
def test_a_mean_is_not_established(days, missing):
    mean = mean_of(on(*days))
    assert mean.value is None
    assert mean.missing.startswith(missing)


@pytest.mark.parametrize(
    "days",
    [
        ["2012-05-01", "2012-05-02", "2012-05-03", "2012-05-09"],
        ["2011-07-01", "2012-05-02", "2012-05-03", "2012-06-30"],
    ],
)
def test_a_mean_is_just_established(days):
    assert mean_of(on(*days)).value == 800


def test_the_mean_is_of_all_samples_and_is_never_rounded():
    assert mean_of(weekly("2012-05-01", bod=[11, 11, 11, 11, 12, 12])).value == Fraction(34, 3)


@pytest.mark.parametrize(
    ("odd_one", "details", "reason"),
    [
        (sample("2012-06-01", kind=Kind.GRAB), {}, "a grab sample"),
        (sample("2012-06-01", kind=Kind.UNKNOWN), {}, "not known to be a composite"),
        (sample("2012-06-01"), {"withheld": "voided"}, "voided"),
        (sample("2012-06-01", by_customer=True), {}, "the customer's own sample"),
        (
            sample("2012-06-02", start=datetime(2012, 6, 1, 8), end=datetime(2012, 6, 2, 8, 1)),
            {},
            "collected over more than 24 hours",
        ),
    ],
)
def test_a_sample_is_left_out_with_its_reason(odd_one, details, reason):
    mean = mean_of([*FOUR, result(odd_one, "bod", 5000, **details)])
    assert mean.value == 800
    assert [item.reason[: len(reason)] for item in mean.left_out] == [reason]


def test_a_customers_sample_counts_once_it_is_admitted():
    own = result(sample("2012-06-01", id="C1", by_customer=True), "bod", 300)
    assert mean_of([*FOUR, own], admitted={"C1"}).value == 700


def test_grabs_count_for_the_analytes_that_the_tariff_names():
    grab = result(sample("2012-06-01", kind=Kind.GRAB), "bod", 300)
    assert mean_of([*FOUR, grab], grabs_count_for=["bod"]).value == 700


def test_repeat_analyses_are_averaged_and_count_as_one_sample():
    mean = mean_of([*FOUR, *on("2012-05-01", value=700), *on("2012-05-01", value=701)])
    assert len(mean.used) == 4
    assert mean.value == (Fraction(2101, 3) + 900 + 750 + 850) / 4


@pytest.mark.parametrize(
    ("reported", "setting", "expected"),
    [("<8", "half", 16), ("<8", "zero", 15), ("<8", "limit", 17), ("ND", "limit", 15)],
)
def test_non_detects(reported, setting, expected):
    results = weekly("2012-05-01", bod=[20, 20, 20, reported])
    assert mean_of(results, non_detects=setting).value == expected


def test_an_over_range_result_makes_the_mean_a_lower_bound():
    mean = mean_of(weekly("2012-05-01", bod=[20, 20, 20, ">40"]))
    assert (mean.value, mean.lower_bound) == (25, True)


def test_other_counts_and_windows():
    assert mean_of(FOUR, samples=2, span_days=0, latest=2).value == 800
    assert mean_of(FOUR, samples=1, span_days=0, latest=1).value == 850
    assert mean_of(FOUR, samples=1, window_months=0).value is None
    assert mean_of(FOUR, "2012-05", window_months=0).value == 800


def test_a_flow_weighted_mean():
    results = [
        result(sample("2012-05-01", flow=Decimal(10)), "bod", 100),
        result(sample("2012-05-20", flow=Decimal(30)), "bod", 500),
        result(sample("2012-05-21"), "bod", 9000),
    ]
    mean = mean_of(results, samples=2, flow_weighted=True)
    assert mean.value == 400
    assert mean.left_out[0].reason == "has no flow to weight it by"


@pytest.mark.parametrize(
    ("newer", "expected", "origin"),
    [(900, 800, "held"), (700, 800, "held"), (905, 821, "samples"), (695, 779, "samples")],
)
def test_a_mean_is_held_while_results_stay_in_its_range(newer, expected, origin):
    mean = mean_of([*FOUR, *on("2012-07-10", value=newer)], "2012-07", date(2012, 6, 30))
    assert (mean.value, mean.origin) == (expected, origin)


def test_a_held_mean_outlives_the_window_and_an_ended_hold_stays_ended():
    assert mean_of(FOUR, "2014-01", date(2012, 6, 30)).value == 800
    strayed = [*FOUR, *on("2012-07-10", value=950)]
    assert mean_of(strayed, "2014-01", date(2012, 6, 30)).value is None


def test_a_held_mean_lists_every_result_once():
    others = [
        result(sample("2011-01-05"), "bod", 10),
        result(sample("2012-05-02", kind=Kind.GRAB), "bod", 20),
        result(sample("2013-07-02"), "bod", 30, withheld="voided: missed its holding window"),
        result(sample("2012-07-10"), "bod", 810),
    ]
    mean = mean_of([*FOUR, *others], "2013-08", date(2012, 6, 30))
    assert [used.reported for used in mean.used] == ["700", "900", "750", "850"]
    assert [item.reported for item in mean.left_out] == ["10", "20", "30", "810"]


def need(results, today):
    return sampling_needs(Averaging(), Sewer("MH-1", results), ["bod"], today)[0]


def test_what_a_site_still_needs():
    short = need(on("2012-06-02", "2012-06-03", "2012-06-04"), date(2012, 6, 5))
    assert (short.missing, short.next_after) == ("3 of 4 composites", date(2012, 6, 9))


def test_when_a_mean_will_lapse():
    five = [*FOUR, *on("2012-06-20")]
    assert need(five, date(2012, 7, 1)).lapses_on == date(2013, 5, 8)
    assert need(five, date(2013, 5, 7)).missing == ""
    assert need(five, date(2013, 5, 8)).missing == "3 of 4 composites"
