"""The common analytes, explained to someone who is not a chemist."""

from collections.abc import Iterable

from lab.analytes import analyte_name
from lab.vocabulary import data


def glossary(analytes: Iterable[str]) -> dict[str, str]:
    """Explanations by the analytes' names. One that needs none, such as zinc, is left out.

    >>> list(glossary(["tss", "zinc", "bod", "tss"]))
    ['BOD', 'TSS']
    """
    wanted = set(analytes)
    return {analyte_name(key): text for key, text in data("glossary").items() if key in wanted}
