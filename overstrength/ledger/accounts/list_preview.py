"""What a list stores of each account, and what that changes, in the words of a preview."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from lab.list_forms import FACT
from overstrength.ledger.accounts.entering import AccountDetails
from overstrength.ledger.lists.report import ListEntry, ListFate


@dataclass(frozen=True)
class AccountWords:
    labels: Mapping[str, str]
    """Those of the list's roles."""
    before: Mapping[str, AccountDetails]
    """The accounts that were on record."""

    def entries(
        self, entries: Iterable[ListEntry], accounts: Iterable[AccountDetails]
    ) -> list[ListEntry]:
        """The entries, with all the terms that the list gives to each."""
        terms = defaultdict(list)
        for details in accounts:
            terms[details.code].append(details)
        return [self._entry(entry, terms[entry.account]) for entry in entries]

    def _entry(self, entry: ListEntry, given: Iterable[AccountDetails]) -> ListEntry:
        stored = _in_turn(map(self._cells, given))
        was = self._cells(self.before[entry.account]) if entry.account in self.before else {}
        stored["Name"] = stored["Name"] or was.get("Name", entry.account)
        stored["Contact"] = stored["Contact"] or was.get("Contact", "")
        changes = (
            f"{what} was “{text}”" if text else f"{what} was blank"
            for what, text in was.items()
            if text != stored[what] and what != "From"
        )
        note = "\n".join(changes) if entry.fate is ListFate.CHANGED else ""
        return replace(entry, stored=stored, note=note)

    def _cells(self, details: AccountDetails) -> dict[str, str]:
        facts = sorted(details.facts.items())
        return {
            "Name": details.name,
            "Tariff": details.tariff,
            "Sites": ", ".join(sorted(details.sites)),
            "Facts": "\n".join(
                f"{self.labels.get(FACT + key, key)}: {text}" for key, text in facts
            ),
            "Contact": details.contact or "",
            "From": str(details.starts or ""),
        }


def _in_turn(parts: Iterable[dict[str, str]]) -> dict[str, str]:
    """Terms from several days as one row: `50mm`, and under it `then 75mm`."""
    merged, *later = parts
    for part in later:
        for what, text in part.items():
            if text and text != merged[what]:
                merged[what] = f"{merged[what]}\nthen {text}" if merged[what] else text
    return merged
