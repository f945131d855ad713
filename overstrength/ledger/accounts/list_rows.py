"""What the rows of a list of accounts say. Nothing here looks at the records."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from lab import InputError, Problem
from lab.common.periods import Period
from lab.common.problems import attempt, located
from lab.common.text import words
from lab.list_forms import FACT, ListColumn, ListForm, list_columns, literally
from lab.reading.plain_lists import ListedRow, PlainList
from overstrength.ledger.lists.account_numbers import refuse_if_rounded
from surcharge import Tariff

_NEVER_FACTS = ("account", "name", "tariff", "site", "contact", "address", "email", "phone", "from")
_EACH_ROWS_OWN = ("site", "service_address", "status", "active", "closed")
_FACT_SPELLINGS = {
    "meter": [
        "(water)?(meter|mtr)(size|sz)",  # MTR_SIZE
        "(calibre|diametre)(du)?(compteur)?",  # Calibre du compteur
    ]
}
_KEY = re.compile(r"[a-z][a-z0-9_]*")  # winter_average
_OPEN = re.compile(r"a|act(ive|if)?|open|ouvert|current|new|on|(in|en) service|y|yes|oui|true|1")
_CLOSED = re.compile(
    r"[fi]|final\w*( \w+)?|inact\w*|closed?|term(inated)?|disconnect\w*|cancell?ed|deleted|former"
    r"|moved? out|not active|off|write off|written off|ferme|resilie|clos|n|no|non|false|0"
)
"""For the `words` of a status.

>>> [bool(_CLOSED.fullmatch(words(text))) for text in ("Final Billed", "Résilié", "Active")]
[True, True, False]
"""
_NO_DAY = re.compile(r"[^1-9]*|.*(1899|1900|0001|2099|2999|9999).*")  # 00/00/0000, 12/31/9999


@dataclass(frozen=True)
class ListedAccount:
    """An account's terms from one day, as its rows give them."""

    code: str
    place: str
    rows: int
    name: str
    tariff: str
    sites: Sequence[str]
    facts: Mapping[str, str]
    contact: str | None
    service_address: str
    starts: date | None
    status: str
    """As the list words it."""

    @property
    def is_closed(self) -> bool:
        return _is_closed(self.status)

    @property
    def is_open(self) -> bool:
        """A status such as `Seasonal` is neither open nor closed, and so is none at all."""
        return bool(_OPEN.fullmatch(words(self.status)))


def form_with_facts(tariffs: Iterable[Tariff], listing: PlainList | None = None) -> ListForm:
    """The columns of a list of accounts. A fact goes by its title or its key.

    In our own layout, which has a column of tariffs, any other heading such as `zone` is a fact
    too, since a tariff may come to use it.
    """
    titles: dict[str, list[str]] = defaultdict(list)
    for tariff in tariffs:
        for key, fact in tariff.facts.items():
            titles[key].append(fact.title)
    usual = list_columns("accounts")
    # Where a heading fits two roles, the earlier has it.
    columns = {role: usual[role] for role in _NEVER_FACTS}
    for key, names in titles.items():
        spellings = [*literally(*names), *_FACT_SPELLINGS.get(key, ()), *literally(key)]
        columns[FACT + key] = ListColumn(names[0], spellings)
    columns |= usual
    if listing and listing.headings("tariff"):
        for key in filter(_KEY.fullmatch, listing.headings("")):
            columns.setdefault(FACT + key, ListColumn(key, literally(key)))
    return ListForm(columns, required=[("account",)], key="account")


def listed_accounts(listing: PlainList, problems: list[Problem]) -> list[ListedAccount]:
    """Rows that give the same account and day are one entry, with a site from each."""
    groups: dict[tuple[str, str], list[ListedRow]] = defaultdict(list)
    for row in listing:
        groups[row.cells["account"] or row.place, row.cells["from"]].append(row)
    found = (attempt(problems, _account, rows) for rows in groups.values())
    return list(filter(None, found))


def _account(rows: Sequence[ListedRow]) -> ListedAccount:
    cells, place = _shared_cells(rows), rows[0].place
    with located(place):
        refuse_if_rounded(cells.get("account", ""))
        starts = Period.parse(cells["from"]).start if "from" in cells else None
    addresses = _distinct(rows, "service_address")
    return ListedAccount(
        code=cells.get("account", ""),
        place=place,
        rows=len(rows),
        name=cells.get("name", ""),
        tariff=cells.get("tariff", ""),
        sites=_distinct(rows, "site"),
        facts={role.removeprefix(FACT): text for role, text in cells.items() if FACT in role},
        contact=_contact(cells, addresses),
        service_address=addresses[0] if len(addresses) == 1 else "",
        starts=starts,
        # With a row for each service, the account is open while any of them is.
        status=min((_status(row.cells) for row in rows), key=_is_closed),
    )


def _shared_cells(rows: Sequence[ListedRow]) -> dict[str, str]:
    """An account's rows may leave these blank, but may not disagree about them."""
    cells: dict[str, str] = {}
    for place, row in rows:
        for role, text in row.items():
            if text and role not in _EACH_ROWS_OWN and cells.setdefault(role, text) != text:
                what, earlier = role.removeprefix(FACT), cells[role]
                cause = f'{what} is "{text}" here, but "{earlier}" on an earlier row of the account'
                raise InputError(Problem(place, cause))
    return cells


def _distinct(rows: Sequence[ListedRow], role: str) -> list[str]:
    return list(dict.fromkeys(row.cells[role] for row in rows if row.cells[role]))


def _contact(cells: Mapping[str, str], service_addresses: Sequence[str]) -> str | None:
    """Post goes to the service address where there is no other."""
    mailing = cells.get("address") or next(iter(service_addresses), "")
    lines = [cells.get("contact"), mailing, *map(cells.get, ("town", "email", "phone"))]
    lines += (f"Service address: {each}" for each in service_addresses if each != mailing)
    return "\n".join(filter(None, lines)) or None


def _status(cells: Mapping[str, str]) -> str:
    if said := cells["status"]:
        return said
    if _is_closed(said := cells["active"]):
        return "Inactive"
    if cells["closed"] and not _NO_DAY.fullmatch(cells["closed"]):
        return f"Closed ({cells['closed']})"
    return said


def _is_closed(status: str) -> bool:
    """What stands in brackets is an aside, as in `Closed (06/30/2025)`."""
    return bool(status and _CLOSED.fullmatch(words(status.partition("(")[0])))
