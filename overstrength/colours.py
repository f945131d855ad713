"""The one colour scheme of the pages, the charts and the PDFs."""

MAIN = "#0f6674"
INK = "#1d2b30"
MUTED = "#56676d"
RULE = "#dfe6e8"
EDGE = "#cfdadd"
WASH = "#f3f7f8"
CAUTION = "#b7791f"
ALARM = "#b3382c"
OTHER_PARTY = "#7a4fb0"

LIMITS = (ALARM, "#c2399a", "#2f5fd0", "#6b3a1e", "#3d8b37")
"""For several limits on one chart."""

TONES = {
    "plain": ("#44555b", "#e9eef0"),
    "good": ("#1b5e35", "#e2f3e8"),
    "info": ("#0d5361", "#e2f0f5"),
    "warn": ("#6e4a08", "#fcf2d9"),
    "bad": ("#96271c", "#fbe6e3"),
    "aside": ("#533079", "#efe7f7"),
}
"""Text, and the tint behind it."""
