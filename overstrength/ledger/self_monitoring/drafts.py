"""A report before it is sent: how its files are understood, and what is wrong with it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date

import lab
from lab import Kind, Problem, Reading, ReadOptions, Result, Sample, Upload
from lab.common.advice import option
from lab.common.periods import Period
from lab.sites import KnownSites
from overstrength.ledger.accounts.timeline import Timeline
from overstrength.ledger.days import includes
from overstrength.ledger.imports.pdfs import PdfConfirmation
from overstrength.ledger.self_monitoring.repeats import each_once
from overstrength.store.tables import AccountRow
from overstrength.store.work import Snapshot

_PREFIX = "Self-reported "
"""Before a sample's number, so that it is never taken for the utility's half of a split sample."""

CERTIFICATION = (
    "I am authorised to sign for this business. I have read this report, and asked those who took "
    "and tested the samples. As far as I know it is true, and it leaves out no result from the "
    "period. I understand that giving false information can be an offence."
)

_MOST_RESULTS = 5000


@dataclass(frozen=True)
class ReportDraft:
    account: str
    period: Period
    typed: Sequence[Result] = ()
    lab_files: Sequence[Upload] = ()
    options: ReadOptions = ReadOptions()
    confirm_pdf: PdfConfirmation = False
    other_files: Sequence[Upload] = ()
    no_discharge: bool = False
    note: str = ""
    corrects: int | None = None
    """The returned report in whose place it is sent."""


@dataclass(frozen=True)
class Certification:
    signer: str
    title: str
    statement: str = ""
    """The words that the signer agreed to. A report on paper has its own."""


@dataclass(frozen=True)
class Understood:
    """What a draft would report."""

    reading: Reading
    results: Sequence[Result]
    """Those at the account's own sites, as they would be stored."""
    unknown_sites: Sequence[str]
    """The names that are none of the account's sites. Nobody else's are ever looked at."""
    problems: Sequence[Problem]

    @property
    def reading_notes(self) -> list[str]:
        return [*map(str, self.reading.skipped), *self.reading.warnings]


def sites_held(timeline: Timeline, account_id: int, period: Period) -> dict[str, int]:
    """An account's sites on any day of a period, by their names."""
    return {
        name: site_id
        for site_id, name in sorted(timeline.site_names.items())
        if any(map(period.overlap, timeline.days_at(account_id, site_id)))
    }


def read_files(draft: ReportDraft, sites: Sequence[str]) -> Reading:
    """It is slow, so it is done outside any transaction."""
    if not draft.lab_files:
        return Reading(())
    options = draft.options
    if len(sites) == 1 and not options.settled().site:
        options = replace(options, site=sites[0])
    return lab.read(*draft.lab_files, options=options)


def understand(
    snapshot: Snapshot, account: AccountRow, draft: ReportDraft, reading: Reading
) -> Understood:
    timeline = Timeline.of_accounts(snapshot, [account.id])
    sites = sites_held(timeline, account.id, draft.period)
    given = [*draft.typed, *reading.results]
    ours = {name: name for name in sites} | _our_names(reading, sites, draft.options.site)
    unknown = sorted({result.sample.site for result in given} - ours.keys())
    problems = [*_of_the_whole(snapshot, account, timeline, draft, len(given))]
    problems += (_unknown_site(name, sites) for name in unknown)

    results = []
    for result in (result for result in given if result.sample.site in ours):
        sample = result.sample._replace(site=ours[result.sample.site])
        site_id = sites[sample.site]
        held = timeline.days_at(account.id, site_id)
        if cause := _fault_of(sample, draft.period, held, snapshot.today):
            problems.append(Problem(result.source.at(), cause))
        is_shared = len(timeline.holders(site_id, sample.date)) > 1
        results.append(result._replace(sample=_as_reported(sample, account, is_shared)))
    results, disagreements = each_once(results)
    return Understood(reading, results, unknown, [*dict.fromkeys(problems), *disagreements])


def _our_names(reading: Reading, sites: Mapping[str, int], claimed: str) -> dict[str, str]:
    """A lab may call MH-1 "Final effluent". If it names no other site, one can say which it is."""
    known, named = KnownSites(sites), {result.sample.site for result in reading.results}
    ours = {name: site for name in named if (site := known.meant_by(name))}
    if len(named) == 1 and not ours and (site := known.meant_by(claimed)):
        return dict.fromkeys(named, site)
    return ours


def _unknown_site(name: str, sites: Mapping[str, int]) -> Problem:
    if not sites:
        return Problem("", "the account had no sampling site in the period")
    what = f'"{name}" is not a site of this account in the period' if name else "no site is named"
    return Problem("", f"{what}; say which is meant ({', '.join(sites)})" + option("site"))


def _of_the_whole(
    snapshot: Snapshot, account: AccountRow, timeline: Timeline, draft: ReportDraft, results: int
) -> Iterator[Problem]:
    period = draft.period
    if period.start > snapshot.today:
        yield Problem("Period", f"{period.words} has not begun")
    elif not timeline.during(account.id, period):
        yield Problem("Period", f"account {account.code} was not open in {period.words}")
    elif draft.no_discharge and period.end > snapshot.today:
        yield Problem("Period", f"no discharge cannot be reported until {period.end}")
    if draft.no_discharge and results:
        yield Problem("", "a report of no discharge cannot hold results")
    if not (draft.no_discharge or results):
        yield Problem("", "there is no result to report; give some, or report no discharge")
    if results > _MOST_RESULTS:
        yield Problem("", f"a report holds {_MOST_RESULTS:,} results at most; divide its period")


def _fault_of(sample: Sample, period: Period, held: Sequence[Period], today: date) -> str:
    if sample.date > today:
        return f"a sample is dated {sample.date}, which has not come yet"
    if sample.date not in period:
        return (
            f"the sample of {sample.date} is outside {period.words}; check its date, or choose a "
            "period that holds it"
        )
    if not includes(held, sample.date):
        return f"the account did not hold {sample.site} on {sample.date}"
    if sample.kind == Kind.UNKNOWN:
        return "say whether the samples are composites or grabs" + option("kind")
    return ""


def own_number(sample: Sample) -> str:
    """What the customer calls a sample: `B1` for `Self-reported B1`."""
    return sample.id.removeprefix(_PREFIX)


def _as_reported(sample: Sample, account: AccountRow, is_shared: bool) -> Sample:
    """On a shared sewer, its number also says which of the neighbours reported it."""
    whose = f" ({account.code})" if is_shared else ""
    label = f"{_PREFIX}{sample.id.removesuffix(whose) or sample.date}{whose}"
    return sample._replace(id=label, by_customer="self-reported")
