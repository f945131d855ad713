"""What a reader is given: files, and what they leave unsaid."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from hashlib import sha256
from os import PathLike
from pathlib import Path
from typing import Literal

from lab.common.problems import InputError, Problem, located, require
from lab.common.text import printable
from lab.profiles import Profile
from lab.records import Kind, Sample

DateOrder = Literal["dmy", "mdy"]

MAX_FILE_BYTES = 500_000_000
MAX_UNPACKED_BYTES = 1_000_000_000
MAX_ROWS = 5_000_000
MAX_COLUMNS = 2_000
MAX_CELLS = 200_000_000
MAX_SHEET_CELLS = 30_000_000
MAX_CELL_LENGTH = 32_767
"""In characters. It is Excel's own limit."""


@dataclass(frozen=True)
class Upload:
    """A file's content, with the name to report it under."""

    name: str
    data: bytes = field(repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "name", printable(self.name))

    @cached_property  # Speed: an import asks three times. Saves 0.6 s in 1,000,000 results.
    def fingerprint(self) -> str:
        """The SHA-256 of its content."""
        return sha256(self.data).hexdigest()


InputFile = str | Path | Upload

FindPlanned = Callable[[Collection[str]], Mapping[str, Sample]]
"""Given some of the utility's own sample numbers, the planned samples that have them."""


@dataclass(frozen=True)
class ReadOptions:
    """`site`, `kind` and `unit` fill in what a file lacks, and never overrule it."""

    site: str = ""
    kind: Kind | None = None
    unit: str = ""
    dates: DateOrder | None = None
    skip_bad_rows: bool = False
    profile: Profile | None = None
    find_planned: FindPlanned | None = None

    def settled(self) -> Profile:
        """The profile, with these options laid over it."""
        given = {
            "site": self.site.strip(),
            "unit": self.unit.strip(),
            "dates": self.dates,
            "kind": self.kind,
        }
        changes = {name: value for name, value in given.items() if value}
        return (self.profile or Profile()).model_copy(update=changes)


NO_OPTIONS = ReadOptions()


class NotAResultError(Exception):
    """An entry is something other than a sample's result. The argument is the reason."""


class NoValueError(NotAResultError):
    """A cell is blank, or says something like `n/a`."""

    def __init__(self) -> None:
        super().__init__("no result")


class UnsettledError(InputError):
    """The file as a whole leaves something open, so skipping rows is no answer."""


def check_size(size: int, limit: int, what: str) -> None:
    """Refuse a file that is past one of the stated limits."""
    if size > limit:
        raise InputError(f"has more than {limit:,} {what}; split it into smaller files")


def opened(file: InputFile) -> Upload:
    """A file's bytes, wherever they are."""
    require(file, str | PathLike | Upload, "a path or a lab.Upload")
    name = file.name if isinstance(file, Upload) else printable(str(file))
    try:
        size = len(file.data) if isinstance(file, Upload) else Path(file).stat().st_size
        with located(name):
            check_size(size, MAX_FILE_BYTES, "bytes")
        if isinstance(file, Upload):
            return file
        with Path(file).open("rb") as stream:
            return Upload(name, stream.read(size or MAX_FILE_BYTES))
    except OSError as error:
        raise InputError(Problem(name, f"cannot be read ({error.strerror})")) from None
