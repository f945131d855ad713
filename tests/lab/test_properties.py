"""However the same results are laid out and spelled, they read the same. Nothing crashes."""

import csv
import html
import io
from datetime import date
from decimal import Decimal

from hypothesis import given, settings
from hypothesis import strategies as st

import lab
from tests.lab.sheets import read, xlsx, zipped

NAMES = {
    "bod": ["BOD", "bod5", "Biochemical Oxygen Demand", "DBO5"],
    "cbod": ["cBOD", "BOD, carbonaceous"],
    "tss": ["TSS", "Matières en suspension"],
    "sodium": ["NA", "Sodium, total"],
    "zinc_dissolved": ["Zn filtered", "Zinc (dissolved)"],
}
UNITS = {"mg/L": 1, "g/m3": 1, "MG/L": 1, "µg/L": 1000, "ppb": 1000}
DATES = {"%Y-%m-%d": None, "%d/%m/%Y": "dmy", "%m/%d/%y": "mdy", "%d %b %Y": None, "%Y%m%d": None}
NUMBERS = [
    str,
    lambda n: n.replace(",", ""),
    lambda n: n.replace(",", "\xa0").replace(".", ","),
    lambda n: n.translate(str.maketrans(",.", ".,")),
]

measurements = st.tuples(st.sampled_from(["", "<", ">"]), st.decimals("0.01", "9000", places=2))
bottles = st.dictionaries(
    st.tuples(
        st.sampled_from(["MH-1", "007", "Café Léa"]), st.dates(date(2001, 1, 1), date(2060, 1, 1))
    ),
    st.dictionaries(st.sampled_from(list(NAMES)), measurements, min_size=1),
    min_size=1,
    max_size=4,
)


def long(samples, analytes):
    return [["Site", "Date", "Parameter", "Result", "Units"]] + [
        [site, day, analytes[key][0], value, analytes[key][1]]
        for site, day, values in samples
        for key, value in values.items()
    ]


def wide(samples, analytes):
    header = ["Location", "Sample date", *(f"{name} ({unit})" for name, unit in analytes.values())]
    return [
        header,
        *([site, day, *(values.get(key, "") for key in analytes)] for site, day, values in samples),
    ]


def wide_with_a_row_of_units(samples, analytes):
    names, units = zip(*analytes.values(), strict=True)
    return [["Site", "Date", *names], ["", "", *units], *wide(samples, analytes)[1:]]


def cross_tab(samples, analytes):
    sites, days, values = zip(*samples, strict=True)
    rows = [[*told, *(found.get(key, "") for found in values)] for key, told in analytes.items()]
    return [["Site", "", *sites], ["Date sampled", "", *days], ["Analyte", "Unit"], *rows]


@st.composite
def saved(draw, rows):
    container = draw(st.sampled_from([",", ";", "\t", "xlsx", "html", "zip"]))
    rows = [["Results for May"], []] * draw(st.booleans()) + rows
    if container == "xlsx":
        return xlsx(Sheet1=rows)
    if container == "html":
        cells = ("".join(f"<td>{html.escape(cell)}</td>" for cell in row) for row in rows)
        return f"<table><tr>{'</tr><tr>'.join(cells)}</tr></table>".encode()
    text = io.StringIO()
    ending = draw(st.sampled_from(["\n", "\r\n", "\r"]))
    csv.writer(text, delimiter=container.replace("zip", ","), lineterminator=ending).writerows(rows)
    data = text.getvalue().encode(draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"])))
    return zipped({"may.txt": data}) if container == "zip" else data


@st.composite
def deliverables(draw):
    """A file, the order of its dates, and the results that it holds."""
    truth = draw(bottles)
    pick = lambda choices: draw(st.sampled_from(list(choices)))  # noqa: E731
    analytes = {key: (pick(names), pick(UNITS)) for key, names in NAMES.items()}
    dates, number = pick(DATES), pick(NUMBERS)

    def typed(key, sign, value):
        return sign + number(f"{value * UNITS[analytes[key][1]]:,.2f}")

    samples = [
        (site, day.strftime(dates), {key: typed(key, *told) for key, told in values.items()})
        for (site, day), values in truth.items()
    ]
    layout = pick([long, wide, wide_with_a_row_of_units, cross_tab])
    results = [
        (*bottle, key, *told) for bottle, values in truth.items() for key, told in values.items()
    ]
    return draw(saved(layout(samples, analytes))), DATES[dates], sorted(results)


@settings(max_examples=150)
@given(deliverables())
def test_any_layout_and_spelling_reads_the_same(deliverable):
    data, order, expected = deliverable
    results = read(data, dates=order).results
    got = [(r.sample.site, r.sample.date, r.analyte, r.qualifier, r.value) for r in results]
    assert sorted(got) == expected


def reads_or_refuses(data):
    try:
        results = read(data, site="A", unit="mg/L").results
    except lab.InputError as error:
        return all(problem.place and problem.cause for problem in error.problems)
    return results and all(r.value is None or isinstance(r.value, Decimal) for r in results)


@given(
    st.sampled_from([b"", b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\xff\xfe", b"<table>"]), st.binary()
)
def test_arbitrary_bytes_never_give_a_traceback(opening, rest):
    assert reads_or_refuses(opening + rest)


@given(deliverables(), st.floats(0, 1), st.integers(0, 20), st.binary(max_size=4))
def test_a_damaged_file_never_gives_a_traceback(deliverable, where, lost, added):
    data = deliverable[0]
    at = int(where * len(data))
    assert reads_or_refuses(data[:at] + added + data[at + lost :])


CELLS = [
    "", "", "", "Site", "Site:", "Date", "Sample date", "Start", "End", "Time", "Year",
    "Sample", "Analyte",
    "Result", "Unit", "Q", "RL", "Flow", "Composite", "BOD", "pH", "Zinc (ug/L)", "BOD flag",
    "Dissolved",
    "mg/L", "m3/d", "2025-05-01", "1/2/25", "08:00", "7", "<5", "ND", "-1", "<", "U", "Total", '"',
]  # fmt: skip


@settings(max_examples=300)
@given(st.lists(st.lists(st.sampled_from(CELLS), max_size=6), max_size=7))
def test_any_jumble_of_lab_words_never_gives_a_traceback(rows):
    assert reads_or_refuses("\n".join(map(",".join, rows)).encode())
