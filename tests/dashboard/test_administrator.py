from datetime import date

from overstrength.access import Role
from overstrength.views.settings import get_settings
from overstrength.views.users import signed_in
from overstrength.workflows import sign_in, users
from surcharge import Period
from tests.dashboard.pages import field, problems, render, submit, text, uploaded
from tests.utility import ACCOUNTS, ADMINISTRATOR, BREWER, VOLUMES, totals

NEW_PASSWORD = "New password (10 characters or more)"


def page(db, address):
    return render(db, ADMINISTRATOR, address)


def test_a_new_installation_is_set_up_from_its_checklist(empty):
    app = page(empty, "/")
    assert text(app).count("To do") == 7
    submit(app, "Save settings", {"The utility’s name": "Invented Water"})
    assert get_settings(empty, ADMINISTRATOR).utility == "Invented Water"
    assert "on the way to a first bill: Write your tariff" in text(app)
    for what, content in (("accounts", ACCOUNTS), ("volumes", VOLUMES)):
        app = page(empty, f"/{what}?tab=Import+a+list")
        field(app, f"List of {what} (CSV or Excel)").set_value(uploaded(content)).run()
        submit(app, f"Import the {what}")
    assert text(page(empty, "/settings")).count("To do") == 3


def test_an_account_is_added_changed_and_closed(db):
    app = page(db, "/accounts?tab=Add+an+account")
    typed = {"Account number": "001", "Name": "Invented Bakery", "Sites, one to a line": "MH-3"}
    assert problems(submit(app, "Add the account", typed)) == ["There is an account 001 already"]
    submit(app, "Add the account", {"Account number": "003", "Meter size": "25mm"})
    assert "MH-3 Meter size: 25mm" in text(app)
    submit(app, "Save the account", {"Sites, one to a line": "MH-3\nMH-4"})
    assert "Jul 10, 2025 Aquatera" in text(app)
    assert "MH-3, MH-4 Meter size: 25mm" in text(app)
    assert "· Closed" in text(submit(app, "Close it"))


def test_a_site_is_described(db):
    app = field(page(db, "/sites"), "Site").set_value("MH-2").run()
    submit(app, "Save", {"Where it is, for whoever goes to sample it": "By the gate"})
    assert "MH-2 Invented Dairy By the gate" in text(app)


def test_a_volume_replaces_another_only_on_confirmation(db):
    app = page(db, "/accounts?account=001&tab=Volumes")
    (problem,) = problems(submit(app, "Record the volume", {"Volume": "2", "Unit": "ML"}))
    assert problem.endswith("confirm that the new volume supersedes it")
    app.checkbox[0].check()
    submit(app, "Record the volume")
    assert totals(db)["001"] == "686.40"


def test_next_years_rates_apply_from_their_first_day(db):
    app = page(db, "/tariffs?name=aquatera-3246-d1&tab=New+rates")
    assert field(app, "First day").value == date(2026, 3, 1)
    field(app, "Overstrength surcharge BOD above 500 mg L").set_value("2")
    submit(app, "Add these rates", {"First day": date(2025, 6, 1)})
    assert totals(db, Period.parse("2025-06"))["001"] == "660.00"  # 300 kg, and 10%.


def test_rates_are_worked_out_from_inflation(db):
    app = page(db, "/tariffs?name=epcor-15816&tab=New+rates")
    field(app, "Forecast change in consumer prices (%)").set_value("1")
    field(app, "Forecast change in labour costs (%)").set_value("1%").run()
    assert (
        "forecast inflation of 1%" in field(app, "A note to print on every bill (optional)").value
    )
    assert "before the present rates end" in problems(submit(app, "Add these rates"))[0]
    replace = {"They replace the rates that run to Mar\xa031,\xa02017": True}
    assert "The rates apply from Apr 1, 2012" in text(submit(app, "Add these rates", replace))


def test_a_tariff_file_is_checked_before_it_is_stored(db):
    app, label = page(db, "/tariffs?tab=Upload+a+file"), "Tariff or limit file (TOML)"
    assert problems(field(app, label).set_value(uploaded("name = ")).run())
    own = 'name = "own"\nextends = "aquatera-3246-d1"\ntitle = "Our rates"'
    submit(field(app, label).set_value(uploaded(own)).run(), "Store this file")
    assert "Our rates own" in text(page(db, "/tariffs"))


def test_a_user_is_added_changes_their_password_and_is_deactivated(db):
    users.add_user(db, ADMINISTRATOR, "brewer", "the first password", [Role.CUSTOMER], ["001"])
    typed = {"User name": "lab", NEW_PASSWORD: "a long password", "Roles": [Role.TECHNICIAN]}
    submit(page(db, "/users?tab=Add+a+user"), "Add the user", typed)
    assert signed_in(db, sign_in.sign_in(db, "lab", "a long password")).name == "lab"

    change = {"Current password": "the first password", NEW_PASSWORD: "the second password"}
    app = submit(render(db, BREWER, "/password"), "Change password", change)
    assert problems(app) == ["The two new passwords differ"]
    submit(app, "Change password", {"Repeat the new password": "the second password"})
    token = sign_in.sign_in(db, "brewer", "the second password")
    submit(page(db, "/users?user=brewer"), "Save the user", {"May sign in": False})
    assert signed_in(db, token) is None


def test_the_trail_is_searched_and_verified(billed):
    app = submit(page(billed, "/audit"), "Verify the records")
    assert "The trail is whole, and 2 bills worked out the same" in text(app)
    field(app, "Who, or what").set_value("b-000002").run()
    assert text(app).count("Issued a bill") == 1
