"""New sites whose names differ from others only by a stop or by full-width letters."""

from collections.abc import Iterable, Iterator

from sqlalchemy import select
from sqlmodel import col

from lab.sites import site_key
from overstrength.store.tables import Site
from overstrength.store.work import Snapshot


def lookalike_sites(snapshot: Snapshot, names: Iterable[str]) -> Iterator[str]:
    """A warning for each. They are not joined, since accounts at one site share its samples."""
    stored = snapshot.session.scalars(select(col(Site.name))).all()
    known = set(map(str.casefold, stored))
    first = {site_key(name): name for name in stored}
    for name in map(str.strip, names):
        if name.casefold() in known:
            continue
        known.add(name.casefold())
        if (other := first.setdefault(site_key(name), name)) != name:
            yield (
                f'The new site "{name}" is spelt nearly as "{other}" is, and has samples of its '
                f'own. If they are one place, give the account "{other}" instead.'
            )
