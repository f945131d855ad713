"""A finding's figures, as the pages word them."""

from dashboard.ui import words
from dashboard.ui.words import Figure
from lab.common.numbers import plain
from limits import Finding

_FROM_AN_ARBITRARY_ZERO = ("pH", "°C", "°F")


def result(finding: Finding) -> Figure:
    return words.quantity(finding.figures[0], finding.unit, 24, finding.qualifier)


def named(name: str, figure: Figure) -> str:
    """`BOD 450 mg/L`, or `pH 7.2`, whose figure names it already."""
    return str(figure) if str(figure).startswith(name) else f"{name} {figure}"


def limit(finding: Finding) -> Figure:
    if finding.prohibited:
        return Figure("prohibited")
    return Figure(f"{finding.side} {words.quantity(finding.figures[1], finding.unit, 24)}")


def how_far(finding: Finding) -> str:
    """How far outside its limit a result is: `12.5% over`, `3 × the limit` or `0.4 under`."""
    if finding.prohibited:
        return "detected"
    if finding.value == finding.limit and not finding.qualifier:
        return "at the limit"
    distance = _distance(finding)
    return f"at least {distance}" if finding.qualifier else distance


def _distance(finding: Finding) -> str:
    if finding.bound == "max" and finding.limit and finding.unit not in _FROM_AN_ARBITRARY_ZERO:
        if (times := finding.severity) >= 2:
            return f"{words.quantity(times)}\xa0× the limit"
        return f"{plain((times - 1) * 100, 1)}% over"
    unit = "" if finding.unit == "pH" else finding.unit
    distance = words.quantity(abs(finding.value - finding.limit), unit, 6)
    return f"{distance} {'over' if finding.bound == 'max' else 'under'}"
