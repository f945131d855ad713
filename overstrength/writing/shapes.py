"""What a new tariff or limit set starts from: a common shape, or a copy of a bundled bylaw."""

from collections.abc import Mapping
from datetime import date, timedelta
from importlib.resources import files

from lab.common.rule_documents import RuleDocument
from lab.common.rule_files import RuleFile, Shelf, Table, merged
from limits.limit_set import limit_shelf
from overstrength.writing.limit_sets import limits_document
from surcharge.editing import tariff_document
from surcharge.loading import tariff_shelf

_STILL_TO_BILL = timedelta(days=100)
"""A file starts on a 1 January at least this long ago, so that a first bill falls under it."""
_TERM = {"rate": "", "above": ""}
_TIERS = [{"above": "", "rate": ""}] * 2
_FORMULA = {"analytes": {"bod": _TERM, "tss": _TERM}}
_TIERED = {"kind": "tiered", "tiers": {"bod": _TIERS, "tss": _TIERS}}
_POUNDS = {"constant": "8.34 lb/million US gal"}
_US_UNITS = {"units": {"volume": "US gal", "mass": "lb", "temperature": "°F"}}
_AMERICAN = {"currency": "USD"} | _US_UNITS
_PH = {"version": {"limits": {"ph": {"min": "", "max": "", "section": ""}}}}


def _surcharge(charge: Table) -> Table:
    return {"version": {"charges": {"overstrength": charge}}}


TARIFF_SHAPES: Mapping[str, Table] = {
    "Per kg over a threshold": _surcharge(_FORMULA),
    "Per lb over a threshold": _surcharge(_POUNDS | _FORMULA) | _AMERICAN,
    "Tiers, per kg": _surcharge(_TIERED),
    "Tiers, per lb": _surcharge(_POUNDS | _TIERED) | _AMERICAN,
}
LIMIT_SHAPES: Mapping[str, Table] = {
    "A table of limits, in metric units": _PH,
    "A table of limits, in US units": _PH | _US_UNITS,
}


def blank_tariff(shape: str, today: date) -> RuleDocument:
    """BOD and TSS, with their figures still to be filled in."""
    return _shaped(tariff_document([_starter("shape-tariff")]), TARIFF_SHAPES[shape], today)


def blank_limit_set(shape: str, today: date) -> RuleDocument:
    return _shaped(limits_document([_starter("shape-limits")]), LIMIT_SHAPES[shape], today)


def _starter(name: str) -> RuleFile:
    text = (files("overstrength") / "starters" / f"{name}.toml").read_text(encoding="utf-8")
    return RuleFile(name, text)


def _shaped(starter: RuleDocument, shape: Table, today: date) -> RuleDocument:
    table = merged(starter.table(), shape)
    first_day = date((today - _STILL_TO_BILL).year, 1, 1)
    return starter.changed_to(merged(table, {"version": {"from": first_day}}))


def bundled_titles(shelf: Shelf) -> dict[str, str]:
    """The names of the bundled files, by their titles."""
    bundled = Shelf(shelf.noun, shelf.package)
    return {bundled.find(name, None).table()["title"]: name for name in bundled.bundled()}


def tariff_copy(name: str) -> RuleDocument:
    return _made_new(tariff_document([RuleFile("copy", tariff_shelf().find(name, None).text)]))


def limit_set_copy(name: str) -> RuleDocument:
    return _made_new(limits_document([RuleFile("copy", limit_shelf().find(name, None).text)]))


def _made_new(copy: RuleDocument) -> RuleDocument:
    """With no name, and only its newest version, since another utility's past is of no use."""
    table = copy.table()
    while len(copy.versions) > 1:
        copy = copy.without_newest()
    return copy.changed_to(table | {"name": "", "title": f"Copy of {table['title']}"})
