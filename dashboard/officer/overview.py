"""Where a compliance officer starts the day."""

from functools import partial

from dashboard.common.review import review_row
from dashboard.officer import loose_ends
from dashboard.officer.exceedances import exceedance_row
from dashboard.ui import words
from dashboard.ui.blocks import Tile, actions, section, tiles, title, warnings
from dashboard.ui.markup import address, link
from dashboard.ui.tables import table
from overstrength.access import Actor
from overstrength.store.database import Database
from overstrength.store.work import local
from overstrength.views.bills import latest_period, run_summary
from overstrength.views.exceedances import find_exceedances
from overstrength.views.loose_ends import unposted_since
from overstrength.views.reviews import find_reviews
from overstrength.views.rules import tariffs_in_use
from overstrength.views.workload import SAMPLING_NOTICE_DAYS, today, workload

_SHOWN = 6


def show(db: Database, actor: Actor) -> None:
    day, waiting = today(db), workload(db, actor)
    title("Overview", f"{day:%A, %B} {day.day}, {day.year}")
    tariffs = tariffs_in_use(db, actor)
    warnings(text for tariff in tariffs for text in tariff.warnings)
    overdue = f"{words.counted(waiting.resamples_overdue, 'resample')} overdue"
    shown = [
        Tile("Exceedances to notify", waiting.open_exceedances, overdue, address("exceedances")),
        _billing(db, actor),
        Tile("Open reviews", waiting.open_reviews, "from customers", address("reviews")),
        Tile(
            "Adjustments due",
            waiting.adjustments_due,
            "credits and back-bills",
            address("billing", tab="Adjustments due"),
        ),
        Tile(
            "Sites to sample",
            waiting.sites_to_sample,
            f"within {SAMPLING_NOTICE_DAYS} days",
            address("sampling"),
        ),
    ]
    if oldest := unposted_since(db, actor):
        since = f"issued since {words.day(local(oldest))}"
        shown.append(Tile("Posting", "To post", since, address("billing", tab="Posting")))
    if waiting.awaiting_approval:
        shown.append(
            Tile("To approve", waiting.awaiting_approval, "lab entries", address("imports"))
        )
    tiles(*shown)
    section("Worst exceedances")
    worst = find_exceedances(db, actor).rows
    unchecked = "".join(
        f" {tariff.title} names no limit set, so only permits are checked for its accounts."
        for tariff in tariffs
        if tariff.limit_set is None
    )
    none = "No exceedance is waiting." + (unchecked or " New ones appear here.")
    table(map(exceedance_row, worst[:_SHOWN]), none)
    if worst[_SHOWN:]:
        actions(link("The whole queue →", "exceedances"))
    loose_ends.summary(db, actor)
    section("Open reviews")
    requests = find_reviews(db, actor, only_open=True).rows[:_SHOWN]
    table(map(partial(review_row, path="reviews", named=True), requests), "No review is waiting.")


def _billing(db: Database, actor: Actor) -> Tile:
    period = latest_period(db, actor)
    if not (run := run_summary(db, actor, period)):
        value, note = "To draft", "nothing issued yet"
    elif run.ready or run.held:
        value, note = f"{run.ready + run.held:,} to issue", f"{run.attention:,} to look at"
    else:
        value, note = "Issued", words.counted(run.issued, "bill")
    return Tile(f"Bills for {period.words}", value, note, address("billing"))
