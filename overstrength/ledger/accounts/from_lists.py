"""Entering a list of accounts, and saying what became of each."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date

from sqlalchemy import select

from lab import InputError, Problem
from lab.common.advice import Advice, command, option
from lab.common.problems import did_you_mean
from lab.common.text import words
from lab.list_forms import FACT, ListForm
from lab.profiles import IGNORE
from lab.reading.plain_lists import PlainList
from overstrength.ledger.accounts.entering import AccountDetails, enter_accounts
from overstrength.ledger.accounts.list_preview import AccountWords
from overstrength.ledger.accounts.list_rows import ListedAccount, listed_accounts
from overstrength.ledger.accounts.list_terms import TermsCompleter
from overstrength.ledger.accounts.lookup import ON_RECORD
from overstrength.ledger.accounts.named_sites import with_named_sites
from overstrength.ledger.accounts.timeline import Timeline
from overstrength.ledger.lists.account_numbers import KnownNumbers, short_of_zeros, zeros_query
from overstrength.ledger.lists.report import ListEntry, ListFate, ListReport
from overstrength.store.tables import AccountRow
from overstrength.store.work import Work

_NO_TARIFF = Advice(
    "names no tariff; give --tariff NAME for all such rows",
    page="names no tariff; choose one for all such rows",
)
_NO_NAMES = "No column was taken for the name, so new accounts go by their numbers" + Advice(
    "; if one has it, say so under [columns] in a --profile.",
    page="; if one has it, say below what each column holds.",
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
    *,
    in_words: bool,
) -> ListReport:
    """`tariffs` says which tariff a row's own word means, or that the row is to be left out.

    A script shows no preview, so it does not need the entries `in_words`.
    """
    problems: list[Problem] = []
    known = {row.code: row for row in work.rows(select(AccountRow).where(ON_RECORD))}
    listed, queries = _with_their_zeros(listed_accounts(listing, problems), known)
    wanted, skipped = [], []
    for each in listed:
        if why := _why_left_out(each, choices, tariffs, is_new=each.code not in known):
            skipped.append(ListEntry(each.place, each.code, ListFate.SKIPPED, {}, why, each.rows))
        elif (tariff := tariffs.get(each.tariff, "")) != each.tariff:
            wanted.append(replace(each, tariff=tariff))
        else:
            wanted.append(each)

    ids = {each.code: known[each.code].id for each in wanted if each.code in known}
    completer = TermsCompleter(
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
    saved = enter_accounts(work, accounts, problems, list_name=name)
    warnings = (*_doubts(listing, form, wanted, accounts, choices), *saved.warnings)
    if (
        ListFate.NEW in saved.fates.values()
        and listing.headings("")
        and not listing.headings("name")
    ):
        warnings += (_NO_NAMES,)
    entries = _entries(wanted, saved.fates)
    if in_words:
        before = {code: completer.on_record(known[code]) for code in ids}
        entries = AccountWords(form.labels, before).entries(entries, accounts)
    return ListReport(
        listing=listing,
        labels=form.labels,
        entries=(*entries, *skipped),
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


def _status_query(listed: ListedAccount, completer: TermsCompleter) -> str:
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


def _entries(listed: Sequence[ListedAccount], fates: Mapping[str, ListFate]) -> list[ListEntry]:
    """One for each account, even if the list gives it terms from several days."""
    places = {each.code: each.place for each in reversed(listed)}
    rows = dict.fromkeys(fates, 0)
    for each in listed:
        rows[each.code] += each.rows
    return [ListEntry(places[code], code, fate, rows=rows[code]) for code, fate in fates.items()]
