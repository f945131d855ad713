"""What a customer can try lowering on a bill, and why something may then cost more."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from lab import analyte_name
from overstrength.explain import readable
from surcharge import Bill, Comparison, Line, Mean, Step, money
from surcharge.charges.strength import total

MOVES_WITH = {"bod": "cod", "cbod": "cod"}
"""What BOD measures is part of what COD does, so taking it out lowers both."""


def means_to_try(bill: Bill) -> list[Mean]:
    """The strengths that cost something, and any that moves with one. Of sewers, the strongest."""
    charged = set()
    for step in (step for line in bill.lines for step in line.workings if step.amount):
        charged |= {(step.site, analyte) for analyte in step.rests_on}
    charged |= {(site, MOVES_WITH[key]) for site, key in charged if key in MOVES_WITH}
    charged |= {(site, k) for site, key in charged for k in MOVES_WITH if MOVES_WITH[k] == key}
    strongest: dict[str, Mean] = {}
    for mean in bill.means:
        if mean.value and (mean.site, mean.analyte) in charged:
            so_far = strongest.setdefault(mean.analyte, mean)
            if mean.value > (so_far.value or 0):
                strongest[mean.analyte] = mean
    return list(strongest.values())


def rises(comparison: Comparison) -> Iterator[str]:
    """A sentence or two for each part of a line that costs more than it did."""
    before = {line.key: _parts(line) for line in comparison.before.lines}
    currency = comparison.after.currency
    for line in comparison.after.lines:
        for name, steps in _parts(line).items():
            earlier = before.get(line.key, {}).get(name, [])
            if (rise := total(steps) - total(earlier)) > 0:
                subject = line.title if name == line.title else f"{line.title}: {name}"
                yield f"{subject} costs {money(rise, currency)} more. {_why(earlier, steps)}"


def _parts(line: Line) -> dict[str, list[Step]]:
    """A line's steps by analyte. Those that are for none go together, under the line's title."""
    parts: dict[str, list[Step]] = defaultdict(list)
    for step in line.workings:
        parts[analyte_name(step.analyte) or line.title].append(step)
    return parts


def _why(earlier: Sequence[Step], steps: Sequence[Step]) -> str:
    was, now = (earlier or steps)[0], steps[0]
    if was.threshold is not None and now.threshold is not None and now.threshold < was.threshold:
        fell = f"from {readable(was.threshold)} to {readable(now.threshold)} mg/L"
        return f"Its threshold falls {fell}. {now.note}".strip()
    if earlier and not total(earlier) and was.note:
        return f"It cost nothing as billed, for a reason that no longer holds: “{was.note}”"
    if now.site != was.site:
        return f"The sewer with the highest surcharge is now {now.site}."
    working = "; ".join(f"{step.label}, {step.arithmetic}" for step in steps if step.arithmetic)
    return f"It follows from the other figures{f' ({working})' if working else ''}."
