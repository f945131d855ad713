"""A charge that is written as steps, with the figures and tables that they use."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Annotated, Any, Self

from pydantic import (
    Field,
    PlainValidator,
    PrivateAttr,
    ValidationInfo,
    field_validator,
    model_validator,
)

from lab import InputError
from lab.common.rule_fields import Words, shaped
from lab.common.rule_files import Rule
from lab.own_analytes import own_analytes_in
from surcharge.arithmetic.figures import AnyFigure, AnyUnit, FigureUnit, WrittenFigure
from surcharge.arithmetic.syntax import KEYWORDS, Mention, NameKind, Node, nodes, parse
from surcharge.arithmetic.tables import BandTable
from surcharge.charges.base import Charge

MOST_STEPS = 100
MOST_FIGURES = 200
MOST_TABLES = 20
OF_THE_BILL = ("volume", "days", "months")
"""The names that every step may use."""

StepName = Annotated[str, shaped(r"[A-Za-z_]\w*", "one word of letters, digits and _")]


def _parsed(text: object, info: ValidationInfo) -> Node:
    return parse(str(text), own_analytes_in(info).resolve)


class NamedStep(Rule):
    """One piece of arithmetic. Its `section` is the charge's unless it has its own."""

    title: Words
    section: str = ""
    value: Annotated[Node, PlainValidator(_parsed)]
    unit: AnyUnit | None = None
    """What its answer is shown in."""
    billed: bool = False
    credit: bool = False
    """A billed step may be below zero. Otherwise that is taken for a mistake."""

    @model_validator(mode="after")
    def _credits_only_what_is_billed(self) -> Self:
        if self.credit and not self.billed:
            raise InputError("a credit needs billed = true too")
        return self

    def refers_to(self, kind: NameKind) -> list[str]:
        """What it refers to, of one kind."""
        mentions = (node for node in nodes(self.value) if isinstance(node, Mention))
        return [mention.key for mention in mentions if mention.kind == kind]


class Steps(Charge):
    """The sum of the steps that are `billed`."""

    figures: Annotated[dict[StepName, AnyFigure], Field(max_length=MOST_FIGURES)] = {}
    tables: Annotated[dict[StepName, BandTable], Field(max_length=MOST_TABLES)] = {}
    steps: Annotated[dict[StepName, NamedStep], Field(min_length=1, max_length=MOST_STEPS)]
    only_in_whole_bill: bool = False

    _shown_in: Mapping[str, FigureUnit] = PrivateAttr({})

    @field_validator("figures", "tables", mode="before")
    @classmethod
    def _false_ends_one(cls, entries: Any) -> Any:
        if not isinstance(entries, dict):
            return entries
        return {name: entry for name, entry in entries.items() if entry is not False}

    @model_validator(mode="after")
    def _has_an_amount(self) -> Self:
        if not any(step.billed for step in self.steps.values()):
            raise InputError("needs billed = true on each step that is an amount to pay")
        return self

    @model_validator(mode="after")
    def _names_mean_one_thing(self) -> Self:
        taken = dict.fromkeys(KEYWORDS, "a word of the arithmetic")
        taken |= dict.fromkeys(OF_THE_BILL, "the bill's own")
        for what, names in (("figure", self.figures), ("table", self.tables), ("step", self.steps)):
            for name in names:
                if name in taken:
                    raise InputError(
                        f'the {what} "{name}" needs another name: that is {taken[name]}'
                    )
                taken[name] = f"a {what}"
        return self

    @model_validator(mode="after")
    def _can_be_put_in_order(self) -> Self:
        if circle := [name for name in self.steps if name not in self.order]:
            raise InputError(
                f"these steps wait for themselves, or for each other: {', '.join(circle)}"
            )
        return self

    @cached_property
    def order(self) -> tuple[str, ...]:
        """The steps as they are written, except that each comes after those that it uses."""
        waiting = {
            name: self.steps.keys() & step.refers_to("name") for name, step in self.steps.items()
        }
        done: list[str] = []
        while ready := [name for name, uses in waiting.items() if uses.issubset(done)]:
            done.append(ready[0])
            del waiting[ready[0]]
        return tuple(done)

    @property
    def shown_in(self) -> Mapping[str, FigureUnit]:
        """The unit of each step's answer, and of all that the steps refer to, by its text."""
        return self._shown_in

    def showing(self, units: Mapping[str, FigureUnit]) -> Self:
        checked = self.model_copy()
        checked._shown_in = units
        return checked

    @property
    def whole_bill_only(self) -> bool:
        return self.only_in_whole_bill

    @cached_property
    def uses_volume(self) -> bool:
        return "volume" in self._keys("name")

    def named_figures(self) -> dict[str, WrittenFigure]:
        """All that new rates can change. A table's are `prices.1`, `prices.2` and so on."""
        figures = dict(self.figures)
        for name, bands in self.tables.items():
            for number, band in enumerate(bands, start=1):
                figures[f"{name}.{number}"] = band.value
        return figures

    def analytes_needed(self) -> tuple[str, ...]:
        return self._analytes

    @cached_property  # Speed: a bill asks several times, so this saves 0.1 ms on each.
    def _analytes(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(self._keys("mean", "assessed")))

    def lines_used(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(self._keys("line")))

    def _keys(self, *kinds: NameKind) -> Iterator[str]:
        for step in self.steps.values():
            for kind in kinds:
                yield from step.refers_to(kind)
