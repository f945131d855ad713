"""The lines that a utility can give fee codes."""

from collections.abc import Iterable, Iterator

from sqlalchemy import func, select
from sqlmodel import col

from lab import InputError
from lab.common.advice import command
from overstrength.ledger.accounts.lookup import tariffs_held
from overstrength.ledger.postings.backlog import unposted_ids
from overstrength.ledger.postings.batches import Batch
from overstrength.ledger.postings.layout import PostingLayout
from overstrength.ledger.postings.rates import RATE_LINE
from overstrength.ledger.rules import tariff_named, tariff_names
from overstrength.store.tables import BillShare
from overstrength.store.work import Snapshot


def postable_lines(snapshot: Snapshot) -> dict[str, str]:
    """Titles by key: the lines of the tariffs in use, and any others that wait to be posted."""
    used = tariffs_held(snapshot)
    titles: dict[str, str] = {}
    for name in filter(used.__contains__, tariff_names(snapshot)):
        for version in tariff_named(snapshot, name).versions:
            for charge in version.rules.charges.values():
                titles.setdefault(charge.line, charge.title)
    waiting = select(col(BillShare.line), func.min(BillShare.title)).group_by(col(BillShare.line))
    waiting = waiting.where(col(BillShare.bill_id) >= unposted_ids(snapshot).start)
    for line, title in snapshot.rows(waiting):
        titles.setdefault(line, title)
    return titles | {"fees": "Fees and penalties", RATE_LINE: "Surcharge per unit of volume"}


def refuse_unknown_lines(snapshot: Snapshot, keys: Iterable[str]) -> None:
    if not (given := set(keys)):
        return
    known = postable_lines(snapshot)
    if unknown := sorted(given - known.keys()):
        raise InputError(
            *(f'there is no line "{key}" (expected {", ".join(known)})' for key in unknown)
        )


def lines_needing_codes(layout: PostingLayout, lines: Iterable[str]) -> list[str]:
    """Those that can be a row in this layout."""
    if layout.row_per != "rate":
        return [line for line in lines if line != RATE_LINE]
    return list(lines) if layout.has("amount") else [RATE_LINE]


def coding_warnings(layout: PostingLayout, lines: Iterable[str]) -> Iterator[str]:
    missing = [line for line in lines_needing_codes(layout, lines) if line not in layout.codes]
    if layout.has("code") and missing:
        yield (
            f"There is no fee code for {', '.join(missing)}. "
            "A batch with such a line cannot be posted until it has one."
        )
    if layout.codes and not layout.has("code"):
        yield "No column holds the fee code, so the codes are not used."


def uncoded_warning(batch: Batch) -> str:
    """Why the batch cannot be posted yet, or nothing when it can."""
    if not (lines := batch.uncoded):
        return ""
    return (
        f"There is no fee code for {', '.join(lines)}. Nothing can be posted until each line "
        "has one in the layout" + command(f"posting layout --code {lines[0]}=CODE") + "."
    )
