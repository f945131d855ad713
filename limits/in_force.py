"""Which limits bind a site on a day, once its permits are counted."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from datetime import date
from functools import cache

from limits.limit_set import Limit, LimitSet, Permit

InForce = Callable[[str, date], Mapping[str, Limit]]
"""From a site and a day to the limits by analyte. Empty when nothing is in force."""


def limits_in_force(limit_set: LimitSet, permits: Iterable[Permit]) -> InForce:
    """Where two permits cover the same analyte and day, the later in the list wins."""
    by_site: dict[str, list[Permit]] = defaultdict(list)
    for permit in (*limit_set.permits, *permits):
        by_site[permit.site].append(permit)

    @cache
    def general(day: date) -> Mapping[str, Limit]:
        version = limit_set.in_force(day)
        return version.limits if version else {}

    def in_force(site: str, day: date) -> Mapping[str, Limit]:
        limits = general(day)
        if site not in by_site:
            return limits
        return dict(limits) | {
            permit.analyte: permit.over(limits.get(permit.analyte))
            for permit in by_site[site]
            if permit.start <= day <= permit.end
        }

    return in_force
