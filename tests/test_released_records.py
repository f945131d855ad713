"""Programs unpack the public tuples and build the public records by position."""

from inspect import Parameter, signature

import pytest

import lab
import limits
import surcharge

TUPLES = {
    lab.Flag: "result code message",
    lab.Problem: "place cause",
    lab.Result: (
        "sample analyte value qualifier unit typed_name typed_value typed_unit source row "
        "estimated analysed method withheld"
    ),
    lab.Sample: "site id date kind start end flow collector lab by_customer",
    lab.Source: "file sheet",
    limits.Finding: "status basis date analyte qualifier value bound limit section results note",
}
RECORDS = {
    lab.Analyte: "key name dimension basis part_of",
    lab.ReadOptions: "site kind unit dates skip_bad_rows profile",
    lab.Reading: "results skipped unknown warnings tables",
    lab.Skipped: "place reason count",
    lab.UnknownName: "name count suggestions",
    lab.Upload: "name data",
    limits.Compliance: "findings checked not_checked noncompliance",
    limits.LimitSet: (
        "name title source notes resample_days penalties noncompliance permits versions files"
    ),
    limits.NonCompliance: "site analyte basis period test failed measured section",
    surcharge.Account: "volume sewers facts loads fees estimated closed assumed_means",
    surcharge.Bill: (
        "site tariff tariff_title period currency full volume volume_note averaging means lines "
        "total unassessed warnings expired"
    ),
    surcharge.Comparison: "before after",
    surcharge.Fee: "title amount section",
    surcharge.HauledLoad: "axles settleable_solids label",
    surcharge.Line: "key title amount workings note",
    surcharge.Mean: "site analyte value used left_out missing lower_bound origin note",
    surcharge.Period: "start end",
    surcharge.Sewer: "site results flow admitted",
    surcharge.Step: (
        "label amount section quantity unit rate arithmetic note site analyte mean threshold"
    ),
    surcharge.Tariff: (
        "name title source currency rounding sewers_section notes averaging facts review "
        "escalation limit_set versions files"
    ),
}


@pytest.mark.parametrize("record", TUPLES)
def test_a_tuple_has_just_the_fields_that_it_was_released_with(record):
    assert list(record._fields) == TUPLES[record].split()


@pytest.mark.parametrize("record", RECORDS)
def test_a_record_gains_only_optional_fields_at_its_end(record):
    released = RECORDS[record].split()
    fields = list(signature(record).parameters.values())
    by_position = [field.name for field in fields if field.kind is not Parameter.KEYWORD_ONLY]
    assert by_position[: len(released)] == released
    assert all(field.default is not Parameter.empty for field in fields[len(released) :])
