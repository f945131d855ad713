"""Changing a utility's settings."""

import json

from sqlmodel import col

from lab.common.rule_files import RuleFile, validate
from overstrength.access import Actor, Role
from overstrength.ledger.settings import Settings, settings_of
from overstrength.store.database import Database
from overstrength.store.tables import Setting


def change_settings(db: Database, actor: Actor, /, **changes: object) -> Settings:
    with db.work(actor, Role.ADMINISTRATOR) as work:
        before = settings_of(work)
        after = validate(Settings, dict(before) | changes, RuleFile("settings", ""))
        for key, value in after:
            if value == getattr(before, key):
                continue
            if stored := work.all(Setting, col(Setting.key) == key):
                work.change(stored[0], value=json.dumps(value))
            else:
                work.add(Setting(key=key, value=json.dumps(value)))
            work.audit("changed a setting", key, before=getattr(before, key), after=value)
        return after
