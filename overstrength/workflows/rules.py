"""A utility's own tariffs, limit sets and import profiles, kept in the database."""

from collections.abc import Collection, Iterator, Sequence
from datetime import date
from itertools import zip_longest
from typing import NamedTuple

from sqlalchemy import select
from sqlmodel import col

import lab
from lab.common.advice import option
from lab.common.problems import did_you_mean
from lab.common.rule_files import RuleFile
from limits import LimitSet
from limits.limit_set import limit_shelf
from overstrength.access import Actor, Role
from overstrength.ledger.consequences import terms_changed
from overstrength.ledger.rule_queries import amounts_due, changed_bills, rate_queries
from overstrength.ledger.rules import rules_from, stored_texts, tariff_named, tariff_names
from overstrength.queries import ask
from overstrength.rule_files import text_on
from overstrength.store.database import Database
from overstrength.store.tables import RuleKind, Site, StoredRules, Terms
from overstrength.store.work import Work, required
from surcharge import Tariff
from surcharge.loading import tariff_shelf
from surcharge.new_rates import RateSheet, taken_back, with_rates


class RulesSaved(NamedTuple):
    name: str
    warnings: Sequence[str]


def add_rules(
    db: Database,
    actor: Actor,
    file: RuleFile,
    *,
    drop_versions: bool = False,
    confirmed: Collection[str] | None = None,
    shown: str | None = None,
) -> RulesSaved:
    """Store a tariff or limit file. It takes over from any other of its name, bundled or not.

    One that lacks a dated version of the stored file needs `drop_versions`. A rate far from the
    last is queried, and so is a change to issued bills, for which see `queries.ask`. `shown` is the
    text that the user took it to replace, which is empty if they took it for new.
    """
    with db.work(actor, Role.ADMINISTRATOR) as work:
        if shown is not None:
            _require_as_shown(work, rules_from(work, file), shown)
        return store_rules(work, file, drop_versions=drop_versions, confirmed=confirmed)


def add_rates(
    db: Database,
    actor: Actor,
    name: str,
    sheet: RateSheet,
    confirmed: Collection[str] | None = None,
    shown: str | None = None,
) -> RulesSaved:
    """Add a dated rate sheet to a tariff. Accounts on it follow from the sheet's first day."""
    with db.work(actor, Role.ADMINISTRATOR) as work:
        tariff = tariff_named(work, name)
        if shown is not None:
            _require_as_shown(work, tariff, shown)
        file = RuleFile(name, with_rates(tariff, sheet))
        return store_rules(work, file, drop_versions=sheet.replaces, confirmed=confirmed)


def take_back_rates(
    db: Database,
    actor: Actor,
    name: str,
    start: date,
    confirmed: Collection[str] | None = None,
    shown: str | None = None,
) -> RulesSaved:
    """Drop a tariff's newest rates, which `start` names, so that those before them go on.

    Bills that were issued on them stand, and their adjustments fall due.
    """
    with db.work(actor, Role.ADMINISTRATOR) as work:
        tariff = tariff_named(work, name)
        if shown is not None:
            _require_as_shown(work, tariff, shown)
        file = RuleFile(name, taken_back(tariff).files[-1].text)
        if start != (newest := tariff.versions[-1].start):
            cause = f"only the newest rates can be taken back, and they are from {newest}"
            raise lab.InputError(cause)
        work.audit("took back rates", name, before={"from": start})
        return store_rules(work, file, drop_versions=True, confirmed=confirmed)


def _require_as_shown(work: Work, rules: Tariff | LimitSet, shown: str) -> None:
    if isinstance(rules, Tariff):
        shelf = tariff_shelf(stored_texts(work, "tariff"))
    else:
        shelf = limit_shelf(stored_texts(work, "limits"))
    if shown != text_on(shelf, rules.name):
        raise lab.InputError(
            f'nothing was saved, because someone has just changed "{rules.name}"; '
            "look it over as it is now, and try again"
        )


def save_profile(db: Database, actor: Actor, name: str, text: str) -> None:
    with db.work(actor, Role.TECHNICIAN, Role.ADMINISTRATOR) as work:
        lab.parse_profile(text, name)
        _store(work, "profile", required(name, "the profile's name"), text)


def store_rules(
    work: Work,
    file: RuleFile,
    *,
    drop_versions: bool = False,
    confirmed: Collection[str] | None = None,
) -> RulesSaved:
    """Refused if it would break any other tariff, such as one that extends it."""
    work.actor.require(Role.ADMINISTRATOR)
    rules = rules_from(work, file)
    kind: RuleKind = "tariff" if isinstance(rules, Tariff) else "limits"
    if (stored := stored_texts(work, kind).get(rules.name)) and not drop_versions:
        replaced = rules_from(work, RuleFile(rules.name, stored), stored=True)
        starts = {version.start for version in replaced.versions}
        if lost := sorted(starts - {version.start for version in rules.versions}):
            cause = (
                f"lacks the version from {', '.join(map(str, lost))} that the stored {rules.name} "
                "has; add to the stored file instead, or confirm dropping it" + option("force")
            )
            raise lab.InputError(file.problem("", cause))
    before = {name: tariff_named(work, name) for name in tariff_names(work)}
    due_before, queries = amounts_due(work), []
    if isinstance(rules, Tariff):
        queries = rate_queries(rules, before.get(rules.name), file)
    else:
        work.notices += _permits_for_no_site(work, rules)
    work.notices += file.warnings
    _store(work, kind, rules.name, file.text)
    work.cache.clear()
    for name, old in before.items():
        if since := _first_difference(old, tariff_named(work, name)):
            using = select(col(Terms.account_id)).where(col(Terms.tariff) == name).distinct()
            terms_changed(work, work.session.scalars(using).all(), since)
    queries += changed_bills(due_before, amounts_due(work))
    return RulesSaved(rules.name, ask(queries, confirmed))


def _permits_for_no_site(work: Work, limit_set: LimitSet) -> Iterator[str]:
    """They are kept, since the site may be entered later."""
    sites = {site.casefold(): site for site in work.session.scalars(select(col(Site.name)))}
    for permit in limit_set.permits:
        if (alike := sites.get(permit.site.casefold())) != permit.site:
            hint = (
                f" (did you mean {alike}?)" if alike else did_you_mean(permit.site, sites.values())
            )
            yield (
                f"Warning: {permit.section} applies to nothing yet, because there is no site "
                f'"{permit.site}"{hint}.'
            )


def _store(work: Work, kind: RuleKind, name: str, text: str) -> None:
    if text != (before := stored_texts(work, kind).get(name)):
        work.add(StoredRules(kind=kind, name=name, text=text))
        work.audit(f"stored a {kind} file", name, before=before, after=text)


def _first_difference(old: Tariff, new: Tariff) -> date | None:
    """The first day that two tariffs might treat differently, or None if they are the same."""
    readings = (
        "currency",
        "units",
        "averaging",
        "rounding",
        "prorate_years",
        "facts",
        "limit_set",
        "own_analytes",
    )
    if any(getattr(old, name) != getattr(new, name) for name in readings):
        return date.min
    for was, now in zip_longest(old.versions, new.versions):
        if not (was and now) or (was.start, was.rules) != (now.start, now.rules):
            return min(version.start for version in (was, now) if version)
    return None
