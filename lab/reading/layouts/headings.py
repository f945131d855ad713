"""What a column holds, going by its heading."""

import re
from collections import defaultdict
from functools import cache
from typing import NamedTuple

from lab.analytes import ANALYTES
from lab.names import identify, split_unit
from lab.profiles import IGNORE, Profile, by_folded_key
from lab.reading.files.grid import TextRow
from lab.reading.parsing.values import is_any_unit
from lab.text import folded, words
from lab.vocabulary import data, says

ROLES = data("headings")["roles"]
DATE_ROLES = frozenset({"date", "start", "end", "year"})
NAMING_ROLES = frozenset({"site", "sample", "label"})
SAMPLE_ROLES = DATE_ROLES | NAMING_ROLES | {
    "facility", "time", "start_time", "end_time", "month", "day", "kind", "sample_type",
    "collection", "composite", "matrix", "lab", "collector", "duration", "hours", "days",
    "minutes",
}  # fmt: skip
"""The roles that describe a sample rather than one of its results."""

RoleColumns = dict[str, list[int]]
"""For each role, the columns that have it, the best first."""
SheetDetails = dict[str, tuple[str, str]]
"""Details from above a table: for each role, its label and its text."""

_HEADING = re.compile(r"(?!<?[\d.,]+$).{1,120}")
"""Neither a figure nor a paragraph is a heading."""
_SPELLINGS = [(role, spelling) for role, told in ROLES.items() for spelling in told["spellings"]]


class RankedRole(NamedTuple):
    rank: float
    """Among columns with one role, the lowest rank wins."""
    name: str


@cache
def _pattern() -> re.Pattern[str]:
    return re.compile("|".join(f"(?P<n{n}>{text})" for n, (_, text) in enumerate(_SPELLINGS)))


def _spelled(heading: str) -> RankedRole | None:
    signs = "".join(re.findall("[<>]", heading))
    found = _pattern().fullmatch(words(heading).replace(" ", "") or signs)
    if not (found and found.lastgroup):
        return None
    rank = int(found.lastgroup[1:])
    return RankedRole(rank, _SPELLINGS[rank][0])


class Headings:
    """Reads headings by the user's profile first, and then by the spellings that labs use."""

    def __init__(self, profile: Profile) -> None:
        self._columns = by_folded_key(profile.columns)
        self._analytes = by_folded_key(profile.analytes)
        self._ranked = cache(self._look_up)

    def _look_up(self, heading: str) -> RankedRole | None:
        if chosen := self._columns.get(folded(heading)):
            return RankedRole(-1, chosen)
        if not _HEADING.fullmatch(heading) or folded(heading) in self._analytes:
            return None
        if role := _spelled(heading):
            return role
        bare = re.sub(r"\(.*\)|\[.*\]|(?i:\b[dmy]{2,4}\W[dmy]{2,3}\W[dmy]{2,4}\b)", "", heading)
        role = _spelled(split_unit(heading)[0]) or _spelled(bare)
        return (
            RankedRole(role.rank + 0.5, role.name) if role and not identify(heading).key else None
        )

    def role(self, heading: str) -> str:
        """The heading's role, or nothing."""
        role = self._ranked(heading)
        return role.name if role else ""

    def roles(self, row: TextRow) -> RoleColumns:
        """The columns to use for each role in a row of headings."""
        ranked = sorted((role, n) for n, cell in enumerate(row) if (role := self._ranked(cell)))
        roles: RoleColumns = defaultdict(list)
        for role, number in ranked:
            if role.name != IGNORE and (role.name not in roles or ROLES[role.name].get("several")):
                roles[role.name].append(number)
        return dict(roles)

    def second_sample_number(self, row: TextRow) -> int | None:
        """The column of sample numbers that `roles` passes over: `Lab ID` in `Sample,Lab ID`."""
        ranked = sorted((role, n) for n, cell in enumerate(row) if (role := self._ranked(cell)))
        numbers = [number for role, number in ranked if role.name == "sample"]
        return numbers[1] if len(numbers) > 1 else None

    def analyte(self, name: str) -> str:
        """The catalogue's key for a name, or nothing."""
        if not name or self.role(name):
            return ""
        known = identify(name)
        chosen = self._analytes.get(folded(name)) or self._analytes.get(folded(known.text))
        if chosen or known.fraction != "dissolved":
            return chosen or known.key
        return key if (key := f"{known.key}_dissolved") in ANALYTES else known.key

    def details(self, rows: list[TextRow]) -> SheetDetails:
        """Details above a table, such as `Site: MH-1`."""
        details = {}
        for row in rows:
            cells = [cell for cell in row if cell]
            for number, cell in enumerate(cells):
                label, colon, text = (part.strip() for part in cell.partition(":"))
                if not text and (colon or len(cells) == 2):
                    text = "".join(cells[number + 1 : number + 2])
                role = self.role(label)
                vague = says(label, "vague_label")
                is_label = text.endswith(":") or (not colon and self.analyte(text))
                if role in SAMPLE_ROLES and text and not (vague or is_label or is_any_unit(text)):
                    details[role] = (label, text)
        return details
