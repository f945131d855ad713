"""`quote`: from lab files to a surcharge, with no database."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from overstrength.cli import files
from overstrength.cli.options import PeriodOption, pairs
from overstrength.cli.output import Format, FormatOption

if TYPE_CHECKING:
    from lab import Problem
    from surcharge import Sewer


def quote(
    tariff_name: Annotated[
        str, typer.Option("--tariff", metavar="NAME|PATH", help="A tariff: see `tariff list`.")
    ],
    period: PeriodOption,
    paths: Annotated[
        list[Path] | None, typer.Argument(metavar="[FILE]...", help="Lab files.")
    ] = None,
    volume: Annotated[str | None, typer.Option(help='Metered water, such as "1000 m3".')] = None,
    full: Annotated[
        bool, typer.Option("--full", help="The whole bill, not only the lines on strength.")
    ] = False,
    facts: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="KEY=VALUE", help="An account fact: see `tariff show`."),
    ] = None,
    one_account: Annotated[
        bool, typer.Option("--one-account", help="The sites are the sewers of one business.")
    ] = False,
    flows: Annotated[
        list[str] | None,
        typer.Option("--flow", metavar="SITE=VOLUME", help="One such sewer's measured flow."),
    ] = None,
    businesses: Annotated[
        list[str] | None,
        typer.Option("--business", metavar="NAME=VOLUME", help="One that shares the sewer."),
    ] = None,
    site: files.SiteOption = "",
    kind: files.KindOption = None,
    unit: files.UnitOption = "",
    dates: files.DatesOption = None,
    skip_bad_rows: files.SkipOption = False,
    profile: files.ProfileOption = "",
    keep: files.KeepOption = None,
    leave_out: files.LeaveOutOption = None,
    form: FormatOption = Format.TABLE,
) -> None:
    """Price each site in the files for a period, and show the workings."""
    import lab
    import surcharge
    from lab.common.problems import attempt, refuse
    from overstrength.cli.workings import say_what_was_omitted, show_bills
    from surcharge.billing import sewers_of

    problems: list[lab.Problem] = []
    tariff = attempt(problems, surcharge.load_tariff, tariff_name)
    days = attempt(problems, surcharge.Period.parse, period)
    given = attempt(problems, pairs, "--set", facts)
    payers = attempt(problems, _payers, volume, businesses)
    measured = attempt(problems, _volumes, "--flow", flows)
    options = files.read_options(site, kind, unit, dates, skip_bad_rows, profile)
    options = files.with_words(options, keep, leave_out)
    reading = attempt(problems, lambda: lab.read(*paths, options=options)) if paths else None
    refuse(problems)
    assert tariff and days and payers and given is not None and measured is not None
    if reading:
        files.report(reading, *(each.own_analytes for each in (tariff, tariff.limit_set) if each))
    sewers = _with_flows(sewers_of(reading.results if reading else ()), measured)
    bills = []
    with _hinting_at_options():
        for premises in _premises(sewers, are_one_business=one_account or bool(measured)):
            for name, water in payers.items():
                account = surcharge.Account(volume=water, sewers=premises, facts=given)
                fields = {"account": name} if name else {}
                bills.append((fields, surcharge.price(tariff, days, account, full=full)))
    show_bills(form, bills)
    say_what_was_omitted(form, bills)


def _premises(sewers: "list[Sewer]", *, are_one_business: bool) -> "list[list[Sewer]]":
    """The sewers of each bill. With none at all, there is still one bill, without strength."""
    if are_one_business or not sewers:
        return [sewers]
    return [[sewer] for sewer in sewers]


@contextmanager
def _hinting_at_options() -> Iterator[None]:
    """Follow the problems that pricing finds with the options that would settle them."""
    from lab import InputError

    try:
        yield
    except InputError as error:
        hints = filter(None, map(_hint, error.problems))
        raise InputError(*error.problems, *hints) from None


def _hint(problem: "Problem") -> str:
    from surcharge.facts import FactPlace
    from surcharge.volumes import NO_VOLUME

    if problem == NO_VOLUME:
        return 'Give the volume with --volume, such as --volume "1000 m3".'
    if isinstance(problem.place, FactPlace):
        return "Give account facts with --set KEY=VALUE."
    return ""


def _payers(volume: str | None, businesses: list[str] | None) -> dict[str, Fraction | None]:
    """Who pays, with their water. One business needs no name."""
    from lab import InputError

    if businesses and volume:
        raise InputError("give either --volume, or a --business for each that shares the sewer")
    if businesses:
        return dict(_volumes("--business", businesses))
    return {"": None if volume is None else _volume("--volume", volume)}


def _volumes(option: str, given: list[str] | None) -> dict[str, Fraction]:
    return {name: _volume(option, text) for name, text in pairs(option, given).items()}


def _volume(option: str, text: str) -> Fraction:
    from lab import volume
    from lab.common.problems import located

    with located(option):
        return volume(text)


def _with_flows(sewers: "list[Sewer]", flows: dict[str, Fraction]) -> "list[Sewer]":
    from lab import InputError, Problem

    if unknown := flows.keys() - {sewer.site for sewer in sewers}:
        raise InputError(Problem("--flow", f"the files have no site {', '.join(sorted(unknown))}"))
    return [replace(sewer, flow=flows.get(sewer.site)) for sewer in sewers]
