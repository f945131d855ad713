"""`check`: from lab files to exceedances, with no database."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from overstrength.cli import files
from overstrength.cli.options import day
from overstrength.cli.output import Format, FormatOption, say, show_csv, show_json, show_table, warn

if TYPE_CHECKING:
    from lab import Result
    from limits import Compliance, LimitSet
    from overstrength.spreadsheets import Cell


def check(
    paths: Annotated[list[Path], typer.Argument(metavar="FILE...", help="Lab files.")],
    limit_set: Annotated[
        str, typer.Option("--limits", metavar="NAME|PATH", help="A limit set: see `tariff list`.")
    ],
    site: files.SiteOption = "",
    kind: files.KindOption = None,
    unit: files.UnitOption = "",
    dates: files.DatesOption = None,
    skip_bad_rows: files.SkipOption = False,
    profile: files.ProfileOption = "",
    keep: files.KeepOption = None,
    leave_out: files.LeaveOutOption = None,
    today: Annotated[
        str | None,
        typer.Option(metavar="DATE", help="Averages of days not over by then are provisional."),
    ] = None,
    form: FormatOption = Format.TABLE,
) -> None:
    """Check lab results against discharge limits."""
    import lab
    import limits
    from lab.common.problems import attempt, refuse
    from overstrength.exports import FINDING_COLUMNS, finding_row

    problems: list[lab.Problem] = []
    rules = attempt(problems, limits.load_limits, limit_set)
    as_of = attempt(problems, day, today)
    options = files.read_options(site, kind, unit, dates, skip_bad_rows, profile)
    options = files.with_words(options, keep, leave_out)
    reading = attempt(problems, lambda: lab.read(*paths, options=options))
    refuse(problems)
    assert rules is not None and reading is not None
    files.report(reading, rules.own_analytes)
    of_files = (warning for file in rules.files for warning in file.warnings)
    for warning in dict.fromkeys([*of_files, *_permits_astray(rules, reading.results)]):
        warn(warning)
    outcome = limits.check(reading.results, rules, today=as_of)
    if form is Format.TABLE:
        _show_findings(outcome, rules)
        return
    for line in _besides_findings(outcome):
        warn(line)
    rows = list(map(finding_row, outcome.findings))
    if form is Format.CSV:
        show_csv(FINDING_COLUMNS, rows)
        return
    show_json(
        {
            "findings": [dict(zip(FINDING_COLUMNS, row, strict=True)) for row in rows],
            "checked": outcome.checked,
            "not_checked": list(_with_reasons(outcome.not_checked)),
            "partly_checked": list(_with_reasons(outcome.partly_checked)),
            "noncompliance": [vars(record) for record in outcome.noncompliance],
        }
    )


def _with_reasons(reasons: "Mapping[str, Sequence[Result]]") -> "Iterator[dict[str, Cell]]":
    for reason, results in reasons.items():
        for row in map(files.result_row, results):
            yield dict(zip(files.RESULT_COLUMNS, row, strict=True), reason=reason)


def _show_findings(outcome: "Compliance", rules: "LimitSet") -> None:
    from overstrength.finding_words import FINDING_HEADER, as_shown, finding_cells

    say(rules.title, "bold")
    findings = sorted(outcome.findings, key=lambda finding: (finding.site, finding.date))
    if findings:
        rows = [finding_cells(as_shown(finding, rules.units)) for finding in findings]
        show_table(FINDING_HEADER, rows, right=("Result", "Limit"))
    counts = Counter(finding.status.value for finding in findings)
    say(
        f"\nResults checked: {outcome.checked}. Exceedances: {counts['exceeds']}. "
        f"Indeterminate: {counts['indeterminate']}."
    )
    for finding in findings:
        if finding.note:
            say(f"{finding.site}, {finding.sample}, {finding.date}, {finding.name}: {finding.note}")
    for line in _besides_findings(outcome):
        say(line)


def _permits_astray(rules: "LimitSet", results: "Sequence[Result]") -> Iterator[str]:
    """A permit for `mh-1` does not bind `MH-1` or `MH 1`, though it was surely meant to."""
    from lab.common.text import words

    def bare(site: str) -> str:
        return words(site).replace(" ", "")

    sites = {result.sample.site for result in results} if rules.permits else set()
    spelt = {bare(site): site for site in sorted(sites)}
    for permit in rules.permits:
        if permit.site not in sites and (site := spelt.get(bare(permit.site))):
            yield (
                f'Warning: {permit.section} is for site "{permit.site}", so it is not applied to '
                f'"{site}". If they are one site, spell it the same in the limit file.'
            )


def _besides_findings(outcome: "Compliance") -> Iterator[str]:
    from lab import analyte_name

    gaps = {"Not checked": outcome.not_checked, "Checked in part": outcome.partly_checked}
    for heading, reasons in gaps.items():
        for reason, results in reasons.items():
            analytes = dict.fromkeys(analyte_name(result.analyte) for result in results)
            yield f"{heading} ({len(results)}): {', '.join(analytes)}: {reason}."
    yield from map(str, outcome.noncompliance)
