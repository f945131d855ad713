"""Results as a flat pandas table. `lab.reading.flat_frames` reads it back."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from lab.analytes import ANALYTES
from lab.common.frames import FLOAT, MOMENT, TEXT, WHOLE, YES_NO, frame_of
from lab.common.numbers import digits
from lab.reading.outcome import Reading
from lab.records import Result
from lab.standard import standard_results

if TYPE_CHECKING:
    import pandas as pd

COLUMNS = {
    "site": TEXT,
    "sample": TEXT,
    "date": MOMENT,
    "kind": TEXT,
    "analyte": TEXT,
    "qualifier": TEXT,
    "value": FLOAT,
    "unit": TEXT,
    "withheld": TEXT,
    "by_customer": YES_NO,
    "start": MOMENT,
    "end": MOMENT,
    "flow_m3": FLOAT,
    "collector": TEXT,
    "lab": TEXT,
    "client_id": TEXT,
    "estimated": YES_NO,
    "analysed": MOMENT,
    "method": TEXT,
    "exact_value": TEXT,
    "exact_flow": TEXT,
    "typed_name": TEXT,
    "typed_value": TEXT,
    "typed_unit": TEXT,
    "file": TEXT,
    "sheet": TEXT,
    "row": WHOLE,
    "remarks": TEXT,
    "self_reported": YES_NO,
}


def to_frame(results: Reading | Iterable[Result]) -> "pd.DataFrame":
    """A row for each result, in the standard units, which `lab.read` turns back into that result.

    `value` is a float, for statistics and plots. `exact_value` keeps the digits, as text.
    """
    if isinstance(results, Reading):
        results = results.results
    return frame_of(map(_row, standard_results(results)), COLUMNS)


def _row(result: Result) -> dict[str, Any]:
    sample, value = result.sample, result.value
    analyte = ANALYTES.get(result.analyte)
    return {
        **sample._asdict(),
        **result._asdict(),
        **result.source._asdict(),
        "sample": sample.id,
        "kind": str(sample.kind),
        "by_customer": bool(sample.by_customer),
        "self_reported": sample.self_reported,
        "client_id": sample.client_id,
        "remarks": result.remarks,
        "qualifier": "<" if value is None else result.qualifier,
        "unit": analyte.dimension.value if analyte else result.unit,
        "flow_m3": sample.flow,
        "exact_value": "" if value is None else digits(value),
        "exact_flow": "" if sample.flow is None else digits(sample.flow),
    }
