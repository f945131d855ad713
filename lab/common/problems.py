"""Bad input as values, so that every problem can be shown at once."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from difflib import get_close_matches
from types import UnionType
from typing import Any, NamedTuple, TypeVar

T = TypeVar("T")


class Problem(NamedTuple):
    """One thing wrong with the input: where it is, and what would settle it.

    A cause that names an option or a command is `Advice`, which a page words in its own way.
    """

    place: str
    cause: str

    def __str__(self) -> str:
        return f"{self.place}: " + self.cause if self.place else self.cause


class InputError(ValueError):
    """The input cannot be used as it stands. `problems` lists every reason."""

    def __init__(self, *problems: Problem | str) -> None:
        self.problems = tuple(
            dict.fromkeys(p if isinstance(p, Problem) else Problem("", p) for p in problems)
        )
        super().__init__(*self.problems)

    def __str__(self) -> str:
        if len(self.problems) == 1:  # Joining would make plain text of its advice.
            return str(self.problems[0])
        return "\n".join(map(str, self.problems))


class WrongTypeError(InputError, TypeError):
    """A program has passed one kind of thing where another belongs."""


def wrong_type(given: object, expected: str, place: str = "") -> WrongTypeError:
    """The error for such an argument."""
    return WrongTypeError(Problem(place, f"expected {expected}, but got {type(given).__name__}"))


def require(given: object, kind: type | UnionType, expected: str) -> None:
    """Stop unless an argument is of the kind that is expected."""
    if not isinstance(given, kind):
        raise wrong_type(given, expected)


def listed(given: object, kind: type[T], expected: str) -> list[T]:
    """The items of an argument that should hold only one kind of thing."""
    if isinstance(given, kind | str) or not isinstance(given, Iterable):
        raise wrong_type(given, expected)
    items = list(given)
    for item in items:
        require(item, kind, expected)
    return items


def attempt(problems: list[Problem], work: Callable[..., T], *arguments: Any) -> T | None:
    """Do some work, and add its problems to the list instead of stopping at them."""
    try:
        return work(*arguments)
    except InputError as error:
        problems.extend(error.problems)
        return None


def refuse(problems: Sequence[Problem]) -> None:
    """Stop if there are any problems."""
    if problems:
        raise InputError(*problems)


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put a place before the problems that arise inside, unless they name it already."""
    try:
        yield
    except InputError as error:
        placed = (
            p if p.place.startswith(place) else Problem(place, str(p)) for p in error.problems
        )
        raise _kind_of(error)(*placed) from None


def reworded(error: InputError, wording: Callable[[str], str]) -> InputError:
    """The same error, with each cause put in other words."""
    return _kind_of(error)(*(Problem(place, wording(cause)) for place, cause in error.problems))


def _kind_of(error: InputError) -> type[InputError]:
    return WrongTypeError if isinstance(error, WrongTypeError) else InputError


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A hint to end a message with, or nothing when no known word is close."""
    close = get_close_matches(word, list(known), n=3, cutoff=0.7)
    return f" (did you mean {' or '.join(close)}?)" if close else ""
