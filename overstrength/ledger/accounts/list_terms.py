"""Completing a listed account from the records: what a list does not say stays as it is."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from datetime import date

from overstrength.ledger.accounts.entering import AccountDetails
from overstrength.ledger.accounts.list_rows import ListedAccount
from overstrength.ledger.accounts.timeline import Span, Timeline


@dataclass(frozen=True)
class Completer:
    timeline: Timeline
    ids: Mapping[str, int]
    """Of the accounts on record."""
    fact_columns: Collection[str]
    tariff: str
    """For new accounts, and dated rows, that name none."""
    changes_from: date | None
    today: date

    def details(self, listed: ListedAccount) -> AccountDetails:
        said = AccountDetails(
            code=listed.code,
            name=listed.name,
            tariff=listed.tariff,
            sites=listed.sites,
            facts=listed.facts,
            contact=listed.contact,
            starts=listed.starts,
            place=listed.place,
            whereabouts=listed.service_address,
        )
        key = self.ids.get(listed.code, 0)
        present = self.timeline.nearest(key, listed.starts or self.changes_from or self.today)
        if present is None:
            return replace(said, tariff=said.tariff or self.tariff)
        if listed.starts and listed.tariff:  # Terms in full, so what they leave out ends.
            return said
        if listed.starts:
            return self._laid_over(replace(said, tariff=self.tariff), present)
        # With no day, a list may be older than the terms in force, and is then no change.
        candidates = [present] if self.changes_from else [present, *self.timeline.spans(key)]
        for span in candidates:
            if self._agrees(details := self._laid_over(said, span), span):
                return details
        return replace(self._laid_over(said, present), starts=self.changes_from)

    def sites_of(self, span: Span) -> list[str]:
        return [self.timeline.site_names[site_id] for site_id in span.site_ids]

    def _laid_over(self, said: AccountDetails, span: Span) -> AccountDetails:
        unsaid = {key: text for key, text in span.facts.items() if key not in self.fact_columns}
        return replace(
            said,
            tariff=said.tariff or span.tariff,
            sites=said.sites or self.sites_of(span),
            facts={**unsaid, **said.facts},
        )

    def _agrees(self, details: AccountDetails, span: Span) -> bool:
        given, held = (set(map(str.casefold, s)) for s in (details.sites, self.sites_of(span)))
        return (details.tariff, details.facts, given) == (span.tariff, span.facts, held)
