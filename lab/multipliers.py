"""Multipliers beside a unit, such as the `x1000` of `Result (mg/L x1000)`.

One that is found becomes part of the unit, which is then either read whole or refused.
"""

import re

_POWER = r"10\s*(?:\^|\*\*)\s*[-+]?\d+|10[⁻⁺]?[⁰¹²³⁴-⁹]+"
_THOUSANDS = r"(?:1[, ]?)?000(?:[, ]?000)*"
_TENS = r"10+|0[.,]0*1"
_WORDS = r"hundred|thousand|million|billion|millier"
_TIMES = r"(?:[x×*]\s*)"
_ANYWHERE = (
    rf"(?<![^\W_])(?:{_TIMES}?(?:{_POWER})|{_TIMES}(?:{_THOUSANDS}|10-\d+)|'?{_THOUSANDS}'?s"
    rf"|'{_THOUSANDS}|(?:in )?(?:{_WORDS})s(?: of| de)?)(?![^\W_])"
)
_ALONE = rf"{_TIMES}(?:{_TENS})|10+ ?[x×]|[/÷]? ?{_THOUSANDS}|{_TIMES}?10?e[-+]?\d+|{_WORDS}"
_MULTIPLIER = re.compile(rf"(?i){_ANYWHERE}|(?<![^(\[])\s*(?:{_ALONE})[\s,]*(?![^)\]])")
"""Some forms count anywhere. Those that a name may have count only alone, or alone in brackets."""
_LEADING = re.compile(rf"(?<=[(\[])\s*(?:{_TENS})\s*$")
"""A power of ten between a bracket and the unit, as in `(100 mg/L)`."""
_FACTOR = re.compile(
    rf"(?i){_ANYWHERE}|(?<![\w/.,])(?:{_TIMES}?(?:10+|1e[-+]?\d\d?)|{_THOUSANDS}|{_WORDS})(?![\w.,])"
)
"""In what is known to be a unit, as `million` is in `million US gal/d`."""
_EXPONENTS = {"hundred": 2, "thousand": 3, "millier": 3, "million": 6, "billion": 9}
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")


def split_multiplier(heading: str) -> tuple[str, str]:
    """A heading without its multiplier, and the multiplier.

    >>> [split_multiplier(text)[1] for text in ("BOD x10^3", "BOD (000s)", "BOD (thousand)")]
    ['x10^3', '000s', 'thousand']
    >>> [split_multiplier(text)[1] for text in ("Triton X-100", "Thousand Islands", "PCB 1000")]
    ['', '', '']
    """
    found = [each.strip(" ,") for each in _MULTIPLIER.findall(heading)]
    return _MULTIPLIER.sub("", heading), " ".join(found)


def split_around_unit(before: str, after: str) -> tuple[str, str]:
    """The same, for what a heading has before and after its unit.

    >>> split_around_unit("BOD (100 ", ")")
    ('BOD ( )', '100')
    """
    leading = "".join(_LEADING.findall(before)).strip()
    rest, multiplier = split_multiplier(f"{_LEADING.sub('', before)} {after}")
    return rest, f"{leading} {multiplier}".strip()


def prefixed(multiplier: str, spelling: str) -> str:
    """A unit with a multiplier, once.

    >>> prefixed("x1000", "mg/L"), prefixed("x1000", "x1000 mg/L")
    ('x1000 mg/L', 'x1000 mg/L')
    """
    if not multiplier or f" {multiplier} " in f" {spelling} ":
        return spelling
    return f"{multiplier} {spelling}".strip()


def split_exponent(spelling: str) -> tuple[str, int]:
    """A unit without its one multiplier, and that as a power of ten. Several are left in place.

    >>> split_exponent("million US gal"), split_exponent("10³ m3"), split_exponent("m3 x 1,000")
    (('US gal', 6), ('m3', 3), ('m3', 3))
    """
    found = _FACTOR.findall(spelling)
    if len(found) != 1:
        return spelling, 0
    return " ".join(_FACTOR.sub(" ", spelling).split()), _exponent(found[0].lower())


def _exponent(factor: str) -> int:
    if power := re.search(r"(?:\^|\*\*|\de|(?<=10)(?=[-⁰¹²³⁴-⁻]))\s*([-+⁻⁺]?[\d⁰¹²³⁴-⁹]+)", factor):
        return int(power[1].translate(_RAISED))
    return next((n for word, n in _EXPONENTS.items() if word in factor), factor.count("0"))
