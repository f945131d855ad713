"""All of a billing run's statements, to print or to send."""

import re
from collections.abc import Iterable, Iterator, Sequence
from enum import StrEnum
from io import BytesIO
from zipfile import ZipFile

from lab import InputError, Upload
from lab.common.periods import Period
from overstrength.access import Actor
from overstrength.documents import layout
from overstrength.documents.statement import statement_alone, statement_piece
from overstrength.ledger.settings import Settings
from overstrength.progress import Progress, quietly
from overstrength.store.database import Database
from overstrength.views.settings import get_settings
from overstrength.views.statements import Statement, statement, statement_numbers

STATEMENTS_IN_A_PART = 250
"""As many as a browser will wait for."""

# What a file's name cannot hold everywhere: account "12/A: x" becomes "12_A_x".
_UNSAFE = re.compile(r"[^\w-]+")


class Mailing(StrEnum):
    PDF = "pdf"
    TWO_SIDED = "two-sided"
    ZIP = "zip"


def statements_of_run(
    db: Database,
    actor: Actor,
    period: Period,
    form: Mailing,
    part: int | None = None,
    progress: Progress = quietly,
) -> Upload:
    """The bills issued for a period, or one part of them. Their adjustments are not among them."""
    numbers, name = statement_numbers(db, actor, period), f"statements-{period}"
    if not numbers:
        raise InputError(f"no bill has been issued for {period.words}")
    if part is not None and (part != 1 or len(numbers) > STATEMENTS_IN_A_PART):
        numbers, name = _part_of(numbers, part), f"{name}-part-{part}"

    def each_statement() -> Iterator[Statement]:
        for done, number in enumerate(numbers):
            progress(f"Writing {len(numbers):,} statements", done / len(numbers))
            yield statement(db, actor, number)

    settings = get_settings(db, actor)
    if form is Mailing.ZIP:
        return Upload(f"{name}.zip", _zipped(each_statement(), settings))
    pieces = (statement_piece(issued, settings) for issued in each_statement())
    title, two_sided = f"Statements for {period.words}", form is Mailing.TWO_SIDED
    return Upload(f"{name}.pdf", layout.bind(title, settings.utility, pieces, two_sided=two_sided))


def _part_of(numbers: Sequence[str], part: int) -> list[str]:
    first = (part - 1) * STATEMENTS_IN_A_PART
    if not 0 <= first < len(numbers):
        raise InputError(f"this run's statements have no part {part}")
    return list(numbers[first : first + STATEMENTS_IN_A_PART])


def _zipped(statements: Iterable[Statement], settings: Settings) -> bytes:
    file = BytesIO()
    with ZipFile(file, "w") as archive:
        for issued in statements:
            name = f"{_UNSAFE.sub('_', issued.account.code)[:60]}_{issued.record.number}.pdf"
            archive.writestr(name, statement_alone(issued, settings))
    return file.getvalue()
