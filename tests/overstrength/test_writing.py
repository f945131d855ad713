"""Forms to files and back, with no page."""

from dataclasses import replace
from datetime import date
from importlib.resources import files
from pathlib import Path

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from lab import InputError, Kind
from lab.common.rule_files import RuleFile
from limits.limit_set import limit_shelf
from overstrength.writing import averaging, shapes
from overstrength.writing.boxes import SHORT_NAME, STARTS
from overstrength.writing.limit_sets import (
    LIMITS_TITLE,
    LimitRow,
    LimitSetAnswers,
    kept_of_limit_set,
    limit_set_form,
    limits_document,
    written_limit_set,
)
from overstrength.writing.rate_sheets import moved, tried_sheet
from overstrength.writing.strength import StrengthRow
from overstrength.writing.tariffs import (
    CURRENCY,
    TITLE,
    TariffAnswers,
    kept_of_tariff,
    tariff_form,
    written_tariff,
)
from overstrength.writing.trials import trial_bill, trial_verdict
from surcharge import load_tariff
from surcharge.editing import tariff_document
from surcharge.loading import tariff_shelf
from surcharge.new_rates import RateSheet, taken_back
from tests.build import rules
from tests.command import run
from tests.town import tariff_file

TODAY = date(2025, 7, 10)
PER_KG, PER_LB, TIERS, _ = shapes.TARIFF_SHAPES
BOD = StrengthRow("bod", "300", "0.50")
EXAMPLES = sorted(Path(str(files("sample_data") / "tariffs")).glob("*.toml"))


def form_of(document):
    return tariff_form(document, limit_shelf())


def written(shape, *rows, filled=None):
    answers = TariffAnswers(filled or {}, {"overstrength": rows})
    return written_tariff(form_of(shapes.blank_tariff(shape, TODAY)), answers, taken={"taken"})


def total(tariff, volume="1000", facts=None, **means):
    return str(trial_bill(tariff, volume, means, facts or {}, full=False).total)


def test_each_shape_comes_to_its_arithmetic():
    assert total(written(PER_KG, BOD), bod="800") == "250.00"  # 500 kg × 0.50
    assert total(written(PER_LB, BOD), "1,000,000", bod="800") == "2085.00"  # 500 × 8.34 × 0.50
    tiers = written(TIERS, BOD, StrengthRow("bod", "0.6 g/L", "$900 per tonne"))
    assert total(tiers, bod="800") == "330.00"  # 300 kg × 0.50 + 200 kg × 0.90


@settings(max_examples=15, deadline=None)
@given(st.text(min_size=1).filter(lambda text: text == text.strip()))
@example('A "town"\n[[version]] # \\ \x1b \x7f """')
def test_a_title_stays_text(title):
    assert rules(written(PER_KG, BOD, filled={TITLE: title}).files[-1].text).title == title


@pytest.mark.parametrize(
    ("shape", "rows", "filled", "place"),
    [
        (PER_KG, [], {}, "Analyte 1"),
        (PER_KG, [BOD, BOD], {}, "BOD"),
        (PER_KG, [replace(BOD, rate="0,50")], {}, "BOD rate"),
        (PER_KG, [replace(BOD, rate="0.50 €/kg")], {}, "BOD rate"),
        (PER_KG, [replace(BOD, above="-1")], {}, "BOD threshold"),
        (TIERS, [BOD, replace(BOD, above="200")], {}, "BOD tier 2 threshold"),
        (TIERS, [BOD, StrengthRow("bod", "600", "1 $/m3")], {}, "BOD tier 2 rate"),
        (PER_KG, [BOD], {CURRENCY: "dollars"}, "Currency"),
        (PER_KG, [BOD], {STARTS: None}, "First day"),
        (PER_KG, [BOD], {SHORT_NAME: "taken"}, "Short name"),
        (PER_KG, [BOD], {SHORT_NAME: "two words"}, "Short name"),
        (PER_KG, [BOD], {averaging.SAMPLES: 0}, "Fewest samples"),
    ],
)
def test_a_mistake_names_its_box(shape, rows, filled, place):
    with pytest.raises(InputError) as refusal:
        written(shape, *rows, filled=filled)
    assert [problem.place for problem in refusal.value.problems] == [place]


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_only_the_line_that_was_changed_differs(path):
    form = form_of(tariff_document(tariff_shelf().lineage(RuleFile.open(path))))
    after = written_tariff(form, TariffAnswers({TITLE: "Ours"})).files[-1].text
    pairs = zip(form.document.file.text.splitlines(), after.splitlines(), strict=True)
    assert [now for was, now in pairs if was != now] == ['title = "Ours"']


def test_a_copy_can_lose_charges_and_analytes_and_keeps_their_special_rules():
    form = form_of(shapes.tariff_copy("epcor-15816"))
    assert {"The special rule for COD", "Its rule for inflation"} <= set(kept_of_tariff(form))
    rows = [BOD, StrengthRow("cod", "600", "1")]
    ours = written_tariff(
        form, TariffAnswers({}, {"overstrength": rows}, ["additional_overstrength"])
    )
    assert ours.name == "copy-of-epcor-wastewater"
    # BOD: 100 kg × 0.50. COD is above twice the BOD, which is more than 600, by 200 kg.
    assert total(ours, bod="400", cod="1000") == "250.00"


def test_a_copy_has_only_the_newest_rates():
    form = form_of(shapes.tariff_copy("rdno-2867-mabel-lake"))
    (only,) = written_tariff(form, TariffAnswers()).versions
    assert (only.start, only.rules.rates["base"]) == (date(2024, 1, 1), "186.00 $/year")


def test_a_later_version_drops_an_analytes_tiers_and_leaves_the_earlier_alone():
    bundled = load_tariff("aquatera-3246-d2")
    form = form_of(tariff_document(bundled.files).with_version(date(2026, 3, 1)))
    first, second = written_tariff(form, TariffAnswers({}, {"overstrength": [BOD]})).versions
    assert first.rules == bundled.versions[0].rules
    assert (second.rules.analytes, second.rules.rates["overstrength.bod"]) == (
        ("bod",),
        "0.50 $/kg",
    )


def test_a_rate_that_a_sheet_gives_by_name_is_changed_there():
    sheet = RateSheet(date(2025, 6, 1), None, {"overstrength.bod": "0.80 $/kg"})
    before = tried_sheet(rules(tariff_file().text), sheet)
    answers = TariffAnswers({}, {"overstrength": [replace(BOD, rate="0.70")]})
    after = written_tariff(form_of(tariff_document(before.files)), answers)
    assert after.files[-1].text == before.files[-1].text.replace("0.80", "0.70")


def test_a_moved_threshold_moves_the_end_of_the_tier_below():
    before = load_tariff("aquatera-3246-d2")
    sheet = RateSheet(date(2026, 3, 1), None, {}, thresholds={"overstrength.bod.2": "900 mg/L"})
    after = tried_sheet(before, sheet)
    assert [change.percent for change in moved(before, after)] == ["−10%"]
    # (400 kg × 1.04 + 100 kg × 1.38), and a franchise fee of 10%.
    means = {"bod": "1000", "tss": "0", "oil_grease": "0"}
    assert total(after, facts={"class": "commercial", "meter": "25mm"}, **means) == "609.40"
    with pytest.raises(
        InputError, match=r"^Threshold of .* BOD above 1,?000 mg/L: should be above"
    ):
        tried_sheet(before, replace(sheet, thresholds={"overstrength.bod.2": "500 mg/L"}))


def test_rates_that_were_cut_short_get_their_last_day_back():
    text = tariff_file().text.replace("2024-01-01", "2024-01-01\nto = 2025-12-31  # Per council.")
    sheet = RateSheet(date(2025, 6, 1), None, {"overstrength.bod": "1 $/kg"})
    cut = tried_sheet(rules(text), sheet)
    later = tried_sheet(cut, replace(sheet, start=date(2025, 9, 1), replaces=True))
    assert [each.versions[0].end for each in (cut, later)] == [date(2025, 5, 31), date(2025, 8, 31)]
    assert taken_back(later).files[-1].text == text
    with pytest.raises(InputError, match=r"^First day: leaves a gap"):
        tried_sheet(cut, replace(sheet, start=date(2026, 2, 1), replaces=True))
    with pytest.raises(InputError, match="no new rates have been added"):
        taken_back(rules(text))


def test_rates_are_added_replaced_and_taken_back_at_a_terminal(tmp_path):
    db, own, sheet = tmp_path / "town.db", tmp_path / "town.toml", tmp_path / "sheet.toml"
    own.write_text(tariff_file().text)
    run("init --db {}", db)
    run("tariff add {} --db {}", own, db)
    new = "tariff new {} --force --extends town --from 2025-06-01 --db {}"
    told = run(f"{new} --threshold 'overstrength.bod=330 mg/L'", sheet, db).err
    assert "300 mg/L to 330 mg/L (+10%)" in told
    run("tariff add {} --db {}", sheet, db)
    assert "should be after 2025-06-01" in run(new, sheet, db).err
    run(f"{new} --replace --rate 'overstrength.bod=0.60 $/kg'", sheet, db)
    run("tariff add {} --db {}", sheet, db)
    newest = rules(run("tariff show town --source --db {}", db).out)
    assert total(newest, bod="830") == "300.00"  # 500 kg × 0.60
    assert run("tariff take-back town --from 2024-01-01 --db {}", db).status == 2
    assert run("tariff take-back town --from 2025-06-01 --db {}", db).status == 0
    assert run("tariff show town --source --db {}", db).out == tariff_file().text


def limit_set(*rows):
    american = shapes.blank_limit_set("A table of limits, in US units", TODAY)
    return written_limit_set(limit_set_form(american), LimitSetAnswers(rows, section="s.4"))


@pytest.mark.parametrize(
    ("row", "complies", "exceeds"),
    [
        (LimitRow("temperature", "max", "140"), "140", "141"),
        (LimitRow("ph", "max", "< 12.5"), "12.4", "12.5"),
        (LimitRow("mercury", "max", "10 µg/L"), "0.01", "0.011"),
        (LimitRow("sulphide", "max", "1 mg/L as H2S"), "0.94", "0.95"),  # × 34.08 ÷ 32.06
        (LimitRow("pcbs", "prohibited"), "<0.1", "0.001"),
        (LimitRow("bod", "daily_load", "835"), "100", "101"),  # × 8.345 lb in a million gallons
    ],
    ids=lambda each: getattr(each, "analyte", ""),
)
def test_a_limit_is_in_the_unit_of_its_box_unless_another_is_typed(row, complies, exceeds):
    ours = limit_set(row)
    verdicts = [
        trial_verdict(ours, row.analyte, result, Kind.GRAB, "1,000,000")
        for result in (complies, exceeds)
    ]
    assert [(each.checked, len(each.findings)) for each in verdicts] == [(1, 0), (1, 1)]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([LimitRow("zinc")], "Zinc maximum: is required"),
        ([LimitRow("zinc", "max", "1")] * 2, "Zinc maximum: has more than one row"),
        ([LimitRow("zinc", "max", "5 lb/d")], "Zinc maximum: .* goes under daily load"),
        ([LimitRow("ph", "min", "9"), LimitRow("ph", "max", "6")], "pH: minimum 9 is above max"),
    ],
)
def test_a_limits_mistake_names_its_box(rows, message):
    with pytest.raises(InputError, match=f"^{message}"):
        limit_set(*rows)


def test_a_changed_limit_set_is_not_taken_for_the_tariff_of_its_name():
    form = limit_set_form(limits_document(limit_shelf().open("sun-peaks-6", None)))
    ours = written_limit_set(form, LimitSetAnswers(form.rows, {LIMITS_TITLE: "Ours"}))
    read_again = rules(ours.files[-1].text)
    assert (read_again.title, len(read_again.penalties)) == ("Ours", 3)


def test_a_bare_figure_keeps_the_unit_that_the_file_had_and_all_else_stays():
    text = (files("overstrength") / "starters" / "limits.toml").read_text(encoding="utf-8")
    text = text.replace('"3 mg/L"', '"3000 µg/L"')
    form = limit_set_form(limits_document([RuleFile("ours.toml", text)]))
    rows = [replace(row, figure="2500") if "µg" in row.figure else row for row in form.rows]
    after = written_limit_set(form, LimitSetAnswers(rows))
    assert after.files[-1].text == text.replace("3000", "2500")
    assert kept_of_limit_set(form) == ["Penalties", "Any comments in the file"]
