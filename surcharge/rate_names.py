"""Every rate in a version has a short name, so that next year's take a line each."""

from collections.abc import Iterator
from copy import deepcopy
from typing import Any

from lab import Problem
from lab.common.problems import did_you_mean, refuse
from lab.common.rule_files import RuleFile, Table, merged

_UNNAMED = {"analytes", "tiers", "bands", "blocks", "rates", "rate"}


def rate_slots(node: Any, path: tuple[str, ...] = ()) -> Iterator[tuple[str, Table, str]]:
    """Each rate under a version's charges: its name, and the table and key that hold it.

    The name is the rate's path without the keys that every such path has. A list of one adds no
    number.

    >>> charges = {"overstrength": {"tiers": {"bod": [{"rate": "1 $/kg"}, {"rate": "2 $/kg"}]}}}
    >>> [name for name, _, _ in rate_slots(charges)]
    ['overstrength.bod.1', 'overstrength.bod.2']
    """
    if isinstance(node, list):
        for number, item in enumerate(node, start=1):
            item_path = path if len(node) == 1 else (*path, str(number))
            yield from rate_slots(item, item_path)
    elif isinstance(node, dict) and node.get("kind") == "steps":
        yield from _figure_slots(node, ".".join(path))
    elif isinstance(node, dict):
        for key, value in node.items():
            if path and (key == "rate" or path[-1] == "rates"):
                charge, *rest = (*path, key)
                telling = [part for part in rest if part not in _UNNAMED]
                yield ".".join([charge, *telling]), node, key
            else:
                yield from rate_slots(value, (*path, key))


def _figure_slots(charge: Table, name: str) -> Iterator[tuple[str, Table, str]]:
    """Under steps, every figure counts as a rate, and so does each value of a table."""
    figures, tables = charge.get("figures"), charge.get("tables")
    for key in figures if isinstance(figures, dict) else ():
        if charge["figures"][key] is not False:
            yield f"{name}.{key}", charge["figures"], key
    for key, bands in tables.items() if isinstance(tables, dict) else ():
        for number, band in enumerate(bands if isinstance(bands, list) else (), start=1):
            if isinstance(band, dict):
                yield f"{name}.{key}.{number}", band, "value"


def carry_forward(previous: Table, changes: Table, file: RuleFile, key: str) -> Table:
    """The previous version with a new one's changes, among them its `[version.rates]`."""
    inherited = {name: value for name, value in previous.items() if name not in ("notice", "base")}
    table = deepcopy(merged(inherited, changes))
    slots = {name: (holder, field) for name, holder, field in rate_slots(table.get("charges"))}
    problems: list[Problem] = []
    for name, text in _flattened(table.pop("rates", {})):
        if name in slots:
            holder, field = slots[name]
            holder[field] = text
        else:
            cause = f"no charge has a rate of this name{did_you_mean(name, slots)}"
            problems.append(file.problem(f"{key}.rates.{name}", cause))
    refuse(problems)
    return table


def _flattened(node: Any, name: str = "") -> Iterator[tuple[str, Any]]:
    """TOML reads `a.b = 1` as nested tables, and `"a.b" = 1` as one key. Both are welcome."""
    if isinstance(node, dict):
        for key, value in node.items():
            yield from _flattened(value, f"{name}.{key}" if name else key)
    else:
        yield name, node
