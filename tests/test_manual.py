"""What the manual shows is run, and must come out as it says."""

import re
import shutil
from pathlib import Path

import pytest

import lab
import limits
import surcharge
from limits import limit, limit_set, permit
from surcharge import averaging, facts, tariff
from surcharge.arithmetic import tables
from surcharge.charges import KINDS, formula, service
from surcharge.charges.steps import charge as steps
from tests.build import rules
from tests.command import run

ROOT = Path(__file__).parent.parent
README = (ROOT / "README.md").read_text(encoding="utf-8")
TARIFFS = (ROOT / "docs" / "tariffs.md").read_text(encoding="utf-8")
LIMITS = (ROOT / "docs" / "limits.md").read_text(encoding="utf-8")
CHARGES = (ROOT / "docs" / "charges.md").read_text(encoding="utf-8")
STEPS = (ROOT / "docs" / "steps.md").read_text(encoding="utf-8")
LIBRARY = (ROOT / "docs" / "library.md").read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page, re.MULTILINE | re.DOTALL)


@pytest.fixture(autouse=True)
def _in_a_clone(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "sample_data", tmp_path / "sample_data")
    monkeypatch.chdir(tmp_path)


def test_the_readmes_commands_run_and_print_what_it_shows():
    commands = [line for block in blocks(README, "sh") for line in block.splitlines()]
    outcomes = [run(command.removeprefix("overstrength ")) for command in commands]
    assert [(o.status, o.err) for o in outcomes if o.status] == []
    printed = [line for outcome in outcomes for line in outcome.out.splitlines()]
    (shown,) = blocks(README, "text")
    assert [line for line in shown.splitlines() if line not in printed] == []


def test_the_readmes_python_prints_what_its_comments_say(capsys):
    (example,) = blocks(README, "python")
    exec(example)
    assert capsys.readouterr().out.splitlines() == re.findall(r"# (.*)", example)


def test_the_library_page_prints_what_its_comments_say(capsys):
    example = "\n".join(blocks(LIBRARY, "python"))
    exec(example, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"# (.*)", example)
    assert "BOD (mg" in Path("bod.html").read_text(encoding="utf-8")


def test_the_library_page_lists_the_columns_of_each_frame():
    frames = [package.to_frame([]) for package in (lab, limits, surcharge)]
    frames.append(surcharge.to_frame([], steps=True))
    listed = re.findall(r"`(site [\w ]+)` \|", LIBRARY)
    assert listed == [" ".join(frame.columns) for frame in frames]


def test_the_tariff_that_the_manual_grows_comes_to_its_totals():
    *stages, extension = blocks(TARIFFS, "toml")
    quote = 'quote sample_data/brewery.csv --tariff ours.toml --period 2025-06 --volume "1000 m3"'
    totals = []
    for count in range(1, len(stages) + 1):
        Path("ours.toml").write_text("\n".join(stages[:count]), encoding="utf-8")
        totals += re.findall("Total: (.*)", run(f"{quote} --full --set meter=50mm").out)
    assert totals == re.findall(r"\*\*(\$[\d,.]+)\*\*", TARIFFS)
    assert len(rules(extension).versions) == 2


HEADING = 'name = "ours"\ntitle = "Ours"\ncurrency = "CAD"\nlimits = "sun-peaks-6"\n'


@pytest.mark.parametrize("page", [CHARGES, STEPS], ids=["charges", "steps"])
def test_each_example_of_a_charge_comes_to_its_total(page):
    quote = 'quote sample_data/brewery.csv --tariff ours.toml --period 2025-06 --volume "1000 m3"'
    printed = ""
    for charge in blocks(page, "toml"):
        text = f"{HEADING}[[version]]\nfrom = 2025-01-01\n{charge}"
        Path("ours.toml").write_text(text, encoding="utf-8")
        load = " --set axles=4 --set settleable_solids=120" if "hauled" in charge else ""
        printed += run(f"{quote} --full{load}").out
    assert re.findall("Total: (.*)", printed) == re.findall(r"\*\*(\$[\d,.]+)\*\*", page)
    assert [shown for shown in blocks(page, "text") if shown not in printed] == []


def test_the_manual_has_an_example_of_every_kind_of_charge():
    assert set(KINDS) - set(re.findall(r'kind = "(\w+)"', TARIFFS + CHARGES + STEPS)) == set()


def is_model(value):
    return isinstance(value, type) and hasattr(value, "model_fields")


def test_the_manual_lists_every_field_of_a_rule_file():
    modules = (averaging, facts, tariff, formula, service, steps, tables, limit, limit_set, permit)
    models = {m for module in modules for m in vars(module).values() if is_model(m)}
    fields = {
        f.alias or name for m in (*models, *KINDS.values()) for name, f in m.model_fields.items()
    }
    quoted = set(
        re.findall(r"\w+", " ".join(re.findall(r"`([^`\n]+)`", TARIFFS + CHARGES + STEPS + LIMITS)))
    )
    assert (fields | set(KINDS) | set(facts.GENERAL_FACTS)) - quoted == set()


def test_every_link_in_the_manual_leads_somewhere():
    links = [
        page.parent / target
        for page in (ROOT / "README.md", *ROOT.glob("docs/*.md"))
        for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text(encoding="utf-8"))
    ]
    assert links
    assert [link for link in links if not link.exists()] == []
