"""`import volumes`: volumes and meter readings into the database."""

from typing import Annotated

import typer

from overstrength.cli import files
from overstrength.cli.lists import PreviewOption, show_preview
from overstrength.cli.options import AsOption, DbOption, File, SupersedeOption, opened, pairs
from overstrength.cli.output import Format, FormatOption, show_record, warn_of_some, working

GallonOption = Annotated[
    str,
    typer.Option(metavar="us|imperial", help="Which is meant by gal or kgal. It is remembered."),
]
AnswersOption = Annotated[
    list[str] | None,
    typer.Option("--answer", metavar="KEY=VALUE", help="Answer a question that the import asks."),
]
UnknownOption = Annotated[
    str, typer.Option(metavar="skip", help="Leave out the rows of accounts that are not on record.")
]


def volumes(
    path: File,
    supersede: SupersedeOption = False,
    gallon: GallonOption = "",
    answers: AnswersOption = None,
    unknown_accounts: UnknownOption = "",
    preview: PreviewOption = False,
    unit: files.UnitOption = "",
    dates: files.DatesOption = None,
    skip_bad_rows: files.SkipOption = False,
    profile: files.ProfileOption = "",
    db: DbOption = None,
    user: AsOption = None,
    form: FormatOption = Format.TABLE,
) -> None:
    """Columns: account, period, volume and unit, or a billing system's meter readings."""
    from overstrength.views.rules import list_profiles
    from overstrength.views.volumes import preview_volumes
    from overstrength.workflows.volumes import import_volumes

    database, actor = opened(db, user)
    stored = list_profiles(database, actor) if profile else {}
    options = files.read_options(
        unit=unit, dates=dates, skip_bad_rows=skip_bad_rows, profile=profile, stored=stored
    )
    given = {"gallon": gallon, "unknown-accounts": unknown_accounts} | pairs("--answer", answers)
    if preview:
        report = preview_volumes(database, actor, path, options, answers=given)
        warn_of_some(each.refusal() for each in report.questions if not given.get(each.key))
        show_preview(form, report)
        return
    with working("Importing volumes"):
        saved = import_volumes(database, actor, path, options, supersede=supersede, answers=given)
    warn_of_some(saved.warnings)
    show_record(
        form, {"added": saved.added, "superseded": saved.superseded, "unchanged": saved.unchanged}
    )
