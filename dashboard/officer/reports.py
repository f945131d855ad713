"""Customers' self-monitoring reports: accepting or returning each, and entering one from paper."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from dashboard.common import reports
from dashboard.common.emails import emailed
from dashboard.common.reporting import send_report
from dashboard.ui.blocks import bullets, facts, notice, paragraph, section
from dashboard.ui.forms import form, problems_shown
from dashboard.ui.pickers import pick_account, search_box
from dashboard.ui.tables import listing
from overstrength.access import Actor
from overstrength.store.database import Database
from overstrength.store.tables import Import
from overstrength.views.self_monitoring import find_reports, report_file
from overstrength.workflows.imports import withdraw_import
from overstrength.workflows.self_monitoring import (
    accept_report,
    preview_acceptance,
    preview_taking_back,
    return_report,
    take_back_report,
)


def listed(db: Database, actor: Actor) -> None:
    listing(
        partial(find_reports, db, actor, search_box("Account", "reports search")),
        partial(reports.report_row, path="reviews", named=True),
        "No report matches. Customers send them from their Compliance page, or you can enter one.",
    )


def of_account(db: Database, actor: Actor, code: str) -> None:
    listing(
        partial(find_reports, db, actor, account=code),
        partial(reports.report_row, path="reviews", named=False),
        "It has sent no self-monitoring report.",
    )


def enter(db: Database, actor: Actor) -> None:
    paragraph("For a self-monitoring report that came on paper or by email.", quiet=True)
    if code := pick_account(db, actor, "report account"):
        send_report(db, actor, code)


def one(db: Database, actor: Actor, report_id: int) -> None:
    file = report_file(db, actor, report_id)
    reports.show_heading(file, "reviews")
    if request := file.asked_back:
        asks = f"{request.entered_by} asks to take it back, which another officer decides below"
        notice("warn", f"{asks}: {request.title}")
    reports.show_report(file, "reviews")
    facts({"Emailed": emailed(db, actor, "report", str(report_id))})
    if file.record.state == "submitted":
        _decide(db, actor, report_id)
    elif file.record.state == "accepted":
        _take_back(db, actor, report_id, file.asked_back)


def _effects(rehearse: Callable[[], list[str]]) -> list[str]:
    effects: list[str] = []
    with problems_shown():
        effects = rehearse()
        paragraph(bullets(effects) if effects else "No exceedance or issued bill changes.")
    return effects


def _decide(db: Database, actor: Actor, report_id: int) -> None:
    section("What accepting it will do")
    with form(f"decide report {report_id}") as this:
        shown = this.shown(_effects(partial(preview_acceptance, db, actor, report_id)))
        reason = st.text_input("Reason, which the customer sees (needed to return it)")
        match this.pressed("Accept", "Return to the customer"):
            case "Accept":
                accept_report(db, actor, report_id, reason, shown)
                this.done("The report is accepted.")
            case "Return to the customer":
                return_report(db, actor, report_id, reason)
                this.done("The report is returned. The customer can correct it and send it again.")


def _take_back(db: Database, actor: Actor, report_id: int, request: Import | None) -> None:
    """`request` is another officer's, or this one's own, to take it back."""
    folded = st.expander(
        "Take it back", expanded=bool(request), key=f"take back {report_id}", on_change="rerun"
    )
    if not folded.open:  # Its effects are rehearsed, which makes other writers wait.
        return
    with folded, form(f"take back report {report_id}", border=False) as this:
        paragraph("It goes back to the customer, and no longer meets any duty.", quiet=True)
        shown = this.shown(_effects(partial(preview_taking_back, db, actor, report_id)))
        reason = st.text_input("Reason, which the customer sees", request.title if request else "")
        match this.pressed("Take back", *(["Keep it accepted"] if request else [])):
            case "Take back":
                if take_back_report(db, actor, report_id, reason, shown).pending:
                    this.done("The report stands until another officer takes it back too.")
                else:
                    this.done("The report is taken back. Its results no longer count.")
            case "Keep it accepted" if request:
                withdraw_import(db, actor, request.id, "The report stays accepted")
                this.done("The report stays accepted.")
