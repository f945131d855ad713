"""A higher price on all volume in a month when the discharge broke the limits."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from lab import Kind
from lab.common.periods import Period
from lab.common.rule_fields import Name, Volume
from limits import Basis, Status, check
from surcharge.charges.base import AccountCharge, Usage, priced, shown
from surcharge.charges.strength import NOTHING, total
from surcharge.facts import FactKind
from surcharge.rates import PerVolume, cents
from surcharge.workings import Step


class Restricted(AccountCharge):
    """The line is the difference between the restricted price and the ordinary one."""

    rate: PerVolume
    minimum: Volume = NOTHING
    """The least volume billed in a restricted month, for metered accounts."""
    in_place_of: Name
    permit: str = ""
    """A yes-or-no fact that restricts every month. Naming it lets dated permits count too."""

    def facts_used(self) -> Iterator[tuple[str, str, FactKind]]:
        if self.permit:
            yield "permit", self.permit, "yes_no"

    def steps(self, usage: Usage) -> Iterator[Step]:
        months = dict.fromkeys(piece.billing_month for piece in usage.slices)
        reasons = {month: why for month in months if (why := self._reason(usage, month))}
        if not reasons:
            yield self._ordinary_month(usage)
            return
        slices = [piece for piece in usage.slices if piece.billing_month in reasons]
        minimum = self.minimum if usage.facts.choice("metered") == "yes" else NOTHING
        for month, why in reasons.items():
            pieces = [piece for piece in slices if piece.billing_month == month]
            volume = usage.volume(Period(pieces[0].days.start, pieces[-1].days.end))
            least = minimum * sum(piece.months for piece in pieces)
            arithmetic = f"The greater of {shown(volume)} m³ and {shown(least)} m³" if least else ""
            label = f"Restricted usage, {month.words}"
            billed = max(volume, least)
            yield priced(label, billed, self.rate, self.section, arithmetic=arithmetic, note=why)
        ordinary = total(
            step
            for charge in usage.charges.values()
            if charge.line == self.in_place_of
            and isinstance(charge, AccountCharge)
            and charge.applies(usage.facts)
            for step in charge.steps(replace(usage, slices=slices))
        )
        if not usage.is_split:  # Rounded as on its own line, so that the two lines add up.
            ordinary = Fraction(cents(ordinary))
        yield Step("Less the ordinary usage charge", -ordinary, self.section)

    def _reason(self, usage: Usage, month: Period) -> str:
        if self.permit and usage.facts.get(self.permit) == "yes":
            return f"{usage.facts.title(self.permit)}."
        if self.permit and (held := _permits_in(month, usage)):
            return " ".join(held)
        assert usage.limit_set is not None
        composites = (
            result
            for sewer in usage.account.sewers
            for result in sewer.results
            if result.sample.kind == Kind.COMPOSITE and result.sample.date in month
            if not result.sample.by_customer or result.sample.id in sewer.admitted
        )
        return " ".join(
            sorted(
                f"Composite {finding.sample} of {finding.date}: {finding}."
                for finding in check(composites, usage.limit_set).findings
                if finding.status is Status.EXCEEDS and finding.basis is Basis.SAMPLE
            )
        )

    def _ordinary_month(self, usage: Usage) -> Step:
        kinds = {
            result.sample.kind
            for piece in usage.slices
            for sewer in usage.account.sewers
            for result in sewer.results
            if result.sample.date in piece.days and not result.withheld
        }
        note = "No composite sample in the period exceeded the limits."
        if Kind.COMPOSITE not in kinds:
            note = "No composite sample was collected in the period."
        if Kind.UNKNOWN in kinds:
            note += " Samples that are not known to be composites were left out."
        return Step("Not restricted", NOTHING, self.section, note=note)


def _permits_in(month: Period, usage: Usage) -> list[str]:
    """A sentence for each permit that was held on any day of a month."""
    held = {
        f"Permit {permit.section} is held at {sewer.site} from {permit.start} to {permit.end}."
        for sewer in usage.account.sewers
        for permit in sewer.permits
        if month.overlap(Period(permit.start, permit.end))
    }
    return sorted(held)
