"""Plotly charts. Floats appear here, for drawing, and nowhere else."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from html import escape
from itertools import cycle
from typing import Any, NamedTuple

import streamlit as st

from dashboard.ui import words
from lab import Result
from lab.common.numbers import Number
from lab.common.periods import DAY
from limits.kinds import Bound
from overstrength.colours import ALARM, CAUTION, INK, LIMITS, MAIN, MUTED, OTHER_PARTY, RULE
from overstrength.views.trends import LimitStretch, Series

Trace = dict[str, Any]

_MARKERS = {
    "Result": {"color": MAIN, "symbol": "circle"},
    "Not detected (at its limit)": {"color": MAIN, "symbol": "triangle-down-open"},
    "Above range": {"color": MAIN, "symbol": "triangle-up"},
    "Left out of the mean": {"color": MUTED, "symbol": "x"},
    "Customer’s sample": {"color": OTHER_PARTY, "symbol": "diamond"},
    "Customer’s, not counted": {"color": OTHER_PARTY, "symbol": "diamond-open"},
    "Self-reported": {"color": OTHER_PARTY, "symbol": "pentagon"},
    "Self-reported, not counted": {"color": OTHER_PARTY, "symbol": "pentagon-open"},
}
_MOST_LABELLED = 8
_LIMIT_STYLES = [
    {"color": colour, "dash": dash}
    for colour, dash in zip(LIMITS, ("solid", "dash", "dot", "dashdot", "longdash"), strict=True)
]


class Bar(NamedTuple):
    label: str
    value: Number
    text: str


def samples_chart(
    points: Iterable[tuple[Result, str]], unit: str, lines: Sequence[Trace] = (), key: str = ""
) -> None:
    """Results through time, each with why it is left out, if it is."""
    groups: dict[str, list[tuple[Result, str]]] = {name: [] for name in _MARKERS}
    for result, left_out in points:
        groups[_marker(result, left_out)].append((result, left_out))
    traces = [
        {
            "type": "scatter",
            "mode": "markers",
            "name": name,
            "marker": _MARKERS[name] | {"size": 9},
            "x": [result.sample.date for result, _ in group],
            "y": [float(result.value or 0) for result, _ in group],
            "hovertext": [_about(*point) for point in group],
            "hoverinfo": "text",
        }
        for name, group in groups.items()
        if group
    ]
    axis = {"title": {"text": escape(unit)}, "tickformat": ",~r"}
    axis["rangemode"] = "normal" if unit == "pH" else "tozero"
    draw([*lines, *traces], 380, key, yaxis=axis, xaxis={"type": "date"}, showlegend=True)


def breach_marks(results: Sequence[Result], side: Bound) -> Trace:
    """A box around each result that breaks a limit. The furthest out are labelled too."""
    furthest_first = sorted(results, key=lambda each: each.value or 0, reverse=side == "max")
    word = "Over" if side == "max" else "Under"
    return {
        "type": "scatter",
        "mode": "markers+text",
        "name": f"{word} the limit",
        "marker": {"color": ALARM, "symbol": "square-open", "size": 17, "line": {"width": 2.5}},
        "x": [result.sample.date for result in furthest_first],
        "y": [float(result.value or 0) for result in furthest_first],
        "text": [word if n < _MOST_LABELLED else "" for n in range(len(results))],
        "textposition": "top center" if side == "max" else "bottom center",
        "textfont": {"color": ALARM, "weight": 700},
        "hoverinfo": "skip",
        "cliponaxis": False,
    }


def mean_line(series: Series) -> Trace:
    return _line("Running mean", series, {"color": INK, "width": 2})


def threshold_lines(named: Mapping[str, Series]) -> list[Trace]:
    dashes = ("dash", "dot", "dashdot")
    return [
        _line(f"{name} starts", series, {"color": CAUTION, "width": 1.5, "dash": dashes[n % 3]})
        for n, (name, series) in enumerate(named.items())
    ]


def limit_lines(named: Mapping[str, Sequence[LimitStretch]]) -> list[Trace]:
    """Each has its own colour and dashes."""
    return [
        _line(name, _steps(stretches), style | {"width": 1.5})
        for (name, stretches), style in zip(named.items(), cycle(_LIMIT_STYLES))
    ]


def _steps(stretches: Sequence[LimitStretch]) -> list[tuple[date, Number | None]]:
    """A figure runs to the midnight that ends its last day. With none in force, the line breaks."""
    corners: list[tuple[date, Number | None]] = []
    for days, figure in stretches:
        if corners and corners[-1][0] != days.start:
            corners.append((days.start, None))
        corners += [(days.start, figure), (days.end + DAY, figure)]
    return corners


def column_chart(bars: Sequence[Bar], unit: str, key: str) -> None:
    """Amounts from month to month."""
    trace = {
        "type": "bar",
        "x": [escape(bar.label).replace(" ", "<br>") for bar in bars],
        "y": [float(bar.value) for bar in bars],
        "hovertext": [escape(f"{bar.label}: {bar.text}") for bar in bars],
        "hoverinfo": "text",
        "marker": {"color": MAIN},
    }
    axis = {"title": {"text": escape(unit)}, "tickformat": ",~f"}
    months = {"type": "category", "showgrid": False, "tickangle": 0, "nticks": 7}
    draw([trace], 260, key, yaxis=axis, xaxis=months)


def share_chart(bars: Sequence[Bar], key: str) -> None:
    """The parts of a whole, each with its amount written beside it."""
    trace = {
        "type": "bar",
        "orientation": "h",
        "y": [escape(bar.label) for bar in bars],
        "x": [float(bar.value) for bar in bars],
        "text": [escape(bar.text) for bar in bars],
        "hoverinfo": "skip",
        "marker": {"color": MAIN},
    }
    names = {"type": "category", "autorange": "reversed", "showgrid": False}
    draw([trace], 24 + 38 * len(bars), key, yaxis=names, xaxis={"visible": False})


def _marker(result: Result, left_out: str) -> str:
    if result.sample.self_reported:
        return "Self-reported, not counted" if left_out else "Self-reported"
    if result.sample.by_customer:
        return "Customer’s, not counted" if left_out else "Customer’s sample"
    if left_out:
        return "Left out of the mean"
    return {"<": "Not detected (at its limit)", ">": "Above range", "": "Result"}[result.qualifier]


def _about(result: Result, left_out: str) -> str:
    sample = result.sample
    parts = (words.measured(result), f"{sample.id}, {words.day(sample.date)}", left_out)
    return "<br>".join(escape(part, quote=False) for part in parts if part)


def _line(
    name: str, series: Sequence[tuple[date, Number | None]], style: Mapping[str, Any]
) -> Trace:
    return {
        "type": "scatter",
        "mode": "lines",
        "name": escape(name, quote=False),
        "line": dict(style),
        "x": [day for day, _ in series],
        "y": [None if value is None else float(value) for _, value in series],
        "yhoverformat": ",.5~r",
    }


def draw(traces: Sequence[Trace], height: int, key: str, **layout: Any) -> None:
    for axis in ("xaxis", "yaxis"):
        quiet = {"gridcolor": RULE, "automargin": True, "zeroline": False, "ticklabelstandoff": 6}
        layout[axis] = quiet | layout[axis]
    layout = {
        "template": {},
        "height": height,
        "margin": {"l": 8, "r": 8, "t": 8, "b": 8},
        "font": {"color": INK, "size": 13, "family": '"Source Sans", sans-serif'},
        "legend": {"orientation": "h", "y": 1.02, "yanchor": "bottom"},
        "showlegend": False,
        "dragmode": False,
    } | layout
    figure = {"data": list(traces), "layout": layout}
    st.plotly_chart(figure, theme=None, key=f"chart {key}", config={"displayModeBar": False})
