"""Every dashboard page on the city's database, beside the same page on the demo's."""

import timeit
from collections.abc import Callable
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import NamedTuple

from benchmarks.city import MONTHS
from benchmarks.measure import OURS, run
from overstrength.access import STAFF, Actor, Role, operator
from overstrength.demo import DEMO_USERS, build_demo
from overstrength.store.database import Database, open_database
from overstrength.views.users import acting_as
from overstrength.workflows import review_requests
from tests.dashboard.pages import every_page, kind, render


class Timing(NamedTuple):
    page: str
    city: float
    demo: float


def time_pages(folder: Path, city: str, label: str, repeats: int) -> None:
    """The city has one month issued and another drafted."""
    run(*OURS, "bill", "--period", MONTHS[-2], "--db", city, folder=folder)
    demo_file = folder / f"demo for {label}.db"
    with closing(build_demo(demo_file)) as demo, closing(open_database(city)) as db:
        customer = Actor("customer", frozenset({Role.CUSTOMER}), frozenset({1}))
        review_requests.request_review(db, customer, ["B-000001"], "So that its pages are timed")
        actors = {role: Actor(role, frozenset({role})) for role in STAFF} | {
            Role.CUSTOMER: customer
        }
        opening: list[Timing] = []
        redrawing: list[Timing] = []
        for role, actor in actors.items():
            on_demo = _seconds(demo, acting_as(demo, operator(), DEMO_USERS[role]), repeats)
            on_city = _seconds(db, actor, repeats)
            for page in sorted(on_city.keys() & on_demo.keys()):
                opening.append(Timing(page, on_city[page][0], on_demo[page][0]))
                redrawing.append(Timing(page, on_city[page][1], on_demo[page][1]))
    _report("opening", opening, label)
    _report("redrawing", redrawing, label)


def _report(work: str, timings: list[Timing], label: str) -> None:
    slowest = max(timings, key=lambda timing: timing.city)
    worst = max(timings, key=lambda timing: timing.city / timing.demo)
    for title, (page, city, demo) in {"slowest": slowest, "worst ratio": worst}.items():
        figures = f"{city:.2f} s | {demo:.2f} s | {city / demo:.1f}"
        print(f"| {work} a page, {title} (`{page}`), {label} | {figures} | 2 |")
    over = sum(timing.city > 2 * timing.demo for timing in timings)
    print(f"| {work}, pages of {len(timings)} over twice, {label} | {over} | | | 0 |", flush=True)


def _seconds(db: Database, actor: Actor, repeats: int) -> dict[str, tuple[float, float]]:
    """For each kind of page, the time to open it in a new session, and to run it again."""

    def quickest(work: Callable[[], object]) -> float:
        return min(timeit.repeat(work, number=1, repeat=repeats))

    return {
        kind(address): (quickest(partial(render, db, actor, address)), quickest(app.run))
        for address, app in every_page(db, actor)
    }
