"""Printing bills, in a form that a customer can check with a calculator."""

import json
import sys
from collections.abc import Iterator, Mapping, Sequence

from overstrength import explain
from overstrength.cli.output import Format, say, show_csv, show_table, warn, warn_of_some
from overstrength.exports import Labelled, bills_table
from overstrength.step_words import step_texts
from surcharge import Bill, Line, Mean


def show_bills(form: Format, bills: Sequence[Labelled], **more: object) -> None:
    """Print bills in full. In JSON, `more` stands beside "bills"."""
    if form is not Format.TABLE or not sys.stdout.isatty():
        warn_of_some(dict.fromkeys(warning for _, bill in bills for warning in bill.warnings))
    if form is Format.JSON:
        sys.stdout.writelines(_json(bills, more))
    elif form is Format.CSV:
        show_csv(*bills_table(bills))
    else:
        for fields, bill in bills:
            _statement(fields, bill)


def say_what_was_omitted(form: Format, bills: Sequence[Labelled]) -> None:
    """Once for all the bills of a quote, which share a tariff."""
    for text in filter(None, dict.fromkeys(explain.omitted_text(bill) for _, bill in bills)):
        tell = say if form is Format.TABLE else warn
        tell(f"{text} Give --full for all of it.")


def _json(bills: Sequence[Labelled], more: Mapping[str, object]) -> Iterator[str]:
    """`{"bills": [{"account": "1001", "site": ...}, ...], "attention": []}`, a bill to a line."""
    yield '{"bills": ['
    for index, (fields, bill) in enumerate(bills):
        # Speed: splicing in the bill's own JSON, unparsed, saves 3.4 s on 5,000 bills.
        its_own = bill.to_json().decode().removeprefix("{").removesuffix("}")
        yield ",\n" if index else "\n"
        yield "{" + ", ".join([*_members(fields), its_own]) + "}"
    yield "\n]"
    for member in _members(more):
        yield f", {member}"
    yield "}\n"


def _members(fields: Mapping[str, object]) -> list[str]:
    return [f"{json.dumps(key)}: {json.dumps(value)}" for key, value in fields.items()]


def _statement(fields: Mapping[str, str], bill: Bill) -> None:
    say(" · ".join(filter(None, (*fields.values(), bill.site, bill.period.words))), "bold")
    say(bill.tariff_title)
    if bill.volume is not None:
        say(f"Volume: {explain.volume_text(bill)}")
    for site, means in explain.means_by_site(bill).items():
        _samples(site, means, bill)
    for line in bill.lines:
        _workings(line, bill)
    say(f"\nTotal: {explain.total_text(bill)}", "bold")
    for warning in bill.warnings:
        say(f"Note: {warning}", "yellow")
    say()


def _samples(site: str, means: Sequence[Mean], bill: Bill) -> None:
    title = f"Samples used at {site}" if site else "Strength"
    say(f"\n{explain.titled_with_unit(title, means)}", "bold")
    used = explain.samples_used(means, bill.units)
    show_table(used.header, used.rows, right=used.header[2:])
    for note in (bill.averaging, *explain.mean_notes(means)):
        say(note)
    if (left_out := explain.samples_left_out(means)).rows:
        say("\nLeft out", "bold")
        show_table(left_out.header, left_out.rows)


def _workings(line: Line, bill: Bill) -> None:
    say(f"\n{line.title}: {explain.line_text(line, bill.currency)}", "bold")
    for text in step_texts(line, bill):
        result = f"{text.priced} = {text.amount}" if text.priced else text.amount
        section = f"  [{text.section}]" if text.section else ""
        say(f"  {text.label}: {text.answer or result}{section}")
        if text.how:
            say(f"      {text.how}", "dim")
    if line.note:
        say(f"  {line.note}")
