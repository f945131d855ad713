"""The colours, for Streamlit, the charts and the style sheet alike."""

from importlib.resources import files

MAIN = "#0f6674"
INK = "#1d2b30"
MUTED = "#5d6e74"
RULE = "#dfe6e8"
WASH = "#f3f7f8"
CAUTION = "#b7791f"
ALARM = "#b3382c"
OTHER_PARTY = "#7a4fb0"

STREAMLIT_THEME = {
    "theme.base": "light",
    "theme.primaryColor": MAIN,
    "theme.linkColor": MAIN,
    "theme.textColor": INK,
    "theme.backgroundColor": "#ffffff",
    "theme.secondaryBackgroundColor": WASH,
    "theme.borderColor": "#cfdadd",
    "theme.showWidgetBorder": True,
    "theme.baseFontSize": 15,
}


def static(name: str) -> str:
    return files("dashboard").joinpath("static", name).read_text(encoding="utf-8")


def style_sheet(name: str) -> str:
    colours = {"main": MAIN, "ink": INK, "muted": MUTED, "rule": RULE, "wash": WASH, "alarm": ALARM}
    variables = "".join(f"--{key}: {colour};" for key, colour in colours.items())
    return f"<style>:root {{{variables}}}\n{static(name)}</style>"
