"""Samples and results.

These are named tuples because a city's import builds a million of them. Programs unpack them by
position, so they never gain a field.
"""

from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from lab.common.numbers import digits

if TYPE_CHECKING:
    from lab.quantities import AnyQuantity

Qualifier = Literal["", "<", ">"]


class Kind(StrEnum):
    """How a sample was collected."""

    COMPOSITE = "composite"
    GRAB = "grab"
    UNKNOWN = "unknown"


class Source(NamedTuple):
    """The file, and the sheet or the PDF's page in it, that a table came from."""

    file: str = ""
    sheet: str = ""
    """A page is written `[page 3]`, which no workbook allows as a sheet's name."""

    @classmethod
    def of_page(cls, file: str, page: int) -> "Source":
        """A page of a PDF, whose rows are its lines of text from the top.

        >>> Source.of_page("march.pdf", 3).at(14)
        'march.pdf, page 3, line 14'
        """
        return cls(file, f"[page {page}]")

    @property
    def page(self) -> int:
        """The number of a PDF's page, or 0 in any other file."""
        number = self.sheet.removeprefix("[page ").removesuffix("]")
        return int(number) if number.isdecimal() and self.sheet == f"[page {number}]" else 0

    @property
    def row_word(self) -> str:
        return "line" if self.page else "row"

    def at(self, row: int = 0) -> str:
        """A place as a user would look for it: `march.xlsx, sheet "Results", row 14`."""
        parts = [self.file] if self.file else []
        if page := self.page:
            parts.append(f"page {page}")
        elif self.sheet:
            parts.append(f'sheet "{self.sheet}"')
        if row:
            parts.append(f"{self.row_word} {row}")
        return ", ".join(parts)


class Sample(NamedTuple):
    """One bottle of wastewater. Times are local clock times, with no zone."""

    site: str
    id: str
    date: date
    """The local day on which collection ended."""
    kind: Kind = Kind.UNKNOWN
    start: datetime | None = None
    end: datetime | None = None
    flow: Decimal | None = None
    """Cubic metres discharged on the day of the sample, for flow-weighted means.

    A sample built by hand may have a pint quantity here: a volume, or a rate such as m³/day.
    """
    collector: str = ""
    lab: str = ""
    by_customer: bool | Literal["self-reported"] = False
    """True if the customer brought it to a review, and `"self-reported"` if in a routine report."""

    @property
    def self_reported(self) -> bool:
        """Whether it is from the customer's self-monitoring."""
        return self.by_customer == "self-reported"

    @property
    def client_id(self) -> str:
        """The technician's own name for the bottle, where a file also gives the lab's number.

        Of a file's two names for a bottle, this is whichever did not become `id`: the `Sample ID`
        beside a `Lab ID`, but the `Lab ID` beside a column headed just `Sample`. It is empty where
        that name serves as the site. It never tells one bottle from another, so `==` ignores it.
        """
        return ""

    def with_client_id(self, client_id: str) -> "Sample":
        """The same sample under a second name, or under none if that is empty."""
        if client_id == self.client_id:
            return self
        if not client_id:
            return Sample._make(self)
        sample = _TwiceNamedSample._make(self)
        sample._client_id = client_id
        return sample


class _TwiceNamedSample(Sample):
    """It keeps the client ID beside the tuple, since programs unpack a sample's ten fields."""

    _client_id = ""

    @property
    def client_id(self) -> str:
        return self._client_id

    def _replace(self, /, **changes: Any) -> Sample:  # type: ignore[override]
        return Sample._make(self)._replace(**changes).with_client_id(self.client_id)

    __replace__ = _replace

    def __repr__(self) -> str:
        return f"{Sample._make(self)!r}.with_client_id({self.client_id!r})"


def said_alike(one: Sample, other: Sample) -> bool:
    """Whether two samples agree in every detail, down to the client ID that `==` ignores."""
    return one == other and one.client_id == other.client_id


class Result(NamedTuple):
    """One analysis of one sample, with its meaning beside what the lab typed."""

    sample: Sample
    analyte: str
    """A key of the catalogue, or the lab's own name where the catalogue has none."""
    value: Decimal | None
    """In `unit`. None only for a non-detect whose limit was not given.

    A result built by hand may have any kind of number here, text, or a pint quantity.
    """
    qualifier: Qualifier = ""
    unit: str = "mg/L"
    """The reader gives mg/L, °C or pH. Any unit that converts to the analyte's own will do."""
    typed_name: str = ""
    typed_value: str = ""
    typed_unit: str = ""
    source: Source = Source()
    row: int = 0
    estimated: bool = False
    analysed: datetime | None = None
    method: str = ""
    withheld: str = ""
    """Why the result does not count, such as "voided". Empty when it counts."""

    @property
    def place(self) -> str:
        return self.source.at(self.row)

    @property
    def quantity(self) -> "AnyQuantity | None":
        """The value as an exact pint quantity. For `<5` that is the 5, and for `ND` it is None."""
        from lab.standard import quantity_of  # It imports this module.

        return quantity_of(self)

    @property
    def shown(self) -> str:
        """The value with its qualifier: `800`, `<5` or `ND`."""
        return "ND" if self.value is None else self.qualifier + digits(self.value)

    @property
    def remarks(self) -> str:
        """What the lab says in flags and comments. They change no figure, so `==` ignores them."""
        return ""

    def with_remarks(self, remarks: str) -> "Result":
        """The same result with these remarks in place of its own."""
        return self if remarks == self.remarks else _annotated(self, remarks, self.analyst)

    @property
    def analyst(self) -> str:
        """Who made the analysis, where that is known. `==` ignores it."""
        return ""

    def with_analyst(self, analyst: str) -> "Result":
        """The same result, as made by this analyst."""
        return self if analyst == self.analyst else _annotated(self, self.remarks, analyst)


class _AnnotatedResult(Result):
    """It keeps these beside the tuple, since programs unpack a result's fourteen fields."""

    _remarks = ""
    _analyst = ""

    @property
    def remarks(self) -> str:
        return self._remarks

    @property
    def analyst(self) -> str:
        return self._analyst

    def _replace(self, /, **changes: Any) -> Result:  # type: ignore[override]
        return _annotated(Result._make(self)._replace(**changes), self.remarks, self.analyst)

    __replace__ = _replace

    def __repr__(self) -> str:
        remarks = f".with_remarks({self.remarks!r})" if self.remarks else ""
        analyst = f".with_analyst({self.analyst!r})" if self.analyst else ""
        return f"{Result._make(self)!r}{remarks}{analyst}"


def _annotated(plain: Result, remarks: str, analyst: str) -> Result:
    if not (remarks or analyst):
        return Result._make(plain)
    result = _AnnotatedResult._make(plain)
    result._remarks, result._analyst = remarks, analyst
    return result


class StandardResults(tuple[Result, ...]):
    """Results that are known to be decimals in the standard units, as the reader's are.

    Speed: they are not looked over for other units, which saves 90 ms in 200,000 results.
    """

    __slots__ = ()
