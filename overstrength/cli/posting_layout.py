"""`posting layout`: the shape in which the billing system takes its postings."""

from dataclasses import replace
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated, Any

import typer

from overstrength.cli.options import AsOption, DbOption, opened, pairs
from overstrength.cli.output import Format, FormatOption, say, show_record, warn

if TYPE_CHECKING:
    from overstrength.access import Actor
    from overstrength.ledger.postings.layout import PostingColumn, PostingLayout
    from overstrength.store.database import Database


class RowChoice(StrEnum):
    LINE = "line"
    ACCOUNT = "account"
    RATE = "rate"


_COLUMN_HELP = (
    "Give one for each column, in order. A field is account, name, amount, currency, code, line, "
    "description, number, revision, period_start, period_end, issued, batch, or text:WORDS; and "
    "with --rows rate also rate, unit, volume or surcharge."
)


def layout(
    column: Annotated[
        list[str] | None, typer.Option(metavar="FIELD[=HEADING]", help=_COLUMN_HELP)
    ] = None,
    rows: Annotated[
        RowChoice | None,
        typer.Option(help="A row for each line, each account, or each bill's rate per volume."),
    ] = None,
    headings: Annotated[bool | None, typer.Option(help="Start with a row of headings.")] = None,
    separator: Annotated[str | None, typer.Option(help="comma, semicolon, tab or bar.")] = None,
    decimal_comma: Annotated[bool | None, typer.Option(help="Write 12,50 for 12.50.")] = None,
    dates: Annotated[str | None, typer.Option(help='Such as MM/DD/YYYY; "" for ISO.')] = None,
    code: Annotated[
        list[str] | None, typer.Option(metavar="LINE=CODE", help="A fee code. May be repeated.")
    ] = None,
    rate_unit: Annotated[str | None, typer.Option(help="Such as m3 or ccf.")] = None,
    rate_decimals: Annotated[int | None, typer.Option(help="To which a rate is rounded.")] = None,
    rate_line: Annotated[
        list[str] | None, typer.Option(help="A line that the rate stands for. May be repeated.")
    ] = None,
    reset: Annotated[bool, typer.Option("--reset", help="Start from the usual layout.")] = False,
    preview: Annotated[bool, typer.Option("--preview", help="Try it, and save nothing.")] = False,
    db: DbOption = None,
    user: AsOption = None,
    form: FormatOption = Format.TABLE,
) -> None:
    """Show how postings are laid out, with the newest bills, after making any changes given."""
    from overstrength.ledger.postings.layout import SEPARATORS, PostingLayout, checked, layout_words
    from overstrength.views.postings import posting_layout
    from overstrength.workflows.postings import set_posting_layout

    database, actor = opened(db, user)
    stored = posting_layout(database, actor)
    base = PostingLayout() if reset else stored
    changes: dict[str, Any] = {
        "chosen_columns": column and tuple(map(_column, column)),
        "row_per": rows and rows.value,
        "has_headings": headings,
        "separator": separator and SEPARATORS.get(separator.lower(), separator),
        "decimal_comma": decimal_comma,
        "date_form": dates,
        "codes": {**base.codes, **pairs("--code", code)},
        "rate_unit": rate_unit,
        "rate_decimals": rate_decimals,
        "rate_lines": rate_line and tuple(filter(None, rate_line)),
    }
    given = {name: value for name, value in changes.items() if value is not None}
    wanted = checked(replace(base, **given))
    if wanted != stored and not preview:
        set_posting_layout(database, actor, wanted)
        warn("Saved the layout.")
    show_record(form, layout_words(wanted))
    if form is Format.TABLE:
        _show_trial(database, actor, wanted)


def _column(given: str) -> "PostingColumn":
    """`account`, `account=ACCT_NO`, or `text:WW=Service` for a column that always says WW."""
    from overstrength.ledger.postings.layout import PostingColumn

    field, _, heading = given.partition("=")
    holds, _, text = field.partition(":")
    if holds.strip() != "text":
        holds, text = field, ""
    return PostingColumn(holds.strip(), heading.strip(), text)


def _show_trial(db: "Database", actor: "Actor", wanted: "PostingLayout") -> None:
    from overstrength.access import Role
    from overstrength.ledger.postings.codes import coding_warnings
    from overstrength.ledger.postings.files import batch_text
    from overstrength.views.postings import lines_to_code, try_posting_layout

    for warning in coding_warnings(wanted, lines_to_code(db, actor)):
        warn(warning)
    if Role.OFFICER in actor.roles:  # Nobody else may see the bills.
        say("\nThe newest bills, laid out so:\n")
        say(batch_text(try_posting_layout(db, actor, wanted)))
