"""The lab's standards, blanks, duplicates and spikes, batch after batch."""

from collections.abc import Iterator, Sequence
from html import escape

import streamlit as st

from dashboard.technician.bench.starting import TEST_NAMES
from dashboard.ui import words
from dashboard.ui.blocks import nothing_yet, paragraph, section
from dashboard.ui.charts import Trace, draw
from dashboard.ui.markup import badge, link
from dashboard.ui.pickers import choice
from dashboard.ui.tables import Cells, table
from lab.bench.charts import CHARTS, ChartZone
from lab.bench.controls import control_unit
from lab.bench.rows import BenchRole
from overstrength.access import Actor
from overstrength.colours import ALARM, CAUTION, INK, MAIN, MUTED
from overstrength.store.database import Database
from overstrength.views.lab_quality import ChartPoint, control_charts

_MARKERS = {
    ChartZone.UNJUDGED: {"color": MUTED, "symbol": "circle-open", "size": 8},
    ChartZone.IN_CONTROL: {"color": MAIN, "symbol": "circle", "size": 8},
    ChartZone.WARNING: {"color": CAUTION, "symbol": "triangle-up", "size": 14},
    ChartZone.ACTION: {"color": ALARM, "symbol": "x", "size": 14},
}
_FAILED = {"color": ALARM, "symbol": "square-open", "size": 20}
_TONES = {ChartZone.IN_CONTROL: "good", ChartZone.WARNING: "warn", ChartZone.ACTION: "bad"}
_LINES = (
    ("Mean", 0, INK, "solid"),
    (f"Warning limit ({CHARTS['warn_at']} SD)", CHARTS["warn_at"], CAUTION, "dot"),
    (f"Action limit ({CHARTS['act_at']} SD)", CHARTS["act_at"], ALARM, "dash"),
)


def show(db: Database, actor: Actor) -> None:
    test = choice("Test", TEST_NAMES, "bench test")
    charts = {role: points for role, points in control_charts(db, actor, test).items() if points}
    if not charts:
        nothing_yet("No sheet of this test has all its controls read.")
        return
    paragraph(
        f"Each point is judged by the mean and standard deviation (SD) of up to {CHARTS['latest']} "
        "earlier points that passed. At a warning, run another control. At an action, find the "
        "cause first.",
        quiet=True,
    )
    for role, points in charts.items():
        section(f"{role.capitalize()}s", _standing(points))
        _chart(test, role, points)
        with st.expander(f"The {role}s as a table"):
            table(map(_point_row, reversed(points)))


def _standing(points: Sequence[ChartPoint]) -> str:
    latest = points[-1]
    failed = "" if latest.control.passed else " It failed the method’s own bound."
    if latest.zone is not ChartZone.UNJUDGED:
        return f"The latest point: {latest.zone}.{failed}"
    least = CHARTS["least"]
    return f"The latest point is not judged: limits need {least} earlier points that vary.{failed}"


def _chart(test: str, role: BenchRole, points: Sequence[ChartPoint]) -> None:
    """The points are evenly spaced, since a day can have several."""
    placed = [(x, point) for x, point in enumerate(points) if point.control.value is not None]
    traces = list(_limits(role, points))
    for zone, marker in _MARKERS.items():
        traces += _markers(zone.capitalize(), marker, [p for p in placed if p[1].zone is zone])
    failed = [each for each in placed if not each[1].control.passed]
    traces += _markers("Failed the method", _FAILED, failed)
    ticks = range(0, len(points), len(points) // 4 + 1)
    days = {"tickvals": list(ticks), "ticktext": [words.day(points[x].day) for x in ticks]}
    axis = {"title": {"text": control_unit(test, role)}}
    draw(traces, 320, f"{test} {role}", yaxis=axis, xaxis=days, showlegend=True)


def _markers(name: str, marker: Trace, placed: Sequence[tuple[int, ChartPoint]]) -> Iterator[Trace]:
    if placed:
        yield {
            "type": "scatter",
            "mode": "markers",
            "name": name,
            "marker": marker,
            "x": [x for x, _ in placed],
            "y": [float(point.control.value or 0) for _, point in placed],
            "hovertext": [escape(f"Sheet {p.sheet_id}: {p.control.finding}") for _, p in placed],
            "hoverinfo": "text",
        }


def _limits(role: BenchRole, points: Sequence[ChartPoint]) -> Iterator[Trace]:
    """Each is a step, half a place either side of its point."""
    judged = [(x, point.usual) for x, point in enumerate(points) if point.usual]
    for name, deviations, colour, dash in _LINES if judged else ():
        sides = [1] if role is BenchRole.DUPLICATE or not deviations else [1, -1]
        for side in sides:
            levels = [
                float(usual.mean + side * deviations * usual.deviation) for _, usual in judged
            ]
            yield {
                "type": "scatter",
                "mode": "lines",
                "name": name,
                "showlegend": side == 1,
                "line": {"color": colour, "dash": dash, "width": 1.5},
                "x": [x + half for x, _ in judged for half in (-0.5, 0.5)],
                "y": [level for level in levels for _ in range(2)],
                "hoverinfo": "skip",
            }


def _point_row(point: ChartPoint) -> Cells:
    passed = point.control.passed
    return {
        "Sheet": link(f"Sheet\xa0{point.sheet_id}", "bench", sheet=point.sheet_id),
        "Date": words.day(point.day),
        "Finding": words.sentence_case(point.control.finding),
        "By the method": badge("Passed", "good") if passed else badge("Failed", "bad"),
        "On the chart": badge(point.zone.capitalize(), _TONES.get(point.zone, "plain")),
    }
