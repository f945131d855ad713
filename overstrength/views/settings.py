"""A utility's settings, which everyone may read."""

from overstrength.access import Actor, Role
from overstrength.ledger.settings import Settings, settings_of
from overstrength.store.database import Database


def get_settings(db: Database, actor: Actor) -> Settings:
    with db.snapshot(actor, *Role) as snapshot:
        return settings_of(snapshot)
