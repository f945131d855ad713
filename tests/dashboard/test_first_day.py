"""From an empty database to a first issued bill, in Chromium, with the steps counted.

A step is a button pressed, a link followed, a file chosen or a box ticked. Typing in a form belongs
to the press that sends it. The files are invented, in the shape that billing systems export.
"""

import re
from datetime import date, timedelta

from lab.common.periods import Period
from tests.dashboard.browsing import arrive, follow, press, running, sees, settle, upload

MOST_STEPS = 20

LAST_MONTH = Period.month_of(date.today().replace(day=1) - timedelta(days=1))
READ = LAST_MONTH.start.replace(day=26)
READ_BEFORE = READ - timedelta(days=30)

CUSTOMERS = """Village of Example - Customer Listing,,,,
,,,,
Account No.,Customer Name,Service Address,Rate Code,Status
0010-00,Invented Creamery,1 Example Rd,IND,Active
0020-00,Invented Bakery,2 Example Rd,COM,Active
0030-01,Invented Cannery,3 Example Rd,IND,Final
Total accounts: 3,,,,
"""
READINGS = f"""Account No.,Meter #,Prev Read Date,Prev Read,Curr Read Date,Curr Read,Multiplier,UOM
0010-00,77,{READ_BEFORE:%m/%d/%Y},4000,{READ:%m/%d/%Y},4025,10,kgal
0020-00,78,{READ_BEFORE:%m/%d/%Y},120,{READ:%m/%d/%Y},160,1,m3
"""
LAB_REPORT = "Sample Point,Sample ID,Date Sampled,Sample Type,BOD5 (mg/L),TSS (mg/L)\n" + "".join(
    f"Invented Creamery,L-{week},{READ - timedelta(weeks=week)},Composite,900,400\n"
    for week in range(4)
)


class Administrator:
    """Someone at the browser, whose steps are counted."""

    def __init__(self, page):
        self.page, self.steps = page, []

    def sends(self, button, typed=None, *, then):
        for label, text in (typed or {}).items():
            box = self.page.get_by_label(label).first
            box.fill(text)
            box.blur()
            if self.page.get_by_test_id("stApp").count():
                settle(self.page)
        press(self.page, button)
        self._took(button, then)

    def follows(self, link, *, to):
        follow(self.page, link)
        arrive(self.page, to)
        self.steps.append(link)

    def chooses_file(self, name, content, *, then):
        upload(self.page, name, content)
        self._took(name, then)

    def ticks(self, words, then=""):
        self.page.get_by_text(words).first.click()
        self._took(words, then or words)

    def _took(self, step, then):
        sees(self.page, then)
        self.steps.append(step)


def test_a_first_bill_takes_no_text_editor_and_few_steps(new_page, tmp_path):
    with running("serve", "--db", "new.db", folder=tmp_path) as server:
        code = re.search(r"code: (\w+)", server.output.readline())[1]
        page = new_page()
        page.goto(server.address)
        user = Administrator(page)

        password = "correct horse"
        first = {"Set-up code": code, "User name": "clerk"}
        first |= {"Password (": password, "Repeat the password": password}
        user.sends("Create the administrator", first, then="Name the utility")
        user.sends("Save settings", {"The utility’s name": "Village of Example"}, then="are saved")

        user.follows("Write your tariff", to="Tariffs")
        rates = {"BOD threshold": "300", "BOD rate": "0.50"}
        rates |= {"TSS threshold": "350", "TSS rate": "0.40"}
        user.sends("Save the tariff", rates, then="Wastewater surcharge is saved")

        user.follows("Import the accounts", to="Accounts")
        user.chooses_file("customers.csv", CUSTOMERS, then="What will be stored")
        user.sends("Import the accounts", then="2 added")

        user.follows("Import the volumes", to="Volumes")
        user.chooses_file("readings.csv", READINGS, then="1 question")
        user.ticks("The US gallon", then="946.353 m³")
        user.sends("Import the volumes", then="2 recorded")

        user.follows("Import the lab’s results", to="Import lab files")
        user.chooses_file("report.csv", LAB_REPORT, then="8 results")
        user.sends("Import", then="Saved 8 results")

        user.follows("Draft and issue the bills", to="Billing")
        # 250,000 US gal is 946.352946 m³. Each m³ costs 0.6 kg × 0.50 + 0.05 kg × 0.40 = 0.32.
        user.sends("Draft the bills", then="$302.83")
        user.ticks("I have looked this over")
        user.sends("Issue 2 bills", then="Issued 2 bills.")

        assert len(user.steps) <= MOST_STEPS, user.steps

        with page.expect_download() as table:
            follow(page, "CSV")
        assert "Invented Creamery,0010-00,302.83" in table.value.path().read_text("utf-8-sig")
