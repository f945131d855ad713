"""What a proposed tariff would do to every account on a present one."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from dashboard.common.rates import next_start, rates_input, rule_file
from dashboard.ui import words
from dashboard.ui.blocks import Tile, nothing_yet, paragraph, section, tiles, title, warnings
from dashboard.ui.forms import file_input, form, progress_bar
from dashboard.ui.pickers import pick_period, pick_tariff
from dashboard.ui.tables import Cells, long_table
from lab import InputError
from lab.common.periods import Period
from lab.common.rule_files import RuleFile
from overstrength.access import Actor
from overstrength.store.database import Database
from overstrength.views.proposals import Effect, Impact, proposal_impact, rates_that_bear
from overstrength.views.rules import list_tariffs, tariffs_in_use, try_rules
from overstrength.views.workload import today
from surcharge import Tariff
from surcharge.new_rates import RateSheet, with_rates

_OTHER_RATES, _OTHER_TARIFF, _A_FILE = "Other rates", "Another tariff", "A tariff file"


def show(db: Database, actor: Actor) -> None:
    title("Try a tariff", "Price a period again under a proposal. Nothing is stored or billed.")
    if not (in_use := tariffs_in_use(db, actor)):
        nothing_yet("No account is on a tariff yet. Add accounts first.")
        return
    left, right = st.columns([3, 1])
    with left:
        present = pick_tariff("The accounts on", in_use, "present tariff")
    with right:
        period = pick_period(db, actor, "proposal period")
    warnings(present.warnings)
    source = st.radio("The proposal", (_OTHER_RATES, _OTHER_TARIFF, _A_FILE), horizontal=True)
    asked = (present.name, period, source)
    with form("proposal") as this:
        proposed = _proposal(db, actor, present, period, source)
        if this.pressed("Work out the effect"):
            with progress_bar() as progress:
                impact = proposal_impact(db, actor, period, present.name, proposed(), progress)
            st.session_state["impact"] = asked, impact
            st.rerun()
    if st.session_state.get("impact", (None,))[0] == asked:
        section(f"The effect on {period.words}")
        _impact(st.session_state["impact"][1])


def _proposal(
    db: Database, actor: Actor, present: Tariff, period: Period, source: str
) -> Callable[[], Tariff]:
    """Draw the proposal's fields. Reading them waits for the button, since that may refuse."""

    def loaded(file: RuleFile | None) -> Tariff:
        if file and isinstance(rules := try_rules(db, actor, file), Tariff):
            return rules
        raise InputError("choose a tariff file")

    if source == _OTHER_TARIFF:
        other = pick_tariff("Proposed tariff", list_tariffs(db, actor), "proposed tariff")
        return lambda: other
    if source == _A_FILE:
        upload = file_input("Tariff file (TOML)")
        return lambda: loaded(rule_file(upload) if upload else None)
    bearing, every_rate = (
        rates_that_bear(db, actor, period, present),
        present.versions[-1].rules.rates,
    )
    rates = {**every_rate, **rates_input(present, only=bearing)}
    if others := len(every_rate) - len(bearing):
        left_out = words.counted(others, "other rate")
        paragraph(f"Left out: {left_out}, which these accounts are not charged here.", quiet=True)
    sheet = RateSheet(next_start(present, today(db)), None, rates)
    return lambda: loaded(RuleFile("the proposal", with_rates(present, sheet)))


def _impact(impact: Impact) -> None:
    effects, currency = impact.effects, impact.currency
    if effects:
        before, after = sum(e.before for e in effects), sum(e.after for e in effects)
        more, less = sum(e.change > 0 for e in effects), sum(e.change < 0 for e in effects)
        tiles(
            Tile("At present", words.money(before, currency)),
            Tile("Proposed", words.money(after, currency)),
            Tile("Change", words.change(after - before, currency)),
            Tile("Would pay more", more, f"{less:,} less, {len(effects) - more - less:,} the same"),
        )
    long_table("effects", effects, partial(_row, currency=currency), "No account can be compared.")
    if impact.passed_over:
        section("Not compared")
        long_table(
            "passed over",
            impact.passed_over,
            lambda each: {"Account": words.account_links([each[0]]), "Why": each[1]},
        )


def _row(effect: Effect, currency: str) -> Cells:
    return {
        "Account": words.account_links([effect.holder]),
        "At present": words.money(effect.before, currency),
        "Proposed": words.money(effect.after, currency),
        "Change": words.change(effect.change, currency),
        "In percent": effect.before and words.quantity(100 * effect.change / effect.before, "%"),
    }
