"""Changing a tariff's file, whose later versions may give their rates by name."""

from collections.abc import Iterator, MutableMapping, Sequence
from typing import Any

import tomlkit

from lab.common.rule_documents import RuleDocument
from lab.common.rule_files import RuleFile, Table
from lab.common.toml_editing import KeyPath, put, quoted, tables_in, value_at
from surcharge.loading import tariff_shelf
from surcharge.rate_names import carry_forward, rate_slots


def tariff_document(lineage: Sequence[RuleFile]) -> RuleDocument:
    """A tariff's files, ready to be changed."""
    return RuleDocument.of(lineage, tariff_shelf(), carry_forward)


def rate_paths(table: Table) -> dict[str, KeyPath]:
    """Where each rate is in a document's table, by its name."""
    paths = {id(each): path for path, each in tables_in(table)}
    slots = rate_slots(table["version"]["charges"])
    return {name: (*paths[id(holder)], key) for name, holder, key in slots}


def threshold_paths(table: Table) -> dict[str, KeyPath]:
    """Where the figure is above which a rate starts, for the rates that have one."""
    rates = {name: path for name, path in rate_paths(table).items() if path[-1] == "rate"}
    beside = {name: (*path[:-1], "above") for name, path in rates.items()}
    return {name: path for name, path in beside.items() if value_at(table, path)}


def move_threshold(table: Table, path: KeyPath, figure: str) -> None:
    """The tier or block below it then ends there too."""
    put(table, path, figure)
    *bands, position, _ = path
    if isinstance(position, int) and position > 0:
        put(table, (*bands, position - 1, "up_to"), figure)


def tariff_changed_to(document: RuleDocument, wanted: Table) -> RuleDocument:
    """As `RuleDocument.changed_to`. A rate that the version gives by name is changed there."""
    has_named_rates = document.own_versions and "rates" in document.own_versions[-1]
    if not has_named_rates or wanted == document.table():
        return document.changed_to(wanted)
    parsed, paths = document.parsed(), rate_paths(wanted)
    for name, holder, key in list(_named_rates(parsed["version"][-1]["rates"])):
        if name not in paths:
            del holder[key]
        elif holder[key] != (rate := value_at(wanted, paths[name])):
            holder[key] = tomlkit.value(quoted(str(rate)))
    return document.with_text(tomlkit.dumps(parsed)).changed_to(wanted)


def _named_rates(node: Any, way: tuple[str, ...] = ()) -> Iterator[tuple[str, Any, str]]:
    """Each name under `rates`, written `"a.b"` or `a.b`, with the table and key that hold it."""
    for key, value in node.items():
        if isinstance(value, MutableMapping):
            yield from _named_rates(value, (*way, key))
        else:
            yield ".".join([*way, key]), node, key
