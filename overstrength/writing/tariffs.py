"""A tariff as a form, and the file that a filled form comes to."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from lab import InputError, Problem
from lab.common.problems import attempt, refuse
from lab.common.rule_documents import RuleDocument
from lab.common.rule_files import Shelf, Table
from lab.common.toml_editing import put, value_at
from lab.units import Dimension
from overstrength.rule_files import rate_rows
from overstrength.writing.analytes import AnalyteNames, analyte_names, own_analytes_of
from overstrength.writing.averaging import AVERAGING, averaging_mistakes
from overstrength.writing.boxes import (
    ENDS,
    MASS_UNIT,
    SHORT_NAME,
    SOURCE,
    STARTS,
    UNITS,
    Box,
    BoxNames,
    Filled,
    Holds,
    fill,
    names_of,
    naming_boxes,
    settle_name,
)
from overstrength.writing.kept import kept
from overstrength.writing.strength import (
    StrengthRow,
    StrengthTable,
    charge_title,
    rows_written,
    strength_tables,
)
from surcharge import Tariff
from surcharge.editing import rate_paths, tariff_changed_to
from surcharge.loading import tariff_from

TITLE = Box("Title", ("title",), required=True, hint="What statements call it.")
CURRENCY = Box("Currency", ("currency",), required=True, hint="A code, such as CAD, USD or EUR.")
LIMIT_SET = Box(
    "Limit set", ("limits",), Holds.CHOICE, hint="What its accounts are checked against."
)
NOTICE = Box("A note to print on every bill (optional)", ("version", "notice"))
_HEADING = (TITLE, CURRENCY, LIMIT_SET, NOTICE, SHORT_NAME, SOURCE, STARTS, ENDS, *UNITS)


@dataclass(frozen=True)
class OtherCharge:
    """One that is no table of analytes. Its figures have boxes, and its rules stay as they are."""

    key: str
    title: str
    boxes: tuple[Box, ...]


@dataclass(frozen=True)
class TariffForm:
    """What there is to fill in."""

    document: RuleDocument
    limit_sets: Shelf
    analytes: AnalyteNames
    strengths: tuple[StrengthTable, ...]
    others: tuple[OtherCharge, ...]


@dataclass(frozen=True)
class TariffAnswers:
    """What was filled in. Whatever is not mentioned stays as it is."""

    filled: Filled = field(default_factory=dict)
    rows: Mapping[str, Sequence[StrengthRow]] = field(default_factory=dict)
    """By the key of their charge."""
    dropped: Collection[str] = ()
    """The keys of the charges to leave out."""


def tariff_form(document: RuleDocument, limit_sets: Shelf) -> TariffForm:
    table = document.table()
    strengths = tuple(strength_tables(table))
    names = analyte_names(own_analytes_of(document), Dimension.CONCENTRATION)
    written = {row.analyte: row.analyte for each in strengths for row in each.rows}
    keys = [key for key in table["version"]["charges"] if key not in {s.key for s in strengths}]
    return TariffForm(
        document=document,
        limit_sets=limit_sets,
        analytes=names | {key: key for key in written if key not in names},
        strengths=strengths,
        others=tuple(_other_charges(document, keys, limit_sets)) if keys else (),
    )


def _other_charges(
    document: RuleDocument, keys: Sequence[str], limit_sets: Shelf
) -> Iterator[OtherCharge]:
    table = document.table()
    named = document.changed_to(table | {"name": table["name"] or "unnamed"})
    tariff = tariff_from(named.files, limit_sets.open, stored=True)
    rows, paths = list(rate_rows(tariff.versions[-1].rules, tariff)), rate_paths(table)
    for key in keys:
        title = charge_title(table["version"]["charges"][key])
        labels = {paths[row.name]: row.label for row in rows if row.name.partition(".")[0] == key}
        if value_at(table, share := ("version", "charges", key, "share")):
            labels[share] = title
        boxes = (Box(label, path, Holds.FIGURE, required=True) for path, label in labels.items())
        yield OtherCharge(key, title, tuple(boxes))


def written_tariff(form: TariffForm, answers: TariffAnswers, taken: Collection[str] = ()) -> Tariff:
    """The tariff, whose last file is the one to store. Each mistake is named by its box.

    It may not have any of the names that are `taken`.
    """
    table = form.document.table()
    problems = [*fill(table, answers.filled), *averaging_mistakes(answers.filled)]
    table["currency"] = table["currency"].upper()
    attempt(problems, settle_name, table, taken)
    names = names_of([*_HEADING, *AVERAGING, *answers.filled])
    names |= {("version", "charges", each.key): each.title for each in form.others}
    for strength in form.strengths:
        if strength.key not in answers.dropped:
            rows = answers.rows.get(strength.key, strength.rows)
            names |= attempt(problems, _put_rows, table, form, strength, rows) or {}
    problems += _drop(table, answers.dropped)
    refuse(problems)
    _forget_ended_rates(table, form.document)
    with naming_boxes(names):
        return tariff_from(tariff_changed_to(form.document, table).files, form.limit_sets.open)


def _put_rows(
    table: Table, form: TariffForm, strength: StrengthTable, rows: Sequence[StrengthRow]
) -> BoxNames:
    """Where there are several tables, a box is named with its table's title."""
    within = f"{strength.title}, " if len(form.strengths) > 1 else ""
    was = value_at(table, strength.rows_path)
    try:
        written, names = rows_written(strength, rows, was, form.analytes, MASS_UNIT.read(table))
    except InputError as error:
        raise InputError(*(Problem(within + p.place, p.cause) for p in error.problems)) from None
    put(table, strength.rows_path, written)
    return {strength.path: strength.title} | {path: within + name for path, name in names.items()}


def _drop(table: Table, keys: Collection[str]) -> Iterator[Problem]:
    """A fee on other lines is then on those that are left."""
    charges = table["version"]["charges"]
    for key in keys:
        del charges[key]
    if not charges:
        yield Problem("Charges to leave out", "at least one charge has to stay")
    lines = {charge.get("line", key) for key, charge in charges.items()}
    for charge in charges.values():
        if "of" in charge:
            charge["of"] = [line for line in charge["of"] if line in lines]
            if not charge["of"]:
                cause = "is worked out from charges that are left out, so leave it out too"
                yield Problem(charge["title"], cause)


def _forget_ended_rates(table: Table, document: RuleDocument) -> None:
    """The rule for inflation may add to a rate that no version will have any more."""
    if len(document.versions) == 1:
        special = value_at(table, ("escalation", "special"), {})
        for name in special.keys() - rate_paths(table).keys():
            del special[name]


def kept_of_tariff(form: TariffForm) -> list[str]:
    """What the form cannot change."""
    table = form.document.table()
    more = [f"{each.title}, apart from its figures" for each in form.others]
    for strength in form.strengths:
        if "when" in value_at(table, strength.path):
            more.append(f"Which accounts pay: {strength.title}")
        for analyte, term in value_at(table, strength.rows_path).items():
            if isinstance(term, dict) and term.keys() - {"rate", "above"}:
                more.append(f"The special rule for {form.analytes[analyte]}")
    edited = [("version", "charges"), *(box.path for box in (*_HEADING, *AVERAGING))]
    return kept(form.document, edited, more)
