"""The questions that a volume can raise."""

from lab.display_units import DisplayUnits
from lab.volume_units import Gallon
from overstrength.ledger.volumes.entries import VolumeEntry, days_in
from overstrength.ledger.volumes.readings import Readings, written
from overstrength.questions import Interview, ListQuestion

GALLON = "gallon"
"""The key of the question, and of the setting that remembers its answer."""
ROLLOVER = "rollover"
_SKIP = "skip"
UNITS = {
    "m3": "cubic metres",
    "litres": "litres",
    "megalitres": "megalitres",
    "ft3": "cubic feet",
    "ccf": "hundred cubic feet",
    "gal": "gallons",
    "kgal": "thousand gallons",
}
"""What a billing system's own word for a unit may stand for, by the answer that says so."""
_BASES = {
    "metered": "Water supplied, as read",
    "estimated": "Water supplied, estimated",
    "deduct": "A deduct or irrigation meter, which is taken off",
    "sewer_metered": "A sewer meter",
    "credit": "A sewer credit",
}
_OR_NONE = {_SKIP: "None of these: leave its rows out, so that they reach no bill"}


class LeftOutError(Exception):
    """The answer to a question was to leave the row out. Its text is the reason."""


def meaning_of(word: str, question: ListQuestion, interview: Interview) -> str:
    """A billing system's list may have gas, electricity and fire lines among its water meters."""
    if (answer := interview.answer(question)) == _SKIP:
        raise LeftOutError(f'left out, as are all the rows of "{word}"')
    return answer


def which_gallon(spelling: str, tariffs_units: DisplayUnits, place: str) -> ListQuestion:
    """A tariff's gallon is a hint. Meters need not count in it."""
    text = f'is "{spelling}" in US or imperial gallons? An imperial gallon is a fifth more.'
    for gallon in Gallon:
        if gallon.words in tariffs_units.volume.split():
            text += f" The tariff uses {gallon.words} gallons."
    return ListQuestion(
        key=GALLON,
        text=f"{text} The answer is remembered.",
        choices={gallon.value: f"The {gallon.words} gallon" for gallon in Gallon},
        place=place,
        option=GALLON,
    )


def how_many_gallons(spelling: str, place: str) -> ListQuestion:
    return ListQuestion(
        key=spelling,
        text=f'is "{spelling}" a thousand gallons or a million? It is used for both.',
        choices={"thousand": "A thousand gallons", "million": "A million gallons"},
        place=place,
    )


def which_unit(spelling: str, objection: str, place: str) -> ListQuestion:
    return ListQuestion(
        key=spelling,
        text=f"{objection}. What does it stand for?",
        choices={answer: words.capitalize() for answer, words in UNITS.items()} | _OR_NONE,
        place=place,
    )


def which_basis(word: str, role: str, label: str, place: str) -> ListQuestion:
    return ListQuestion(
        key=f"{role} {word}",
        text=f'"{word}" is not clear under "{label}". What does it stand for?',
        choices=_BASES | _OR_NONE,
        place=place,
    )


def a_rollover(entry: VolumeEntry, readings: Readings) -> ListQuestion:
    choices = {_SKIP: "Leave the row out, to record its use by hand"}
    if rollover := readings.as_rollover():
        used = f"{written(rollover.amount)} {entry.unit}"
        choices = {ROLLOVER: f"It rolled over, and used {used}"} | choices
    whose = f"{entry.account} {entry.meter}".strip()
    return ListQuestion(
        key=f"{whose} {days_in(entry.period, entry.may_be_a_month).end}",
        text=f"for {whose}, {readings.fall_words}. Did the meter roll over? If it was changed, "
        "misread or estimated too high, it did not.",
        choices=choices,
        place=entry.place,
    )
