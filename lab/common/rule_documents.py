"""A rule file that is being changed: its heading, and its newest version.

Callers work on one plain table, which holds the heading's keys and, under "version", all that is in
force in the newest version. Only what they change is written, and only to the last file.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import reduce
from typing import Any, Self

import tomlkit
from tomlkit.exceptions import TOMLKitError

from lab.common.periods import DAY
from lab.common.problems import InputError, Problem
from lab.common.rule_files import FORMAT, RuleFile, Shelf, Table, merged
from lab.common.toml_editing import quoted, revise

Carry = Callable[[Table, Table, RuleFile, str], Table]
"""Lays a version over the one before it."""

FIRST_DAY = "First day"

_CUT_SHORT = re.compile(r" *# Cut short from (\d{4}-\d\d-\d\d)\.$")
"""Where a last day is kept while newer rates overrule it, for when they are taken back.

>>> _CUT_SHORT.search("# Per council.  # Cut short from 2025-12-31.")[1]
'2025-12-31'
"""


@dataclass(frozen=True)
class RuleDocument:
    """A file after those that it extends."""

    files: tuple[RuleFile, ...]
    carry: Carry

    @classmethod
    def of(cls, lineage: Sequence[RuleFile], shelf: Shelf, carry: Carry) -> Self:
        """A bundled file is never changed, so it gets a short one that extends it."""
        own, bundled = lineage[-1], Shelf(shelf.noun, shelf.package)
        if own.name in bundled.bundled() and own == bundled.find(own.name, None):
            name = quoted(own.name)
            stub = RuleFile(own.name, f"format = {FORMAT}\nname = {name}\nextends = {name}\n")
            return cls((*lineage, stub), carry)
        return cls(tuple(lineage), carry).with_text(re.sub("\r\n?", "\n", own.text))

    @property
    def file(self) -> RuleFile:
        return self.files[-1]

    @property
    def own_versions(self) -> list[Table]:
        """Each as it is written in the last file."""
        return _versions([self.file])

    @property
    def versions(self) -> list[Table]:
        return _versions(self.files)

    def with_text(self, text: str) -> Self:
        return replace(self, files=(*self.files[:-1], replace(self.file, text=text)))

    def table(self) -> Table:
        """A new copy of the heading and the newest version."""
        *_, newest = versions = self.versions
        version = _dates(newest) | self._carried(versions)
        return _without_false(_heading(self.files) | {"version": version})

    def changed_to(self, wanted: Table) -> Self:
        """The document whose `table` is this one."""
        wanted, now = _without_false(wanted), self.table()
        if wanted == now:
            return self
        if wanted["version"] != now["version"] and not self.own_versions:
            return self.with_version(now["version"]["from"]).changed_to(wanted)
        parsed = self.parsed()
        inherited = _without_false(_heading(self.files[:-1]))
        revise(parsed, inherited, now | {"version": {}}, wanted | {"version": {}})
        if wanted["version"] != now["version"]:
            inherited = _without_false(self._carried([*self.versions[:-1], {}]))
            revise(parsed["version"][-1], inherited, now["version"], wanted["version"])
        if (start := wanted["version"]["from"]) != now["version"]["from"]:
            _meet(parsed["version"][:-1], start)
        changed = self.with_text(tomlkit.dumps(parsed))
        if not changed._comes_to(wanted):
            raise self._too_unusual()
        return changed

    def with_version(self, start: date, lines: Sequence[str] = ()) -> Self:
        """With a newest version more. The one before it ends in time, if it would not have."""
        parsed = self.parsed()
        _meet(parsed.get("version", []), start)
        added = "\n".join(["[[version]]", f"from = {start}", *lines])
        return self.with_text(f"{tomlkit.dumps(parsed).rstrip()}\n\n{added}\n")

    def without_newest(self) -> Self:
        """As it was before its newest version was added."""
        parsed = self.parsed()
        del parsed["version"][-1]
        if earlier := parsed["version"]:
            _restore_last_day(earlier[-1])
        else:
            del parsed["version"]
        return self.with_text(tomlkit.dumps(parsed).rstrip() + "\n")

    def parsed(self) -> Any:
        """The last file as tomlkit's document, which remembers its comments."""
        try:
            return tomlkit.parse(self.file.text.rstrip() + "\n")
        except TOMLKitError:
            raise self._too_unusual() from None

    def _carried(self, versions: Sequence[Table]) -> Table:
        table: Table = {}
        for number, version in enumerate(versions, start=1):
            changes = {key: value for key, value in version.items() if key not in ("from", "to")}
            table = self.carry(table, changes, self.file, f"version[{number}]")
        return table

    def _comes_to(self, wanted: Table) -> bool:
        try:
            return self.table() == wanted
        except InputError:
            return False

    def _too_unusual(self) -> InputError:
        return InputError(
            "the file is laid out in a way that this change cannot be written into; "
            "download it, change it in a text editor, and upload it"
        )


def _heading(files: Sequence[RuleFile]) -> Table:
    table = reduce(merged, (file.table() for file in files), Table())
    return {key: value for key, value in table.items() if key not in ("version", "extends")}


def _versions(files: Sequence[RuleFile]) -> list[Table]:
    return [version for file in files for version in file.table().get("version", [])]


def _dates(version: Table) -> Table:
    """A day in quotes is as good as a bare one."""
    return {key: _day(version[key]) for key in ("from", "to") if key in version}


def _day(written: object) -> date:
    return date.fromisoformat(str(written)[:10])


def _without_false(table: Table) -> Table:
    """`false` means the same as leaving a key out."""
    return {
        key: _without_false(value) if isinstance(value, dict) else value
        for key, value in table.items()
        if value is not False
    }


def _meet(earlier: Sequence[Any], start: date) -> None:
    """End the last of a file's versions by the day before a newer one starts."""
    if not earlier:
        return
    previous = earlier[-1]
    if start <= (began := _day(previous["from"])):
        cause = f"should be after {began}, on which the version before starts"
        raise InputError(Problem(FIRST_DAY, cause))
    _restore_last_day(previous)
    if "to" not in previous:
        return
    if (end := _day(previous["to"])) + DAY < start:
        cause = f"leaves a gap, since the version before ends on {end}; give {end + DAY} or earlier"
        raise InputError(Problem(FIRST_DAY, cause))
    if end >= start:
        remark = f"{previous['to'].trivia.comment}  # Cut short from {end}."
        _set_last_day(previous, start - DAY, remark.strip())


def _restore_last_day(version: Any) -> None:
    remark = version["to"].trivia.comment if "to" in version else ""
    if cut := _CUT_SHORT.search(remark):
        _set_last_day(version, _day(cut[1]), remark[: cut.start()])


def _set_last_day(version: Any, day: date, remark: str) -> None:
    version["to"] = day
    trivia = version["to"].trivia
    trivia.comment_ws, trivia.comment = "  " if remark else "", remark
