"""Money in each currency's own decimals and sign, which Babel knows."""

import unicodedata
from decimal import Decimal
from functools import cache
from typing import TYPE_CHECKING

from lab.common.numbers import Number, rounded

if TYPE_CHECKING:
    from babel import Locale

MOST_DECIMALS = 2
"""Bills are kept in hundredths, so a currency with thousandths cannot be billed."""

# Speed: these have hundredths and need no look-up, which saves the 130 ms that Babel takes to load.
_COMMON_SIGNS = dict.fromkeys(("CAD", "USD", "AUD", "NZD"), "$") | {"EUR": "€", "GBP": "£"}
_CENTS = ("¢", "c", "cent", "cents")
_PENCE = ("p", "penny", "pence")


def own_decimals(currency: str) -> int:
    """Two for dollars, none for yen and three for dinars. A code that is not known has two."""
    if currency in _COMMON_SIGNS:
        return 2
    from babel.numbers import get_currency_precision

    return get_currency_precision(currency)


def decimals(currency: str) -> int:
    """The decimals to which it is billed."""
    return min(own_decimals(currency), MOST_DECIMALS)


def payable(amount: Number, currency: str) -> Decimal:
    """Round half up to the currency's smallest unit: the cent, or the whole yen."""
    return rounded(amount, decimals(currency))


def sign_of(currency: str) -> str:
    """What stands before an amount at home. Empty for a currency that goes by letters.

    >>> sign_of("SGD"), sign_of("JPY"), sign_of("BRL"), sign_of("CHF")
    ('$', '¥', 'R$', '')
    """
    if currency in _COMMON_SIGNS:
        return _COMMON_SIGNS[currency]
    return next(filter(_ends_in_a_sign, _symbols(currency)), "")


def _ends_in_a_sign(symbol: str) -> bool:
    """As `HK$` does. `kr` does not, and a sign that is read from the right is not taken."""
    last = symbol[-1]
    return unicodedata.category(last) == "Sc" and unicodedata.bidirectional(last) == "ET"


@cache  # Speed: saves 30 µs for each amount that is written.
def _symbols(currency: str) -> tuple[str, ...]:
    """How it is written at home, and then abroad."""
    from babel.numbers import get_currency_symbol

    abroad = get_currency_symbol(currency, "en")
    home = _home_of(currency)
    return (_narrow(get_currency_symbol(currency, home)), abroad) if home else (abroad,)


def _home_of(currency: str) -> "Locale | None":
    """A country's code starts that of its currency."""
    from babel import Locale, UnknownLocaleError

    try:
        return Locale.parse(f"und_{currency[:2]}")
    except (UnknownLocaleError, ValueError):
        return None


def _narrow(sign: str) -> str:
    """A Japanese keyboard's yen sign is a wider character than ours."""
    return unicodedata.normalize("NFKC", sign)


def has_decimal_comma(currency: str) -> bool:
    """Whether those who use it write 1,25 for one and a quarter.

    >>> has_decimal_comma("EUR"), has_decimal_comma("BRL"), has_decimal_comma("USD")
    (True, True, False)
    """
    if currency in _COMMON_SIGNS:
        return currency == "EUR"
    from babel.numbers import get_decimal_symbol

    home = _home_of(currency)
    return home is not None and get_decimal_symbol(home) == ","


def is_hundredth(sign: str) -> bool:
    """Whether a figure with this sign is in cents or pence."""
    return sign in _CENTS or sign in _PENCE


def fits(sign: str, currency: str) -> bool:
    """Whether a sign, a code or a name can mean a currency. `$` stands for any.

    >>> [fits(sign, "GBP") for sign in ("£", "p", "GBP", "pounds", "$", "€", "US$")]
    [True, True, True, True, True, False, False]
    >>> fits("S$", "SGD"), fits("円", "JPY"), fits("cents", "JPY")
    (True, True, False)
    """
    if sign in ("$", currency, _COMMON_SIGNS.get(currency)):
        return True
    if sign in _PENCE:
        return currency == "GBP"
    if sign in _CENTS:
        return own_decimals(currency) == 2
    return _narrow(sign) in _spellings(currency)


def _spellings(currency: str) -> set[str]:
    from babel.numbers import get_currency_name

    spellings = {currency.lower(), *_symbols(currency)}
    if sign := sign_of(currency)[-1:]:
        spellings |= {sign, currency[0] + sign, currency[:2] + sign}  # $, C$ and CA$
    for count in (1, 2):
        spellings.add(get_currency_name(currency, count, "en").split()[-1])  # euro and euros
    if currency == "JPY":
        spellings.add("円")
    return spellings


def foreign(sign: str, currency: str) -> str:
    """Why a sign cannot stand in a tariff of this currency, or nothing when it can."""
    if fits(sign, currency):
        return ""
    return f'"{sign}" is not the tariff\'s currency, which is {currency}'


def money(amount: Number, currency: str, places: int | None = None) -> str:
    """`$1,234.50` or `¥1,235`. More `places` than the currency's own show unless they are zero."""
    least = decimals(currency)
    if places is None:
        # Earlier releases billed yen in hundredths, and an issued amount is shown as it was.
        is_in_hundredths = isinstance(amount, Decimal) and amount.as_tuple().exponent == -2
        places = 2 if is_in_hundredths else least
    whole, _, fraction = f"{rounded(amount, places):,f}".removeprefix("-").partition(".")
    fraction = fraction.rstrip("0").ljust(least, "0")
    figures = f"{whole}.{fraction}" if fraction else whole
    minus = "-" if amount < 0 else ""
    sign = sign_of(currency)
    return f"{minus}{sign}{figures}" if sign else f"{minus}{figures} {currency}"
