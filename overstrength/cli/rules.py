"""`tariff ...`: listing, reading, checking and starting tariff and limit files."""

from datetime import datetime
from importlib.resources import files
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from overstrength.cli.options import (
    AsOption,
    DbOption,
    ForceOption,
    OutputOption,
    opened,
    pairs,
    save,
)
from overstrength.cli.output import (
    Format,
    FormatOption,
    say,
    show_json,
    show_rows,
    show_table,
    warn_of_some,
)

if TYPE_CHECKING:
    from lab.common.rule_files import Shelf
    from limits import LimitSet
    from overstrength.explain import TextTable
    from surcharge import Tariff

app = typer.Typer(help="List, read, check and start tariff and limit files.", no_args_is_help=True)

Reference = Annotated[str, typer.Argument(metavar="NAME|PATH")]


@app.command("list")
def list_(db: DbOption = None, form: FormatOption = Format.TABLE) -> None:
    """List the bundled tariffs and limit sets, and with --db, the utility's own."""
    tariffs, limit_sets = _shelves(db)
    found = [("tariff", _load(name, db, lenient=True)) for name in tariffs.names()]
    found += (("limits", _load(name, db, limit_set=True)) for name in limit_sets.names())
    rows = [(r.name, kind, r.versions[0].start, r.versions[-1].end, r.title) for kind, r in found]
    _warn_of_doubts(*(rules for _, rules in found))
    show_rows(form, "files", ("name", "kind", "from", "to", "title"), rows)


@app.command()
def show(
    reference: Reference,
    limit_set: Annotated[
        bool, typer.Option("--limits", help="The limit set of that name, not the tariff.")
    ] = False,
    source: Annotated[bool, typer.Option("--source", help="Print the file itself.")] = False,
    db: DbOption = None,
    form: FormatOption = Format.TABLE,
) -> None:
    """Show every rate or limit with its section, and the readings behind them."""
    from overstrength.rule_files import describe

    rules = _load(reference, db, limit_set=limit_set, lenient=True)
    _warn_of_doubts(rules)
    tables = list(describe(rules))
    if source:
        save(rules.files[-1].text, None)
    elif form is Format.JSON:
        document = {key: getattr(rules, key) for key in ("name", "title", "source", "notes")}
        document["tables"] = {title: _records(table) for title, table in tables}
        show_json(document)
    elif form is Format.CSV:
        for title, table in tables:
            show_rows(form, "", ("Table", *table.header), ((title, *row) for row in table.rows))
    else:
        say(rules.title, "bold")
        say(rules.source)
        for title, table in tables:
            say(f"\n{title}", "bold")
            show_table(*table)
        say()
        for note in (*_averaging(rules), *rules.notes):
            say(f"- {note}")


def _warn_of_doubts(*loaded: "Tariff | LimitSet") -> None:
    from surcharge import Tariff

    tariffs = (rules for rules in loaded if isinstance(rules, Tariff))
    warn_of_some([warning for tariff in tariffs for warning in tariff.warnings])


def _records(table: "TextTable") -> list[dict[str, str]]:
    return [dict(zip(table.header, row, strict=True)) for row in table.rows]


def _averaging(rules: "Tariff | LimitSet") -> list[str]:
    from surcharge import Tariff

    if isinstance(rules, Tariff) and rules.versions[-1].rules.analytes:
        return [rules.averaging.words]
    return []


@app.command()
def check(
    references: Annotated[list[str], typer.Argument(metavar="NAME|PATH...")],
    db: DbOption = None,
    form: FormatOption = Format.TABLE,
) -> None:
    """Report every mistake in tariff or limit files, each with its key."""
    from lab.common.problems import Problem, attempt, refuse

    problems: list[Problem] = []
    loaded = [(reference, attempt(problems, _load, reference, db)) for reference in references]
    refuse(problems)
    rows = [(reference, rules.name, "no mistakes") for reference, rules in loaded if rules]
    show_rows(form, "files", ("file", "name", "result"), rows)


@app.command()
def new(
    path: Annotated[Path | None, typer.Argument(metavar="[FILE]")] = None,
    limit_set: Annotated[bool, typer.Option("--limits", help="Start a limit set.")] = False,
    extends: Annotated[
        str, typer.Option(metavar="NAME|PATH", help="Add a rate sheet to this tariff.")
    ] = "",
    start: Annotated[
        datetime | None, typer.Option("--from", formats=["%Y-%m-%d"], help="The sheet's first day.")
    ] = None,
    end: Annotated[
        datetime | None, typer.Option("--to", formats=["%Y-%m-%d"], help="The sheet's last day.")
    ] = None,
    rates: Annotated[
        list[str] | None,
        typer.Option("--rate", metavar="NAME=RATE", help="With none, all are listed to type over."),
    ] = None,
    thresholds: Annotated[
        list[str] | None,
        typer.Option("--threshold", metavar="NAME=FIGURE", help="Where the rate NAME starts."),
    ] = None,
    replace: Annotated[
        bool, typer.Option("--replace", help="The sheet takes the place of the newest one.")
    ] = False,
    force: ForceOption = False,
    db: DbOption = None,
) -> None:
    """Write a commented starting file, or a file that adds a rate sheet to a tariff."""
    from lab import InputError
    from surcharge.new_rates import RateSheet, under_sheet

    if not (extends or start or end or rates or thresholds or replace):
        starter = files("overstrength") / "starters" / f"{'limits' if limit_set else 'tariff'}.toml"
        save(starter.read_text(encoding="utf-8"), path, force=force)
        return
    if not (extends and start):
        raise InputError("a rate sheet needs both --extends and --from")
    tariff = _tariff(extends, db)
    typed = pairs("--rate", rates) or tariff.versions[-1].rules.rates
    sheet = RateSheet(
        start=start.date(),
        end=end.date() if end else None,
        rates=typed,
        thresholds=pairs("--threshold", thresholds),
        replaces=replace,
    )
    changed = under_sheet(tariff, sheet)
    save(changed.files[-1].text, path, force=force)
    _tell_changes(tariff, changed)


def _tell_changes(before: "Tariff", after: "Tariff") -> None:
    """On standard error, since the file itself may be on standard output."""
    from overstrength.writing.rate_sheets import moved

    for change in moved(before, after):
        typer.echo(str(change), err=True)


@app.command()
def escalate(
    reference: Reference,
    cpi: Annotated[str, typer.Option(help="Forecast change in consumer prices, such as 2.1%.")],
    labour: Annotated[str, typer.Option(help="Forecast change in labour costs, such as 3%.")],
    correction: Annotated[
        str, typer.Option(help="Last year's actual inflation less its forecast; 0% if none.")
    ],
    output: OutputOption = None,
    force: ForceOption = False,
    db: DbOption = None,
) -> None:
    """Write the next year's rates by the tariff's own rule for inflation."""
    from lab.common.rule_fields import percentage
    from surcharge import new_rates

    tariff = _tariff(reference, db)
    sheet = new_rates.escalate(tariff, *map(percentage, (cpi, labour, correction)))
    save(new_rates.with_rates(tariff, sheet), output, force=force)


@app.command()
def add(
    path: Annotated[Path, typer.Argument(metavar="FILE")],
    force: Annotated[
        bool, typer.Option("--force", help="Even if it lacks stored versions.")
    ] = False,
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Keep a tariff or limit file in the database. It takes over from any other of its name."""
    from lab.common.rule_files import RuleFile
    from overstrength.workflows.rules import add_rules

    stored = add_rules(*opened(db, user), RuleFile.open(path), drop_versions=force)
    warn_of_some(stored.warnings)
    say(f"Stored {stored.name}. `adjust` lists any issued bills that it changes.")


@app.command("take-back")
def take_back(
    name: str,
    start: Annotated[
        datetime, typer.Option("--from", formats=["%Y-%m-%d"], help="Their first day.")
    ],
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Drop a stored tariff's newest rates, so that those before them go on."""
    from overstrength.workflows.rules import take_back_rates

    stored = take_back_rates(*opened(db, user), name, start.date())
    warn_of_some(stored.warnings)
    say(f"Took back the rates of {stored.name} from {start.date()}.")


def _shelves(db: str | None) -> "tuple[Shelf, Shelf]":
    """Tariffs and limit sets by name: the bundled ones, and those of a database if one is named."""
    from limits.limit_set import limit_shelf
    from surcharge.loading import tariff_shelf

    is_database = db and ("://" in db or Path(db).exists())  # postgresql://host/name, or town.db
    if not is_database:
        return tariff_shelf(), limit_shelf()
    from overstrength.views.rules import stored_shelves

    return stored_shelves(*opened(db, None))


def _tariff(reference: str, db: str | None) -> "Tariff":
    from surcharge.loading import tariff_from

    tariffs, limit_sets = _shelves(db)
    return tariff_from(tariffs.open(reference, Path()), limit_sets.open)


def _load(
    reference: str, db: str | None, *, limit_set: bool = False, lenient: bool = False
) -> "Tariff | LimitSet":
    """With `lenient`, a stored tariff opens even if it would not be taken today."""
    from overstrength.rule_files import load_rules

    tariffs, limit_sets = _shelves(db)
    only_limits = reference in limit_sets.names() and reference not in tariffs.names()
    shelf = limit_sets if limit_set or only_limits else tariffs
    stored = lenient and reference in shelf.own
    return load_rules(shelf.find(reference, Path()), tariffs.own, limit_sets.own, stored=stored)
