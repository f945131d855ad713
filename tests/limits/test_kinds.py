"""Each kind of limit: at its figure, just past it, and with non-detects."""

import copy
import pickle
from datetime import date
from decimal import Decimal

import pint
import pytest

import lab
from lab import InputError, Kind
from lab.display_units import DisplayUnits
from limits import Permit, check, load_limits, to_frame
from tests.build import result, rules, sample

AQUATERA, SUN_PEAKS = load_limits("aquatera-3246"), load_limits("sun-peaks-6")
BOTTLE = sample("2025-06-02", "S1")


def town(heading="", **limits):
    lines = "".join(f'{key} = {{ {text}, section = "s.1" }}\n' for key, text in limits.items())
    opening = f'name = "town"\ntitle = "Invented"\n{heading}\n[[version]]\nfrom = 2020-01-01\n'
    return rules(f"{opening}[version.limits]\n{lines}")


def permit(analyte, start="2025-06-01", **figures):
    days = {"start": date.fromisoformat(start), "end": date(2025, 12, 31)}
    return Permit(site="MH-1", analyte=analyte, section="P-1", **days, **figures)


def of(bottle=BOTTLE, **reported):
    return [result(bottle, analyte, value) for analyte, value in reported.items()]


def found(outcome):
    return [f"{f.analyte} {f.qualifier}{f.value} {f.status}" for f in outcome.findings]


def verdict(limit_set, results, permits=()):
    outcome = check(results, limit_set, permits)
    if outcome.findings:
        (finding,) = outcome.findings
        return finding.status
    return "not checked" if outcome.not_checked else "complies"


BY_KIND = 'grab_max = "4 mg/L", composite_max = "2 mg/L"'


@pytest.mark.parametrize(
    ("figures", "kind", "reported", "expected"),
    [
        (BY_KIND, Kind.GRAB, "4", "complies"),
        (BY_KIND, Kind.GRAB, "4.1", "exceeds"),
        (BY_KIND, Kind.COMPOSITE, "2.1", "exceeds"),
        (BY_KIND, Kind.UNKNOWN, "2", "complies"),
        (BY_KIND, Kind.UNKNOWN, "4", "indeterminate"),
        (BY_KIND, Kind.UNKNOWN, "4.1", "exceeds"),
        ('max = "2 mg/L", grab_max = "4 mg/L"', Kind.GRAB, "3", "complies"),
        ('max = "2 mg/L", grab_max = "4 mg/L"', Kind.COMPOSITE, "3", "exceeds"),
        ('min = "1 mg/L", grab_max = "4 mg/L"', Kind.GRAB, "0.9", "exceeds"),
        ('grab_max = "4 mg/L"', Kind.COMPOSITE, "9", "not checked"),
        ('grab_max = "4 mg/L"', Kind.UNKNOWN, "9", "indeterminate"),
        ('max = "< 2 mg/L"', Kind.GRAB, "2", "exceeds"),
        ('max = "< 2 mg/L"', Kind.GRAB, "<2", "complies"),
        ('min = "> 2 mg/L"', Kind.GRAB, "2", "exceeds"),
        ('min = "> 2 mg/L"', Kind.GRAB, ">2", "complies"),
        ('monthly_average = "< 2 mg/L"', Kind.GRAB, "2", "exceeds"),
        ('monthly_average = "< 2 mg/L"', Kind.GRAB, "<2", "complies"),
        ('monthly_average = "2 mg/L"', Kind.GRAB, "ND", "not checked"),
        ('monthly_average = "2 mg/L", non_detects = "half"', Kind.GRAB, "<4", "complies"),
        ('monthly_average = "2 mg/L", non_detects = "limit"', Kind.GRAB, "<4", "exceeds"),
        ("prohibited = true", Kind.GRAB, "0.0001", "exceeds"),
        ("prohibited = true", Kind.GRAB, "<5", "complies"),
        ("prohibited = true", Kind.GRAB, "ND", "complies"),
        ("prohibited = true", Kind.GRAB, "0", "complies"),
    ],
)
def test_one_result(figures, kind, reported, expected):
    assert verdict(town(zinc=figures), of(BOTTLE._replace(kind=kind), zinc=reported)) == expected


def test_a_sample_of_unknown_kind_is_held_to_the_looser_figure():
    unknown = BOTTLE._replace(kind=Kind.UNKNOWN)
    assert [f.limit for f in check(of(unknown, zinc=5), town(zinc=BY_KIND)).findings] == [4]


@pytest.mark.parametrize(
    ("reported", "expected"),
    [
        ({"benzene": "0.5", "toluene": "0.5"}, []),
        ({"benzene": "0.5", "toluene": "0.51"}, ["btex 1.01 exceeds"]),
        ({"benzene": "0.9", "toluene": "<0.1"}, []),
        ({"benzene": "0.9", "toluene": "<0.2"}, ["btex <1.1 indeterminate"]),
        ({"benzene": "1.1", "toluene": "<0.2"}, ["btex >1.1 exceeds"]),
        ({"benzene": "0.1", "toluene": ">0.2"}, ["btex >0.3 indeterminate"]),
        # Xylenes include their isomers, so this is 0.4 + 0.6.
        ({"benzene": "0.4", "xylenes": "0.6", "o_xylene": "0.2", "m_p_xylene": "0.4"}, []),
        ({"btex": "0.9", "benzene": "0.8", "toluene": "<0.5"}, []),
        ({"btex": "0.9", "benzene": "0.8", "toluene": "0.4"}, ["btex 1.2 exceeds"]),
        ({"btex": "2", "benzene": "1.5"}, ["btex 2 exceeds"]),
    ],
)
def test_members_add_up_once(reported, expected):
    outcome = check(of(**reported), town(btex='max = "1 mg/L"'))
    assert (found(outcome), outcome.checked) == (expected, len(reported))


def test_members_of_different_bottles_or_voided_ones_do_not_add_up():
    results = [*of(benzene="0.6"), *of(BOTTLE._replace(id="S2"), toluene="0.6")]
    results.append(result(BOTTLE, "xylenes", "0.6", withheld="voided"))
    assert found(check(results, town(btex='max = "1 mg/L"'))) == []


METALS = 'name = "Total metals", members = ["copper", "zinc"], '


def test_a_limits_own_list_says_what_a_bottle_lacks():
    outcome = check(of(copper=1), town(metals=METALS + 'max = "2 mg/L"'))
    assert list(outcome.partly_checked) == ["the sum for Total metals lacks Zinc"]


def test_a_sums_monthly_average_is_the_mean_of_its_days():
    results = [*of(copper=1, zinc=2), *of(sample("2025-06-09"), copper=1, zinc="0.2")]
    outcome = check(results, town(metals=METALS + 'monthly_average = "2 mg/L"'))
    assert found(outcome) == ["metals 2.1 exceeds"]  # (3 + 1.2) ÷ 2


@pytest.mark.parametrize("figures", [METALS + 'max = "2 mg/L"', 'daily_average = "2 mg/L"'])
def test_a_dissolved_part_can_only_show_an_exceedance(figures):
    limit_set = town(**{"metals" if "members" in figures else "zinc": figures})
    assert verdict(limit_set, of(zinc_dissolved="2.1")) == "exceeds"
    assert verdict(limit_set, of(zinc_dissolved="1.9")) == "not checked"
    assert found(check(of(zinc="1.9", zinc_dissolved="1.8"), limit_set)) == []


@pytest.mark.parametrize(
    ("limit_set", "reported", "expected"),
    [
        (AQUATERA, {"trichloroethylene": 50}, [("chlorinated_hydrocarbons", "Schedule A s.24.8")]),
        (AQUATERA, {"pcbs": "0.0001"}, [("pcbs", "Schedule A s.24.17")]),
        (
            AQUATERA,
            {"oil_grease_mineral": 200, "oil_grease_animal_vegetable": 251},
            [("oil_grease", "Schedule A s.24.7")],
        ),
        (
            AQUATERA,
            {"oil_grease_mineral": 451, "oil_grease_animal_vegetable": 1},
            [("oil_grease_mineral", "Schedule A s.24.7")],
        ),
        (SUN_PEAKS, {"pcbs": "0.004"}, [("pcbs", "s.1.5(c)(x)")]),
        (SUN_PEAKS, {"pcbs": "0.005"}, [("pcbs", "s.1.6(b)")]),
        (SUN_PEAKS, {"lindane": "0.0001"}, [("total_pesticides", "s.1.5(c)(xi)")]),
        (SUN_PEAKS, {"lindane": "<0.1", "hexachlorobenzene": "0.055"}, []),
        # 0.3 as H2S is 0.3 × 32.06 ÷ 34.076 = 0.28225 as S.
        (SUN_PEAKS, {"sulphide": "0.2822"}, []),
        (SUN_PEAKS, {"sulphide": "0.2823"}, [("sulphide", "s.1.6(c)")]),
    ],
)
def test_the_bundled_groups_prohibitions_and_basis(limit_set, reported, expected):
    assert [(f.analyte, f.section) for f in check(of(**reported), limit_set).findings] == expected


@pytest.mark.parametrize("figure", ["0.1", "0.3", "0.7", "1.07", "9.99", "24", "1063"])
@pytest.mark.parametrize(("analyte", "basis"), [("sulphide", "H2S"), ("ammonia", "NH4")])
def test_a_labs_figure_at_the_limit_on_its_basis_is_at_the_limit(analyte, basis, figure):
    text = f"site,sample,date,analyte,value,unit\nA,1,2025-06-02,{analyte} as {basis},{figure},mg/L"
    results = lab.read(lab.Upload("results.csv", text.encode())).results
    for sign, expected in (("", "complies"), ("<", "exceeds")):
        limit_set = town(**{analyte: f'max = "{sign}{figure} mg/L", basis = "{basis}"'})
        assert verdict(limit_set, results) == expected


def test_a_trace_is_not_shown_as_zero():
    (finding,) = check(of(mercury="0.000000025"), town(mercury='max = "0.013 ng/L"')).findings
    assert "0.000000025 mg/L is above the limit of 0.000000013 mg/L" in str(finding)


def flowing(day, flow, **reported):
    return of(sample(f"2025-06-{day:02}", flow=flow and Decimal(flow)), **reported)


@pytest.mark.parametrize(("most", "expected"), [(100, []), (99, ["bod 100 exceeds"])])
def test_a_months_load_is_the_mean_of_the_days_loads(most, expected):
    # 100 kg on each day. The product of the means would be 600 × 300 ÷ 1,000 = 180.
    results = [*flowing(2, 100, bod=1000), *flowing(9, 500, bod=200)]
    assert found(check(results, town(bod=f'monthly_load = "{most} kg/d"'))) == expected


def test_with_no_flow_the_load_is_not_checked_and_that_is_said():
    results = flowing(2, None, bod=200)
    only_load = check(results, town(bod='daily_load = "1 kg/d"'))
    assert (only_load.checked, only_load.without_a_flow) == (0, tuple(results))
    both = check(results, town(bod='daily_load = "1 kg/d", max = "300 mg/L"'))
    assert (both.checked, both.without_a_flow) == (1, tuple(results))


def test_a_grab_takes_the_flow_of_the_days_composite():
    grab = sample("2025-06-02", "G", kind=Kind.GRAB)
    results = [*of(grab, oil_grease=100), *flowing(2, 30, ph=7)]
    assert found(check(results, town(oil_grease='daily_load = "2 kg/d"'))) == [
        "oil_grease 3 exceeds"
    ]


def test_a_bylaws_own_constant_is_used_as_written():
    results = flowing(2, "3785.411784", bod=100)  # A million US gallons: 834 lb, or exactly 834.54.
    limit = 'daily_load = "834 lb/day"'
    assert verdict(town('constant = "8.34 lb/million US gal"', bod=limit), results) == "complies"
    (finding,) = check(results, town(bod=limit)).findings
    assert round(finding.quantity.m_as("lb/day"), 2) == pytest.approx(834.54)
    assert "limit of 834 lb/d" in str(finding.shown_in(DisplayUnits(mass="lb")))


@pytest.mark.parametrize(
    ("flow", "reported", "expected"),
    [
        (99, "4", "complies"),  # 396 g
        (100, "4", "exceeds"),
        (99, ">4", "indeterminate"),
        (None, "4", "indeterminate"),
        (None, "2", "complies"),
    ],
)
def test_a_small_load_is_exempt(flow, reported, expected):
    limit_set = town(zinc='max = "2 mg/L", unless_load_below = "400 g/d"')
    assert verdict(limit_set, flowing(2, flow, zinc=reported)) == expected


def test_a_days_flow_is_judged_once_and_a_missing_one_is_listed():
    limit_set = town(flow='max = "50 kL/day"', zinc='max = "1 mg/L"')
    second = of(sample("2025-06-02", "S2", flow=Decimal(51)), zinc=1)
    without = flowing(4, None, zinc=1)
    outcome = check(
        [*flowing(2, 51, zinc=1), *second, *flowing(3, 50, zinc=1), *without], limit_set
    )
    assert (found(outcome), outcome.checked) == (["flow 51 exceeds"], 4)
    assert outcome.without_a_flow == tuple(without)
    assert outcome.findings[0].quantity.m_as("L/day") == 51_000


def test_an_unfinished_month_is_provisional():
    def on(day):
        (finding,) = check(of(zinc=3), town(zinc='monthly_average = "1 mg/L"'), today=day).findings
        return finding.status, finding.provisional

    assert on(date(2025, 6, 30)) == ("indeterminate", True)
    assert on(date(2025, 7, 1)) == ("exceeds", False)


@pytest.mark.parametrize(
    ("figures", "late", "expected"),
    [
        ({"max": "5 mg/L"}, "1.4", "complies"),  # (0.4 + 1.4) ÷ 2 is within the bylaw's 1.
        ({"monthly_average": "2 mg/L"}, "2.6", "indeterminate"),
        ({"monthly_average": "2 mg/L"}, "3.7", "exceeds"),
    ],
)
def test_a_permit_does_not_split_a_month(figures, late, expected):
    results = [*of(zinc="0.4"), *of(sample("2025-06-20"), zinc=late)]
    granted = [permit("zinc", "2025-06-15", **figures)]
    assert verdict(town(zinc='monthly_average = "1 mg/L"'), results, granted) == expected


def test_what_a_permit_replaces():
    assert verdict(town(zinc=BY_KIND), of(zinc=5), [permit("zinc", max="5 mg/L")]) == "complies"
    assert verdict(town(zinc=BY_KIND), of(zinc=3), [permit("zinc", grab_max="9 mg/L")]) == "exceeds"
    assert verdict(AQUATERA, of(pcbs="0.001"), [permit("pcbs", max="1 µg/L")]) == "complies"
    (finding,) = check(of(ph=5), AQUATERA, [permit("ph", max=11)]).findings
    assert finding.section == "Schedule A s.24.3"
    load = permit("bod", daily_load=pint.Quantity(500, "g/day"))
    assert load.daily_load == Decimal("0.5")


def test_a_permit_in_the_file_may_name_the_files_own_sum():
    text = 'site = "MH-1", analyte = "metals", from = 2025-01-01, to = 2025-12-31, section = "P-1"'
    limit_set = town(f'permit = [{{ {text}, max = "4 mg/L" }}]', metals=METALS + 'max = "2 mg/L"')
    assert found(check(of(copper=2, zinc="2.1"), limit_set)) == ["metals 4.1 exceeds"]
    assert found(check(of(copper=2, zinc=2), limit_set)) == []


def noncompliance(*reported, today=None):
    """Each result is a day in February 2025 with a value."""
    results = [result(sample(f"2025-02-{day:02}"), "zinc", value) for day, value in reported]
    limit_set = town('noncompliance.section = "s.9"', zinc='max = "1 mg/L"')
    records = check(results, limit_set, today=today).noncompliance
    return [(str(each.period.end), each.test, each.failed, each.measured) for each in records]


def test_each_finished_quarter_is_tested_whether_or_not_it_has_a_sample():
    march, june = ("2025-03-31", "chronic", 1, 1), ("2025-06-30", "chronic", 1, 1)
    assert noncompliance((1, "1.1"), today=date(2025, 3, 31)) == []
    assert noncompliance((1, "1.1"), today=date(2025, 6, 30)) == [march]
    assert noncompliance((1, "1.1"), today=date(2026, 1, 1)) == [march, june]


def test_non_detects_are_measurements_and_a_bottle_counts_once():
    assert noncompliance((1, "1.1"), (2, "ND")) == []
    assert noncompliance((1, "1.1"), (1, "1.1"), (2, "1")) == []
    assert noncompliance((1, "1.2"), (1, "1.1"), (2, "1"))[0][1:] == ("technical review", 1, 2)


def test_a_finding_keeps_its_eleven_fields_and_its_particulars():
    (finding,) = check(flowing(2, 10, bod=200), town(bod='daily_load = "< 2 kg/d"')).findings
    assert len(finding) == 11
    for same in (
        finding._replace(note=""),
        copy.copy(finding),
        pickle.loads(pickle.dumps(finding)),
    ):
        assert (same.unit, same.strict, same.limit_kind) == ("kg/d", True, "daily_load")
    assert to_frame([finding]).iloc[0][["unit", "strict"]].tolist() == ["kg/d", True]


@pytest.mark.parametrize(
    ("key", "figures", "cause"),
    [
        ("zinc", 'max = "> 2 mg/L"', "have < before it"),
        ("zinc", 'daily_load = "2 kg"', "not a mass per day"),
        ("ph", 'daily_load = "2 kg/d"', "needs a concentration"),
        ("zinc", 'min = "3 mg/L", grab_max = "2 mg/L"', "min 3 is above grab_max 2"),
        ("zinc", 'max = "2 mg/L", basis = "NH3"', "cannot be converted"),
        ("ammonia", 'max = "2 mg/L", basis = "mush"', "not a basis"),
        ("zinc", 'max = "2 mg/L", excluding = ["lead"]', "for a group"),
        ("btex", 'max = "2 mg/L", excluding = ["lead"]', "lead is not a member"),
        ("metals", 'max = "2 mg/L", members = ["zink"]', "zink"),
        ("metals", 'max = "2 mg/L", members = ["ph"]', "cannot be added up"),
        ("metals", 'min = "2 mg/L", members = ["zinc"]', "lower limit"),
        ("metals", 'max = "2 mg/L"', "metals"),
        ("zinc", "prohibited = false", "needs one of"),
    ],
)
def test_mistakes_are_refused(key, figures, cause):
    with pytest.raises(InputError, match=cause):
        town(**{key: figures})


def test_a_constant_far_from_the_true_one_is_refused():
    with pytest.raises(InputError, match=r"constant.*within 1%"):
        town('constant = "8.34 lb/US gal"', zinc='max = "1 mg/L"')


def test_members_in_a_days_different_bottles_add_up():
    grab, composite = sample("2025-06-02", "G", kind=Kind.GRAB), sample("2025-06-02", "C")
    limit_set = town(btex='daily_average = "1 mg/L"')
    apart = of(grab, toluene="0.9") + of(composite, benzene="0.2")
    assert found(check(apart, limit_set)) == ["btex 1.1 exceeds"]
    alike = of(grab, toluene="1.7", benzene="0.1") + of(composite, toluene="0.1", benzene="0.1")
    assert verdict(limit_set, alike) == "complies"  # The mean of 1.8 and 0.2.


def test_a_month_whose_days_had_different_members_measured_is_not_passed_on_their_mean():
    results = of(sample("2025-06-02"), toluene="1.8") + of(sample("2025-06-09"), benzene="0.1")
    outcome = check(results, town(btex='monthly_average = "1 mg/L"'))
    assert found(outcome) == ["btex 1.9 indeterminate"]


@pytest.mark.parametrize(
    ("limit", "advice"),
    [
        ({"zinc": 'daily_max = "1 mg/L"'}, "write daily_average for a day's mean"),
        ({"bod": 'max = "500 lb/day"'}, "goes under daily_load"),
        ({"ammonia": 'max = "1 mg/L as NH3"'}, 'give basis = "NH3"'),
        ({"flash_point": 'max = "140 °F"'}, "write min"),
    ],
)
def test_a_bylaws_own_wording_is_pointed_to_the_right_key(limit, advice):
    with pytest.raises(InputError, match=advice):
        town(**limit)


def test_a_known_analyte_in_an_unusable_unit_is_not_called_unknown():
    outcome = check([result(BOTTLE, "Settleable solids", 5)], AQUATERA)
    assert list(outcome.not_checked) == [
        "kept under the lab's name, since its unit or basis cannot be converted"
    ]
