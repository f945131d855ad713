"""An account's strength through time, and the loads that follow from it."""

import streamlit as st

from dashboard.ui import charts, words
from dashboard.ui.blocks import Tile, nothing_yet, section, tiles
from dashboard.ui.charts import Bar
from dashboard.ui.markup import stacked
from dashboard.ui.tables import Cells, long_table, table
from lab import ANALYTES, analyte_name
from overstrength.access import Actor
from overstrength.explain import NOT_ASSESSED
from overstrength.store.database import Database
from overstrength.views.accounts import AccountFile
from overstrength.views.trends import Point, Trend, account_trends


def show(db: Database, actor: Actor, account: AccountFile) -> None:
    if not (trends := account_trends(db, actor, account.code)):
        nothing_yet("This account has no results yet. They appear once the lab enters them.")
        return
    if len({trend.site for trend in trends}) > 1:
        labels = {f"{analyte_name(trend.analyte)} at {trend.site}": trend for trend in trends}
    else:
        labels = {analyte_name(trend.analyte): trend for trend in trends}
    trend = labels[st.selectbox("Analyte", list(labels), width=360)]
    unit = ANALYTES[trend.analyte].dimension
    tiles(*_figures(trend, unit))
    lines = [*charts.threshold_lines(trend.thresholds), *charts.limit_lines(trend.limits)]
    if trend.running_mean:
        lines.append(charts.mean_line(trend.running_mean))
    charts.samples_chart(trend.points, unit, lines, "trend")
    with st.expander("The results as a table"):
        long_table(f"points {account.code}", trend.points[::-1], _point_row)
    if trend.loads:
        _loads(trend)


def _figures(trend: Trend, unit: str) -> list[Tile]:
    latest = trend.points[-1]
    note = ", ".join(filter(None, (words.day(latest.result.sample.date), latest.left_out)))
    figures = [Tile("Latest result", words.measured(latest.result), note)]
    if trend.missing:
        figures.append(Tile("Running mean", NOT_ASSESSED, trend.missing))
    elif trend.running_mean:
        day, mean = trend.running_mean[-1]
        figures.append(Tile("Running mean", words.quantity(mean, unit), f"to {words.day(day)}"))
    if trend.thresholds:
        name, series = next(iter(trend.thresholds.items()))
        figures.append(Tile("Charged above", words.quantity(series[-1][1], unit), name))
    for name, series in trend.limits.items():
        figures.append(Tile(name, words.quantity(series[-1][1], unit, 6)))
    return figures


def _point_row(point: Point) -> Cells:
    sample = point.result.sample
    return {
        "Date": words.day(sample.date),
        "Sample": stacked(sample.id, sample.kind.capitalize()),
        "Result": words.measured(point.result),
        "Left out": words.sentence_case(point.left_out),
    }


def _loads(trend: Trend) -> None:
    section(f"{analyte_name(trend.analyte)} load", "Each month’s volume at its running mean.")
    bars = [
        Bar(f"{load.month.end:%b %Y}", load.kilograms, words.quantity(load.kilograms, "kg"))
        for load in trend.loads
    ]
    charts.column_chart(bars, "kg", "loads")
    with st.expander("The loads as a table"):
        table(
            {
                "Month": load.month.words,
                "Volume": words.quantity(load.cubic_metres, "m³"),
                "Mean": words.quantity(load.mean, "mg/L"),
                "Load": words.quantity(load.kilograms, "kg"),
            }
            for load in reversed(trend.loads)
        )
