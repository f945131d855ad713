from overstrength.views.accounts import account_file, find_accounts
from overstrength.views.volumes import find_volumes
from tests.dashboard.pages import field, links, problems, render, submit, text, uploaded
from tests.utility import ADMINISTRATOR

ACCOUNTS, VOLUMES = "/accounts?tab=Import+a+list", "/volumes?tab=Import+a+list"


def choosing(db, address, content):
    app = render(db, ADMINISTRATOR, address)
    app.file_uploader[0].set_value(uploaded(content)).run()
    assert not app.exception, app.exception[0].message
    return app


def is_blocked(app):
    return next(button for button in app.button if button.label.startswith("Import the")).disabled


def test_a_billing_systems_accounts_take_one_press_and_can_be_withdrawn(db):
    export = """
        Acct #,Customer Name,Status,Balance
        0071,Invented Cidery,Active,1.00
        0072,Gone Away,Final,2.00
        Total,,,3.00
    """
    app = choosing(db, ACCOUNTS, export)
    assert "New 1 Changed 0 Unchanged 0 Rows skipped 2 Columns not used 1" in text(app)
    assert "Accounts: 1 added" in text(submit(app, "Import the accounts"))
    assert account_file(db, ADMINISTRATOR, "0071").terms.sites == ("Invented Cidery",)

    address = links(render(db, ADMINISTRATOR, "/accounts?tab=Imported+lists"))["file.csv"]
    app = render(db, ADMINISTRATOR, address)
    assert "Accounts that go 1" in text(app)
    assert "Wrong town" in text(submit(app, "Withdraw the list", {"Reason": "Wrong town"}))
    assert find_accounts(db, ADMINISTRATOR).total == 2


def test_columns_and_rate_codes_are_matched_once_and_saved_as_a_profile(db):
    export = "Zq,Zr,Zs\n0071,Invented Cidery,IND\n0072,A House,RES"
    app = choosing(db, ACCOUNTS, export)
    assert "say below what each column holds" in problems(app)[0]
    app.session_state["columns"] = True
    submit(app, "Use these columns", {"Zq": "account", "Zr": "name", "Zs": "tariff"})
    submit(app, "Use these tariffs", {"IND": "aquatera-3246-d2", "RES": "ignore"})
    submit(app, "Save profile", {"Profile name": "Billing"})

    app = choosing(db, ACCOUNTS, export)
    field(app, "Saved profile").set_value("Billing").run()
    assert "Accounts: 1 added" in text(submit(app, "Import the accounts"))
    assert account_file(db, ADMINISTRATOR, "0071").terms.tariff.name == "aquatera-3246-d2"


def test_readings_wait_for_their_questions_and_a_change_for_its_tick(db):
    readings = """
        Acct #,Prev Read Date,Prev Read,Curr Read Date,Curr Read,UOM
        001,2025-05-31,100,2025-06-30,300,kgal
        002,2025-06-30,9990,2025-07-31,0032,m3
    """
    app = choosing(db, VOLUMES, readings)
    assert "US or imperial" in text(app)
    assert "falls from" in text(app)
    assert is_blocked(app)
    app.radio[0].set_value("us").run()
    app.radio[1].set_value("rollover").run()
    assert is_blocked(app)
    field(app, "The changed volumes supersede the recorded ones").check().run()
    assert "Volumes: 2 recorded, 1 superseded" in text(submit(app, "Import the volumes"))
    # 10,000 − 9,990 + 32.
    assert find_volumes(db, ADMINISTRATOR, account="002").rows[0].cubic_metres == 42
