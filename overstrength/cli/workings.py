"""Printing bills, in a form that a customer can check with a calculator."""

import json
import sys
from collections.abc import Iterator, Mapping, Sequence

from overstrength import explain
from overstrength.cli.output import Format, say, show_csv, show_table, warn_of_some
from overstrength.exports import Labelled, bills_table
from surcharge import Bill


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


def _json(bills: Sequence[Labelled], more: Mapping[str, object]) -> Iterator[str]:
    """Splices each bill's own JSON in, because parsing a city's worth again would be slow."""
    yield '{"bills": ['
    for index, (fields, bill) in enumerate(bills):
        yield f"{',' if index else ''}\n{{{_members(fields)}{bill.to_json().decode()[1:]}"
    yield f"\n]{', ' if more else ''}{_members(more).removesuffix(', ')}}}\n"


def _members(fields: Mapping[str, object]) -> str:
    return "".join(f"{json.dumps(key)}: {json.dumps(value)}, " for key, value in fields.items())


def _statement(fields: Mapping[str, str], bill: Bill) -> None:
    say(" · ".join(filter(None, (*fields.values(), bill.site, bill.period.words))), "bold")
    say(bill.tariff_title)
    if bill.volume is not None:
        say(f"Volume: {explain.volume_text(bill)}")
    for site, means in explain.means_by_site(bill).items():
        say(f"\nSamples used at {site}, in mg/L" if site else "\nStrength, in mg/L", "bold")
        used = explain.samples_used(means)
        show_table(*used, right=used.header[2:])
        for note in (bill.averaging, *explain.mean_notes(means)):
            say(note)
        if (left_out := explain.samples_left_out(means)).rows:
            say("\nLeft out", "bold")
            show_table(*left_out)
    for line in bill.lines:
        say(f"\n{line.title}: {explain.line_text(line, bill.currency)}", "bold")
        for step in (explain.step_text(step, bill) for step in line.workings):
            result = f"{step.priced} = {step.amount}" if step.priced else step.amount
            say(f"  {step.label}: {result}" + (f"  [{step.section}]" if step.section else ""))
            if step.how:
                say(f"      {step.how}", "dim")
        if line.note:
            say(f"  {line.note}")
    say(f"\nTotal: {explain.total_text(bill)}", "bold")
    for warning in bill.warnings:
        say(f"Note: {warning}", "yellow")
    say()
