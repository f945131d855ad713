"""Advice that is followed in one way at a terminal, and in another on a page or in a program."""

from typing import Self

_LONGEST = 1_000
_KEPT = 250


class Advice(str):
    """A message as the command line gives it, which also knows how it is worded elsewhere.

    Join it to other text with `+`. An f-string keeps only the command line's wording.

    >>> message = "there is no site; " + give("site")
    >>> print(message, on_a_page(message), in_a_program(message), sep="\\n")
    there is no site; give --site
    there is no site; give the site below
    there is no site; give ReadOptions(site=...)
    """

    page: str
    program: str

    def __new__(cls, terminal: str, page: str | None = None, program: str | None = None) -> Self:
        advice = super().__new__(cls, terminal)
        advice.page = terminal if page is None else page
        advice.program = terminal if program is None else program
        return advice

    def __add__(self, after: str) -> "Advice":
        return _joined(self, after)

    def __radd__(self, before: str) -> "Advice":
        return _joined(before, self)

    def __str__(self) -> str:
        return self


def on_a_page(message: str) -> str:
    """A message for someone who has a page's controls, and no options to give."""
    return message.page if isinstance(message, Advice) else message


def in_a_program(message: str) -> str:
    """A message for someone who calls the library."""
    return message.program if isinstance(message, Advice) else message


def abridged(message: str) -> str:
    """A message that quotes a very long cell, with only its start and the advice at its end."""
    if len(message) <= _LONGEST:
        return message
    forms = (message, on_a_page(message), in_a_program(message))
    return Advice(*(f"{form[:_KEPT]}…{form[-_KEPT:]}" for form in forms))


def _joined(first: str, second: str) -> Advice:
    return Advice(
        f"{first}{second}",
        page=on_a_page(first) + on_a_page(second),
        program=in_a_program(first) + in_a_program(second),
    )


def give(name: str) -> Advice:
    """Ask for one of the options that fill in what a file lacks."""
    return Advice(f"give --{name}", f"give the {name} below", f"give ReadOptions({name}=...)")


def option(name: str) -> Advice:
    """An aside such as ` (--supersede)`. A page has a control for it, and says nothing."""
    return Advice(f" (--{name})", page="")


def command(words: str, page: str = "") -> Advice:
    """An aside that names a command, or the `page` that does the same."""
    return Advice(f" (`overstrength {words}`)", page=f" ({page})" if page else "")


IN_A_PROFILE = Advice("in a profile (--profile)", "in a profile", "in ReadOptions(profile=...)")
