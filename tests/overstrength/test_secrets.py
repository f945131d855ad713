"""No message, and no line of the log, shows a database's password."""

import pytest
import typer
from typer.testing import CliRunner

from overstrength.cli.group import Commands
from overstrength.masking import masked
from overstrength.store.database import connect
from overstrength.store.faults import explained
from tests.command import run
from tests.machine import command


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("(postgresql://ann:p@ss/w@db/town) is", "(postgresql://ann:***@db/town) is"),
        ("postgresql:/ann:two words@db/town", "postgresql:/ann:***@db/town"),
        ("/town?sslpassword=a&password=b&port=1", "/town?sslpassword=***&password=***&port=1"),
        ("host=db password = 'two words' port=1", "host=db password = *** port=1"),
        ("postgresql://db:5432/town: no ann@work", "postgresql://db:5432/town: no ann@work"),
    ],
)
def test_a_password_is_masked_and_nothing_else_is(text, shown):
    assert masked(text) == shown


@pytest.mark.parametrize(
    "location",
    [
        "postgresql://ann:hunter2@/town?host={}",
        "postgresql://ann@/town?host={}&password=hunter2",
        "postgresql://ann@/town?host={}&sslpassword=hunter2",
        "postgresql://ann@/town?host={}&pasword=hunter2",
        "postgresql://ann@/town?host={}&password=hunter2&port=none",
        "postgresql://ann:a@hunter2@/town?host={}",
        "postgresql:/ann:hunter2@/town?host={}",
        "host={} password=hunter2",
    ],
)
def test_a_location_that_fails_is_explained_without_its_password(location, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    done = run("init --db {}", location.format(tmp_path))
    assert (done.status, done.out, done.err.count("\n")) == (2, "", 1)
    assert "hunter2" not in done.err
    assert list(tmp_path.iterdir()) == []


def test_a_url_given_as_a_file_is_masked():
    done = run("restore {}", "postgresql://ann:hunter2@/town")
    assert done.err.startswith("postgresql:/ann:***@/town: cannot be read")


def test_a_password_that_the_driver_repeats_is_masked():
    db = connect("postgresql://ann:hunter%32@/town?sslpassword=swordfish")
    error = explained(Exception('bad "hunter2" or swordfish'), db.engine, db.place)
    assert str(error) == (
        "postgresql+psycopg://ann:***@/town?sslpassword=***: "
        'the database cannot be used (bad "***" or ***)'
    )


@pytest.mark.parametrize("words", [[], ["init"]])
def test_a_usage_error_masks_the_url_that_it_repeats(words):
    def init(): ...

    app = typer.Typer(cls=Commands, rich_markup_mode=None)
    app.command()(init)
    app.command("other")(init)
    done = CliRunner().invoke(app, [*words, "postgresql://ann:hunter2@/town"])
    assert (done.exit_code, "postgresql://ann:***@/town" in done.output) == (2, True)


LOGS_A_FAULT = """
import logging
from overstrength.logs import log_to_standard_error
from streamlit.logger import get_logger

log_to_standard_error()
for logger in (logging.getLogger("overstrength.anything"), get_logger("streamlit.anything")):
    text = "postgresql://ann:hunter2@/town\\r\\nFORGED\\u2028FORGED"
    logger.error("about %s", text, exc_info=ValueError(text))
"""


def test_no_logger_shows_a_password_or_lets_text_start_a_line():
    log = command(program=("-c", LOGS_A_FAULT)).err
    assert log.count("ann:***@") == 4
    assert [line for line in log.splitlines() if line.startswith("FORGED")] == []
