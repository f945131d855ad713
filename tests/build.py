"""Short ways to write down samples and rule files in a test."""

from datetime import date, timedelta
from decimal import Decimal
from textwrap import dedent

from lab import Kind, Result, Sample
from lab.common.rule_files import RuleFile
from overstrength.rule_files import load_rules


def sample(day, id="", site="MH-1", kind=Kind.COMPOSITE, **details):
    return Sample(site, id or f"S-{day}", date.fromisoformat(str(day)), kind, **details)


def result(of, analyte, reported, **details):
    """A result in the analyte's own unit, reported as `800`, `<5` or `ND`."""
    text = str(reported)
    if text == "ND":
        return Result(of, analyte, None, "<", **details)
    qualifier = text[0] if text[0] in "<>" else ""
    return Result(of, analyte, Decimal(text.lstrip("<>")), qualifier, **details)


def weekly(first, site="MH-1", **reported):
    """Weekly composites. A single value stands for four equal ones."""
    return [
        result(sample(date.fromisoformat(first) + timedelta(weeks=week), site=site), analyte, value)
        for analyte, values in reported.items()
        for week, value in enumerate(values if isinstance(values, list) else [values] * 4)
    ]


def rules(text):
    """A tariff or a limit set from its text."""
    return load_rules(RuleFile("test.toml", dedent(text)))


def tariff_with(charges, heading=""):
    """A tariff from 2025 on, for which one sample suffices unless `heading` says otherwise."""
    averaging = "" if "[averaging]" in heading else "[averaging]\nsamples = 1\nspan_days = 0"
    return rules(
        f'name = "test"\ntitle = "Test"\ncurrency = "CAD"\n{dedent(heading)}\n{averaging}\n'
        f"[[version]]\nfrom = 2025-01-01\n{dedent(charges)}"
    )


def in_steps(more="", key="overstrength", **values):
    """A charge with these steps, of which the one called `amount` is billed."""
    lines = [f"[version.charges.{key}]", 'kind = "steps"', 'title = "Surcharge"', 'section = "s.1"']
    lines.append(dedent(more))
    for name, value in values.items():
        billed = ", billed = true" if name == "amount" else ""
        lines.append(f'steps.{name} = {{ title = "{name.title()}", value = "{value}"{billed} }}')
    return "\n".join(["", *lines, ""])


def amounts(bill):
    """The lines that are not zero, as text."""
    return {key: str(amount) for key, amount in bill.amounts().items() if amount}
