"""Changing values in a TOML text, and leaving its comments and layout as they are."""

import json
from collections.abc import Iterator, MutableMapping
from decimal import Decimal
from typing import Any

import tomlkit
from tomlkit.container import Container
from tomlkit.items import AoT, InlineTable, Item, Null
from tomlkit.items import Table as HeadedTable

from lab.common.rule_files import Table

KeyPath = tuple[str | int, ...]
"""The keys and list positions that lead to a value."""


def value_at(table: Table, path: KeyPath, default: Any = None) -> Any:
    """What lies at the end of a path, or the default where the path leads nowhere."""
    node: Any = table
    try:
        for step in path:
            node = node[step]
    except (LookupError, TypeError):
        return default
    return node


def put(table: Table, path: KeyPath, value: object) -> None:
    """Set a value, making any tables on the way to it. None takes it away."""
    *way, last = path
    node: Any = table
    for step in way:
        node = node[step] if isinstance(step, int) else node.setdefault(step, {})
    if value is None:
        node.pop(last, None)
    else:
        node[last] = value


def tables_in(node: object, path: KeyPath = ()) -> Iterator[tuple[KeyPath, Table]]:
    """Every table at any depth, with its path."""
    if isinstance(node, dict):
        yield path, node
        for key, value in node.items():
            yield from tables_in(value, (*path, key))
    elif isinstance(node, list):
        for index, value in enumerate(node):
            yield from tables_in(value, (*path, index))


def quoted(text: str) -> str:
    r"""Any text as a TOML string. JSON's escapes are all TOML's, which also escapes DEL.

    >>> print(quoted('A "big"\ntown'))
    "A \"big\"\ntown"
    """
    return json.dumps(text, ensure_ascii=False).replace("\x7f", r"\u007f")


def revise(node: Any, inherited: Table, before: Table, after: Table) -> None:
    """Change a table of a document, which comes to `before` over `inherited`, to come to `after`.

    Only what differs is touched. What is inherited is taken away by giving it as `false`.
    """
    for key in before:
        if key not in after and key in inherited:
            node[key] = False
        elif key not in after:
            del node[key]
    for key, wanted in after.items():
        was, written = before.get(key), node.get(key)
        if wanted == was:
            continue
        if isinstance(wanted, dict):
            _revise_table(node, key, inherited.get(key, {}), was, wanted)
        elif _is_list_of_tables(written) and _is_list_of_tables(wanted):
            _revise_list(written, before[key], wanted)
        else:
            _set(node, key, _inline(wanted))


def _set(node: Any, key: str, item: Item) -> None:
    """A new key goes above the comments that end its table, since they head the next one."""
    is_new_line = key not in node and not isinstance(item, HeadedTable)
    if is_new_line and (closing := _lift_closing_lines(node)):
        item.trivia.trail = "\n" + closing
    node[key] = item


def _lift_closing_lines(node: object) -> str:
    """Take out the comments and blank lines that follow a table's last value."""
    container = node.value if isinstance(node, HeadedTable) else node
    if not isinstance(container, Container):
        return ""
    closing: list[int] = []
    for index, (key, item) in enumerate(container.body):
        if key is None:
            closing.append(index)
        elif isinstance(item, HeadedTable | AoT) and not key.is_dotted():
            break
        else:
            closing.clear()
    lines = "".join(container.body[index][1].as_string() for index in closing)
    for index in closing:
        container.body[index] = None, Null()
    return lines


def _revise_table(node: Any, key: str, inherited: Table, was: Table | None, wanted: Table) -> None:
    if isinstance(node.get(key), MutableMapping):
        revise(node[key], inherited, was or {}, wanted)
        if isinstance(node[key], InlineTable):
            node[key] = _spaced(node[key])
        return
    holds_tables = any(isinstance(v, dict) or _is_list_of_tables(v) for v in wanted.values())
    is_top = isinstance(node, tomlkit.TOMLDocument)
    gets_a_heading = is_top or (holds_tables and _has_a_heading(node))
    made = tomlkit.table() if gets_a_heading else tomlkit.inline_table()
    revise(made, inherited, was or inherited, wanted)
    _set(node, key, _spaced(made) if isinstance(made, InlineTable) else made)


def _has_a_heading(node: object) -> bool:
    """Such as `[version.limits]`. Under `{ … }` or a dotted key, no other heading can follow."""
    return isinstance(node, HeadedTable) and not node.is_super_table()


def _is_list_of_tables(value: object) -> bool:
    return isinstance(value, list) and bool(value) and isinstance(value[0], MutableMapping)


def _revise_list(written: Any, before: list[Table], after: list[Table]) -> None:
    for index, (was, wanted) in enumerate(zip(before, after, strict=False)):
        if wanted != was and isinstance(written[index], InlineTable):
            written[index] = _inline(wanted)
        else:
            revise(written[index], {}, was, wanted)
    while len(written) > len(after):
        del written[-1]
    for wanted in after[len(before) :]:
        written.append(_inline(wanted) if isinstance(written[0], InlineTable) else wanted)


def _inline(value: Any) -> Item:
    """A value as it stands after `=`. tomlkit's own strings have escapes that tomllib refuses."""
    if isinstance(value, str):
        return tomlkit.value(quoted(value))
    if isinstance(value, Decimal):
        return tomlkit.value(f"{value:f}")
    if isinstance(value, dict):
        table = tomlkit.inline_table()
        table.update({key: _inline(each) for key, each in value.items()})
        return _spaced(table)
    if isinstance(value, list):
        array = tomlkit.array()
        array.extend(map(_inline, value))
        return array.multiline(_is_list_of_tables(value))
    item: Item = tomlkit.item(value)
    return item


def _spaced(table: InlineTable) -> Item:
    """`{ max = 9 }`, as people write it, for tomlkit's `{max = 9}`."""
    return tomlkit.value(f"{{ {table.as_string()[1:-1].strip()} }}")
