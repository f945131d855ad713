"""How long work says how far it has got."""

from collections.abc import Callable

Progress = Callable[[str, float], None]
"""Called with what is being done, and the share of the work that is finished."""


def quietly(_task: str, _done: float) -> None:
    """Report nothing."""
