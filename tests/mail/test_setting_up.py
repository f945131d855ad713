"""Reaching the mail server safely, and saying plainly why it cannot be reached."""

import io
import socket
import ssl
import subprocess

import pytest
from aiosmtpd.smtp import AuthResult

from lab import InputError
from overstrength.access import Role
from overstrength.ledger.mail import smtp
from overstrength.ledger.mail.server import MailSettings
from overstrength.workflows import users
from overstrength.workflows.mail import forbid_mail, send_test_email, set_up_mail
from tests.command import run
from tests.mailroom import PASSWORD, mailroom
from tests.utility import ADMINISTRATOR

pytestmark = pytest.mark.filterwarnings("ignore:Session.login_data is deprecated")

SECRET = "smtp secret"
ELSEWHERE = {
    "host": "smtp.example.org",
    "sender": "a@example.org",
    "dashboard": "https://a.example",
}
"""Only ever saved, and never connected to."""


@pytest.fixture
def location(tmp_path):
    return tmp_path / "default.db"


@pytest.fixture(scope="module")
def certificate(tmp_path_factory):
    """A self-signed one for 127.0.0.1, and a server's context that presents it."""
    folder = tmp_path_factory.mktemp("tls")
    request = (
        "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 "
        "-subj /CN=test -addext subjectAltName=IP:127.0.0.1 -keyout key.pem -out cert.pem"
    )
    subprocess.run(request.split(), cwd=folder, check=True, capture_output=True)
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    context.load_cert_chain(folder / "cert.pem", folder / "key.pem")
    return folder / "cert.pem", context


@pytest.fixture
def trusted(certificate, monkeypatch):
    monkeypatch.setenv("SSL_CERT_FILE", str(certificate[0]))
    return certificate[1]


def check_login(_server, _session, _envelope, _mechanism, given):
    """Its refusal quotes the password, as a careless server's might."""
    if (given.login, given.password) == (b"relay", SECRET.encode()):
        return AuthResult(success=True)
    return AuthResult(success=False, handled=False, message=f"535 Not {given.password.decode()}")


def guarded(db, context):
    options = {"require_starttls": True, "auth_required": True, "authenticator": check_login}
    return mailroom(db, on=False, tls_context=context, **options)


def refusal(mail, password="", **changes):
    with pytest.raises(InputError) as refused:
        send_test_email(mail.db, ADMINISTRATOR, "a@example.org", mail.settings(**changes), password)
    assert mail.inbox == []
    return str(refused.value)


def test_starttls_with_a_password_by_command(empty, trusted, monkeypatch):
    with guarded(empty, trusted) as mail:
        monkeypatch.setattr("sys.stdin", io.StringIO(f"{SECRET}\n"))
        server = f"--host 127.0.0.1 --port {mail.port} --user relay"
        said = [
            run(f"mail set-up {server} --sender a@example.org --dashboard https://old.example"),
            run("mail set-up --dashboard https://new.example/"),
            run("mail test chief@example.org"),
            run("user invite ann --email ann@example.org --role officer"),
            run("mail send --format json"),
            run("mail digest"),
            run("mail list --format json"),
            run("mail status"),
            run("export audit"),
        ]
    assert [each.status for each in said] == [0] * len(said)
    assert [got.to for got in mail.inbox] == ["chief@example.org", "ann@example.org"]
    assert "https://new.example/choose-password?token=" in mail.inbox[1].body
    assert said[4].json == {"sent": 1, "waiting": 0, "failed": 0}
    assert [email["state"] for email in said[6].json["emails"]] == ["sent"]
    assert SECRET not in str(said)


def test_tls_from_the_first_byte(empty, trusted):
    with mailroom(empty, on=False, tls=trusted) as mail:
        send_test_email(empty, ADMINISTRATOR, "a@example.org", mail.settings(security="tls"))
    assert [got.subject for got in mail.inbox] == ["A test of email"]


def test_an_unknown_certificate_is_refused(empty, certificate):
    with guarded(empty, certificate[1]) as mail:
        assert "cannot be trusted (self" in refusal(mail, SECRET, security="starttls", user="relay")


def test_each_mistake_is_named(empty, trusted):
    with guarded(empty, trusted) as mail:
        wrong = refusal(mail, "hunter22", security="starttls", user="relay")
        assert wrong.endswith("refused the user name or the password (it said: 535 Not ***)")
        assert "wants STARTTLS, or a user name" in refusal(mail, security="starttls")
        assert "wants STARTTLS" in refusal(mail)
        assert "did not start TLS" in refusal(mail, security="tls")
        assert "mismatch" in refusal(mail, security="starttls", host="localhost")
    assert "refused the connection" in refusal(mail)
    with mailroom(empty, on=False) as mail:
        assert "does not offer STARTTLS" in refusal(mail, security="starttls")
        assert "takes no user name" in refusal(mail, SECRET, user="relay")


def test_a_silent_server_is_given_up_on(empty, monkeypatch):
    monkeypatch.setattr(smtp, "SECONDS_TO_WAIT", 0.1)
    with socket.create_server(("127.0.0.1", 0)) as silent, mailroom(empty, on=False) as mail:
        assert "did not answer" in refusal(mail, port=silent.getsockname()[1])


def test_settings_that_cannot_work_are_refused(empty):
    def refused(cause, password="", **changes):
        with pytest.raises(InputError, match=cause):
            set_up_mail(empty, ADMINISTRATOR, MailSettings(**ELSEWHERE | changes), password)

    refused("(?s)the mail server is required.*The sender: ", host="", sender="nobody")
    refused("a server's name alone", host="smtp://smtp.example.org:25")
    refused("with no page after it", dashboard="https://a.example/overview")
    refused("with no page after it", dashboard="a.example")
    refused("a port is a number", port=70_000)
    refused("would cross the network unencrypted", SECRET, user="relay", security="none")
    refused('the password of "relay" is required', user="relay")
    refused("needs the user name", SECRET)
    refused("only unaccented", "sécret", user="relay")
    set_up_mail(empty, ADMINISTRATOR, MailSettings(**ELSEWHERE, user="relay"), SECRET)
    refused("enter the password again", user="relay", host="other.example.org")


def test_a_demo_sends_nothing_even_if_the_form_is_filled_in(empty):
    forbid_mail(empty, ADMINISTRATOR)
    with mailroom(empty, on=False) as mail:
        assert "the demo sends no email" in refusal(mail)
        with pytest.raises(InputError, match="the demo sends no email"):
            mail.turn_on()


def test_while_mail_is_off_commands_say_so(empty):
    users.add_user(empty, ADMINISTRATOR, "ann", PASSWORD, [Role.OFFICER], email="a@example.org")
    assert "Mail is off" in run("mail send").err
    for line in (
        "mail digest",
        "user link ann",
        "user invite bo --email b@a.example --role officer",
    ):
        assert "mail is off" in run(line).err
    assert [user["email"] for user in run("user list --format json").json["users"]] == [
        "a@example.org"
    ]
