"""`backup` and `restore`."""

from overstrength.cli.options import AsOption, DbOption, File, ForceOption, opened
from overstrength.cli.output import Format, FormatOption, show_record, working

_STANDARD_OUTPUT = 1


def backup(
    path: File,
    force: ForceOption = False,
    db: DbOption = None,
    user: AsOption = None,
    form: FormatOption = Format.TABLE,
) -> None:
    """Copy the whole database to one file. It is safe while others are working."""
    from overstrength.whole_files import descriptor_of
    from overstrength.workflows import backups

    with working("Backing up"):
        backups.backup(*opened(db, user), path, force=force)
    if descriptor_of(path) != _STANDARD_OUTPUT:  # Or the record would end up in the backup.
        show_record(form, {"backup": str(path)})


def restore(
    path: File, force: ForceOption = False, db: DbOption = None, form: FormatOption = Format.TABLE
) -> None:
    """Fill a new or empty database from a backup."""
    from overstrength.access import operator
    from overstrength.workflows import backups

    with working("Restoring"):
        backups.restore(db, operator(), path, force=force)
    show_record(form, {"restored": str(path)})
