"""A small invented utility, built through the real workflows."""

from dataclasses import replace
from datetime import UTC, datetime
from textwrap import dedent

from sqlalchemy import text

from lab import Upload
from overstrength.access import Actor, Role
from overstrength.views import exports
from overstrength.workflows import accounts, bills, imports, volumes
from surcharge import Period

TECHNICIAN = Actor("technician", frozenset({Role.TECHNICIAN}))
OFFICER = Actor("officer", frozenset({Role.OFFICER}))
ADMINISTRATOR = Actor("administrator", frozenset({Role.ADMINISTRATOR}))
BREWER = Actor("brewer", frozenset({Role.CUSTOMER}), frozenset({1}))
DAIRYMAN = Actor("dairy", frozenset({Role.CUSTOMER}), frozenset({2}))

JUNE = Period.parse("2025-06")

# The brewery's June: 300 kg of BOD × 1.04 = 312.00, and a franchise fee of 31.20.
# The dairy's: 100 m³ at BOD 2,500 is 294.00, and 29.40.
ACCOUNTS = """
    account,name,tariff,site,meter
    001,Invented Brewery,aquatera-3246-d1,MH-1,50mm
    002,Invented Dairy,aquatera-3246-d1,MH-2,25mm
"""
VOLUMES = """
    account,period,volume,unit
    001,2025-06,1000,m3
    002,2025-06,100,m3
"""
HEADER = "site,sample,date,kind,analyte,value,unit\n"
RESULTS = HEADER + "".join(
    f"{site},{site[-1]}{n},2025-05-{day:02},composite,BOD,{value},mg/L\n"
    for site, values in {"MH-1": (700, 900, 750, 850), "MH-2": (2500, 2500, 2500, 2500)}.items()
    for n, (day, value) in enumerate(zip((1, 8, 15, 22), values, strict=True), start=1)
)


def file(content, name="file.csv"):
    return Upload(name, dedent(content).lstrip().encode())


def on(db, day):
    """The same database, with the clock at noon on a day."""
    return replace(db, clock=lambda: datetime.fromisoformat(f"{day}T12:00").astimezone(UTC))


def set_up(db):
    accounts.import_accounts(db, ADMINISTRATOR, file(ACCOUNTS))
    volumes.import_volumes(db, ADMINISTRATOR, file(VOLUMES))
    imports.import_results(db, TECHNICIAN, [file(RESULTS, "may.csv")])


def add_results(db, rows, name="more.csv", **options):
    return imports.import_results(
        db, TECHNICIAN, [file(HEADER + dedent(rows).lstrip(), name)], **options
    )


def records(export):
    return [dict(zip(export.header, row, strict=True)) for row in export.rows]


def history(db):
    return records(exports.export_results(db, TECHNICIAN, history=True))


def result_id(db, sample):
    """The number of the result that counts for a sample."""
    (found,) = (row["id"] for row in history(db) if row["sample"] == sample and not row["standing"])
    return found


def totals(db, period=JUNE):
    run = bills.draft_bills(db, OFFICER, period)
    return {entry.code: entry.bill and str(entry.bill.total) for entry in run}


def execute(db, statement):
    """Change the database behind the audit trail's back."""
    with db.transaction(write=True) as connection:
        connection.execute(text(statement))
