"""`analytes`: looking up the catalogue."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from overstrength.cli.options import DbOption, opened
from overstrength.cli.output import Format, FormatOption, show_json, show_rows, show_table, warn

if TYPE_CHECKING:
    from lab.own_analytes import OwnAnalytes

_FIELDS = ("key", "name", "unit", "cas", "groups", "members")


def analytes(
    word: Annotated[
        str, typer.Argument(help="Part of a name, a spelling, a CAS number or a group.")
    ] = "",
    tariff: Annotated[
        str, typer.Option(metavar="NAME|PATH", help="Also this tariff's own analytes.")
    ] = "",
    limits: Annotated[
        str, typer.Option(metavar="NAME|PATH", help="Also this limit set's own analytes.")
    ] = "",
    db: DbOption = None,
    form: FormatOption = Format.TABLE,
) -> None:
    """List the analytes that a rule file can name, and with --db, the utility's own."""
    from lab.listing import list_analytes
    from limits.kinds import FLOW

    found = list_analytes(word, _own_analytes(tariff, limits, db))
    if FLOW in word.casefold().split():
        warn(
            f'"{FLOW}" is built into limit files, and needs no definition. It limits the flow of a '
            'sampled day, as in flow = { max = "600 m3/d", section = "s.6" }.'
        )
    elif not found:
        warn(f'No analyte matches "{word}". A rule file can define its own, under [analytes].')
    if form is Format.JSON:
        records = [{name: getattr(each, name) for name in _FIELDS} for each in found]
        show_json({"analytes": records})
        return
    rows = [(a.key, a.name, a.unit, a.cas, " ".join(a.groups), " ".join(a.members)) for a in found]
    if form is Format.CSV:
        show_rows(form, "analytes", _FIELDS, rows)
    elif found:
        show_table(("Key", "Name", "Unit", "CAS", "Counts towards"), (row[:-1] for row in rows))


def _own_analytes(tariff: str, limits: str, db: str | None) -> "list[OwnAnalytes]":
    """Those of the files that are named, or else of all that a database holds."""
    has_records = db and ("://" in db or Path(db).exists())
    if not (tariff or limits or has_records):
        return []
    from lab.own_analytes import read_own_analytes
    from limits.limit_set import limit_shelf, limits_from
    from surcharge.loading import tariff_from, tariff_shelf

    tariffs, limit_sets = tariff_shelf(), limit_shelf()
    if has_records:
        from overstrength.views.rules import stored_shelves

        tariffs, limit_sets = stored_shelves(*opened(db, None))
    if not (tariff or limits):
        stored = ((shelf, name) for shelf in (tariffs, limit_sets) for name in shelf.own)
        return [read_own_analytes(shelf.open(name, None), []) for shelf, name in stored]
    named = tariff_from(tariffs.open(tariff, Path()), limit_sets.open) if tariff else None
    limit_set = limits_from(limit_sets.open(limits, Path())) if limits else None
    files = (named, named.limit_set if named else None, limit_set)
    return [rules.own_analytes for rules in files if rules]
