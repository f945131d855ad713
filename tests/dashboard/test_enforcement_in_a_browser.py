"""From an exceedance to its resolution, in Chromium and with a real mail server."""

from contextlib import closing
from datetime import date, timedelta

from playwright.sync_api import expect

from overstrength.access import Role
from overstrength.store.database import open_database
from overstrength.workflows import accounts, users
from tests.dashboard.browsing import arrive, follow, press, running, sees, sign_in, upload
from tests.mailroom import PASSWORD, mailroom
from tests.utility import ACCOUNTS, ADMINISTRATOR, add_results, file


def test_an_exceedance_is_served_emailed_answered_resampled_and_resolved(new_page, tmp_path):
    today = date.today()
    with (
        closing(open_database(tmp_path / "utility.db", create=True)) as db,
        mailroom(db, on=False) as mail,
        running("serve", "--db", "utility.db", folder=tmp_path) as server,
    ):
        mail.turn_on(dashboard=server.address)
        accounts.import_accounts(db, ADMINISTRATOR, file(ACCOUNTS))
        users.add_user(db, ADMINISTRATOR, "chief", PASSWORD, [Role.ADMINISTRATOR, Role.OFFICER])
        mail.customer("brewer", "001")
        add_results(db, f"MH-1,Z1,{today - timedelta(days=7)},grab,Zinc,3,mg/L")

        officer = new_page()
        sign_in(officer, f"{server.address}/exceedances", "chief", PASSWORD)
        follow(officer, "Zinc")
        follow(officer, "Serve a notice on Invented Brewery")
        arrive(officer, "Serve a notice")
        officer.get_by_label("Signatory").fill("Compliance Officer")
        press(officer, "Update the preview")
        sees(officer, "Signed by")
        draft = officer.get_by_role("link", name="Download the draft").get_attribute("href")
        assert officer.request.get(server.address + draft).body().startswith(b"%PDF")
        press(officer, "Serve the notice")
        arrive(officer, "Notice N-000001")

        email = mail.wait()
        assert email.to == "brewer@example.org" and server.address + email.link in email.body
        customer = new_page(390)
        sign_in(customer, server.address + email.link, "brewer", PASSWORD)
        arrive(customer, "Notice of exceedance")
        served = "/download/served-notice/1"
        assert customer.request.get(server.address + served).body() == (
            officer.request.get(f"{server.address}/download/notice/1").body()
        )
        assert customer.request.get(server.address + draft).status == 403
        customer.get_by_label("What was the cause").fill("A galvanised tank. It is relined.")
        upload(customer, "invoice.csv", "Relining,1")
        press(customer, "Send the answer")
        sees(customer, "Your answer is sent")

        follow(officer, "← Notices")
        sees(officer, "Unread")
        follow(officer, "N-000001")
        sees(officer, "A galvanised tank. It is relined.")
        press(officer, "Mark as read")
        sees(officer, "It is marked as read")

        add_results(db, f"MH-1,Z2,{today},grab,Zinc,0.2,mg/L", "resample.csv")
        follow(officer, "Zinc at MH-1")
        sees(officer, "The resample passed")
        officer.get_by_label("Note", exact=True).fill("The resample complies.")
        press(officer, "Resolve")
        expect(officer.locator(".heading").first).to_contain_text("Resolved")
