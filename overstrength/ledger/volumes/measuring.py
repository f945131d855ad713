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
from lab.volume_units import Gallon, needs_gallon, volume_unit
from overstrength.ledger.accounts.lookup import site_named, sites_of
from overstrength.ledger.settings import settings_of
from overstrength.ledger.units import units_of_account, usual_units
from overstrength.ledger.volumes.entries import VolumeEntry, basis_in, days_in
from overstrength.ledger.volumes.readings import Readings, Use, written
from overstrength.ledger.volumes.records import BASIS_WORDS, NO_TRACE, AccountVolume, Trace
from overstrength.questions import Interview, ListQuestion
from overstrength.store.work import Snapshot

GALLON = "gallon"
"""The key of the question, and of the setting that remembers its answer."""
LEAVE_OUT = "skip"
_MOST_IN_A_DAY = 1_000_000


@dataclass
class Measurer:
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
        scale, whose = self._scale(spelling, entry.place)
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
    ) -> tuple[Fraction, Trace] | None:
        """How much was used, in the entry's own unit. A usage comes before the readings."""
        if not (read := entry.read):
            return Fraction(usage or 0), NO_TRACE
        current = written(read.current)
        if entry.basis == "opening":
            return Fraction(0), Trace(current_reading=current)
        if read.previous is None:
            return Fraction(usage or 0), Trace(current_reading=current)
        previous = written(read.previous)
        readings = Readings(read.previous, read.current, read.multiplier, read.dials, read.change)
        if usage is not None:
            workings = self._compared(usage, readings, named)
            return Fraction(usage), Trace(previous, current, workings)
        if use := readings.use() or self._after_a_fall(entry, readings):
            return use.amount, Trace(previous, current, use.workings)
        return None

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
            but = _fall(readings)
        self.queries.append(f"{named}: the usage of {usage} is taken, but {but}; check both")
        return f"the usage as given, though {but}"

    def _after_a_fall(self, entry: VolumeEntry, readings: Readings) -> Use | None:
        choices = {LEAVE_OUT: "Leave the row out, to record its use by hand"}
        if rollover := readings.as_rollover():
            used = f"{written(rollover.amount)} {entry.unit}"
            choices = {"rollover": f"It rolled over, and used {used}"} | choices
        whose = " ".join(filter(None, (entry.account, entry.meter)))
        last_day = days_in(entry.period, entry.may_be_a_month).end
        question = ListQuestion(
            key=f"{whose} {last_day}",
            text=f"{_fall(readings)}; did the meter roll over? If it was changed, misread or "
            "estimated too high, it did not.",
            choices=choices,
            place=entry.place,
        )
        return None if self.interview.answer(question) == LEAVE_OUT else rollover

    def _scale(self, spelling: str, place: str) -> tuple[Fraction, str]:
        """The cubic metres in a unit, and an aside that says how it was taken."""
        asides = []
        if is_thousand_or_million(spelling):
            many = self.interview.answer(_how_many(spelling, place))
            spelling, asides = f"{many} gal", [f"{many}s"]
        gallon = self._gallon(spelling, place) if needs_gallon(spelling) else None
        if gallon:
            asides.append(gallon.words)
        return volume_unit(spelling, gallon).scale, f" ({', '.join(asides)})" if asides else ""

    def _gallon(self, spelling: str, place: str) -> Gallon:
        if self._remembered_gallon:
            return Gallon(self.interview.answers.get(GALLON) or self._remembered_gallon)
        question = self.interview.asked.get(GALLON) or self._which_gallon(spelling, place)
        return Gallon(self.interview.answer(question))

    @cached_property
    def _remembered_gallon(self) -> str:
        return settings_of(self.snapshot).gallon

    def _which_gallon(self, spelling: str, place: str) -> ListQuestion:
        text = f'is "{spelling}" in US or imperial gallons? An imperial gallon is a fifth more.'
        shown_in = usual_units(self.snapshot).volume.split()
        for gallon in Gallon:
            if gallon.words in shown_in:
                text += f" The tariff uses {gallon.words} gallons."
        return ListQuestion(
            key=GALLON,
            text=f"{text} The answer is remembered.",
            choices={gallon.value: f"The {gallon.words} gallon" for gallon in Gallon},
            place=place,
            option=GALLON,
        )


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
    return f"{entry.volume or written(amount)} {entry.unit}"


def _fall(readings: Readings) -> str:
    if readings.change:
        return "the old or the new meter's reading falls"
    return f"the reading falls from {written(readings.previous)} to {written(readings.current)}"


def _how_many(spelling: str, place: str) -> ListQuestion:
    return ListQuestion(
        key=spelling,
        text=f'is "{spelling}" a thousand gallons or a million? Billing systems use it for both.',
        choices={"thousand": "A thousand gallons", "million": "A million gallons"},
        place=place,
    )
