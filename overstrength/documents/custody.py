"""The chain-of-custody form, with what has been recorded filled in and room for the rest."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime
from itertools import groupby

from reportlab.platypus import Table

from overstrength import colours
from overstrength.documents import layout, parts
from overstrength.documents.bottle_words import bottle_rows
from overstrength.documents.layout import Story, heading, text
from overstrength.explain import TextTable
from overstrength.ledger.planned_samples.records import TrackedSample
from overstrength.ledger.settings import Settings
from overstrength.views.places import Stop

_LEAST_HAND_OVERS = 3
_SEALS = {True: "Intact", False: "Broken", None: ""}


def custody_pdf(settings: Settings, stops: Sequence[Stop]) -> bytes:
    """A form for each visit: one sampler at one site on one day."""
    visits = groupby(stops, lambda stop: (stop.sample.day, stop.sample.sampler, stop.place))
    forms = (_form(settings, list(visit)) for _, visit in visits)
    return layout.render("Chain of custody", settings.utility, *forms)


def _form(settings: Settings, stops: Sequence[Stop]) -> Story:
    samples, place = [stop.sample for stop in stops], stops[0].place
    yield from parts.letterhead(settings, "Chain of custody")
    yield layout.particulars(
        [
            ("Site", ": ".join(filter(None, [place.site, place.description]))),
            ("Business", "\n".join(f"{each.name}\n{each.contact}" for each in place.occupants)),
            ("Sampler", samples[0].sampler or "_" * 40),
        ]
    )
    yield from heading("Samples")
    header = ["Number", "Date", "Kind", "Started", "Ended, or grabbed", "Sampler’s signature"]
    yield _to_write_in(header, list(map(_collection, samples)), (2, 2, 2, 3, 3, 4))
    yield from heading("Bottles", minor=True)
    rows = [[sample.number, *row] for sample in samples for row in bottle_rows(sample.tests)]
    header = ["Number", "Container", "Preservative", "Tests"]
    yield layout.table(TextTable(header, rows), (2, 4, 5, 5))
    yield from heading("Hand-overs")
    header = ["Samples", "Date and time", "Given by", "Signature", "Taken by", "Signature"]
    yield _to_write_in(header, _hand_overs(samples), (2, 3, 2.5, 3, 2.5, 3))
    yield from heading("On receipt at the lab")
    header = ["Number", "Lab", "Seal", "Temperature, °C", "Lab’s number"]
    yield _to_write_in(header, list(map(_receipt, samples)), (2, 5, 2.5, 3, 3.5))
    yield text(
        "Both people sign at each hand-over. This form stays with the bottles.", layout.SMALL
    )


def _collection(sample: TrackedSample) -> list[str]:
    times = (_moment(sample.started), _moment(sample.ended))
    return [sample.number, str(sample.day), sample.kind.capitalize(), *times, ""]


def _hand_overs(samples: Sequence[TrackedSample]) -> list[list[str]]:
    """Samples that changed hands together share a line, and there is always a line to spare."""
    together = defaultdict(list)
    for sample in samples:
        for each in sample.hand_overs:
            together[each.at, each.given_by, each.taken_by].append(sample.number)
    rows = [
        ["\n".join(numbers), _moment(at), given_by, "", taken_by, ""]
        for (at, given_by, taken_by), numbers in sorted(together.items())
    ]
    return rows + [[""] * 6] * max(1, _LEAST_HAND_OVERS - len(rows))


def _receipt(sample: TrackedSample) -> list[str]:
    if not (receipt := sample.receipt):
        return [sample.number, "", "", "", ""]
    temperature = receipt.temperature or ""
    if receipt.too_warm:
        temperature += " (too warm)"
    return [
        sample.number,
        receipt.lab,
        _SEALS[receipt.seal_intact],
        temperature,
        receipt.lab_number,
    ]


def _moment(at: datetime | None) -> str:
    return f"{at:%Y-%m-%d %H:%M}" if at else ""


def _to_write_in(header: list[str], rows: list[list[str]], shares: Sequence[float]) -> Table:
    """A table of boxes that are tall enough for a pen."""
    table = layout.table(TextTable(header, rows), shares)
    table.setStyle(
        [
            ("BOTTOMPADDING", (0, 1), (-1, -1), 18),
            ("TOPPADDING", (0, 1), (-1, -1), 8),
            ("GRID", (0, 1), (-1, -1), 0.4, colours.EDGE),
        ]
    )
    return table
