"""Changing how long a utility lets samples wait to be analysed."""

from collections.abc import Mapping
from datetime import timedelta

from sqlmodel import col

from lab import ANALYTES, InputError, Problem
from lab.common.problems import attempt, located, refuse
from lab.holding_times import holding_time_words, parse_holding_time
from lab.names import key_named, not_in_catalogue
from overstrength.access import Actor, Role
from overstrength.ledger.results.holding_times import note_late_analyses, own_holding_times
from overstrength.store.database import Database
from overstrength.store.tables import HoldingTime
from overstrength.store.work import Work

USUAL = "usual"
"""In place of a time, to go back to the catalogue's."""


def set_holding_times(db: Database, actor: Actor, times: Mapping[str, str]) -> None:
    """Give analytes times such as `4 days`. The flags of stored results follow."""
    with db.work(actor, Role.ADMINISTRATOR) as work:
        problems: list[Problem] = []
        asked = [attempt(problems, _asked, name, text) for name, text in times.items()]
        refuse(problems)
        before = own_holding_times(work)
        for key, length in dict(filter(None, asked)).items():
            if length != before.get(key):
                _store(work, key, length)
                was, now = _words(before.get(key)), _words(length)
                work.audit("changed a holding time", ANALYTES[key].name, before=was, after=now)
        if own_holding_times(work) != before:
            note_late_analyses(work)


def _asked(name: str, text: str) -> tuple[str, timedelta | None]:
    if not (key := name if name in ANALYTES else key_named(name)):
        raise InputError(not_in_catalogue(name))
    with located(ANALYTES[key].name):
        return key, None if text.strip().lower() == USUAL else parse_holding_time(text)


def _words(length: timedelta | None) -> str:
    return holding_time_words(length) if length else USUAL


def _store(work: Work, key: str, length: timedelta | None) -> None:
    minutes = length // timedelta(minutes=1) if length else None
    if stored := work.all(HoldingTime, col(HoldingTime.analyte) == key):
        work.change(stored[0], minutes=minutes)
    else:
        work.add(HoldingTime(analyte=key, minutes=minutes))
