import pytest

from tests.lab.sheets import placed

ROW = "MH-1,2025-05-01,2025-05-03,BOD,800,mg/L\n"


@pytest.mark.parametrize(
    "header",
    [
        "Sample,Date,Date,Parameter,Result,Units\nLocation,Sampled,Analysed,,,\n",
        "Sample,Sample,Analysis,,Test,\nLocation,Date,Date,Parameter,Result,Units\n",
        "Site,Date,,Parameter,Result,\n,Sampled,Analysed,,Value,Unit\n",
    ],
)
def test_a_long_table_with_a_header_of_two_rows(header):
    assert placed(f"Acme Labs\n{header}{ROW}\n{header}{ROW}") == ["MH-1 2025-05-01 bod 800"] * 2
