"""When two spellings are one site."""

from collections.abc import Iterable
from unicodedata import normalize


def site_key(name: str) -> str:
    """A site's name without its letter case, its full-width letters or a stop at its end.

    >>> site_key("\uff2d\uff28-1") == site_key("mh-1.")
    True
    """
    return normalize("NFKC", name).casefold().rstrip(".。 ") or name


class KnownSites:
    """Finds the site that a spelling means. Sites that differ only by a stop are kept apart."""

    def __init__(self, names: Iterable[str]) -> None:
        self._in_any_case = {name.casefold(): name for name in names}
        self._alike: dict[str, list[str]] = {}
        for name in self._in_any_case.values():
            self._alike.setdefault(site_key(name), []).append(name)

    def meant_by(self, spelling: str) -> str | None:
        """The one with this name in any letter case, or else the only one that is spelt alike.

        >>> sites = KnownSites(["Acme Ltd.", "A", "A."])
        >>> sites.meant_by("ACME LTD"), sites.meant_by("a."), sites.meant_by("A..")
        ('Acme Ltd.', 'A.', None)
        """
        if same := self._in_any_case.get(spelling.casefold()):
            return same
        alike = self._alike.get(site_key(spelling), [])
        return alike[0] if len(alike) == 1 else None
