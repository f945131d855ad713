"""Advice names what its reader has: an option, a control on the page, or an argument."""

import pickle

import pandas as pd
import pytest

import lab
from lab.common.advice import command, on_a_page
from lab.common.problems import located
from tests.lab.sheets import upload

ROW = {"site": "MH-1", "sample": "S-1", "date": "2025-05-01", "analyte": "BOD", "value": "800"}
ROW |= {"unit": "mg/L"}


def problem_in(given):
    with pytest.raises(lab.InputError) as error, located("attachment 1"):
        lab.read(given)
    (problem,) = error.value.problems
    return str(problem)


@pytest.mark.parametrize(
    ("cells", "terminal", "page", "program"),
    [
        ({"site": ""}, "give --site", "give the site below", "give ReadOptions(site=...)"),
        ({"unit": ""}, "give --unit", "give the unit below", "give ReadOptions(unit=...)"),
        ({"date": "05/01/2025"}, "--dates mdy", "comes first", 'ReadOptions(dates="mdy")'),
    ],
)
def test_each_reader_is_told_what_they_can_do(cells, terminal, page, program):
    frame = pd.DataFrame([ROW | cells])
    of_the_file = problem_in(upload(frame.to_csv(index=False)))
    assert of_the_file.endswith(terminal)
    assert on_a_page(of_the_file).endswith(page)
    assert on_a_page(of_the_file).startswith("attachment 1: lab.csv, row 2: ")
    assert problem_in(frame).endswith(program)


def test_so_is_the_reader_of_a_skipped_row():
    frame = pd.DataFrame([ROW, ROW | {"site": ""}])
    (skipped,) = lab.read(frame, options=lab.ReadOptions(skip_bad_rows=True)).skipped
    assert skipped.reason.endswith("give ReadOptions(site=...)")


def test_a_users_text_that_looks_like_an_option_is_left_alone():
    message = 'sample "A (--b) --site" is stored; correct it' + command("sample correct 4") + "."
    assert message.endswith("correct it (`overstrength sample correct 4`).")
    for each in (message, pickle.loads(pickle.dumps(message))):
        assert on_a_page(each) == 'sample "A (--b) --site" is stored; correct it.'
