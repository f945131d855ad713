"""One sample from the plan to the mean, in Chromium."""

import re
from contextlib import closing
from datetime import date, timedelta

from overstrength.access import Role
from overstrength.store.database import open_database
from overstrength.workflows import accounts, users
from tests.dashboard.browsing import arrive, choose, follow, menu, press, running, sees, sign_in
from tests.documents.pdf import words
from tests.utility import ACCOUNTS, ADMINISTRATOR, add_results, file

PASSWORD = "correct horse"


def enter(page, label, text, key="Tab"):
    box = page.get_by_label(label, exact=True)
    box.fill(text)
    box.press(key)


def test_plan_label_collect_bench_result_mean(new_page, tmp_path):
    yesterday = date.today() - timedelta(days=1)
    with (
        closing(open_database(tmp_path / "utility.db", create=True)) as db,
        running("serve", "--db", "utility.db", folder=tmp_path) as server,
    ):
        accounts.import_accounts(db, ADMINISTRATOR, file(ACCOUNTS))
        users.add_user(db, ADMINISTRATOR, "lab", PASSWORD, list(set(Role) - {Role.CUSTOMER}))
        earlier = zip((30, 20, 10), (700, 900, 750), strict=True)  # The tariff asks for four.
        rows = (
            f"MH-1,A{n},{yesterday - timedelta(n)},composite,BOD,{v},mg/L\n" for n, v in earlier
        )
        add_results(db, "".join(rows))

        desk = new_page()
        sign_in(desk, f"{server.address}/sampling", "lab", PASSWORD)
        desk.get_by_text("Plan an extra sample").click()
        choose(desk, "Site", "MH-1")
        choose(desk, "Tests", "BOD")
        desk.keyboard.press("Escape")
        press(desk, "Plan it")
        sees(desk, "Planned 1 sample")
        with desk.expect_download() as labels:
            follow(desk, "Bottle labels")
        number = re.search(r"PS\d\d-\d{4}", words(labels.value.path().read_bytes()))[0]

        phone = new_page(390)
        sign_in(phone, f"{server.address}/collect", "lab", PASSWORD)
        enter(phone, "Sample number", number, "Enter")  # As a scanner does.
        arrive(phone, f"Collect {number}")
        phone.get_by_text("Composite helper").click()
        log = f"Time\tFlow (m3/h)\n{yesterday} 06:00\t4\n{yesterday} 18:00\t6"
        enter(phone, "Time and flow at each grab, one to a line", log)
        sees(phone, "120 m³")  # (4 + 6) m³/h × 12 h
        enter(phone, "pH", "10.2")
        sees(phone, "pH 10.2 is above the limit of 9.5")
        assert phone.get_by_test_id("stMain").evaluate("m => m.scrollWidth <= m.clientWidth")
        press(phone, "Save")
        sees(phone, f"Sample {number} is collected. 1 finding")
        phone.close()

        menu(desk, "Awaiting results")
        sees(desk, number)
        menu(desk, "Bench")
        follow(desk, "Start a batch")
        choose(desk, "Waiting samples", number)
        desk.keyboard.press("Escape")
        enter(desk, "mL of sample in each row", "1")
        press(desk, "Start the sheet")
        sees(desk, "Blank")
        for row, final in enumerate(("8.4", "4.5", "4.0"), start=1):  # Blank, standard and sample.
            enter(desk, f"Initial DO, row {row}", "8.5")
            enter(desk, f"Final DO, row {row}", final)
        sees(desk, "4.5 × 300 ÷ 1 = 1350 mg/L")
        press(desk, "Report 1 result")
        sees(desk, "Saved 1 result")

        desk.goto(f"{server.address}/awaiting?sample={number}")
        sees(desk, "Reported")
        follow(desk, "Its results")
        follow(desk, "BOD")
        arrive(desk, "BOD at MH-1")
        sees(desk, "120 m³")
        desk.goto(f"{server.address}/accounts?account=001&tab=Trends and loads")
        sees(desk, "925 mg/L")  # (700 + 900 + 750 + 1,350) ÷ 4
