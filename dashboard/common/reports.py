"""Self-monitoring reports and a customer's results, as the customer and the officer see them."""

from collections.abc import Sequence
from functools import partial
from urllib.parse import urlencode

from dashboard.ui import words
from dashboard.ui.attachments import file_links
from dashboard.ui.blocks import bullets, facts, notice, paragraph, section, title, warnings
from dashboard.ui.glossary import explain_analytes
from dashboard.ui.markup import Html, badge, joined, link, stacked, tag
from dashboard.ui.tables import Cells, long_table
from lab import Sample, analyte_name
from lab.display_units import DisplayUnits
from limits import Basis
from limits.duties import Occasion
from overstrength.ledger.self_monitoring.drafts import own_number
from overstrength.ledger.self_monitoring.follow_up import Resampling
from overstrength.ledger.self_monitoring.judging import JudgedResult
from overstrength.store.tables import Duty
from overstrength.views.self_monitoring import ReportFile, ReportLine


def report_row(line: ReportLine, path: str, *, named: bool) -> Cells:
    return {
        "Report": link(f"Report {line.id}", path, report=line.id),
        "Account": stacked(line.holder.name, line.holder.code) if named else "",
        "Period": stacked(line.period.words, "No discharge" if line.no_discharge else ""),
        "Received": words.day(line.received_on),
        "State": stacked(words.state(line.state), line.reason),
    }


def judged_row(line: JudgedResult, units: DisplayUnits, *, is_standing: bool = True) -> Cells:
    """Results that do not stand yet are all the customer's own, and on no bill so far."""
    result, sample = line.result, line.result.sample
    number = own_number(sample)
    flow = f"Flow {units.volume_words(sample.flow, 3)}" if sample.flow else ""
    taken = f"{sample.kind.capitalize()} at {sample.site}"
    return {
        "Tested for": stacked(analyte_name(result.analyte), result.remarks),
        "Result": words.measured(result, units),
        "Limit": stacked(_verdict(line), *line.limits, *_shared_findings(line)),
        "Sampled": stacked(words.day(sample.date), taken, flow),
        "Sample": stacked(_whose(sample), number) if is_standing else number,
        "Counts towards a bill": _billed(line) if is_standing else "",
    }


def _verdict(line: JudgedResult) -> Html:
    if line.result.sample.by_customer is True:
        return badge("Not checked")
    if line.violations:
        is_low = all(finding.bound == "min" for finding in line.violations)
        return badge("Below the limit" if is_low else "Over the limit", "bad")
    if line.findings:
        return badge("May be over", "warn")
    if line.lacks_a_flow:
        return stacked(badge("Load not checked", "warn"), "It needs the day’s flow")
    if line.reach.checked:
        return badge("Within the limit", "good")
    if line.reach.unusable:
        return stacked(badge("Not checked", "warn"), words.sentence_case(line.reach.why_not))
    return badge("Not checked" if line.limits else "No limit")


def _shared_findings(line: JudgedResult) -> list[str]:
    """Those of a sum, an average or a load, which the result's own figure does not show."""
    return [
        str(finding)
        for finding in line.findings
        if finding.basis is not Basis.SAMPLE or finding.analyte != line.result.analyte
    ]


def _whose(sample: Sample) -> str:
    if sample.self_reported:
        return "Yours, self-reported"
    return "Yours, sent for a review" if sample.by_customer else "The utility’s"


def _billed(line: JudgedResult) -> Html:
    if line.reach.billed:
        return joined("Yes")
    return stacked("No", words.sentence_case(line.reach.why_not))


def show_results(key: str, lines: Sequence[JudgedResult], units: DisplayUnits) -> None:
    long_table(key, lines, partial(judged_row, units=units, is_standing=False))
    explain_analytes(line.result.analyte for line in lines)
    billed = sum(line.reach.billed for line in lines) or "None"
    said = (
        f"Accepted results are checked against limits. {billed} of these can count towards a bill."
    )
    paragraph(said, quiet=True)


def show_heading(file: ReportFile, path: str) -> None:
    record = file.record
    state = words.state(record.state)
    whose = "" if path == "reviews" else f"&{urlencode({'account': file.holder.code})}"
    back = "Reports", f"{path}?tab=Reports{whose}"
    title(f"Report {record.id}", file.holder.name, file.period.words, state, back=back)
    if record.state == "returned":
        what = "Taken back" if record.batch_id else "Returned"
        notice("warn", f"{what}: {record.reason}")
    if file.corrected_by:
        correction = link(f"report {file.corrected_by}", path, report=file.corrected_by)
        notice("info", "It was sent again as ", correction, ".")


def show_report(file: ReportFile, path: str) -> None:
    record, earlier = file.record, file.record.corrects_id
    warnings(file.still_due)
    section("Results")
    if record.no_discharge:
        paragraph(f"No wastewater was discharged in {file.period.words}.")
    else:
        show_results(f"report {record.id}", file.results, file.units)
    warnings(record.reading_notes.splitlines())
    section("Details")
    decided = record.decided_at and f"{words.moment(record.decided_at)}, by {record.decided_by}"
    meets = [tag("div", _occasion_words(file, *each)) for each in file.meets]
    facts(
        {
            "Received": words.day(record.received_on),
            "Meets": joined(*meets) or "None of the reports that are due",
            "In place of": earlier and link(f"Report {earlier}", path, report=earlier),
            "Entered": f"{words.moment(record.entered_at)}, by {record.entered_by}",
            record.state.capitalize(): decided,
            "Officer’s note": record.reason if record.state == "accepted" else "",
            "Note": record.note,
            "Files": file_links(file.files),
        }
    )
    section("Certification", f"{record.signer}, {record.signers_title}")
    paragraph(record.statement or "Signed on paper.")


def _occasion_words(file: ReportFile, duty: Duty, occasion: Occasion) -> str:
    what = (duty.reason or "A report") if duty.deadline else occasion.span.words
    late = (file.record.received_on - occasion.due_on).days
    when = f"{words.counted(late, 'day')} late" if late > 0 else "on time"
    return f"{what}, due {words.day(occasion.due_on)} ({when})"


def show_resamplings(owed: Sequence[Resampling]) -> None:
    """What the customer is to do after a violation in their own sample."""

    def sentence(each: Resampling) -> str:
        what = f"{each.name} at {each.site} was outside its limit on {words.day(each.after)}."
        if not each.due_on:
            return what
        by = words.day(each.due_on)
        return f"{what} Sample again, and send the results in a report by {by} ({each.section})."

    if owed:
        advice = "Tell the utility at once if you have not already, and find the cause."
        notice("warn", bullets(map(sentence, owed)), advice)
