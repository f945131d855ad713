"""pandas both ways."""

import io
from datetime import date, datetime
from decimal import Decimal

import numpy as np
import pandas as pd
import pint
import pytest

import lab
from lab import InputError, Kind, ReadOptions, Result, Source, Upload
from tests.build import result, sample

DAYS = pd.to_datetime(["2025-06-02", "2025-06-03"])
HERE = ReadOptions(site="MH-1", unit="mg/L")


def read(frame, options=HERE):
    results = lab.read(frame, options=options).results
    return [(r.sample.date.day, r.analyte, r.shown) for r in results]


def long(values, **columns):
    return pd.DataFrame({"date": DAYS, "analyte": "BOD", "value": values} | columns)


@pytest.mark.parametrize(
    ("values", "shown"),
    [
        ([0.1, 1.125], ["0.1", "1.125"]),
        ([1e-7, 800.0], ["0.0000001", "800"]),
        (np.array([0.1, 2], np.float32), ["0.1", "2"]),
        (pd.array([0.1, None], "Float32"), ["0.1"]),
        (pd.array([800, None], "Int64"), ["800"]),
        ([800, np.nan], ["800"]),
        ([Decimal("0.50"), "<5"], ["0.50", "<5"]),
        (pd.Categorical(["ND", None]), ["ND"]),
        (pd.Categorical([0.1, 0.2]), ["0.1", "0.2"]),
        (pd.Series([pint.Quantity(2.5, "g/L"), None], dtype=object), ["2500"]),
    ],
)
def test_a_long_frames_cells_mean_what_they_show(values, shown):
    assert [found for _, _, found in read(long(values))] == shown


def test_a_float_has_a_decimal_point_whatever_the_text_beside_it_has():
    assert read(long([1.125, "0,5"])) == [(2, "bod", "1.125"), (3, "bod", "0.5")]


@pytest.mark.parametrize(
    "index", [DAYS, DAYS.rename("Sampled"), DAYS.tz_localize("Asia/Tokyo"), DAYS.date]
)
def test_a_wide_frame_may_have_its_dates_in_the_index(index):
    frame = pd.DataFrame({"BOD": [800, np.nan], "Zinc (µg/L)": [500, 20]}, index=index)
    assert sorted(read(frame)) == [(2, "bod", "800"), (2, "zinc", "0.5"), (3, "zinc", "0.02")]


def test_a_pivot_is_read_with_its_levels():
    frame = long([800, 900], site=pd.Categorical(["A", "B"]), sample=[1001.0, 1002.0])
    wide = frame.pivot(index=["site", "sample", "date"], columns="analyte", values=["value"])
    results = lab.read(wide, options=HERE).results
    assert [(r.sample.site, r.sample.id, r.value) for r in results] == [
        ("A", "1001", 800),
        ("B", "1002", 900),
    ]


def test_a_fault_names_its_frame_and_row():
    with pytest.raises(InputError, match=r'^DataFrame 2, row 2: "lots" is not a number'):
        lab.read(long([1, 2]), long([1, "lots"]), options=HERE)
    with pytest.raises(InputError, match='DataFrame, column "value": expected one value'):
        read(long([[1], [2]]))
    with pytest.raises(InputError, match="row 1"):
        read(long([np.inf, 1]))
    for empty in (lab.to_frame([]), pd.DataFrame(), pd.DataFrame({"": [None]})):
        with pytest.raises(InputError, match="DataFrame: is empty"):
            read(empty)


@pytest.mark.parametrize("given", [None, 5, ["a.csv"], {"bod": [1]}, pd.Series([1]), b"a,b"])
def test_a_wrong_type_is_named(given):
    with pytest.raises(InputError, match=f"DataFrame, but got {type(given).__name__}"):
        lab.read(given)


@pytest.mark.parametrize("given", [None, "a.csv", [1], long([1, 2])])
def test_only_results_make_a_frame(given):
    with pytest.raises(InputError, match=r"lab\.Result records"):
        lab.to_frame(given)


TIMED = sample(
    "2025-06-02",
    "007",
    start=datetime(2025, 6, 1, 9),
    end=datetime(2025, 6, 2, 9),
    flow=Decimal("120.50"),
    collector="J. Smith",
    lab="Acme",
).with_client_id("JS-4")
RESULTS = (
    result(TIMED, "bod", "800.0", source=Source("a.xlsx", "One"), row=7, method="5210 B"),
    result(TIMED, "tss", ">500", estimated=True, analysed=datetime(2025, 6, 3)),
    result(TIMED, "zinc", "<0.005", typed_value="<5", typed_unit="µg/L"),
    result(TIMED, "tp", "ND"),
    result(TIMED, "temperature", "65.555555555555555555555556", unit="°C"),
    result(TIMED, "Cloudiness", 4, unit="NTU"),
    result(TIMED, "cod", 9000, withheld="voided"),
    result(sample("2025-06-03", "Blank", kind=Kind.UNKNOWN), "ph", 7, unit="pH"),
    result(sample("2025-06-04", by_customer=True), "tkn", 10),
)


def test_results_come_back_from_their_frame_as_they_were():
    reading = lab.read(lab.to_frame(RESULTS))
    assert reading.results == RESULTS
    assert [r.sample.client_id for r in reading.results] == ["JS-4"] * 7 + ["", ""]
    assert [r.shown for r in reading.results] == [r.shown for r in RESULTS]
    assert [name.name for name in reading.unknown] == ["Cloudiness"]


def test_the_frame_is_flat_and_in_standard_units():
    frame = lab.to_frame([Result(TIMED, "zinc", 500, unit="µg/L"), result(TIMED, "ph", 7)])
    assert frame[["value", "unit"]].to_numpy().tolist() == [[0.5, "mg/L"], [7.0, "pH"]]
    assert frame["date"].dt.date.tolist() == [date(2025, 6, 2)] * 2
    assert frame.dtypes.equals(lab.to_frame([]).dtypes)


def test_an_edited_frame_is_read_as_edited():
    frame = lab.to_frame(RESULTS[:3]).set_index("date").drop(columns=["file", "sheet", "row"])
    frame["value"], frame["unit"] = [2.5, np.nan, 1], ["g/L", "mg/L", "mg/kg"]
    with pytest.raises(InputError, match=r'^DataFrame, row 3: Zinc.* in sample "007".*mg/kg'):
        lab.read(frame)
    reading = lab.read(frame, options=ReadOptions(skip_bad_rows=True))
    assert [(r.value, r.place) for r in reading.results] == [(2500, "DataFrame, row 1")]
    assert sum(part.count for part in reading.skipped) == 2


def test_what_did_not_count_does_not_count_after_a_trip_through_csv():
    text = lab.to_frame([*RESULTS[:4], RESULTS[6], RESULTS[8]]).to_csv(index=False)
    reading = lab.read(Upload("saved.csv", text.encode()))
    assert [r.analyte for r in reading.results] == ["bod", "tss", "zinc", "tp"]
    assert [part.reason for part in reading.skipped] == ["withheld", "the customer's own sample"]
    *_, voided, customers = lab.read(pd.read_csv(io.StringIO(text))).results
    assert (voided.withheld, customers.sample.by_customer) == ("voided", True)


def edited(**columns):
    return lab.to_frame([result(sample("2025-06-02"), "bod", 800)]).assign(**columns)


@pytest.mark.parametrize(("cell", "reason"), [(False, ""), (0, ""), (True, "withheld")])
def test_withheld_may_be_a_yes_or_a_no(cell, reason):
    assert lab.read(edited(withheld=cell)).results[0].withheld == reason


def test_an_edited_frame_may_name_its_analyte_and_hold_a_quantity():
    frame = edited(analyte="Oil and grease", value=[pint.Quantity(1.2, "g/L")])
    assert read(frame) == [(2, "oil_grease", "1200")]


@pytest.mark.parametrize("columns", [{"value": -999}, {"flow_m3": -1}])
def test_an_edited_frame_may_not_hold_the_impossible(columns):
    with pytest.raises(InputError, match=r"^DataFrame, row 1: .*(impossible|negative)"):
        lab.read(edited(**columns))


def test_a_cell_may_hold_a_quantity_per_cubic_metre():
    cells = [pint.Quantity(2000, "g/m**3"), pint.Quantity(1.5, "kg/m**3")]
    frame = pd.DataFrame({"BOD": cells}, index=DAYS)
    assert read(frame) == [(2, "bod", "2000"), (3, "bod", "1500")]
