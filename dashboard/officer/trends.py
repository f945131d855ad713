"""An account's strength through time, and the loads that follow from it."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

import streamlit as st

from dashboard.ui import charts, words
from dashboard.ui.blocks import Tile, nothing_yet, section, tiles
from dashboard.ui.charts import Bar
from dashboard.ui.markup import badge, stacked
from dashboard.ui.tables import Cells, long_table, table
from lab import analyte_name
from lab.display_units import DisplayUnits
from lab.units import Dimension
from limits.kinds import LOAD_UNIT, Bound, LimitKind
from limits.shown import in_shown_unit
from overstrength.access import Actor
from overstrength.explain import NOT_ASSESSED
from overstrength.store.database import Database
from overstrength.views.accounts import AccountFile
from overstrength.views.trends import LimitStretch, Load, Point, Series, Trend, account_trends
from overstrength.views.units import display_units

_BREACHES: dict[Bound, str] = {"max": "Over the limit", "min": "Under the limit"}


def show(db: Database, actor: Actor, account: AccountFile) -> None:
    if not (trends := account_trends(db, actor, account.code)):
        nothing_yet("This account has no results yet. They appear once the lab enters them.")
        return
    if len({trend.site for trend in trends}) > 1:
        labels = {f"{analyte_name(trend.analyte)} at {trend.site}": trend for trend in trends}
    else:
        labels = {analyte_name(trend.analyte): trend for trend in trends}
    trend = labels[st.selectbox("Analyte", list(labels), width=360)]
    units = display_units(db, actor, account=account.code)
    trend = _shown(trend, units)
    tiles(*_figures(trend), *_limit_tiles(trend, units))
    drawn = {
        _limit_name(kind): stretches
        for kind, stretches in trend.limits.items()
        if not (kind.basis.is_load or kind.outright)
    }
    lines = [*charts.threshold_lines(trend.thresholds), *charts.limit_lines(drawn)]
    if trend.running_mean:
        lines.append(charts.mean_line(trend.running_mean))
    standing = [point for point in trend.points if point.stands]
    for side in _BREACHES:
        if breaking := [point.result for point in standing if point.breaks == side]:
            lines.append(charts.breach_marks(breaking, side))
    points = [(point.result, point.left_out) for point in standing]
    charts.samples_chart(points, trend.unit, lines, "trend")
    with st.expander("The results as a table"):
        long_table(f"points {account.code}", trend.points[::-1], _point_row)
    if trend.loads:
        _loads(trend, units)


def _shown(trend: Trend, units: DisplayUnits) -> Trend:
    """The trend in the utility's units."""
    kept = trend.unit
    if (unit := in_shown_unit(0, kept, units)[1]) == kept:
        return trend

    def point(each: Point) -> Point:
        value = each.result.value
        shown = None if value is None else in_shown_unit(value, kept, units)[0]
        return each._replace(result=each.result._replace(value=shown, unit=unit))

    def level(figure: Fraction) -> Fraction:
        return Fraction(in_shown_unit(figure, kept, units)[0])

    def line(series: Series) -> Series:
        return tuple((day, level(figure)) for day, figure in series)

    return replace(
        trend,
        unit=unit,
        points=tuple(map(point, trend.points)),
        running_mean=line(trend.running_mean),
        thresholds={name: line(series) for name, series in trend.thresholds.items()},
        limits={
            kind: [LimitStretch(days, level(figure)) for days, figure in stretches]
            for kind, stretches in trend.limits.items()
        },
    )


def _figures(trend: Trend) -> list[Tile]:
    standing = [point for point in trend.points if point.stands]
    latest, unit = (standing or trend.points)[-1], trend.unit
    breach = _BREACHES[latest.breaks].lower() if latest.breaks else ""
    note = ", ".join(filter(None, (words.day(latest.result.sample.date), breach, latest.left_out)))
    figures = [Tile("Latest result", words.measured(latest.result), note, urgent=bool(breach))]
    if trend.missing:
        figures.append(Tile("Running mean", NOT_ASSESSED, trend.missing))
    elif trend.running_mean:
        day, mean = trend.running_mean[-1]
        figures.append(Tile("Running mean", words.quantity(mean, unit), f"to {words.day(day)}"))
    if trend.thresholds:
        name, series = next(iter(trend.thresholds.items()))
        figures.append(Tile("Charged above", words.quantity(series[-1][1], unit), name))
    return figures


def _limit_name(kind: LimitKind) -> str:
    return "Limit" if kind.key == "max" else f"Limit: {kind.label.lower()}"


def _limit_tiles(trend: Trend, units: DisplayUnits) -> Iterator[Tile]:
    for kind, stretches in trend.limits.items():
        days, latest = stretches[-1]
        figure: str = words.quantity(latest, trend.unit, 6)
        if kind.outright:
            figure = "none allowed"
        elif kind.basis.is_load:
            figure = words.quantity(*in_shown_unit(latest, LOAD_UNIT, units), 6)
        ended = f"until {words.day(days.end)}" if days.end < trend.days.end else ""
        yield Tile(_limit_name(kind), figure, ended)


def _point_row(point: Point) -> Cells:
    sample = point.result.sample
    return {
        "Date": words.day(sample.date),
        "Sample": stacked(sample.id, sample.kind.capitalize()),
        "Result": words.measured(point.result),
        "Limit": badge(_BREACHES[point.breaks], "bad") if point.breaks else "",
        "Left out": words.sentence_case(point.left_out),
    }


def _loads(trend: Trend, units: DisplayUnits) -> None:
    def mass(load: Load) -> Fraction:
        return units.converted(load.kilograms, Dimension.MASS)

    section(f"{analyte_name(trend.analyte)} load", "Each month’s volume at its running mean.")
    bars = [
        Bar(f"{load.month.end:%b %Y}", mass(load), words.quantity(mass(load), units.mass))
        for load in trend.loads
    ]
    charts.column_chart(bars, units.mass, "loads")
    with st.expander("The loads as a table"):
        table(
            {
                "Month": load.month.words,
                "Volume": words.volume(load.cubic_metres, units),
                "Mean": words.quantity(load.mean, "mg/L"),
                "Load": words.quantity(mass(load), units.mass),
            }
            for load in reversed(trend.loads)
        )
