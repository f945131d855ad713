"""A report's results as JSON, and back. Stored reports depend on this form."""

from collections.abc import Iterable
from functools import cache

from pydantic import TypeAdapter

from lab import Result

_Packed = list[tuple[Result, str, str, str]]
"""Each result, with the remarks, analyst and client ID that it keeps beside its fields."""


@cache
def _adapter() -> TypeAdapter[_Packed]:
    return TypeAdapter(_Packed)


def packed_results(results: Iterable[Result]) -> str:
    rows = [(r, r.remarks, r.analyst, r.sample.client_id) for r in results]
    return _adapter().dump_json(rows).decode()


def unpacked_results(text: str) -> list[Result]:
    return [
        result._replace(sample=result.sample.with_client_id(client_id))
        .with_remarks(remarks)
        .with_analyst(analyst)
        for result, remarks, analyst, client_id in _adapter().validate_json(text)
    ]
