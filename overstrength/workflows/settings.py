"""Changing a utility's settings."""

from base64 import b64encode

from lab import InputError, Upload
from lab.common.rule_files import RuleFile, validate
from overstrength.access import Actor, Role
from overstrength.ledger.logos import logo_png
from overstrength.ledger.settings import Settings, change_setting, settings_of, store_setting
from overstrength.store.database import Database


def change_settings(db: Database, actor: Actor, /, **changes: object) -> Settings:
    with db.work(actor, Role.ADMINISTRATOR) as work:
        if "logo" in changes:
            raise InputError("a logo comes from a file; give it with --logo FILE")
        after = validate(Settings, dict(settings_of(work)) | changes, RuleFile("settings", ""))
        for key, value in after:
            change_setting(work, key, value)
        return after


def change_logo(db: Database, actor: Actor, picture: Upload | None) -> None:
    """With no picture, the logo is removed."""
    with db.work(actor, Role.ADMINISTRATOR) as work:
        if picture:
            store_setting(work, "logo", b64encode(logo_png(picture)).decode())
            work.audit("changed a setting", "logo", after=picture.name)
        elif settings_of(work).logo:
            store_setting(work, "logo", "")
            work.audit("changed a setting", "logo", after="none")
