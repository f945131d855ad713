"""What BOD, TSS and the like are, wherever a customer meets them."""

from collections.abc import Iterable

import streamlit as st

from dashboard.ui.markup import tag
from lab.glossary import glossary

_MOST_NAMED = 2


def explain_analytes(analytes: Iterable[str]) -> None:
    """One line that opens at a tap or a key. Give it the analytes that the page names."""
    if not (explained := glossary(analytes)):
        return
    names = list(explained)
    if len(names) == 1:
        question = f"What does {names[0]} mean?"
    elif len(names) == _MOST_NAMED:
        question = f"What do {' and '.join(names)} mean?"
    else:
        question = f"What do {', '.join(names[:_MOST_NAMED])} and the others mean?"
    entries = (tag("div", tag("dt", name), tag("dd", text)) for name, text in explained.items())
    st.html(tag("details", tag("summary", question), tag("dl", *entries), class_="own glossary"))
