"""The tariffs, limit sets and import profiles that a utility has."""

from lab.common.rule_files import RuleFile, Shelf
from limits import LimitSet
from limits.limit_set import limit_shelf, limits_from
from overstrength.access import STAFF, Actor, Role
from overstrength.ledger.accounts.lookup import tariffs_held
from overstrength.ledger.rules import rules_from, stored_texts, tariff_named, tariff_names
from overstrength.store.database import Database
from surcharge import Tariff
from surcharge.loading import tariff_shelf


def list_tariffs(db: Database, actor: Actor) -> list[Tariff]:
    """Every tariff that an account can be put on."""
    with db.snapshot(actor, *STAFF) as snapshot:
        return [tariff_named(snapshot, name) for name in tariff_names(snapshot)]


def stored_shelves(db: Database, actor: Actor) -> tuple[Shelf, Shelf]:
    """The files of the tariffs, and of the limit sets."""
    with db.snapshot(actor, *STAFF) as snapshot:
        return tariff_shelf(stored_texts(snapshot, "tariff")), limit_shelf(
            stored_texts(snapshot, "limits")
        )


def list_limit_sets(db: Database, actor: Actor) -> list[LimitSet]:
    _, shelf = stored_shelves(db, actor)
    return [limits_from(shelf.open(name, None)) for name in shelf.names()]


def try_rules(db: Database, actor: Actor, file: RuleFile) -> Tariff | LimitSet:
    """Check a tariff or limit file against those in use, without storing it."""
    with db.snapshot(actor, *STAFF) as snapshot:
        return rules_from(snapshot, file)


def list_profiles(db: Database, actor: Actor) -> dict[str, str]:
    """The text of each import profile, by its name."""
    with db.snapshot(actor, *STAFF) as snapshot:
        return stored_texts(snapshot, "profile")


def tariffs_in_use(db: Database, actor: Actor) -> list[Tariff]:
    """Those that any account is on, or has been."""
    with db.snapshot(actor, Role.OFFICER, Role.ADMINISTRATOR) as snapshot:
        used = tariffs_held(snapshot)
        return [tariff_named(snapshot, name) for name in tariff_names(snapshot) if name in used]
