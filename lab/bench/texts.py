"""A file's bench sheet as text, before anything is worked out."""

from dataclasses import dataclass, field

from lab.records import Source


@dataclass
class SheetText:
    source: Source
    rows: dict[int, dict[str, str]] = field(default_factory=dict)
    details: dict[str, str] = field(default_factory=dict)
    wrong: dict[int, str] = field(default_factory=dict)
    """Why each of the other rows cannot be read."""
    warnings: list[str] = field(default_factory=list)
