"""Choosing a batch's samples, or taking them from a file."""

from typing import NamedTuple

import streamlit as st

from dashboard.ui import words
from dashboard.ui.blocks import paragraph
from dashboard.ui.forms import Form, day_input, file_input, form, needed, problems_shown
from dashboard.ui.pickers import choice, pick_site
from lab import InputError, Kind, ReadOptions, Sample, analyte_name
from lab.bench.methods import TESTS
from lab.reading.request import DateOrder
from overstrength.access import Actor
from overstrength.store.database import Database
from overstrength.views.bench import waiting_for_the_bench
from overstrength.views.workload import today
from overstrength.workflows.bench import start_sheet, upload_sheet

TEST_NAMES = {analyte_name(key): key for key in TESTS}

_ORDERS: dict[str, DateOrder | None] = {
    "As it shows": None,
    "Day first": "dmy",
    "Month first": "mdy",
}
_KINDS = {"Composite": Kind.COMPOSITE, "Grab": Kind.GRAB}


class OtherSample(NamedTuple):
    """A sample that was never planned, as far as it is filled in."""

    number: str
    sample: Sample | None

    def chosen(self) -> list[Sample]:
        if self.sample:
            return [self.sample]
        if self.number:
            raise InputError("give the other sample’s site, number and date")
        return []


def start(db: Database, actor: Actor) -> None:
    this = Form("start a batch")
    test = choice("Test", TEST_NAMES, "bench test")
    samples = waiting_samples(db, actor, this, test)
    with st.expander("A sample that was not planned"):
        other = other_sample(db, actor, this)
    volumes, seed_ml = volumes_and_seed(this, test)
    paragraph("The sheet gets a blank and a standard. You can add more rows later.", quiet=True)
    if st.button("Start the sheet", type="primary", key=this.key("start")):
        with problems_shown():
            sheet_id = start_sheet(db, actor, test, samples + other.chosen(), volumes, seed_ml)
            this.done(f"Bench sheet {sheet_id} is started.", sheet=sheet_id)


def waiting_samples(db: Database, actor: Actor, this: Form, test: str) -> list[Sample]:
    waiting = {_named(sample): sample for sample in waiting_for_the_bench(db, actor, test)}
    chosen = st.multiselect(
        "Waiting samples",
        list(waiting),
        key=this.key(f"waiting {test}"),
        filter_mode="contains",
        placeholder="Choose, or scan a label" if waiting else "None waits for this test",
    )
    return [waiting[name] for name in chosen]


def _named(sample: Sample) -> str:
    return f"{sample.id} · {sample.site} · {words.day(sample.date)}"


def other_sample(db: Database, actor: Actor, this: Form) -> OtherSample:
    site = pick_site(db, actor, "bench site")
    with st.grid(3):
        number = st.text_input("Sample number", key=this.key("number")).strip()
        day = day_input("Collection ended on", today(db), this.key("day"))
        kind = choice("Kind", _KINDS, "bench kind")
    sample = Sample(site, number, day, kind) if site and number and day else None
    return OtherSample(number, sample)


def volumes_and_seed(this: Form, test: str, usual_seed: str = "") -> tuple[list[str], str]:
    """A row for each volume. With none, a sample gets one row to fill in."""
    with st.grid(2):
        volumes = st.text_input(
            "mL of sample in each row",
            key=this.key("volumes"),
            placeholder="Such as 1, 3, 6" if TESTS[test].is_incubated else "Such as 100",
            help="Put a space after each volume. Each gives a row for every sample.",
        )
        seed_ml = ""
        if TESTS[test].is_incubated:
            seed_ml = st.text_input(
                "mL of seed in each bottle, if any", usual_seed, key=this.key("seed")
            )
    return [volume.rstrip(",;") for volume in volumes.split()] or [""], seed_ml


def upload(db: Database, actor: Actor) -> None:
    paragraph(
        "A sheet has a row for each bottle, and may be unfinished. Its headings are "
        "site, sample, date, kind, test, role and sample_ml, and then either seed_ml, initial_do "
        "and final_do, or tare_g and dried_g."
    )
    with form("upload a sheet") as this:
        file = file_input("Bench sheet", this.key("file"))
        with st.expander("If the file does not say"), st.grid(4):
            test = choice("Test", {"As it says": "", **TEST_NAMES})
            site = st.text_input("Site")
            kind = choice("Kind", {"As it says": None, **_KINDS})
            dates = choice("Dates", _ORDERS)
        if this.pressed("Open the sheet"):
            options = ReadOptions(site=site, kind=kind, dates=dates)
            first, *more = upload_sheet(db, actor, needed(file, "a file"), options, test)
            others = (
                f" The file also gave {words.counted(len(more), 'other sheet')}." if more else ""
            )
            this.done(f"Bench sheet {first} is started.{others}", sheet=first)
