import inspect
import pkgutil
from importlib import import_module
from unittest.mock import MagicMock

import pytest

import overstrength.views
import overstrength.workflows
from lab import InputError
from overstrength.access import NotAllowedError, Role
from overstrength.views import exports, statements
from overstrength.views.reviews import review_attachment, review_file
from overstrength.views.users import list_users, signed_in
from overstrength.workflows import review_requests, sign_in, users
from surcharge import Period
from tests.utility import (
    ADMINISTRATOR,
    BREWER,
    DAIRYMAN,
    JUNE,
    OFFICER,
    TECHNICIAN,
    file,
    on,
)

T, O, A, C = TECHNICIAN, OFFICER, ADMINISTRATOR, BREWER  # noqa: E741

MAY = {
    (T,): """
        add_bench_rows collect_sample correct_result could_not_collect enter_readings import_results
        leave_out_rows log_sample preview_import preview_sample preview_sheet report_sheet
        start_sheet undo_collection upload_sheet usual_analytes void_result waiting_for_the_bench
    """,
    (O,): """
        accept_report account_names account_programme account_trends accounts_by_cycle add_fee
        add_hauled_load add_lab_costs add_listed_fee added_charges_of adjustments_due all_loose_ends
        all_postings all_waivers amend_permit arrange_sampling ask_for_more cancel_charge
        choose_sample cycle_members draft_bill draft_bills draft_lines draft_notice
        duties_of_account end_account_duty end_permit end_permit_limit exceeded_analytes excuse_duty
        expiring_permits export_billing export_bills export_charges export_reviews
        failed_to_customers find_adjustments_due find_loose_ends find_postings find_programme_due
        find_standings find_waivers grant_permit has_noncompliance_tests hold_means hold_out
        holds_of issue_adjustments issue_bills issue_permit last_billed_month left_to_issue
        levy_penalty make_finding mark_posted mark_read move_exceedance noncompliance_of
        note_exceedance notice_terms notice_workload permit_holders permit_subjects permits_of
        post_batch posted_batch posting_backlog posting_numbered posting_of preview_acceptance
        preview_batch preview_taking_back programme_counts proposal_impact public_list put_back
        rates_that_bear recalculate record_action record_compliance record_inspection release_hold
        renew_permit repeat_offenders reports_waiting return_report revenue_by_account
        revenue_by_analyte revenue_by_month revoke_permit run_summary serve_notice set_account_duty
        set_permit_limit significant_noncompliance standing_of start_review statement_numbers
        take_back_report try_posting_layout try_recalculating unposted_loose_end unposted_since
        uphold void_checkup waive withdraw_action withdraw_finding withdraw_mark withdraw_notice
        withdraw_waiver yearly_report
    """,
    (A,): """
        acting_as add_rates add_rules add_user backup change_logo change_settings change_user
        daily_digest email_password_link find_users forbid_mail give_up_emails invite_user
        list_users mail_status queue_digests restore send_again send_mail send_test_email
        set_holding_times set_password set_up_mail set_up_so_far sign_in_as take_back_rates
        turn_mail_off user_named
    """,
    (C,): """
        find_own_results reports_to_correct
    """,
    (T, O): """
        all_sampling_due approve_import attach_to_import attach_to_sample awaiting_counts
        cancel_samples changed_since_reported close_samples control_charts correct_sample
        doubts_behind exceedance_file exceedance_follow_up export_findings export_imports
        export_results find_awaited find_exceedances find_frequencies find_imports find_never_back
        find_planned_samples find_resampled find_results find_sampling_due find_sheets find_twins
        find_visits_due findings_table hand_over import_attachments import_contents import_file
        imported_file letters_for mark_distinct merge_samples move_samples own_analytes plan_samples
        planned_stops recent_samplers reopen_sample result_bottles result_file sample_attachments
        sample_file set_frequency sheet_file stop_sampling stops_left_behind stops_numbered
        to_collect waiting_sites withdraw_hand_over withdraw_import workload
    """,
    (T, A): """
        save_profile
    """,
    (O, A): """
        all_emails close_account describe_site emails_about export_audit export_volumes
        find_audit_entries find_emails find_lists find_volumes import_accounts import_volumes
        imported_list is_taken latest_period likely_tariff lines_to_code notice_defaults
        posting_layout preview_accounts preview_volumes preview_withdrawal record_volume
        recorded_cycles save_account set_first_day set_notice_defaults set_posting_layout
        survey_accounts tariffs_in_use verify withdraw_list
    """,
    (O, C): """
        add_to_review answer_action answer_notice arranged_sampling billed_by_month find_actions
        find_bills find_checkups find_penalties find_reports find_reviews list_permits others_limits
        periods_to_report permit_file preview_report record_maintenance report_file report_form
        request_review request_sampling review_attachment review_file review_quality statement
        statement_bottles statement_what_if submit_report withdraw_review
    """,
    (T, O, A): """
        find_sites list_holding_times list_limit_sets list_profiles list_tariffs stored_shelves
        try_rules
    """,
    (T, O, C): """
        attached_file find_notices served_notice served_pdf
    """,
    (O, A, C): """
        account_file find_accounts
    """,
    (T, O, A, C): """
        change_own_email change_own_password display_units find_due get_settings own_email
    """,
}
ALLOWED = {name: actors for actors, names in MAY.items() for name in names.split()}


def functions_in(layer):
    """Those that take an actor, by their names."""
    return {
        name: function
        for module in pkgutil.iter_modules(layer.__path__, f"{layer.__name__}.")
        for name, function in inspect.getmembers(import_module(module.name), inspect.isfunction)
        if function.__module__ == module.name and name[0] != "_"
        if "actor" in inspect.signature(function).parameters
    }


WORKFLOWS, VIEWS = functions_in(overstrength.workflows), functions_in(overstrength.views)


def test_every_workflow_and_view_says_who_may_use_it():
    assert sorted([*WORKFLOWS, *VIEWS]) == sorted(ALLOWED)


def test_views_only_read_and_workflows_write():
    def writes(function):
        return ".work(" in inspect.getsource(function)

    assert [name for name, view in VIEWS.items() if writes(view)] == []
    through_helpers = {"backup", "restore", "sign_in_as"}
    through_helpers |= {"preview_accounts", "preview_withdrawal", "survey_accounts"}  # Rehearsals.
    through_helpers |= {"preview_acceptance", "preview_taking_back"}
    assert {name for name, flow in WORKFLOWS.items() if not writes(flow)} == through_helpers


def test_each_role_is_refused_what_is_not_its_own(empty):
    for name, function in (WORKFLOWS | VIEWS).items():
        _, _, *rest = inspect.signature(function).parameters.values()
        needed = (p for p in rest if p.default is p.empty and p.kind != p.VAR_KEYWORD)
        arguments = {p.name: JUNE if p.annotation is Period else MagicMock() for p in needed}
        for actor in {T, O, A, C} - set(ALLOWED[name]):
            with pytest.raises(NotAllowedError, match="may not"):
                function(empty, actor, **arguments)


def test_a_customer_reaches_nothing_of_another_account(billed):
    evidence = review_requests.Evidence(other=[file("secret")])
    review = review_requests.request_review(billed, BREWER, ["B-000001"], "Ours", evidence=evidence)
    attachment = review_file(billed, BREWER, review).attachments[0].id
    own = review_requests.request_sampling(billed, DAIRYMAN, "002", "Please")
    for attempt, *arguments in [
        (statements.statement, "B-000001"),
        (statements.statement_what_if, "B-000001"),
        (review_requests.request_review, ["B-000001"], "Theirs"),
        (review_requests.request_sampling, "001", "Theirs"),
        (review_requests.add_to_review, review, "Hello"),
        (review_requests.withdraw_review, review),
        (review_file, review),
        (review_attachment, review, attachment),
        (review_attachment, own, attachment),
    ]:
        with pytest.raises(InputError, match=r"^there is no [^(]*$|has no attachment"):
            attempt(billed, DAIRYMAN, *arguments)


PASSWORD = "correct horse"


def test_there_is_no_user_until_the_first_administrator_is_made_once(empty):
    assert list_users(empty, A) == []
    users.add_first_administrator(empty, "Chief", PASSWORD)
    with pytest.raises(NotAllowedError):
        users.add_first_administrator(empty, "second", PASSWORD)
    with pytest.raises(InputError, match="only administrator"):
        users.change_user(empty, A, "chief", active=False)


@pytest.mark.parametrize(
    ("password", "roles", "codes", "cause"),
    [
        ("short", [Role.OFFICER], [], "10 to"),
        (PASSWORD, [Role.CUSTOMER], [], "at least one account"),
        (PASSWORD, [Role.CUSTOMER, Role.OFFICER], ["001"], "staff role"),
    ],
)
def test_a_user_that_is_refused_is_not_added(db, password, roles, codes, cause):
    with pytest.raises(InputError, match=cause):
        users.add_user(db, A, "new", password, roles, codes)
    assert list_users(db, A) == []


def test_a_sign_in_ends_at_sign_out_expiry_a_new_password_or_deactivation(db):
    users.add_user(db, A, "brewer", PASSWORD, [Role.CUSTOMER], ["001"])
    for end in (
        lambda token: sign_in.sign_out(db, token),
        lambda token: sign_in.change_own_password(db, BREWER, PASSWORD, PASSWORD),
        lambda token: users.change_user(db, A, "brewer", active=False),
    ):
        token = sign_in.sign_in(db, "Brewer", PASSWORD)
        assert signed_in(db, token) == BREWER
        assert signed_in(on(db, "2025-07-11"), token) is None
        end(token)
        assert signed_in(db, token) is None
    assert PASSWORD not in str(exports.export_audit(db, A))
    assert "argon2" not in str(exports.export_audit(db, A))


@pytest.mark.parametrize("name", ["officer", "nobody"])
def test_failed_attempts_are_throttled_whether_or_not_the_user_exists(empty, name):
    users.add_user(empty, A, "officer", PASSWORD, [Role.OFFICER])
    for _ in range(5):
        with pytest.raises(NotAllowedError, match="is wrong"):
            sign_in.sign_in(empty, name, "a wrong guess")
    with pytest.raises(sign_in.ThrottledError):
        sign_in.sign_in(empty, name, PASSWORD)
    assert sign_in.sign_in(on(empty, "2025-07-11"), "officer", PASSWORD)
