"""The colour scheme, as Streamlit and the style sheets take it."""

from importlib.resources import files

from overstrength.colours import ALARM, EDGE, INK, MAIN, MUTED, RULE, TONES, WASH

STREAMLIT_THEME = {
    "theme.base": "light",
    "theme.primaryColor": MAIN,
    "theme.linkColor": MAIN,
    "theme.textColor": INK,
    "theme.backgroundColor": "#ffffff",
    "theme.secondaryBackgroundColor": WASH,
    "theme.borderColor": EDGE,
    "theme.showWidgetBorder": True,
    "theme.baseFontSize": 15,
}


def static(name: str) -> str:
    return files("dashboard").joinpath("static", name).read_text(encoding="utf-8")


def style_sheet(name: str) -> str:
    colours = {"main": MAIN, "ink": INK, "muted": MUTED, "alarm": ALARM}
    colours |= {"rule": RULE, "edge": EDGE, "wash": WASH}
    for tone, (text, tint) in TONES.items():
        colours |= {tone: text, f"{tone}-tint": tint}
    variables = "".join(f"--{key}: {colour};" for key, colour in colours.items())
    return f"<style>:root {{{variables}}}\n{static(name)}</style>"
