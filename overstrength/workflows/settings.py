"""Changing a utility's settings."""

from lab.common.rule_files import RuleFile, validate
from overstrength.access import Actor, Role
from overstrength.ledger.settings import Settings, change_setting, settings_of
from overstrength.store.database import Database


def change_settings(db: Database, actor: Actor, /, **changes: object) -> Settings:
    with db.work(actor, Role.ADMINISTRATOR) as work:
        after = validate(Settings, dict(settings_of(work)) | changes, RuleFile("settings", ""))
        for key, value in after:
            change_setting(work, key, value)
        return after
