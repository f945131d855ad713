"""How long each analyte's samples may wait, at this utility and as a rule."""

from typing import NamedTuple

from lab import ANALYTES
from lab.holding_times import HoldingTimes, holding_time, holding_time_words
from overstrength.access import LAB_STAFF, Actor, Role
from overstrength.ledger.results.holding_times import own_holding_times
from overstrength.store.database import Database


class HoldingTimeLine(NamedTuple):
    analyte: str
    name: str
    holding_time: str
    """The one in force, in words. Empty where there is none."""
    usual: str
    own: bool
    """Whether the utility has set it."""


def list_holding_times(db: Database, actor: Actor) -> list[HoldingTimeLine]:
    """The utility's own first. A dissolved analyte is listed only if it has a time of its own."""
    with db.snapshot(actor, *LAB_STAFF, Role.ADMINISTRATOR) as snapshot:
        own = own_holding_times(snapshot)
    lines = [
        HoldingTimeLine(key, analyte.name, _words(key, own), _words(key, {}), own=key in own)
        for key, analyte in ANALYTES.items()
        if key in own or not key.endswith("_dissolved")
    ]
    return sorted(lines, key=lambda line: not line.own)


def _words(key: str, own: HoldingTimes) -> str:
    length = holding_time(key, own)
    return holding_time_words(length) if length else ""
