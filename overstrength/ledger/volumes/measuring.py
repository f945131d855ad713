"""From an entry to an account's volume in cubic metres, asking what cannot be told."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

from lab import InputError, Problem
from lab.common.numbers import figure
from lab.common.problems import did_you_mean
from lab.units import figure_with_unit, is_thousand_or_million
from lab.volume_units import Gallon, needs_gallon, unit_objection, volume_unit
from overstrength.ledger.accounts.lookup import site_named, sites_of
from overstrength.ledger.settings import settings_of
from overstrength.ledger.units import units_of_account, usual_units
from overstrength.ledger.volumes import asking
from overstrength.ledger.volumes.asking import GALLON, ROLLOVER
from overstrength.ledger.volumes.entries import VolumeEntry, basis_in, days_in
from overstrength.ledger.volumes.readings import Readings, written
from overstrength.ledger.volumes.records import BASIS_WORDS, NO_TRACE, AccountVolume, MeterTrace
from overstrength.questions import Interview
from overstrength.store.work import Snapshot

_MOST_IN_A_DAY = 1_000_000


@dataclass
class VolumeMeasurer:
    """Measures the entries of one list, or one that was typed."""

    snapshot: Snapshot
    accounts: Mapping[str, int]
    interview: Interview
    queries: list[str] = field(default_factory=list)

    def volume(self, entry: VolumeEntry) -> AccountVolume | None:
        """None if the answer to a question was to leave it out."""
        account_id, basis = self._account_id(entry.account), _basis(entry)
        site_id = self._site_id(entry, account_id) if entry.site else None
        days = days_in(entry.period, entry.may_be_a_month)
        meter = f", meter {entry.meter}" if entry.meter else ""
        named = str(Problem(entry.place, f"account {entry.account}{meter}"))
        usage, spelling = _usage(entry, basis)
        if not (measured := self._measured(entry, usage, named)):
            return None
        amount, trace = measured
        scale, whose = self._scale(spelling, entry)
        typed = _typed(entry, amount) + whose
        if (cubic_metres := amount * scale) > _MOST_IN_A_DAY * days.days:
            most = units_of_account(self.snapshot, account_id).volume_words(_MOST_IN_A_DAY, 0)
            raise InputError(
                f"{typed} is more than {most} a day, which no account discharges; check the "
                "figure and its unit"
            )
        return AccountVolume(
            account_id=account_id,
            site_id=site_id,
            days=days,
            basis=basis,
            cubic_metres=cubic_metres,
            typed=typed,
            meter=entry.meter,
            trace=trace,
            between_reads=entry.between_reads,
            named=named,
            entry=entry,
        )

    def _account_id(self, code: str) -> int:
        if code not in self.accounts:
            hint = did_you_mean(code, self.accounts) if len(self.accounts) < 1000 else ""
            raise InputError(f'there is no account "{code}"{hint}')
        return self.accounts[code]

    def _site_id(self, entry: VolumeEntry, account_id: int) -> int:
        site_id = site_named(self.snapshot, entry.site).id
        if site_id not in sites_of(self.snapshot, [account_id]):
            raise InputError(f"{entry.site} is not a site of account {entry.account}")
        return site_id

    def _measured(
        self, entry: VolumeEntry, usage: Decimal | None, named: str
    ) -> tuple[Fraction, MeterTrace] | None:
        """How much was used, in the entry's own unit. A usage comes before the readings."""
        if not (read := entry.read):
            return Fraction(usage or 0), NO_TRACE
        current = written(read.current)
        if entry.basis == "opening":
            return Fraction(0), MeterTrace(current_reading=current)
        if read.previous is None:
            return Fraction(usage or 0), MeterTrace(current_reading=current)
        previous = written(read.previous)
        readings = Readings(read.previous, read.current, read.multiplier, read.dials, read.change)
        if usage is not None:
            workings = self._compared(usage, readings, named)
            return Fraction(usage), MeterTrace(previous, current, workings)
        use = readings.use()
        if use is None and self.interview.answer(asking.a_rollover(entry, readings)) == ROLLOVER:
            use = readings.as_rollover()
        return (use.amount, MeterTrace(previous, current, use.workings)) if use else None

    def _compared(self, usage: Decimal, readings: Readings, named: str) -> str:
        """The readings' workings. A usage may be rounded, but should be no further from them."""
        plain_use = readings.use()
        use = plain_use or readings.as_rollover()
        last_digit = Fraction(10) ** int(usage.as_tuple().exponent)
        if use and abs(use.amount - Fraction(usage)) < last_digit:
            return use.workings
        if plain_use:
            but = f"the readings give {written(plain_use.amount)} ({plain_use.workings})"
        else:
            but = readings.fall_words
        self.queries.append(f"{named}: the usage of {usage} is taken, but {but}; check both")
        return f"the usage as given, though {but}"

    def _scale(self, spelling: str, entry: VolumeEntry) -> tuple[Fraction, str]:
        """The cubic metres in a unit, and an aside that says how it was taken."""
        asides, place, is_listed = [], entry.place, entry.unit is not None
        if is_thousand_or_million(spelling):
            many = self.interview.answer(asking.how_many_gallons(spelling, place))
            spelling, asides = f"{many} gal", [f"{many}s"]
        elif is_listed and spelling and (objection := unit_objection(spelling)):
            question = asking.which_unit(spelling, objection, place)
            spelling = asking.UNITS[asking.meaning_of(spelling, question, self.interview)]
            asides = [spelling]
        gallon = self._gallon(spelling, place) if needs_gallon(spelling) else None
        if gallon:
            asides.append(gallon.words)
        return volume_unit(spelling, gallon).scale, f" ({', '.join(asides)})" if asides else ""

    def _gallon(self, spelling: str, place: str) -> Gallon:
        if self._remembered_gallon:
            return Gallon(self.interview.answers.get(GALLON) or self._remembered_gallon)
        question = self.interview.asked.get(GALLON)
        if question is None:
            question = asking.which_gallon(spelling, usual_units(self.snapshot), place)
        return Gallon(self.interview.answer(question))

    @cached_property
    def _remembered_gallon(self) -> str:
        return settings_of(self.snapshot).gallon


def _basis(entry: VolumeEntry) -> str:
    basis = "opening" if entry.basis == "opening" and entry.read else basis_in(entry.basis)
    if basis is None:
        expected = ", ".join(basis for basis in BASIS_WORDS if basis != "opening")
        raise InputError(f'basis "{entry.basis}" is not one of {expected}')
    if entry.site and basis in ("credit", "deduct"):
        what = "a credit" if basis == "credit" else "a deduct meter"
        raise InputError(f"{what} is for the whole account, so it takes no site")
    return basis


def _usage(entry: VolumeEntry, basis: str) -> tuple[Decimal | None, str]:
    """The figure, if there is one, and the unit. Some systems give a deduction a minus sign."""
    if entry.unit is None:
        usage, spelling = figure_with_unit(entry.volume, example="100 m³")
        return usage, spelling
    if entry.volume.startswith("-") and basis not in ("deduct", "opening"):
        raise InputError(
            f"the volume, {entry.volume}, is below zero; if it makes up for an estimate that was "
            "too high, supersede that with one volume for the days of both"
        )
    return figure(entry.volume.removeprefix("-")) if entry.volume else None, entry.unit


def _typed(entry: VolumeEntry, amount: Fraction) -> str:
    if entry.unit is None:
        return entry.volume
    if entry.read and entry.basis == "opening":
        return f"a first reading of {written(entry.read.current)} {entry.unit}"
    times = "× " if entry.unit[:1].isdigit() else ""  # 250 × 1000 gal
    return f"{entry.volume.removeprefix('-') or written(amount)} {times}{entry.unit}"
