"""`import volumes`: volumes and meter readings into the database."""

from overstrength.cli import files
from overstrength.cli.options import AsOption, DbOption, File, SupersedeOption, opened
from overstrength.cli.output import Format, FormatOption, show_record, warn_of_some, working


def volumes(
    path: File,
    supersede: SupersedeOption = False,
    unit: files.UnitOption = "",
    dates: files.DatesOption = None,
    skip_bad_rows: files.SkipOption = False,
    profile: files.ProfileOption = "",
    db: DbOption = None,
    user: AsOption = None,
    form: FormatOption = Format.TABLE,
) -> None:
    """Columns: account, period, volume, unit, and optionally basis and site."""
    from overstrength.workflows.volumes import import_volumes

    options = files.read_options(
        unit=unit, dates=dates, skip_bad_rows=skip_bad_rows, profile=profile
    )
    with working("Importing volumes"):
        saved = import_volumes(*opened(db, user), path, options, supersede=supersede)
    warn_of_some(saved.warnings)
    show_record(
        form, {"added": saved.added, "superseded": saved.superseded, "unchanged": saved.unchanged}
    )
