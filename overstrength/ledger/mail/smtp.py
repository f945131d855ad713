"""Talking to the mail server, and saying plainly what went wrong. Never call it in a `Work`."""

import smtplib
import socket
import ssl
from base64 import b64encode
from contextlib import suppress
from email.message import Message

from overstrength.ledger.mail.addresses import greeting_name
from overstrength.ledger.mail.server import MailAccess, MailSettings
from overstrength.ledger.mail.wording import one_line
from overstrength.masking import MASK

SECONDS_TO_WAIT = 20

_SIGN_IN_FIRST = 530


class MailError(Exception):
    """The server cannot be used just now, for any email."""


class RefusedEmailError(MailError):
    """The server has not taken this one email."""

    def __init__(self, cause: str, *, for_good: bool) -> None:
        super().__init__(cause)
        self.for_good = for_good


class MailConnection:
    """Opened for the first email, and kept for those that follow."""

    def __init__(self) -> None:
        self._smtp: smtplib.SMTP | None = None
        self._access: MailAccess | None = None

    def send(self, access: MailAccess, message: Message, token: str = "") -> None:
        """`token` is a secret in the message, which the server's answer might quote."""
        if access != self._access:
            self.close()
        try:
            smtp = self._smtp or self._open(access)
            smtp.send_message(message, access.settings.sender, [message["To"]])
        except OSError as error:  # As every error of smtplib, ssl and socket is.
            was_open = self._access is not None
            self.close()
            raise _explained(error, access, token, was_open=was_open) from None

    def close(self) -> None:
        if self._smtp:
            with suppress(OSError):
                self._smtp.quit()
            self._smtp.close()
        self._smtp = self._access = None

    def _open(self, access: MailAccess) -> smtplib.SMTP:
        server, verified = access.settings, ssl.create_default_context()
        where = (server.host, server.port, greeting_name(server.dashboard))
        if server.security == "tls":
            self._smtp = smtplib.SMTP_SSL(*where, timeout=SECONDS_TO_WAIT, context=verified)
        else:
            self._smtp = smtplib.SMTP(*where, timeout=SECONDS_TO_WAIT)
        if server.security == "starttls":
            self._smtp.starttls(context=verified)
        if server.user:
            self._smtp.login(server.user, access.password)
        self._access = access
        return self._smtp


def _explained(error: OSError, access: MailAccess, token: str, *, was_open: bool) -> MailError:
    code, said = _answer(error)
    for secret in filter(None, (token, *_forms_of_password(access))):
        said = said.replace(secret, MASK)
    cause = _cause(error, code, access.settings)
    if said:
        cause += f" (it said: {code} {one_line(said, 300)})"
    if not was_open or isinstance(error, smtplib.SMTPSenderRefused) or code == _SIGN_IN_FIRST:
        return MailError(cause)
    return RefusedEmailError(cause, for_good=code >= 500)


def _answer(error: OSError) -> tuple[int, str]:
    """The server's own code and words, if it gave any."""
    said: str | bytes
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        ((code, said),) = error.recipients.values()
    elif isinstance(error, smtplib.SMTPResponseException):
        code, said = error.smtp_code, error.smtp_error
    else:
        return 0, ""
    return code, said.decode(errors="replace") if isinstance(said, bytes) else said


def _forms_of_password(access: MailAccess) -> list[str]:
    """As AUTH PLAIN and AUTH LOGIN send it, and as it is."""
    if not access.password:
        return []
    sent = (f"\0{access.settings.user}\0{access.password}", access.password)
    return [*(b64encode(text.encode()).decode() for text in sent), access.password]


def _cause(error: OSError, code: int, server: MailSettings) -> str:
    place = f"{server.host}, port {server.port},"
    match error:
        case socket.gaierror():
            return f'no server called "{server.host}" can be found; check its name'
        case ConnectionRefusedError():
            return f"{place} refused the connection; check the port, and that the server is running"
        case ssl.SSLCertVerificationError():
            return f"the certificate of {server.host} cannot be trusted ({error.verify_message})"
        case ssl.SSLError():
            return f"{place} did not start TLS; port 587 usually takes STARTTLS, and 465 TLS"
        case TimeoutError() | smtplib.SMTPServerDisconnected():
            return (
                f"{place} hung up or did not answer; check the port, the security and any firewall"
            )
        case smtplib.SMTPAuthenticationError():
            return "the mail server refused the user name or the password"
        case smtplib.SMTPNotSupportedError() if "STARTTLS" in str(error):
            return f"{place} does not offer STARTTLS; ask whoever runs it which port does"
        case smtplib.SMTPNotSupportedError():
            return f"{place} takes no user name here; leave it out, or check the security"
        case _ if code == _SIGN_IN_FIRST:
            return "the mail server wants STARTTLS, or a user name and password"
        case _ if 400 <= code < 500:
            return "the mail server cannot take it just now"
        case smtplib.SMTPSenderRefused():
            return f"the mail server will not send from {server.sender}"
        case smtplib.SMTPRecipientsRefused():
            return f"the mail server refused the address {next(iter(error.recipients))}"
        case smtplib.SMTPDataError():
            return "the mail server refused the message"
        case smtplib.SMTPResponseException():
            return f"{place} turned us away"
        case _:
            return f"{place} cannot be used ({error.strerror or error})"
