"""Entering a list of accounts, and saying what became of each."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date

from lab import InputError, Problem
from lab.common.advice import Advice, command, option
from lab.common.problems import did_you_mean
from lab.common.text import words
from lab.list_forms import FACT, ListForm
from lab.profiles import IGNORE
from lab.reading.plain_lists import PlainList
from overstrength.ledger.accounts.entering import AccountDetails, enter_accounts
from overstrength.ledger.accounts.list_rows import ListedAccount, listed_accounts
from overstrength.ledger.accounts.list_terms import Completer
from overstrength.ledger.accounts.named_sites import with_named_sites
from overstrength.ledger.accounts.timeline import Span, Timeline
from overstrength.ledger.lists.account_numbers import KnownNumbers, short_of_zeros, zeros_query
from overstrength.ledger.lists.report import Fate, ListEntry, ListReport
from overstrength.store.tables import AccountRow
from overstrength.store.work import Work

_NO_TARIFF = Advice(
    "names no tariff; give --tariff NAME for all such rows",
    page="names no tariff; choose one for all such rows",
)


@dataclass(frozen=True)
class AccountChoices:
    """What a person decides about a list of accounts, beside how it is read."""

    tariff: str = ""
    """For the rows that name none. It comes before the profile's."""
    name_sites: bool = False
    """Give each account that has no site one that is named after it."""
    skip_closed: bool = False
    """Leave out the new accounts whose status is closed."""
    changes_from: date | None = None
    """The day from which changes of terms apply, for the rows that give none."""


def enter_list(
    work: Work,
    name: str,
    listing: PlainList,
    form: ListForm,
    choices: AccountChoices,
    tariffs: Mapping[str, str],
) -> ListReport:
    """`tariffs` says which tariff a row's own word means, or that the row is to be left out."""
    problems: list[Problem] = []
    known = {account.code: account for account in work.all(AccountRow) if not account.withdrawn}
    listed, queries = _with_their_zeros(listed_accounts(listing, problems), known)
    wanted, skipped = [], []
    for each in listed:
        if why := _why_left_out(each, choices, tariffs, is_new=each.code not in known):
            skipped.append(ListEntry(each.place, each.code, Fate.SKIPPED, {}, why, each.rows))
        else:
            wanted.append(replace(each, tariff=tariffs.get(each.tariff, each.tariff)))

    ids = {each.code: known[each.code].id for each in wanted if each.code in known}
    completer = Completer(
        timeline=Timeline.of_accounts(work, ids.values()),
        ids=ids,
        fact_columns={r.removeprefix(FACT) for r in form.columns if listing.headings(r)},
        tariff=choices.tariff,
        changes_from=choices.changes_from,
        today=work.today,
    )
    accounts = list(map(completer.details, wanted))
    if lacking := [details for details in accounts if details.code and not details.tariff]:
        raise InputError(*problems, Problem(_and_more(lacking), _NO_TARIFF))
    if choices.name_sites:
        accounts = with_named_sites(work, accounts)
    queries += filter(None, (_status_query(each, completer) for each in wanted))
    before = {code: _on_record(known[code], completer, form) for code in ids}
    saved = enter_accounts(work, accounts, problems, list_name=name)
    warnings = (*_doubts(listing, form, wanted, accounts, choices), *saved.warnings)
    return ListReport(
        listing=listing,
        labels=form.labels,
        entries=(*_entries(wanted, accounts, saved.fates, before, form), *skipped),
        queries=tuple(queries),
        warnings=warnings,
        list_id=saved.list_id,
    )


def _with_their_zeros(
    listed: Sequence[ListedAccount], known: Mapping[str, AccountRow]
) -> tuple[list[ListedAccount], list[str]]:
    """Under another name, `7` may really be another account than `007`."""
    numbers, in_the_list = KnownNumbers(known), {each.code for each in listed}
    mended, queries = [], []
    for each in listed:
        alike = numbers.with_its_zeros(each.code)
        if not alike or alike in in_the_list:
            mended.append(each)
        elif words(each.name) in ("", words(known[alike].name)):
            mended.append(replace(each, code=alike))
            queries.append(zeros_query(each.place, each.code, alike))
        else:
            mended.append(each)
            queries.append(
                f"{each.place}: {each.code} is added as a new account, though only leading zeros "
                f"tell it from account {alike} ({known[alike].name})"
            )
    return mended, queries


def _why_left_out(
    listed: ListedAccount, choices: AccountChoices, tariffs: Mapping[str, str], *, is_new: bool
) -> str:
    if tariffs.get(listed.tariff) == IGNORE:
        return f'account {listed.code} is left out, as are all on "{listed.tariff}"'
    if choices.skip_closed and listed.is_closed and is_new:
        return f'account {listed.code} is left out, because its status is "{listed.status}"'
    return ""


def _status_query(listed: ListedAccount, completer: Completer) -> str:
    """A list never opens or closes an account by its status, since that takes a day."""
    if not listed.status:
        return ""
    spans = completer.timeline.spans(completer.ids.get(listed.code, 0))
    said = f'{listed.place}: account {listed.code} has the status "{listed.status}", but '
    if spans and spans[-1].days.end != date.max:
        stays = f"it is closed here after {spans[-1].days.end}; new terms would open it again"
        return said + stays if listed.is_open else ""
    if listed.is_open:
        return ""
    close = "; if it has left, close it" + command("account close", "on the account's page")
    if spans:
        return said + "it is still billed here" + close
    advice = close + ", or leave it out" + option("skip-closed") if listed.is_closed else close
    return said + "it is added as an open one" + advice


def _and_more(accounts: Sequence[AccountDetails]) -> str:
    more = f" (and {len(accounts) - 1:,} more)" if accounts[1:] else ""
    return accounts[0].place + more


def _doubts(
    listing: PlainList,
    form: ListForm,
    listed: Sequence[ListedAccount],
    accounts: Sequence[AccountDetails],
    choices: AccountChoices,
) -> Iterator[str]:
    keys = [role.removeprefix(FACT) for role in form.columns if FACT in role]
    for heading in listing.headings(""):
        if heading.casefold() not in keys and (hint := did_you_mean(heading.casefold(), keys)):
            yield f'No tariff of these accounts uses a fact "{heading}"{hint}.'
    if short := short_of_zeros(each.code for each in listed):
        yield (
            f"Some account numbers are shorter than the rest, such as {short[0]}. If a spreadsheet "
            "has dropped their leading zeros, use the billing system's own export instead."
        )
    unnamed = (details for each, details in zip(listed, accounts, strict=True) if not each.tariff)
    if choices.tariff and (others := [d for d in unnamed if d.tariff != choices.tariff]):
        yield (
            f"{_and_more(others)}: account {others[0].code} stays on {others[0].tariff}, since "
            f"{choices.tariff} is only for new accounts."
        )


def _in_words(details: AccountDetails, form: ListForm) -> dict[str, str]:
    facts = (
        f"{form.columns[FACT + key].label if FACT + key in form.columns else key}: {text}"
        for key, text in sorted(details.facts.items())
    )
    return {
        "Name": details.name,
        "Tariff": details.tariff,
        "Sites": ", ".join(sorted(details.sites)),
        "Facts": "\n".join(facts),
        "Contact": details.contact or "",
        "From": str(details.starts or ""),
    }


def _on_record(account: AccountRow, completer: Completer, form: ListForm) -> dict[str, str]:
    span: Span | None = completer.timeline.nearest(account.id, completer.today)
    details = AccountDetails(account.code, account.name, "", contact=account.contact)
    if span:
        sites = completer.sites_of(span)
        details = replace(details, tariff=span.tariff, sites=sites, facts=span.facts)
    return _in_words(details, form)


def _entries(
    listed: Sequence[ListedAccount],
    accounts: Sequence[AccountDetails],
    fates: Mapping[str, Fate],
    before: Mapping[str, Mapping[str, str]],
    form: ListForm,
) -> Iterator[ListEntry]:
    """One for each account, even if the list gives it terms from several days."""
    terms, rows = defaultdict(list), dict.fromkeys(fates, 0)
    for each, details in zip(listed, accounts, strict=True):
        terms[each.code].append(details)
        rows[each.code] += each.rows
    for code, given in terms.items():
        stored, was = _merged(_in_words(details, form) for details in given), before.get(code, {})
        stored["Name"] = stored["Name"] or was.get("Name", code)
        stored["Contact"] = stored["Contact"] or was.get("Contact", "")
        changes = (
            f"{what} was “{text}”" for what, text in was.items() if text and text != stored[what]
        )
        note = "\n".join(changes) if fates[code] is Fate.CHANGED else ""
        yield ListEntry(given[0].place, code, fates[code], stored, note, rows[code])


def _merged(parts: Iterable[dict[str, str]]) -> dict[str, str]:
    merged, *later = parts
    for part in later:
        for what, text in part.items():
            if text and text != merged[what]:
                merged[what] = f"{merged[what]}\nthen {text}" if merged[what] else text
    return merged
