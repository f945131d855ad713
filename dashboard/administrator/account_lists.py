"""Importing a list of accounts."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from dashboard.administrator import list_imports
from dashboard.administrator.list_imports import ChosenList
from dashboard.common import reading
from dashboard.ui.blocks import label, section
from dashboard.ui.forms import day_input, problems_shown
from lab.profiles import IGNORE
from overstrength.access import Actor
from overstrength.ledger.accounts.from_lists import AccountChoices
from overstrength.ledger.lists.report import ListReport
from overstrength.store.database import Database
from overstrength.views.lists import likely_tariff
from overstrength.views.rules import list_tariffs
from overstrength.workflows.account_lists import (
    AccountsSurvey,
    import_accounts,
    preview_accounts,
    survey_accounts,
)
from surcharge import Tariff

_HINT = "Drop the billing system’s list of accounts above, just as it was exported."
_MOST_RATE_CODES = 40


def show(db: Database, actor: Actor) -> None:
    if not (chosen := list_imports.choose_list(db, actor, "accounts", _HINT)):
        return
    tariffs = _titles(list_tariffs(db, actor))
    usual = chosen.answers.profile.tariff or likely_tariff(db, actor)
    choices, options = _choices(chosen, tariffs, usual), chosen.answers.options
    survey_it = partial(survey_accounts, db, actor, chosen.file)
    survey = chosen.worked_out("survey", survey_it, options, choices.tariff)
    _rate_codes(chosen, survey, tariffs)
    report = None
    with problems_shown():
        preview = partial(preview_accounts, db, actor, chosen.file)
        report = chosen.worked_out("preview", preview, options, choices)
        list_imports.show_report(chosen, report)
    dates = {"dates": reading.NOTATION["dates"]}
    list_imports.settle(chosen, survey.form, dates, is_stuck=report is None)
    list_imports.offer_to_save(db, actor, chosen, tariff=choices.tariff)
    if report:
        _confirm(db, actor, chosen, choices, report)


def _titles(tariffs: Sequence[Tariff]) -> dict[str, str]:
    """A preview and a list go by a tariff's name, so that is shown too."""
    return {tariff.name: f"{tariff.title} · {tariff.name}" for tariff in tariffs}


def _choices(chosen: ChosenList, tariffs: dict[str, str], usual: str) -> AccountChoices:
    key, names = chosen.form.key, list(tariffs)
    left, right = st.columns([2, 1])
    tariff = left.selectbox(
        "Tariff, for rows that name none",
        names,
        index=names.index(usual) if usual in names else None,
        format_func=tariffs.__getitem__,
        placeholder="Choose",
        key=key(f"tariff {usual}"),
    )
    with right:
        changes_from = day_input("Any change of terms applies from", key=key("changes from"))
    return AccountChoices(
        tariff=tariff or "",
        name_sites=st.checkbox(
            "Give each account that has no site one named after it", True, key("name sites")
        ),
        skip_closed=st.checkbox(
            "Leave out new accounts whose status is closed", True, key("skip closed")
        ),
        changes_from=changes_from,
    )


def _rate_codes(chosen: ChosenList, survey: AccountsSurvey, tariffs: dict[str, str]) -> None:
    if not survey.rate_codes:
        return
    section("Rate codes", "Say which tariff each of the list’s own words means.")
    options = tariffs | {IGNORE: "Leave these accounts out"}
    with st.form("rate codes"):
        meant, grid = dict(chosen.answers.profile.tariffs), st.grid(3)
        for code in survey.rate_codes[:_MOST_RATE_CODES]:
            now = survey.tariffs[code] if survey.tariffs[code] in options else None
            with grid.container(gap="xxsmall"):
                tariff = reading.option(label(code), options, now, f"rate {code}", "collapsed")
            if tariff and tariff != now:
                meant[code] = tariff
        if st.form_submit_button("Use these tariffs"):
            chosen.answers.settle(tariffs=meant)


def _confirm(
    db: Database, actor: Actor, chosen: ChosenList, choices: AccountChoices, report: ListReport
) -> None:
    shown, is_ready = chosen.form.shown(report), list_imports.is_confirmed(chosen, report)
    key = chosen.form.key("import")
    if not st.button("Import the accounts", type="primary", key=key, disabled=not is_ready):
        return
    with chosen.importing(), st.spinner("Importing"):
        options = chosen.answers.options
        saved = import_accounts(
            db, actor, chosen.file, options, choices, confirmed=shown.queries, as_shown=shown
        )
        counts = f"{saved.added:,} added, {saved.changed:,} changed, {saved.unchanged:,} the same"
        chosen.form.done(f"Accounts: {counts}.", saved.warnings, tab="Find")
