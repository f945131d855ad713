"""Of several sewers whose flows are not measured, the one that sets the surcharge."""

from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from surcharge.charges.steps.charge import Steps
from surcharge.charges.strength import total
from surcharge.discharges import Discharge
from surcharge.lines import lines_of
from surcharge.stretches import Assessment


def with_strongest(assessment: Assessment) -> Assessment:
    """Charge the one that gives the highest total, not the highest of each analyte."""
    found = assessment.discharges
    if len(found) < 2 or not assessment.plan.analytes or found[0].sewer.flow is not None:
        return assessment

    def cost(discharge: Discharge) -> tuple[Decimal, Fraction, int]:
        on_steps = _bill_with(discharge, assessment)
        return on_steps, _per_cubic_metre(discharge, assessment), discharge.established

    # Of equals, the first by name is taken.
    strongest = max(sorted(found, key=lambda discharge: discharge.sewer.site), key=cost)
    section = assessment.tariff.sewers_section
    warning = (
        f"The sewers' flows are not measured, so the one with the highest surcharge, "
        f"{strongest.sewer.site}, sets it for the whole volume{f' ({section})' if section else ''}."
    )
    return replace(assessment, charged=[strongest], warnings=[*assessment.warnings, warning])


def _bill_with(discharge: Discharge, assessment: Assessment) -> Decimal:
    """Steps need not be in proportion to the volume, so each sewer is tried on the bill itself."""
    if not assessment.plan.lines_of(Steps):
        return Decimal(0)
    lines = lines_of([replace(assessment, charged=[discharge])])
    return sum((line.amount for line in lines), Decimal(0))


def _per_cubic_metre(discharge: Discharge, assessment: Assessment) -> Fraction:
    amount = Fraction(0)
    for part in assessment.plan.parts:
        for charge in part.version.strength_charges:
            if charge.applies(assessment.facts):
                amount += total(charge.steps(discharge.means, part.share))
    return amount
