"""Importing a list of accounts, in our own layout or as a billing system exports it."""

from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from lab import InputError, ReadOptions, Upload
from lab.common.rule_files import RuleFile
from lab.common.text import folded
from lab.list_forms import ListForm
from lab.profiles import by_folded_key
from lab.reading.plain_lists import read_list
from lab.reading.request import NO_OPTIONS, opened
from overstrength.access import ACCOUNT_KEEPERS, Actor
from overstrength.ledger.accounts.entering import AccountsSaved
from overstrength.ledger.accounts.from_lists import AccountChoices, enter_list
from overstrength.ledger.accounts.list_rows import form_with_facts
from overstrength.ledger.accounts.lookup import tariffs_held
from overstrength.ledger.lists.report import ListFate, ListReport
from overstrength.ledger.rules import tariff_named, tariff_names
from overstrength.queries import ask
from overstrength.store.database import Database
from overstrength.store.work import Work
from overstrength.workflows.rules import store_rules
from surcharge import Tariff

_NO_CHOICES = AccountChoices()


class AccountsSurvey(NamedTuple):
    """What a first look at a list shows, even if the list cannot be imported as it stands."""

    form: ListForm
    """With the facts of the tariffs that it names."""
    tariffs: dict[str, str]
    """What each word in its column of tariffs is taken for."""
    rate_codes: list[str]
    """Those of the words that are not a tariff's own name."""


def import_accounts(
    db: Database,
    actor: Actor,
    file: Upload | Path,
    options: ReadOptions | None = None,
    choices: AccountChoices = _NO_CHOICES,
    *,
    tariff_folders: Sequence[Path] = (),
    confirmed: Collection[str] | None = None,
    as_shown: ListReport | None = None,
) -> AccountsSaved:
    """Save every account in a file, or none. Tariff paths are followed from `tariff_folders`.

    A closed status and lost zeros are queried, for which see `queries.ask`.
    """
    with db.work(actor, *ACCOUNT_KEEPERS) as work:
        options, is_shown = options or NO_OPTIONS, as_shown is not None
        report = _enter(work, file, options, choices, tariff_folders, in_words=is_shown)
        report.require(as_shown)
        queries = ask(report.queries, confirmed)
    left_out = () if is_shown else report.left_out()
    return AccountsSaved(
        added=report.count(ListFate.NEW),
        changed=report.count(ListFate.CHANGED),
        unchanged=report.count(ListFate.UNCHANGED),
        warnings=(*queries, *left_out, *report.warnings),
        list_id=report.list_id,
    )


def preview_accounts(
    db: Database,
    actor: Actor,
    file: Upload | Path,
    options: ReadOptions = NO_OPTIONS,
    choices: AccountChoices = _NO_CHOICES,
    *,
    tariff_folders: Sequence[Path] = (),
) -> ListReport:
    """What `import_accounts` would do."""
    with db.rehearsal(actor, *ACCOUNT_KEEPERS) as work:
        report = _enter(work, file, options, choices, tariff_folders, in_words=True)
        return report.with_notices(work.notices)


def survey_accounts(
    db: Database, actor: Actor, file: Upload, options: ReadOptions, tariff: str
) -> AccountsSurvey:
    """What a page needs in order to ask about a list's columns and rate codes."""
    with db.rehearsal(actor, *ACCOUNT_KEEPERS) as work:
        with suppress(InputError):  # The preview says what is wrong.
            return _survey(work, file, options, tariff, ())
        return AccountsSurvey(form_with_facts(_tariffs(work, [tariff])), {}, [])


def _enter(
    work: Work,
    path_or_file: Upload | Path,
    options: ReadOptions,
    choices: AccountChoices,
    folders: Sequence[Path],
    *,
    in_words: bool,
) -> ListReport:
    file = opened(path_or_file)
    if usual := choices.tariff or options.settled().tariff:
        usual = tariff_named(work, _stored(work, usual, folders)).name
    form, tariffs, _ = _survey(work, file, options, usual, folders)
    listing = read_list(file, form, options)
    choices = replace(choices, tariff=usual)
    return enter_list(work, file.name, listing, form, choices, tariffs, in_words=in_words)


def _survey(
    work: Work, file: Upload, options: ReadOptions, usual: str, folders: Sequence[Path]
) -> AccountsSurvey:
    """Which columns are facts depends on the tariffs, so the list is first read for those."""
    listing = read_list(file, form_with_facts(()), options)
    said = sorted({row.cells["tariff"] for row in listing} - {""})
    meant = by_folded_key(options.settled().tariffs)
    tariffs = {word: _stored(work, meant.get(folded(word), word), folders) for word in said}
    names = tariff_names(work)
    form = form_with_facts(_tariffs(work, [usual, *tariffs.values()]), listing)
    return AccountsSurvey(form, tariffs, [word for word in said if word not in names])


def _tariffs(work: Work, named: Iterable[str]) -> list[Tariff]:
    """Those that a list names, and then those that its accounts may be on already."""
    names = dict.fromkeys([*named, *tariffs_held(work)])
    known = tariff_names(work)
    return [tariff_named(work, name) for name in names if name in known]


def _stored(work: Work, reference: str, folders: Sequence[Path]) -> str:
    """A tariff's name. One that is given as a path is stored first."""
    paths = (folder / reference for folder in folders if reference.lower().endswith(".toml"))
    if path := next(filter(Path.is_file, paths), None):
        saved = store_rules(work, RuleFile.open(path))
        work.notices += saved.warnings
        return saved.name
    return reference
