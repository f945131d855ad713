"""Entering a tariff's rates, and reading a tariff's file."""

from collections.abc import Container, Mapping
from datetime import date
from itertools import count

import streamlit as st

from dashboard.ui.blocks import label
from lab import Upload
from lab.common.periods import DAY, add_months
from lab.common.rule_files import RuleFile
from limits import LimitSet
from overstrength.rule_files import rate_rows
from overstrength.writing.boxes import with_unit
from surcharge import Tariff


def next_start(tariff: Tariff | LimitSet, today: date) -> date:
    """The day after the newest rates end. Where they have no end, their next anniversary."""
    newest = tariff.versions[-1]
    if newest.end:
        return newest.end + DAY
    anniversaries = (add_months(newest.start, 12 * years) for years in count(1))
    return next(day for day in anniversaries if day > today)


def rates_input(
    tariff: Tariff, suggested: Mapping[str, str] | None = None, only: Container[str] | None = None
) -> dict[str, str]:
    """A box for each rate, holding the tariff's newest or what is suggested in its place."""
    rates = {}
    with st.grid(3, vertical_alignment="bottom"):
        for row in rate_rows(tariff.versions[-1].rules, tariff):
            if not row.name or (only is not None and row.name not in only):
                continue
            start = (suggested or {}).get(row.name, row.rate)
            now = f"Now {row.rate}" if start != row.rate else ""
            with st.container(gap="xxsmall"):
                named = label(row.charge, row.applies, now)
                key = f"rate {tariff.name} {row.name} {start}"
                typed = st.text_input(
                    named, start, key=key, label_visibility="collapsed", live=True
                )
            rates[row.name] = with_unit(typed, start)
    return rates


def rule_file(upload: Upload) -> RuleFile:
    return RuleFile.of_bytes(upload.name, upload.data)
