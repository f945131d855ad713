"""The utility's logo and name, as they head every page."""

from dashboard.ui.markup import Html, tag
from overstrength.ledger.settings import Settings


def letterhead(settings: Settings) -> Html:
    """The logo is in the markup itself, so that the sign-in page needs no other open address."""
    logo = tag("img", src=f"data:image/png;base64,{settings.logo}", alt="")
    name = tag("span", settings.utility or "Overstrength")
    return tag("div", logo if settings.logo else None, name, class_="own letterhead")
