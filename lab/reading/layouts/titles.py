"""What titles say about the rows under them: the kind of sample, the place, or quality control.

A title is a sheet's name, or a line that stands alone above a table or between its rows.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lab.names import kind_in, split_unit, stream_in
from lab.profiles import Profile, by_folded_key
from lab.reading.columns import Column, combine
from lab.reading.files.grid import Grid, TextRow
from lab.reading.layouts.headings import DATE_ROLES, NAMING_ROLES, Headings
from lab.reading.layouts.table import RoleTable
from lab.reading.parsing.dates import looks_like_date, month_number
from lab.reading.parsing.values import looks_like_value
from lab.text import folded, words
from lab.vocabulary import phrases, says

_LONGEST = 80
_PARTS = re.compile(r" [-–—] |[,:;()\[\]]")
_NOTE = re.compile(r"^[*†(<>]|=|:\s*\S|\w{5}\.$")


class _Above(NamedTuple):
    """What holds from some row down."""

    kind: str = ""
    place: str = ""
    control: str = ""
    """The title that began a stretch of quality control."""


def _telling(text: str, headings: Headings) -> str:
    """A text's words, without those that any title may have, such as "June" or "Metals"."""
    if looks_like_date(text) or (len(text) > 2 and headings.analyte(text)):
        return ""
    rest = words(split_unit(text)[0])
    for topic in ("title", "composite", "grab", "idle", "metals", "total", "dissolved"):
        rest = phrases(topic).sub(" ", rest)
    left = [word for word in rest.split() if word.isdecimal() or not month_number(word)]
    if len(left) < len(words(text).split()) and all(map(str.isdecimal, left)):
        return ""
    return " ".join(word for word in left if len(word) < 3 or not headings.analyte(word))


def _names_a_kind(title: str, headings: Headings) -> bool:
    """As "MH-1 grab samples" does, and "Composite Panels Ltd" and "Acme Composites" do not."""
    for part in map(words, _PARTS.split(title)):
        if (kind := kind_in(part)) and kind == kind_in(title):
            before, *_, after = phrases(kind).split(part)
            is_firm = part.endswith("composites") and _telling(before, headings)
            if not (is_firm or _telling(after, headings)):
                return True
    return False


def _under(above: _Above, title: str, headings: Headings) -> _Above:
    if _names_a_kind(title, headings):
        above = above._replace(kind=title)
        spelled = "|".join(phrases(topic).pattern for topic in ("composite", "grab"))
        title = re.sub(rf"(?i)(\d+[ -]?(h|day)\w* )?({spelled})( samples?)?", "", title)
        title = " ".join(title.replace("()", "").split()).strip(" -–—,:")
    if not _NOTE.search(title) and _telling(title, headings):
        above = above._replace(place=title.rstrip(":"))
    return above


def _is_control(title: str) -> bool:
    first = next(filter(None, _PARTS.split(title)), "")
    return any(says(text, "control_title") for text in (title, first, title.split(" - ")[-1]))


def _loose_rows(table: RoleTable, grid: Grid, headings: Headings) -> Iterator[tuple[int, TextRow]]:
    """The rows that may be titles or a sample's details, each with its filled cells."""
    has_value = table["value"].where(lambda cell: cell[:1].isdigit() or looks_like_value(cell))
    loose = np.ones(grid.number(-1) + 1, bool)
    loose[table.frame.index[has_value]] = False
    rest = replace(grid, cells=grid.cells[loose[grid.cells.index]])
    filled = np.sum([rest.column(number).where(bool) for number in range(rest.width)], axis=0)
    leads = rest.column(0).where(lambda c: _is_control(c) or headings.role(c.partition(":")[0]))
    cells = rest.cells[(filled <= 2) | leads]
    for number, row in zip(cells.index, cells.to_numpy(dtype=object).tolist(), strict=True):
        yield number, [cell for cell in row if cell]


def _changes(table: RoleTable, grid: Grid, headings: Headings) -> dict[int, _Above]:
    """What holds below each title.

    A title such as "Method blank" holds until the next title. "Quality control" holds over the
    titles of its own groups of analytes, until another sample is named.
    """
    above = _under(_Above(), grid.source.sheet, headings)._replace(place="")
    changes, since, is_certificate = {0: above}, 0, False
    named = table.frame.index[table["value"].where(bool) & table["analyte"].where(bool)]
    for number, cells in _loose_rows(table, grid, headings):
        title = cells[0]
        is_over = bool(above.control) and bool(((named > since) & (named < number)).any())
        if _is_control(title) and not any(looks_like_date(c) or headings.analyte(c) for c in cells):
            if not says(above.control, "quality_control_title"):
                above = above._replace(control=title)
            since = number
        elif details := headings.details([cells]).keys():
            is_certificate = is_certificate or bool(details & NAMING_ROLES)
            if is_over and details & (NAMING_ROLES | DATE_ROLES):
                above = above._replace(control="")
        elif len(cells) == 1 and len(title) <= _LONGEST and not headings.analyte(title):
            below = _under(above, title, headings)
            moves_on = says(title, "results_title") or (below != above and not is_certificate)
            is_narrow = not (says(above.control, "quality_control_title") or _NOTE.search(title))
            if not above.control or (is_over and (moves_on or is_narrow)):
                above = below._replace(control="")
        changes[number] = above
    return changes


def titled(table: RoleTable, grid: Grid, headings: Headings) -> RoleTable:
    """The table, with what its titles say in the columns `title_kind`, `place` and `control`."""
    changes = _changes(table, grid, headings)
    if not any(map(any, changes.values())):
        return table
    codes = np.searchsorted(list(changes), table.frame.index, side="right") - 1
    above = Column(codes, list(changes.values()))
    said = {"title_kind": above.map(lambda a: a.kind), "place": above.map(lambda a: a.place)}
    # A plant may head the whole of its own log "Quality Control".
    if (table["value"].where(bool) & ~above.where(lambda a: a.control)).any():
        said["control"] = above.map(lambda a: a.control)
    table = table.having(said)
    if table.understood.layout == "cross-tab" or len(table["site"].values) < 2:
        return table
    warnings = (
        f'{grid.source.at()}: the rows under "{title}" were skipped, though they name sites'
        for title in dict.fromkeys(filter(None, table["control"].values))
    )
    return replace(table, warnings=(*table.warnings, *warnings))


def _places(tables: Sequence[RoleTable], headings: Headings) -> list[Column[str]]:
    """For each row, those of its titles that tell one part of the file from another."""
    sheets = [_under(_Above(), t.understood.source.sheet, headings).place for t in tables]
    lines = [set(table["place"].only(table.holds_results()).values) for table in tables]
    by_sheet = len(set(sheets)) > 1
    by_line = any(len(found) > 1 for found in lines) or (
        not by_sheet and len(set[str]().union(*lines)) > 1
    )

    def named(sheet: str, table: RoleTable) -> Column[str]:
        return table["place"].map(lambda line: f"{sheet * by_sheet} {line * by_line}".strip())

    return list(map(named, sheets, tables))


def _repeat_analytes(
    tables: Sequence[RoleTable], places: Sequence[Column[str]], headings: Headings
) -> bool:
    """Titles that share no analyte are the names of groups of analytes."""
    pairs: set[tuple[str, str]] = set()
    for table, place in zip(tables, places, strict=True):
        keys = table["analyte"].map(lambda name: headings.analyte(name) or name)
        pairs.update(combine(lambda *pair: pair, keys, place).only(table.holds_results()).values)
    return len({key for key, _ in pairs}) < len(pairs)


def placed(tables: Sequence[RoleTable], profile: Profile, headings: Headings) -> list[RoleTable]:
    """One file's tables. Titles that differ stand in for a site column, or else earn a warning."""
    if len(tables) < 2 and not (tables and len(tables[0]["place"].values) > 1):
        return list(tables)
    places = _places(tables, headings)
    under: dict[str, dict[str, None]] = {}
    for table, place in zip(tables, places, strict=True):
        names = table["site"] if "site" in table.frame or profile.site else table["label"]
        pairs = combine(lambda name, title: (name, title), names, place)
        for name, title in pairs.only(table.holds_results()).values:
            under.setdefault(name, {})[title] = None
    name, titles = max(under.items(), key=lambda item: len(item[1]), default=("", {}))
    if len(titles) < 2 or not _repeat_analytes(tables, places, headings):
        return list(tables)
    known = {folded(profile.site), *by_folded_key(profile.sites)} - {""}
    shown = ", ".join(f'"{title}"' for title in [*filter(None, titles)][:5])
    if not name and (not profile.site or known & set(map(folded, titles))):
        warning = f"there is no site column, so the titles {shown} were taken as the sites"
        sites = [
            combine(lambda s, p: s or p, t["site"], p) for t, p in zip(tables, places, strict=True)
        ]
        tables = [t.having({"site": site}) for t, site in zip(tables, sites, strict=True)]
    elif {"influent", "effluent"} <= set(map(stream_in, titles)):
        return [t.having({"side": p.map(stream_in)}) for t, p in zip(tables, places, strict=True)]
    elif name and not all(titles):
        return list(tables)
    else:
        warning = (
            f'the results under {shown} were all read as the site "{name or profile.site}"; if '
            "these are different places, give each a site of its own"
        )
    first, *rest = tables
    warnings = (*first.warnings, f"{first.understood.source.file}: {warning}")
    return [replace(first, warnings=warnings), *rest]
