"""Results, and the doubts about them."""

from datetime import datetime

from overstrength.store.tables.base import Row, link_field, moment_field


class ResultRow(Row, table=True):
    __tablename__ = "result"
    sample_id: int = link_field("sample")
    batch_id: int = link_field("batch", index=False)
    analyte: str
    value: str | None
    qualifier: str
    unit: str
    typed_name: str
    typed_value: str
    typed_unit: str
    file: str
    sheet: str
    file_row: int
    estimated: bool
    analysed: datetime | None = moment_field()
    method: str


class Duplicate(Row, table=True):
    """A result of a merged sample, set aside while the other sample's counts in its place."""

    result_id: int = link_field("result")
    set_aside: bool


class QualityFlag(Row, table=True):
    result_id: int = link_field("result")
    code: str
    message: str


class LateAnalysis(Row, table=True):
    """A result that is past its holding time, by the times that the utility has now."""

    sealed = False
    result_id: int = link_field("result")
    message: str


class HoldingTime(Row, table=True):
    """A utility's own holding time for an analyte."""

    analyte: str
    minutes: int | None
    """None once it has gone back to the usual time."""


class Remark(Row, table=True):
    """What an import's file says of a result, which may have come in an earlier one."""

    result_id: int = link_field("result")
    batch_id: int = link_field("batch", index=False)
    text: str


class AnalystRow(Row, table=True):
    """Who made an analysis, where that is known."""

    __tablename__ = "analyst"
    result_id: int = link_field("result")
    name: str
