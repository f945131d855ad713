"""A bottle's second name: the technician's own, beside the lab's number."""

import copy
import pickle
from datetime import date

import pytest

from lab import Kind, Sample
from tests.lab.sheets import one, read


def names(*files, **options):
    samples = {result.sample for result in read(*files, **options).results}
    return sorted((sample.site, sample.id, sample.client_id) for sample in samples)


LAYOUTS = {
    "long": [
        """
        Site,{first},{second},Date Sampled,Sample Type,Parameter,Result,Units
        MH-1,L-77,JS-4,2025-05-01,Composite,BOD,800,mg/L
        """
    ],
    "wide": [
        """
        Site,{first},{second},Date,BOD (mg/L),TSS (mg/L)
        MH-1,L-77,JS-4,2025-05-01,800,400
        """
    ],
    "cross-tab": [
        """
        Site,,MH-1
        {first},,L-77
        {second},,JS-4
        Sample date,,2025-05-01
        Analyte,Unit,
        BOD,mg/L,800
        TSS,mg/L,400
        """
    ],
    "linked": [
        "{first},Analyte,Result,Unit\nL-77,BOD,800,mg/L",
        "{first},{second},Site,Date\nL-77,JS-4,MH-1,2025-05-01",
    ],
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("Lab ID", "Client Sample ID"),
        ("Lab ID", "Field ID"),
        ("Lab Number", "Sample ID"),
        ("Lab ID", "Sample Number"),
        ("Sample", "Lab ID"),
    ],
)
def test_the_name_that_is_not_the_id_is_kept(layout, first, second):
    files = [file.format(first=first, second=second) for file in LAYOUTS[layout]]
    assert names(*files) == [("MH-1", "L-77", "JS-4")]


def test_it_may_stand_above_the_table():
    file = "Client Sample ID: JS-4\nLab ID: L-77\n" + one()
    assert names(file) == [("MH-1", "L-77", "JS-4")]


def test_a_name_that_serves_as_the_id_or_the_site_is_not_repeated():
    assert names(one(**{"Client Sample ID": "JS-4"})) == [("MH-1", "JS-4", "")]
    file = "Lab ID,Client Sample ID,Date,Analyte,Result,Unit\nL-77,JS-4,2025-05-01,BOD,800,mg/L"
    assert names(file) == [("JS-4", "L-77", "")]
    assert names(file, profile='format = 1\n[sites]\nJS-4 = "MH-2"') == [("MH-2", "L-77", "")]
    assert names(file, site="MH-1") == [("MH-1", "L-77", "JS-4")]


def test_rows_that_disagree_on_it_are_still_one_bottle():
    file = """
        Site,Lab ID,Client Sample ID,Date,Analyte,Result,Unit
        MH-1,L-77,,2025-05-01,BOD,800,mg/L
        MH-1,L-77,JS-4,2025-05-01,TSS,400,mg/L
        MH-1,L-77,JS-4b,2025-05-01,COD,900,mg/L
    """
    assert names(file) == [("MH-1", "L-77", "JS-4")]


def test_a_list_of_samples_may_give_one_bottle_several_lab_numbers():
    results = "Sample,Analyte,Result,Unit\nJS-4,BOD,800,mg/L"
    samples = "Sample,Lab ID,Site,Date\nJS-4,L-77,MH-1,2025-05-01\nJS-4,L-78,MH-1,2025-05-01"
    assert names(results, samples) == [("MH-1", "JS-4", "L-77")]


PLAIN = Sample("MH-1", "L-77", date(2025, 5, 1), Kind.COMPOSITE)


def test_it_is_no_field_of_the_tuple():
    (result,) = read(LAYOUTS["long"][0].format(first="Lab ID", second="Field ID")).results
    assert result.sample.client_id == "JS-4"
    assert len(result.sample) == 10
    assert {Sample(*result.sample), result.sample} == {PLAIN}


def test_it_stays_with_a_sample_that_is_changed_or_copied():
    named = PLAIN.with_client_id("JS-4")
    copies = [named._replace(site="MH-2"), copy.deepcopy(named), pickle.loads(pickle.dumps(named))]
    assert [each.client_id for each in copies] == ["JS-4"] * 3
    assert [each.site for each in copies] == ["MH-2", "MH-1", "MH-1"]
    assert repr(named) == f"{PLAIN!r}.with_client_id('JS-4')"
    assert PLAIN.client_id == named.with_client_id("").client_id == ""
