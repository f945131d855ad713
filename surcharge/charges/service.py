"""The ordinary parts of a wastewater bill: fixed charges, and consumption in blocks."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from lab import InputError, Problem
from lab.common.rule_fields import Volume, Words
from lab.common.rule_files import Rule
from lab.display_units import DisplayUnits
from lab.units import Dimension
from surcharge.charges.base import AccountCharge, Usage, priced, seamless, shown
from surcharge.facts import FactKind, fact_place
from surcharge.months import Slice
from surcharge.rates import Counted, PerTime, PerVolume, Rate
from surcharge.workings import Step


def duration(rate: Rate, slices: Iterable[Slice]) -> Fraction:
    """How many of the rate's days, months, quarters or years the slices cover."""
    return sum((_length(piece, Counted(rate.per)) for piece in slices), Fraction(0))


def _length(piece: Slice, per: Counted) -> Fraction:
    match per:
        case Counted.DAY:
            return Fraction(piece.days.days)
        case Counted.MONTH:
            return piece.months
        case Counted.QUARTER:
            return piece.months / 3
        case _:
            return piece.years


class Fixed(AccountCharge):
    """So much for a length of time: one `rate`, or `rates` chosen `by` a fact such as the meter."""

    rate: PerTime | None = None
    by: str = ""
    rates: dict[str, PerTime] = {}
    per: str = ""
    """A fact that counts the units charged, such as parcels."""
    label: str = ""

    @property
    def whole_bill_only(self) -> bool:
        return True

    @model_validator(mode="after")
    def _has_one_kind_of_rate(self) -> Self:
        if (self.rate is None) != bool(self.by) or bool(self.by) != bool(self.rates):
            raise InputError("needs either rate, or by and rates")
        return self

    def facts_used(self) -> Iterator[tuple[str, str, FactKind]]:
        if self.by:
            yield "by", self.by, "choice"
        if self.per:
            yield "per", self.per, "number"

    def steps(self, usage: Usage) -> Iterator[Step]:
        label, facts = self.label or self.title, usage.facts
        rate = self.rate or self.rates[facts.choice(self.by)]
        if self.by:
            label += f" ({facts.title(self.by).lower()} {facts.choice(self.by)})"
        time = duration(rate, usage.slices)
        days = sum(piece.days.days for piece in usage.slices)
        arithmetic = f"{shown(time)} {rate.per}{'s' if time > 1 else ''}"
        if time.denominator > 1:
            arithmetic += f" ({days} days)"
        count = facts.number(self.per) if self.per else Fraction(1)
        if self.per:
            arithmetic = f"{facts.title(self.per)}: {shown(count)} × {arithmetic}"
        if count:
            yield priced(label, count * time, rate, self.section, arithmetic=arithmetic)


class Block(Rule):
    """A band of monthly volume, at a rate or at the account's own `negotiated` rate."""

    above: Volume = Fraction(0)
    up_to: Volume | None = None
    rate: PerVolume | None = None
    negotiated: str = ""

    @model_validator(mode="after")
    def _has_one_rate(self) -> Self:
        if (self.rate is None) != bool(self.negotiated):
            raise InputError("needs either rate or negotiated")
        return self

    def words(self, units: DisplayUnits) -> str:
        if self.up_to is None:
            return f"Over {units.volume_words(self.above)} a month" if self.above else "All volume"
        top = units.volume_words(self.up_to)
        if not self.above:
            return f"First {top} a month"
        return f"{units.figure(self.above, Dimension.VOLUME)} to {top} a month"


class SeasonalCap(Rule):
    """In these months, volume is at most a fact such as the winter average, plus a margin."""

    months: tuple[Annotated[int, Field(ge=1, le=12)], ...]
    fact: str
    plus: Volume = Fraction(0)
    section: Words


class Consumption(AccountCharge):
    """A price on volume."""

    blocks: Annotated[tuple[Block, ...], AfterValidator(seamless)]
    cap: SeasonalCap | None = None

    @property
    def whole_bill_only(self) -> bool:
        return True

    def facts_used(self) -> Iterator[tuple[str, str, FactKind]]:
        if self.cap:
            yield "cap.fact", self.cap.fact, "volume"
        yield from (("blocks", b.negotiated, "rate") for b in self.blocks if b.negotiated)

    def steps(self, usage: Usage) -> Iterator[Step]:
        capped = [(piece, *self._capped(usage, piece)) for piece in usage.slices]
        note = " ".join(dict.fromkeys(note for _, _, note in capped if note))
        in_all = usage.units.volume_words(sum((v for _, v, _ in capped), Fraction(0)))
        arithmetic = f"This block’s part of {in_all}" if self.blocks[1:] else f"All of {in_all}"
        months = sum(map(usage.allowance, usage.slices), Fraction(0))
        if self.blocks[1:] and months != 1:
            arithmetic += f", with each block at {shown(months)} × its size for a month"
        for block in self.blocks:
            volume = sum(
                (_within(block, v, usage.allowance(piece)) for piece, v, _ in capped), Fraction(0)
            )
            if volume or block is self.blocks[0]:
                rate = block.rate or self._negotiated(usage, block)
                label = block.words(usage.units)
                yield priced(label, volume, rate, self.section, arithmetic=arithmetic, note=note)
                note = ""

    def _capped(self, usage: Usage, piece: Slice) -> tuple[Fraction, str]:
        volume = usage.volume(piece.days)
        if self.cap is None or piece.days.start.month not in self.cap.months:
            return volume, ""
        name, usual = usage.facts.title(self.cap.fact).lower(), usage.facts.get(self.cap.fact)
        if usual is None:
            return volume, f"No {name} is known, so no cap applies ({self.cap.section})."
        if volume <= (cap := (usual + self.cap.plus) * usage.allowance(piece)):
            return volume, ""
        words = usage.units.volume_words
        return cap, (
            f"Capped at the {name} of {words(usual)} plus {words(self.cap.plus)} a month "
            f"({self.cap.section})."
        )

    def _negotiated(self, usage: Usage, block: Block) -> Rate:
        if rate := usage.facts.rate(block.negotiated):
            return rate
        units = usage.units
        cause = (
            f"is needed, because the rate above {units.volume_words(block.above)} a month is "
            f'negotiated ({self.section}); give the agreed figure, such as "0.50 $/{units.volume}"'
        )
        raise InputError(Problem(fact_place(block.negotiated), cause))


def _within(block: Block, volume: Fraction, months: Fraction) -> Fraction:
    top = volume if block.up_to is None else min(volume, block.up_to * months)
    return max(Fraction(0), top - block.above * months)
