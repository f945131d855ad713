"""Figures that are possible but unlikely, which a person is asked about."""

from collections.abc import Collection, Sequence

from lab import InputError

UNUSUAL = 10
"""A volume or a rate is queried when it is this many times the usual, or that much less."""


class QueryError(InputError):
    """Nothing was saved, because its problems have to be confirmed first."""


def ask(queries: Sequence[str], confirmed: Collection[str] | None) -> Sequence[str]:
    """Stop for any query that has not been confirmed in just those words.

    With None there is nobody to ask, as in a script, so the queries come back as warnings.
    """
    if confirmed is None:
        return queries
    if not set(queries) <= set(confirmed):
        raise QueryError(*queries)
    return ()
