"""Which limits bind a site on a day, once its permits are counted."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cache, partial

from lab.records import Qualifier
from limits.limit_set import Limit, LimitSet, Permit
from limits.samples import Verdict, judge


@dataclass(frozen=True)
class Binding:
    """The limits by analyte. Empty when nothing is in force."""

    limits: Mapping[str, Limit]
    judge: Callable[[str, Qualifier, Decimal | None], Verdict | str]
    """Remembers its verdicts, since a city's results hold few distinct values."""


InForce = Callable[[str, date], Binding]


def limits_in_force(limit_set: LimitSet, permits: Iterable[Permit]) -> InForce:
    """Where two permits cover the same analyte and day, the later in the list wins."""
    by_site: dict[str, list[Permit]] = defaultdict(list)
    for permit in (*limit_set.permits, *permits):
        by_site[permit.site].append(permit)

    @cache
    def version_on(day: date) -> int | None:
        return next((n for n, v in enumerate(limit_set.versions) if v.covers(day)), None)

    @cache
    def binding(version: int | None, *permits: Permit) -> Binding:
        general = {} if version is None else limit_set.versions[version].rules.limits
        limits = general | {p.analyte: p.over(general.get(p.analyte)) for p in permits}
        return Binding(limits, cache(partial(judge, limits=limits)))

    def in_force(site: str, day: date) -> Binding:
        if site not in by_site:
            return binding(version_on(day))
        return binding(version_on(day), *(p for p in by_site[site] if p.start <= day <= p.end))

    return in_force
