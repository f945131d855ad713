"""Where a compliance officer starts the day."""

from collections.abc import Iterator
from functools import partial

from dashboard.common.emails import warn_of_unreached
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
from overstrength.views.notices import notice_workload
from overstrength.views.programme import programme_counts
from overstrength.views.reviews import find_reviews
from overstrength.views.rules import tariffs_in_use
from overstrength.views.self_monitoring import reports_waiting
from overstrength.views.workload import SAMPLING_NOTICE_DAYS, Workload, today, workload

_SHOWN = 6


def show(db: Database, actor: Actor) -> None:
    day, waiting = today(db), workload(db, actor)
    title("Overview", f"{day:%A, %B} {day.day}, {day.year}")
    tariffs = tariffs_in_use(db, actor)
    warnings(text for tariff in tariffs for text in tariff.warnings)
    warn_of_unreached(db, actor)
    tiles(*_always_shown(db, actor, waiting), *_while_waiting(db, actor, waiting))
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


def _always_shown(db: Database, actor: Actor, waiting: Workload) -> Iterator[Tile]:
    to_notify = waiting.open_exceedances
    queue = address("exceedances", status="Open")
    yield Tile("Exceedances to notify", to_notify, "worst first", queue, urgent=to_notify > 0)
    yield _billing(db, actor)
    yield Tile("Open reviews", waiting.open_reviews, "from customers", address("reviews"))
    adjustments = address("billing", tab="Adjustments due")
    yield Tile("Adjustments due", waiting.adjustments_due, "credits and back-bills", adjustments)
    soon = f"within {SAMPLING_NOTICE_DAYS} days"
    yield Tile(
        "Sites to sample", waiting.sites_to_sample, soon, address("sampling", tab="For billing")
    )
    if oldest := unposted_since(db, actor):
        since = f"issued since {words.day(local(oldest))}"
        yield Tile("Posting", "To post", since, address("billing", tab="Posting"))


def _while_waiting(db: Database, actor: Actor, waiting: Workload) -> list[Tile]:
    """These take no room while their count is zero."""
    notices, programme = notice_workload(db, actor), programme_counts(db, actor)
    to_notices = partial(address, "exceedances", tab="Notices")
    due = partial(address, "accounts", tab="Due and late")
    resamples = address("exceedances", overdue="resample")
    late = [
        Tile("Resamples overdue", waiting.resamples_overdue, "after an exceedance", resamples),
        Tile(
            "Replies overdue",
            notices.replies_overdue,
            "to notices",
            to_notices(only="reply overdue"),
        ),
        Tile(
            "Orders overdue",
            notices.orders_overdue,
            "past their deadline",
            to_notices(only="orders overdue"),
        ),
        Tile("Late duties", programme.late, "reports, inspections and more", due(when="Late")),
    ]
    reports = address("reviews", tab="Reports")
    others = [
        Tile("To read", notices.unread, "answers and changes", to_notices(only="unread")),
        Tile("Reports to decide", reports_waiting(db, actor), "self-monitoring", reports),
        Tile("Permits to renew", programme.permits_to_renew, "expiring or expired", due()),
        Tile("To approve", waiting.awaiting_approval, "lab entries", address("imports")),
    ]
    urgent = (tile._replace(urgent=True) for tile in late)
    return [tile for tile in (*urgent, *others) if tile.value]


def _billing(db: Database, actor: Actor) -> Tile:
    period = latest_period(db, actor)
    if not (run := run_summary(db, actor, period)):
        value, note = "To draft", "nothing issued yet"
    elif run.ready or run.held:
        value, note = f"{run.ready + run.held:,} to issue", f"{run.attention:,} to look at"
    else:
        value, note = "Issued", words.counted(run.issued, "bill")
    return Tile(f"Bills for {period.words}", value, note, address("billing"))
