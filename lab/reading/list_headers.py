"""Finding a list's row of headings, under any titles, and the role of each column."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from lab.column_roles import RoleSpellings, bare_names
from lab.common.text import folded
from lab.heading_units import multiplier_in, split_unit
from lab.list_forms import ListForm
from lab.profiles import IGNORE, Profile, chosen_roles
from lab.reading.files.grid import Grid, TextRow

_CHOSEN, _WHOLE, _BARE = range(3)
"""How a heading came by a role, the surest way first."""
_CONVINCING = 4
"""Known headings. A line of a report's options, such as `Account,From,1,To,999`, has fewer."""
_ROWS_PAST = 10


class ListSheet(NamedTuple):
    """A sheet, divided at its row of headings."""

    grid: Grid
    at: int
    """The position of the headings from the top. Where they take two rows, that of the second."""
    header: TextRow
    roles: tuple[str, ...]
    """Each column's role, or nothing."""
    depth: int = 1

    @property
    def titles(self) -> list[TextRow]:
        return self.grid.head[: self.at + 1 - self.depth]

    @property
    def heading_rows(self) -> list[TextRow]:
        return self.grid.head[self.at + 1 - self.depth : self.at + 1]

    @property
    def place(self) -> str:
        return self.grid.source.at(self.grid.number(self.at))

    @property
    def known(self) -> int:
        """How many of its columns have a role."""
        return sum(map(bool, self.roles))

    def columns(self, *roles: str) -> list[int]:
        return [n for role in roles for n, found in enumerate(self.roles) if found == role]

    def unit(self, roles: Iterable[str]) -> str:
        """The unit in the heading of a column of numbers, as in `Volume (m3)`."""
        for heading in (self.header[n] for n in self.columns(*roles)):
            bracketed = re.search(r"[(\[](.+)[)\]]", heading)
            if unit := bracketed[1] if bracketed else split_unit(heading)[1]:
                return unit
        return ""

    def multiplier(self, roles: Iterable[str]) -> str:
        """That of a heading such as `Volume (x1000)`, which holds for each row's own unit too."""
        headings = (self.header[n] for n in self.columns(*roles))
        return " ".join(filter(None, map(multiplier_in, headings)))


class ListHeadings:
    """Reads a list's headings by the user's profile first, and then by the form's spellings."""

    def __init__(self, form: ListForm, profile: Profile) -> None:
        self._form = form
        self._chosen = chosen_roles(profile, {*form.columns, IGNORE})
        self._spellings = {
            role: RoleSpellings({role: column.spellings}) for role, column in form.columns.items()
        }

    def divided(self, grid: Grid) -> ListSheet:
        """The sheet at the first of its rows that is most like the form's headings."""
        best = max(self._on_one_row(grid), key=self._likeness)
        return max([*self._on_two_rows(grid, best.at), best], key=self._likeness)

    def _on_one_row(self, grid: Grid) -> Iterator[ListSheet]:
        """Each choice of row, until a little past one that has all it needs and a few more."""
        last = len(grid.head)
        for at, row in enumerate(grid.head):
            if at > last:
                return
            yield (sheet := ListSheet(grid, at, row, self.roles(row)))
            if self._likeness(sheet)[:2] >= (len(self._form.required), _CONVINCING):
                last = at + _ROWS_PAST

    def _on_two_rows(self, grid: Grid, near: int) -> Iterator[ListSheet]:
        """A printed report breaks its headings, with `Account` over `Number`."""
        for at in range(max(near, 1), min(near + 2, len(grid.head))):
            pairs = list(zip(*grid.head[at - 1 : at + 1], strict=True))
            header = [f"{upper} {lower}".strip() for upper, lower in pairs]
            roles = self.roles(header)
            if any(role and all(pair) for role, pair in zip(roles, pairs, strict=True)):
                yield ListSheet(grid, at, header, roles, depth=2)

    def roles(self, row: TextRow) -> tuple[str, ...]:
        """Each column's role. Where several columns fit one, the best has it."""
        roles = [""] * len(row)
        fits = sorted((*fit, n) for n, heading in enumerate(row) for fit in self._fits(heading))
        for *_, role, number in fits:
            is_free = role not in roles or role == IGNORE or self._form.columns[role].several
            if is_free and not roles[number]:
                roles[number] = role
        return tuple(roles)

    def _fits(self, heading: str) -> Iterator[tuple[int, int, float, str]]:
        """The roles that a heading could have, each after what ranks it."""
        if chosen := self._chosen.get(folded(heading)):
            yield _CHOSEN, 0, 0, chosen
            return
        names = _names(heading)
        for order, (role, column) in enumerate(self._form.columns.items()):
            if heading.endswith("#") and not column.numbered:
                continue
            for way, name in names:
                if found := self._spellings[role].role(name):
                    yield way, order, found.rank, role

    def _likeness(self, sheet: ListSheet) -> tuple[int, int, int]:
        """With no heading known, the fullest row is the likeliest."""
        needs_met = sum(bool(sheet.columns(*group)) for group in self._form.required)
        return needs_met, sheet.known, sum(map(bool, sheet.header))


def _names(heading: str) -> list[tuple[int, str]]:
    """What a heading may go by. A cell with no letters is no heading.

    >>> _names("Usage (all)"), _names("1,250")
    ([(1, 'Usage (all)'), (2, 'Usage ')], [])
    """
    if not any(map(str.isalpha, heading)):
        return []
    bare = {*bare_names(heading), re.sub(r"[(\[].*", "", split_unit(heading)[0])} - {heading}
    return [(_WHOLE, heading), *((_BARE, name) for name in sorted(bare))]
