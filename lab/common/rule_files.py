"""The TOML files that hold rules: finding them, and reporting every mistake by its key."""

import re
import tomllib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from importlib.resources import files
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError
from pydantic_core import ErrorDetails

from lab.common.code_pages import misread
from lab.common.problems import InputError, Problem, refuse
from lab.common.text import decode

FORMAT = 1
"""The newest format of tariff, limit and profile files that this release reads."""
MAX_BYTES = 5_000_000
MAX_DIGITS = 100

_PYTHONS_DIGITS = 3_500
"""Python reads and writes no whole number of more than 4,300 digits, or 3,571 in hexadecimal."""
_DIGITS = re.compile(r"0x[\dA-Fa-f_]+|\d[\d_]*")
"""Those of `1_000`, of `0xFF`, or of either side of a decimal point."""
_COMMENT = re.compile(r"""#[^"'#]*$""")
"""Such as `# per kg`, but not the end of `"Manhole #1"`."""

Table = dict[str, Any]


class Rule(BaseModel):
    """A table of a rule file. Unknown keys are refused, so a typo never passes as a default."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)


R = TypeVar("R", bound=Rule)


@dataclass(frozen=True)
class RuleFile:
    """The text of a rule file, with the name to report it under."""

    name: str
    text: str
    folder: Path | None = field(default=None, compare=False)
    """Where the files that it names are looked for. None forbids it to name a path."""
    warnings: tuple[str, ...] = field(default=(), compare=False)
    """About the bytes that the text was read from."""

    @classmethod
    def of_bytes(cls, name: str, data: bytes, folder: Path | None = None) -> "RuleFile":
        """A file that has just come in. One that is already stored is not held to these limits."""
        if len(data) > MAX_BYTES:
            raise InputError(Problem(name, f"has more than {MAX_BYTES:,} bytes"))
        warnings = (f"{name}: {doubt}; save it as UTF-8",) if (doubt := misread(data)) else ()
        file = cls(name, decode(data), folder, warnings)
        refuse(file._long_figures(MAX_DIGITS))
        return file

    @classmethod
    def open(cls, path: Path) -> "RuleFile":
        try:
            with path.open("rb") as stream:
                return cls.of_bytes(str(path), stream.read(MAX_BYTES + 1), path.parent)
        except OSError as error:
            raise InputError(Problem(str(path), f"cannot be read ({error.strerror})")) from None

    def _long_figures(self, digits: int) -> list[Problem]:
        """The lines that have a figure of more than so many digits, outside a comment."""
        cause = f"has a figure of more than {MAX_DIGITS} digits"
        return [
            self.problem(f"line {number}", cause)
            for number, line in enumerate(self.text.splitlines(), start=1)
            if len(line) > digits
            and any(len(figure) > digits for figure in _DIGITS.findall(_COMMENT.sub("", line)))
        ]

    def table(self) -> Table:
        """The file's keys and values, with decimals kept exact."""
        refuse(self._long_figures(_PYTHONS_DIGITS))
        try:
            text = re.sub("\r\n?", "\n", self.text)  # TOML refuses a line that ends in a lone \r.
            table = tomllib.loads(text, parse_float=Decimal)
        except (tomllib.TOMLDecodeError, RecursionError) as error:
            raise InputError(Problem(self.name, f"is not valid TOML: {error}")) from None
        except ArithmeticError:  # As 1e99999999999999999999 is for a decimal.
            raise InputError(Problem(self.name, "has a figure that is too large")) from None
        if not isinstance(version := table.pop("format", FORMAT), int):
            raise InputError(self.problem("format", f"should be a whole number, such as {FORMAT}"))
        if not 1 <= version <= FORMAT:
            cause = f"is {version}, and this release reads format {FORMAT}; upgrade overstrength"
            raise InputError(self.problem("format", cause))
        return table

    def problem(self, key: str, cause: str) -> Problem:
        return Problem(f"{self.name}, {key}" if key else self.name, cause)


@dataclass(frozen=True)
class Shelf:
    """The rule files of one kind that go by a name: a utility's own, before the bundled ones."""

    noun: str
    package: str
    own: Mapping[str, str] = field(default_factory=dict)

    def bundled(self) -> list[str]:
        found = (files(self.package) / "bundled").iterdir()
        return sorted(f.name.removesuffix(".toml") for f in found if f.name.endswith(".toml"))

    def names(self) -> list[str]:
        return sorted({*self.own, *self.bundled()})

    def find(self, reference: str, folder: Path | None) -> RuleFile:
        """A file by its name, or by its path from `folder`."""
        if reference in self.own:
            return RuleFile(reference, self.own[reference])
        if reference in self.bundled():
            file = files(self.package) / "bundled" / f"{reference}.toml"
            return RuleFile(reference, file.read_text(encoding="utf-8"))
        if folder is not None and _looks_like_a_file(folder / reference):
            return RuleFile.open(folder / reference)
        if (stem := Path(reference).stem) in self.own:
            return RuleFile(stem, self.own[stem])
        names = ", ".join(self.names())
        paths = ", or the path of a .toml file" if folder is not None else ""
        raise InputError(f'there is no {self.noun} "{reference}" (expected {names}{paths})')

    def open(self, reference: str, folder: Path | None) -> tuple[RuleFile, ...]:
        """Find a file, and those that it extends."""
        return self.lineage(self.find(reference, folder))

    def lineage(self, file: RuleFile) -> tuple[RuleFile, ...]:
        """A file after those that it extends, the oldest first."""
        chain = [file]
        while (base := chain[0].table().get("extends")) is not None:
            child = chain[0]
            # A utility's file may take the name of the bundled one that it extends.
            shelf = Shelf(self.noun, self.package) if base == child.table().get("name") else self
            try:
                parent = shelf.find(str(base), child.folder)
            except InputError as error:
                raise InputError(child.problem("extends", str(error))) from None
            if any(parent.text == link.text for link in chain):
                raise InputError(child.problem("extends", "the files extend each other"))
            chain.insert(0, parent)
        return tuple(chain)


def _looks_like_a_file(path: Path) -> bool:
    try:
        return path.suffix.lower() == ".toml" or path.is_file()
    except (OSError, ValueError):
        return False


def merged(base: Table, changes: Table) -> Table:
    """`base` under `changes`. A list is replaced whole, and `false` removes a table or a list."""
    both = base | changes
    for key in base.keys() & changes.keys():
        if isinstance(base[key], dict) and isinstance(changes[key], dict):
            both[key] = merged(base[key], changes[key])
        elif isinstance(base[key], dict | list) and changes[key] is False:
            del both[key]
    return both


def validate(
    model: type[R], table: Any, file: RuleFile, key: str = "", context: object = None
) -> R:
    """Check a table against its model, and refuse it with every mistake.

    `context` is the file's own analytes, where it can have any.
    """
    try:
        return model.model_validate(table, context=context)
    except ValidationError as error:
        raise InputError(
            *(
                file.problem(key_path([key, *mistake["loc"]]), cause)
                for mistake in error.errors()
                for cause in _cause(mistake).splitlines()
            )
        ) from None


def key_path(parts: Iterable[str | int]) -> str:
    """A key as `version[2].charges.fixed`, counting list entries from 1."""
    text = "".join(f"[{p + 1}]" if isinstance(p, int) else f".{p}" for p in parts if p != "")
    return text.removeprefix(".").replace(".[key]", "")


def _cause(mistake: ErrorDetails) -> str:
    if mistake["type"] == "extra_forbidden":
        return "unknown key"
    if mistake["type"] == "missing":
        return "this key is required"
    if mistake["type"] == "string_too_short":
        return "cannot be blank"
    if mistake["type"].startswith("date_"):
        return "should be a date, such as 2025-03-01"
    if mistake["type"] in ("model_type", "dict_type"):
        return "should be a table of keys"
    # pydantic's "Input should be a valid tuple" becomes "should be a valid list".
    return re.sub(r"^(Value error, |Input )", "", mistake["msg"]).replace("tuple", "list")
