"""A utility's settings."""

import json
from decimal import Decimal
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field
from sqlmodel import col

from lab.common.rule_files import Rule
from overstrength.store.tables import Setting
from overstrength.store.work import Snapshot, Work


def _lower_case(text: object) -> str:
    return str(text).lower()


class Settings(Rule):
    utility: str = ""
    """The name at the head of documents."""
    contact: str = ""
    """Where customers should write or call."""
    whole_bill: bool = False
    """Bill every line, and not only those on strength."""
    second_approval: bool = False
    """A result counts only once someone else has approved it."""
    swing_percent: Annotated[int, Field(ge=1, le=10_000)] = 50
    swing_amount: Annotated[int, Field(ge=0, le=10**9)] = 100
    """A draft needs attention when it moves from the last bill by more than both of these."""
    gallon: Annotated[Literal["", "us", "imperial"], BeforeValidator(_lower_case)] = ""
    """Which one is meant by a volume in "gal" or "kgal". It is asked for when first needed."""
    paper: Annotated[Literal["letter", "a4"], BeforeValidator(_lower_case)] = "letter"
    """The size of every PDF's pages."""
    logo: Annotated[str, Field(exclude=True, repr=False)] = ""
    """A small PNG in base64. It comes from a file, so it is not among what is typed or listed."""

    def is_swing(self, before: Decimal, after: Decimal) -> bool:
        change = abs(after - before)
        return change > self.swing_amount and change * 100 > before * self.swing_percent


def settings_of(snapshot: Snapshot) -> Settings:
    return Settings(**{row.key: json.loads(row.value) for row in snapshot.all(Setting)})


def change_setting(work: Work, key: str, value: object) -> None:
    if value == (before := getattr(settings_of(work), key)):
        return
    store_setting(work, key, value)
    work.audit("changed a setting", key, before=before, after=value)


def store_setting(work: Work, key: str, value: object) -> None:
    if stored := work.all(Setting, col(Setting.key) == key):
        work.change(stored[0], value=json.dumps(value))
    else:
        work.add(Setting(key=key, value=json.dumps(value)))
