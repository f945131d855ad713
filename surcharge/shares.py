"""A charge in steps on a bill that has several sewers, or rates or terms that change.

The steps are always worked out on the whole bill's volume, days and other lines. Each sewer, and
each run of days, then takes its share of the amounts. So the bill as a whole meets a gate or a
band, however it is cut up, and a price that is in proportion to volume comes out as it would alone.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from lab.common.numbers import as_decimal
from surcharge.account import flow_on
from surcharge.charges.steps.charge import Steps
from surcharge.charges.steps.pricing import WholeBill, priced_steps
from surcharge.discharges import Discharge
from surcharge.schedule import Part
from surcharge.stretches import Assessment
from surcharge.workings import Line, Step


def shared_steps(
    charge: Steps,
    assessments: Sequence[Assessment],
    assessment: Assessment,
    part: Part,
    line: Callable[[str], Line | None],
) -> Iterator[Step]:
    """The steps of one part of one of a bill's `assessments`."""
    parts = [part for each in assessments for part in each.plan.parts]
    bill = WholeBill(
        currency=assessment.tariff.currency,
        facts=assessment.facts,
        days=sum(part.days.days for part in parts),
        months=sum((piece.months for part in parts for piece in part.slices), Fraction(0)),
        volume=lambda: sum((_volume(charge, each) for each in assessments), Fraction(0)),
        line=line,
    )
    is_known = all(each.volume.cubic_metres is not None for each in assessments)
    by_volume = charge.uses_volume and is_known and bill.volume() > 0
    for discharge in _sewers(charge, assessment):
        if by_volume:
            share = _own_volume(charge, assessment, discharge, part) / bill.volume()
        else:
            share = Fraction(part.days.days, bill.days) * _of_flow(charge, assessment, discharge)
        for step in priced_steps(charge, bill, discharge.means):
            yield _share_of(step, share, by_volume)


def _sewers(charge: Steps, assessment: Assessment) -> Sequence[Discharge]:
    """Steps that use no mean are worked out once for the account."""
    return assessment.charged if charge.analytes_needed() else assessment.charged[:1]


def _flows(charge: Steps, assessment: Assessment) -> list[Fraction]:
    """Strength is priced on the sewers' own flows, where those are measured."""
    flows = [each.sewer.flow for each in assessment.charged if each.sewer.flow is not None]
    return flows if charge.analytes_needed() else []


def _volume(charge: Steps, assessment: Assessment) -> Fraction:
    flows = _flows(charge, assessment)
    return sum(flows, Fraction(0)) if flows else assessment.volume.on(assessment.days)


def _own_volume(
    charge: Steps, assessment: Assessment, discharge: Discharge, part: Part
) -> Fraction:
    if not _flows(charge, assessment):
        return assessment.volume.on(part.days)
    return flow_on(part.days, assessment.days, discharge.sewer)


def _of_flow(charge: Steps, assessment: Assessment, discharge: Discharge) -> Fraction:
    """A sewer's share of its account."""
    if in_all := sum(_flows(charge, assessment), Fraction(0)):
        return (discharge.sewer.flow or 0) / in_all
    return Fraction(1, len(_sewers(charge, assessment)))


def _share_of(step: Step, share: Fraction, by_volume: bool) -> Step:
    if share == 1 or not step.amount:
        return step
    basis = "by its share of the volume" if by_volume else "by its share of the days and the flow"
    return replace(
        step,
        amount=step.amount * share,
        quantity=step.amount,
        rate=as_decimal(share),
        note=f"That is for the whole bill, and this part is charged {basis}.",
    )
