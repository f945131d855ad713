"""What a column holds, going by its heading."""

import re
from collections import defaultdict
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from lab.analytes import ANALYTES
from lab.column_roles import RankedRole, RoleSpellings, bare_names
from lab.common.text import folded
from lab.flows import as_one_unit, is_flow_unit, settled, split_flow
from lab.names import identify
from lab.profiles import IGNORE, Profile, by_folded_key, chosen_roles
from lab.reading.files.grid import TextRow
from lab.reading.layouts.compound_headings import compound_role
from lab.reading.parsing.values import is_any_unit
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

OTHER_SAMPLE = "other_sample"
"""Not a role that a heading has: the second of two numbers that a sample has."""

RoleColumns = dict[str, list[int]]
"""For each role, the columns that have it, the best first."""


class Detail(NamedTuple):
    """Something said outside a table's columns, such as `Site: MH-1`."""

    label: str
    text: str


SheetDetails = dict[str, Detail]
"""The details from above a table, by role."""

_HEADING = re.compile(r"(?!<?[\d.,]+$).{1,120}")
"""Neither a figure, such as `<0.5`, nor a paragraph is a heading."""
_spelled = RoleSpellings({role: told["spellings"] for role, told in ROLES.items()}).role


def _flow_with_unit(heading: str) -> RankedRole | None:
    """The role of a flow whose unit is in no brackets.

    >>> _flow_with_unit("Flow, million US gal/d").name, _flow_with_unit("Flow meter")
    ('flow', None)
    """
    name, rest = split_flow(heading)
    role = _spelled(name) if rest else None
    return role if role and role.name == "flow" and is_flow_unit(rest) else None


class Headings:
    """Reads headings by the user's profile first, and then by the spellings that labs use."""

    def __init__(self, profile: Profile) -> None:
        self._profile = profile
        self._columns = chosen_roles(profile, ROLES)
        self._analytes = by_folded_key(profile.analytes)
        self._units = by_folded_key(profile.units)
        self._ranked = cache(self._look_up)  # Speed: saves 6.6 s on certificates.

    def _look_up(self, heading: str) -> RankedRole | None:
        if chosen := self._columns.get(folded(heading)):
            return RankedRole(-1, chosen)
        if not _HEADING.fullmatch(heading) or folded(heading) in self._analytes:
            return None
        if role := _spelled(heading):
            return role
        # `Result (mg/L)` is a result, but ranks just after a plain `Result`.
        without_unit, without_asides = bare_names(heading)
        role = _spelled(without_unit) or _spelled(without_asides) or _flow_with_unit(heading)
        if role and not identify(heading).key:
            return RankedRole(role.rank + 0.5, role.name)
        if (role := compound_role(without_asides, _spelled)) and not identify(heading).key:
            return role
        return None

    def taking(self, heading: str, role: str) -> "Headings":
        """The same headings, with one more that has a role."""
        columns = {**self._profile.columns, heading: role}
        return Headings(self._profile.model_copy(update={"columns": columns}))

    def _best_first(self, row: TextRow) -> list[tuple[RankedRole, int]]:
        """The headings that have a role, each with its column."""
        return sorted((role, n) for n, cell in enumerate(row) if (role := self._ranked(cell)))

    def chosen(self, heading: str) -> str:
        """The role that the profile gives a heading, or nothing."""
        return self._columns.get(folded(heading), "")

    def role(self, heading: str) -> str:
        """The heading's role, or nothing."""
        role = self._ranked(heading)
        return role.name if role else ""

    def roles(self, row: TextRow) -> RoleColumns:
        """The columns to use for each role in a row of headings.

        >>> headings.roles(["Location", "Site", "Flag", "Qualifier"])
        {'site': [1], 'flag': [2, 3]}
        """
        roles: RoleColumns = defaultdict(list)
        for role, number in self._best_first(row):
            if role.name != IGNORE and (role.name not in roles or ROLES[role.name].get("several")):
                roles[role.name].append(number)
        if "cas" in roles and "analyte" not in roles:  # The numbers are the only names.
            roles["analyte"] = roles.pop("cas")
        return dict(roles)

    def flow_unit(self, heading: str, *cells: str) -> str:
        """A flow's unit, from its heading and the cells beside it, as the profile settles it.

        >>> headings.flow_unit("Flow (thousands)", "m3/d")
        'thousands m3/d'
        """
        return settled(heading, as_one_unit(split_flow(heading)[1], *cells), self._units)

    def second_sample_number(self, row: TextRow) -> int | None:
        """The column of sample numbers that `roles` passes over: `Lab ID` in `Sample,Lab ID`."""
        numbers = [number for role, number in self._best_first(row) if role.name == "sample"]
        return numbers[1] if len(numbers) > 1 else None

    def analyte(self, name: str) -> str:
        """The catalogue's key for a name, or nothing.

        >>> headings.analyte("Zinc, dissolved (ug/L)")
        'zinc_dissolved'
        """
        if not name or self.role(name):
            return ""
        known = identify(name)
        chosen = self._analytes.get(folded(name)) or self._analytes.get(folded(known.text))
        if chosen or known.fraction != "dissolved":
            return chosen or known.key
        return key if (key := f"{known.key}_dissolved") in ANALYTES else known.key

    def details(self, rows: list[TextRow]) -> SheetDetails:
        """Details above a table. A label needs a colon, unless its row has just two cells.

        >>> headings.details([["Site: MH-1", "Date: 2025-06-02"]])
        {'site': Detail(label='Site', text='MH-1')}
        >>> headings.details([["Date sampled", "", "2025-05-01"]])
        {'date': Detail(label='Date sampled', text='2025-05-01')}
        """
        details: SheetDetails = {}
        for row in rows:
            cells = [cell for cell in row if cell]
            for cell, following in pairwise([*cells, ""]):
                label, colon, text = map(str.strip, cell.partition(":"))
                if not text and (colon or len(cells) == 2):
                    text = following
                if self._is_detail(label, text, has_colon=bool(colon)):
                    self._add_detail(details, Detail(label, text))
        return details

    def _add_detail(self, details: SheetDetails, detail: Detail) -> None:
        """Of two numbers, such as `Sample` and `Lab ID`, the better heading's is the sample's."""
        role = self.role(detail.label)
        earlier = details.get(role, detail)
        if role == "sample" and earlier.label != detail.label:
            pair = [earlier, detail]
            second = self.second_sample_number([earlier.label, detail.label])
            details[OTHER_SAMPLE] = pair.pop(second or 0)
            (detail,) = pair
        details[role] = detail

    def _is_detail(self, label: str, text: str, *, has_colon: bool) -> bool:
        if self.role(label) not in SAMPLE_ROLES or says(label, "vague_label"):
            return False
        if not text or text.endswith(":") or is_any_unit(text):
            return False
        return has_colon or not self.analyte(text)  # `Site,BOD` is a row of headings.
