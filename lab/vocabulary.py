"""The tables under `lab/data`, which hold every spelling that the readers know."""

import re
import tomllib
from collections.abc import Iterable
from decimal import Decimal
from functools import cache
from importlib.resources import files
from typing import Any

from lab.common.text import words


@cache
def data(name: str) -> dict[str, Any]:
    """One of the tables, by the name of its file, or of the folder whose files it is split into."""
    folder = files("lab") / "data"
    parts = [folder / f"{name}.toml"]
    if (folder / name).is_dir():
        parts = [part for part in (folder / name).iterdir() if part.name.endswith(".toml")]
    text = "\n".join(part.read_text(encoding="utf-8") for part in sorted(parts, key=str))
    return tomllib.loads(text, parse_float=Decimal)


def any_of(patterns: Iterable[str]) -> re.Pattern[str]:
    """A pattern for any of these, as whole words."""
    return re.compile(rf"\b(?:{'|'.join(patterns)})\b")


@cache
def phrases(topic: str) -> re.Pattern[str]:
    """The phrases that `phrases.toml` lists under a topic."""
    return any_of(data("phrases")[topic])


def says(text: str, topic: str) -> bool:
    """Whether the whole text is one of a topic's phrases."""
    return bool(phrases(topic).fullmatch(words(text)))


def mentions(text: str, topic: str) -> bool:
    """Whether one of a topic's phrases is anywhere in the text."""
    return bool(phrases(topic).search(words(text)))


def made_of(text: str, *topics: str) -> bool:
    """Whether a text has some of the topics' phrases, and no other word but numbers.

    >>> made_of("Approved (final)", "standing"), made_of("Not approved", "standing")
    (True, False)
    """
    rest = plain = words(text)
    for topic in topics:
        rest = phrases(topic).sub("", rest)
    return rest != plain and all(map(str.isdigit, rest.split()))
