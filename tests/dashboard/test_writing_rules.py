from datetime import date
from decimal import Decimal

from lab.common.rule_files import RuleFile
from overstrength.views.rules import list_limit_sets, list_tariffs
from overstrength.workflows import rules
from surcharge.new_rates import RateSheet
from tests.dashboard.pages import field, links, problems, render, submit, text, uploaded
from tests.town import tariff_file
from tests.utility import ADMINISTRATOR

SIMPLE = {
    "BOD threshold mg L": "300",
    "BOD rate kg": "0.50",
    "TSS threshold mg L": "350",
    "TSS rate kg": "$0.40",
}
CHECKED = "I have checked, and it is right"


def page(db, query):
    return render(db, ADMINISTRATOR, f"/tariffs?{query}")


def typed(app, fields):
    """One box after another, since one may bring up the next."""
    for label, value in fields.items():
        field(app, label).set_value(value).run()
    assert not app.exception, app.exception[0].message
    return app


def stored(db, name):
    return next(each for each in list_tariffs(db, ADMINISTRATOR) if each.name == name)


def test_four_figures_and_a_press_write_a_tariff(empty):
    app = page(empty, "tab=Write+a+tariff")
    assert not problems(app)
    assert "BOD threshold: is required" in problems(submit(app, "Save the tariff"))[0]
    # On 1,000 m³ at 800 mg/L: 500 kg × 0.50 + 450 kg × 0.40.
    assert "It would come to $430.00" in text(typed(app, SIMPLE))
    assert "It would come to $180.00" in text(typed(app, {"Trial BOD mg L": "300"}))
    shown = app.code[0].value
    assert "Wastewater surcharge is saved" in text(submit(app, "Save the tariff"))
    assert stored(empty, "wastewater-surcharge").files[-1].text.strip() == shown
    assert links(app)["The tariff’s file"] == "/download/tariff?name=wastewater-surcharge"


def test_a_limit_set_is_written_tried_and_named_by_a_tariff(town):
    app = page(town.db, "tab=Write+a+limit+set")
    limits = {"pH minimum": "6", "pH maximum": "10", "Analyte 3": "bod", "BOD maximum mg L": "500"}
    typed(app, limits | {"Section of the bylaw": "s.4", "Trial analyte": "bod"})
    assert "It complies" in text(typed(app, {"Trial result mg L": "500"}))
    assert "Exceeds: BOD 501 mg/L is above" in text(typed(app, {"Trial result mg L": "501"}))
    assert "until a tariff names them" in text(submit(app, "Save the limit set"))
    submit(
        page(town.db, "name=town&tab=Change"), "Save the tariff", {"Limit set": "discharge-limits"}
    )
    assert stored(town.db, "town").limit_set.name == "discharge-limits"

    app = page(town.db, "limits=discharge-limits&tab=Change")
    typed(app, {"These changes": True, "BOD maximum mg L": "400", "First day": date(2025, 8, 1)})
    submit(app, "Save the limit set")
    ours = next(s for s in list_limit_sets(town.db, ADMINISTRATOR) if s.name == "discharge-limits")
    assert [(v.start.month, v.rules.limits["bod"].max) for v in ours.versions] == [
        (1, 500),
        (8, 400),
    ]


def test_limit_sets_with_one_title_can_be_told_apart(town):
    for name in ("north", "south"):
        own = f'name = "{name}"\nextends = "aquatera-3246"\ntitle = "Ours"'
        rules.add_rules(town.db, ADMINISTRATOR, RuleFile(name, own))
    offered = field(page(town.db, "name=town&tab=Change"), "Limit set").options
    assert {"Ours (north)", "Ours (south)"} <= set(offered)


def test_an_uploaded_file_keeps_what_has_no_box_and_says_so(empty):
    own = "# Passed in May.\n" + tariff_file(heading='[review]\nsection = "s.9"').text
    app = typed(page(empty, "tab=Write+a+tariff"), {"Start from": "A file of your own"})
    typed(app, {"The tariff’s file (TOML)": uploaded(own), "BOD rate kg": "0.55"})
    assert "as they are: Service, apart from its figures Its rule for reviews" in text(app)
    submit(app, "Save the tariff")
    assert stored(empty, "town").files[-1].text == own.replace("0.50", "0.55")


def test_a_change_made_meanwhile_is_not_overwritten(town):
    app = typed(page(town.db, "name=town&tab=Change"), {"BOD threshold mg L": "250"})
    theirs = RuleFile("town", tariff_file(rate="0.60").text)
    rules.add_rules(town.db, ADMINISTRATOR, theirs)
    assert "someone has just changed" in problems(submit(app, "Save the tariff"))[0]
    assert stored(town.db, "town").files[-1].text == theirs.text


def test_new_rates_show_the_old_beside_them_and_name_a_box_at_fault(town):
    app, rate = page(town.db, "name=town&tab=New+rates"), "Surcharge BOD above 300 mg L"
    submit(app, "Add these rates", {rate: "0,55"})
    assert problems(app)[0].startswith('Surcharge, BOD above 300 mg/L: "0,55" is not a rate')
    typed(app, {rate: "0.55", f"Threshold of {rate}": "240"})
    assert "0.50 $/kg 0.55 $/kg +10%" in text(app)
    assert "300 mg/L 240 mg/L −20%" in text(app)
    submit(app, "Add these rates", {"First day": date(2025, 6, 1)})
    town.monthly("A", may=1000, june=1000)
    # 500 kg × 0.50, and then 560 kg × 0.55.
    assert (town.cost("A", "2025-05"), town.cost("A", "2025-06")) == (250, 308)


def test_rates_that_were_billed_on_are_replaced_or_taken_back_only_knowingly(town):
    sheet = RateSheet(date(2025, 6, 1), None, {"overstrength.bod": "0.80 $/kg"})
    rules.add_rates(town.db, ADMINISTRATOR, "town", sheet)
    town.monthly("A", june=1000)
    town.issue("2025-06")  # 500 kg × 0.80.

    app = page(town.db, "name=town&tab=New+rates")
    typed(app, {"What to do": "Replace the rates from Jun\xa01,\xa02025"})
    submit(app, "Replace the rates", {"Surcharge BOD above 300 mg L": "0.60"})
    assert "0.50 $/kg 0.60 $/kg +20%" in text(app)
    assert "reprices 1 issued bill, to $100.00 less in all" in text(app)
    assert town.due("A") == 0
    submit(app, "Replace the rates", {CHECKED: True})
    assert town.due("A") == Decimal(-100)

    app = page(town.db, "name=town&tab=New+rates")
    typed(app, {"What to do": "Take back the rates from Jun\xa01,\xa02025"})
    submit(submit(app, "Take them back"), "Take them back", {CHECKED: True})
    assert town.due("A") == Decimal(-150)
    assert stored(town.db, "town").files[-1].text == tariff_file().text
