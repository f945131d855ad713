"""`attachment ...`: files that are kept with an import or a sample, and never read."""

from pathlib import Path
from typing import Annotated

import typer

from overstrength.cli.options import AsOption, DbOption, ForceOption, opened, save, upload
from overstrength.cli.output import Format, FormatOption, say, show_rows

app = typer.Typer(help="Keep a scan or any file with an import or a sample.", no_args_is_help=True)

ToImport = Annotated[
    int | None, typer.Option("--import", metavar="NUMBER", help="See `export imports`.")
]
ToSample = Annotated[
    int | None,
    typer.Option("--sample", metavar="ID", help="The sample_id in `export results --history`."),
]


def _one_of(import_id: int | None, sample_id: int | None) -> int:
    from lab import InputError

    given = [number for number in (import_id, sample_id) if number is not None]
    if len(given) != 1:
        raise InputError("give either --import or --sample")
    return given[0]


@app.command()
def add(
    paths: Annotated[list[Path], typer.Argument(metavar="FILE...")],
    import_id: ToImport = None,
    sample_id: ToSample = None,
    note: Annotated[str, typer.Option(help="What the files are.")] = "",
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Attach files. No result is read from them."""
    from overstrength.workflows.attachments import attach_to_import, attach_to_sample

    number = _one_of(import_id, sample_id)
    attach = attach_to_sample if import_id is None else attach_to_import
    names = attach(*opened(db, user), number, [upload(path) for path in paths], note)
    say(f"Attached {', '.join(names)}" if names else "These files are attached already")


@app.command("list")
def list_files(
    import_id: ToImport = None,
    sample_id: ToSample = None,
    db: DbOption = None,
    user: AsOption = None,
    form: FormatOption = Format.TABLE,
) -> None:
    """List what is attached, with the numbers for `attachment save`."""
    from overstrength.views.attachments import import_attachments, sample_attachments

    number = _one_of(import_id, sample_id)
    attached = sample_attachments if import_id is None else import_attachments
    header = ("file", "name", "note", "import", "sample_id", "attached_by")
    rows = [
        (each.file_id, each.name, each.note, each.import_id, each.sample_id, each.attached_by)
        for each in attached(*opened(db, user), number)
    ]
    show_rows(form, "attachments", header, rows)


@app.command("save")
def save_file(
    number: Annotated[int, typer.Argument(metavar="NUMBER", help="See `attachment list`.")],
    path: Annotated[Path, typer.Argument(metavar="FILE")],
    force: ForceOption = False,
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Write an attached file out again, byte for byte."""
    from overstrength.views.imports import imported_file

    save(imported_file(*opened(db, user), number).data, path, force=force)
