"""What a heading says of a flow, and whether its unit makes it a day's volume."""

import re
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction

from lab.common.advice import IN_A_PROFILE
from lab.common.problems import InputError
from lab.common.text import folded, narrowed
from lab.heading_units import multiplier_above
from lab.multipliers import split_exponent
from lab.units import Dimension, Unit, other_unit, unit
from lab.vocabulary import data

_FLOW = re.compile(r"(?i)(?<![a-z])(?:flows?|d[eé]bit)(?![a-z])(?!\W*(?:prop|weight|pace|comp))")
"""As in `Peak flow`, but not `Overflow` or `Flow-weighted`."""
_NAME = re.compile(
    r"(?i)(?:flow|discharge|d[eé]bit)[\W_]*?(?:volume|rate|journalier)|flow|discharge|d[eé]bit"
)
"""What a flow's unit comes after, such as `Flow rate`."""
_IDLE = re.compile(
    r"(?i)\b(?:daily|total|effluent|average|avg|mean|metered|measured|estimated|24[ -]?h(?:ou)?r?"
    r"|in(?! (?:thousand|million)s)|en)\b|[()\[\]:_]|,(?!\d)|^\s*-"
)
"""Words and signs that leave a unit as it is, as in `(metered, m3/d)`."""
_PER_DAY = re.compile(r"(?i)\s*(?:/|\bper |\s)\s*(?:d|day|j|jour)\b(?:-1)?|(?<=[l3³])d$")
"""As in `m3/d`, `m3 per day` and `MLD`."""
_SHORT = {"mgd": "million gal/d", "gpd": "gal/d", "kgpd": "thousand gal/d", "migd": "MIG/d"}
_SHORT |= {"igpd": "IG/d", "usgpd": "US gal/d", "usmgd": "million US gal/d"}
_RATE = re.compile(r"(?i)(?:/|\bper )\s*(?:s|sec|second|min|minute|h|hr|hour)\b|\b(?:gp[mh]|cfs)\b")
"""As in `L/s` and `gpm`."""
_MANY = {0: "", 3: "thousand ", 6: "million "}
_LARGEST_EXPONENT = 12
_EXAMPLES = '"m3/d" or "million US gal/d"'


def mentions_flow(heading: str) -> bool:
    """Whether a heading is about a flow of any sort.

    >>> mentions_flow("Peak flow (L/s)"), mentions_flow("Flow-weighted composite")
    (True, False)
    """
    return bool(_FLOW.search(heading))


def split_flow(heading: str) -> tuple[str, str]:
    """A flow's name, and all else that its heading says. Nothing is dropped, known or not.

    >>> split_flow("Daily flow, 1000 m3/d"), split_flow("Q (kL/d)")
    (('Daily flow', '1000 m3/d'), ('Q', 'kL/d'))
    """
    text = narrowed(heading)
    named = _NAME.search(text) or re.match(r"[^(\[]*", text)
    end = named.end() if named else 0
    return text[:end].strip(), _tidied(text[end:])


def _tidied(said: str) -> str:
    return " ".join(_IDLE.sub(" ", said).split())


def _volume(spelling: str) -> tuple[str, int]:
    """The volume in a day's flow, and the power of ten that it is multiplied by.

    >>> _volume("US MGD"), _volume("1000 m3 per day")
    (('US gal', 6), ('m3', 3))
    """
    full = " ".join(_SHORT.get(word.lower(), word) for word in _tidied(spelling).split())
    bare, exponent = split_exponent(full)
    return _PER_DAY.sub("", bare).strip(), exponent


def daily_flow(spelling: str) -> Unit | None:
    """The unit of a day's flow, such as m3/d or ML, when the spelling leaves no doubt.

    >>> daily_flow("1000 m3/d").scale, daily_flow("MLd").scale, daily_flow("MGD")
    (Fraction(1000, 1), Fraction(1000, 1), None)
    """
    volume, exponent = _volume(spelling)
    try:
        found = unit(volume, Dimension.VOLUME)
    except InputError:
        return None
    if abs(exponent) > _LARGEST_EXPONENT:
        return None
    return replace(found, scale=found.scale * Fraction(10) ** exponent)


def _either_gallon(spelling: str) -> list[str]:
    """The two things that an ambiguous unit may mean.

    >>> _either_gallon("MGD"), _either_gallon("m3/d")
    (['million US gal/d', 'million imperial gal/d'], [])
    """
    volume, exponent = _volume(spelling)
    many = data("units")["ambiguous_gallons"].get(folded(volume).replace(" ", "").rstrip("."))
    if many is None:
        return []
    exponent += split_exponent(many)[1]
    many = _MANY.get(exponent, f"10^{exponent} ")
    return [f"{many}{whose} gal/d" for whose in ("US", "imperial")]


def is_flow_unit(text: str) -> bool:
    """Whether a text is a unit of flow or a part of one, usable or not.

    >>> [is_flow_unit(text) for text in ("kL/d", "(gallons)", "L/s", "x1000", "MH-1")]
    [True, True, True, True, False]
    """
    if other_unit(text) == "flow" or multiplier_above(text):
        return True
    return bool(daily_flow(text) or _either_gallon(text) or _RATE.search(text))


def as_one_unit(*said: str) -> str:
    """What a heading and its cells say of a unit. If they disagree, it is no unit that is known.

    >>> as_one_unit("x1000", "m3/d"), as_one_unit("m3/d", "kL/d"), as_one_unit("m3/d", "L/s")
    ('x1000 m3/d', 'm3/d', 'm3/d L/s')
    """
    told = dict.fromkeys(filter(None, map(_tidied, said)))
    parts = [part for part in told if sum(f" {part} " in f" {other} " for other in told) == 1]
    meanings = {daily_flow(part) or tuple(_either_gallon(part)) or part for part in parts}
    return parts[0] if len(meanings) == 1 else " ".join(parts)


def settled(heading: str, spelling: str, chosen: Mapping[str, str]) -> str:
    """The file's unit, or a profile's. That may only fill a blank, or say whose gallon is meant.

    >>> chosen = {"flow": "million US gal/d"}
    >>> [settled("Flow", spelling, chosen) for spelling in ("", "MGD", "gpd")]
    ['million US gal/d', 'million US gal/d', 'gpd']
    """
    meanings = list(map(daily_flow, _either_gallon(spelling)))
    for key in (spelling, heading, split_flow(heading)[0]):
        if (choice := chosen.get(folded(key))) and (not spelling or daily_flow(choice) in meanings):
            return choice
    return spelling


def flow_objection(spelling: str) -> str:
    """Why a flow in this unit is not a day's volume, and what to do about it."""
    if not spelling:
        return (
            f"it has no unit; write one such as {_EXAMPLES} in the file, or give it for the "
            "flow's name under [units] " + IN_A_PROFILE
        )
    if either := _either_gallon(spelling):
        return (
            f'"{spelling}" may be in US or imperial gallons; write "{either[0]}" or "{either[1]}" '
            f'in the file, or put "{spelling}" = "{either[0]}" (or the other) under [units] '
            + IN_A_PROFILE
        )
    what = "a rate, which may not have held all day" if _RATE.search(spelling) else "not known"
    return f'the unit "{spelling}" is {what}; give the day\'s volume, such as in {_EXAMPLES}'
