"""Finding the account of each row in a list of volumes."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, field

from lab import Problem
from lab.common.problems import attempt, did_you_mean, located
from lab.reading.plain_lists import ListedRow, PlainList
from overstrength.ledger.lists.account_numbers import KnownNumbers, refuse_if_rounded, zeros_query
from overstrength.ledger.volumes.rows import has_a_figure
from overstrength.questions import Interview, ListQuestion, UnansweredError

UNKNOWN_ACCOUNTS = "unknown-accounts"
"""The key of the question, and the name of its option."""
_MOST_FOR_A_HINT = 1000
_MOST_HINTS = 20


@dataclass
class AccountRows:
    """A billing system's list has every customer, and only some may be accounts here."""

    known: list[ListedRow] = field(default_factory=list)
    unknown: list[tuple[ListedRow, str]] = field(default_factory=list)
    """Each with what to say of it."""
    queries: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)


def by_account(listing: PlainList, codes: Collection[str], interview: Interview) -> AccountRows:
    found, numbers = AccountRows(), KnownNumbers(codes)
    in_the_list = {row.cells["account"] for row in listing}
    for row in listing:
        code = row.cells["account"]
        if code in codes or not code or not has_a_figure(row):
            found.known.append(row)
        elif (alike := numbers.with_its_zeros(code)) and alike not in in_the_list:
            found.known.append(ListedRow(row.place, row.cells | {"account": alike}))
            found.queries.append(zeros_query(row.place, code, alike))
        else:
            attempt(found.problems, _check, row)
            is_few = len(codes) < _MOST_FOR_A_HINT and len(found.unknown) < _MOST_HINTS
            hint = did_you_mean(code, codes) if is_few else ""
            found.unknown.append((row, f'there is no account "{code}"{hint}'))
    if found.unknown and not _are_left_out(found, interview):
        found.problems += (Problem(row.place, said) for row, said in found.unknown)
    return found


def _check(row: ListedRow) -> None:
    with located(row.place):
        refuse_if_rounded(row.cells["account"])


def _are_left_out(found: AccountRows, interview: Interview) -> bool:
    codes = list(dict.fromkeys(row.cells["account"] for row, _ in found.unknown))
    others = f", nor are {len(codes) - 1:,} more" if codes[1:] else ""
    question = ListQuestion(
        key=UNKNOWN_ACCOUNTS,
        text=f"account {codes[0]} is not on record{others}. Add any that should be billed here, "
        "or correct their numbers, before leaving out the rest.",
        choices={"skip": "Leave their rows out, so that they reach no bill"},
        place=found.unknown[0][0].place,
        option=UNKNOWN_ACCOUNTS,
    )
    with suppress(UnansweredError):
        return bool(interview.answer(question))
    return False
