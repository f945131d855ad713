"""Blank sheets with the headings that the importers expect."""

from enum import StrEnum

from overstrength.spreadsheets import csv_text, workbook


class Sheet(StrEnum):
    RESULTS = "results"
    ACCOUNTS = "accounts"
    VOLUMES = "volumes"


_COLUMNS = {
    Sheet.RESULTS: {
        "site": "The monitoring point, such as MH-1.",
        "sample": "The bottle's number. It may be blank.",
        "date": "The day on which collection ended, such as 2025-06-30.",
        "kind": "composite or grab.",
        "analyte": "Such as BOD, TSS, Oil and grease, or Zinc (dissolved).",
        "value": "A number, <5, >2500 or ND. Leave it blank if there is no result.",
        "unit": "Such as mg/L, µg/L, °C or pH.",
    },
    Sheet.ACCOUNTS: {
        "account": "The account's number. Give a row for each of its sites.",
        "name": "The customer's name.",
        "tariff": "The name of its tariff. It may be blank, if you choose one for all rows.",
        "site": "A monitoring point. Further columns, such as class or meter, are account facts.",
    },
    Sheet.VOLUMES: {
        "account": "The account's number.",
        "period": "The billing period, such as 2025-06.",
        "volume": "A number.",
        "unit": "Such as m3, L, ML, US gal, imperial gal or ccf.",
    },
}


def blank_csv(sheet: Sheet) -> bytes:
    """The headings as CSV, with the byte-order mark that makes Excel keep the file in UTF-8."""
    return csv_text(list(_COLUMNS[sheet]), []).encode("utf-8-sig")


def blank_workbook(sheet: Sheet) -> bytes:
    """The headings as an Excel file, with a second sheet that says what goes under each."""
    columns = _COLUMNS[sheet]
    notes = (["Column", "What to enter"], list(columns.items()))
    return workbook({sheet.capitalize(): (list(columns), []), "Notes": notes})
