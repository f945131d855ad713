"""Working out a bill's lines. Each gathers its steps from every part of the period."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial

from lab import Problem
from lab.common.periods import Period
from lab.common.problems import attempt, refuse
from surcharge.account import flow_on
from surcharge.charges import Charge
from surcharge.charges.base import AccountCharge, Usage
from surcharge.charges.dependent import Percentage
from surcharge.charges.hauled import Hauled
from surcharge.charges.steps.charge import Steps
from surcharge.charges.strength import NOTHING, StrengthCharge, total
from surcharge.currencies import payable
from surcharge.discharges import Discharge
from surcharge.months import Slice
from surcharge.schedule import Part
from surcharge.shares import shared_steps
from surcharge.stretches import Assessment
from surcharge.workings import Line, Step


def lines_of(assessments: Sequence[Assessment]) -> list[Line]:
    """The lines in the order of the tariff's file, and then the fees."""
    is_split = sum(len(each.plan.parts) for each in assessments) > 1
    sheet = _Worksheet(assessments, is_split)
    keys = dict.fromkeys(key for each in assessments for key in each.plan.lines)
    lines = [line for key in keys if (line := sheet.line(key))]
    refuse(sheet.problems)
    fees = [fee for each in assessments for fee in each.account.fees]
    if steps := tuple(Step(fee.title, Fraction(fee.amount), fee.section) for fee in fees):
        amount = payable(total(steps), assessments[-1].tariff.currency)
        lines.append(Line("fees", "Fees and penalties", amount, steps))
    return lines


@dataclass
class _Worksheet:
    """Works out each line once, when the bill or another line first asks for it."""

    assessments: Sequence[Assessment]
    is_split: bool
    """Rates or terms change inside the period, so that it has several parts."""
    done: dict[str, Line | None] = field(default_factory=dict)
    unrounded: dict[tuple[str, Period], Fraction] = field(default_factory=dict)
    """What each part of a split period adds to each line."""
    problems: list[Problem] = field(default_factory=list)

    def line(self, key: str) -> Line | None:
        if key not in self.done:
            self.done[key] = self._worked_out(key)
        return self.done[key]

    def _worked_out(self, key: str) -> Line | None:
        steps: list[Step] = []
        title = ""
        for assessment in self.assessments:
            for part, charge in assessment.plan.lines.get(key, ()):
                found: list[Step] | None
                found = attempt(self.problems, list, self._steps(assessment, part, charge))
                if found:
                    title = title or charge.title
                    steps += self._noted(key, part.days, found) if self.is_split else found
        return self._rounded(key, title, steps) if steps else None

    def _noted(self, key: str, days: Period, steps: list[Step]) -> list[Step]:
        self.unrounded[key, days] = self.unrounded.get((key, days), NOTHING) + total(steps)
        return [step.for_part(f", {days.words}") for step in steps]

    def _billed(self, days: Period, key: str) -> Fraction:
        """A part's share of a line's rounded amount. The shares add up to that amount."""
        if (line := self.line(key)) is None:
            return NOTHING
        if not self.is_split:
            return Fraction(line.amount)
        own, whole = self.unrounded.get((key, days), NOTHING), total(line.workings)
        return Fraction(line.amount) * own / whole if whole else own

    def _billed_evenly(self, part: Part, key: str) -> Fraction:
        pool = next(pool for pool in self._pools() if part in pool)
        billed = sum((self._billed(each.days, key) for each in pool), NOTHING)
        return billed * Fraction(part.days.days, sum(each.days.days for each in pool))

    def _pools(self) -> list[list[Part]]:
        """The parts, together wherever one ends in the billing month in which the next starts."""
        pools: list[list[Part]] = []
        for part in (part for each in self.assessments for part in each.plan.parts):
            if pools and pools[-1][-1].slices[-1].billing_month == part.slices[0].billing_month:
                pools[-1].append(part)
            else:
                pools.append([part])
        return pools

    def _allowance(self, assessment: Assessment, piece: Slice) -> Fraction:
        """A month's blocks and minimums are shared out by volume, however the month is cut up.

        So 55 m³ and then 5 m³ meet a minimum of 60 m³ between them.
        """
        months = volume = NOTHING
        for each in self.assessments:
            if each.volume.cubic_metres is None:
                continue
            for other in (other for part in each.plan.parts for other in part.slices):
                if other.billing_month == piece.billing_month:
                    months += other.months
                    volume += each.volume.on(other.days)
        return months * assessment.volume.on(piece.days) / volume if volume else piece.months

    def _steps(self, assessment: Assessment, part: Part, charge: Charge) -> Iterator[Step]:
        if _only_hauls(assessment) and not isinstance(charge, Hauled | Percentage):
            return
        if not charge.applies(assessment.facts):
            return
        if isinstance(charge, StrengthCharge):
            for discharge in assessment.charged:
                volume = _volume(assessment, discharge, part)
                yield from charge.steps(discharge.means, volume, assessment.tariff.units)
            return
        if isinstance(charge, Steps):
            yield from shared_steps(charge, self.assessments, assessment, part, self._on_whole_bill)
            return
        assert isinstance(charge, AccountCharge)
        usage = Usage(
            account=assessment.account,
            facts=assessment.facts,
            slices=part.slices,
            share=part.share,
            is_split=self.is_split,
            volume=assessment.volume.on,
            allowance=partial(self._allowance, assessment),
            charges=part.version.charges,
            limit_set=assessment.tariff.limit_set,
            currency=assessment.tariff.currency,
            units=assessment.tariff.units,
            billed=partial(self._billed, part.days),
            billed_evenly=partial(self._billed_evenly, part),
        )
        yield from charge.steps(usage)

    def _on_whole_bill(self, key: str) -> Line | None:
        """A surcharge may be a multiple of a line that only the whole bill shows."""
        sheet = self
        if any(each.plan.omitted for each in self.assessments):
            whole = [
                replace(each, plan=replace(each.plan, lines=each.plan.every_line, omitted=()))
                for each in self.assessments
            ]
            sheet = _Worksheet(whole, self.is_split, problems=self.problems)
        return sheet.line(key)

    def _rounded(self, key: str, title: str, steps: list[Step]) -> Line:
        tariff = self.assessments[-1].tariff
        if not (tariff.rounding == "analyte" and any(step.analyte for step in steps)):
            return Line(key, title, payable(total(steps), tariff.currency), tuple(steps))
        amount = payable(0, tariff.currency)
        for analyte in {step.analyte for step in steps}:
            own = total(step for step in steps if step.analyte == analyte)
            amount += payable(own, tariff.currency)
        return Line(key, title, amount, tuple(steps), "Each analyte is rounded on its own.")


def _volume(assessment: Assessment, discharge: Discharge, part: Part) -> Fraction:
    if discharge.sewer.flow is not None:
        return flow_on(part.days, assessment.days, discharge.sewer)
    return assessment.volume.on(part.days) if discharge.established else NOTHING


def _only_hauls(assessment: Assessment) -> bool:
    """A hauler brings loads, and has no premises to bill."""
    return (
        bool(assessment.account.loads)
        and assessment.volume.cubic_metres is None
        and not assessment.account.sewers
        and assessment.facts.given() <= {"axles", "settleable_solids"}
    )
