"""A higher price on all volume in a month when the discharge broke the limits."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from lab import Kind, Sample
from lab.common.periods import Period
from lab.common.rule_fields import Name, Volume
from limits import Basis, Status, check
from limits.kinds import FLOW
from surcharge.account import Sewer
from surcharge.charges.base import AccountCharge, Usage, priced
from surcharge.charges.strength import NOTHING, total
from surcharge.currencies import payable
from surcharge.facts import FactKind
from surcharge.months import Slice
from surcharge.rates import PerVolume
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
        months: dict[Period, list[Slice]] = defaultdict(list)
        for piece in usage.slices:
            months[piece.billing_month].append(piece)
        restricted: list[Slice] = []
        for month, pieces in months.items():
            if why := self._reason(usage, month):
                yield self._restricted_usage(usage, pieces, why)
                restricted += pieces
        if restricted:
            ordinary = self._ordinary_charge(replace(usage, slices=restricted))
            yield Step("Less the ordinary usage charge", -ordinary, self.section)
        else:
            yield self._ordinary_month(usage)

    def _restricted_usage(self, usage: Usage, pieces: Sequence[Slice], why: str) -> Step:
        volume = usage.volume(Period(pieces[0].days.start, pieces[-1].days.end))
        least, arithmetic = NOTHING, ""
        if usage.facts.choice("metered") == "yes":
            least = self.minimum * sum(map(usage.allowance, pieces))
        if least:
            words = usage.units.volume_words
            arithmetic = f"The greater of {words(volume)} and {words(least)}"
        label, billed = f"Restricted usage, {pieces[0].billing_month.words}", max(volume, least)
        return priced(label, billed, self.rate, self.section, arithmetic=arithmetic, note=why)

    def _ordinary_charge(self, usage: Usage) -> Fraction:
        ordinary = NOTHING
        for charge in usage.charges.values():
            is_replaced = charge.line == self.in_place_of and charge.applies(usage.facts)
            if is_replaced and isinstance(charge, AccountCharge):
                ordinary += total(charge.steps(usage))
        if usage.is_split:
            return ordinary
        # Rounded as on its own line, so that the two lines add up.
        return Fraction(payable(ordinary, usage.currency))

    def _reason(self, usage: Usage, month: Period) -> str:
        if self.permit and usage.facts.get(self.permit) == "yes":
            return f"{usage.facts.title(self.permit)}."
        if self.permit and (held := _permits_in(month, usage)):
            return " ".join(held)
        return " ".join(sorted(_exceedances_in(month, usage)))

    def _ordinary_month(self, usage: Usage) -> Step:
        kinds = {
            result.sample.kind
            for piece in usage.slices
            for sewer in usage.account.sewers
            for result in sewer.results
            if result.sample.date in piece.days and not result.withheld
            if _counts(result.sample, sewer)
        }
        note = "No composite sample in the period exceeded the limits."
        if Kind.COMPOSITE not in kinds:
            note = "No composite sample was collected in the period."
        if Kind.UNKNOWN in kinds:
            note += " Samples that are not known to be composites were left out."
        return Step("Not restricted", NOTHING, self.section, note=note)


def _counts(sample: Sample, sewer: Sewer) -> bool:
    return not sample.by_customer or sample.id in sewer.admitted


def _permits_in(month: Period, usage: Usage) -> list[str]:
    """A sentence for each permit that was held on any day of a month."""
    held = {
        f"Permit {permit.section} is held at {sewer.site} from {permit.start} to {permit.end}."
        for sewer in usage.account.sewers
        for permit in sewer.permits
        if month.overlap(Period(permit.start, permit.end))
    }
    return sorted(held)


def _exceedances_in(month: Period, usage: Usage) -> Iterator[str]:
    """A sentence for each composite of a month that exceeds a limit's figure.

    What is prohibited outright is an offence, and no rate makes it allowed.
    """
    assert usage.limit_set is not None
    composites = []
    for sewer in usage.account.sewers:
        for result in sewer.results:
            sample = result.sample
            if _counts(sample, sewer) and sample.kind == Kind.COMPOSITE and sample.date in month:
                composites.append(result)
    for finding in check(composites, usage.limit_set).findings:
        exceeds = finding.status is Status.EXCEEDS and not finding.prohibited
        if exceeds and finding.basis is Basis.SAMPLE and finding.analyte != FLOW:
            yield f"Composite {finding.sample} of {finding.date}: {finding.shown_in(usage.units)}."
