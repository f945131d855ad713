"""The server's own routes, as a browser or a careless script would meet them."""

import json
import re
import socket
import subprocess
import sys
from contextlib import closing
from datetime import date, timedelta
from http.client import HTTPConnection
from urllib.parse import urlencode, urlsplit

import pytest

from dashboard.common.exports import EXPORTS
from dashboard.server import downloads
from overstrength.access import Role
from overstrength.ledger.notices.letters import NoticeTerms
from overstrength.store.audit import as_json
from overstrength.store.database import open_database
from overstrength.views.audit import verify
from overstrength.views.workload import today
from overstrength.workflows import bills, review_requests, users
from overstrength.workflows.bench import start_sheet
from overstrength.workflows.notices import answer_notice
from overstrength.workflows.plan import SampleWanted, plan_samples
from overstrength.workflows.postings import post_batch
from tests.dashboard.browsing import running
from tests.enforcement import serve
from tests.machine import postgresql_server
from tests.utility import (
    ADMINISTRATOR,
    BREWER,
    DAIRYMAN,
    JUNE,
    OFFICER,
    RESULTS,
    TECHNICIAN,
    execute,
    file,
    set_up,
)

PASSWORD = "correct horse"


class Visitor:
    def __init__(self, address):
        self.address, self.cookie = address, ""

    def ask(self, path, form=None, **headers):
        """A post comes from the server's own pages, unless another Origin is given."""
        if form is not None:
            own = {"Origin": self.address, "Content-Type": "application/x-www-form-urlencoded"}
            headers, form = own | headers, urlencode(form)
        headers = {name: text for name, text in (headers | {"Cookie": self.cookie}).items() if text}
        with closing(HTTPConnection(urlsplit(self.address).netloc)) as connection:
            connection.request("GET" if form is None else "POST", path, form, headers)
            response = connection.getresponse()
            response.body = response.read()
        return response

    def sign_in(self, name):
        response = self.ask("/sign-in", {"name": name, "password": PASSWORD})
        self.cookie = response.headers["Set-Cookie"].partition(";")[0]
        return self


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    folder = tmp_path_factory.mktemp("served")
    with closing(open_database(folder / "utility.db", create=True)) as db:
        set_up(db)
        bills.issue_bills(db, OFFICER, JUNE)
        post_batch(db, OFFICER)
        evidence = review_requests.Evidence(other=[file("<h1>Private</h1>", "letter.html")])
        review_requests.request_review(db, BREWER, ["B-000001"], "Ours", evidence=evidence)
        answer_notice(db, DAIRYMAN, serve(db, 1).id, "Mended", [file("An invoice", "invoice.txt")])
        plan_samples(db, TECHNICIAN, [SampleWanted("MH-1", today(db), ["bod"])])
        start_sheet(db, TECHNICIAN, "tss", [])
        for role in (Role.TECHNICIAN, Role.OFFICER, Role.ADMINISTRATOR):
            users.add_user(db, ADMINISTRATOR, role, PASSWORD, [role])
        for name, code in (("brewer", "001"), ("dairy", "002")):
            users.add_user(db, ADMINISTRATOR, name, PASSWORD, [Role.CUSTOMER], [code])
    with running("serve", "--db", "utility.db", folder=folder) as server:
        yield server.address


AROUND_TODAY = f"{date.today() - timedelta(days=1)}..{date.today() + timedelta(days=1)}"
DRAFT = urlencode(
    {"terms": as_json(NoticeTerms("002", (2,), "Us", "Words", date.today() + timedelta(days=9)))}
)

MAY_DOWNLOAD = {
    "statement?number=B-000001": {"officer", "brewer"},
    "statements?period=2025-06&form=zip": {"officer"},
    "statements?period=2025-06&part=2": set(),
    "table.csv?of=guess&name=Accounts": set(),
    "attachment/1/2": {"officer", "brewer"},
    "notice/1": {"officer", "technician"},
    "served-notice/1": {"officer", "technician", "dairy"},
    "draft-notice?terms=nonsense": set(),
    f"draft-notice?{DRAFT}": {"officer"},
    "file/1": {"officer", "dairy"},
    "decision/1": set(),
    f"run-sheet?period={AROUND_TODAY}": {"officer", "technician"},
    f"labels?period={AROUND_TODAY}": {"officer", "technician"},
    f"custody?period={AROUND_TODAY}": {"officer", "technician"},
    "bench-sheet/1": {"officer", "technician"},
    "yearly-report.pdf?period=2025": {"officer"},
    "public-list.xlsx?period=2025": {"officer"},
    "limits?name=sun-peaks-6": {"officer", "technician", "administrator"},
    "imported/1": {"officer", "technician"},
    "imported/2": set(),
    "export/results.csv": {"officer", "technician"},
    "export/billing.xlsx?period=2025-06": {"officer"},
    "export/audit.csv": {"officer", "administrator"},
    "batch/1.xlsx": {"officer"},
    "batch/2.csv": set(),
    "export/nothing.csv": set(),
    "template/volumes": {"officer", "technician", "administrator"},
    "tariff?name=sun-peaks-6": {"officer", "technician", "administrator"},
    "backup": {"administrator"},
}


@pytest.mark.parametrize("name", ["technician", "officer", "administrator", "brewer", "dairy"])
def test_each_download_is_given_only_to_those_who_may_have_it(address, name):
    visitor = Visitor(address).sign_in(name)
    for path, allowed in MAY_DOWNLOAD.items():
        response = visitor.ask(f"/download/{path}")
        assert response.status in ((200,) if name in allowed else (403, 404)), path
        assert response.headers["Cache-Control"] == "no-store"


def test_every_download_says_who_may_have_it(empty):
    tried = [f"/download/{path.partition('?')[0]}" for path in MAY_DOWNLOAD]
    routes = downloads.routes(empty)
    assert [route.path for route in routes if not any(map(route.path_regex.match, tried))] == []


def test_downloads_hold_what_they_say(address, tmp_path):
    officer = Visitor(address).sign_in("officer")
    assert officer.ask("/download/statement?number=B-000001").body.startswith(b"%PDF")
    assert officer.ask("/download/imported/1").body == RESULTS.encode()
    assert b"312.00" in officer.ask("/download/export/billing.csv?account=001").body
    assert officer.ask("/download/batch/1.csv").body.startswith(b"number,account,")
    assert {officer.ask(f"/download/export/{name}.xlsx").body[:2] for name in EXPORTS} == {b"PK"}
    assert officer.ask("/download/attachment/1/2").headers.get_content_disposition() == "attachment"

    backup = tmp_path / "backup.db"
    backup.write_bytes(Visitor(address).sign_in("administrator").ask("/download/backup").body)
    with closing(open_database(backup)) as db:
        found = verify(db, ADMINISTRATOR)
    assert (found.faults, found.bills) == ((), 2)


def test_a_cookie_is_worth_nothing_after_signing_out(address):
    visitor = Visitor(address).sign_in("brewer")
    assert visitor.ask("/statements").status == 200
    visitor.ask("/sign-out", {})
    for path in ("/", "/statements", "/download/statement?number=B-000001", "/media/x.pdf"):
        assert visitor.ask(path).headers["Location"] == "/sign-in"


@pytest.mark.parametrize("scheme", ["http", "https"])
def test_the_cookie_is_http_only_same_site_and_secure_behind_tls(address, scheme):
    form, origin = {"name": "dairy", "password": PASSWORD}, address.replace("http", scheme)
    cookie = Visitor(address).ask("/sign-in", form, Origin=origin).headers["Set-Cookie"]
    flags = set(cookie.split("; "))
    assert flags >= {"HttpOnly", "SameSite=lax"}
    assert ("Secure" in flags) == (scheme == "https")


@pytest.mark.parametrize("origin", ["https://elsewhere.example", "null", ""])
def test_a_post_from_another_site_neither_signs_in_nor_out(address, origin):
    visitor = Visitor(address).sign_in("dairy")
    for path in ("/sign-in", "/sign-out"):
        form = {"name": "dairy", "password": PASSWORD}
        assert visitor.ask(path, form, Origin=origin).status == 403
    assert visitor.ask("/statements").status == 200


def test_the_pages_socket_opens_only_from_our_own_pages_once_signed_in(address):
    upgrade = {
        "Connection": "Upgrade",
        "Upgrade": "websocket",
        "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA==",
        "Sec-WebSocket-Version": "13",
    }
    stranger, dairy = Visitor(address), Visitor(address).sign_in("dairy")
    assert dairy.ask("/_stcore/stream", Origin=address, **upgrade).status == 101
    assert dairy.ask("/_stcore/stream", Origin="https://elsewhere.example", **upgrade).status == 403
    assert stranger.ask("/_stcore/stream", Origin=address, **upgrade).status == 403


def test_wrong_passwords_are_throttled_and_the_name_is_kept_as_text(address):
    form = {"name": '"><u>nobody', "password": "a wrong guess"}
    responses = [Visitor(address).ask("/sign-in", form) for _ in range(6)]
    assert [response.status for response in responses] == [401] * 5 + [429]
    assert b'value="&quot;&gt;&lt;u&gt;nobody"' in responses[0].body


def test_a_real_database_has_no_demo_entry_and_cannot_be_set_up_again(address):
    visitor = Visitor(address)
    assert b"Enter as" not in visitor.ask("/sign-in?demo=1").body
    assert visitor.ask("/demo", {"role": "officer"}).status == 405
    form = {"code": "", "name": "late", "password": PASSWORD, "again": PASSWORD}
    assert visitor.ask("/set-up", form).status == 400


def test_first_run_set_up_needs_the_code_from_the_terminal(tmp_path):
    with running("serve", "--db", "new.db", folder=tmp_path) as server:
        code, visitor = (
            re.search(r"code: (\w+)", server.output.readline())[1],
            Visitor(server.address),
        )
        assert b"Set-up code" in visitor.ask("/sign-in").body
        form = {"name": "chief", "password": PASSWORD, "again": PASSWORD}
        assert visitor.ask("/set-up", form | {"code": "guess"}).status == 400
        assert visitor.ask("/set-up", form | {"code": code}).headers["Location"] == "/settings"
        assert visitor.ask("/set-up", form | {"code": code, "name": "second"}).status == 400


def test_with_the_database_down_visitors_get_503_and_learn_nothing(tmp_path, capfd):
    with postgresql_server() as postgres:
        url = postgres.url("postgres", role="tests:first-secret") + "&password=second-secret"
        with closing(open_database(url, create=True)) as db:
            users.add_first_administrator(db, "chief", PASSWORD)
        with running("serve", "--db", url, folder=tmp_path) as server:
            stranger, chief = Visitor(server.address), Visitor(server.address).sign_in("chief")
            postgres.stop()
            health = stranger.ask("/health")
            pages = [
                stranger.ask("/sign-in"),
                stranger.ask("/sign-in", {"name": "chief", "password": PASSWORD}),
                chief.ask("/users"),
                chief.ask("/download/export/audit.csv"),
            ]
            postgres.start()
            assert json.loads(stranger.ask("/health").body) == {"status": "ok"}
            assert chief.ask("/users").status == 200
    assert (health.status, json.loads(health.body)) == (503, {"status": "unavailable"})
    for page in pages:
        assert page.status == 503
        assert not re.search(b"(?i)postgres|secret|socket|database", page.body)
    log = capfd.readouterr().err
    assert re.search(r"ERROR .*tests:\*\*\*@.*the database cannot be used", log)
    assert "secret" not in log


def test_the_log_tells_of_sign_ins_and_faults_and_holds_no_secret_or_forgery(tmp_path, capfd):
    forgery = "\n2025-07-01 09:00:00,000 INFO overstrength: signed in: 'boss'"
    with closing(open_database(tmp_path / "utility.db", create=True)) as db:
        users.add_first_administrator(db, "chief", PASSWORD)
        with running("serve", "--db", "utility.db", folder=tmp_path) as server:
            chief = Visitor(server.address).sign_in("chief")
            for name in (PASSWORD, forgery, "a\nb", *["chief"] * 6):
                Visitor(server.address).ask("/sign-in", {"name": name, "password": "a wrong guess"})
            execute(db, "UPDATE auditentry SET at = 'no time'")
            fault = chief.ask("/download/export/audit.csv")
            chief.ask("/sign-out", {})
    assert (fault.status, b"Something went wrong" in fault.body) == (500, True)
    log = capfd.readouterr().err
    events = [line for line in log.splitlines() if not line.startswith("  | ")]
    assert [event.partition(": ")[2].removesuffix(" from '127.0.0.1'") for event in events] == [
        "signed in: 'chief'",
        *["failed sign-in: an unknown name"] * 2,
        r"failed sign-in: 'a\nb'",
        *["failed sign-in: 'chief'"] * 5,
        "locked out after 5 failed sign-ins: 'chief'",
        "sign-in refused while locked out: 'chief'",
        "Exception in ASGI application",
        "signed out: 'chief'",
    ]
    assert "  | ValueError" in log
    for secret in (PASSWORD, "a wrong guess", chief.cookie.partition("=")[2]):
        assert secret not in log


def test_a_download_that_excel_would_cut_is_refused(tmp_path):
    with closing(open_database(tmp_path / "utility.db", create=True)) as db:
        users.add_first_administrator(db, "chief", PASSWORD)
        with db.work(ADMINISTRATOR, Role.ADMINISTRATOR) as work:
            work.audit("noted", "x" * 32_768)
    with running("serve", "--db", "utility.db", folder=tmp_path) as server:
        chief = Visitor(server.address).sign_in("chief")
        assert b"an Excel cell holds 32,767" in chief.ask("/download/export/audit.xlsx").body
        assert b"x" * 32_768 in chief.ask("/download/export/audit.csv").body


def test_a_port_in_use_is_explained(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        command = [sys.executable, "-m", "overstrength", "serve", "--port"]
        port = str(taken.getsockname()[1])
        done = subprocess.run([*command, port], capture_output=True, text=True, cwd=tmp_path)
    assert done.returncode == 2
    assert f"cannot listen on 127.0.0.1, port {port}" in done.stderr
