"""Results and permits that a program builds, in its own units."""

from datetime import date
from decimal import Decimal

import pint
import pytest

import limits
from lab import InputError, Result
from tests.build import rules, sample

Q = pint.Quantity
BOTTLE = sample("2025-06-02", "S-7")
LIMITS = rules("""
    name = "test"
    title = "Test"
    [[version]]
    from = 2025-01-01
    [version.limits]
    zinc = { max = "1 mg/L", section = "s.1" }
    bod = { monthly_average = "300 mg/L", section = "s.2" }
    temperature = { max = "65 °C", section = "s.3" }
""")


def found(analyte, value, unit="mg/L", permits=()):
    return limits.check([Result(BOTTLE, analyte, value, unit=unit)], LIMITS, permits).findings


def test_a_result_is_judged_in_its_own_unit():
    assert found("zinc", 500, "µg/L") == ()
    assert found("temperature", Q(149.0, "degF")) == ()
    assert found("bod", Q(300.0, "g/m**3")) == ()
    assert [f.value for f in found("bod", 2.5, "g/L")] == [2500]
    assert [f.value for f in found("temperature", Decimal(66))] == [66]
    with pytest.raises(InputError, match=r"S-7.*mg/kg"):
        found("zinc", 5, "mg/kg")


def test_a_finding_has_quantities_and_a_frame():
    (finding,) = found("zinc", 1500, "µg/L")
    assert finding.quantity - finding.limit_quantity == Q(500, "ug/L")
    row = limits.to_frame([finding]).iloc[0]
    assert row[["sample", "status", "value", "limit"]].tolist() == ["S-7", "exceeds", 1.5, 1]
    assert list(limits.to_frame(limits.check([], LIMITS))) == list(row.index)


def test_a_permits_figures_may_be_quantities():
    def permit(most):
        days = {"start": date(2025, 6, 1), "end": date(2025, 6, 30)}
        return limits.Permit(site="MH-1", analyte="zinc", section="P-1", max=most, **days)

    assert [f.limit for f in found("zinc", 0.4, permits=[permit(Q(300.0, "ug/L"))])] == [
        Decimal("0.3")
    ]
    with pytest.raises(ValueError, match="not a concentration"):
        permit(Q(3, "kg"))


def test_a_wrong_type_is_named():
    with pytest.raises(InputError, match=r"load_limits.*but got str"):
        limits.check([], "aquatera-3246")
    with pytest.raises(InputError, match="Permit, but got dict"):
        limits.check([], LIMITS, [{}])
    with pytest.raises(InputError, match="findings, but got Result"):
        limits.to_frame([Result(BOTTLE, "zinc", 1)])


def test_a_finding_shows_the_digits_that_decide_it():
    (finding,) = found("zinc", 1.0000000000000002)
    assert "1.0000000000000002 mg/L is above the limit of 1 mg/L" in str(finding)
