"""Email addresses, host names and web addresses, as people type them."""

import re
from ipaddress import ip_address
from urllib.parse import urlsplit

from lab import InputError
from lab.common.text import excerpt

_NAME = r"[A-Za-z0-9_-]{1,63}(?:\.[A-Za-z0-9_-]{1,63})*"  # smtp.example.org
_WORD = r"[A-Za-z0-9#$&'*+/=^_`{|}~-]+"  # o'neill+bills
_EMAIL = re.compile(rf"{_WORD}(?:\.{_WORD})*@[A-Za-z0-9-]{{1,63}}\.{_NAME}")
_WEB = re.compile(r"(?ai)https?://(\[[0-9a-f:]+\]|[\w.-]+)(?::\d{1,5})?")  # http://sewer:8501
_LONGEST = 254


def email_address(typed: str) -> str:
    """One plain address, so that nothing in it can name a second recipient or header."""
    text = typed.strip()
    if len(text) > _LONGEST or not _EMAIL.fullmatch(text):
        hint = "" if text.isascii() else ", in letters without accents"
        raise InputError(
            f'"{excerpt(text)}" is not one email address, such as name@example.org{hint}'
        )
    return text


def host_name(typed: str) -> str:
    if not _is_host(text := typed.strip().lower()):
        raise InputError(
            f'"{excerpt(text)}" is not a server\'s name alone, such as smtp.example.org'
        )
    return text


def web_address(typed: str) -> str:
    """`https://sewer.example.org/` gives `https://sewer.example.org`."""
    text = typed.strip().rstrip("/")
    found = _WEB.fullmatch(text)
    if not (found and _is_host(found[1].strip("[]"))):
        raise InputError(
            f'"{excerpt(text)}" is not the address at which people open the dashboard, '
            "such as https://sewer.example.org, with no page after it"
        )
    return text


def is_this_machine(host: str) -> bool:
    return ip_address(host).is_loopback if _is_number(host) else host == "localhost"


def greeting_name(dashboard: str) -> str:
    """What we call ourselves to the mail server, in the forms of RFC 5321, section 4.1.3."""
    host = urlsplit(dashboard).hostname or ""
    if not _is_number(host):
        return host
    return f"[IPv6:{host}]" if ":" in host else f"[{host}]"


def _is_host(text: str) -> bool:
    return len(text) <= _LONGEST and bool(re.fullmatch(_NAME, text) or _is_number(text))


def _is_number(host: str) -> bool:
    try:
        ip_address(host)
    except ValueError:
        return False
    return True
