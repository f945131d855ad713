from datetime import date

import pytest

import lab
from tests.lab.sheets import upload, xlsx

VOLUMES = {
    "account": ["account number"],
    "period": ["month"],
    "volume": ["usage"],
    "unit": ["units"],
}


def volumes(content, **options):
    return lab.read_table(
        upload(content), VOLUMES, required=VOLUMES, numbers=["volume"], dates=["period"],
        options=lab.ReadOptions(**options),
    )  # fmt: skip


def test_a_list_as_people_save_it():
    listing = volumes("""
        Consommation 2025

        Account Number;Month;Usage (m3);Meter size
        007;2025-06;1 234,5;50mm
        008;juin 2025;1.200;
        009;30/06/2025;;
        Total;;2434,5;
    """)
    assert [tuple(row.cells.values()) for row in listing] == [
        ("007", "2025-06", "1234.5", "m3", "50mm"),
        ("008", "2025-06", "1200", "m3", ""),
        ("009", "2025-06-30", "", "m3", ""),
    ]
    assert listing.rows[0].place == "lab.csv, row 4"
    assert list(listing.rows[0].cells) == [*VOLUMES, "meter_size"]
    assert [part.count for part in listing.skipped] == [1]


def test_a_workbook_with_a_sheet_of_notes():
    book = xlsx(
        Volumes=[list(VOLUMES), [7, date(2025, 6, 1), 12.5, "ML"]], Notes=[["account", "A number"]]
    )
    assert [row.cells for row in volumes(book)] == [
        {"account": "7", "period": "2025-06-01", "volume": "12.5", "unit": "ML"}
    ]


BAD = (
    "account,period,volume,unit\nA,2025-06,lots,m3\nB,someday,1,m3\nC,2025-06,1,250,m3\nD,2025,5,m3"
)


def test_every_bad_row_is_named_or_skipped():
    with pytest.raises(lab.InputError) as error:
        volumes(BAD)
    assert [problem.place for problem in error.value.problems] == [
        f"lab.csv, row {n}" for n in (2, 3, 4)
    ]
    assert [row.cells["account"] for row in volumes(BAD, skip_bad_rows=True)] == ["D"]


def test_a_missing_column_is_named():
    with pytest.raises(lab.InputError, match="row 1: has no column for volume"):
        volumes("account,period,unit\nA,2025-06,m3")


@pytest.mark.parametrize(
    ("typed", "period"),
    [
        ("Jun-25", "2025-06"), ("June 2025", "2025-06"), ("202509", "2025-09"),
        ("06/2025", "2025-06"), ("Sept. 2025", "2025-09"), ("2025/6", "2025-06"),
        ("Q2 2025", "2025-Q2"), ("15/05/2025 - 14/06/2025", "2025-05-15..2025-06-14"),
    ],
)  # fmt: skip
def test_periods_as_people_write_them(typed, period):
    assert volumes(f"account,period,volume,unit\nA,{typed},1,m3").rows[0].cells["period"] == period
