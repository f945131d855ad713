import inspect
import pkgutil
from importlib import import_module
from pathlib import Path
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

# fmt: off
MAY = {
    (T,): "correct_result import_results log_sample preview_import preview_sample "
          "usual_analytes void_result",
    (T, O): "attach_to_import attach_to_sample import_attachments sample_attachments "
            "all_sampling_due approve_import correct_sample exceedance_file export_findings "
            "export_imports export_results find_exceedances find_imports find_results "
            "find_sampling_due find_twins import_contents import_file imported_file "
            "mark_distinct merge_samples own_analytes "
            "doubts_behind findings_table result_file withdraw_import workload",
    (T, A): "save_profile",
    (O,): "all_postings find_postings mark_posted post_batch posted_batch posting_backlog "
          "posting_numbered posting_of preview_batch try_posting_layout unposted_loose_end "
          "account_names unposted_since withdraw_mark "
          "account_trends add_fee add_hauled_load add_lab_costs add_listed_fee "
          "added_charges_of adjustments_due all_loose_ends all_waivers arrange_sampling "
          "ask_for_more cancel_charge choose_sample draft_bill draft_bills draft_lines "
          "left_to_issue export_billing export_bills export_charges export_reviews "
          "find_adjustments_due find_loose_ends find_waivers grant_permit "
          "has_noncompliance_tests hold_means holds_of issue_adjustments issue_bills "
          "last_billed_month levy_penalty move_exceedance note_exceedance permit_holders "
          "permits_of proposal_impact recalculate release_hold repeat_offenders "
          "revenue_by_account revenue_by_analyte revenue_by_month revoke_permit run_summary "
          "significant_noncompliance start_review try_recalculating uphold waive "
          "accounts_by_cycle cycle_members "
          "hold_out put_back rates_that_bear statement_numbers "
          "withdraw_waiver exceeded_analytes permit_subjects",
    (O, A): "lines_to_code posting_layout set_posting_layout "
            "close_account describe_site export_audit find_audit_entries find_volumes "
            "export_volumes preview_volumes recorded_cycles "
            "import_accounts import_volumes is_taken latest_period record_volume "
            "find_lists imported_list likely_tariff preview_accounts preview_withdrawal "
            "survey_accounts withdraw_list "
            "save_account set_first_day tariffs_in_use verify",
    (O, C): "add_to_review billed_by_month find_bills find_reviews request_review "
            "request_sampling review_attachment review_file statement statement_what_if "
            "withdraw_review",
    (A,): "set_holding_times take_back_rates "
          "acting_as add_rates add_rules add_user backup change_settings change_user "
          "find_users list_users restore set_password set_up_so_far sign_in_as user_named",
    (T, O, A): "list_holding_times "
               "find_sites list_limit_sets list_profiles list_tariffs stored_shelves "
               "try_rules",
    (T, O, C): "attached_file",
    (T, O, A, C): "change_own_password display_units get_settings",
    (O, A, C): "account_file find_accounts",
}
# fmt: on
ALLOWED = {name: actors for actors, names in MAY.items() for name in names.split()}
for table in sorted((Path(__file__).parent / "access").glob("*.txt")):
    for line in filter(None, table.read_text().splitlines()):
        letters, _, names = line.partition(":")
        actors = tuple({"T": T, "O": O, "A": A, "C": C}[letter] for letter in letters.strip())
        ALLOWED |= dict.fromkeys(names.split(), actors)
ALLOWED = {name: actors for name, actors in ALLOWED.items() if actors}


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
