"""A site's own figures, in place of the bylaw's."""

from collections.abc import Iterable
from typing import Any, Self

from pydantic import Field, model_validator

from lab import InputError
from lab.common.rule_fields import Day, Words
from limits.kinds import LimitKind
from limits.limit import Limit

_FROM_THE_LIMIT = (
    *("name", "members", "excluding", "counts_above"),
    *("basis", "non_detects", "unless_load_below"),
)
"""What a permit takes from the limit that it overrides, unless it gives its own."""


class Permit(Limit):
    """A site's own figures for one analyte between two dates. `section` names the permit."""

    site: Words
    start: Day = Field(alias="from")
    end: Day = Field(alias="to")

    @model_validator(mode="before")
    @classmethod
    def _dates_by_their_python_names(cls, fields: Any) -> Any:
        """A program cannot write `from=`, so it may write `start=` and `end=`."""
        if not isinstance(fields, dict) or "from" in fields or "to" in fields:
            return fields
        aliases = {"start": "from", "end": "to"}
        return {aliases.get(name, name): value for name, value in fields.items()}

    @model_validator(mode="after")
    def _runs_forwards(self) -> Self:
        if self.end < self.start:
            raise InputError(f"ends on {self.end}, before it starts on {self.start}")
        return self

    def replaces(self, kind: LimitKind) -> bool:
        """Whether the bylaw's figure of this kind gives way.

        A permit's `max` also replaces `grab_max`, and any figure lifts a prohibition.
        """
        return kind.outright or any(own == kind or own.covers(kind) for own in self.figures)

    def over(self, limit: Limit | None) -> Limit:
        """The limit with this permit's figures in place of its own."""
        if limit is None:
            return self
        inherited = [name for name in _FROM_THE_LIMIT if name not in self.model_fields_set]
        inherited += [kind.key for kind in limit.figures if not self.replaces(kind)]
        merged = self.model_copy(update={name: getattr(limit, name) for name in inherited})
        merged._own_analytes = limit.own_analytes or self.own_analytes
        return merged


def as_defined_by(limits: Iterable[Limit], analyte: object) -> dict[str, Any]:
    """What a permit must repeat to name a sum that only these limits define. The last one wins."""
    sums = [limit for limit in limits if limit.analyte == analyte and limit.members]
    return {"name": sums[-1].name, "members": list(sums[-1].members)} if sums else {}
