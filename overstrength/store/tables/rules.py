"""A utility's own tariffs, limit sets and import profiles."""

from typing import Literal

from overstrength.store.tables.base import Row, word_field

RuleKind = Literal["tariff", "limits", "profile"]


class StoredRules(Row, table=True):
    """A utility's own tariff, limit or profile file. The newest of a name is the one in use."""

    kind: RuleKind = word_field()
    name: str
    text: str
