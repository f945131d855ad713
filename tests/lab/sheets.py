"""Small invented files, and their results in a form that is easy to compare."""

import io
import zipfile
from datetime import date
from textwrap import dedent

import pytest
import xlsxwriter

import lab


def upload(content, name="lab.csv"):
    return lab.Upload(name, content if isinstance(content, bytes) else text(content).encode())


def text(content):
    return dedent(content).lstrip("\n")


def read(*contents, **options):
    files = [upload(content, f"lab{n or ''}.csv") for n, content in enumerate(contents)]
    if isinstance(options.get("profile"), str):
        options["profile"] = lab.parse_profile(text(options["profile"]), "profile")
    return lab.read(*files, options=lab.ReadOptions(**options))


def found(*contents, **options):
    """Each result as `analyte value`."""
    return [f"{r.analyte} {r.shown}" for r in read(*contents, **options).results]


def placed(*contents, **options):
    """Each result as `site date analyte value`."""
    results = read(*contents, **options).results
    return [f"{r.sample.site} {r.sample.date} {r.analyte} {r.shown}" for r in results]


def skipped(reading):
    return {part.reason: part.count for part in reading.skipped}


def refusal(*contents, **options):
    with pytest.raises(lab.InputError) as error:
        read(*contents, **options)
    return str(error.value)


def one(analyte="BOD", value="800", unit="mg/L", date="2025-05-01", **others):
    """A long table with one result, and any other columns."""
    cells = {
        "site": "MH-1",
        "date": date,
        "analyte": analyte,
        "value": value,
        "unit": unit,
    } | others
    return ",".join(cells) + "\n" + ",".join(f'"{cell}"' for cell in cells.values()) + "\n"


def xlsx(hidden=(), merged=(), **sheets):
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True}) as book:
        day = book.add_format({"num_format": "dd/mm/yyyy"})
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for area in merged:
                sheet.merge_range(area, "")
            for number, row in enumerate(rows):
                for column, cell in enumerate(row):
                    sheet.write(number, column, cell, day if isinstance(cell, date) else None)
            if name in hidden:
                sheet.hide()
    return data.getvalue()


def zipped(files):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, upload(content).data)
    return data.getvalue()
