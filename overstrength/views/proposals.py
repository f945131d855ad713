"""What a proposed tariff would do to the accounts on a present one."""

import json
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from sqlalchemy import select
from sqlmodel import col

from lab import InputError
from lab.common.garbage import collector_paused
from lab.common.periods import Period
from lab.common.problems import refuse
from overstrength.access import Actor, Role
from overstrength.ledger.bills.inputs import gather
from overstrength.ledger.rules import tariff_named
from overstrength.ledger.settings import settings_of
from overstrength.progress import Progress, quietly
from overstrength.store.database import Database
from overstrength.store.tables import AccountRow, AddedCharge, Terms
from overstrength.store.work import in_chunks
from overstrength.views.scope import Holder
from surcharge import Tariff
from surcharge.bearing import rates_bearing_on
from surcharge.comparison import what_if_stretches


class Effect(NamedTuple):
    holder: Holder
    before: Decimal
    after: Decimal

    @property
    def change(self) -> Decimal:
        return self.after - self.before


@dataclass(frozen=True)
class Impact:
    currency: str
    effects: tuple[Effect, ...]
    """The largest change first."""
    passed_over: tuple[tuple[Holder, str], ...]
    """Accounts that cannot be compared, and why."""


def rates_that_bear(db: Database, actor: Actor, period: Period, tariff: Tariff) -> set[str]:
    """The names of the rates that the accounts on a tariff can be charged for a period."""
    on_it = (col(Terms.tariff) == tariff.name, col(Terms.starts) <= period.end)
    loads = select(col(AddedCharge.id)).where(
        col(AddedCharge.kind) == "hauled",
        col(AddedCharge.day).between(period.start, period.end),
        ~col(AddedCharge.cancelled),
    )
    with db.snapshot(actor, Role.OFFICER) as snapshot:
        facts = snapshot.session.scalars(select(col(Terms.facts)).where(*on_it).distinct())
        return rates_bearing_on(
            tariff,
            period,
            map(json.loads, facts.all()),
            full=settings_of(snapshot).whole_bill,
            has_loads=bool(snapshot.rows(loads.limit(1))),
        )


def proposal_impact(
    db: Database,
    actor: Actor,
    period: Period,
    present: str,
    proposed: Tariff,
    progress: Progress = quietly,
) -> Impact:
    """Price a period for each account on a tariff, as it is and at a proposal's newest rates."""
    effects, passed_over = [], []
    with db.snapshot(actor, Role.OFFICER) as snapshot, collector_paused():
        if (currency := tariff_named(snapshot, present).currency) != proposed.currency:
            raise InputError(f"the proposal is in {proposed.currency}, and not in {currency}")
        under, full = proposed.at_latest_rates(), settings_of(snapshot).whole_bill
        on_it = select(col(AccountRow.id), col(AccountRow.code), col(AccountRow.name)).join(Terms)
        rows = snapshot.rows(on_it.where(col(Terms.tariff) == present))
        holders = {key: Holder(code, name) for key, code, name in rows}
        chunks = list(in_chunks(holders))
        for done, chunk in enumerate(chunks):
            progress(f"Pricing {len(holders):,} accounts twice", done / len(chunks))
            for inputs in (i for i in gather(snapshot, chunk, period) if i.tariff.name == present):
                holder = holders[inputs.account_id]
                try:
                    refuse(inputs.gaps)
                    both = what_if_stretches(period, inputs.stretches, under=under, full=full)
                except InputError as error:
                    passed_over.append((holder, str(error)))
                    continue
                if both.before.assessed and both.after.assessed:
                    effects.append(Effect(holder, both.before.total, both.after.total))
                else:
                    passed_over.append((holder, "not assessed: too few samples"))
    effects.sort(key=lambda effect: (-abs(effect.change), effect.holder))
    return Impact(currency, tuple(effects), tuple(passed_over))
