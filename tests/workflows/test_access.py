import inspect
import pkgutil
from importlib import import_module
from unittest.mock import MagicMock

import pytest

import overstrength.workflows
from lab import InputError
from overstrength.access import NotAllowedError, Role
from overstrength.workflows import (
    exports,
    review_requests,
    reviews,
    sign_in,
    statements,
    users,
)
from tests.utility import (
    ADMINISTRATOR,
    BREWER,
    DAIRYMAN,
    OFFICER,
    TECHNICIAN,
    file,
    on,
)

T, O, A, C = TECHNICIAN, OFFICER, ADMINISTRATOR, BREWER  # noqa: E741

# fmt: off
MAY = {
    (T,): "preview_import preview_sample import_results log_sample correct_result void_result",
    (T, O): "correct_sample approve_batch withdraw_batch exceedance_file sampling_due "
            "merge_samples mark_distinct export_results export_findings export_imports",
    (T, A): "save_profile",
    (O,): "move_exceedance note_exceedance levy_penalty grant_permit revoke_permit add_fee "
          "add_listed_fee add_lab_costs add_hauled_load cancel_extra hold_means release_hold "
          "draft_bill draft_bills issue_bills adjustments_due issue_adjustments start_review "
          "ask_for_more choose_sample try_recalculating recalculate uphold arrange_sampling "
          "export_bills export_billing export_charges export_reviews waive withdraw_waiver "
          "permit_holders",
    (O, A): "save_account import_accounts close_account describe_site record_volume "
            "import_volumes verify export_audit",
    (O, C): "statement statement_what_if request_review request_sampling add_to_review "
            "withdraw_review review_file review_attachment",
    (A,): "add_user change_user set_password list_users acting_as change_settings add_rules "
          "add_rates backup restore sign_in_as",
    (T, O, A): "list_tariffs stored_shelves list_limit_sets try_rules list_profiles",
    (T, O, A, C): "get_settings change_own_password",
}
# fmt: on
ALLOWED = {name: actors for actors, names in MAY.items() for name in names.split()}
WORKFLOWS = {
    name: function
    for module in pkgutil.iter_modules(overstrength.workflows.__path__, "overstrength.workflows.")
    for name, function in inspect.getmembers(import_module(module.name), inspect.isfunction)
    if function.__module__ == module.name and name[0] != "_"
    if "actor" in inspect.signature(function).parameters
}


def test_every_workflow_says_who_may_use_it():
    assert WORKFLOWS.keys() == ALLOWED.keys()


def test_each_role_is_refused_what_is_not_its_own(empty):
    for name, function in WORKFLOWS.items():
        _, _, *rest = inspect.signature(function).parameters.values()
        arguments = {
            p.name: MagicMock() for p in rest if p.default is p.empty and p.kind != p.VAR_KEYWORD
        }
        for actor in {T, O, A, C} - set(ALLOWED[name]):
            with pytest.raises(NotAllowedError, match="may not"):
                function(empty, actor, **arguments)


def test_a_customer_reaches_nothing_of_another_account(billed):
    evidence = review_requests.Evidence(other=[file("secret")])
    review = review_requests.request_review(billed, BREWER, ["B-000001"], "Ours", evidence=evidence)
    attachment = reviews.review_file(billed, BREWER, review).attachments[0].id
    own = review_requests.request_sampling(billed, DAIRYMAN, "002", "Please")
    for attempt, *arguments in [
        (statements.statement, "B-000001"),
        (statements.statement_what_if, "B-000001"),
        (review_requests.request_review, ["B-000001"], "Theirs"),
        (review_requests.request_sampling, "001", "Theirs"),
        (review_requests.add_to_review, review, "Hello"),
        (review_requests.withdraw_review, review),
        (reviews.review_file, review),
        (reviews.review_attachment, review, attachment),
        (reviews.review_attachment, own, attachment),
    ]:
        with pytest.raises(InputError, match=r"^there is no [^(]*$|has no attachment"):
            attempt(billed, DAIRYMAN, *arguments)


PASSWORD = "correct horse"


def test_there_is_no_user_until_the_first_administrator_is_made_once(empty):
    assert users.list_users(empty, A) == []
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
    assert users.list_users(db, A) == []


def test_a_sign_in_ends_at_sign_out_expiry_a_new_password_or_deactivation(db):
    users.add_user(db, A, "brewer", PASSWORD, [Role.CUSTOMER], ["001"])
    for end in (
        lambda token: sign_in.sign_out(db, token),
        lambda token: sign_in.change_own_password(db, BREWER, PASSWORD, PASSWORD),
        lambda token: users.change_user(db, A, "brewer", active=False),
    ):
        token = sign_in.sign_in(db, "Brewer", PASSWORD)
        assert sign_in.signed_in(db, token) == BREWER
        assert sign_in.signed_in(on(db, "2025-07-11"), token) is None
        end(token)
        assert sign_in.signed_in(db, token) is None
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
