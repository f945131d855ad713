"""Headings, paragraphs, notices and figures."""

import re
from collections.abc import Callable, Iterable, Mapping
from typing import Literal, NamedTuple

import streamlit as st

from dashboard.ui.markup import Html, address, joined, link, stacked, tag
from lab import InputError

_MOST_LISTED = 20


class Tile(NamedTuple):
    label: str
    value: object
    note: str = ""
    leads_to: str = ""
    urgent: bool = False
    """It then has a thick edge and says "Needs attention", so colour is not all that marks it."""


def parameter(name: str) -> str:
    """A part of the page's address. Anyone can type anything there."""
    return st.query_params.get(name, "").replace("\0", "")


def numbered(name: str) -> int | None:
    """The number of a record, where the page's address gives one."""
    if not (text := parameter(name)):
        return None
    if not (text.isdecimal() and len(text) < 10):
        raise InputError(f"there is no such {name}")
    return int(text)


def title(text: str, *about: object, back: tuple[str, str] | None = None) -> None:
    """The top of a page. `back` is the label and path of the list that it came from."""
    way_back = tag("div", link(f"← {back[0]}", back[1]), class_="back") if back else None
    details: list[object] = []
    for detail in filter(None, about):
        if details:
            details.append(" · ")
        details.append(detail)
    st.html(tag("div", way_back, tag("h1", text), tag("p", *details), class_="own heading"))


def section(text: str, note: object = None) -> None:
    st.html(tag("div", tag("h2", text), tag("p", note) if note else None, class_="own heading"))


def paragraph(*parts: object, quiet: bool = False) -> None:
    st.html(tag("div", *parts, class_="own text quiet" if quiet else "own text"))


def label(text: str, *details: str) -> str:
    """Draw a label that comes from a user's file, and give the widget's own hidden one.

    That is for screen readers, and has only letters and digits, which no Markdown can act on.
    """
    st.html(tag("p", stacked(text, *details), class_="own label"))
    runs = re.findall(r"[^\W_]+", " ".join([text, *details]))  # "**BOD_5**" gives BOD and 5.
    return " ".join(runs) or "Value"


def folded(summary: str, figure: str, *content: Html | None, is_open: bool) -> None:
    top = tag("summary", summary, tag("span", figure))
    st.html(tag("details", top, *content, class_="own", open="" if is_open else None))


def bullets(items: Iterable[object]) -> Html:
    """A list, cut short where nobody would read on."""
    shown = list(items)
    if (more := len(shown) - _MOST_LISTED) > 0:
        shown[_MOST_LISTED:] = [f"… and {more:,} more"]
    return tag("ul", *(tag("li", item) for item in shown))


def notice(tone: Literal["good", "info", "warn", "bad"], *parts: object) -> None:
    role = "alert" if tone == "bad" else "status"
    st.html(tag("div", *parts, class_=f"own notice {tone}", role=role))


def warnings(items: Iterable[object]) -> None:
    if found := list(items):
        notice("warn", bullets(found) if len(found) > 1 else found[0])


def nothing_yet(*what_to_do: object) -> None:
    st.html(tag("div", *what_to_do, class_="own empty"))


def actions(*links: Html | None) -> None:
    st.html(tag("div", *links, class_="own actions"))


def tiles(*each: Tile) -> None:
    def drawn(tile: Tile) -> Html:
        value = f"{tile.value:,}" if isinstance(tile.value, int) else tile.value
        parts = [tag("span", tile.label), tag("strong", value), tag("small", tile.note)]
        look = "tile"
        if tile.urgent:
            parts.append(tag("b", "Needs attention"))
            look = "tile urgent"
        if tile.leads_to:
            return tag("a", *parts, href=tile.leads_to, class_=f"{look} go")
        return tag("div", *parts, class_=look)

    widest = f"max-width: {20 * len(each)}rem"
    st.html(tag("div", *map(drawn, each), class_="own tiles", style=widest))


def facts(known: Mapping[str, object]) -> None:
    """Labelled values, without those that are empty."""
    pairs = (tag("div", tag("dt", k), tag("dd", v)) for k, v in known.items() if v)
    st.html(tag("dl", *pairs, class_="own facts"))


def tabs(
    path: str, parts: Mapping[str, Callable[[], object]], opens_on: str = "", /, **keeping: object
) -> None:
    """Draw only the chosen part. The choice is in the address, so it can be linked to."""
    chosen = parameter("tab") if parameter("tab") in parts else opens_on or next(iter(parts))
    links = (
        tag(
            "a",
            name,
            href=address(path, **keeping, tab=name),
            class_="go",
            aria_current="page" if name == chosen else None,
        )
        for name in parts
    )
    st.html(tag("nav", joined(*links), class_="own tabs", aria_label="Parts of this page"))
    parts[chosen]()
