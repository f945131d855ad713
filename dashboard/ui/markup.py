"""HTML in which text stays text.

Streamlit reads labels, headings and alerts as Markdown, so they only ever hold our own fixed
words. Everything else goes through `tag`, which escapes whatever is not `Html` already.
"""

from html import escape
from urllib.parse import urlencode


class Html(str):
    """Finished markup. Formatting it into a string gives plain text again, which is escaped."""


def tag(name: str, /, *children: object, **attributes: object) -> Html:
    """`tag("td", text, class_="figure", data_label="Total")`. None is left out."""
    written = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{escape(str(value))}"'
        for key, value in attributes.items()
        if value is not None
    )
    closing = "" if name in ("img", "input", "meta", "link") else f"</{name}>"
    return Html(f"<{name}{written}>{joined(*children)}{closing}")


def joined(*children: object) -> Html:
    return Html(
        "".join(c if isinstance(c, Html) else escape(str(c)) for c in children if c is not None)
    )


def address(path: str, /, **parameters: object) -> str:
    """Where a page is. Empty parameters are left out."""
    query = urlencode({key: value for key, value in parameters.items() if value})
    return f"/{path}?{query}" if query else f"/{path}"


def link(text: object, path: str, /, **parameters: object) -> Html:
    return tag("a", text, href=address(path, **parameters), class_="go")


def link_button(text: str, path: str, /, **parameters: object) -> Html:
    return tag("a", text, href=address(path, **parameters), class_="go button")


def download(text: str, path: str, /, **parameters: object) -> Html:
    """A link to one of the server's downloads, which checks who is asking."""
    return tag("a", text, href=address(f"download/{path}", **parameters), class_="button download")


def badge(text: str, tone: str = "plain") -> Html:
    """The tones are plain, good, warn, bad and info."""
    return tag("span", text, class_=f"badge {tone}")


def stacked(main: object, *details: object) -> Html:
    """A cell with smaller lines under its main one."""
    return joined(main, *(tag("small", detail) for detail in details if detail))
