"""Completing a listed account from the records: what a list does not say stays as it is."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from datetime import date

from overstrength.ledger.accounts.entering import AccountDetails
from overstrength.ledger.accounts.list_rows import ListedAccount
from overstrength.ledger.accounts.timeline import Span, Timeline
from overstrength.ledger.days import ALWAYS
from overstrength.store.tables import AccountRow

_NO_TERMS = Span(ALWAYS, tariff="", facts={}, site_ids=())


@dataclass(frozen=True)
class TermsCompleter:
    timeline: Timeline
    ids: Mapping[str, int]
    """Of the accounts on record."""
    fact_columns: Collection[str]
    tariff: str
    """For new accounts, and dated rows, that name none."""
    changes_from: date | None
    today: date

    def details(self, listed: ListedAccount) -> AccountDetails:
        key = self.ids.get(listed.code, 0)
        present = self.timeline.nearest(key, listed.starts or self.changes_from or self.today)
        # A dated row with a tariff gives the terms in full, so what it leaves out ends.
        if present is None or (listed.starts and listed.tariff):
            return self._laid_over(listed, _NO_TERMS, self.tariff, listed.starts)
        if listed.starts:
            return self._laid_over(listed, present, self.tariff, listed.starts)
        # With no day, a list may be older than the terms in force, and is then no change.
        for span in [present] if self.changes_from else [present, *self.timeline.spans(key)]:
            if self._agrees(details := self._laid_over(listed, span), span):
                return details
        return self._laid_over(listed, present, starts=self.changes_from)

    def on_record(self, account: AccountRow) -> AccountDetails:
        span = self.timeline.nearest(account.id, self.changes_from or self.today) or _NO_TERMS
        sites = self._sites(span)
        return AccountDetails(
            account.code, account.name, span.tariff, sites, span.facts, account.contact
        )

    def _laid_over(
        self, listed: ListedAccount, span: Span, tariff: str = "", starts: date | None = None
    ) -> AccountDetails:
        unsaid = {key: text for key, text in span.facts.items() if key not in self.fact_columns}
        return AccountDetails(
            code=listed.code,
            name=listed.name,
            tariff=listed.tariff or tariff or span.tariff,
            sites=listed.sites or self._sites(span),
            facts={**unsaid, **listed.facts},
            contact=listed.contact,
            starts=starts,
            place=listed.place,
            whereabouts=listed.service_address,
        )

    def _sites(self, span: Span) -> list[str]:
        return [self.timeline.site_names[site_id] for site_id in span.site_ids]

    def _agrees(self, details: AccountDetails, span: Span) -> bool:
        given, held = (set(map(str.casefold, s)) for s in (details.sites, self._sites(span)))
        return (details.tariff, details.facts, given) == (span.tariff, span.facts, held)
