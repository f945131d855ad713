"""The run sheet: where a sampler goes on a day, and what to bring back."""

from collections import Counter
from collections.abc import Sequence
from itertools import groupby

from reportlab.platypus import KeepTogether

from lab import Kind
from lab.containers import bottles_for
from overstrength.documents import layout, parts
from overstrength.documents.bottle_words import bottle_rows, container_words
from overstrength.documents.layout import Story, text
from overstrength.explain import TextTable
from overstrength.ledger.settings import Settings
from overstrength.views.places import Stop

_BLANK = "_" * 11
_TO_FILL_IN = {
    Kind.COMPOSITE: ("Started", "Ended", "pH", "Temperature", "Flow"),
    Kind.GRAB: ("Time", "pH", "Temperature", "Flow"),
}


def run_sheet_pdf(settings: Settings, stops: Sequence[Stop]) -> bytes:
    """Each sampler's day starts on a page of its own."""
    runs = groupby(stops, lambda stop: (stop.sample.day, stop.sample.sampler))
    return layout.render("Run sheet", settings.utility, *(_run(settings, list(r)) for _, r in runs))


def _run(settings: Settings, stops: Sequence[Stop]) -> Story:
    first = stops[0].sample
    yield from parts.letterhead(settings, "Run sheet")
    yield layout.particulars(
        [
            ("Day", f"{first.day:%A}, {parts.long_date(first.day)}"),
            ("Sampler", first.sampler or _BLANK * 3),
            ("Bottles to pack", _packing_list(stops)),
        ]
    )
    for _, at_site in groupby(stops, lambda stop: stop.place):
        yield KeepTogether(list(_site(list(at_site))))


def _packing_list(stops: Sequence[Stop]) -> str:
    bottles = Counter(bottle for stop in stops for bottle in bottles_for(stop.sample.tests))
    return "\n".join(
        f"{count} × {container_words(bottle)}. {bottle.preservative}"
        for bottle, count in bottles.items()
    )


def _site(stops: Sequence[Stop]) -> Story:
    place = stops[0].place
    *_, heading = layout.heading(" · ".join(filter(None, [place.site, place.business])))
    yield heading
    is_shared = len(place.occupants) > 1
    contacts = [(n.name if is_shared else "Address", n.contact) for n in place.occupants]
    if place.description or any(contact for _, contact in contacts):
        yield layout.particulars([*contacts, ("Where to sample", place.description)])
    for sample, _ in stops:
        header = [f"{sample.number} · {sample.kind}", "Preservative", "Tests"]
        yield layout.table(TextTable(header, list(map(list, bottle_rows(sample.tests)))), (3, 4, 4))
        yield text("\n" + " ".join(f"{name} {_BLANK}" for name in _TO_FILL_IN[sample.kind]))
    yield text(f"Notes {_BLANK * 10}", layout.BODY)
