"""Keeping passwords out of whatever is printed or logged."""

import re
from collections.abc import Iterable

MASK = "***"

# postgresql://ann:secret@host/name. A path has only one slash there, and a secret may hold an @.
# A port is no secret: postgresql://host:5432/name: role "ann@example.org" does not exist
_IN_A_URL = re.compile(r"(:/+[^\s:/]*:)(?!\d+/\w+[?:])(?:\S*|.*?)(?=@)")
# ...?password=secret&sslmode=require, or libpq's own form: host=db password='two words'
_IN_A_SETTING = re.compile(r"""(password\s*=\s*)(?:'[^']*'|"[^"]*"|[^\s&]+)""", re.IGNORECASE)


def masked(text: str, secrets: Iterable[str] = ()) -> str:
    """The text without any password that stands in a URL or a setting, or is among `secrets`."""
    for secret in sorted(filter(None, secrets), key=len, reverse=True):
        # Whole words only: the secret "pass" is masked in "got pass", but not in "passed".
        text = re.sub(rf"(?<!\w){re.escape(secret)}(?!\w)", MASK, text)
    for pattern in (_IN_A_SETTING, _IN_A_URL):
        text = pattern.sub(rf"\1{MASK}", text)
    return text
