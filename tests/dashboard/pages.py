"""Any page, as anyone, on any database, without a browser."""

import re
from html import unescape
from textwrap import dedent
from urllib.parse import parse_qsl, urlsplit

from streamlit.testing.v1 import AppTest
from streamlit.util import calc_hash

from dashboard.menu import menu_for
from dashboard.ui.offers import offered
from dashboard.ui.sheets import sheet_of


def _script(db, signed_in):
    from dashboard.app import show

    show(db, signed_in)


def prepared(db, signed_in, address):
    """A page that has not run yet. `signed_in` is asked for the actor at each run."""
    app = AppTest.from_function(_script, args=(db, signed_in), default_timeout=300)
    parts = urlsplit(address)
    app.query_params = dict(parse_qsl(parts.query))
    app._page_hash = calc_hash(parts.path.strip("/"))  # `switch_page` knows only pages in files.
    return app


def render(db, actor, address):
    """The page at an address, such as "/accounts?account=1001&tab=Bills"."""
    app = prepared(db, lambda: actor, address).run()
    assert not app.exception, app.exception[0].message
    return app


def every_page(db, actor):
    """Each page in someone's menu, and one of each kind that those link to, with its address."""
    waiting = [f"/{e.path}" for group in menu_for(actor).values() for e in group if e.listed]
    seen = set(map(kind, waiting))
    for address in waiting:
        yield address, (app := render(db, actor, address))
        for found in links(app).values():
            if kind(found) not in seen and not found.startswith("/download/"):
                seen.add(kind(found))
                waiting.append(found)


def kind(address):
    """An address without the particular record, which is the same on any database."""
    parts = urlsplit(address)
    names = (f"tab={v}" if k == "tab" else k for k, v in sorted(parse_qsl(parts.query)))
    return " ".join([parts.path, *names])


def markup(app):
    return " ".join(
        each.value for each in app.main.html if each.value.startswith(("<d", "<p", "<n"))
    )


def text(app):
    """What the page says, with single spaces."""
    return _words(re.sub(r'<div class="downloads">.*?</div>', "", markup(app)))


def links(app):
    """Addresses by their link's words. Of two with the same words, the first."""
    found = re.findall(r'<a href="([^"]*)"[^>]*>(.*?)</a>', markup(app), re.DOTALL)
    labelled = {}
    for address, label in found:
        labelled.setdefault(_words(label), unescape(address))
    return labelled


def problems(app):
    return [_words(each.value) for each in app.html if 'role="alert"' in each.value]


def field(app, label, nth=0):
    kinds = ("text_input", "text_area", "selectbox", "multiselect", "checkbox", "date_input")
    kinds += ("number_input", "radio", "slider", "file_uploader")
    return [w for name in kinds for w in getattr(app, name) if w.label == label][nth]


def uploaded(content):
    """A file's text, as a file uploader takes it."""
    return "file.csv", dedent(content).lstrip().encode(), "text/csv"


def submit(app, button, fields=None):
    """Fill in fields by their labels, and press a button."""
    for label, value in (fields or {}).items():
        field(app, label).set_value(value)
    next(each for each in app.button if each.label == button).click().run()
    assert not app.exception, app.exception[0].message
    return app


def _words(html):
    return " ".join(unescape(re.sub(r"<[^>]*>", " ", html)).split())


def downloaded_tables(app, actor):
    """What each table's link gives, as rows by their headings."""
    found = []
    for address in re.findall(r'href="(/download/table.csv[^"]*)"', markup(app)):
        asked = dict(parse_qsl(urlsplit(unescape(address)).query))
        header, rows = sheet_of(list(offered(actor, asked["of"], asked["name"])))
        found.append([dict(zip(header, row, strict=True)) for row in rows])
    return found
