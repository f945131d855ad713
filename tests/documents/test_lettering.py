import pytest
from hypothesis import given
from hypothesis import strategies as st

from overstrength.documents import layout, lettering
from tests.documents.pdf import words


def printed(text, style=layout.BODY):
    pdf = layout.render("", "", iter([layout.text(text, style)]))
    return words(pdf).removesuffix("Page 1 of 1").strip()


@pytest.fixture
def _no_spare_fonts(monkeypatch):
    monkeypatch.setattr(lettering, "_SPARE_FONTS", ("no-such-font.ttf", __file__))


@pytest.mark.usefixtures("_no_spare_fonts")
@pytest.mark.parametrize("style", [layout.BODY, layout.STRONG], ids=["regular", "bold"])
def test_a_labs_symbols_and_western_names_print_on_any_machine(style):
    text = "5 µg/L m³ × − ÷ ± ≤ ≥ °C € Crème Łódka Straße “quoted”"
    assert printed(text, style) == text


@pytest.mark.usefixtures("_no_spare_fonts")
@pytest.mark.parametrize(
    ("typed", "shown"),
    [
        ("Erdő", "Erd[o]"),
        ("H₂S", "H[2]S"),
        ("中", "[U+4E2D]"),
        ("a\x00b", "a[U+0000]b"),
        ("Cafe\N{COMBINING ACUTE ACCENT}", "Café"),
        ("5 \N{GREEK SMALL LETTER MU}g", "5 \N{MICRO SIGN}g"),
    ],
)
def test_a_character_that_no_font_has_is_shown_legibly(typed, shown):
    assert printed(typed) == shown


@pytest.mark.skipif(not lettering._font_for("Ж"), reason="this machine has no Cyrillic font")
def test_other_scripts_use_a_font_on_this_machine():
    assert printed("Завод Erdő") == "Завод Erdő"


def test_a_right_to_left_script_is_never_printed_backwards():
    assert printed("\N{HEBREW LETTER ALEF}\N{HEBREW LETTER BET}") == "[U+05D0][U+05D1]"


@given(st.text(max_size=40))
def test_any_text_prints_without_a_missing_glyph(text):
    shown = printed(f"({text})")
    assert shown.startswith("(") and "\0" not in shown
