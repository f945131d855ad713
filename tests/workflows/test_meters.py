"""Meter readings as billing systems export them. In the town, a cubic metre costs $0.25."""

from decimal import Decimal
from fractions import Fraction

import pytest

from lab import InputError
from lab.common.advice import on_a_page
from overstrength.ledger.lists.report import ListFate
from overstrength.ledger.volumes.readings import MeterChange, Readings
from overstrength.views.audit import verify
from overstrength.views.read_cycles import accounts_by_cycle, cycle_members, recorded_cycles
from overstrength.views.settings import get_settings
from overstrength.views.volumes import export_volumes, preview_volumes
from overstrength.workflows.bills import issue_bills
from overstrength.workflows.volumes import VolumeEntry, import_volumes, record_volume
from surcharge import Period
from tests.town import Town
from tests.utility import JUNE, OFFICER, file, records

READS = "Acct #,Meter #,Prev Read Date,Prev Read,Curr Read Date,Curr Read,UOM"
ONE_A_ROW = "Account,Meter,Read date,Reading,Unit"
SPANS = "account,start,end,usage,unit"
PLAIN = "account,period,volume,unit"
US_KGAL = Decimal("3.785411784")  # 1,000 × 231 cubic inches.


@pytest.fixture
def town(empty):
    town = Town(empty)
    town.terms("A", "MH-1")
    town.sample("MH-1", "03-03", 800)
    return town


def load(town, *lines, **options):
    return import_volumes(town.db, OFFICER, file("\n".join(lines)), **options)


def kept(town, *columns):
    rows = records(export_volumes(town.db, OFFICER))
    return [tuple(str(row[column]) for column in columns) for row in rows]


def cubic_metres(town):
    return [row["m3"] for row in records(export_volumes(town.db, OFFICER))]


def attention(entry):
    return " ".join(item.text for item in entry.attention)


@pytest.mark.parametrize(
    ("readings", "use"),
    [
        (Readings(10450, 10803), 353),
        (Readings(500, 500), 0),
        (Readings(99_986, 11, dials=5), 25),  # 14 to the top, and 11 after it.
        (Readings(9950, 70, multiplier=10, dials=4), 1200),  # (50 + 70) × 10
        (Readings(800, 30, change=MeterChange(removed=850, installed=2)), 78),  # 50 + 28
        (Readings(99_986, 11), None),  # The dials are not known.
        (Readings(45_000, 11, dials=5), None),  # Far from the top.
        (Readings(99_986, 99_980, dials=5), None),  # A slip, and not 99,994.
        (Readings(99_986, 11, dials=4), None),  # Four dials cannot show it.
    ],
)
def test_use_from_readings(readings, use):
    found = readings.use()
    assert (found.amount if found else None) == use


def test_a_volume_keeps_its_meter_and_readings_and_a_deduct_meter_comes_off(town):
    lines = (
        READS + ",Meter type,Mult,Dials",
        "A,M1,2025-05-31,9950,2025-06-30,0070,m3,Domestic,10,4",
        "A,M2,2025-05-31,300,2025-06-30,500,m3,Irrigation,,",
    )
    assert load(town, *lines).warnings == ()
    assert kept(town, "meter", "from", "workings", "m3") == [
        ("M1", "2025-06-01", "(10000 − 9950 + 70) × 10", "1200"),
        ("M2", "2025-06-01", "500 − 300", "-200"),
    ]
    assert town.draft("A", "2025-06").bill.total == 250  # 1,200 − 200 m³
    assert load(town, *lines).unchanged == 2
    town.volume("A", "2025-06", 600, "sewer_metered")
    assert town.draft("A", "2025-06").bill.volume == 600  # The sewer never had the lawn's water.


def test_more_deducted_than_supplied_is_refused_whichever_comes_first(town):
    load(town, READS + ",Deduct", "A,M2,2025-05-31,0,2025-06-30,101,m3,Y")
    with pytest.raises(InputError, match=r"101 m³ is deducted .* more than the 100 m³ supplied"):
        load(town, READS, "A,M1,2025-05-31,0,2025-06-30,100,m3")


@pytest.mark.parametrize(
    ("row", "warning"),
    [
        ("9990,2025-06-30,0032,m3,42", ""),  # It rolled over, as the usage shows.
        ("100.2,2025-06-30,142.5,m3,42", ""),  # The usage is rounded.
        ("100,2025-06-30,150,m3,42", "usage of 42 is taken, but the readings give 50"),
        ("900,2025-06-30,12,m3,42", "falls from 900 to 12"),
    ],
)
def test_a_usage_is_the_figure_and_is_compared_with_the_readings(town, row, warning):
    warnings = load(town, READS + ",Usage", f"A,M1,2025-05-31,{row}").warnings
    assert warning in warnings[0] if warning else not warnings
    assert cubic_metres(town) == [42]


def test_a_lower_reading_is_asked_about(town):
    lines = (READS, "A,M1,2025-05-31,9990,2025-06-30,32,m3")
    with pytest.raises(InputError, match="--answer 'A M1 2025-06-30=rollover'"):
        load(town, *lines)
    waiting = preview_volumes(town.db, OFFICER, file("\n".join(lines)))
    (question,) = waiting.questions
    assert (waiting.count(ListFate.SKIPPED), list(question.choices)) == (1, ["rollover", "skip"])
    assert "left out" in load(town, *lines, answers={question.key: "skip"}).warnings[0]
    load(town, *lines, answers={question.key: "rollover"})
    assert cubic_metres(town) == [42]


def test_a_word_that_could_mean_either_is_asked_about(town):
    lines = (READS + ",Role", "A,M1,2025-05-31,0,2025-06-30,32,m3,D")
    with pytest.raises(InputError, match="'role D=deduct'"):
        load(town, *lines)
    load(town, *lines, answers={"role D": "deduct"})
    assert cubic_metres(town) == [-32]


def test_a_billing_systems_own_word_for_a_unit_is_asked_about(town):
    lines = (PLAIN, "A,2025-06,500,KG")
    with pytest.raises(InputError, match=r'unit "KG" is not a volume .* --answer KG=kgal'):
        load(town, *lines)
    load(town, *lines, answers={"KG": "kgal", "gallon": "us"})
    assert cubic_metres(town) == [500 * US_KGAL]


def test_a_second_meter_is_no_correction_and_a_correction_is_no_second_meter(town):
    load(town, READS, "A,0417,2025-05-31,0,2025-06-30,600,m3")
    assert load(town, READS, "A,M2,2025-05-31,0,2025-06-30,400,m3", supersede=True).superseded == 0
    with pytest.raises(InputError, match="meter 417 already has 600 m3"):
        load(town, READS, "A,417,2025-05-31,0,2025-06-30,700,m3")
    load(town, READS, "A,417,2025-05-31,0,2025-06-30,700,m3", supersede=True)
    assert town.draft("A", "2025-06").bill.volume == 1100
    with pytest.raises(InputError, match="if this is another meter's, give its number"):
        town.volume("A", "2025-06", 50)


def test_meters_that_replace_a_total_all_count_though_one_equals_it(town):
    town.volume("A", "2025-06", 600)
    first = "A,M1,2025-05-31,0,2025-06-30,600,m3"
    assert load(town, READS, first).unchanged == 1
    load(town, READS, first, "A,M2,2025-05-31,0,2025-06-30,400,m3", supersede=True)
    assert cubic_metres(town) == [600, 400]


def test_a_bill_waits_for_each_meter_until_it_is_read_or_idle(town):
    load(town, READS, "A,M1,2025-05-31,0,2025-06-30,600,m3", "A,M2,2025-05-21,0,2025-06-20,300,m3")
    waiting = town.draft("A", "2025-06")
    assert waiting.status == "held"
    assert "Meter M2 has no reading for 2025-06-21 to 2025-06-30" in attention(waiting)
    load(
        town,
        READS,
        "A,M2,2025-06-20,300,2025-07-20,300,m3",
        "A,M1,2025-06-30,600,2025-08-31,662,m3",
    )
    assert town.draft("A", "2025-06").bill.volume == 800  # 600 + 300 × 20/30
    august = town.draft("A", "2025-08")
    assert (august.status, august.bill.volume) == ("draft", 31)


def test_a_changed_meter_is_the_old_ones_rest_and_the_new_ones_use(town):
    load(
        town,
        READS,
        "A,Old,2025-05-31,9000,2025-06-12,9400,m3",
        "A,New,2025-06-12,0,2025-06-30,600,m3",
        "A,New,2025-06-30,600,2025-07-31,1500,m3",
    )
    june, july = town.draft("A", "2025-06"), town.draft("A", "2025-07")
    assert (june.bill.volume, july.bill.volume) == (1000, 900)
    assert june.attention == july.attention == ()


def test_a_meter_that_is_read_after_the_bill_makes_an_adjustment(town):
    load(town, READS, "A,M1,2025-05-31,0,2025-06-30,600,m3")
    issue_bills(town.db, OFFICER, JUNE)
    load(town, READS, "A,M2,2025-05-21,0,2025-06-20,300,m3")
    assert "differ by $50.00" in attention(town.draft("A", "2025-06"))  # 200 m³


CYCLES = (
    "A,2025-03-28,2025-04-28,3200,m3",
    "A,2025-04-28,2025-05-28,3000,m3",
    "A,2025-05-28,2025-06-28,3100,m3",
)


@pytest.mark.parametrize("order", ["012", "0 1 2", "2 1 0", "0 2 1"])
def test_cycles_that_share_a_read_date_all_count_in_any_order(town, order):
    files = [[CYCLES[int(number)] for number in numbers] for numbers in order.split()]
    for rows in files:
        load(town, SPANS, *rows)
    assert [load(town, SPANS, *rows).added for rows in files] == [0] * len(files)
    assert kept(town, "from", "to", "m3") == [
        ("2025-03-28", "2025-04-28", "3200"),
        ("2025-04-29", "2025-05-28", "3000"),
        ("2025-05-29", "2025-06-28", "3100"),
    ]
    assert not verify(town.db, OFFICER).faults


@pytest.mark.parametrize("order", [(0, 1, 2), (2, 1, 0), (1, 2, 0)])
def test_one_reading_to_a_row_is_measured_from_the_one_before(town, order):
    rows = ("A,M1,2025-04-30,100,m3", "A,M1,2025-05-31,410,m3", "A,M1,2025-06-30,700,m3")
    for number in order:
        load(town, ONE_A_ROW, rows[number])
    assert kept(town, "from", "m3") == [("2025-05-01", "310"), ("2025-06-01", "290")]
    load(town, ONE_A_ROW, "A,M1,2025-05-31,400,m3", supersede=True)
    assert cubic_metres(town) == [300, 300]


def test_a_meter_with_only_a_first_reading_is_flagged(town):
    rows = ("A,M1,2025-05-31,0,m3", "A,M1,2025-06-30,9,m3", "A,M2,2025-05-31,70,m3")
    load(town, ONE_A_ROW, *rows)
    assert "Meter M2 has only a first reading" in attention(town.draft("A", "2025-06"))


def test_a_newcomers_first_cycle_is_billed_whole(town):
    town.terms("B", "MH-2", "05-20")
    load(town, READS, "B,M1,2025-05-09,0,2025-06-10,80,m3")
    first = Period.parse("2025-05-20..2025-06-10")
    assert accounts_by_cycle(town.db, OFFICER, JUNE, ["B"]).cycles == {first: ["B"]}


def test_a_cycle_that_does_not_start_from_the_last_reading_is_queried(town):
    load(town, READS, "A,M1,2025-04-30,0,2025-05-31,310,m3")
    saved = load(town, READS, "A,M1,2025-05-31,350,2025-06-30,700,m3")
    assert "ends on 2025-05-31 at 310, and the next starts from 350" in saved.warnings[0]


def test_a_reading_replaces_that_meters_estimate(town):
    load(town, READS + ",Read Type", "A,M1,2025-05-31,0,2025-06-30,600,m3,E")
    assert "estimate" in attention(town.draft("A", "2025-06"))
    with pytest.raises(InputError, match="if this is another meter's"):
        town.volume("A", "2025-06", 50)
    load(town, READS + ",Read Type", "A,M1,2025-05-31,0,2025-06-30,640,m3,A")
    assert kept(town, "basis", "m3") == [("metered", "640")]


def test_missing_days_are_named_and_each_account_can_be_billed_by_its_own_cycle(town):
    town.terms("B", "MH-1")
    town.terms("C", "MH-1")
    load(town, READS, "A,M1,2025-05-28,0,2025-06-27,600,m3", "B,M2,2025-05-09,0,2025-06-10,80,m3")
    said = attention(town.draft("A", "2025-06"))
    assert "No volume is recorded for 2025-06-28 to 2025-06-30." in said
    assert "by its read cycle, 2025-05-29 to 2025-06-27." in said
    of_a, of_b = Period.parse("2025-05-29..2025-06-27"), Period.parse("2025-05-10..2025-06-10")
    assert recorded_cycles(town.db, OFFICER) == {of_a: 1, of_b: 1}
    assert cycle_members(town.db, OFFICER, of_a) == (["A", "C"], ["B"])
    shorter = "2025-05-30..2025-06-27"
    assert cycle_members(town.db, OFFICER, Period.parse(shorter)).members == ["C"]
    assert "2025-05-29 to 2025-06-27 is divided" in attention(town.draft("A", shorter))
    assert issue_bills(town.db, OFFICER, of_a, ["A"])[0].bill.total == 150
    assert accounts_by_cycle(town.db, OFFICER, JUNE) == ({of_a: ["A"], of_b: ["B"]}, ["C"])


def test_which_gallon_is_asked_once_and_remembered(town):
    lines = (PLAIN, "A,2025-05,500,kgal", "A,2025-06,500,TGAL")
    with pytest.raises(InputError, match=r"--gallon us .* --gallon imperial") as refusal:
        load(town, *lines)
    (problem,) = refusal.value.problems
    assert "--" not in on_a_page(problem.cause)
    preview = preview_volumes(town.db, OFFICER, file("\n".join(lines)), answers={"gallon": "us"})
    assert not get_settings(town.db, OFFICER).gallon
    load(town, *lines, answers={"gallon": "us"}, as_shown=preview)
    record_volume(town.db, OFFICER, VolumeEntry("A", "2025-07", "400 kgal"))
    load(town, PLAIN, "A,2025-08,400,kgal", answers={"gallon": "imperial"})
    assert cubic_metres(town) == [*(n * US_KGAL for n in (500, 500, 400)), Decimal("1818.436")]
    assert get_settings(town.db, OFFICER).gallon == "us"


def test_mgal_is_never_guessed_to_be_a_thousand_or_a_million(town):
    lines = (PLAIN, "A,2025-06,5,MGAL")
    with pytest.raises(InputError, match="a thousand gallons or a million"):
        load(town, *lines, answers={"gallon": "us"})
    load(town, *lines, answers={"gallon": "us", "MGAL": "thousand"})
    assert list(map(Fraction, cubic_metres(town))) == [5 * Fraction(US_KGAL)]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("2025-06-30,0,2025-05-31,5,m3,", "not after the previous one"),
        ("2025-05-31,0,2025-06-30,5,,", "has no unit"),
        ("2025-05-31,9,2025-06-30,5,m3,-4", "below zero"),
        (",,2025-06-30,,m3,40", "days are not known"),
    ],
)
def test_a_row_that_cannot_be_right_is_named(town, row, cause):
    with pytest.raises(InputError, match=f"row 2: .*{cause}"):
        load(town, READS + ",Usage", f"A,M1,{row}")


USES = "account,meter,period,usage,unit"


def test_a_deduct_meter_stays_one_when_a_later_list_does_not_say(town):
    load(town, USES + ",Svc", "A,M1,2025-05,100,m3,WA", "A,M2,2025-05,20,m3,IRR")
    load(town, USES, "A,M1,2025-06,110,m3", "A,m-2,2025-06,30,m3")
    assert sum(cubic_metres(town)) == 160  # 100 − 20 + 110 − 30
    saved = load(town, USES + ",Meter type", "A,M2,2025-07,25,m3,Domestic")
    assert any("on record as a deduct meter" in warning for warning in saved.warnings)


def test_other_services_are_asked_about_and_can_be_left_out(town):
    lines = (
        USES + ",Service",
        "A,M1,2025-06,100,m3,Water",
        "A,,2025-06,100,m3,Sewer",
        "A,G1,2025-06,90,ccf,GAS",
        "A,E1,2025-06,4000,kWh,",
        "A,M2,2025-06,20,m3,Irrigation",
    )
    with pytest.raises(InputError, match="service GAS=skip"):
        load(town, *lines)
    words = ("service Sewer", "service GAS", "kWh", "service Irrigation")
    saved = load(town, *lines, answers=dict.fromkeys(words, "skip"))
    assert cubic_metres(town) == [100]
    assert sum("left out, as are all the rows" in warning for warning in saved.warnings) == 4


def test_a_second_meter_is_pointed_out_once_if_an_unused_column_may_say_what_it_is(town):
    def is_pointed_out(month):
        rows = (f"A,M1,{month},100,m3,Kitchen", f"A,M2,{month},20,m3,Lawn")
        return "is added to meter M1" in " ".join(load(town, USES + ",Notes", *rows).warnings)

    assert [is_pointed_out("2025-05"), is_pointed_out("2025-06")] == [True, False]
