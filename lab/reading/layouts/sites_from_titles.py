"""Titles that differ, such as `Brewery` and `Dairy`, as the sites of the rows under them."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial

from lab.common.text import folded, words
from lab.names import stream_in
from lab.profiles import Profile, by_folded_key
from lab.reading.columns import Column, combine
from lab.reading.layouts.headings import Headings
from lab.reading.layouts.table import RoleTable
from lab.reading.layouts.titles import place_in
from lab.vocabulary import any_of, data, mentions


def _places(tables: Sequence[RoleTable], headings: Headings) -> list[Column[str]]:
    """For each row, those of its titles that tell one part of the file from another."""
    sheets = [place_in(table.understood.source.sheet, headings) for table in tables]
    lines = [set(table["place"].only(table.holds_results()).values) for table in tables]
    by_sheet = len(set(sheets)) > 1
    if by_sheet:
        by_line = any(len(found) > 1 for found in lines)
    else:
        by_line = len(set[str]().union(*lines)) > 1

    def place(sheet: str, line: str) -> str:
        parts = []
        if by_sheet:
            parts.append(sheet)
        if by_line:
            parts.append(line)
        return " ".join(parts).strip()

    return [
        table["place"].map(partial(place, sheet))
        for sheet, table in zip(sheets, tables, strict=True)
    ]


def _repeat_analytes(
    tables: Sequence[RoleTable], places: Sequence[Column[str]], headings: Headings
) -> bool:
    """Titles that share no analyte are groups: `Anions` over chloride, `Cations` over zinc."""
    pairs: set[tuple[str, str]] = set()
    for table, place in zip(tables, places, strict=True):
        keys = table["analyte"].map(lambda name: headings.analyte(name) or name)
        pairs.update(combine(lambda *pair: pair, keys, place).only(table.holds_results()).values)
    return len({key for key, _ in pairs}) < len(pairs)


def _all_may_be_places(titles: list[str]) -> bool:
    """Whether sheets with no analyte in common still leave it open.

    >>> _all_may_be_places(["Brewery", "Dairy"]), _all_may_be_places(["Nutrients", "Wet lab"])
    (True, False)
    """
    groups = any_of(data("layouts")["groups"])
    are_groups = (groups.search(words(title)) or mentions(title, "metals") for title in titles)
    return all(titles) and not any(are_groups)


def _name_with_most_titles(
    tables: Sequence[RoleTable], places: Sequence[Column[str]], profile: Profile
) -> tuple[str, list[str]]:
    """The site that stands under the most titles, and those. Rows with no site count as one."""
    under: dict[str, dict[str, None]] = {}
    for table, place in zip(tables, places, strict=True):
        names = table["site"] if "site" in table.frame or profile.site else table["label"]
        pairs = combine(lambda name, title: (name, title), names, place)
        for name, title in pairs.only(table.holds_results()).values:
            under.setdefault(name, {})[title] = None
    name = max(under, key=lambda name: len(under[name]), default="")
    return name, list(under.get(name, ()))


def _may_be_sites(titles: list[str], profile: Profile) -> bool:
    """With `--site MH-1`, they are sites only if one of them is `MH-1` or a site of the profile."""
    known = {folded(profile.site), *by_folded_key(profile.sites)} - {""}
    return not profile.site or not known.isdisjoint(map(folded, titles))


def _with_sites(table: RoleTable, places: Column[str]) -> RoleTable:
    return table.having({"site": combine(lambda site, place: site or place, table["site"], places)})


def _with_sides(table: RoleTable, places: Column[str]) -> RoleTable:
    return table.having({"side": places.map(stream_in)})


def _warned(tables: Iterable[RoleTable], warning: str) -> list[RoleTable]:
    first, *rest = tables
    warnings = (*first.warnings, f"{first.understood.source.file}: {warning}")
    return [replace(first, warnings=warnings), *rest]


def _quoted(titles: list[str]) -> str:
    named = [title for title in titles if title]
    return ", ".join(f'"{title}"' for title in named[:5])


def placed(tables: Sequence[RoleTable], profile: Profile, headings: Headings) -> list[RoleTable]:
    """One file's tables. Titles that differ stand in for a site column, or else earn a warning."""
    if len(tables) == 1 and len(tables[0]["place"].values) < 2:
        return list(tables)
    places = _places(tables, headings)
    name, titles = _name_with_most_titles(tables, places, profile)
    if len(titles) < 2:
        return list(tables)
    are_places = _repeat_analytes(tables, places, headings)
    if not are_places and (name or len(tables) == 1 or not _all_may_be_places(titles)):
        return list(tables)
    shown = _quoted(titles)
    if are_places and not name and _may_be_sites(titles, profile):
        warning = f"there is no site column, so the titles {shown} were taken as the sites"
        return _warned(map(_with_sites, tables, places), warning)
    if {"influent", "effluent"} <= set(map(stream_in, titles)):
        return list(map(_with_sides, tables, places))
    if name and "" in titles:
        return list(tables)
    warning = (
        f'the results under {shown} were all read as the site "{name or profile.site}"; if '
        "these are different places, give each a site of its own"
    )
    return _warned(tables, warning)
