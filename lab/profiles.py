"""Import profiles: what a person says once about some files, where detection cannot tell."""

import json
from collections.abc import Container, Mapping, Sequence
from pathlib import Path
from types import MappingProxyType
from typing import Annotated, Literal, TypeVar

from pydantic import AfterValidator, BeforeValidator, Field

from lab.analytes import ANALYTES
from lab.common.problems import InputError, did_you_mean
from lab.common.rule_files import FORMAT, Rule, RuleFile, validate
from lab.common.text import folded, garbled, tidy, words
from lab.list_forms import FACT, list_roles
from lab.names import not_in_catalogue
from lab.records import Kind
from lab.vocabulary import data

T = TypeVar("T")

IGNORE = "ignore"

COLUMN_ROLES: Mapping[str, str] = MappingProxyType(
    {role: told["label"] for role, told in data("headings")["roles"].items()}
)
"""What a column can hold, with a label in the user's words."""


def _role(role: str) -> str:
    """A role in a lab's file or in a list. Only a tariff can say whether it has a fact."""
    if role.startswith(FACT) and role != FACT:
        return role
    known = dict.fromkeys([*COLUMN_ROLES, *sorted(list_roles())])
    if role.lower() not in known:
        hint = did_you_mean(role.lower(), known) or f" (expected {', '.join(known)})"
        raise ValueError(f'"{role.lower()}" is not a role of a column{hint}')
    return role.lower()


def _analyte(key: str) -> str:
    if key != IGNORE and key not in ANALYTES:
        raise ValueError(not_in_catalogue(key))
    return key


def _lower_case(value: object) -> object:
    return value.lower() if isinstance(value, str) else value


_AnyCase = BeforeValidator(_lower_case)


def _encoding(name: str) -> str:
    try:
        b"a".decode(name, "replace")
    except (LookupError, ValueError):
        raise ValueError(f'"{name}" is not an encoding, such as cp1251 or shift_jis') from None
    return name


class Profile(Rule):
    """How to read one lab's or billing system's files. Its tables' keys are their own text."""

    name: str = ""
    site: str = ""
    kind: Annotated[Kind, _AnyCase] | None = None
    unit: str = ""
    dates: Annotated[Literal["dmy", "mdy"], _AnyCase] | None = None
    decimal: Literal[".", ","] | None = None
    encoding: Annotated[str, AfterValidator(_encoding)] | None = None
    sheets: tuple[str, ...] = ()
    """The only sheets to read. Without it, every sheet that holds results is read."""
    skip: tuple[str, ...] = ()
    """Sites, sample names, sample types, statuses and accounts whose rows are not wanted."""
    keep: tuple[str, ...] = ()
    """Those whose results count, though the word is not known, or also means something else."""
    swapped_dates: bool | None = None
    """Whether a spreadsheet did swap day and month, in a file whose dates look that way."""
    columns: dict[str, Annotated[str, AfterValidator(_role)]] = Field(default_factory=dict)
    """Heading to role."""
    analytes: dict[str, Annotated[str, _AnyCase, AfterValidator(_analyte)]] = Field(
        default_factory=dict
    )
    """The lab's name to a key of the catalogue, or to "ignore"."""
    units: dict[str, str] = Field(default_factory=dict)
    """The lab's name for an analyte, to its unit where the file gives none."""
    sites: dict[str, str] = Field(default_factory=dict)
    kinds: dict[str, Annotated[Kind, _AnyCase]] = Field(default_factory=dict)
    values: dict[str, str] = Field(default_factory=dict)
    """A word in a result or a flag, to what it stands for: "ND", "<", "J" or nothing."""
    tariff: str = ""
    """In a list of accounts, the tariff of the rows that name none."""
    tariffs: dict[str, str] = Field(default_factory=dict)
    """A billing system's rate code, to the name of a tariff."""

    def deciding(self, keep: Sequence[str], skip: Sequence[str]) -> "Profile":
        """The profile with more words to `keep` and to `skip`, whatever it said of them before."""
        if both := [word for word in keep if words(word) in map(words, skip)]:
            raise InputError(f'"{both[0]}" cannot be both kept and left out')
        decided = set(map(words, (*keep, *skip)))
        kept = [word for word in self.keep if words(word) not in decided]
        skipped = [word for word in self.skip if words(word) not in decided]
        return self.model_copy(update={"keep": (*kept, *keep), "skip": (*skipped, *skip)})


def by_folded_key(table: Mapping[str, T]) -> dict[str, T]:
    """One of a profile's tables, to be looked up by `folded` text."""
    return {folded(tidy(key)): value for key, value in table.items()}


def chosen_roles(profile: Profile, roles: Container[str]) -> dict[str, str]:
    """The roles that a profile gives to `folded` headings, of those that one kind of file has."""
    chosen = by_folded_key(profile.columns)
    return {heading: role for heading, role in chosen.items() if role in roles}


def _profile(file: RuleFile) -> Profile:
    return validate(Profile, file.table(), file)


def load_profile(path: str | Path) -> Profile:
    """Read a profile from a TOML file."""
    file = RuleFile.open(Path(path))
    if sample := garbled(file.text):
        raise InputError(file.problem("", f'has text like "{sample}"; save it as UTF-8'))
    return _profile(file)


def parse_profile(text: str, name: str) -> Profile:
    """Read a profile from TOML text, reporting its mistakes under `name`."""
    return _profile(RuleFile(name, text))


def _toml(value: object) -> str:
    return json.dumps(value, ensure_ascii=False).replace("\x7f", r"\u007f")


def profile_text(profile: Profile) -> str:
    """The profile as TOML that `parse_profile` reads back."""
    fields = profile.model_dump(mode="json", exclude_defaults=True)
    tables = {name: table for name, table in fields.items() if isinstance(table, dict)}
    lines = [f"format = {FORMAT}"]
    lines += [f"{key} = {_toml(value)}" for key, value in fields.items() if key not in tables]
    for name, table in tables.items():
        lines += ["", f"[{name}]", *(f"{_toml(k)} = {_toml(v)}" for k, v in table.items())]
    return "\n".join(lines) + "\n"
