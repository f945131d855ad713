"""What a file holds that its form has no box for. It is kept, and the form says so."""

from collections.abc import Collection, Iterable, Iterator

from lab.common.rule_documents import RuleDocument
from lab.common.rule_files import Table
from lab.common.toml_editing import KeyPath

_IN_WORDS = {
    "analytes": "Its own analytes",
    "averaging": "The section on holding a mean",
    "base": "That inflation starts from these rates",
    "constant": "Its constant for loads",
    "defaults": "Class strengths for sites with no mean",
    "escalation": "Its rule for inflation",
    "facts": "The facts that it asks about an account",
    "fees": "Fees for an officer to apply",
    "noncompliance": "Its tests of significant non-compliance",
    "notes": "Its notes",
    "penalties": "Penalties",
    "permit": "Permits",
    "programme": "How often reports, inspections and the like fall due",
    "prorate_years": "How it prorates a year",
    "review": "Its rule for reviews",
    "rounding": "How it rounds",
    "sewers_section": "The section on several sewers",
    "unmetered": "The volume of an account with no meter",
    "volume": "The limit on volume",
}


def kept(document: RuleDocument, edited: Collection[KeyPath], more: Iterable[str]) -> list[str]:
    """In words, all that lies outside the `edited` paths, and `more`."""
    found = list(more)
    for path in _outside(document.table(), edited):
        key = str(path[1] if path[0] == "version" else path[0])
        found.append(_IN_WORDS.get(key, key))
    *earlier, _ = dict.fromkeys(str(version["from"]) for version in document.versions)
    if earlier:
        found.append(f"What applied earlier, from {' and from '.join(earlier)}")
    return [*dict.fromkeys(found), "Any comments in the file"]


def _outside(table: Table, edited: Collection[KeyPath], way: KeyPath = ()) -> Iterator[KeyPath]:
    for key, value in table.items():
        if (path := (*way, key)) in edited:
            continue
        if isinstance(value, dict):
            yield from _outside(value, edited, path)
        else:
            yield path
