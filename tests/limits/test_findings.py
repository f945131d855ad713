from datetime import date, timedelta

import pytest

from lab import InputError
from limits import Permit, check, load_limits
from tests.build import result, rules, sample

AQUATERA, SUN_PEAKS = load_limits("aquatera-3246"), load_limits("sun-peaks-6")
JULY = date(2025, 7, 1)


def verdict(limit_set, analyte, reported, day="2025-05-01", permits=()):
    outcome = check([result(sample(day), analyte, reported)], limit_set, permits)
    if outcome.not_checked:
        return "not checked"
    return outcome.findings[0].status if outcome.findings else "complies"


@pytest.mark.parametrize(
    ("limit_set", "analyte", "reported", "expected"),
    [
        (AQUATERA, "zinc", "1.0", "complies"),
        (AQUATERA, "zinc", "1.001", "exceeds"),
        (AQUATERA, "chlorinated_hydrocarbons", "0.021", "exceeds"),
        (AQUATERA, "ph", "5.5", "complies"),
        (AQUATERA, "ph", "5.4", "exceeds"),
        (AQUATERA, "ph", "9.6", "exceeds"),
        (AQUATERA, "ph", "<2", "exceeds"),
        (AQUATERA, "ph", "<7", "indeterminate"),
        (AQUATERA, "phenols", "<0.1", "complies"),
        (AQUATERA, "phenols", "<0.2", "indeterminate"),
        (AQUATERA, "phenols", "ND", "not checked"),
        (AQUATERA, "bod", ">1999", "indeterminate"),
        (AQUATERA, "bod", ">2000", "exceeds"),
        (AQUATERA, "zinc_dissolved", "1.1", "exceeds"),
        (AQUATERA, "zinc_dissolved", "0.9", "not checked"),
        (AQUATERA, "oil_grease_mineral", "451", "exceeds"),
        (AQUATERA, "cod", "99999", "not checked"),
        (AQUATERA, "Turbidity, field", "5", "not checked"),
        (SUN_PEAKS, "oil_grease", "20", "complies"),
        (SUN_PEAKS, "oil_grease", "20.1", "indeterminate"),
        (SUN_PEAKS, "oil_grease", "120", "indeterminate"),
        (SUN_PEAKS, "oil_grease", "120.1", "exceeds"),
        (SUN_PEAKS, "oil_grease_mineral", "21", "exceeds"),
        (SUN_PEAKS, "oil_grease_animal_vegetable", "100", "complies"),
        (SUN_PEAKS, "methylene_chloride", "0.0982", "exceeds"),
        (SUN_PEAKS, "benzidine", "9", "not checked"),
    ],
)
def test_one_result(limit_set, analyte, reported, expected):
    assert verdict(limit_set, analyte, reported) == expected


def test_a_sample_from_before_the_limits_is_not_checked():
    assert verdict(AQUATERA, "zinc", "0.1", day="2025-02-28") == "not checked"


def test_measured_parts_settle_an_indeterminate_total():
    bottle = sample("2025-05-01")
    reported = {"oil_grease": 60, "oil_grease_mineral": 5, "oil_grease_animal_vegetable": 55}
    assert check([result(bottle, *item) for item in reported.items()], SUN_PEAKS).findings == ()


def test_a_finding_names_its_limit_and_section():
    (finding,) = check([result(sample("2025-05-01"), "ph", "4.2")], AQUATERA).findings
    assert str(finding) == "pH 4.2 is below the limit of 5.5 (Schedule A s.24.3)"


@pytest.mark.parametrize(
    ("site", "day", "reported", "expected"),
    [
        ("MH-1", "2025-06-30", "11", "complies"),
        ("MH-1", "2025-06-30", "5", "exceeds"),
        ("MH-1", "2025-07-01", "11", "exceeds"),
        ("MH-2", "2025-06-30", "11", "exceeds"),
    ],
)
def test_a_permit_overrides_one_figure_at_one_site_between_dates(site, day, reported, expected):
    terms = {"site": site, "analyte": "ph", "max": "11", "section": "Permit 7"}
    permit = Permit.model_validate(terms | {"from": "2025-06-01", "to": "2025-06-30"})
    assert verdict(AQUATERA, "ph", reported, day, [permit]) == expected


US = """
    name = "us"
    title = "Pretreatment"
    noncompliance.section = "403.8"
    [[version]]
    from = 2025-01-01
    [version.limits]
    zinc = { daily_average = "2 mg/L", monthly_average = "1 mg/L", section = "s.1" }
    copper = { max = "1 mg/L", section = "s.2" }
    bod = { max = "100 mg/L", section = "s.3" }
    ph = { max = 9, section = "s.4" }
"""


@pytest.mark.parametrize(
    ("days", "expected"),
    [
        ({1: ["3", "1"], 2: ["0"]}, []),
        ({1: ["3", "1.2"], 2: ["0"], 3: ["0"]}, [("daily average", "exceeds")]),
        ({1: ["1.5"], 2: ["0.6"]}, [("monthly average", "exceeds")]),
        ({1: ["1.5"], 2: ["<0.6"]}, [("monthly average", "indeterminate")]),
        ({1: ["1.5"], 2: ["<0.5"]}, []),
    ],
)
def test_daily_and_monthly_averages(days, expected):
    results = [
        result(sample(f"2025-05-0{day}", id=str(n)), "zinc", value)
        for day, values in days.items()
        for n, value in enumerate(values)
    ]
    assert [(f.basis, f.status) for f in check(results, rules(US)).findings] == expected


@pytest.mark.parametrize(
    ("analyte", "values", "expected"),
    [
        ("copper", ["1.1", "1.1", "1"], ["chronic"]),
        ("copper", ["1.1"] * 13 + ["1"] * 7, []),
        ("copper", ["1.2", "1", "1"], ["technical review"]),
        ("copper", ["1.2", "1", "1", "1"], []),
        ("bod", ["139", "1", "1"], []),
        ("bod", ["140", "1", "1"], ["technical review"]),
        ("ph", ["13", "7", "7"], []),
        ("ph", ["13", "13", "7"], ["chronic"]),
    ],
)
def test_significant_noncompliance(analyte, values, expected):
    days = (date(2025, 4, 1) + timedelta(days=n) for n in range(90))
    results = [result(sample(next(days)), analyte, value) for value in values]
    assert [
        record.test for record in check(results, rules(US), today=JULY).noncompliance
    ] == expected


def test_results_more_than_six_months_old_no_longer_count():
    values = {"2025-03-30": "1.1", "2025-03-31": "1.1", "2025-07-01": "1"}
    results = [result(sample(day), "copper", value) for day, value in values.items()]
    ends = [record.period.end for record in check(results, rules(US)).noncompliance]
    assert ends == [date(2025, 3, 31), date(2025, 6, 30)]


def test_mistakes_in_a_limit_file_are_reported_by_key():
    wrong = US.replace('max = "1 mg/L"', "max = 1").replace("max = 9", "min = 10, max = 9")
    with pytest.raises(InputError) as refusal:
        rules(wrong + 'zink = { max = "1 mg/L", section = "s.5" }')
    assert [problem.place.removeprefix("test.toml, ") for problem in refusal.value.problems] == [
        "version[1].limits.copper.max",
        "version[1].limits.ph",
        "version[1].limits.zink.analyte",
    ]


def test_penalties_step_up_by_occurrence():
    penalty = SUN_PEAKS.penalties["exceedance"]
    assert [penalty.step(n).amount for n in (1, 2, 3, 4)] == [500, 1000, None, None]


def test_a_voided_result_is_in_no_average():
    day = "2025-05-01"
    results = [
        result(sample(day, id="1"), "zinc", "0.1"),
        result(sample(day, id="2"), "zinc", "500", withheld="voided"),
    ]
    assert check(results, rules(US)).findings == ()


@pytest.mark.parametrize(("exceeding", "expected"), [(33, ["chronic"]), (32, [])])
def test_exactly_66_percent_is_chronic(exceeding, expected):
    values = ["1.1"] * exceeding + ["1"] * (50 - exceeding)
    days = (date(2025, 4, 1) + timedelta(days=n) for n in range(50))
    results = [result(sample(next(days)), "copper", value) for value in values]
    assert [
        record.test for record in check(results, rules(US), today=JULY).noncompliance
    ] == expected
