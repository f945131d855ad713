"""Noticing text in another code page, which has been read as Windows-1252 for want of a mark.

No such reading fails, so it is judged by its words: `Café` is spelled as Western words are, and
`CafŽ` and `Öèíê` are not.
"""

import io
import re
from collections.abc import Iterable
from itertools import chain, filterfalse

from lab.common.text import wide_encoding

_ALPHABETS = (
    "àâçéèêëîïôùûüœæ",  # French and Dutch
    "äöüßé",  # German
    "áéíóúüñ",  # Spanish
    "áàâãçéêíóôõú",  # Portuguese
    "àèéíïòóúüç",  # Catalan
    "àèéìòù",  # Italian
    "åäöæøé",  # Nordic, without Icelandic, whose ý, þ and ð are more often Czech or Turkish
)
_SIGNS = "°µ±²³¹¼½¾×÷§¶©®™ºª€£¥¢«»“”„–—…•·¿¡†‡‰’\u2018\u2039\u203a\xb4\xa0\xad"
_WORD = re.compile(rb"[A-Za-z\x80-\xff]+")
"""The bytes of a word, with any signs that touch it, such as `Café` or `°C`."""
_ODD = re.compile(
    r"[a-zß-ÿ][À-Þ]"  # A capital after a small letter: cafÈ
    r"|[À-ÖØ-öø-ÿ]{3}"  # Cyrillic, Greek or Arabic: Öèíê
    r"|[A-Za-zÀ-ÿ][¹£¥¢¼½¾±¶§©¿¡†‡‰€„”™\u2039\u203a][a-zß-ÿ]"  # A sign inside a word: D¹browa
    r"|[A-Za-z]{2}[²³][a-z]|[a-z]{2}[a-ln-z][³‡]$"  # Bia³ystok and Micha³, but not dam³
    r"|^[£¥¼½¾¹][A-Za-zÀ-ÿ]{2}"  # £ódŸ
    r"|[À-ÿ][±¹¼½¾¶§¢£¥¿¡°µ]|[±¹¼½¾¶§¢£¥°µ²³º][À-ÿ]"  # Halves of Korean or Chinese: ¼ö
    r"|[¡¢£¥©®¶·¹¼½¾¿][¡-¿]|[¡-¿][¡¢£¥©®±¶·¹¼½¾¿]"  # The same: ¿ä±Ý
    r"|ì[a-z]{2}|ù[a-z]|eò$|^È[^v]|[aeiouy]è[aeiouk]|øí|^Pø[eií]"  # Czech: Dìèín, Plzeò
    r"|ñ(?![aeiouáéíóú])|õ(?!e)|êst|[aiou]º[a-z]"  # Polish, Hungarian, Romanian: Gdañsk, Gyõr
    r"|^[A-Za-z]*[a-z][–—][a-z]{1,2}$|^¡[CF]$"  # The Mac's Señor and °C
    r"|^æg$|^ø[CF]$"  # DOS's µg and °C
)
"""What no Western word has.

>>> [bool(_ODD.search(word)) for word in ("Bia³ystok", "Plzeò", "m³", "préféré", "«Été»")]
[True, True, False, False, False]
"""
_LONGEST_SHOWN = 30


def _is_western(word: str) -> bool:
    """
    >>> [_is_western(word) for word in ("Größe", "µg", "Dvoøák", "CafŽ")]
    [True, True, False, False]
    """
    letters = {letter.lower() for letter in word if not letter.isascii() and letter not in _SIGNS}
    return any(letters.issubset(alphabet) for alphabet in _ALPHABETS) and not _ODD.search(word)


def _is_utf_8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True


def _garbled_word(data: bytes) -> str:
    """The first word that is neither UTF-8 nor Western."""
    lines = filterfalse(bytes.isascii, io.BytesIO(data))
    words: Iterable[bytes] = chain.from_iterable(map(_WORD.findall, lines))
    for word in dict.fromkeys(words):
        if not _is_utf_8(word) and not _is_western(text := word.decode("cp1252", "replace")):
            return text[:_LONGEST_SHOWN]
    return ""


def misread(data: bytes) -> str:
    """Why some bytes do not seem to be in the encoding that they are read in, if they do not.

    >>> misread("Цинк".encode("cp1251")), misread("Café".encode("cp1252"))
    ('is not UTF-8, and as Windows-1252 it has text like "Öèíê"', '')
    """
    if (
        data.isascii()
        or wide_encoding(data)
        or _is_utf_8(data)
        or not (word := _garbled_word(data))
    ):
        return ""
    return f'is not UTF-8, and as Windows-1252 it has text like "{word}"'
