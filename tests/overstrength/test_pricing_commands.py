import csv
import io

import pytest

from tests.command import run

WEEKS = ("2012-05-01", "2012-05-08", "2012-05-15", "2012-05-22")
QUOTE = "quote {} --tariff epcor-15816 --period 2012-06"


@pytest.fixture
def results(tmp_path):
    rows = [f"north,N{n},{day},composite,BOD,800,mg/L" for n, day in enumerate(WEEKS)]
    rows += [f"south,S{n},{day},composite,TSS,900,mg/L" for n, day in enumerate(WEEKS)]
    rows += ["north,=G1[bold],2012-05-10,grab,BOD,5000,mg/L"]
    (path := tmp_path / "may.csv").write_text(
        "\n".join(["site,sample,date,kind,analyte,value,unit", *rows])
    )
    return path


def totals(outcome, *keys):
    return [(*(bill[key] for key in keys), bill["total"]) for bill in outcome.json["bills"]]


def test_the_table_holds_all_that_a_calculator_needs(results):
    shown = " ".join(run(QUOTE + ' --volume "1000 m3"', results).out.split())
    for text in (
        "2012-05-01 N0 800",
        "2012-05-10 =G1[bold] BOD 5000 a grab sample",
        "BOD: 500 kg × $0.3461 = $173.05 [Schedule 1 Part IV]",
        "(800 − 300) mg/L × 1,000 m³ ÷ 1,000 = 500 kg",
        "Total: $173.05",
    ):
        assert text in shown


def test_nothing_assessed_is_never_a_clean_zero(results):
    shown = run('quote {} --tariff epcor-15816 --period 2014-06 --volume "1 m3"', results).out
    assert "Total: not assessed" in shown
    assert "$0.00" not in shown


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ('--volume "1 ML"', [("north", "173.05"), ("south", "188.52")]),
        ('--volume "1 ML" --one-account', [("north, south", "188.52")]),
        ("--flow north=600m3 --flow south=100m3", [("north, south", "122.68")]),
        ('--volume "1 ML" --set sewer_credit=50%', [("north", "86.53"), ("south", "94.26")]),
    ],
)
def test_sites_and_sewers(results, options, expected):
    assert totals(run(f"{QUOTE} {options} --format json", results), "site") == expected


def test_businesses_that_share_a_sewer(results):
    outcome = run(QUOTE + " --business Cafe=100m3 --business Bakery=200m3 --format json", results)
    assert totals(outcome, "account", "site")[:2] == [
        ("Cafe", "north", "17.31"),
        ("Bakery", "north", "34.61"),
    ]


def test_every_problem_is_listed_at_once_and_nothing_is_answered(results):
    results.write_text(
        results.read_text().replace(
            "N1,2012-05-08,composite,BOD,800", "N1,2012-05-08,composite,BOD,-8"
        )
    )
    outcome = run('quote {} --tariff epcor --period June --volume "9 gal" --set meter', results)
    assert (outcome.status, outcome.out) == (2, "")
    for cause in ('no tariff "epcor"', "not a period", "imperial", "KEY=VALUE", "may.csv, row 3"):
        assert cause in outcome.err


def test_a_missing_volume_or_fact_names_its_option(results):
    outcome = run(QUOTE + " --full", results)
    assert outcome.status == 2
    assert "--volume" in outcome.err
    assert "--set" in outcome.err


def test_check_reports_findings_and_what_it_could_not_check(results):
    outcome = run("check {} --limits sun-peaks-6 --format json", results).json
    assert (len(outcome["findings"]), outcome["findings"][0]["limit"]) == (9, "400")
    before = run("check {} --limits aquatera-3246", results).out
    assert "Results checked: 0" in before
    assert "Not checked (9): BOD, TSS: no limits were in force" in before


def test_csv_keeps_users_text_from_running_as_a_formula(results):
    rows = list(
        csv.DictReader(io.StringIO(run("check {} --limits sun-peaks-6 --format csv", results).out))
    )
    assert rows[-1]["sample"] == "'=G1[bold]"


def test_every_bundled_file_can_be_listed_checked_and_shown():
    listed = run("tariff list --format json").json["files"]
    assert len(listed) == 8
    for file in listed:
        limits = "--limits" * (file["kind"] == "limits")
        assert file["title"] in run(f"tariff show {file['name']} {limits}").out
        assert run(f"tariff check {file['name']}").status == 0


@pytest.mark.parametrize("option", ["", "--limits"])
def test_a_starting_file_is_sound_and_is_never_written_over(tmp_path, option):
    path = tmp_path / "ours.toml"
    assert run(f"tariff new {{}} {option}", path).status == 0
    assert run("tariff check {}", path).status == 0
    assert "exists already" in run("tariff new {}", path).err


def test_tariff_check_names_the_key_of_each_mistake(tmp_path):
    path = tmp_path / "ours.toml"
    path.write_text(
        run("tariff new").out.replace('"0.50 $/kg"', "0.50").replace("span_days", "span")
    )
    outcome = run("tariff check {}", path)
    assert outcome.status == 2
    assert "averaging.span: unknown key" in outcome.err
    assert "version[1].charges.overstrength.analytes.bod.rate" in outcome.err


@pytest.mark.parametrize(
    ("command", "total"),
    [
        ("tariff escalate epcor-15816 --cpi 2% --labour 4% --correction 0% -o {}", "187.25"),
        (
            "tariff new {} --extends epcor-15816 --from 2012-06-01 --rate overstrength.bod=0.4/kg",
            "200.00",
        ),
    ],
)
def test_new_rates_are_ready_to_quote_from(results, tmp_path, command, total):
    path = tmp_path / "new.toml"
    assert run(command, path).status == 0
    quoted = run(
        'quote {} --tariff {} --period 2012-06 --volume "1 ML" --format json', results, path
    )
    assert totals(quoted)[0] == (total,)


def test_a_quote_says_once_which_lines_it_left_out(results):
    quote = QUOTE + ' --volume "1000 m3" --set class=commercial'
    assert run(quote, results).out.count("this is not the whole bill") == 1
    as_json = run(quote + " --format json", results)
    assert [line["key"] for line in as_json.json["bills"][0]["omitted"]] == ["fixed", "consumption"]
    assert "Give --full" in as_json.err
    assert "not the whole bill" not in run(quote + " --full", results).out
