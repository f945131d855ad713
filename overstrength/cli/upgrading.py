"""`init`: making a database, or bringing one up to date."""

from overstrength.cli.options import DbOption
from overstrength.cli.output import Format, FormatOption, show_record, warn


def init(db: DbOption = None, form: FormatOption = Format.TABLE) -> None:
    """Make the database, or bring one that exists up to date. Nothing in it is lost."""
    from overstrength.workflows.upgrading import open_records

    database = open_records(db, create=True, tell=warn)
    database.close()
    show_record(form, {"database": database.place})
